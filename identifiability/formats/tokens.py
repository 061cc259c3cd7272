"""A stream of tokens with one token of look-ahead, for the formats that nest."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from identifiability.formats.messages import line_at, shown
from identifiability.model.errors import InputError


class Tokens:
    """The pattern skips what is blank and then matches one named group, "end" at the end."""

    def __init__(self, pattern: re.Pattern[str], text: str) -> None:
        self._match = pattern.match
        self.text = text
        self.kind = self.value = ""
        self._gap_start = self.start = self.end = 0
        self.take()

    def take(self) -> str:
        """Move on by one token, and return the one passed."""
        passed = self.value
        token = self._match(self.text, self.end)
        # A token without characters would be taken again and again.
        if not (token and token.lastgroup and (token[token.lastgroup] or token.lastgroup == "end")):
            raise InputError(f"{shown(self.text[self.end : self.end + 80])} cannot be read.")
        self.kind = token.lastgroup
        self.value = token[self.kind]
        self._gap_start = self.end
        self.start, self.end = token.span(self.kind)
        return passed

    def resume(self, position: int) -> None:
        """Go on after text that was read without tokens."""
        self.end = position
        self.take()

    def gap(self) -> str:
        """The blanks and comments before the current token."""
        return self.text[self._gap_start : self.start]

    def skip(self, value: str) -> bool:
        if found := self.value == value:
            self.take()
        return found

    def expect(self, value: str) -> None:
        if not self.skip(value):
            raise self.unexpected(repr(value))

    def unexpected(self, wanted: str) -> InputError:
        if self.kind == "end":
            return InputError(f"The text ends where {wanted} should follow. Is it cut short?")
        if self.value == '"':
            return InputError("A quote is not closed. Close it.")
        return InputError(f"{shown(self.value)} stands where {wanted} should. Correct it.")

    @contextmanager
    def naming_the_line(self, format: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            line = line_at(self.text, len(self.text[: self.start + 1].rstrip()))
            raise type(error)(f"Near line {line}, read as {format}: {error}") from None
