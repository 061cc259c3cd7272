"""What a computation will cost, from the sizes alone and before anything is allocated."""

from dataclasses import dataclass

from identifiability.certificates.schema.limits import MAX_COLUMNS, MAX_CUMULANTS, within_limits
from identifiability.equations.modular_solver import PRODUCT_SECONDS, STEP_SECONDS, solving_seconds
from identifiability.generic.pencil import candidate_count
from identifiability.model.indices import count_cumulants, count_multi_indices
from identifiability.model.model import Model
from identifiability.runtime.jobs import MAX_BYTES


@dataclass(frozen=True)
class Cost:
    """`obstacle` says why the job cannot run at all; `all_columns` whether both ranks fit."""

    seconds: float
    all_columns: bool = False
    obstacle: str | None = None


def estimate_cost(model: Model) -> Cost:
    size, edges, top = model.size, len(model.graph.arcs), max(model.orders)
    cumulants = count_cumulants(size, model.orders)
    heads, tails = (count_multi_indices(size, k) for k in (top // 2, top - top // 2))
    memory = 500 * cumulants + 48 * heads * tails + 64 * edges**2
    if memory > MAX_BYTES or not within_limits(model, edges):
        return Cost(
            float("inf"),
            obstacle=(
                f"it needs {cumulants:,} cumulants on {edges:,} edges and about "
                f"{memory / 1e9:,.1f} GB. The limits are {MAX_CUMULANTS:,} cumulants, "
                f"{MAX_COLUMNS:,} edges (fewer of one with many of the other) and "
                f"{MAX_BYTES / 1e9:.0f} GB"
            ),
        )
    seconds = sum(solving_seconds(size, model.graph.arcs, order) for order in model.orders)
    seconds += 4 * cumulants * STEP_SECONDS + _kernel_seconds(edges, edges)
    all_columns = within_limits(model, size**2)
    if all_columns and model.orders != (2,):
        candidates = min(candidate_count(model), size**2)
        seconds += _kernel_seconds(size**2, candidates)
    return Cost(seconds, all_columns)


def _kernel_seconds(columns: int, unknowns: int) -> float:
    return columns * unknowns * (STEP_SECONDS + 3 * unknowns * PRODUCT_SECONDS)
