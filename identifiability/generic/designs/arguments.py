"""The cheapest arguments that the local answer at one point is the generic one."""

from dataclasses import dataclass, replace
from random import Random

from identifiability.certificates.checks.redraw import design_trials
from identifiability.certificates.schema.limits import can_widen
from identifiability.generic.designs.determined import locally_determined
from identifiability.generic.designs.stages import (
    Chain,
    full_rank_part,
    linear_chains,
    local_chains,
    proves,
)
from identifiability.generic.designs.system import DesignSystem, derivatives
from identifiability.generic.designs.tangent import Tangent, draw_tangent, tangent_at
from identifiability.model.determined import Determined
from identifiability.model.errors import InconsistencyError
from identifiability.model.indices import all_arcs
from identifiability.model.model import Model
from identifiability.model.rank_arguments import Argument, By, Part
from identifiability.model.scalings import Monomial
from identifiability.runtime.progress import report_progress

SAMPLING = Argument(By.SAMPLING)


@dataclass(frozen=True)
class LocalAnswer:
    """All that one point shows, in plain data that can leave a child process.

    `subsystems` would prove the classes, were it not for the monomials in `unproved`.
    """

    system: DesignSystem
    prime: int
    values: list[int]
    drift_dimension: int
    free_dimensions: int
    fixes_noise: bool
    determined: Determined
    unique: list[Chain]
    proofs: dict[Part, Argument]
    subsystems: Argument | None = None
    unproved: tuple[Monomial, ...] = ()
    trials: int = 0
    sampling_bound: float = 0

    @property
    def sampled(self) -> list[Part]:
        return [part for part, proof in self.proofs.items() if proof.by is By.SAMPLING]

    def proves_unique(self, monomial: Monomial) -> bool:
        return proves(self.system, (chain.edges(self.system) for chain in self.unique), monomial)

    def tangent(self) -> Tangent:
        return Tangent(self.system, self.prime, self.values)


def local_answer(model: Model, seed: int) -> LocalAnswer | None:
    """None if no point drawn gives the equations a unique solution."""
    system, rng = DesignSystem(model), Random(seed)
    # The error bound allows for one unlucky first point, and no more.
    for _ in range(2):
        if (tangent := draw_tangent(system, rng)) is None:
            return None
        answer = _at_point(tangent)
        if not answer.sampled:
            return answer
        trials, bound = design_trials(model, len(system.unknown))
        if all(_survives(tangent, answer, rng, done, trials) for done in range(trials)):
            return replace(answer, trials=trials, sampling_bound=bound)
    raise InconsistencyError("Random points keep giving different ranks. Please report this model.")


def _at_point(tangent: Tangent) -> LocalAnswer:
    system = tangent.system
    report_progress("computing the tangent space")
    answer = LocalAnswer(
        system,
        tangent.prime,
        tangent.values,
        tangent.drift_dimension,
        tangent.free_dimensions,
        tangent.fixes_noise,
        locally_determined(tangent),
        [] if system.is_linear else linear_chains(tangent),
        {},
    )
    if tangent.kernel.dimension == tangent.scalings:
        parts = [Part.RANK, Part.CLASSES, *([Part.ALL_COLUMNS] if _reveals_graph(tangent) else [])]
        return replace(answer, proofs=dict.fromkeys(parts, Argument(By.SCALINGS)))
    chains = local_chains(tangent)
    reached = [chain.edges(system) for chain in chains]
    unproved = tuple(m for m in answer.determined.monomials() if not proves(system, reached, m))
    subsystems = _subsystems(tangent, chains)
    proofs = {Part.CLASSES: subsystems if subsystems and not unproved else SAMPLING}
    if not tangent.fixes_noise:  # Else nothing is claimed to move, and the rank does not matter.
        proofs = {Part.RANK: _cover(tangent, chains) or SAMPLING} | proofs
    return replace(answer, proofs=proofs, subsystems=subsystems, unproved=unproved)


def _least_nullity(system: DesignSystem, columns: set[int]) -> int:
    """The columns outside a cover, less the rows that meet them."""
    meeting = (any(a in columns or b in columns for _, a, b in row) for row in system.rows)
    return len(columns) - sum(meeting)


def _cover(tangent: Tangent, chains: list[Chain]) -> Argument | None:
    """A count is tight once the part of full rank is set aside, if it ever is."""
    system = tangent.system
    for chain in chains:
        outside = system.unknown - chain.reached
        if len(chain.gauge) + _least_nullity(system, outside) == tangent.kernel.dimension:
            columns = system.symbols(sorted(chain.reached.difference(chain.gauge)))
            return Argument(By.COVER, {"gauge": system.symbols(chain.gauge), "columns": columns})
    return None


def _subsystems(tangent: Tangent, chains: list[Chain]) -> Argument | None:
    """None unless these bound the dimension in which M moves, and fix the noise if it is fixed."""
    system, rest = tangent.system, set[int]()
    needed = system.unknown.intersection(system.drift_and_noise())
    if tangent.fixes_noise and not any(needed <= chain.reached for chain in chains):
        return None
    if len(chains[0].edges(system)) < len(system.edges):
        others = system.unknown.difference(system.edges.values())
        rows = derivatives(system.rows, tangent.values, others, tangent.prime)
        rest = full_rank_part(rows, tangent.prime)
        still = _least_nullity(system, others - rest)
        if tangent.kernel.dimension - still != tangent.drift_dimension:
            return None
    evidence = [chain.evidence(system) for chain in chains]
    return Argument(By.SUBSYSTEMS, {"chains": evidence, "rest": system.symbols(sorted(rest))})


def _reveals_graph(tangent: Tangent) -> bool:
    """Whether the kernel holds only the scalings when every entry of M is unknown."""
    model = tangent.system.model
    if not can_widen(model):
        return False
    complete = model.on(replace(model.graph, arcs=tuple(all_arcs(model.size))))
    parameters = dict.fromkeys(complete.parameters, 0)
    parameters.update(zip(model.parameters, tangent.values, strict=False))
    return (
        tangent_at(DesignSystem(complete), parameters, tangent.prime).kernel.dimension
        == tangent.scalings
    )


def _survives(first: Tangent, answer: LocalAnswer, rng: Random, done: int, total: int) -> bool:
    report_progress("testing the ranks at further points", done, total)
    if (fresh := draw_tangent(first.system, rng)) is None:
        return True
    return (fresh.kernel.dimension, fresh.drift_dimension, fresh.fixes_noise) == (
        first.kernel.dimension,
        first.drift_dimension,
        first.fixes_noise,
    ) and locally_determined(fresh) == answer.determined
