"""The paper's results, with each hypothesis checked for one graph."""

from dataclasses import dataclass, replace
from typing import Any

from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed


@dataclass(frozen=True)
class Hypothesis:
    key: str
    statement: str
    failure: str | None

    @property
    def holds(self) -> bool:
        return self.failure is None


@dataclass(frozen=True)
class Theorem:
    key: str
    name: str
    conclusion: str
    hypotheses: tuple[Hypothesis, ...]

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
            "applies": self.applies,
            "hypotheses": [
                {"statement": h.statement, "holds": h.holds, "failure": h.failure}
                for h in self.hypotheses
            ],
        }


def examine_theorems(model: Model) -> tuple[Theorem, ...]:
    """Every result. None covers hidden nodes, a design or the means."""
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


def theorem_for(model: Model, key: str) -> Theorem:
    """One result by its key, for code that carries out its proof or leans on it."""
    return next(theorem for theorem in examine_theorems(model) if theorem.key == key)


def deciding_theorem(theorems: tuple[Theorem, ...]) -> Theorem | None:
    """The most direct result that applies."""
    applying = {theorem.key: theorem for theorem in theorems if theorem.applies}
    return next((applying[k] for k in ("known_noise", "main", "components") if k in applying), None)
