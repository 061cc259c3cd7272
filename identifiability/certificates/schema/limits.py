"""The work that a certificate may demand. Past a limit, nothing is said about the claim."""

from math import comb

from identifiability.certificates.statement import count_rows
from identifiability.model.errors import TooLargeError
from identifiability.model.model import Model

# Ranks modulo a prime.
MAX_COLUMNS = 64**2
MAX_CUMULANTS = 2_000_000
MAX_RANK_NODES = 1_000
MAX_ROW_WORK = 2 * 10**12
MAX_REDRAW_WORK = 10**12
# Designs. A product is one term of one equation.
MAX_DESIGN_PRODUCTS = 5_000_000
MAX_DESIGN_UNKNOWNS = 15_000
MAX_WIDENED_PRODUCTS = 100_000
# Kernel vectors of polynomials.
MAX_SYMBOLS = 500
MAX_TERM_BYTES = 2 * 10**9
# Stability.
MAX_BLOCK_NODES = 100
MAX_TOTAL_WORK = 10 * MAX_BLOCK_NODES**4  # As much as ten of the largest blocks.
MAX_BLOCK_WORK = 400_000  # Nodes squared, times the bits of an entry.
MAX_SEARCH_STEPS = 20_000_000  # Edges followed to show that no other path leaves a cycle.
MAX_SUBSET_WORK = 1_000_000  # Subsets, times their size.
MAX_IDENTITY_NODES, MAX_IDENTITY_EDGES, MAX_MINOR = 10, 18, 4
MAX_IDENTITY_WORK = 20_000_000  # Products of two terms.
# Exact parameters.
MAX_POINT_NODES = 24
MAX_POINT_CUMULANTS = 3_000
MAX_COMMON_DENOMINATOR_BITS = 40_000
MAX_EXACT_RANK_ENTRIES = 100_000
# Comparing two graphs.
MAX_FLIP_WORK = 10**8  # Flips, times the edges of the graph.
# The paper's proofs.
MAX_PROOF_NODES = 300
MAX_POLYNOMIAL_NODES = 20
MAX_POLYNOMIAL_CUMULANTS = 100_000
MAX_POLYNOMIAL_OPERATIONS = 3 * 10**11


def limit(work: int, most: int, what: str) -> None:
    if work > most:
        raise TooLargeError(f"{what} is beyond the verifier's limit. Certify the graph afresh.")


class Meter:
    """A limit on work that shows its size only while it is done."""

    def __init__(self, most: int, what: str) -> None:
        self._most, self._what, self._spent = most, what, 0

    def charge(self, work: int) -> None:
        self._spent += work
        limit(self._spent, self._most, self._what)


def within_limits(model: Model, columns: int) -> bool:
    """Whether the verifier accepts the work of a rank on this many columns."""
    cumulants = count_rows(model)
    return (
        model.size <= MAX_RANK_NODES
        and columns <= MAX_COLUMNS
        and cumulants <= MAX_CUMULANTS
        and cumulants * columns**2 <= MAX_ROW_WORK
    )


def can_compare(source: Model, target: Model) -> bool:
    """Whether the verifier accepts the target's equations at a point of the source."""
    states = len(source.design.interventions) + 1
    renewed = sum(len(each.nodes) for each in source.design.interventions)
    noise = (target.size + renewed) * len(target.orders) + states * len(target.graph.blunt)
    rows, columns = states * count_rows(source), len(target.graph.arcs) + renewed + noise
    fits = rows <= MAX_CUMULANTS and rows * columns**2 <= MAX_ROW_WORK
    return fits and within_limits(source, columns)


def count_products(model: Model, edges: int | None = None) -> int:
    """The terms of all equations in all environments, or a few more."""
    edges = len(model.graph.arcs) if edges is None else edges
    each = edges * sum(comb(model.size + order - 2, order - 1) for order in model.orders)
    return (each + count_rows(model)) * (1 + len(model.design.interventions))


def design_obstacle(model: Model) -> str | None:
    """What is too large about a design, from the sizes alone."""
    measured = model.size - len(model.graph.hidden)
    unobserved = count_rows(model) - sum(comb(measured + k - 1, k) for k in model.orders)
    unknowns = len(model.graph.arcs) + unobserved * (1 + len(model.design.interventions))
    for count, most, what in (
        (model.size, MAX_RANK_NODES, "nodes"),
        (len(model.graph.arcs), MAX_COLUMNS, "edges"),
        (count_products(model), MAX_DESIGN_PRODUCTS, "terms in its equations"),
        (unknowns, MAX_DESIGN_UNKNOWNS, "edges and unobserved cumulants"),
    ):
        if count > most:
            return f"it has {count:,} {what}, and the limit is {most:,}"
    return None


def can_widen(model: Model) -> bool:
    """Whether a design may have its rank on all columns."""
    observed = not model.graph.hidden and not model.design.measurement_error
    return observed and count_products(model, model.size**2) <= MAX_WIDENED_PRODUCTS


def can_solve(model: Model, times: int) -> bool:
    """Whether the verifier accepts the work of solving the equations at this many points."""
    solving = sum(comb(model.size + order - 2, order - 1) ** 3 for order in model.orders)
    return times * model.size * solving <= MAX_REDRAW_WORK


def require_within_limits(model: Model) -> None:
    """Of an exact parameter."""
    count = count_rows(model)
    if model.size > MAX_POINT_NODES or count > MAX_POINT_CUMULANTS:
        raise TooLargeError(
            f"An exact parameter may have {MAX_POINT_NODES} nodes and {MAX_POINT_CUMULANTS:,} "
            f"distinct cumulants, and this one has {model.size:,} and {count:,}. Use fewer "
            "nodes or lower orders."
        )


def limit_proof(amount: int, most: int, what: str) -> None:
    if amount > most:
        raise TooLargeError(
            f"Rechecking this proof involves {amount:,} {what}, above the verifier's limit of "
            f"{most:,}. Certify the lowest term alone, or certify the verdict with `check`."
        )
