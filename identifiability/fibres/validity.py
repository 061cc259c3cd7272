"""Which noise cumulants are allowed, and which of them a Lévy process can have."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from identifiability.fibres.parameter import Entries, Parameter, noise_entries
from identifiability.model.indices import MultiIndex, index_label, is_diagonal
from identifiability.report.parameters import shown


def non_positive_direction(matrix: Sequence[Sequence[Fraction]]) -> list[Fraction] | None:
    """A non-zero z with z' S z <= 0, or None if the symmetric matrix S is positive definite."""
    size = len(matrix)
    rows = [
        [*map(Fraction, row), *(Fraction(i == j) for j in range(size))]
        for i, row in enumerate(matrix)
    ]
    for step, pivot in enumerate(rows):
        if pivot[step] <= 0:
            return pivot[size:]
        for row in rows[step + 1 :]:
            if factor := row[step] / pivot[step]:
                row[:] = [x - factor * y for x, y in zip(row, pivot, strict=True)]
    return None


def second_order(size: int, entries: Mapping[MultiIndex, int | Fraction]) -> list[list[Fraction]]:
    return [
        [Fraction(entries.get((min(i, j), max(i, j)), 0)) for j in range(size)] for i in range(size)
    ]


def noise_fault(nodes: Sequence[str], entries: Entries) -> str | None:
    """Why noise lies outside the parameter set: C_2 positive definite, no zero on a diagonal."""
    for index, value in entries.items():
        if is_diagonal(index) and len(index) == 2 and value <= 0:
            return (
                f"the noise variance C_2{index_label(nodes, index)} is {shown(value)}, not positive"
            )
        if is_diagonal(index) and value == 0:
            return f"the diagonal noise entry C_{len(index)}{index_label(nodes, index)} is zero"
    correlated = any(len(index) == 2 and not is_diagonal(index) for index in entries)
    if correlated and non_positive_direction(second_order(len(nodes), entries)):
        return "the noise covariance C_2 is not positive definite"
    return None


def moment_fault(parameter: Parameter) -> str | None:
    """A reason, if a simple one exists, why no Lévy process has these noise cumulants.

    From order 3 up they are moments of the Lévy measure, and C_2 is at least its second moment.
    So even ones are not negative, and Hölder's inequality bounds each by its even neighbours.
    """
    entries = noise_entries(parameter)
    even = [order for order in parameter.orders if order % 2 == 0]
    for node, name in enumerate(parameter.nodes):
        c = {order: entries[(node,) * order] for order in parameter.orders}
        for order in even:
            if c[order] < 0:
                return f"C_{order} is negative at node {name}"
        for low, k, high in ((a, k, b) for a in even for k in c for b in even if a < k < b):
            if abs(c[k]) ** (high - low) > c[low] ** (high - k) * c[high] ** (k - low):
                return f"C_{k} at node {name} is too large beside C_{low} and C_{high}"
    return None


def moment_floor(moments: Sequence[Fraction]) -> Fraction:
    """What the next moment must exceed, after an even number of moments from an even order up."""
    half = len(moments) // 2
    rows = [[*moments, Fraction(0)][i : i + half + 1] for i in range(half + 1)]
    for step in range(half):
        for row in rows[step + 1 :]:
            factor = row[step] / rows[step][step]
            row[:] = [x - factor * y for x, y in zip(row, rows[step], strict=True)]
    return -rows[-1][-1]


def raised_to_moments(values: Mapping[int, Fraction]) -> dict[int, Fraction]:
    """One node's cumulants by order, with even ones raised until a Lévy process has them.

    The orders that are missing between the even ones are filled in so that the Hankel matrix is
    positive definite. Odd orders outside that range are free: very small or very large jumps
    set them. Values that come back unchanged are therefore realisable.
    """
    completed = _completed(values)
    return {order: completed[order] for order in values}


def _completed(values: Mapping[int, Fraction]) -> dict[int, Fraction]:
    """The raised values, together with those that were filled in."""
    raised = dict(values)
    even = [order for order in values if order % 2 == 0]
    moments: list[Fraction] = []
    for order in range(min(even, default=1), max(even, default=0) + 1):
        value = values.get(order, Fraction(0))
        if order % 2 == 0 and value <= (floor := moment_floor(moments)):
            value = floor // 1 + 1 + abs(value)
        raised[order] = value
        moments.append(value)
    return raised


def jump_cumulants(entries: Entries, node: int) -> dict[int, Fraction]:
    """A node's diagonal noise, less the variance of a Brownian part that correlates the nodes."""
    own = {len(i): value for i, value in entries.items() if is_diagonal(i) and i[0] == node}
    if 2 in own:
        own[2] -= sum(abs(v) for i, v in entries.items() if len(i) == 2 and i.count(node) == 1)
    return own


def is_surely_realisable(parameter: Parameter, near: Parameter | None = None) -> bool:
    """A sufficient test that a Lévy process has this C_2 and these diagonals of higher orders.

    Missing orders are filled in as for `near`. The filling jumps, so only a fixed one makes the
    test pass on a whole neighbourhood.
    """
    for node in range(len(parameter.nodes)):
        own = jump_cumulants(noise_entries(parameter), node)
        if near is not None:
            own = _completed(jump_cumulants(noise_entries(near), node)) | own
        if raised_to_moments(own) != own:
            return False
    return True
