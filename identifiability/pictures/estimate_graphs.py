"""An estimate as a graph with weighted edges."""

from dataclasses import replace

from identifiability.model.errors import InputError
from identifiability.model.indices import Arc
from identifiability.model.keywords import option
from identifiability.pictures.estimates import warning_keys
from identifiability.pictures.graphs import Styling, graph_scene
from identifiability.pictures.highlights import highlight_of
from identifiability.pictures.intervals import Intervals
from identifiability.pictures.palette import BLUE, GREY, VERMILLION
from identifiability.pictures.scene import Scene
from identifiability.pictures.strokes import Style
from identifiability.pictures.view import View

UNSURE = Style(GREY, 0.7, dashed=True)
UNIDENTIFIED = Style(GREY, 1.0, dotted=True, tag="?")
_MOST_EDGES_PER_NODE = 2


def estimate_graph_scene(fit: Intervals, view: View) -> Scene:
    if view.weights is not None:
        raise InputError(f"An estimate has its own weights. Leave out {option('weights')}.")
    between, selection = _chosen(fit, view.highlight)
    loops = [(a, b) for a, b in fit.entries if a == b]
    styling = Styling.plain(replace(fit.graph, arcs=(*between, *loops, *fit.unidentified)))
    styling.arcs |= dict.fromkeys(fit.unidentified, UNIDENTIFIED)
    drawn = {arc: fit.entries[arc] for arc in between + loops * view.show_self_loops}
    styling.arcs |= {arc: UNSURE for arc, entry in drawn.items() if not entry.excludes_zero}
    styling.weigh({arc: entry.value for arc, entry in drawn.items()})
    interval = f"the {100 * fit.level:g}% interval"
    if any(entry.lower > 0 for entry in drawn.values()):
        styling.explain(Style(VERMILLION, 1.3), f"{interval} lies above zero")
    if any(entry.upper < 0 for entry in drawn.values()):
        styling.explain(Style(BLUE, 1.3), f"{interval} lies below zero")
    if not all(entry.excludes_zero for entry in drawn.values()):
        styling.explain(UNSURE, f"{interval} contains zero")
    if fit.unidentified:
        styling.explain(UNIDENTIFIED, "an edge that is not identified")
    styling.keys += warning_keys(fit)
    styling.title = f"Estimated {'standardised ' * fit.is_standardised}edge weights"
    styling.subtitle = fit.setting + selection
    return graph_scene(styling, replace(view, highlight=None))


def _chosen(fit: Intervals, highlight: object) -> tuple[list[Arc], str]:
    """The edges between nodes that are drawn, and a sentence if they are not all."""
    arcs = [(a, b) for a, b in fit.entries if a != b]
    of_all = f"of the {len(arcs):,} estimated edges between nodes"
    if highlight is not None:
        chosen = sorted(highlight_of(fit.graph, highlight).arcs.intersection(arcs))
        return chosen, f" A choice of {len(chosen)} {of_all} is shown."
    most = _MOST_EDGES_PER_NODE * fit.graph.size
    if len(fit.entries) < fit.graph.size**2:
        return arcs, ""  # The graph was given, so each of its edges is of interest.
    clear = [arc for arc in arcs if fit.entries[arc].excludes_zero]
    if len(clear) <= most:
        return clear, f" Shown are the {len(clear)} {of_all} whose intervals exclude zero."
    strongest = sorted(clear, key=lambda arc: fit.entries[arc].strength)[-most:]
    return strongest, (
        f" The intervals of {len(clear):,} {of_all} exclude zero. Shown are the {most} that lie "
        "the most standard errors from it."
    )
