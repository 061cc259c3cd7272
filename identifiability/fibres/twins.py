"""Two explicit parameters of a graph that its cumulants cannot tell apart."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any

from identifiability.fibres.fibre import find_alternative, kernel_at
from identifiability.fibres.parameter import (
    Entries,
    Parameter,
    cumulant_evidence,
    cumulants_of,
    drift_rows,
    make_parameter,
    noise_entries,
    parameter_evidence,
)
from identifiability.fibres.validity import raised_to_moments
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.limits import MAX_DIGITS
from identifiability.model.model import Model
from identifiability.stability import is_stable

MAX_TWIN_NODES = 12
MAX_TWIN_CUMULANTS = 275
MAX_TWIN_CUMULANTS_WITH_BLUNT = 112
_ATTEMPTS = 40
# Small graphs get several draws, and the pair that is shortest to write is kept.
_DRAWS_TIMES_CUMULANTS = 60


@dataclass(frozen=True)
class Twins:
    """Two valid parameters with equal cumulants, not related by the allowed scalings."""

    first: Parameter
    second: Parameter
    evidence: dict[str, Any] = field(repr=False, hash=False)

    def to_dict(self) -> dict[str, Any]:
        return {"first": self.first.to_dict(), "second": self.second.to_dict()}


def twins_in_reach(model: Model) -> bool:
    """Up to 12 nodes and 275 distinct cumulants, which is 10 nodes at orders 2 and 3.

    Blunt edges of order 3 or more make the numbers far longer, and allow 7 nodes at those orders.
    """
    lengthy = any(len(index) > 2 and len(index) in model.orders for index in model.graph.blunt)
    most = MAX_TWIN_CUMULANTS_WITH_BLUNT if lengthy else MAX_TWIN_CUMULANTS
    return model.size <= MAX_TWIN_NODES and model.cumulant_count <= most


def twin_seconds(model: Model) -> float:
    """An estimate for `find_twins`: the numbers grow with the rows, and 60 take about a second."""
    return (model.fixed_row_count / 60) ** 3


def find_twins(
    model: Model,
    stable_drift: Mapping[Arc, Fraction],
    *,
    rank: int,
    seed: int = 0,
) -> Twins | None:
    """A pair whose first member uses every edge and has the generic rank on the graph's columns.

    None if that rank leaves only the allowed scalings, if the graph is out of reach, or if the
    numbers are longer than a certificate may hold.
    """
    nullity = len(model.graph.arcs) - rank
    if nullity <= model.scalings or not twins_in_reach(model):
        return None
    random = Random(seed)
    wanted = max(1, _DRAWS_TIMES_CUMULANTS // model.cumulant_count)
    found: list[tuple[Parameter, Parameter, Entries]] = []
    for attempt in range(_ATTEMPTS):
        spread = 2 ** (max(0, attempt - wanted) // 3)
        drift = draw_drift(model.graph, stable_drift, random, spread)
        first = make_parameter(model.graph.nodes, drift, draw_noise(model, random, spread))
        cumulants = cumulants_of(first)
        kernel = kernel_at(model, cumulants, model.graph.arcs).basis
        if len(kernel) == nullity:
            second = find_alternative(first, model, cumulants, model.graph.arcs, kernel)
            found += [(first, second, cumulants)] if second else []
        if found and attempt + 1 >= wanted:
            break
    if not found:
        return None
    first, second, cumulants = min(found, key=lambda pair: sum(map(_bits, _numbers(*pair[:2]))))
    if max(map(_bits, [*_numbers(first, second), *cumulants.values()])) > MAX_DIGITS * 3.32:
        return None
    evidence = {
        "first": parameter_evidence(first, model.graph),
        "second": parameter_evidence(second, model.graph),
        "cumulants": cumulant_evidence(cumulants),
    }
    return Twins(first, second, evidence)


def _numbers(*parameters: Parameter) -> list[Fraction]:
    return [v for p in parameters for row in (*p.drift, noise_entries(p).values()) for v in row]


def _bits(value: Fraction) -> int:
    return max(abs(value.numerator), value.denominator).bit_length()


def draw_drift(
    graph: Graph, stable_drift: Mapping[Arc, Fraction], random: Random, spread: int
) -> list[list[Fraction]]:
    """Small integers on every edge, plus the smallest multiple of a stable matrix that helps."""

    def draw(multiple: int) -> list[list[Fraction]]:
        weights: dict[Arc, Fraction] = {}
        for a, b in graph.arcs:
            size = random.randint(1, spread + (a == b))
            weight = Fraction(-size if a == b else random.choice((-size, size)))
            weights[a, b] = multiple * stable_drift.get((a, b), 0) + weight or weight
        return drift_rows(graph.size, weights)

    multiple = 0
    while True:
        for _ in range(3 if multiple else 6):
            if is_stable(drift := draw(multiple)):
                return drift
        if multiple == 8 and not is_stable(drift_rows(graph.size, stable_drift)):
            raise ValueError("stable_drift must be stable.")
        multiple = 2 * multiple or 1


def draw_noise(model: Model, random: Random, spread: int) -> Entries:
    noise: Entries = {}
    for node in range(model.size):
        drawn = {order: Fraction(random.randint(1, spread + 1)) for order in model.orders}
        noise.update({(node,) * order: value for order, value in raised_to_moments(drawn).items()})
    for index in model.graph.blunt:
        if len(index) in model.orders:
            noise[index] = Fraction(random.choice((-1, 1)) * random.randint(1, spread))
        if len(index) == 2 and 2 in model.orders:
            for node in index:
                noise[node, node] += abs(noise[index])
    return noise
