"""Generic ranks by computation: one point for the lower bounds, then the cheapest upper bounds."""

from dataclasses import dataclass, replace
from random import Random
from typing import Any

from identifiability.certificates.checks.redraw import trials_and_bound
from identifiability.generic.kernels import (
    Kernel,
    has_independent_rows,
    kernel_on_all_columns,
    kernel_on_graph,
)
from identifiability.generic.pattern_bounds import PatternProofs, bound_by_counting
from identifiability.generic.polynomial_kernel import prove_kernel
from identifiability.generic.random_points import ModularPoint, sample_point
from identifiability.model.errors import InconsistencyError
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Argument, By, Part
from identifiability.runtime.progress import report_progress

_SINGULAR_DRAWS = 4
_SAMPLING = Argument(By.SAMPLING)


@dataclass(frozen=True)
class GenericRanks:
    """The ranks at one point, and for each part the argument that it is generic."""

    point: ModularPoint
    kernel: Kernel
    rank_all_columns: int | None
    proofs: dict[Part, Argument]
    trials: int = 0
    sampling_bound: float = 0

    @property
    def sampled(self) -> list[Part]:
        """The parts that rest on random points."""
        return [part for part, proof in self.proofs.items() if proof.by is By.SAMPLING]

    @property
    def error_bound(self) -> float:
        return self.sampling_bound if self.sampled else 0

    @property
    def classes(self) -> list[list[Arc]]:
        return self.kernel.ratio_classes(self.point)

    def evidence(self) -> dict[str, Any]:
        proofs = {p.value: self.proofs[p].evidence() if p in self.proofs else None for p in Part}
        return {"point": self.point.evidence(), **proofs}


def compute_ranks(model: Model, all_columns: bool, seed: int) -> GenericRanks | None:
    """None if no point drawn gives the equations a unique solution."""
    rng = Random(seed)
    # The error bound allows for one unlucky first point, and no more.
    for _ in range(2):
        draws = (sample_point(model, rng) for _ in range(_SINGULAR_DRAWS))
        point = next(filter(None, draws), None)
        if point is None:
            return None
        ranks = _at_point(model, point, all_columns)
        if not ranks.sampled:
            return ranks
        width = model.size**2 if all_columns else len(model.graph.arcs)
        trials, bound = trials_and_bound(model, width)
        if all(_survives(model, ranks, rng, done, trials) for done in range(trials)):
            return replace(ranks, trials=trials, sampling_bound=bound)
    raise InconsistencyError("Random points keep giving different ranks. Please report this graph.")


def with_kernel_proofs(
    model: Model, ranks: GenericRanks, part: Part, products: int
) -> GenericRanks:
    """Try to replace sampling by polynomial kernel vectors, for one of the two ranks."""
    own = part is Part.RANK
    kernel = ranks.kernel if own else kernel_on_all_columns(model, ranks.point)
    proof = prove_kernel(model, ranks.point, kernel, products, with_classes=own)
    if proof is None:
        return ranks
    classes = {Part.CLASSES: Argument(By.KERNEL)} if own else {}
    return replace(ranks, proofs=ranks.proofs | {part: proof} | classes)


def _at_point(model: Model, point: ModularPoint, all_columns: bool) -> GenericRanks:
    kernel = kernel_on_graph(model, point)
    pattern = PatternProofs(model, point, kernel)
    rank = bound_by_counting(model, len(model.graph.arcs), kernel.rank) or pattern.cover()
    classes = rank if rank == Argument(By.SCALINGS) else pattern.subsystems()
    proofs: dict[Part, Argument] = {
        Part.RANK: rank or _SAMPLING,
        Part.CLASSES: classes or _SAMPLING,
    }
    if not all_columns:
        return GenericRanks(point, kernel, None, proofs)
    if has_independent_rows(model, point):
        rank_all, wide = model.fixed_row_count, None
    else:
        wide = kernel_on_all_columns(model, point)
        rank_all = wide.rank
    proof = bound_by_counting(model, model.size**2, rank_all)
    if proof is None and wide is not None:
        proof = PatternProofs(model, point, wide).cover()
    return GenericRanks(point, kernel, rank_all, proofs | {Part.ALL_COLUMNS: proof or _SAMPLING})


def _survives(model: Model, ranks: GenericRanks, rng: Random, done: int, total: int) -> bool:
    """Whether a fresh point fails to show a higher rank or fewer determined ratios."""
    report_progress("testing the ranks at further points", done, total)
    point = sample_point(model, rng)
    if point is None:
        return True
    if Part.ALL_COLUMNS in ranks.sampled:
        assert ranks.rank_all_columns is not None
        if kernel_on_all_columns(model, point).rank > ranks.rank_all_columns:
            return False
    kernel = kernel_on_graph(model, point)
    same = (kernel.ratio_classes(point), kernel.vanishing()) == (
        ranks.classes,
        ranks.kernel.vanishing(),
    )
    return kernel.rank == ranks.kernel.rank and same
