"""The public way to pictures."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack, cast

from identifiability.formats.graphs.loading import GraphLike, ReadingOptions, read_graph
from identifiability.formats.models import Edges, Interventions, Names, read_model
from identifiability.generic.check_result import CheckResult
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.keywords import option
from identifiability.pictures.assumptions import model_styling
from identifiability.pictures.estimate_graphs import estimate_graph_scene
from identifiability.pictures.estimates import estimate_scene
from identifiability.pictures.graph_classes import class_styling
from identifiability.pictures.graphs import graph_scene
from identifiability.pictures.intervals import Intervals
from identifiability.pictures.pattern import pattern_scene
from identifiability.pictures.picture import Picture, writable_format
from identifiability.pictures.scene import Scene
from identifiability.pictures.verdicts import verdict_styling
from identifiability.pictures.view import View
from identifiability.report.result import Result
from identifiability.runtime.deadline import Deadline
from identifiability.symbolic.proofs.zeta_result import ZetaProof
from identifiability.symbolic.treks.listing import Trek

__all__ = ["Picture", "draw"]


def draw(
    subject: GraphLike | Result | Sequence[Graph],
    out: str | os.PathLike[str] | None = None,
    *,
    highlight: object = None,
    legend: bool = True,
    positions: Mapping[Any, Iterable[float]] | None = None,
    edge_labels: Mapping[Any, object] | None = None,
    weights: object = None,
    show_self_loops: bool = True,
    as_graph: bool = False,
    standardised: bool = False,
    hidden: Names = (),
    measurement_error: Names | bool = (),
    interventions: Interventions = (),
    known_edges: Edges = (),
    time_limit: float | None = None,
    **reading: Unpack[ReadingOptions],
) -> Picture:
    """Draw a graph or a result, and save the picture if `out` names a file.

    Causes stand above their effects, apart from a minimal set of edges that close cycles.

    Parameters
    ----------
    subject : graph, result or list of Graph
        A graph is drawn as it is, and a CheckResult with its assumptions and with its edges
        styled by what is identified. Several graphs, such as those of `equivalent_graphs`, give
        one picture of what they share. A ZetaProof gives the zero and degree pattern of its minor
        of A_off, and an Estimate its drift matrix beside its intervals.
    out : path, optional
        Its ending chooses the picture's format: .svg, .png, .pdf, or for TikZ .tex or .tikz.
    highlight : optional
        A part of the graph: a trek from `treks`, "polytree", the polytree of a ZetaProof, or
        edges as graph text or as (from, to) pairs. For an Estimate, the edges to show.
    legend : bool
        Whether to add the title and the legend.
    positions : mapping, optional
        The (x, y) of every node, with y growing upwards and in any unit, as networkx gives them.
    edge_labels : mapping, optional
        Text for edges, which are (from, to) pairs or graph text such as "a->b".
    weights : mapping or matrix, optional
        Numbers for edges, or the drift matrix M by rows, in which M[b][a] belongs to a -> b.
    show_self_loops : bool
        Whether to draw them. If not, the legend says which nodes have one.
    as_graph : bool
        Draw an Estimate as a graph with weighted edges.
    standardised : bool
        Draw an Estimate with each variable in units of its standard deviation.
    hidden, measurement_error, interventions, known_edges
        Assumptions to show on a graph, as `check` takes them. A result brings its own.
    time_limit : float, optional
        Seconds after which to give up. The layout of a hundred nodes takes several.
    **reading
        How to read a graph: the keywords of `read_graph`, such as `self_loops`. So `format` is
        that of the graph, not of the picture.

    Returns
    -------
    Picture

    Raises
    ------
    InputError
        If an option does not fit the subject.
    TooLargeError
        For a graph of over 150 nodes or 300 edges between them.
    OutOfTimeError
        At the time limit.

    Examples
    --------
    >>> import identifiability as idf
    >>> draw(idf.check("1->2, 2->1"))
    <Picture: A graph with 2 nodes and 4 edges: identifiable up to scale>
    >>> draw("1->2, 1->3", highlight=next(idf.treks("1->2, 1->3", ["2", "3"])))
    <Picture: A graph with 3 nodes and 5 edges, showing a trek between 2 and 3>
    """
    if out is not None:
        writable_format(out)
    if reading.get("format") in ("svg", "png", "pdf", "tikz", "tex"):
        raise InputError(
            f"{option('format')} says how to read the graph. The ending of {option('out')} chooses "
            "the picture's format."
        )
    view = View(highlight, legend, positions, edge_labels, weights, show_self_loops)
    design: dict[str, Any] = {
        "hidden": hidden,
        "measurement_error": measurement_error,
        "interventions": interventions,
        "known_edges": known_edges,
    }
    is_class = isinstance(subject, list | tuple) and {*map(type, subject)} == {Graph}
    if not (fit := _intervals(subject)) and (as_graph or standardised):
        keyword = "as_graph" if as_graph else "standardised"
        raise InputError(f"{option(keyword, True)} is for an estimate. Leave it out.")
    if fit or is_class or isinstance(subject, Result):
        _refuse_settled({**design, **reading})
    with Deadline(time_limit).enforced():
        if fit:
            scene = _estimate_scene(fit.standardised() if standardised else fit, view, as_graph)
        elif isinstance(subject, Result):
            scene = _result_scene(subject, view)
        elif is_class:
            scene = graph_scene(class_styling(cast(Sequence[Graph], subject)), view)
        else:
            model = read_model(read_graph(subject, **reading), **design)
            scene = graph_scene(model_styling(model), view)
    picture = Picture(scene)
    if out is not None:
        picture.save(out)
    return picture


def _refuse_settled(options: Mapping[str, object]) -> None:
    for keyword, value in options.items():
        is_empty = isinstance(value, tuple | list | str) and not value
        if not (is_empty or value is None or (keyword, str(value)) == ("self_loops", "auto")):
            raise InputError(
                f"Here the graph and the assumptions are settled. Give {option(keyword)} where the "
                "graph is read or the result is computed."
            )


def _intervals(subject: object) -> Intervals | None:
    # Without its module there is no estimate, and drawing a graph should not wait for scipy.
    module = sys.modules.get("identifiability.estimation.estimate_result")
    if module and isinstance(subject, module.Estimate):
        return Intervals.from_dict(subject.to_dict())
    return subject if isinstance(subject, Intervals) else None


def _estimate_scene(fit: Intervals, view: View, as_graph: bool) -> Scene:
    if as_graph:
        return estimate_graph_scene(fit, view)
    view.refuse_graph_options(f"on an estimate's matrix. Add {option('as_graph', True)}.")
    return estimate_scene(fit, view.highlight, view.legend)


def _result_scene(result: Result, view: View) -> Scene:
    if isinstance(result, CheckResult):
        return graph_scene(verdict_styling(result), view)
    if isinstance(result, ZetaProof):
        if view.highlight is not None:
            raise InputError(
                "The pattern takes no highlight. For the polytree, use "
                "draw(proof.graph, highlight=proof)."
            )
        view.refuse_graph_options("on the pattern. Leave it out.")
        return pattern_scene(result, view.legend)
    if isinstance(result, Trek):
        raise InputError("A trek is drawn on its graph. Use draw(graph, highlight=trek).")
    if isinstance(graphs := getattr(result, "graphs", None), Sequence):
        return graph_scene(class_styling(graphs, getattr(result, "complete", True)), view)
    raise InputError(
        f"There is no picture of a {type(result).__name__}. Give a graph, a list of graphs, a "
        "CheckResult, a ZetaProof or an Estimate."
    )
