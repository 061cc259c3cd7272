"""One short kernel vector of polynomials in the cumulants that is no rescaling."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mpoly_ctx, fmpz_mpoly

from identifiability.algebra.rational_kernel import primitive
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.certificates.checks.identities import Symbols
from identifiability.equations.assembly import a_matrix
from identifiability.fibres.fibre import is_scaling
from identifiability.fibres.parameter import Entries, Parameter
from identifiability.generic.circuits import kernel_circuits, solve_circuit
from identifiability.generic.derivation import Budget, GaveUp
from identifiability.generic.ranks import GenericRanks
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc
from identifiability.model.model import Model

Vector = dict[Arc, fmpz_mpoly]
_PRODUCTS = 10**6  # For each vector: a few hundredths of a second.
_MOST_CIRCUITS, _MOST_EDGES, _MOST_TERMS = 8, 60, 300


@dataclass(frozen=True)
class KernelVector:
    """The entries are in the symbols k_i_j, and `at_example` has them at the parameter shown."""

    entries: Vector
    at_example: dict[Arc, Fraction]


def short_kernel_vector(
    model: Model, ranks: GenericRanks, example: Parameter, cumulants: Entries
) -> KernelVector | None:
    if len(model.graph.arcs) > _MOST_EDGES:
        return None
    try:
        symbols = Symbols(model, ranks.point.for_verifier())
    except TooLargeError:
        return None
    named = {str(symbol): cumulants[index] for index, symbol in symbols.cumulants.items()}
    point = [to_fmpq(named.get(name, 0)) for name in symbols.names]
    rationals = fmpq_mpoly_ctx.get(symbols.names, "lex")
    for vector in sorted(_identical_solutions(model, symbols), key=_terms):
        numbers = {
            arc: to_fraction(rationals.from_dict(entry.to_dict())(*point))
            for arc, entry in vector.items()
        }
        change = dict(zip(numbers, primitive(list(numbers.values())), strict=True))
        if any(change.values()) and not is_scaling(change, example, model.scaling_groups):
            return KernelVector(vector, numbers)
    return None


def _identical_solutions(model: Model, symbols: Symbols) -> Iterator[Vector]:
    """Short vectors of least support, for which a reader needs no relation among the cumulants."""
    arcs = model.graph.arcs
    rows = a_matrix(model.size, symbols.cumulants, symbols.rows, arcs)
    matrix = [[symbols.zero + entry for entry in row] for row in rows]
    values = [list(map(symbols.value, row)) for row in matrix]
    for circuit in kernel_circuits(values, symbols.prime)[:_MOST_CIRCUITS] if values else ():
        support = [column for column, value in enumerate(circuit) if value]
        with suppress(GaveUp):
            weights = solve_circuit(symbols, matrix, values, support, Budget(_PRODUCTS))
            vector = {arcs[column]: weights[column] for column in support}
            images = (sum(row[column] * weights[column] for column in support) for row in matrix)
            if _terms(vector) <= _MOST_TERMS and not any(images):
                yield vector


def _terms(vector: Vector) -> int:
    return sum(map(len, vector.values()))
