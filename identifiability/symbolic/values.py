"""The values that a user gives to parameters, which are named by position or by node."""

import csv
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from fractions import Fraction
from typing import Any

from identifiability.algebra.rationals import exact
from identifiability.model.errors import InputError, InputWarning
from identifiability.model.exact_numbers import exact_number
from identifiability.model.graph import Graph, suggest
from identifiability.model.keywords import option
from identifiability.model.phrases import listed
from identifiability.model.symbols import Naming, nodes_of, spelled_out
from identifiability.symbolic.zeta_values import InZeta, Value, read_value

Given = Mapping[Any, object]
"""Values by symbol, pattern, edge text or pair of nodes."""
_BRACKETS = re.compile(r"(m|c_?[0-9]+|c\*)\s*\[(.*)\]", re.IGNORECASE)


def values_by_symbol(
    values: Given | None, graph: Graph, names: Iterable[str], naming: Naming = None
) -> dict[str, Value]:
    """Numbers or functions of zeta for some of the symbols `names`."""
    found = _by_symbol(values, graph, names, naming)
    return {name: read_value(value, f"The value of {key}") for name, (key, value) in found.items()}


def numbers_by_symbol(
    values: Given | None, graph: Graph, names: Iterable[str]
) -> dict[str, Fraction]:
    """Numbers for some of the symbols `names`."""
    found = _by_symbol(values, graph, names, None).items()
    return {name: exact_number(value, f"The value of {key}") for name, (key, value) in found}


def values_field(values: Mapping[str, Value], naming: Naming = None) -> dict[str, str]:
    return {
        spelled_out(name, naming): str(value) if isinstance(value, InZeta) else exact(value)
        for name, value in values.items()
    }


def _by_symbol(
    values: Given | None, graph: Graph, names: Iterable[str], naming: Naming
) -> dict[str, tuple[object, object]]:
    """The key and the value for each symbol. A key for one symbol overrides a pattern."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise InputError('Give the values as a dictionary, as in {"a->b": 1, "c3_*": "2/3"}.')
    keys = _Keys(graph, names, naming)
    by_pattern: dict[str, tuple[object, object]] = {}
    single: dict[str, tuple[object, object]] = {}
    meanings = list(map(keys.read, values))
    keys.report_doubts()
    for (key, value), symbols in zip(values.items(), meanings, strict=True):
        if "*" in str(key):
            by_pattern |= dict.fromkeys(symbols, (key, value))
        elif symbols[0] in single:
            raise InputError(f"{single[symbols[0]][0]} and {key} are one parameter. Remove one.")
        else:
            single[symbols[0]] = key, value
    return by_pattern | single


class _Keys:
    """Reads keys. m[b,a] and a->b are by name; m_b_a can be by position or by name."""

    def __init__(self, graph: Graph, names: Iterable[str], naming: Naming) -> None:
        self._graph, self._naming = graph, naming
        self._parts: dict[str, tuple[str, list[str]]] = {}
        for name in names:
            head, bar, rest = name.partition("_")
            self._parts[name] = head, nodes_of(bar + rest, graph.nodes)
        self._doubtful: dict[str, tuple[list[str], list[str]]] = {}
        self._only_by_name: list[str] = []

    def read(self, key: object) -> list[str]:
        text = str(key).strip()
        if isinstance(key, tuple) and len(key) == 2:
            found = self._with_nodes("m", [str(key[1]), str(key[0])])
        elif brackets := _BRACKETS.fullmatch(text):
            nodes = next(csv.reader([" ".join(brackets[2].splitlines())], skipinitialspace=True))
            found = self._with_nodes(brackets[1].lower().replace("_", ""), nodes)
        elif len(ends := re.split("->|→", text)) == 2:
            found = self._with_nodes("m", [end.strip().strip('"') for end in reversed(ends)])
        else:
            found = self._with_underscores(text)
        if not found:
            raise self._unknown(text)
        return found

    def _with_nodes(self, head: str, nodes: Sequence[str]) -> list[str]:
        asked = [node if node in self._graph.nodes else node.strip() for node in nodes]
        for node in asked:
            if node != "*":
                self._graph.position(node)

        def fits(own_head: str, own: list[str]) -> bool:
            if own_head == "m":
                pairs = zip(asked, own, strict=False)
                return len(asked) == 2 and all(one in ("*", other) for one, other in pairs)
            in_full = own * int(own_head[1:]) if len(own) == 1 else own
            return sorted(asked) in (sorted(own), sorted(in_full), ["*"] * len(own))

        return [
            n for n, parts in self._parts.items() if fnmatchcase(parts[0], head) and fits(*parts)
        ]

    def _with_underscores(self, key: str) -> list[str]:
        def fits(spelling: str) -> bool:
            return spelling == key or ("*" in key and fnmatchcase(spelling, key))

        by_position = list(filter(fits, self._parts))
        by_name = [n for n, (head, own) in self._parts.items() if fits("_".join([head, *own]))]
        if by_position == by_name or (by_position and not by_name and self._naming is None):
            if by_position != by_name and self._could_be(key, self._graph.nodes):
                self._doubtful[key] = by_position, by_name
            return by_position
        if self._naming is None and by_position:
            self._doubtful[key] = by_position, by_name
            return by_position
        positions = [str(position + 1) for position in range(self._graph.size)]
        if self._naming is None and self._could_be(key, positions):
            return []
        if len(by_name) > 1 and "*" not in key:
            raise InputError(f"{key} can be {self._named(by_name)}. Write the one that you mean.")
        if by_name:
            self._only_by_name.append(key)
        return by_name if by_name or self._could_be(key, self._graph.nodes) else by_position

    @staticmethod
    def _could_be(key: str, labels: Sequence[str]) -> bool:
        """Whether the key has subscripts, and all are among these labels."""
        subscripts = [part for part in key.split("_")[1:] if part != "*"]
        return bool(subscripts) and set(subscripts) <= set(labels)

    def report_doubts(self) -> None:
        remedy = (
            "Write m[b,a] or a->b for the edge a->b and c3[a] for noise, which are always by "
            f"name, or give {option('symbols', 'names')}."
        )
        for key, (by_position, by_name) in self._doubtful.items():
            other = f"it would be {self._named(by_name)}" if by_name else "it is no parameter"
            readings = f"{self._named(by_position)} by position; by node name {other}"
            if self._only_by_name:
                raise InputError(
                    f"{self._only_by_name[0]} is by node name, but {key} is {readings}. {remedy}"
                )
            warnings.warn(f"{key} is read as {readings}. {remedy}", InputWarning, stacklevel=5)

    def _named(self, symbols: Sequence[str]) -> str:
        def described(symbol: str) -> str:
            head, nodes = self._parts[symbol]
            if head == "m":
                return f"the edge {nodes[1]}->{nodes[0]}"
            return spelled_out(symbol, self._graph.nodes)

        return listed(list(map(described, symbols)), 4)

    def _unknown(self, key: str) -> InputError:
        by_position = self._naming is None and re.fullmatch(r"[\w*]*_[0-9*]+", key)
        known = [spelled_out(n, None if by_position else self._graph.nodes) for n in self._parts]
        return InputError(
            f"No parameter {key!r} can be set here. The edge from node a to node b is a->b or "
            "m[b,a] by name, and m_b_a by position from 1. C_3[a,a,a] is c3[a] or c3_a. "
            + (suggest(key, known) if known else "There is none to set.")
        )
