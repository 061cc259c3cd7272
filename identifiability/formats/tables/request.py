"""What the caller asks of a table, and what a reader hands back."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from identifiability.formats.messages import shown
from identifiability.formats.tables.layout import is_saved_index
from identifiability.model.errors import InputError
from identifiability.model.graph import suggest
from identifiability.model.keywords import option


@dataclass(frozen=True)
class Numbers:
    """The chosen columns, with NaN for a missing value, and where each row stood in the source."""

    names: Sequence[str]
    values: np.ndarray
    lines: np.ndarray
    kind: str
    remarks: list[str]
    all_names: Sequence[str]


def transposing_advice() -> str:
    return (
        "The table may be transposed: if it has a row for each variable, give "
        f"{option('transpose', True)}."
    )


@dataclass(frozen=True)
class Request:
    columns: Sequence[str] | None
    mark: str | None
    header: bool | None
    transpose: bool

    def place(self, line: int, name: str) -> str:
        """Where a cell stands in the source."""
        if self.transpose:
            return f"Column {line}, row {shown(name)}"
        return f"Row {line}, column {shown(name)}"

    def choose(
        self, names: Sequence[str], has_index: bool, row_labels: Iterable[str], remarks: list[str]
    ) -> list[int]:
        """The positions of the columns to read."""
        if self.columns is None:
            chosen = _variables(names, has_index, remarks)
        else:
            position = {name: column for column, name in enumerate(names) if name}
            for name in self.columns:
                if name not in position:
                    raise self._absent(name, [*position], row_labels)
            chosen = [position[name] for name in self.columns]
        if not chosen:
            raise InputError("There is no column to read. Give at least one.")
        wanted = [names[column] for column in chosen]
        for among, remedy in ((names, "Rename one."), (wanted, "Ask for it once.")):
            counts = Counter(among)
            if repeated := [name for name in wanted if counts[name] > 1]:
                raise InputError(f"Two columns are called {shown(repeated[0])}. {remedy}")
        return chosen

    def _absent(self, name: str, names: list[str], row_labels: Iterable[str]) -> InputError:
        sought, other = ("row", "column") if self.transpose else ("column", "row")
        if name.isdigit() or name not in row_labels:
            return InputError(f"There is no {sought} {shown(name)}. {suggest(name, names)}")
        advice = f"Drop {option('transpose')}." if self.transpose else transposing_advice()
        return InputError(f"{shown(name)} names a {other}, not a {sought}. {advice}")


def _variables(names: Sequence[str], has_index: bool, remarks: list[str]) -> list[int]:
    if has_index:
        label = f" {shown(names[0])}" if names[0] else ""
        remarks.append(f"first column{label} taken as an index")
    named = [column for column, name in enumerate(names) if name and column >= has_index]
    remarks += [f"column {shown(n)} taken as an index" for n in names[1:] if is_saved_index(n)]
    return [column for column in named if not is_saved_index(names[column])]
