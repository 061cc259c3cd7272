"""One short kernel vector of polynomials that is not a rescaling, with why it is in the kernel."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from flint import fmpq_mpoly_ctx, fmpz_mpoly

from identifiability.algebra.rational_kernel import primitive
from identifiability.algebra.rationals import to_fmpq, to_fraction
from identifiability.certificates.checks.identities import Symbols
from identifiability.equations.assembly import a_matrix
from identifiability.fibres.fibre import is_scaling
from identifiability.fibres.parameter import Entries, Parameter
from identifiability.generic.circuits import kernel_circuits, solve_circuit
from identifiability.generic.derivation import Budget, GaveUp, Lemma, derive
from identifiability.generic.polynomial_kernel import kernel_vectors
from identifiability.generic.ranks import GenericRanks
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model

Vector = dict[Arc, fmpz_mpoly]
_PRODUCTS = 10**6  # For each vector and each derivation: a few hundredths of a second.
_MOST_CIRCUITS, _MOST_EDGES = 6, 60
_MOST_TERMS, _MOST_TERMS_IN_STEPS = 300, 250


@dataclass(frozen=True)
class KernelVector:
    """Polynomials are in m_b_a and k_i_j, as in `Symbols`.

    `residues` are the entries of A v that are not the zero polynomial. Each is a fact: the left
    side of one of the `equations`, or a step, which are numbered together. `steps` is None if they
    were made but are too long to print. `at_example` is the vector at the parameter shown.
    """

    entries: Vector
    at_example: dict[Arc, Fraction]
    residues: dict[MultiIndex, fmpz_mpoly]
    equations: dict[MultiIndex, fmpz_mpoly]
    steps: list[Lemma] | None


def short_kernel_vector(
    model: Model, ranks: GenericRanks, example: Parameter, cumulants: Entries
) -> KernelVector | None:
    """The shortest found, with vectors whose proof can be printed first."""
    if len(model.graph.arcs) > _MOST_EDGES:
        return None
    try:
        symbols = Symbols(model, ranks.point.for_verifier())
    except TooLargeError:
        return None
    named = {str(symbols.drift[a, b]): example.drift[b][a] for a, b in model.graph.arcs}
    named |= {str(symbol): cumulants[index] for index, symbol in symbols.cumulants.items()}
    point = [to_fmpq(named[name]) for name in symbols.names]
    rationals = fmpq_mpoly_ctx.get(symbols.names, "lex")

    def value(polynomial: fmpz_mpoly) -> Fraction:
        return to_fraction(rationals.from_dict(polynomial.to_dict())(*point))

    equations = {row: symbols.equations[row] for row in symbols.rows if row in symbols.equations}
    found = []
    for vector in _candidates(model, symbols, ranks):
        numbers = {arc: value(entry) for arc, entry in vector.items()}
        change = dict(zip(numbers, primitive(list(numbers.values())), strict=True))
        is_new = any(change.values()) and not is_scaling(change, example, model.scaling_groups)
        if not is_new or _terms(vector) > _MOST_TERMS:
            continue
        residues = _residues(model, symbols, vector)
        try:
            steps = derive(symbols, list(residues.values()), _PRODUCTS) if residues else []
        except GaveUp:
            continue
        length = sum(map(_step_terms, steps))
        shown = length <= _MOST_TERMS_IN_STEPS and all(value(step.multiplier) for step in steps)
        result = KernelVector(vector, numbers, residues, equations, steps if shown else None)
        uses_drift = any("m" in str(entry) for entry in vector.values())
        found.append(((not shown, uses_drift, _terms(vector) + length * shown), result))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _candidates(model: Model, symbols: Symbols, ranks: GenericRanks) -> Iterator[Vector]:
    """Vectors of least support, in the cumulants alone; then those that may use M as well."""
    arcs = model.graph.arcs
    rows = a_matrix(model.size, symbols.cumulants, symbols.rows, arcs)
    matrix = [[symbols.zero + entry for entry in row] for row in rows]
    values = [list(map(symbols.value, row)) for row in matrix]
    if not any(map(any, values)):
        yield from ({arc: symbols.zero + 1} for arc in arcs)
        return
    for circuit in islice(kernel_circuits(values, symbols.prime), _MOST_CIRCUITS):
        support = [column for column, value in enumerate(circuit) if value]
        with suppress(GaveUp):
            weights = solve_circuit(symbols, matrix, values, support, Budget(_PRODUCTS))
            yield {arcs[column]: weights[column] for column in support}
    with suppress(GaveUp):
        budget = Budget(_PRODUCTS)
        yield from kernel_vectors(model.graph, symbols, ranks.point, ranks.kernel, budget)


def _residues(model: Model, symbols: Symbols, vector: Vector) -> dict[MultiIndex, fmpz_mpoly]:
    matrix = a_matrix(model.size, symbols.cumulants, symbols.rows, list(vector))
    sums = (
        sum((a * v for a, v in zip(row, vector.values(), strict=True)), symbols.zero)
        for row in matrix
    )
    return {row: total for row, total in zip(symbols.rows, sums, strict=True) if total != 0}


def _terms(vector: Vector) -> int:
    return sum(map(len, vector.values()))


def _step_terms(step: Lemma) -> int:
    return len(step.statement) + len(step.multiplier) + sum(len(q) for _, q in step.combination)
