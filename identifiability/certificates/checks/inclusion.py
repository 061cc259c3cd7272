"""Whether the generic cumulants of one graph, the source, solve the equations of the target."""

from collections.abc import Mapping
from random import SystemRandom

from flint import fmpz_mpoly, nmod_mat

from identifiability.certificates.checks.identities import proved_facts
from identifiability.certificates.checks.redraw import fresh_prime, solve, trials_and_bound
from identifiability.certificates.checks.solutions import (
    ModelRing,
    Vector,
    cannot_vanish,
    reach,
    solutions,
    spans_a_parameter,
    support,
)
from identifiability.certificates.matching import UNIT, Matching
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.comparison import (
    InclusionArgument,
    ModelPoint,
    StatedDirection,
)
from identifiability.certificates.schema.limits import can_solve
from identifiability.certificates.statement import count_rows, has_diagonal_noise
from identifiability.model.connectivity import (
    linked_groups,
    neighbour_lists,
    reachable,
    strong_components,
)
from identifiability.model.environments import Quantity, Role
from identifiability.model.errors import TooLargeError
from identifiability.model.inclusion import Reason
from identifiability.model.indices import Arc
from identifiability.model.model import Model


def lies_in(direction: StatedDirection) -> bool:
    """What the direction's argument proves. Its point is already known to be on the source."""
    source, target, _, point, argument, *_ = direction
    extra = {len(index) for index in set(source.graph.blunt) - set(target.graph.blunt)}
    if argument.by is Reason.KNOWN_NOISE:
        require(extra & set(source.known_noise), "The other graph allows the known noise.")
        return False
    require(extra.isdisjoint(source.known_noise), "The other graph cannot have the known noise.")
    if argument.by in (Reason.SUBGRAPH, Reason.FLIPS):
        arcs = _flipped(source, argument.edges)
        inside = arcs <= set(target.graph.arcs) and extra.isdisjoint(source.orders)
        require(inside, "The graph has an edge that the other lacks.")
        return True
    if argument.by is Reason.THEOREM:
        return _by_theorem(source, target)
    require(point, f"The argument by {argument.by} needs a point.")
    assert point is not None
    if argument.by is Reason.POLYNOMIAL:
        require(direction.polynomial, "The polynomial is missing.")  # The examples check it.
        return False
    check = {
        Reason.MINOR: _by_minor,
        Reason.COUNT: _by_count,
        Reason.IDENTITY: _by_identity,
        Reason.SAMPLING: _by_sampling,
    }[argument.by]
    return check(Matching(source), Matching(target), point, argument)


def _flipped(model: Model, edges: list[Arc]) -> set[Arc]:
    """Turning i -> j round keeps the covariance and the noise, if every node outside pa(i) with a
    trek to j is a child of j, of i and of all of pa(i): see docs/mathematics/equivalence.md.
    """
    plain = model.orders == (2,) and not model.design.interventions
    require(
        not edges or (plain and has_diagonal_noise(model.graph, [2])), "Flips need order 2 alone."
    )
    arcs = set(model.graph.arcs)
    for i, j in edges:
        require((i, j) in arcs and (j, i) not in arcs, "A flipped edge is absent, or is a cycle.")
        children, parents = neighbour_lists(model.size, arcs)
        family = {i, j, *parents[i]}
        top = reachable(j, parents)
        changed = reachable(model.size, [*children, list(top)]) - {model.size} - (family - {i, j})
        arcs.add((j, i))
        require(all((a, b) in arcs for a in family for b in changed), "An edge cannot be flipped.")
        arcs.remove((i, j))
    return arcs


def _by_theorem(source: Model, target: Model) -> bool:
    """By Theorems B and C only the scalings solve the equations, and they use every edge."""
    orders = source.orders
    require(2 in orders and max(orders) > 2, "The theorem needs order 2 and a higher order.")
    diagonal = all(has_diagonal_noise(model.graph, orders) for model in (source, target))
    require(diagonal, "The theorem needs diagonal noise.")
    require(not set(source.graph.arcs) <= set(target.graph.arcs), "The graph is a subgraph.")
    return False


def _by_minor(
    own: Matching, other: Matching, point: ModelPoint, argument: InclusionArgument
) -> bool:
    """The rows that hold no other unknown have full rank, here and so almost everywhere."""
    zeros, rows = argument.unknowns, other.rows
    if len(zeros) < len(other.unknowns):
        rows = [row for row, held in reach(other, support(own)).items() if held and held <= zeros]
    require(not solutions(other, point, rows, list(zeros)), "The unknowns need not vanish.")
    require(cannot_vanish(other, zeros, point), "A parameter can have the zeros that are shown.")
    return False


def disputed_nodes(source: Model, target: Model) -> set[int]:
    """The components of both graphs together in which the source has an edge of its own."""
    own, other = (
        {*model.graph.arcs, *((*i, i[0]) for i in model.graph.blunt if len(i) in model.orders)}
        for model in (source, target)
    )  # One more entry tells a blunt edge from a directed one.
    ends = {link[0] for link in own - other}
    groups = linked_groups(source.size, own | other)
    return {node for group in groups if not ends.isdisjoint(group) for node in group}


def extended(
    other: Matching, basis: list[Vector], nodes: set[int], point: ModelPoint
) -> list[Vector]:
    """Solutions on these nodes, with the source's own parameter on the other components."""
    rest = {q: point.values.get(q, 0) for q in other.unknowns if not nodes.issuperset(q.where)}
    if not other.known:
        return [*basis, rest]
    return [{**v, **{q: v.get(UNIT, 0) * value for q, value in rest.items()}} for v in basis]


def _by_count(own: Matching, other: Matching, point: ModelPoint, _: InclusionArgument) -> bool:
    """Counting rows gives as many solutions at every point, so those at this one are generic."""
    nodes = disputed_nodes(own.model, other.model)
    rows = {
        row: held for row, held in reach(other, support(own)).items() if nodes.issuperset(row.where)
    }
    basis = solutions(other, point, rows, [q for q in other.unknowns if nodes.issuperset(q.where)])
    moving = {q for vector in basis for q, value in vector.items() if value}
    count = len(moving) - sum(not held.isdisjoint(moving) for held in rows.values())
    require(count == len(basis), "Counting does not give the number of solutions.")
    regular = spans_a_parameter(other, extended(other, basis, nodes, point), point.prime)
    require(regular, "No solution at the point is a parameter.")
    return True


def obligations(
    ring: ModelRing,
    other: Matching,
    vector: Mapping[Quantity, fmpz_mpoly],
    resonance: Quantity | None,
) -> list[fmpz_mpoly]:
    """What must vanish on the source for a vector to solve the target's equations.

    With a resonance, the self-loops of its nodes must also add up to zero.
    """
    rows = [other.coefficients(row, ring.symbols).items() for row in other.rows]
    goals = [sum((ring.times(vector[q], a) for q, a in r if q in vector), ring.zero) for r in rows]
    if resonance:
        drift = other.states[resonance.environment].drift
        loops = (drift[node, node] for node in resonance.where if (node, node) in drift)
        goals.append(sum((vector.get(q, ring.zero) for q in loops), ring.zero))
    return [goal for goal in goals if not goal.is_zero()]


def _by_identity(
    own: Matching, other: Matching, point: ModelPoint, argument: InclusionArgument
) -> bool:
    """Vectors of polynomials solve the equations everywhere. For "no", they are all solutions."""
    ring = ModelRing(own, point.values, point.prime)
    facts, values = proved_facts(ring, argument.lemmas), []
    for number, entries in enumerate(argument.vectors, 1):
        vector = {q: ring.polynomial(terms) for q, terms in entries.items()}
        solves = all(goal in facts for goal in obligations(ring, other, vector, argument.resonance))
        require(solves, f"Vector {number} is not shown to solve the equations.")
        values.append({q: ring.value(entry) for q, entry in vector.items()})
    if argument.holds:
        require(spans_a_parameter(other, values, point.prime), "The vectors give no parameter.")
        return True
    entries_at_point = [vector.get(q, 0) for vector in values for q in other.unknowns]
    rank = nmod_mat(len(values), len(other.unknowns), entries_at_point, point.prime).rank()
    spanning = rank == len(solutions(other, point, other.rows, other.unknowns))
    require(spanning, "The vectors do not span the solutions.")
    zeros = set(other.unknowns).difference(*argument.vectors)
    if resonance := argument.resonance:
        # Over whole strong components, self-loops add up to what the eigenvalues do.
        drift = other.states[resonance.environment].drift
        blocks = strong_components(own.model.size, [a for a, q in drift.items() if q not in zeros])
        whole = all(len({resonance.where.count(node) for node in block}) == 1 for block in blocks)
        require(whole, "The resonance splits a strong component.")
        return False
    require(cannot_vanish(other, zeros, point), "A parameter can have the zeros that are shown.")
    return False


def sampling_plan(source: Model, target: Model) -> tuple[int, float]:
    """How many trials, and the chance that all of them mislead.

    A point misleads only at a root of one polynomial: a largest minor, times the determinants of
    the operators at a solution. Those have a degree of `rows` in such minors, so it is bounded as
    a minor on that many times the columns.
    """
    states = len(source.design.interventions) + 1
    rows = states * count_rows(source)
    columns = states * (
        len(target.graph.arcs) + len(target.graph.blunt) + 2 * target.size * len(target.orders)
    )
    return trials_and_bound(source, states * (columns + 1) * (rows + 1))


def _by_sampling(
    own: Matching, other: Matching, _: ModelPoint, argument: InclusionArgument
) -> bool:
    trials, _bound = sampling_plan(own.model, other.model)
    if not can_solve(own.model, trials * len(own.states)):
        raise TooLargeError("Redrawing this certificate's points is beyond the work limit.")
    for point in filter(None, (_fresh_point(own) for _ in range(trials))):
        basis = solutions(other, point, other.rows, other.unknowns)
        found = spans_a_parameter(other, basis, point.prime)
        require(found == argument.holds, "A fresh random point contradicts the claim.")
    return bool(argument.holds)


def _fresh_point(own: Matching) -> ModelPoint | None:
    rng = SystemRandom()
    prime = fresh_prime(rng)
    values = {q: rng.randrange(1, prime) for q in own.parameters} | {UNIT: 1}
    for number, state in enumerate(own.states):
        drift = {arc: values[q] for arc, q in state.drift.items()}
        noise = {index: values[q] for index, q in state.noise.items()}
        for order in state.orders:
            try:
                solved = solve(own.model.size, drift, noise, order, prime)
            except ZeroDivisionError:
                return None
            values |= {Quantity(Role.CUMULANT, index, number): v for index, v in solved.items()}
    return ModelPoint(prime, values, False)
