"""Compressed files, unpacked no further than the limit on their size."""

import io
from typing import IO

from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

ZIP = b"PK\x03\x04"
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_BZIP2 = tuple(b"BZh%d1AY&SY" % level for level in range(1, 10))
COMPRESSED = (_GZIP, _XZ, *_BZIP2, ZIP)


def read_at_most(
    stream: IO[bytes] | io.BufferedIOBase, max_bytes: int, expected: int = 0
) -> bytes | None:
    """All of the stream, or None if it is longer. Knowing its size saves a copy."""
    pieces, size = [], 0
    while piece := stream.read(max(expected - size, 1 << 20)):
        pieces.append(piece)
        size += len(piece)
        if size > max_bytes:
            return None
    return b"".join(pieces)


def unpacked(data: bytes, max_bytes: int) -> bytes | None:
    """The one file in the data, or None if it is too long. A zip of several stays as it is."""
    import bz2
    import gzip
    import lzma
    import zipfile
    import zlib

    packed = io.BytesIO(data)
    try:
        if data.startswith(_GZIP):
            return read_at_most(gzip.open(packed), max_bytes)
        if data.startswith(_XZ):
            return read_at_most(lzma.open(packed), max_bytes)
        if data.startswith(_BZIP2):
            return read_at_most(bz2.open(packed), max_bytes)
        with zipfile.ZipFile(packed) as archive:
            files = [n for n in archive.namelist() if n[-1:] != "/" and "__MACOSX/" not in n]
            return read_at_most(archive.open(files[0]), max_bytes) if len(files) == 1 else data
    except (
        *(EOFError, OSError, RuntimeError, ValueError),
        *(lzma.LZMAError, zipfile.BadZipFile, zlib.error),
    ) as error:
        raise InputError(
            f"The file is damaged or cut short ({shown(error)}). Save or copy it again."
        ) from None
