"""The standard streams: their encoding, their width, and whether they show colour."""

import io
import os
import sys
from typing import TextIO

from identifiability.report.render import WIDTH, Screen

_NARROWEST = 20


def prepare_streams() -> None:
    """A file or a pipe gets UTF-8. A console that lacks a character shows its code."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            # A closed stream fails at the first write, as a full one does.
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDONLY), "w"))
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def discard_unwritten() -> None:
    """Python would try a failed write again on exit, and replace the exit status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def is_interactive(stream: TextIO) -> bool:
    """Whether the stream is a terminal that understands escape codes."""
    if sys.platform == "win32" and not {"WT_SESSION", "TERM", "TERM_PROGRAM"} & set(os.environ):
        return False  # The old console prints them as they are.
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def screen_of(stream: TextIO) -> Screen:
    """COLUMNS, NO_COLOR and FORCE_COLOR overrule what the stream itself says."""
    wanted = is_interactive(stream) or os.environ.get("FORCE_COLOR", "") not in ("", "0")
    return Screen(max(_width(stream), _NARROWEST), wanted and not os.environ.get("NO_COLOR"))


def _width(stream: TextIO) -> int:
    given = os.environ.get("COLUMNS", "")
    if given.isdecimal() and len(given) < 6 and int(given):
        return int(given)
    try:
        return os.get_terminal_size(stream.fileno()).columns or WIDTH
    except (OSError, ValueError):
        return WIDTH
