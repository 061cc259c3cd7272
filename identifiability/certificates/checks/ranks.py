"""Generic ranks, and the edges and ratios that are determined.

The rank at one point is a lower bound on the generic rank, and each certificate brings an upper
bound that meets it. What differs at a point of generic rank differs generically, so of the classes
only the ties need proof.
"""

from collections.abc import Sequence

from identifiability.certificates.checks.all_columns import nullity_on_all_columns
from identifiability.certificates.checks.conclusions import GenericKernel
from identifiability.certificates.checks.covers import TrekZeros
from identifiability.certificates.checks.identities import Symbols, kernel_dimension
from identifiability.certificates.checks.modular import kernel, require_solution
from identifiability.certificates.checks.redraw import Nullity, chance_of_error
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.polynomials import KernelVectors
from identifiability.certificates.schema.ranks import Cover, FieldPoint, RankEvidence, UpperBound
from identifiability.certificates.statement import all_columns, informative_rows, scalings
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.rank_arguments import By


def kernel_by_computation(model: Model, evidence: RankEvidence) -> GenericKernel:
    point, columns = evidence.point, list(model.graph.arcs)
    require_solution(model, point)
    # Each component has an edge, since the solution is unique. So no scaling is the zero vector.
    rows, least = informative_rows(model), scalings(model)
    left_to_sampling: list[Nullity] = []

    basis = kernel(point, model.size, rows, _singly(columns), least)
    dimension = basis.ncols()
    by_multiples: dict[tuple[int, ...], list[Arc]] = {}
    for arc, multiples in zip(columns, basis.tolist(), strict=True):
        by_multiples.setdefault(tuple(map(int, multiples)), []).append(arc)
    identified, classes = by_multiples.get((0,) * dimension, []), list(by_multiples.values())
    found = GenericKernel(len(columns) - dimension, None, identified, classes)
    if evidence.rank is By.SAMPLING:
        left_to_sampling.append(Nullity(_singly(columns), dimension))
    else:
        bound = _upper_bound(model, point, columns, evidence.rank, classes, identified)
        _require_equal("rank", bound, len(columns) - dimension)
    if evidence.classes is By.SAMPLING:
        left_to_sampling.append(Nullity([e for e in classes if e != identified], dimension))
    else:
        _require_ties(model, evidence, found)

    if evidence.rank_all_columns is not None:
        columns = all_columns(model.size)
        dimension = nullity_on_all_columns(model, point)
        found = found._replace(rank_all_columns=len(columns) - dimension)
        if evidence.rank_all_columns is By.SAMPLING:
            left_to_sampling.append(Nullity(_singly(columns), dimension))
        else:
            bound = _upper_bound(model, point, columns, evidence.rank_all_columns)
            _require_equal("rank_all_columns", bound, len(columns) - dimension)
    return found._replace(error_bound=chance_of_error(model, left_to_sampling, len(columns)))


def _singly(columns: Sequence[Arc]) -> list[list[Arc]]:
    return [[arc] for arc in columns]


def _upper_bound(
    model: Model,
    point: FieldPoint,
    columns: Sequence[Arc],
    argument: UpperBound,
    classes: Sequence[Sequence[Arc]] = (),
    identified: Sequence[Arc] = (),
) -> int:
    match argument:
        case KernelVectors():
            symbols = Symbols(model, point)
            return len(columns) - kernel_dimension(symbols, argument, columns, classes, identified)
        case Cover(rows):
            return TrekZeros(model, columns).rank_bound(rows)
        case By.ROWS:
            return len(informative_rows(model))
        case _:
            return len(columns) - scalings(model)


def _require_equal(key: str, bound: int, rank: int) -> None:
    reason = f"The upper bound on {key} is {bound}, but the rank at the point is {rank}."
    require(bound == rank, reason)


def _require_ties(model: Model, evidence: RankEvidence, found: GenericKernel) -> None:
    if evidence.classes is By.SUBSYSTEMS:
        pattern, point = TrekZeros(model, model.graph.arcs), evidence.point
        require(
            all(pattern.determines(point, e, e != found.identified) for e in found.classes),
            "A class of edges is not determined by the equations that involve it alone.",
        )
    else:
        # The scalings and kernel vectors exhibit the whole kernel, and with it the classes.
        exhibited = By.KERNEL if isinstance(evidence.rank, KernelVectors) else evidence.rank
        require(
            evidence.classes is exhibited,
            "The proof of the classes does not match the proof of the rank.",
        )
