"""A model's graph, with what is measured with error, intervened on or known."""

from dataclasses import replace

from identifiability.model.design import Kind
from identifiability.model.model import Model
from identifiability.model.phrases import listed
from identifiability.pictures.captions import SAMPLE_WIDTH, Key
from identifiability.pictures.graphs import Styling
from identifiability.pictures.lettering import shortened
from identifiability.pictures.network import note_text
from identifiability.pictures.palette import GREY
from identifiability.pictures.strokes import Style

KNOWN = Style(GREY, 1.9, tag="=")
_ERROR = "+ error"
_EFFECTS = {
    Kind.SHIFT: "shifts the mean input of {}",
    Kind.NOISE: "changes the noise of {}",
    Kind.CUT: "cuts the edges into {}",
    Kind.HARD: "cuts the edges into {}, and changes self-loop and noise",
}
_MOST_NUMBERED = 6


def model_styling(model: Model) -> Styling:
    graph, design, styling = model.graph, model.design, Styling.plain(model.graph)

    def note(nodes: tuple[int, ...], text: str) -> None:
        for node in nodes:
            notes = tuple(dict.fromkeys([*styling.nodes[node].notes, text]))
            styling.nodes[node] = replace(styling.nodes[node], notes=notes)

    def explain(text: str, meaning: str) -> None:
        key = Key([note_text(SAMPLE_WIDTH / 2, text)], meaning)
        styling.keys += [key] * (key not in styling.keys)

    if design.measurement_error:
        note(design.measurement_error, _ERROR)
        explain(_ERROR, "measured with an independent error")
    count = len(design.interventions)
    for number, experiment in enumerate(design.interventions, 1):
        text, effect = experiment.kind.value, _EFFECTS[experiment.kind]
        names = listed([shortened(graph.nodes[node]) for node in experiment.nodes], 6)
        if count > _MOST_NUMBERED:
            explain(text, f"one of the {count} experiments {effect.format('this node')}")
        elif count > 1:
            text = f"{text} {number}"
            explain(text, f"experiment {number} {effect.format(names)}")
        else:
            explain(text, f"an experiment {effect.format(names)}")
        note(experiment.nodes, text)
    if design.known_edges:
        styling.arcs |= dict.fromkeys(design.known_edges, KNOWN)
        styling.explain(KNOWN, "known edge: its value is given")
    return styling
