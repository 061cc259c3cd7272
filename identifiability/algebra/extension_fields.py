"""Finite fields that extend a prime field. python-flint has their elements, but no matrices."""

from collections.abc import Iterable

from flint import fq_default


def conjugates(element: fq_default | int, prime: int) -> tuple[int, ...]:
    """The minimal polynomial, from the constant term up. Its roots are the conjugates."""
    if isinstance(element, int):
        return (-element % prime, 1)
    roots = [element]
    while (following := roots[-1].frobenius()) != element:
        roots.append(following)
    zero = element * 0
    polynomial = [zero + 1]
    for root in roots:
        shifted = zip([zero, *polynomial], [*polynomial, zero], strict=True)
        polynomial = [higher - root * lower for higher, lower in shifted]
    return tuple(int(coefficient.to_list()[0]) for coefficient in polynomial)


def is_singular(entries: Iterable[tuple[int, int, fq_default]]) -> bool:
    """Whether the rows of a sparse matrix are dependent. Entries of one cell are added up."""
    rows: dict[int, dict[int, fq_default]] = {}
    for number, column, value in entries:
        row = rows.setdefault(number, {})
        row[column] = row[column] + value if column in row else value
    pivots: dict[int, dict[int, fq_default]] = {}
    for row in sorted(rows.values(), key=len):
        while row := {column: value for column, value in row.items() if value != 0}:
            if (column := max(row)) not in pivots:
                pivots[column] = row
                break
            factor = row[column] / pivots[column][column]
            for other, value in pivots[column].items():
                row[other] = row[other] - factor * value if other in row else -factor * value
        else:
            return True
    return False
