"""Evidence of generic ranks: a point modulo a prime, and arguments that no point does better."""

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

from identifiability.certificates.refusal import require
from identifiability.certificates.schema.claims import named_nodes
from identifiability.certificates.schema.limits import within_limits
from identifiability.certificates.schema.polynomials import KernelVectors, read_kernel_vectors
from identifiability.certificates.schema.values import (
    Json,
    choice,
    mapping,
    prime_modulus,
    record,
    residues,
    sequence,
)
from identifiability.certificates.statement import (
    all_columns,
    informative_rows,
    noise_entries,
    rows_of_order,
)
from identifiability.model.errors import TooLargeError
from identifiability.model.indices import Arc, MultiIndex
from identifiability.model.model import Model
from identifiability.model.rank_arguments import By

RANK_KEYS = ("point", "rank", "classes", "rank_all_columns")


class FieldPoint(NamedTuple):
    """The non-zero entries of M, the noise and the cumulants, modulo a prime."""

    prime: int
    drift: dict[Arc, int]
    noise: dict[MultiIndex, int]
    cumulants: dict[MultiIndex, int]


class Cover(NamedTuple):
    rows: frozenset[MultiIndex]


UpperBound = By | Cover | KernelVectors


class RankEvidence(NamedTuple):
    point: FieldPoint
    rank: UpperBound
    classes: By
    rank_all_columns: UpperBound | None


def read_ranks(model: Model, evidence: Json) -> RankEvidence:
    arcs, wide = model.graph.arcs, evidence["rank_all_columns"]
    if not within_limits(model, len(arcs) if wide is None else model.size**2):
        raise TooLargeError("The certificate demands more work than the verifier's limits allow.")
    require(arcs, "A graph with no edge has an empty model, and so no rank.")
    classes = choice(
        record(evidence["classes"], "The proof of the classes", ("by",))["by"],
        (By.SCALINGS, By.KERNEL, By.SUBSYSTEMS, By.SAMPLING),
        "The proof of the classes has an unknown method.",
    )
    if wide is not None:
        wide = _read_bound(model, wide, "rank_all_columns", all_columns(model.size))
    point = read_field_point(model, evidence["point"])
    return RankEvidence(
        point, _read_bound(model, evidence["rank"], "rank", arcs), By(classes), wide
    )


def read_field_point(model: Model, value: object) -> FieldPoint:
    point = record(value, "The point", ("prime", "drift", "noise", "cumulants"))
    prime = prime_modulus(point["prime"])
    size, least = model.size, 2 * model.size ** max(model.orders)
    require(prime > least, f"The modulus must exceed {least} for the test of uniqueness.")

    rows = sequence(point["drift"], "The point's drift", size)
    matrix = [residues(row, "A row of the point's drift", size, prime) for row in rows]
    drift = {(a, b): entry for b, row in enumerate(matrix) for a, entry in enumerate(row) if entry}
    names = [str(order) for order in model.orders]
    noises = record(point["noise"], "The point's noise", names)
    tensors = record(point["cumulants"], "The point's cumulants", names)
    noise: dict[MultiIndex, int] = {}
    cumulants: dict[MultiIndex, int] = {}
    for order in model.orders:
        support, count = noise_entries(model.graph, order), comb(size + order - 1, order)
        drawn = residues(noises[str(order)], f"The noise of order {order}", len(support), prime)
        solved = residues(tensors[str(order)], f"The cumulants of order {order}", count, prime)
        noise.update(zip(support, drawn, strict=True))
        cumulants.update(zip(rows_of_order(size, order), solved, strict=True))
    return FieldPoint(prime, drift, noise, cumulants)


def _read_bound(model: Model, value: object, key: str, columns: Sequence[Arc]) -> UpperBound:
    what = f"The upper bound on {key}"
    method = mapping(value, what).get("by")
    if method == By.KERNEL:
        return read_kernel_vectors(model.graph, value, columns)
    if method == By.COVER:
        at = {name: position for position, name in enumerate(model.graph.nodes)}
        listed = sequence(record(value, what, ("by", "rows"))["rows"], "The cover")
        rows = frozenset(named_nodes(row, "A row of the cover", at) for row in listed)
        known = rows <= set(informative_rows(model))
        require(known, "The cover names a row that A does not have.")
        return Cover(rows)
    record(value, what, ("by",))
    return By(choice(method, (By.SCALINGS, By.ROWS, By.SAMPLING), f"{what} has an unknown method."))
