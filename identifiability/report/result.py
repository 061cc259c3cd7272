"""What every result offers: a dictionary for JSON, readable text and a notebook view."""

from abc import ABC, abstractmethod
from typing import Any

from identifiability.report.document import Document
from identifiability.report.render import as_html, as_text, current_screen


class Result(ABC):
    def __init_subclass__(cls) -> None:
        # IPython prefers a dataclass's own __repr__ to a method that it only inherits.
        if "_repr_pretty_" not in vars(cls):
            cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Plain JSON data. Exact numbers are strings such as "2/3"."""

    @abstractmethod
    def _document(self) -> Document: ...

    def __str__(self) -> str:
        return as_text(self._document(), current_screen())

    def _repr_html_(self) -> str:
        return as_html(self._document())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
