"""Carry out the proof of the main theorem: find the lowest term of a minor in zeta."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from math import comb
from typing import Unpack

from identifiability.equations.proof_rows import spanning_polytree, topological_order
from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.model.connectivity import linked_groups
from identifiability.model.errors import InconsistencyError, InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.keywords import option
from identifiability.model.model import Model
from identifiability.runtime.progress import report_progress
from identifiability.symbolic.limits import MEMORY_LIMIT, TIME_LIMIT, Limits
from identifiability.symbolic.nodes import names_at, node_positions
from identifiability.symbolic.proofs.determinants import (
    full_determinant,
    leibniz_terms,
    lightest_matching,
    permutation_sign,
    sparse_determinant,
)
from identifiability.symbolic.proofs.polytree import PolytreeMinor
from identifiability.symbolic.proofs.requirements import higher_order, require_theorem
from identifiability.symbolic.proofs.zeta_result import LeibnizTerm, ZetaProof

MOST_NODES_FOR_PERMUTATIONS = 6


def zeta_determinant(
    graph: GraphLike,
    *,
    order: int = 3,
    full: bool = False,
    drop: str | int | None = None,
    polytree: Iterable[Sequence[str | int]] | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    **reading: Unpack[ReadingOptions],
) -> ZetaProof:
    """Prove for one graph that orders 2 and `order` identify M up to scale, as the paper does.

    On a spanning polytree with unit weights, M[i,i] = -1/(order * zeta) and identity noise, a
    minor of A_off of size d^2 - 1 is a polynomial in zeta, and its lowest term is not zero.

    Parameters
    ----------
    graph : Graph, str, Path, networkx graph, array or data frame
        Anything that `read_graph` reads.
    order : int
        The higher order r.
    full : bool
        Compute the whole polynomial.
    drop : node name, optional
        The node whose self-loop column is left out; by default the first in the polytree's order.
    polytree : iterable of pairs of node names, optional
        The edges of the polytree; by default those of a breadth-first search.
    time_limit : float or None
        Seconds for each computation, past which `OutOfTimeError` is raised.
    memory_limit : float or None
        Gigabytes, past which `TooLargeError` is raised. With both limits None, the work is done
        in the calling process.
    **reading
        The keywords of `read_graph`, such as `self_loops` and `matrix`.

    Returns
    -------
    ZetaProof

    Raises
    ------
    InputError
        If a hypothesis fails. The message names each that does.

    References
    ----------
    Recke and Hansen, "Identifiability and Estimation in Continuous Lyapunov Models".

    Examples
    --------
    >>> proof = zeta_determinant("1->2", order=3, full=True)
    >>> proof.lowest_degree, proof.lowest_coefficient, proof.polynomial
    (4, 3/4, -3*zeta**7 - 3*zeta**5 + 3*zeta**4/4)
    """
    limits, order = Limits(time_limit, memory_limit), higher_order(order)
    read = read_graph(graph, **reading)
    require_theorem(Model.of(read, (2, order)), "main")
    tree = None if polytree is None else _checked_polytree(read, polytree)
    dropped = None if drop is None else read.position(str(drop))
    return limits.run(
        partial(prove, read, order, full, tree, dropped),
        small=read.size * order <= 16 if full else read.size <= 30,
        remedy=f"Leave out {option('full')}" if full else "Use `check`",
    )


def _checked_polytree(graph: Graph, edges: Iterable[Sequence[str | int]]) -> list[Arc]:
    tree, known = [], set(graph.arcs)
    for edge in edges:
        arc = node_positions(graph, edge)
        if arc not in known:
            label = "->".join(names_at(graph, arc))
            raise InputError(f"The polytree's edge {label} is not in the graph. Choose another.")
        tree.append((arc[0], arc[1]))
    if len(tree) != graph.size - 1 or len(linked_groups(graph.size, tree)) > 1:
        raise InputError(
            f"These edges are not a spanning polytree. Give {graph.size - 1} that join all nodes."
        )
    return tree


def prove(
    graph: Graph,
    order: int,
    full: bool = False,
    tree: Sequence[Arc] | None = None,
    dropped: int | None = None,
) -> ZetaProof:
    """The proof for a graph that meets the hypotheses."""
    tree = spanning_polytree(graph.size, graph.arcs) if tree is None else tree
    nodes = topological_order(graph.size, tree)
    place = {node: position for position, node in enumerate(nodes)}
    ordered_tree = [(place[source], place[target]) for source, target in tree]
    minor = PolytreeMinor(graph.size, ordered_tree, order, 0 if dropped is None else place[dropped])
    names = names_at(graph, nodes)

    degrees: list[dict[int, int]] = []
    for row in minor.rows:
        report_progress("lowest degrees, row", len(degrees), len(minor.rows))
        degrees.append(minor.lowest_degrees(row))
    matching = lightest_matching(degrees)
    if matching is None:
        raise InconsistencyError("Every Leibniz term of the minor is zero, against the theorem.")
    tight = list(map(minor.lowest_coefficients, minor.rows, matching.tight))
    coefficient = sparse_determinant(tight, matching.column_of)
    if coefficient == 0:
        raise InconsistencyError(
            f"The Leibniz terms of degree {matching.weight} cancel, against the theorem."
        )
    permutations = None
    if graph.size <= MOST_NODES_FOR_PERMUTATIONS:
        permutations = tuple(LeibnizTerm(*t) for t in leibniz_terms(tight, matching.column_of))
    terms = None
    if full:
        whole = full_determinant([minor.polynomials(row) for row in minor.rows])
        terms = tuple((power, value) for power, value in enumerate(whole) if value)

    lowest, sign = (matching.weight, coefficient), _sign(minor)
    checks = {
        "closed_form": _closed_form(minor, sign) == lowest,
        "summation_lemma": _by_summation(minor, sign) == coefficient,
    }
    if permutations is not None:
        total = sum(term.coefficient for term in permutations)
        checks["permutations"] = total == coefficient and _keep_the_blocks(minor, permutations)
    if terms is not None:
        checks["full_determinant"] = terms[:1] == (lowest,)
    if failed := [name for name, passed in checks.items() if not passed]:
        raise InconsistencyError(f"The minor's lowest term fails the check {failed[0]}.")
    return ZetaProof(
        graph=graph,
        order=order,
        node_order=names,
        polytree=tuple((names[source], names[target]) for source, target in minor.tree),
        dropped=names[minor.dropped],
        q=minor.q,
        lowest_degree=matching.weight,
        permutations=permutations,
        checks=checks,
        _coefficient=coefficient,
        _terms=terms,
    )


def _keep_the_blocks(minor: PolytreeMinor, permutations: Sequence[LeibnizTerm]) -> bool:
    """Whether each permutation matches R3 with C3 and R4 with C4, as the paper argues."""
    rows = [*minor.row_blocks["R3"], *minor.row_blocks["R4"]]
    columns = [*minor.column_blocks["C3"], *minor.column_blocks["C4"]]
    fixed = {
        minor.rows.index(r): minor.columns.index(c) for r, c in zip(rows, columns, strict=True)
    }
    return all(term.columns[row] == fixed[row] for term in permutations for row in fixed)


def _sign(minor: PolytreeMinor) -> int:
    """The sign that the paper leaves open: its sum counts 2-cycles from the other end, and its
    rows and columns stand in block order."""
    row_at = {row: position for position, row in enumerate(minor.rows)}
    column_at = {column: position for position, column in enumerate(minor.columns)}
    rows = [row_at[row] for block in minor.row_blocks.values() for row in block]
    columns = [column_at[column] for block in minor.column_blocks.values() for column in block]
    return (-1) ** (minor.size - 1) * permutation_sign(rows) * permutation_sign(columns)


def _closed_form(minor: PolytreeMinor, sign: int) -> tuple[int, Fraction]:
    d, half = minor.size, Fraction(minor.order, 2)
    coefficient = sign * (-1) ** minor.q * half ** comb(d, 2) * (half - 1) ** (d - 1)
    return (d - 1) * (d + 2), coefficient


def _by_summation(minor: PolytreeMinor, sign: int) -> Fraction:
    d, r = minor.size, minor.order
    return sign * Fraction(r, 2) ** comb(d, 2) * lemma_sum(d, minor.q, r)


def lemma_sum(d: int, q: int, r: int) -> Fraction:
    """The left side of the summation lemma, added up term by term, for 0 <= q <= d - 1."""
    total = Fraction(0)
    for i in range(d):
        ways = sum((r - 1) ** j * comb(q, j) * comb(d - 1 - q, i - j) for j in range(i + 1))
        total += Fraction(r, 2) ** (d - 1 - i) * (-1) ** i * ways
    return total
