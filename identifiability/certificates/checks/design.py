"""Certificates of `check` for a design: stability, the local answer, and then uniqueness."""

from collections.abc import Sequence
from dataclasses import replace

from identifiability.certificates.checks.design_bounds import (
    PolynomialKernel,
    least_nullity,
    nullity_by_cover,
    reach,
    reaches,
)
from identifiability.certificates.checks.design_fibre import (
    Fibre,
    drift_and_noise,
    fresh_fibre,
    require_solution,
    require_symmetry,
    scaling_rank,
)
from identifiability.certificates.checks.design_rows import (
    DesignRows,
    dimension,
    is_linear,
    jacobian,
    kernel,
)
from identifiability.certificates.checks.design_twins import require_twins
from identifiability.certificates.checks.redraw import design_trials
from identifiability.certificates.checks.stability import shown_stable
from identifiability.certificates.fields import edge_fields, product_fields
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.design import (
    Computation,
    DesignEvidence,
    Stated,
    StatedChain,
    Subsystems,
    Vectors,
)
from identifiability.certificates.schema.limits import can_solve, can_widen, limit
from identifiability.certificates.statement import all_columns, components
from identifiability.model.connectivity import linked_groups
from identifiability.model.indices import Arc
from identifiability.model.rank_arguments import By, Part, design_keys_resting_on
from identifiability.model.scalings import Monomial
from identifiability.model.verdict import Verdict

_NO_EDGES = (
    *("identified_edges", "ratio_classes", "identified_products"),
    *("locally_identified_edges", "local_ratio_classes", "locally_identified_products"),
    *("probabilistic_parts", "unchecked_parts"),
)
_NO_NUMBER = ("rank", "rank_all_columns", "free_dimensions", "solutions", "noise_identified")


def conclusions(evidence: DesignEvidence) -> dict[str, object]:
    model, stability, computation = evidence
    (stable,) = {shown_stable(pattern, proof) for pattern, proof in stability}
    shown = {"stable": stable, "method": "computation", "components": len(components(model))}
    if computation is None:
        require(stable is False, "Only an empty model needs no computation.")
        empty = {"verdict": Verdict.EMPTY_MODEL.value, "proof": "exact", "error_bound": 0}
        return shown | empty | dict.fromkeys(_NO_NUMBER) | {key: [] for key in _NO_EDGES}
    rows = DesignRows(model)
    require(rows.edges, "A graph with no edge has an empty model.")
    require_symmetry(rows)
    require_solution(rows, computation.prime, computation.values)
    return shown | _computed(Fibre(rows, computation.prime, computation.values), computation)


def _computed(fibre: Fibre, computation: Computation) -> dict[str, object]:
    rows, local, stated = fibre.rows, fibre.local, computation.stated
    graph, linear = rows.model.graph, all(is_linear(row, rows.unknown) for row in rows.rows)
    free = local.drift - scaling_rank(rows, rows.edges.values())
    products = [*stated.local_products, *stated.products]
    require(all(map(fibre.fixes, products)), "A product is not determined at the point.")
    # Modulo p the p-th power of any edge seems fixed, so the exponents are checked as integers.
    kept = map(rows.model.all_scalings.keeps, [*local.monomials(), *products])
    require(all(kept), "A scaling changes an edge, ratio or product that is called determined.")
    unique = [reach(fibre, chain, linear=True) for chain in computation.unique]
    sampled = _require_generic(fibre, computation, products, free)
    chance = _chance_of_error(fibre, products) if sampled else 0
    unchecked = _unproved_uniqueness(fibre, stated, unique, linear, free)
    require(computation.groebner or not unchecked, f"Nothing shows the claim's {unchecked[:1]}.")
    if free:
        verdict = Verdict.NOT_IDENTIFIABLE
    elif stated.solutions == 1:
        verdict = rows.model.all_scalings.best_verdict
    else:
        verdict = Verdict.LOCALLY_IDENTIFIABLE
    if computation.twins:
        require(not verdict.positive, "Twins contradict a positive verdict.")
        require_twins(rows, computation.twins)
    keys = design_keys_resting_on(sampled, free=free, noise=local.noise, linear=linear)
    return {
        "verdict": verdict.value,
        "proof": "probabilistic" if sampled or unchecked else "exact",
        "error_bound": None if unchecked else chance,
        "rank": len(graph.arcs) - local.drift,
        "rank_all_columns": _rank_on_all_columns(fibre) if computation.all_columns else None,
        "free_dimensions": free,
        "solutions": stated.solutions,
        "noise_identified": local.noise,
        "identified_edges": edge_fields(graph, stated.edges),
        "ratio_classes": [edge_fields(graph, members) for members in stated.classes],
        "identified_products": [product_fields(graph, each) for each in stated.products],
        "locally_identified_edges": edge_fields(graph, local.edges),
        "local_ratio_classes": [edge_fields(graph, members) for members in local.classes],
        "locally_identified_products": [product_fields(graph, p) for p in stated.local_products],
        "probabilistic_parts": list(dict.fromkeys([*keys, *unchecked])),
        "unchecked_parts": unchecked,
    }


def _require_generic(
    fibre: Fibre, computation: Computation, products: Sequence[Monomial], free: int
) -> list[Part]:
    """The point's answer is the generic one. Returns the parts that are left to sampling.

    What moves at a point of generic rank moves generically, so that needs a proof of the rank.
    What is fixed at the point needs a proof of its own.
    """
    rows, rank, classes = fibre.rows, computation.rank, computation.classes
    only_scalings = fibre.nullity == scaling_rank(rows, rows.parameters)
    vectors = PolynomialKernel(fibre, rank) if isinstance(rank, Vectors) else None
    if rank is None:
        require(not free and fibre.local.noise, "The rank needs an argument.")
    elif rank is not By.SAMPLING:
        if isinstance(rank, StatedChain):
            tight = nullity_by_cover(rows, rank) == fibre.nullity
        else:
            tight = vectors.dimension == fibre.nullity if vectors else only_scalings
        require(tight, "The upper bound on the rank is not the rank at the point.")
    if isinstance(classes, Subsystems):
        _require_fixed(fibre, classes, vectors, products)
    else:
        require(classes is By.SAMPLING or only_scalings, "The kernel holds more than scalings.")
    return [part for part, by in ((Part.RANK, rank), (Part.CLASSES, classes)) if by is By.SAMPLING]


def _require_fixed(
    fibre: Fibre, proof: Subsystems, vectors: PolynomialKernel | None, products: Sequence[Monomial]
) -> None:
    rows, local = fibre.rows, fibre.local
    reached = [reach(fibre, chain, linear=False) for chain in proof.chains]
    for monomial in [*local.monomials(), *products]:
        shown = reaches(rows, reached, monomial) or (vectors and vectors.keeps(monomial))
        require(shown, "An edge, ratio or product is not shown to be determined.")
    if local.noise:
        whole = any(each.issuperset(drift_and_noise(rows)) for each in reached)
        require(whole, "The noise is not shown to be determined.")
    if not any(each.issuperset(rows.edges.values()) for each in reached):
        # M moves in the kernel's dimension, less that of the vectors that leave M alone.
        others = rows.unknown.difference(rows.edges.values())
        most = fibre.nullity - least_nullity(rows, others, proof.rest)
        require(most == local.drift, "M is not shown to move in so few dimensions.")


def _chance_of_error(fibre: Fibre, products: Sequence[Monomial]) -> float:
    rows = fibre.rows
    trials, chance = design_trials(rows.model, len(rows.unknown))
    affordable = can_solve(rows.model, trials * len(rows.cumulants))
    limit(not affordable, 0, "Redrawing this certificate's points")
    for fresh in filter(None, (fresh_fibre(rows) for _ in range(trials))):
        same = fresh.local == fibre.local and all(map(fresh.fixes, products))
        require(same, "A fresh random point gives another answer than the claim.")
    return chance


def _unproved_uniqueness(
    fibre: Fibre, stated: Stated, reached: list[set[str]], linear: bool, free: int
) -> list[str]:
    """The keys that claim more than linear algebra proves. None may claim less, or too much."""
    rows, local = fibre.rows, fibre.local
    if linear:
        edges, classes, products, whole = local.edges, local.classes, True, not free
    else:
        edges = [arc for arc in rows.edges if reaches(rows, reached, {arc: 1})]
        classes = _tied(rows, reached)
        products = all(reaches(rows, reached, each) for each in stated.products)
        whole = any(each.issuperset(rows.edges.values()) for each in reached)
    listed = sorted(arc for members in stated.classes for arc in members)
    require(listed == list(rows.edges), "The ratio classes must hold every edge once.")
    between = _refines(classes, stated.classes) and _refines(stated.classes, local.classes)
    between &= set(edges) <= set(stated.edges) <= set(local.edges)
    require(between, "The unique edges and ratios contradict the evidence.")
    require(stated.solutions is None or not free, "There are infinitely many solutions.")
    require(stated.solutions == 1 or not whole, "The evidence shows that there is one solution.")
    if stated.solutions == 1:
        same = (stated.edges, stated.classes) == (local.edges, local.classes)
        require(same, "With one solution, all that is locally determined is unique.")
    unproved = {
        "verdict": stated.solutions == 1 and not whole,
        "solutions": stated.solutions is not None and not whole,
        "identified_edges": stated.edges != edges,
        "ratio_classes": stated.classes != classes,
        "identified_products": not products,
    }
    return [key for key, more in unproved.items() if more]


def _tied(rows: DesignRows, reached: list[set[str]]) -> list[list[Arc]]:
    """Two edges of one weight have a unique ratio if one chain reaches both."""
    arcs, links = list(rows.edges), dict[object, list[int]]()
    for place, name in enumerate(rows.edges.values()):
        weight = rows.model.all_scalings.weight(rows.quantities[name])
        for number in (number for number, each in enumerate(reached) if name in each):
            links.setdefault((number if any(weight) else None, weight), []).append(place)
    return [[arcs[place] for place in group] for group in linked_groups(len(arcs), links.values())]


def _refines(fine: list[list[Arc]], coarse: list[list[Arc]]) -> bool:
    home = {arc: number for number, members in enumerate(coarse) for arc in members}
    return all(len({home[arc] for arc in members}) == 1 for members in fine)


def _rank_on_all_columns(fibre: Fibre) -> int:
    """The scalings stay in the kernel when every edge is allowed; nothing else may join them."""
    rows, model, prime = fibre.rows, fibre.rows.model, fibre.prime
    require(can_widen(model), "The rank on all columns needs a small model, fully observed.")
    complete = model.on(replace(model.graph, arcs=tuple(all_columns(model.size))))
    unknown = {quantity.symbol for quantity in complete.parameters if not model.is_given(quantity)}
    matrix = jacobian(rows.on_all_columns(complete), fibre.values, unknown, prime)
    nullity = dimension(kernel(matrix, unknown, prime), prime)
    require(nullity == scaling_rank(rows, rows.parameters), "The rank on all columns is not full.")
    return model.size**2 - scaling_rank(rows, rows.edges.values())
