"""The sample that `simulate` writes."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import TextIO

import numpy as np

from identifiability.formats.parameters.exact_values import checked_nodes
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.phrases import counted
from identifiability.runtime.files import atomic_path
from identifiability.runtime.progress import report_progress
from identifiability.simulation.arrays import Array

_ROWS_AT_ONCE = 10_000
_FORMULA = re.compile(r"\s*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def given_names(found: Sequence[str], nodes: Iterable[str], what: str) -> tuple[str, ...]:
    """Names for what is only numbered. Names that are already there are never overruled."""
    is_ordered = isinstance(nodes, Iterable) and not isinstance(nodes, str | set | frozenset)
    if not is_ordered:
        raise InputError('The nodes are not a list. Give names in order, as in ["raf", "mek"].')
    names = checked_nodes(list(nodes))
    if len(names) != len(found):
        raise InputError(
            f"{option('nodes')} gives {counted(len(names), 'name')} for "
            f"{counted(len(found), 'column')}. Give one for each column of {what}, in order."
        )
    if any(name != str(number) for number, name in enumerate(found, 1)):
        for old, new in zip(found, names, strict=True):
            if old != new:
                raise InputError(
                    f"A column of {what} is already called {old!r}, but {option('nodes')} calls "
                    f"it {new!r}. Leave that option out, or remove the other names."
                )
    return names


def indicator_name(kind: str, nodes: Sequence[str]) -> str:
    """An intervention as it is typed, which also names the column that marks its rows."""
    quoted = ('"' + n.replace('"', '""') + '"' if {*n} & {*',"'} else n for n in nodes)
    return f"{kind}:{','.join(quoted)}"


def with_indicators(
    names: Sequence[str], samples: Sequence[Array], labels: Sequence[str]
) -> tuple[list[str], Array]:
    """One table for all environments. After the untouched one, each has a column of its own."""
    if len({*names, *labels}) < len(names) + len(labels):
        raise InputError("An intervention is given twice, or is the name of a node. Change one.")
    if not labels:
        return list(names), samples[0]
    marks = np.eye(len(samples))[:, 1:].repeat([*map(len, samples)], axis=0)
    return [*names, *labels], np.hstack([np.vstack(samples), marks])


def is_array_file(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".npy"


def require_known_suffix(path: Path) -> None:
    if path.suffix.lower() not in ("", ".csv", ".tsv", ".txt", ".npy"):
        raise InputError(f"Cannot write a sample as {path.suffix}. Use .csv, .tsv or .npy.")


def require_drift_file(path: Path, sample: Path | None, nodes: Sequence[str]) -> None:
    if path.suffix.lower() not in (".csv", ".tsv") or (
        sample and path.resolve() == sample.resolve()
    ):
        raise InputError(f"Cannot write the matrix to {path}. Give a .csv or .tsv file of its own.")
    require_plain_header(nodes)


def require_plain_header(nodes: Sequence[str]) -> None:
    """Quotes do not stop a spreadsheet from running a cell."""
    for name in nodes:
        if _FORMULA.match(name) and not _NEGATIVE_NUMBER.fullmatch(name):
            raise InputError(
                f"A spreadsheet would run the node name {name!r} as a formula. Rename the node so "
                "that it does not begin with =, +, - or @, or write JSON or an npy file."
            )


def write_sample(stream: TextIO, nodes: Sequence[str], sample: Array, delimiter: str = ",") -> None:
    require_plain_header(nodes)
    # Quotes keep a name such as 1 from being read as a first observation.
    writer = csv.writer(
        stream, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC
    )
    writer.writerow(nodes)
    for start in range(0, len(sample), _ROWS_AT_ONCE):
        report_progress("Writing rows", start, len(sample))
        writer.writerows(sample[start : start + _ROWS_AT_ONCE].tolist())


def save_sample(path: Path, nodes: Sequence[str], sample: Array) -> None:
    suffix = path.suffix.lower()
    with atomic_path(path) as scratch:
        if is_array_file(path):
            with scratch.open("wb") as binary:
                # Given a real file, numpy does not notice that its last write has failed.
                np.save(SimpleNamespace(write=binary.write), sample)
        else:
            with scratch.open("w", encoding="utf-8", newline="") as stream:
                write_sample(stream, nodes, sample, "\t" if suffix == ".tsv" else ",")
