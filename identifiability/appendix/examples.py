"""A parameter of small integers at which the equations have their generic rank."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, islice
from random import Random

from identifiability.algebra.minors import Minor, ModularMinor
from identifiability.algebra.rational_kernel import primitive
from identifiability.appendix.minors import (
    largest_minor,
    largest_minor_modulo,
    rank_of,
)
from identifiability.equations.assembly import a_entries, a_matrix
from identifiability.equations.modular_solver import solve_modular
from identifiability.equations.proof_rows import spanning_polytree
from identifiability.fibres.parameter import (
    Entries,
    Parameter,
    cumulants_of,
    drift_rows,
    make_parameter,
    noise_entries,
)
from identifiability.fibres.twins import draw_drift, draw_noise
from identifiability.model.environments import Quantity, Role, edge
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model
from identifiability.stability import is_stable

MOST_CUMULANTS_BY_HAND, MOST_EDGES_BY_HAND = 80, 25
_MOST_CUMULANTS, _MOST_EDGES = 1000, 150
_LARGEST_BY_HAND, _LARGEST_ENTRY = 10**9, 10**12
_DRAWS_TIMES_CUMULANTS = 800
_DIGITS_FOR_AN_EDGE = 3  # An edge of weight zero is allowed, but it must save this much writing.
_MOST_ROWS_IN_SYMBOLS = 4
_PRIME = 1_000_003


@dataclass(frozen=True)
class Example:
    """The minor's rows are places in `model.fixed_rows()`, and its columns in the graph's edges.

    `cumulants` is None where they are too many or too long to print. `equations` has the sums in
    the first of the minor's rows, in the symbols m_b_a and k_i_j.
    """

    parameter: Parameter
    cumulants: Entries | None
    minor: Minor | ModularMinor
    equations: dict[MultiIndex, str] = field(default_factory=dict)


def equations_at(model: Model, cumulants: Mapping[MultiIndex, int | Fraction]) -> list[list[int]]:
    return a_matrix(model.size, cumulants, model.fixed_rows(), model.graph.arcs)


def example_by_hand(model: Model, rank: int, stable: Mapping[Arc, Fraction]) -> Example | None:
    """The shortest of some draws, made shorter still by changing one edge at a time."""
    count = model.cumulant_count
    if count > MOST_CUMULANTS_BY_HAND or len(model.graph.arcs) > MOST_EDGES_BY_HAND:
        return None

    def length(point: tuple[Parameter, Entries]) -> float:
        parameter, cumulants = point
        if rank_of(equations_at(model, cumulants)) < rank:
            return float("inf")
        zeros = sum(not parameter.drift[b][a] for a, b in model.graph.arcs)
        numbers = [*cumulants.values(), *noise_entries(parameter).values()]
        return sum(len(str(abs(value))) for value in numbers) + _DIGITS_FOR_AN_EDGE * zeros

    draws = islice(_draws(model, stable), min(40, _DRAWS_TIMES_CUMULANTS // count))
    starts = chain(draws, _on_a_polytree(model))
    best = min(map(_with_whole_cumulants, starts), key=length, default=None)
    if best is None:
        return None
    shortest = length(best)
    for arc in model.graph.arcs * 2:
        for value in (-1, -2) if arc[0] == arc[1] else (0, 1, -1):
            drift = [list(row) for row in best[0].drift]
            drift[arc[1]][arc[0]] = Fraction(value)
            if value != best[0].drift[arc[1]][arc[0]] and is_stable(drift):
                noise = noise_entries(best[0])
                changed = _with_whole_cumulants(make_parameter(model.graph.nodes, drift, noise))
                if (shorter := length(changed)) < shortest:
                    best, shortest = changed, shorter
    parameter, cumulants = best
    if shortest == float("inf") or max(map(abs, cumulants.values())) > _LARGEST_BY_HAND:
        return None
    minor = largest_minor(equations_at(model, cumulants))
    return Example(parameter, cumulants, minor, rows_in_symbols(model, minor))


def rows_in_symbols(model: Model, minor: Minor) -> dict[MultiIndex, str]:
    """The minor's first rows, from which a reader sees how the others are formed."""
    fixed, arcs = model.fixed_rows(), model.graph.arcs
    rows = [fixed[at] for at in minor.rows[:_MOST_ROWS_IN_SYMBOLS]]
    terms: list[list[str]] = [[] for _ in rows]
    for row, column, count, index in a_entries(model.size, rows, arcs):
        factors = [edge(arcs[column]).symbol, Quantity(Role.CUMULANT, index).symbol]
        terms[row].append("*".join([str(count)] * (count > 1) + factors))
    return dict(zip(rows, map(" + ".join, terms), strict=True))


def example_by_computer(model: Model, rank: int, stable: Mapping[Arc, Fraction]) -> Example | None:
    """A parameter that can be printed, with its minor modulo a prime."""
    if model.cumulant_count > _MOST_CUMULANTS or len(model.graph.arcs) > _MOST_EDGES:
        return None
    for parameter in islice(_draws(model, stable), 12):
        drift = [[int(value) % _PRIME for value in row] for row in parameter.drift]
        noise = {index: int(value) % _PRIME for index, value in noise_entries(parameter).items()}
        cumulants: dict[MultiIndex, int] = {}
        try:
            for order in model.orders:
                own = {index: value for index, value in noise.items() if len(index) == order}
                cumulants |= solve_modular(drift, own, order, _PRIME)
        except ZeroDivisionError:
            continue
        minor = largest_minor_modulo(equations_at(model, cumulants), _PRIME)
        if len(minor.rows) == rank:
            return Example(parameter, None, minor)
    return None


def _draws(model: Model, stable: Mapping[Arc, Fraction]) -> Iterator[Parameter]:
    """Stable parameters of integers, from ever wider ranges."""
    graph, random = model.graph, Random(0)
    if max(map(abs, primitive(list(stable.values())))) > _LARGEST_ENTRY:
        return
    for attempt in range(60):
        spread = 1 + attempt // 4
        rows = draw_drift(graph, stable, random, spread)
        whole = dict(zip(graph.arcs, primitive([rows[b][a] for a, b in graph.arcs]), strict=True))
        noise = draw_noise(model, random, spread)
        if max(map(abs, whole.values())) <= _LARGEST_ENTRY:
            yield make_parameter(graph.nodes, drift_rows(graph.size, whole), noise)


def _on_a_polytree(model: Model) -> Iterator[Parameter]:
    """The paper's kind of parameter, whose cumulants are short and often zero."""
    graph = model.graph
    if not graph.missing_self_loops():
        weights = dict.fromkeys(spanning_polytree(graph.size, graph.arcs), 1)
        weights |= {(node, node): -1 for node in range(graph.size)}
        noise = draw_noise(model, Random(0), spread=1 if graph.blunt else 0)
        yield make_parameter(graph.nodes, drift_rows(graph.size, weights), noise)


def _with_whole_cumulants(parameter: Parameter) -> tuple[Parameter, Entries]:
    """The cumulants are linear in the noise, so a factor for each order clears denominators."""
    cumulants = cumulants_of(parameter)
    noise = _in_lowest_terms(noise_entries(parameter), cumulants)
    scaled = make_parameter(parameter.nodes, parameter.drift, noise)
    return scaled, _in_lowest_terms(cumulants, cumulants)


def _in_lowest_terms(entries: Entries, guide: Entries) -> Entries:
    """The entries times, for each order, the factor that makes the guide coprime integers."""
    factors = {}
    for order in set(map(len, guide)):
        values = [value for index, value in guide.items() if len(index) == order and value]
        factors[order] = primitive(values)[0] / values[0]
    return {index: value * factors[len(index)] for index, value in entries.items()}
