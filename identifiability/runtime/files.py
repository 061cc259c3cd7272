"""Atomic writing: a file holds its old content or its new content, never a part."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from identifiability.model.errors import IdentifiabilityError, InputError

WRITE_REMEDIES = {
    errno.ENOSPC: "Free some space, or write to another disk.",
    errno.EDQUOT: "Free some space, or write to another disk.",
    errno.EFBIG: "Raise the limit on the size of files, or write less.",
    errno.EIO: "Check the disk, or write to another.",
    errno.EBADF: "Send it to a file or a terminal.",
}
_ANYONE_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def cannot_write(what: object, error: OSError) -> str:
    # numpy reports a short write without an error number.
    remedy = WRITE_REMEDIES.get(error.errno or errno.ENOSPC)
    cause = error.strerror or f"the write was cut short ({error})"
    return f"Cannot write {what}: {cause}. {remedy or 'Name a file in a folder you can write to.'}"


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it into place on success.

    A file that is replaced keeps its permissions, and a read-only one is refused.
    """
    given = Path(path)
    try:
        if given.exists() and not given.is_file() and not given.is_dir():
            yield given  # A device or a pipe must be written to, not replaced.
            return
        target = Path(os.path.realpath(given))
        _require_not_read_only(given)
        old = target.stat() if target.is_file() else None
        scratch = target.parent / f".{os.urandom(6).hex()}.part{given.suffix}"
        try:
            # The new content of a private file is private from its first byte.
            scratch.touch(0o600 if old else 0o666, exist_ok=False)
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if old:
                _copy_permissions(old, scratch)
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink()
    except (IdentifiabilityError, BrokenPipeError):
        raise
    except OSError as error:
        raise InputError(cannot_write(given, error)) from error


def _copy_permissions(old: os.stat_result, new: Path) -> None:
    """As far as the user and the file system allow."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):
        new.chmod(stat.S_IMODE(old.st_mode))


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail before a long job, not after it."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"Cannot write {target}: it is a folder. Name a file.")
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {target}: its folder does not exist. Create it first.")
        if not target.exists() and not os.access(target.parent, os.W_OK):
            raise InputError(f"Cannot write {target}: permission denied. Choose another folder.")
        _require_not_read_only(target)
    except OSError as error:
        raise InputError(cannot_write(target, error)) from error


def _require_not_read_only(path: Path) -> None:
    """Renaming would replace it regardless, and the superuser may write to anything."""
    if path.is_file() and not (path.stat().st_mode & _ANYONE_WRITES and os.access(path, os.W_OK)):
        raise InputError(
            f"Cannot write {path}: it is read-only. Name another file, or make it writable."
        )
