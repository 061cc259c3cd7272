"""A bounded search for exceptional points whose graph is connected."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from random import Random
from typing import Any

from identifiability.algebra.rational_kernel import primitive
from identifiability.fibres.parameter import Parameter, make_parameter
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import count_cumulants
from identifiability.points.exceptional.lines import Root, at, exceptional_roots
from identifiability.points.exceptional.symmetric_families import Line, symmetric_families
from identifiability.report.document import Document
from identifiability.report.exceptional import search_document
from identifiability.report.result import Result
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.progress import report_progress

MAX_SEARCH_CUMULANTS, MAX_SEARCH_BOUND = 80, 20


@dataclass(frozen=True)
class ExceptionalPoint:
    """M with the unknown t set to the root of `polynomial` that lies at `t`, and unit noise.

    Attributes
    ----------
    family : str
        The rows of M, with equal letters for equal entries.
    drift : tuple of tuple of str
        M by rows, in integers and "t".
    polynomial : tuple of int
        The minimal polynomial of t, by its coefficients from the constant up.
    t : float
        The root, rounded.
    edges : int
        How many entries of M are not zero.
    rank, rank_all_columns : int
        The rank on those edges, and on all possible ones.
    whole_line : bool
        Whether the rank falls for every t, so that this point is a sample.
    parameter : Parameter or None
        If t is rational, the point scaled to integers, for `check_point`.
    """

    family: str
    drift: tuple[tuple[str, ...], ...]
    polynomial: tuple[int, ...]
    t: float
    edges: int
    rank: int
    rank_all_columns: int
    whole_line: bool
    parameter: Parameter | None

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "drift": list(map(list, self.drift)),
            "polynomial": list(map(str, self.polynomial)),
            "parameter": self.parameter.to_dict() if self.parameter else None,
        }


@dataclass(frozen=True)
class Coverage:
    """Of a family's `lines`, `solved` were solved, and `unsettled` were tried without success."""

    family: str
    lines: int
    solved: int
    unsettled: int
    points: int


@dataclass(frozen=True)
class SearchResult(Result):
    """What a search covered, by family, and the points that it found, the simplest first.

    Attributes
    ----------
    size, orders, bound, seed
        What was asked.
    families : tuple
        For each `family`: how many `lines` it has, how many were `solved` or stayed `unsettled`,
        and how many new `points` they gave.
    points : tuple
        The points, up to scale and relabelling. Each has its `drift`, the `polynomial` of its
        unknown `t`, its ranks and, if it is rational, its `parameter`.
    out_of_time : bool
        Whether the time limit cut the search short.
    """

    size: int
    orders: tuple[int, ...]
    bound: int
    seed: int
    families: tuple[Coverage, ...]
    points: tuple[ExceptionalPoint, ...]
    out_of_time: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "orders": list(self.orders),
            "families": [dict(vars(family)) for family in self.families],
            "points": [point.to_dict() for point in self.points],
        }

    def _document(self) -> Document:
        return search_document(self)


def search_exceptional_points(
    size: int,
    *,
    orders: Iterable[int] = (2, 3),
    bound: int = 3,
    lines: int = 100,
    seed: int = 0,
    time_limit: float | None = None,
) -> SearchResult:
    """Look for stable, connected points on 2 to 4 nodes where A_off has rank below d² - 1.

    The search takes unit noise, and each family of drift matrices that a permutation of the nodes
    or transposition leaves fixed. It solves for the exceptional points on lines in each.

    Parameters
    ----------
    size : int
        The number of nodes, from 2 to 4.
    orders : iterable of int
        Order 2 and at least one higher order.
    bound : int
        About how large the integers are that stand beside the unknown on a line.
    lines : int
        The most lines of each family.
    seed : int
        Chooses among the lines of a family that has more.
    time_limit : float, optional
        Seconds after which to return what has been found.

    Returns
    -------
    SearchResult

    Examples
    --------
    >>> found = search_exceptional_points(2, orders=(2, 5), bound=1)
    >>> [point.parameter.to_dict()["drift"] for point in found.points if point.family == "ab/ba"]
    [[['-7', '5'], ['5', '-7']]]
    """
    deadline, used = Deadline(time_limit), Assumptions.of(orders).orders
    _require_searchable(size, used, bound, lines, seed)
    families, coverage = symmetric_families(size), []
    total = sum(min(lines, family.count_lines(bound)) for family in families)
    found: dict[tuple[float, ...], ExceptionalPoint] = {}
    done = 0
    for family in families:
        before, solved, unsettled = len(found), 0, 0
        most = lines if deadline.remaining() > 0 else 0
        for line in family.lines(bound, most, Random(f"{seed} {family.pattern}")):
            if deadline.remaining() <= 0:
                break
            report_progress("solving along lines", done := done + 1, total)
            roots = exceptional_roots(line, used, Random(seed))
            solved, unsettled = solved + (roots is not None), unsettled + (roots is None)
            for root in roots or ():
                found.setdefault(_shape(line, root), _point(family.pattern, line, root, used))
        counts = family.count_lines(bound), solved, unsettled, len(found) - before
        coverage.append(Coverage(family.pattern, *counts))
    points = tuple(sorted(found.values(), key=_complexity))
    return SearchResult(size, used, bound, seed, tuple(coverage), points, done < total)


def _require_searchable(
    size: int, orders: tuple[int, ...], bound: int, lines: int, seed: int
) -> None:
    for name, value, low, high in (
        ("number of nodes", size, 2, 4),
        ("bound", bound, 1, MAX_SEARCH_BOUND),
        ("number of lines", lines, 1, 10**7),
        ("seed", seed, 0, 2**64),
    ):
        if type(value) is not int or not low <= value <= high:
            raise InputError(
                f"The {name} is {value!r}. Give a whole number from {low} to {high:,}."
            )
    if orders[0] != 2 or len(orders) == 1:
        raise InputError("The search needs order 2 and a higher one. Use orders such as 2,3.")
    if (count := count_cumulants(size, orders)) > MAX_SEARCH_CUMULANTS:
        raise TooLargeError(
            f"The search takes {MAX_SEARCH_CUMULANTS} distinct cumulants at most, and this needs "
            f"{count}. Use fewer nodes or lower orders."
        )


def _shape(line: Line, root: Root) -> tuple[float, ...]:
    """The same for points that agree up to scale and relabelling. It serves only for counting."""
    rows, nodes = at(line, root.value), range(len(line))
    trace = sum(rows[i][i] for i in nodes)
    scaled = [[round(float(Fraction(entry, trace)), 9) for entry in row] for row in rows]
    return min(tuple(scaled[i][j] for i in g for j in g) for g in permutations(nodes))


def _point(family: str, line: Line, root: Root, orders: tuple[int, ...]) -> ExceptionalPoint:
    size, parameter = len(line), None
    if len(root.polynomial) == 2:
        entries = primitive([entry for row in at(line, root.value) for entry in row])
        rows = [entries[start : start + size] for start in range(0, size**2, size)]
        noise = {(node,) * order: 1 for order in orders for node in range(size)}
        parameter = make_parameter(Graph.numbered(size, ()).nodes, rows, noise)
    return ExceptionalPoint(
        family=family,
        drift=tuple(tuple("t" if entry is None else str(entry) for entry in row) for row in line),
        polynomial=root.polynomial,
        t=float(root.value),
        edges=root.edges,
        rank=root.rank,
        rank_all_columns=root.rank_all_columns,
        whole_line=root.whole_line,
        parameter=parameter,
    )


def _complexity(point: ExceptionalPoint) -> tuple[int, int]:
    rows = point.parameter.drift if point.parameter else [point.polynomial]
    return len(point.polynomial), max(abs(int(entry)) for row in rows for entry in row)
