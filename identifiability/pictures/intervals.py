"""The part of an estimate that a picture shows, read from the estimate's JSON form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, all_arcs
from identifiability.model.keywords import option
from identifiability.model.phrases import counted, listed
from identifiability.pictures.lettering import shortened

MOST_NODES = 100
SCALES = {
    "absolute": "The known noise fixes the scale.",
    "unit_norm": "Scaled to Frobenius norm 1: only ratios have a meaning.",
    "per_component": "Only ratios within one component of the graph have a meaning.",
}
_KEYS = ("nodes", "edges", "drift", "intervals", "level", "scale", "method", "n", "warnings")
_REMEDY = "Give the output of `identifiability estimate`, in JSON, as it was written."
_LARGEST = 1e150


@dataclass(frozen=True)
class Entry:
    value: float
    lower: float
    upper: float

    @property
    def excludes_zero(self) -> bool:
        return self.lower > 0 or self.upper < 0

    @property
    def strength(self) -> float:
        """The distance from zero, in lengths of the interval."""
        return abs(self.value) / max(self.upper - self.lower, 1 / _LARGEST)


@dataclass(frozen=True)
class Intervals:
    """`entries` has the estimated entries, by the edges of `graph`."""

    graph: Graph
    entries: Mapping[Arc, Entry]
    level: float
    scale: str
    method: str
    rows: int
    warnings: tuple[str, ...]
    deviations: tuple[float, ...] | None = None
    unidentified: tuple[Arc, ...] = ()
    hidden: tuple[str, ...] = ()
    is_standardised: bool = False

    def standardised(self) -> Intervals:
        """The drift of the variables when each is divided by its standard deviation."""
        if (sd := self.deviations) is None:
            raise InputError(
                f"This estimate has no 'standard_deviations', which {option('standardised', True)} "
                "needs. Estimate again."
            )
        entries = {
            (a, b): Entry(*(x * (sd[a] / sd[b]) for x in (e.value, e.lower, e.upper)))
            for (a, b), e in self.entries.items()
        }
        bounds = (bound for entry in entries.values() for bound in (entry.lower, entry.upper))
        _require("standard_deviations", all(map(_is_number, bounds)))
        return replace(self, entries=entries, is_standardised=True)

    @property
    def setting(self) -> str:
        """How the estimate was made, and what its numbers mean."""
        scale = SCALES[self.scale]
        if self.is_standardised:
            scale = "Only ratios have a meaning." if self.scale == "unit_norm" else scale
            scale = (
                "Each variable is in units of its standard deviation, which the intervals "
                f"take as known. {scale}"
            )
        if self.hidden:
            scale += f" Left out as hidden: {listed([*map(shortened, self.hidden)], 6)}."
        return (
            f"Method {shortened(self.method)}, {counted(self.rows, 'row')}. {scale} Each interval "
            "holds for its entry alone."
        )

    @classmethod
    def from_dict(cls, content: Any) -> Intervals:
        if isinstance(content, dict) and isinstance(content.get("error"), str):
            raise InputError(f"This is the report of a failed command: {content['error'][:500]}")
        for key in _KEYS:
            if not isinstance(content, dict) or key not in content:
                raise InputError(f"This is not an estimate: it has no key {key!r}. {_REMEDY}")
        nodes, edges, level, scale = (content[key] for key in ("nodes", "edges", "level", "scale"))
        _require("nodes", _is_list(nodes, str))
        if len(nodes) > MOST_NODES:
            raise TooLargeError(
                f"An estimate is drawn for at most {MOST_NODES} variables, and this one has "
                f"{len(nodes):,}. Read its table instead, or estimate with fewer columns."
            )
        _require("edges", _is_list(edges, list) and all(_is_list(e, str, 2) for e in edges))
        _require("level", _is_number(level) and 0 < level < 1)
        _require("scale", isinstance(scale, str) and scale in SCALES)
        _require("method", isinstance(content["method"], str) and len(content["method"]) < 100)
        _require("n", type(content["n"]) is int and 0 < content["n"] < _LARGEST)
        warnings = content["warnings"]
        _require("warnings", _is_list(warnings, dict))
        _require("warnings", all(isinstance(warning.get("message"), str) for warning in warnings))
        _require("drift", _is_matrix(content["drift"], len(nodes)))
        _require("intervals", _is_list(content["intervals"], list, 2))
        _require("intervals", all(_is_matrix(bound, len(nodes)) for bound in content["intervals"]))

        at = Graph(tuple(nodes)).position
        graph = Graph(tuple(nodes), tuple((at(source), at(target)) for source, target in edges))
        matrices = content["drift"], *content["intervals"]
        unknown = tuple((a, b) for a, b in all_arcs(graph.size) if matrices[0][b][a] is None)
        graph = replace(graph, arcs=tuple(set(graph.arcs).difference(unknown)))
        _require("intervals", all(m[b][a] is not None for m in matrices for a, b in graph.arcs))
        entries = {(a, b): Entry(*(float(m[b][a]) for m in matrices)) for a, b in graph.arcs}
        _require("hidden", _is_list(hidden := content.get("hidden", []), str))
        _require("edges", bool(entries))
        _require("intervals", all(e.lower <= e.value <= e.upper for e in entries.values()))
        messages = tuple(warning["message"] for warning in warnings)
        if (deviations := content.get("standard_deviations")) is not None:
            sound = _is_list(deviations, object, len(nodes)) and all(map(_is_number, deviations))
            _require("standard_deviations", sound and min(deviations) > 0)
            deviations = tuple(deviations)
        return cls(
            graph,
            entries,
            level,
            scale,
            content["method"],
            content["n"],
            messages,
            deviations,
            unknown,
            tuple(hidden),
        )


def _require(key: str, sound: bool) -> None:
    if not sound:
        raise InputError(f"The estimate's {key!r} is not what it should be. {_REMEDY}")


def _is_list(value: object, kind: type, length: int | None = None) -> bool:
    return (
        isinstance(value, list)
        and length in (None, len(value))
        and all(isinstance(item, kind) for item in value)
    )


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _LARGEST


def _is_matrix(value: Any, size: int) -> bool:
    return _is_list(value, list, size) and all(
        len(row) == size and all(entry is None or _is_number(entry) for entry in row)
        for row in value
    )
