"""Answers go to standard output; progress, warnings and errors go to standard error."""

import json
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import click

from identifiability.certificates.fields import certificate_text
from identifiability.cli.terminal import is_interactive, screen_of
from identifiability.model.errors import InputWarning
from identifiability.report.document import Document
from identifiability.report.escaping import terminal_text
from identifiability.report.render import as_text, current_screen, wrapped
from identifiability.report.result import Result
from identifiability.runtime.files import write_text

_CLEAR_LINE = "\r\x1b[K"
_LABEL_COLOURS = {"error": "red", "warning": "yellow"}
_held_warnings: list[str] = []


def _to_stderr(text: str) -> None:
    with suppress(OSError):  # A notice that cannot be shown must not cost the answer.
        click.echo(text, err=True, nl=False, color=True)


def _clear_progress() -> None:
    if is_interactive(sys.stderr):
        _to_stderr(_CLEAR_LINE)


def echo_text(text: str) -> None:
    _release_warnings(text)
    _clear_progress()
    click.echo(text, color=current_screen().colour)


def echo_document(document: Document) -> None:
    echo_text(as_text(document, current_screen()))


def echo_json(content: dict[str, Any]) -> None:
    echo_text(json.dumps(content, allow_nan=False))


def echo_result(result: Result, as_json: bool) -> None:
    if as_json:
        echo_json(result.to_dict())
    else:
        echo_text(str(result))


def write_certificate(path: Path, certificate: dict[str, Any]) -> None:
    write_text(path, certificate_text(certificate))
    echo_notice(f"Wrote the certificate {path}. Recheck it with `identifiability verify`.")


def write_proof(path: Path, document: str) -> None:
    write_text(path, document)
    echo_notice(f"Wrote the proof {path}. Compile it with pdflatex.")


def echo_notice(text: str) -> None:
    _clear_progress()
    screen, lines = screen_of(sys.stderr), [terminal_text(line) for line in text.split("\n")]
    if sys.stderr.isatty():  # A log keeps each message on one line, and an indented line is code.
        lines = [line if line.startswith(" ") else wrapped(line, screen.width) for line in lines]
    label, colon, rest = "\n".join(lines).partition(":")
    if screen.colour and label in _LABEL_COLOURS:
        label = click.style(label, fg=_LABEL_COLOURS[label], bold=True)
    _to_stderr(f"{label}{colon}{rest}\n")


@contextmanager
def warnings_shown(as_json: bool) -> Iterator[None]:
    """Show each warning once: on standard error, unless the report that is being read has it."""
    seen: set[str] = set()
    report_is_read = not as_json and (sys.stdout.isatty() or not sys.stderr.isatty())

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            _held_warnings.append(str(message))
            # A doubt about the input cannot wait for the end of a long job.
            if isinstance(message, InputWarning) or not report_is_read:
                _release_warnings()

    with warnings.catch_warnings():
        warnings.showwarning = show
        try:
            yield
        finally:
            _release_warnings()


def _release_warnings(report: str = "") -> None:
    while _held_warnings:
        message = _held_warnings.pop(0)
        if " ".join(message.split()) not in " ".join(report.split()):
            echo_notice(f"warning: {message}")


class ProgressDisplay:
    """One line that is rewritten on a terminal, or a line now and then in a log."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._next: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _clear_progress()

    def __call__(self, stage: str, done: int | None, total: int | None) -> None:
        now = time.monotonic()
        if self._next is None:
            self._next = now + 1.0  # A job that ends within a second needs no progress.
        if now < self._next:
            return
        count = "" if done is None else f": {done:,}" + (f" of {total:,}" if total else "")
        line = terminal_text(f"[{now - self._start:.0f} s] {stage}{count}")
        if is_interactive(sys.stderr):
            _to_stderr(_CLEAR_LINE + line[: screen_of(sys.stderr).width - 1])
            self._next = now + 0.2
        else:
            _to_stderr(line + "\n")
            self._next = now + 5.0
