"""The paper's results and this project's own, with each hypothesis checked for one graph."""

from dataclasses import dataclass, replace
from typing import Any

from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed


@dataclass(frozen=True)
class Hypothesis:
    """One that is `assumed` is neither proved nor refuted, and the conclusion depends on it."""

    key: str
    statement: str
    failure: str | None
    assumed: bool = False

    @property
    def holds(self) -> bool:
        return self.failure is None


@dataclass(frozen=True)
class Theorem:
    """One that is `own` is this project's, and is not peer-reviewed."""

    key: str
    name: str
    conclusion: str
    hypotheses: tuple[Hypothesis, ...]
    own: bool = False

    @property
    def applies(self) -> bool:
        return all(hypothesis.holds for hypothesis in self.hypotheses)

    @property
    def unmet(self) -> tuple[Hypothesis, ...]:
        return tuple(hypothesis for hypothesis in self.hypotheses if not hypothesis.holds)

    def failures(self) -> str:
        return "; ".join(str(hypothesis.failure) for hypothesis in self.unmet)

    def to_dict(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "name": self.name,
            "conclusion": self.conclusion,
            "source": "this package, not peer-reviewed" if self.own else "Recke and Hansen",
            "applies": self.applies,
            "hypotheses": [
                {
                    "statement": h.statement,
                    "holds": None if h.assumed else h.holds,
                    "failure": h.failure,
                }
                for h in self.hypotheses
            ],
        }


def examine_theorems(model: Model) -> tuple[Theorem, ...]:
    """The paper's results. None covers hidden nodes, a design or the means."""
    theorems = _for_plain_models(model)
    if model.is_plain:
        return theorems
    given = [key.replace("_", " ") for key, value in model.design_fields().items() if value]
    beyond = listed(["hidden nodes" if key == "hidden" else key for key in given]) or "order 1"
    plain = Hypothesis("plain", "the paper's setting", f"the model has {beyond}")
    return tuple(replace(each, hypotheses=(plain, *each.hypotheses)) for each in theorems)


def _for_plain_models(model: Model) -> tuple[Theorem, ...]:
    """Each of these, where it applies, says that the kernel holds the scalings and no more."""

    def hypothesis(key: str, statement: str, holds: object, failure: str) -> Hypothesis:
        return Hypothesis(key, statement, None if holds else failure)

    def diagonal_noise(orders: tuple[int, ...], holds: bool) -> Hypothesis:
        named = listed([str(order) for order in orders if order in blunt_orders])
        return hypothesis(
            "diagonal", "diagonal noise", holds, f"there are blunt edges of order {named}"
        )

    orders, size, count = model.orders, model.size, len(model.graph.components())
    blunt_orders = {len(index) for index in model.graph.blunt}
    missing = [model.graph.nodes[node] for node in model.graph.missing_self_loops()]
    loops = hypothesis(
        "loops", "all self-loops", not missing, f"no self-loop at {listed(missing, 6)}"
    )
    shared = (
        hypothesis("size", "at least two nodes", size >= 2, "the graph has one node"),
        loops,
        hypothesis(
            "orders",
            "order 2 and a higher order",
            orders[0] == 2 < orders[-1],
            "order 2 is not used" if orders[0] > 2 else "no order above 2 is used",
        ),
        diagonal_noise(orders, blunt_orders.isdisjoint(orders)),
    )
    connected = hypothesis(
        "connected",
        "a connected graph",
        count == 1,
        f"the directed edges form {counted(count, 'component')}",
    )
    known = tuple(order for order in model.known_noise if order >= 3)
    return (
        Theorem(
            "main",
            "Main theorem",
            "generic parameters with equal cumulants are multiples of each other",
            (connected, *shared),
        ),
        Theorem(
            "corollary",
            "Its corollary",
            "M, C_2 and C_r are generically identifiable up to one common scale",
            (connected, *shared),
        ),
        Theorem(
            "components",
            "Components corollary",
            "with m components, A_off has generic rank d^2 - m",
            shared,
        ),
        Theorem(
            "known_noise",
            "Known-noise proposition",
            "M is generically identifiable when some C_r with r >= 3 is known",
            (
                loops,
                hypothesis(
                    "known",
                    "known noise of order 3 or more",
                    known,
                    "no noise above order 2 is known",
                ),
                diagonal_noise(known, not known or not blunt_orders.issuperset(known)),
            ),
        ),
    )


def own_theorems(
    model: Model, stable: bool | None, no_blocks: str | None = "none were sought"
) -> tuple[Theorem, ...]:
    """Theorems B, C and D, for a plain model. `no_blocks` says why D's search failed, if it did."""
    orders = model.orders
    blunt = sorted({len(index) for index in model.graph.blunt}.intersection(orders))
    failure = f"there are blunt edges of order {listed([str(order) for order in blunt])}"
    diagonal = Hypothesis("diagonal", "diagonal noise", failure if blunt else None)
    empty = "the model is empty" if stable is False else None
    not_empty = Hypothesis("stable", "a stable matrix", empty, assumed=stable is None)

    def needs(statement: str, higher: bool, missing: str) -> Hypothesis:
        failure = "order 2 is not used" if orders[0] > 2 else None if higher else missing
        return Hypothesis("orders", statement, failure)

    third = needs("orders 2 and 3", 3 in orders, "order 3 is not used")
    beyond = needs("order 2 and an order from 4 up", orders[-1] > 3, "no order above 3 is used")
    alone = needs("order 2 alone", orders == (2,), "a higher order is used")
    blocks = Hypothesis("blocks", "smaller identifiable blocks that fit together", no_blocks)
    rank = "with m components, A_off has generic rank d^2 - m, and no self-loop is needed"
    scale = "" if model.known_noise else " up to the scalings"
    return (
        Theorem("theorem_b", "Theorem B", rank, (third, diagonal, not_empty), own=True),
        Theorem("theorem_c", "Theorem C", rank, (beyond, diagonal, not_empty), own=True),
        Theorem(
            "theorem_d",
            "Theorem D",
            f"M is generically identifiable{scale}",
            (alone, not_empty, blocks) if alone.holds and not empty else (alone, not_empty),
            own=True,
        ),
    )


def theorem_for(model: Model, key: str) -> Theorem:
    """One result by its key, for code that carries out its proof or leans on it."""
    return next(theorem for theorem in examine_theorems(model) if theorem.key == key)


def deciding_theorem(theorems: tuple[Theorem, ...]) -> Theorem | None:
    """The most direct result that applies."""
    applying = {theorem.key: theorem for theorem in theorems if theorem.applies}
    preferred = ("known_noise", "main", "components", "theorem_b", "theorem_c", "theorem_d")
    return next((applying[key] for key in preferred if key in applying), None)
