"""Kernel vectors of minimal support: found at one point, then solved with symbols."""

from collections.abc import Sequence

from flint import fmpz_mpoly

from identifiability.algebra.prime_fields import from_rows, pivot_columns
from identifiability.certificates.checks.identities import Ring
from identifiability.generic.derivation import Budget


def kernel_circuits(values: list[list[int]], prime: int) -> list[list[int]]:
    """Kernel vectors of minimal support, for several orders of the columns, smallest first."""
    width, found = len(values[0]), {}
    for start in range(width):
        order = [*range(start, width), *range(start)]
        padded, nullity = from_rows([[row[c] for c in order] for row in values], prime).nullspace()
        for n in range(nullity):
            vector = [int(padded[(column - start) % width, n]) for column in range(width)]
            found[tuple(bool(value) for value in vector)] = vector
    return [found[support] for support in sorted(found, key=lambda s: (sum(s), s))]


def completing(start: list[list[int]], others: list[list[int]], prime: int) -> list[list[int]]:
    """The first of the others that complete `start` to a basis of their joint span."""
    pivots = pivot_columns(from_rows(start + others, prime).transpose())
    return [others[pivot - len(start)] for pivot in pivots if pivot >= len(start)]


def solve_circuit(
    symbols: Ring,
    matrix: list[list[fmpz_mpoly]],
    values: list[list[int]],
    support: Sequence[int],
    budget: Budget,
) -> dict[int, fmpz_mpoly]:
    """The one kernel vector on these columns, from the sparsest rows that determine it."""
    order = sorted(range(len(matrix)), key=lambda r: sum(len(matrix[r][c]) for c in support))
    sample = from_rows([[values[r][c] for r in order] for c in support], symbols.prime)
    rows = [
        {c: matrix[order[pivot]][c] for c in support if not matrix[order[pivot]][c].is_zero()}
        for pivot in pivot_columns(sample)
    ]
    solved = []
    while rows:
        column, pivot_row = _cheapest_pivot(symbols, rows)
        rows = [
            _eliminate(row, pivot_row, column, budget) if column in row else row
            for row in rows
            if row is not pivot_row
        ]
        solved.append((column, pivot_row))

    (free,) = set(support) - {column for column, _ in solved}
    weights = {free: symbols.zero + 1}
    for column, row in reversed(solved):
        known = sum(
            (budget.times(a, weights[c]) for c, a in row.items() if c != column), symbols.zero
        )
        common = budget.gcd(row[column], known)
        scale = row[column] / common
        weights = {c: budget.times(weight, scale) for c, weight in weights.items()}
        weights[column] = -known / common
    return weights


def _cheapest_pivot(
    symbols: Ring, rows: list[dict[int, fmpz_mpoly]]
) -> tuple[int, dict[int, fmpz_mpoly]]:
    """Markowitz's rule, weighted by terms, among entries that do not vanish on the model."""
    down: dict[int, int] = {}
    for row in rows:
        for column, entry in row.items():
            down[column] = down.get(column, 0) + len(entry)
    choices = [
        ((across - len(entry)) * (down[column] - len(entry)) * len(entry), len(entry), r, column)
        for r, row in enumerate(rows)
        for across in [sum(map(len, row.values()))]
        for column, entry in row.items()
    ]
    return next((c, rows[r]) for *_, r, c in sorted(choices) if symbols.value(rows[r][c]))


def _eliminate(
    row: dict[int, fmpz_mpoly], pivot_row: dict[int, fmpz_mpoly], column: int, budget: Budget
) -> dict[int, fmpz_mpoly]:
    common = budget.gcd(row[column], pivot_row[column])
    keep, take, zero = pivot_row[column] / common, row[column] / common, common * 0
    combined = {
        c: budget.times(keep, row.get(c, zero)) - budget.times(take, pivot_row.get(c, zero))
        for c in sorted((row.keys() | pivot_row.keys()) - {column})
    }
    content = zero
    for entry in sorted(combined.values(), key=len):
        if not content.is_one():
            content = budget.gcd(content, entry)
    return {c: entry / content for c, entry in combined.items() if not entry.is_zero()}
