"""Exact numbers, matrices and symmetric tensors from Python or JSON data."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError
from identifiability.model.exact_numbers import exact_number
from identifiability.model.graph import Graph
from identifiability.model.indices import MultiIndex, index_label, multi_indices

_Entry = tuple[MultiIndex, Any]


def _is_list(value: Any) -> bool:
    scalar = getattr(value, "ndim", None) == 0
    listed = isinstance(value, Iterable) or hasattr(value, "tolist")
    return listed and not scalar and not isinstance(value, str | bytes | Mapping | Set)


def _as_list(value: Any, what: str, length: int | None = None) -> list[Any]:
    if not _is_list(value):
        raise InputError(f"{what} is not a list. Give a matrix as a list of rows of numbers.")
    # tolist would widen a float32, whose shortest decimal is then no longer the one typed.
    wide = hasattr(value, "tolist") and getattr(value, "itemsize", 8) >= 8
    items = list(value.tolist() if wide else value)
    if length not in (None, len(items)):
        raise InputError(f"{what} has length {len(items)}. Give {length} entries, one per node.")
    return items


def is_flat(value: Any) -> bool:
    """Whether a list holds numbers, and not rows or records."""
    if hasattr(value, "columns"):
        return False
    return not any(_is_list(item) or isinstance(item, Mapping) for item in _as_list(value, "It"))


def _labels(axis: Any) -> list[str] | None:
    """The labels of a pandas axis, unless they only count from 0."""
    labels = list(axis)
    return None if labels == list(range(len(labels))) else [str(label) for label in labels]


def frame_names(value: Any) -> list[str] | None:
    """The node names that a data frame carries."""
    return _labels(value.columns) or _labels(value.index) if hasattr(value, "columns") else None


def _in_node_order(value: Any, nodes: Sequence[str], what: str) -> Any:
    """A pandas frame or series as an array whose axes follow the nodes; else the value itself."""
    if not hasattr(value, "axes") or not hasattr(value, "to_numpy"):
        return value
    array = value.to_numpy()
    for number, axis in enumerate(value.axes):
        labels = _labels(axis) or frame_names(value)
        # An axis that counts from 0 is labelled after all when those numbers name the nodes.
        if labels is not None and sorted(map(str, axis)) == sorted(labels):
            labels = list(map(str, axis))
        if labels is not None:
            if sorted(labels) != sorted(nodes) or len(labels) != len(axis):
                raise InputError(f"The labels of {what} are not the nodes. Use the same names.")
            array = array.take([labels.index(name) for name in nodes], axis=number)
    return array


def checked_nodes(names: Any) -> tuple[str, ...]:
    if not _is_list(names):
        raise InputError('The nodes are not a list. Give names, as in ["raf", "mek"].')
    return Graph(tuple(str(name) if type(name) is int else name for name in names)).nodes


def count_rows(matrix: Any, what: str) -> int:
    count = len(matrix) if hasattr(matrix, "columns") else len(_as_list(matrix, what))
    if not count:
        raise InputError(f"{what} has no rows. Give a row for each node.")
    return count


def by_order(tensors: Any, what: str) -> dict[int, Any]:
    """A mapping from orders, which JSON writes as strings, to tensors."""
    if not isinstance(tensors, Mapping):
        raise InputError(f"Give {what} by order, as in {{2: [...], 3: [...]}}.")
    found = {}
    for key, tensor in tensors.items():
        written = isinstance(key, str) and re.fullmatch(r"[0-9]{1,9}", key)
        order = checked_order(int(key) if written else key)
        if order in found:
            raise InputError(f"Order {order} stands twice in {what}. Remove one.")
        found[order] = tensor
    return found


class ExactReader:
    """Reads values on given nodes, and remembers the floats so that a report can name them."""

    def __init__(self, nodes: Sequence[str]) -> None:
        self._graph = Graph(tuple(nodes))
        self.floats: dict[str, Fraction] = {}

    def number(self, value: Any, where: str) -> Fraction:
        """A float means the shortest decimal that rounds to it, so 0.1 is 1/10."""
        if _is_list(value) or isinstance(value, Mapping):
            raise InputError(f"{where} is a list, not a number. Remove a level of brackets.")
        exact = exact_number(value, where)
        if isinstance(value, Rational):
            return exact
        if isinstance(value, Real) or (
            not isinstance(value, str | Decimal) and "." in str(value)  # sympy's Float
        ):
            self.floats[str(value)] = exact
        return exact

    def drift(self, value: Any) -> list[list[Fraction]]:
        nodes, size = self._graph.nodes, self._graph.size
        rows = _as_list(_in_node_order(value, nodes, "M"), "M", size)
        return [
            [
                self.number(entry, f"M[{target},{source}]")
                for source, entry in zip(
                    nodes, _as_list(row, f"Row {target} of M", size), strict=True
                )
            ]
            for target, row in zip(nodes, rows, strict=True)
        ]

    def noise(self, value: Any, order: int) -> dict[MultiIndex, Fraction]:
        """C_order from one number for all nodes, a diagonal, a full array, or named entries."""
        size, what = self._graph.size, f"C_{order}"
        value = _in_node_order(value, self._graph.nodes, what)
        if not _is_list(value) and not isinstance(value, Mapping):
            value = [value] * size
        if _is_list(value):
            value = _as_list(value, what)
            if is_flat(value):
                diagonal = _as_list(value, f"The diagonal of {what}", size)
                return self._collect((((i,) * order, v) for i, v in enumerate(diagonal)), what)
        entries = self._tensor(value, order, what)
        self._require(entries, ((node,) * order for node in range(size)), what)
        return entries

    def cumulants(self, value: Any, order: int) -> dict[MultiIndex, Fraction]:
        """From a full array, named entries, or the distinct entries by sorted multi-index."""
        what, indices = f"K_{order}", list(multi_indices(self._graph.size, order))
        value = _in_node_order(value, self._graph.nodes, what)
        if not isinstance(value, Mapping):
            value = _as_list(value, what)
            if is_flat(value):
                if len(value) != len(indices):
                    raise InputError(
                        f"{what} has {len(value)} entries. Give the full array, or its "
                        f"{len(indices)} distinct entries by sorted index."
                    )
                return self._collect(zip(indices, value, strict=True), what)
        entries = self._tensor(value, order, what)
        self._require(entries, indices, what)
        return entries

    def _tensor(self, value: Any, order: int, what: str) -> dict[MultiIndex, Fraction]:
        named = named_entries(value, what)
        if named is not None:
            return self._collect(((self._index(k, order, what), v) for k, v in named), what)
        entries: list[_Entry] = [((), value)]
        for _ in range(order):
            entries = [
                ((*index, position), item)
                for index, part in entries
                for position, item in enumerate(
                    _as_list(part, f"A slice of {what}", self._graph.size)
                )
            ]
        return self._collect(entries, what)

    def _index(self, names: Sequence[str], order: int, what: str) -> MultiIndex:
        if len(names) not in (1, order):
            raise InputError(f"An index of {what} has {len(names)} nodes. Give {order}.")
        return tuple(map(self._graph.position, names)) * (order // len(names))

    def _collect(self, entries: Iterable[_Entry], what: str) -> dict[MultiIndex, Fraction]:
        found: dict[MultiIndex, Fraction] = {}
        for index, value in entries:
            where = what + index_label(self._graph.nodes, index)
            number = self.number(value, where)
            if found.setdefault(tuple(sorted(index)), number) != number:
                raise InputError(
                    f"{where} differs from an entry with the same nodes. A cumulant is symmetric; "
                    "give both the same value."
                )
        return found

    def _require(
        self, entries: Mapping[MultiIndex, Fraction], needed: Iterable[MultiIndex], what: str
    ) -> None:
        for index in needed:
            if index not in entries:
                raise InputError(
                    f"{what}{index_label(self._graph.nodes, index)} is missing. Add it."
                )


def named_entries(value: Any, what: str) -> list[tuple[tuple[str, ...], Any]] | None:
    """The entries of a mapping by names or of a list of records; None for an array."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    elif isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
        if not all(isinstance(item, Mapping) and set(item) == {"index", "value"} for item in value):
            raise InputError(f'Write each entry of {what} as {{"index": [names], "value": ...}}.')
        pairs = [(item["index"], item["value"]) for item in value]
    else:
        return None
    named = [(tuple(key) if isinstance(key, list | tuple) else (key,), v) for key, v in pairs]
    if not all(isinstance(name, str) for names, _ in named for name in names):
        raise InputError(f'Index {what} by node names, which are strings, as in ("1", "2").')
    return named
