"""Proofs that some quantities are determined, by subsystems of full rank.

First a scaling sets a *gauge* of parameters to their true values. A *stage* is then a set of
unknowns for which the rows that involve no other open unknown have full column rank. That rank
holds generically if it holds at one point, so the stage has finitely many values. If those rows
are linear in it, it has one value. Later stages take the earlier ones as known.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from identifiability.algebra.sparse_kernel import SparseKernel, sparse_kernel
from identifiability.generic.designs.system import DesignSystem, derivatives, is_linear_in
from identifiability.generic.designs.tangent import Tangent
from identifiability.model.indices import Arc
from identifiability.model.scalings import Monomial


@dataclass(frozen=True)
class Chain:
    """A gauge and the stages that follow from it, by places in the system."""

    gauge: list[int]
    stages: list[list[int]]

    @property
    def reached(self) -> set[int]:
        return set(self.gauge).union(*self.stages)

    def edges(self, system: DesignSystem) -> set[Arc]:
        """Any monomial in these edges that the scalings keep is determined."""
        reached = self.reached
        return {a for a, p in system.edges.items() if p in reached or p not in system.unknown}

    def evidence(self, system: DesignSystem) -> dict[str, object]:
        return {
            "gauge": system.symbols(self.gauge),
            "stages": [system.symbols(stage) for stage in self.stages],
        }


def proves(system: DesignSystem, reached: Iterable[set[Arc]], monomial: Monomial) -> bool:
    """Whether the edges that some chain reaches determine a monomial."""
    within = any(edges.issuperset(monomial) for edges in reached)
    return within and system.model.all_scalings.keeps(monomial)


def linear_chains(tangent: Tangent) -> list[Chain]:
    """Chains of linear stages, which prove that values are unique. The first reaches furthest."""
    system = tangent.system
    rows = _open_rows(tangent, system.unknown, linear=True)
    return _chains(tangent, _kernel_of(rows, tangent.prime), linear=True)


def local_chains(tangent: Tangent) -> list[Chain]:
    """Chains of one stage each, which prove that values are finite in number."""
    return _chains(tangent, tangent.kernel, linear=False)


def _chains(tangent: Tangent, kernel: SparseKernel, linear: bool) -> list[Chain]:
    """A chain from each class of edges that earlier chains have not tied together."""
    system = tangent.system
    unknown = [place for place in system.edges.values() if place in system.unknown]
    classes = tangent.classes((place for place in unknown if place in kernel.by_column), kernel)
    classes.sort(key=len, reverse=True)
    by_local_class = sorted(tangent.classes(unknown), key=len, reverse=True)
    # Edges out of hidden nodes come first, as they multiply the most unobserved cumulants.
    tied = [members[0] for members in classes if len(members) > 1]
    others = sorted(
        (place for members in by_local_class for place in members),
        key=lambda place: system.quantities[place].where[0] not in system.model.graph.hidden,
    )
    others += range(len(system.model.parameters))  # A lone hidden node's unit moves no edge.
    chains = [_chain(tangent, system.gauge([*tied, *others]), linear)]
    for members in classes[1:]:
        if len(members) > 1 and not any(chain.reached.issuperset(members) for chain in chains):
            gauge = system.gauge([members[0], *tied, *others])
            if all(set(gauge) != set(chain.gauge) for chain in chains):
                chains.append(_chain(tangent, gauge, linear))
    return sorted(chains, key=lambda chain: -len(chain.edges(system)))


def _chain(tangent: Tangent, gauge: list[int], linear: bool) -> Chain:
    unknown = tangent.system.unknown.difference(gauge)
    stages: list[list[int]] = []
    while unknown and (linear or not stages):
        stage = full_rank_part(_open_rows(tangent, unknown, linear), tangent.prime)
        if not stage:
            break
        stages.append(sorted(stage))
        unknown -= stage
    return Chain(gauge, stages)


def _open_rows(tangent: Tangent, unknown: set[int], linear: bool) -> list[dict[int, int]]:
    chosen = tangent.system.rows
    if linear:
        chosen = [row for row in chosen + tangent.system.differences if is_linear_in(row, unknown)]
    return [row for row in derivatives(chosen, tangent.values, unknown, tangent.prime) if row]


def _kernel_of(rows: Sequence[dict[int, int]], prime: int) -> SparseKernel:
    return sparse_kernel(rows, sorted(set().union(*rows)), prime)


def full_rank_part(rows: list[dict[int, int]], prime: int) -> set[int]:
    """The largest set of columns on which the rows that involve no other have full rank."""
    while (kernel := _kernel_of(rows, prime)).dimension:
        fixed = kernel.vanishing()
        rows = [row for row in rows if fixed.issuperset(row)]
    return set(kernel.by_column)
