"""The report of a learned graph."""

from __future__ import annotations

from collections.abc import Iterator
from math import sqrt
from typing import TYPE_CHECKING

from identifiability.model.keywords import option
from identifiability.model.phrases import counted, listed
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table
from identifiability.report.estimate import edge_list, fit_sentence, scale_sentence, verdict_phrase

if TYPE_CHECKING:
    from identifiability.estimation.learning.learned_graph import LearnedGraph

_RUNNERS_UP = 5
_CLOSE = 0.75  # Of the score that an edge needs.


def gaussian_notice(has_experiments: bool) -> str:
    rest = "the means and covariances of the experiments" if has_experiments else "the covariances"
    return (
        "The data look Gaussian, so the directions of the edges may not be identified. The graph "
        f"rests on {rest}, on sparsity and on the nodes having similar rates. Give it to "
        f"`identifiability equivalent` with {option('orders', (2,))} to see the graphs that "
        "covariances cannot tell from it."
    )


def learn_document(found: LearnedGraph, is_penalty_given: bool, reading: str) -> Document:
    """`reading` says how the data were read."""
    counts = f"{counted(len(found.edges), 'edge')} among {counted(len(found.nodes), 'variable')}"
    blocks: list[Block] = [Heading(f"{counts}, learned from {found.n:,} rows")]
    if fit := found.estimate:
        blocks.append(Paragraph(f"{fit_sentence(fit.fit_test)} {_validity(found, fit.n)}"))
    if found.warnings:
        cautions = Bullets([f"{type(w).__name__}: {w}" for w in found.warnings])
        blocks += [Heading("Reasons for caution"), cautions]
    if found.edges:
        blocks.append(_edge_table(found))
    if close := list(_runners_up(found))[:_RUNNERS_UP]:
        blocks.append(Paragraph(f"Nearly chosen, with their scores: {listed(close)}."))
    return [*blocks, Bullets(list(_notes(found, is_penalty_given, reading)))]


def _validity(found: LearnedGraph, rows: int) -> str:
    if found.split:
        return (
            f"This test and the intervals use {rows:,} other rows, so choosing the graph does not "
            "bias them. The intervals still assume that it misses no edge."
        )
    return (
        "This test and the intervals are not valid after selection: they use the rows that chose "
        f"the graph. For valid ones, give {option('split', True)}."
    )


def _ranked(found: LearnedGraph) -> list[tuple[int, int]]:
    nodes = range(len(found.nodes))
    arcs = ((source, target) for source in nodes for target in nodes if source != target)
    return sorted(arcs, key=lambda arc: -found.scores[arc[::-1]])


def _edge_table(found: LearnedGraph) -> Table:
    fit, names, chosen = found.estimate, found.nodes, set(found.graph.arcs)
    header = ["edge", "score", *["stability"] * (found.stability is not None)]
    if fit:
        header += [
            " estimate",
            f" {100 * fit.level:g}% interval" + " (not valid)" * (not found.split),
        ]
        lower, upper = fit.intervals
    rows = []
    for a, b in (arc for arc in _ranked(found) if arc in chosen):
        is_required = (names[a], names[b]) in found.required
        row = [
            f"{names[a]} -> {names[b]}",
            "required" if is_required else f"{found.scores[b, a]:.1f}",
        ]
        if found.stability is not None:
            row.append(f"{found.stability[b, a]:.0%}")
        if fit:
            row += [f"{fit.drift[b, a]: .3g}", f"{lower[b, a]: .3g} to {upper[b, a]:.3g}"]
        rows.append(row)
    return Table(header, rows)


def _runners_up(found: LearnedGraph) -> Iterator[str]:
    names, chosen = found.nodes, set(found.graph.arcs)
    for a, b in _ranked(found):
        if (a, b) not in chosen and found.scores[b, a] > _CLOSE * sqrt(found.penalty):
            yield f"{names[a]}->{names[b]} ({found.scores[b, a]:.1f})"


def _notes(found: LearnedGraph, is_penalty_given: bool, reading: str) -> Iterator[str]:
    source = "as given" if is_penalty_given else "chosen from the data"
    if found.dispersion > 1 and not is_penalty_given:
        source += f" and raised by a factor of {found.dispersion:.2g} for excess misfit"
    yield (
        f"Scores: like z-scores. An edge needs {sqrt(found.penalty):.1f}, the root of the penalty "
        f"{found.penalty:.3g}, {source}. A score near that means that the data fit about as well "
        "without the edge, or with another in its place."
    )
    if found.resamples:
        yield (
            f"Stability: the share of {found.resamples:,} random halves of the rows in which the "
            "edge was chosen."
        )
    if found.forbidden:
        yield f"Forbidden: {edge_list(found.forbidden)}."
    done = ""
    if fit := found.estimate:
        yield f"Scale: {scale_sentence(fit)}"
        if kinds := [f"{kind}:{','.join(nodes)}" for kind, nodes in fit.interventions]:
            done = f" Besides the untouched system there are samples under {listed(kinds)}."
    yield (
        "Assumed: independent noise coordinates, no hidden node, no measurement error and a "
        f"self-loop at every node.{done}"
    )
    yield f"Data: {reading}"
    if check := found.check:
        proviso = ", but only for noise that is not Gaussian" * found.looks_gaussian
        yield (
            f"Check: the weights on this graph are generically {verdict_phrase(check)}{proviso}. "
            "That does not show that the graph is right."
        )
