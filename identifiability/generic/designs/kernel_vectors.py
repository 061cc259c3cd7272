"""Replace sampling by a basis of the generic kernel that is made of polynomials."""

from collections.abc import Callable
from dataclasses import replace

from flint import fmpz_mpoly

from identifiability.certificates.checks.design_bounds import DesignRing, PolynomialKernel
from identifiability.certificates.checks.design_fibre import Fibre
from identifiability.certificates.checks.design_rows import DesignRows
from identifiability.certificates.schema.design import Vectors
from identifiability.certificates.schema.polynomials import read_lemmas, read_polynomial
from identifiability.generic.circuits import completing, kernel_circuits, solve_circuit
from identifiability.generic.derivation import Budget, GaveUp, derive, written
from identifiability.generic.designs.arguments import LocalAnswer
from identifiability.generic.designs.tangent import Tangent
from identifiability.model.environments import Role
from identifiability.model.errors import TooLargeError
from identifiability.model.rank_arguments import Argument, By, Part

Vector = dict[str, fmpz_mpoly]


def with_kernel_vectors(answer: LocalAnswer, products: int) -> LocalAnswer:
    """The same answer if no proof is found within a budget of products of terms."""
    system, tangent = answer.system, answer.tangent()
    values = dict(zip(system.symbols(range(len(system.quantities))), answer.values, strict=False))
    rows, ties = DesignRows(system.model), answer.unproved if answer.subsystems else ()
    try:
        ring = DesignRing(rows, answer.prime, values)
        vectors = _vectors(ring, tangent, Budget(products))
        goals = [goal for vector in vectors for goal in ring.image(vector)]
        goals += [ring.change(vector, monomial) for vector in vectors for monomial in ties]
        derived = derive(ring, [goal for goal in goals if goal], products, _scope(ring))
        lemmas = [lemma.evidence() for lemma in derived]
        entries = [{name: written(entry) for name, entry in v.items()} for v in vectors]
        typed = [{name: read_polynomial(entry) for name, entry in v.items()} for v in entries]
        fibre = Fibre(rows, answer.prime, values)
        accepted = PolynomialKernel(fibre, Vectors(typed, read_lemmas(lemmas)))
    except (GaveUp, TooLargeError):
        return answer
    if accepted.dimension != tangent.kernel.dimension:
        return answer
    proofs = {Part.RANK: Argument(By.KERNEL, {"vectors": entries, "lemmas": lemmas})}
    if answer.subsystems and all(map(accepted.keeps, ties)):
        proofs[Part.CLASSES] = answer.subsystems
    return replace(answer, proofs=answer.proofs | proofs)


def _scope(ring: DesignRing) -> Callable[[fmpz_mpoly], tuple[int, ...]]:
    """The equations that determine a goal's cumulants: those of their orders and environments."""
    quantities = list(ring.rows.quantities.values())

    def tensors(polynomial: fmpz_mpoly) -> set[tuple[int, int]]:
        held = (q for q, degree in zip(quantities, polynomial.degrees(), strict=True) if degree > 0)
        return {
            (len(q.where), e) for q in held if q.role is Role.CUMULANT for e in (0, q.environment)
        }

    needs = [tensors(equation) for equation in ring.equations.values()]

    def scope(goal: fmpz_mpoly) -> tuple[int, ...]:
        own = tensors(goal)
        return tuple(number for number, needed in enumerate(needs) if needed <= own)

    return scope


def _vectors(ring: DesignRing, tangent: Tangent, budget: Budget) -> list[Vector]:
    """Quantities that move in proportion become one unknown. The scalings need no solving."""
    system, scalings = tangent.system, tangent.system.model.all_scalings
    groups = tangent.classes(sorted(system.unknown - tangent.kernel.vanishing()))
    directions = [
        {n: ring.variable[n] if len(group) > 1 else ring.one for n in system.symbols(group)}
        for group in groups
    ]
    columns = [ring.image(direction) for direction in directions]
    matrix = [list(row) for row in zip(*columns, strict=True)]
    values = [[ring.value(entry) if entry else 0 for entry in row] for row in matrix]
    found: list[Vector] = []
    at_point = []
    for n in range(scalings.dimension):
        weight = {place: scalings.weight(system.quantities[place])[n] for place in system.unknown}
        names = zip(system.symbols(weight), weight.values(), strict=True)
        found.append({name: power * ring.variable[name] for name, power in names if power})
        at_point.append(
            [weight[g[0]] * (1 if len(g) > 1 else tangent.values[g[0]]) for g in groups]
        )
    for circuit in completing(at_point, kernel_circuits(values, ring.prime), ring.prime):
        support = [column for column, value in enumerate(circuit) if value]
        weights = solve_circuit(ring, matrix, values, support, budget)
        found.append({n: weights[g] * entry for g in support for n, entry in directions[g].items()})
    return found
