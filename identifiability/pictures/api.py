"""The public way to pictures."""

import os
from typing import Any

from identifiability.formats.graphs.loading import read_graph
from identifiability.generic.check_result import CheckResult
from identifiability.model.errors import InputError
from identifiability.pictures.estimates import estimate_scene
from identifiability.pictures.graphs import graph_scene
from identifiability.pictures.highlights import highlight_of
from identifiability.pictures.intervals import Intervals
from identifiability.pictures.pattern import pattern_scene
from identifiability.pictures.picture import Picture, writable_format
from identifiability.pictures.scene import Scene
from identifiability.report.result import Result
from identifiability.symbolic.proofs.zeta_result import ZetaProof
from identifiability.symbolic.treks.listing import Trek

__all__ = ["Picture", "draw"]


def draw(
    subject: Any,
    out: str | os.PathLike[str] | None = None,
    *,
    highlight: Any = None,
    legend: bool = True,
    self_loops: str = "auto",
) -> Picture:
    """Draw a graph or a result, and save the picture if `out` names a file.

    A graph is drawn as it is; a CheckResult with its edges styled by what is identified; a
    ZetaProof as the zero and degree pattern of its minor of A_off; and an Estimate as its drift
    matrix beside its intervals. `out` ends in .svg, .png, .pdf, or for TikZ .tex or .tikz.

    `highlight` picks out part of a graph: a trek from `treks`, "polytree", the polytree of a
    ZetaProof, or edges as graph text or as (from, to) pairs. For an Estimate it names the edges
    whose intervals are shown. `legend=False` leaves out the title and the legend.

    >>> import identifiability as idf
    >>> draw(idf.check("1->2, 2->1"))
    <Picture: A graph with 2 nodes and 4 edges: identifiable up to scale>
    >>> draw("1->2, 1->3", highlight=next(idf.treks("1->2, 1->3", ["2", "3"])))
    <Picture: A graph with 3 nodes and 5 edges, showing a trek between 2 and 3>
    """
    if out is not None:
        writable_format(out)
    picture = Picture(_scene(subject, highlight, legend, self_loops))
    if out is not None:
        picture.save(out)
    return picture


def _scene(subject: Any, highlight: Any, legend: bool, self_loops: str) -> Scene:
    if not isinstance(subject, Result):
        graph = read_graph(subject, self_loops=self_loops)
        return graph_scene(graph, None, highlight_of(graph, highlight), legend)
    if self_loops != "auto":
        raise InputError("A result's self-loops are settled. Give self_loops where it is computed.")
    if isinstance(subject, CheckResult):
        return graph_scene(subject.graph, subject, highlight_of(subject.graph, highlight), legend)
    if isinstance(subject, ZetaProof):
        if highlight is not None:
            raise InputError(
                "The pattern takes no highlight. For the polytree, use "
                "draw(proof.graph, highlight=proof)."
            )
        return pattern_scene(subject, legend)
    if isinstance(subject, Trek):
        raise InputError("A trek is drawn on its graph. Use draw(graph, highlight=trek).")
    # Imported late, so that drawing a graph does not wait for scipy.
    from identifiability.estimation.estimate_result import Estimate

    if isinstance(subject, Estimate):
        return estimate_scene(Intervals.from_dict(subject.to_dict()), highlight, legend)
    raise InputError(
        f"There is no picture of a {type(subject).__name__}. Give a graph, a CheckResult, a "
        "ZetaProof or an Estimate."
    )
