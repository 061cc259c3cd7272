"""The reports on exceptional points: their conditions, and a search for them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import fmpz_poly

from identifiability.algebra.rationals import exact
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.points import describe_orders
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.points.exceptional.conditions import ExceptionalConditions
    from identifiability.points.exceptional.search import ExceptionalPoint, SearchResult

_LONGEST_SHOWN, _MOST_SHOWN, _MOST_POINTS_SHOWN = 1_600, 12, 8


def conditions_document(found: ExceptionalConditions) -> Document:
    graph, (common, rest) = found.graph, found._split
    blocks: list[Block] = [
        Paragraph(_summary(found)),
        Paragraph(f"{describe_reading(graph)} {describe_orders(found.orders, found.known_noise)}"),
    ]
    long = [key for key in found._factor_names() if " " in key]
    name = {key: key for key in found._found.factors} | {k: found._factor_names()[k] for k in long}
    if common:
        blocks += [Heading("Any one of these is zero"), Bullets([name[key] for key in common])]
    if rest:
        items = [" * ".join(name[key] for key in keys) for keys in rest[:_MOST_SHOWN]]
        items += [f"and {len(rest) - len(items):,} more"] if len(rest) > len(items) else []
        blocks += [
            Heading(f"{'Or all' if common else 'All'} of these are zero"),
            Bullets(items),
        ]
    used = {*common, *(key for keys in rest[:_MOST_SHOWN] for key in keys)}
    if used.intersection(long):
        lines = [f"{name[key]} = {_spelt(found, key)}" for key in long if key in used]
        blocks += [Heading("where"), Bullets(lines)]
    if used:
        blocks.append(
            Paragraph(
                "m_b_a is the weight of the edge from node a to node b, and ck_a the noise "
                f"cumulant of order k at node a; nodes are numbered from 1 in the order "
                f"{', '.join(graph.nodes)}. Factors known never to vanish are left out, but "
                "one that remains need not have a zero among the valid parameters. The JSON "
                "output gives every minor and every factor in full."
            )
        )
    return blocks


def _spelt(found: ExceptionalConditions, key: str) -> str:
    terms = found._found.factors[key]
    degree = max(sum(exponents) for exponents, _ in terms)
    short = len(key) <= _LONGEST_SHOWN
    return key if short else f"an irreducible polynomial of degree {degree}, {len(terms):,} terms"


def _summary(found: ExceptionalConditions) -> str:
    graph, (common, rest) = found.graph, found._split
    width = graph.size**2 if found.all_columns else len(graph.arcs)
    scalings = Model.of(graph, found.orders, found.known_noise).scalings
    kind = "all possible edges" if found.all_columns else "the graph's edges"
    among = " among them" if found.values else ""
    text = f"On the {width} columns of {kind}, the generic rank{among} is {found.rank}. "
    if found.values:
        settings = listed([f"{key} = {exact(value)}" for key, value in found.values.items()])
        text = f"Only parameters with {settings} are considered. {text}"
    if width - found.rank > scalings:
        text += f"That is too low for identifiability anywhere{among}. "
    if common or rest:
        text += "At a valid parameter the rank is lower exactly in the cases below."
    elif found.values:
        text += "It is the same at every one of them that is valid."
    else:
        text += "It is the same at every valid parameter: no point is exceptional."
    if found.values:
        text += " If `check` gives the graph a higher rank, all of them are exceptional."
    return text


def search_document(search: SearchResult) -> Document:
    rational = sum(point.parameter is not None for point in search.points)
    own = sum(point.rank < point.edges - 1 for point in search.points)
    found = (
        f"Found {counted(len(search.points), 'exceptional point')} with a connected graph on "
        f"{search.size} nodes, up to scale and relabelling: {rational:,} rational, and {own:,} "
        "exceptional even when the zeros of M are known. Each is proved exactly."
        if search.points
        else f"Found no exceptional point with a connected graph on {search.size} nodes. That "
        "says nothing about parameters outside the lines below."
    )
    blocks: list[Block] = [
        Paragraph(found + (" The time limit cut the search short." if search.out_of_time else "")),
        Paragraph(
            f"{describe_orders(search.orders, ())} Its value is 1 at every node and order. A "
            "family gives the rows of M, with equal letters for equal entries. On a line, one "
            "letter is an unknown t that is solved for over the reals. The others are "
            f"integers, from {-2 * search.bound} to -1 on the diagonal and from {-search.bound} to "
            f"{search.bound} off it. Seed {search.seed} chose among the lines of large families."
        ),
        Table(
            ["family", "lines", "solved", "unsettled", "points"],
            [
                [c.family, *(f"{n:,}" for n in (c.lines, c.solved, c.unsettled, c.points))]
                for c in search.families
            ],
        ),
    ]
    if search.points:
        first = search.points[:_MOST_POINTS_SHOWN]
        rest = f", of {len(search.points):,}; JSON lists all" if search.points != first else ""
        header = ["M", "edges", "rank", f"on all {search.size**2}", "t"]
        blocks += [Heading(f"The simplest points{rest}"), Table(header, list(map(_row, first)))]
    return blocks


def _row(point: ExceptionalPoint) -> list[str]:
    rows = point.parameter.drift if point.parameter else point.drift
    matrix = "[" + "; ".join(" ".join(map(str, row)) for row in rows) + "]"
    equation = (
        fmpz_poly(list(point.polynomial)).str(var="t").replace("+ (-", "- (").replace(")", "")
    )
    root = "" if point.parameter else f"{point.t:.8g}, root of {equation.replace('(', '')}"
    ranks = map(str, (point.edges, point.rank, point.rank_all_columns))
    return [matrix, *ranks, "any, along its line" if point.whole_line else root]
