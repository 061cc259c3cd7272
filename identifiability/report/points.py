"""The reports of `check_point` and `recover`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from identifiability.model.graph import Graph
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.model.verdict import Verdict
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.parameters import shown, side_by_side
from identifiability.report.reading import describe_reading

if TYPE_CHECKING:
    from identifiability.points.point_result import Matrix, PointResult
    from identifiability.points.recovery_result import Recovery

_MOST_CUMULANTS_SHOWN, _MOST_VECTORS_SHOWN = 40, 6
_DETERMINED: dict[str, str] = {
    Verdict.IDENTIFIABLE: "",
    Verdict.UP_TO_SCALE: " up to scale",
    Verdict.UP_TO_COMPONENT_SCALES: " up to one scale for each component",
}


def point_document(point: PointResult) -> Document:
    columns = {"given": point.parameter}
    if other := point.alternative or point.alternative_all_columns:
        columns["alternative" if point.alternative else "with other edges"] = other
    size = point.graph.size
    ranks = [
        ["the graph's edges", len(point.graph.arcs), point.rank, point.generic_rank],
        ["all possible edges", size**2, point.rank_all_columns, point.generic_rank_all_columns],
    ]
    return [
        Paragraph(_headline(point)),
        *map(Paragraph, filter(None, [_cause(point), _other_graphs(point)])),
        Paragraph(
            f"{describe_reading(point.graph)} {describe_orders(point.orders, point.known_noise)} "
            "M is stable; its row b, column a is the edge a -> b."
        ),
        *_float_blocks(point.floats),
        *side_by_side(columns),
        Heading("Rank of the equations for M"),
        Table(
            ["unknowns", "columns", "at this point", "generically"],
            [["unknown" if cell is None else str(cell) for cell in row] for row in ranks],
        ),
        *_kernel_blocks(point.graph, point.kernel),
        *_cumulant_blocks(point),
    ]


def _headline(point: PointResult) -> str:
    if point.alternative is None:
        return (
            f"Identifiable{_DETERMINED[point.verdict]} at this point (exact): no other parameter "
            "of the graph has these cumulants."
        )
    beyond = "" if point.known_noise else ", and is not a rescaling of the given parameter"
    return (
        "Not identifiable at this point (exact): the alternative below is a stable parameter "
        f"of the same graph with exactly the same cumulants{beyond}."
    )


def _cause(point: PointResult) -> str | None:
    if point.alternative is None:
        return None
    if point.generic_verdict in _DETERMINED:
        cut = len(_support_components(point)) > point.components
        return (
            "The point is exceptional. Almost every other one of this graph is identifiable"
            f"{_DETERMINED[point.generic_verdict]}. "
            + ("Its zeros cut the graph apart." if cut else "No zero cuts the graph apart.")
        )
    if point.exceptional is None:
        return "Whether the graph fails generically was not settled; see `check`."
    fails = f"the graph is not identifiable at any parameter ({point.generic_proof})"
    if point.exceptional:
        return f"The point is exceptional, as its rank is below the generic one, but {fails}."
    return f"The point is not exceptional: {fails}."


def _support_components(point: PointResult) -> list[list[int]]:
    arcs = tuple((a, b) for a, b in point.graph.arcs if point.parameter.drift[b][a])
    tied = (noise for noise in point.parameter.noise.values() if isinstance(noise, dict))
    blunt = tuple(tuple(map(point.graph.position, names)) for noise in tied for names in noise)
    return Graph(point.nodes, arcs, blunt).components(point.orders)


def _other_graphs(point: PointResult) -> str | None:
    if point.alternative_all_columns is None:
        if len(point.graph.arcs) == point.graph.size**2:
            return None
        return "No parameter with other edges has them either, so they determine the edges."
    if point.alternative:
        return None
    how = {
        True: " In that sense the point is exceptional: generically the rank is higher.",
        False: " That is so at every parameter of this graph.",
        None: "",
    }[point.exceptional_all_columns]
    return f"If the graph is not taken as known, a parameter with other edges has them too.{how}"


def _cumulant_blocks(point: PointResult) -> list[Block]:
    rows = [
        [f"{'Sigma' if order == 2 else 'K'}[{','.join(names)}]", shown(value)]
        for order, values in point.cumulants.items()
        for names, value in values.items()
    ]
    blocks: list[Block] = [
        Heading("Cumulants of the steady state (Sigma is the covariance)"),
        Table([], rows[:_MOST_CUMULANTS_SHOWN]),
    ]
    if len(rows) > _MOST_CUMULANTS_SHOWN or any("~" in value for _, value in rows):
        blocks.append(Paragraph(f"The JSON output gives all {len(rows):,} exactly."))
    return blocks


def recovery_document(found: Recovery) -> Document:
    setting: list[Block] = [
        Paragraph(
            f"{describe_reading(found.graph)} {describe_orders(found.orders, found.known_noise)} "
            f"The equations for M have rank {found.rank} on {len(found.graph.arcs)} columns."
        ),
        *_float_blocks(found.floats),
    ]
    if found.parameter is None and found.verdict == "no_fit":
        return [
            Paragraph(f"No parameter of the graph fits (exact): {found.reason}."),
            *setting,
            Paragraph("Rounded or estimated cumulants hardly ever fit. For data, use `estimate`."),
        ]
    if found.parameter is None:
        headline = Paragraph(f"Undecided: {found.reason}.")
        return [headline, *setting, *_kernel_blocks(found.graph, found.kernel)]
    if found.alternative is None:
        scale = "" if found.known_noise else " It is scaled so that M's diagonal averages -1."
        headline = Paragraph(
            f"Recovered{_DETERMINED[found.verdict]} (exact): no other parameter of the graph has "
            f"these cumulants.{scale}"
        )
        return [headline, *setting, *side_by_side({"recovered": found.parameter})]
    return [
        Paragraph(
            "Many parameters fit (exact). Two are shown. The others add a combination of the "
            "kernel vectors to M, as far as M stays stable and the noise valid."
        ),
        *setting,
        *side_by_side({"one fit": found.parameter, "another": found.alternative}),
        *_kernel_blocks(found.graph, found.kernel),
        *_agreement(found),
    ]


def _agreement(found: Recovery) -> list[Block]:
    def edges(group: Sequence[tuple[str, str]]) -> str:
        return listed([f"{source} -> {target}" for source, target in group])

    items = [f"the value of {edges(found.identified_edges)}"] if found.identified_edges else []
    items += [
        f"the ratios between {edges(group)}"
        for group in found.ratio_classes
        if len(group) > 1 and group[0] not in found.identified_edges
    ]
    if not items:
        return [Paragraph("They agree on no edge's value and on no ratio of two edges.")]
    return [Paragraph("All of them agree on:"), Bullets(items)]


def _kernel_blocks(graph: Graph, kernel: Sequence[Matrix]) -> list[Block]:
    if not kernel:
        return []
    first = kernel[:_MOST_VECTORS_SHOWN]
    rest = f", of which {len(first)} are shown" if len(first) < len(kernel) else ""
    return [
        Heading(f"Kernel on the graph's columns: {counted(len(kernel), 'basis vector')}{rest}"),
        Table(
            ["edge", *(f"v{number + 1}" for number in range(len(first)))],
            [
                [f"{graph.nodes[a]} -> {graph.nodes[b]}", *(shown(v[b][a]) for v in first)]
                for a, b in graph.arcs
            ],
        ),
    ]


def _float_blocks(readings: Sequence[tuple[str, str]]) -> list[Block]:
    if not readings:
        return []
    examples = listed([f"{text} as {value}" for text, value in readings], most=4)
    return [
        Paragraph(
            f"Each float was read as the shortest decimal that rounds to it: {examples}. For any "
            'other value, give a fraction such as "1/3".'
        )
    ]


def describe_orders(orders: Iterable[int], known_noise: Iterable[int]) -> str:
    known = tuple(known_noise)
    noise = f"the noise of {orders_phrase(known)} is known" if known else "the noise is unknown"
    return f"Cumulants of {orders_phrase(tuple(orders))} are used, and {noise}."
