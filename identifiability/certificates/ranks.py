"""Both bounds on each rank, and the edges and ratios that are determined."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb
from typing import Any

from identifiability.certificates.covers import ZeroPattern
from identifiability.certificates.equations import informative_rows
from identifiability.certificates.fields import record, require, sequence
from identifiability.certificates.identities import Symbols, kernel_dimension
from identifiability.certificates.modular import kernel, nullity, read_point
from identifiability.certificates.redraw import draw_point, trials_and_bound
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc, all_arcs
from identifiability.model.model import Model

MAX_COLUMNS = 64**2
MAX_CUMULANTS = 2_000_000
MAX_NODES = 1_000
MAX_ROW_WORK = 2 * 10**12
MAX_REDRAW_WORK = 10**12


@dataclass(frozen=True)
class Ranks:
    rank: int
    rank_all_columns: int | None
    identified: list[Arc]
    classes: list[list[Arc]]
    error_bound: float = 0


def within_limits(model: Model, columns: int) -> bool:
    """Whether the verifier accepts the work of a rank on this many columns."""
    cumulants = sum(comb(model.size + order - 1, order) for order in model.orders)
    return (
        model.size <= MAX_NODES
        and columns <= MAX_COLUMNS
        and cumulants <= MAX_CUMULANTS
        and cumulants * columns**2 <= MAX_ROW_WORK
    )


def can_redraw(model: Model, columns: int) -> bool:
    """Whether the verifier accepts the work of solving at its own random points."""
    solving = sum(comb(model.size + order - 2, order - 1) ** 3 for order in model.orders)
    trials = trials_and_bound(model, columns)[0]
    return trials * model.size * solving <= MAX_REDRAW_WORK


def verify_ranks(model: Model, evidence: dict[str, Any]) -> Ranks:
    """The ranks at the evidence's point, once shown to be the generic ones."""
    wide = evidence["rank_all_columns"] is not None
    if not within_limits(model, model.size**2 if wide else len(model.graph.arcs)):
        raise TooLargeError("The certificate demands more work than the verifier's limits allow.")
    require(model.graph.arcs, "A graph with no edge has an empty model, and so no rank.")
    return _Examination(model, evidence).run()


class _Examination:
    def __init__(self, model: Model, evidence: dict[str, Any]) -> None:
        self.graph, self.assumptions, self.evidence = model.graph, model.assumptions, evidence
        self.point = read_point(model, evidence["point"])
        self.rows = informative_rows(model)
        # M, cut down to one component, is in the kernel at every point unless noise is known.
        # Each component has an edge, since the equations are uniquely solvable.
        self.scalings = 0 if model.known_noise else len(model.graph.components(model.orders))
        self.sampled: list[tuple[Sequence[Sequence[Arc]], int]] = []

    def run(self) -> Ranks:
        graph, arcs = self.graph, self.graph.arcs
        basis = kernel(self.point, graph.size, self.rows, [[arc] for arc in arcs], self.scalings)
        rank = len(arcs) - basis.ncols()
        # What differs at a point of generic rank differs generically; what agrees needs proof.
        by_multiples: dict[tuple[int, ...], list[Arc]] = {}
        for arc, multiples in zip(arcs, basis.tolist(), strict=True):
            by_multiples.setdefault(tuple(map(int, multiples)), []).append(arc)
        identified = by_multiples.get((0,) * basis.ncols(), [])
        classes = list(by_multiples.values())
        self.bound_rank("rank", arcs, rank, classes, identified)
        self.confirm_classes(rank, classes, identified)

        rank_all, width = None, len(arcs)
        if self.evidence["rank_all_columns"] is not None:
            columns = all_arcs(graph.size)
            groups = [[arc] for arc in columns]
            rank_all = len(groups) - nullity(
                self.point, graph.size, self.rows, groups, self.scalings
            )
            self.bound_rank("rank_all_columns", columns, rank_all)
            width = len(columns)
        return Ranks(rank, rank_all, identified, classes, self.redraw(width))

    def bound_rank(
        self,
        key: str,
        columns: Sequence[Arc],
        rank: int,
        classes: Sequence[Sequence[Arc]] = (),
        identified: Sequence[Arc] = (),
    ) -> None:
        proof, what = self.evidence[key], f"The upper bound on {key}"
        require(isinstance(proof, dict), f"{what} must be a JSON object.")
        method = proof.get("by")
        if method == "kernel":
            symbols = Symbols(Model(self.graph, self.assumptions), self.point)
            spanned = kernel_dimension(self.graph, symbols, proof, columns, classes, identified)
            bound = len(columns) - spanned
        elif method == "cover":
            pattern = ZeroPattern(Model(self.graph, self.assumptions), columns)
            listed = sequence(record(proof, what, ("by", "rows"))["rows"], "The cover")
            by_names = {tuple(self.graph.nodes[i] for i in row): row for row in self.rows}
            cover = set()
            for names in (tuple(sequence(row, "A row of the cover")) for row in listed):
                valid = all(isinstance(name, str) for name in names) and names in by_names
                require(valid, "The cover names a row that A does not have.")
                cover.add(by_names[names])
            bound = pattern.rank_bound(cover)
        else:
            record(proof, what, ("by",))
            require(method in ("scalings", "rows", "sampling"), f"{what} has an unknown method.")
            if method == "sampling":
                self.sampled.append(([[arc] for arc in columns], len(columns) - rank))
                return
            bound = len(self.rows) if method == "rows" else len(columns) - self.scalings
        require(bound == rank, f"{what} is {bound}, but the rank at the point is {rank}.")

    def confirm_classes(self, rank: int, classes: list[list[Arc]], identified: list[Arc]) -> None:
        method = record(self.evidence["classes"], "The proof of the classes", ("by",))["by"]
        dimension = len(self.graph.arcs) - rank
        if method == "sampling":
            self.sampled.append(([edges for edges in classes if edges != identified], dimension))
        elif method == "subsystems":
            pattern = ZeroPattern(Model(self.graph, self.assumptions), self.graph.arcs)
            require(
                all(pattern.determines(self.point, e, e != identified) for e in classes),
                "A class of edges is not determined by the equations that involve it alone.",
            )
        else:
            # These two exhibit the whole kernel, and with it the classes.
            shown = method in ("scalings", "kernel") and method == self.evidence["rank"]["by"]
            require(shown, "The proof of the classes does not match the proof of the rank.")

    def redraw(self, width: int) -> float:
        if not self.sampled:
            return 0
        if not can_redraw(Model(self.graph, self.assumptions), width):
            raise TooLargeError("Redrawing this certificate's points is beyond the work limit.")
        trials, bound = trials_and_bound(Model(self.graph, self.assumptions), width)
        for _ in range(trials):
            point = draw_point(Model(self.graph, self.assumptions))
            for groups, dimension in self.sampled:
                require(
                    point is None
                    or nullity(point, self.graph.size, self.rows, groups, -1) >= dimension,
                    "A fresh random point has a higher rank, or fewer ratios, than the claim.",
                )
        return bound
