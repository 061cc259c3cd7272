"""What the page shows and a link stores: a drawing and its assumptions, as plain JSON."""

from collections.abc import Collection, Mapping

from identifiability.explorer.fields import Json, choice, damaged, field, items
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.graph_text import quote
from identifiability.formats.models import read_model
from identifiability.model.design import Kind
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.limits import MAX_ORDER
from identifiability.model.model import Model
from identifiability.pictures.layout import MOST_NODES, node_coordinates, require_drawable

FORMAT = 1
Places = Mapping[str, tuple[float, float]]

_ORDER_KEYS = ("orders", "known_noise", "equal_noise")
_FARTHEST = 1e6
_ACROSS, _DOWN = 2.7, 2.1  # From a figure's points to the page's units.


def checked_state(given: object) -> Json:
    """The state with every key, if it can be drawn. Its assumptions may still conflict."""
    if (version := field(given, "format", int)) != FORMAT:
        raise InputError(
            f"The link has format {version}, and this version reads format {FORMAT}. Upgrade the "
            "package."
        )
    nodes = [_node(node) for node in items(given, "nodes", dict)]
    names = {node["name"] for node in nodes}
    if len(names) < len(nodes) or len(nodes) > MOST_NODES:
        raise damaged("nodes")

    def among_nodes(group: list[object], key: str, sizes: Collection[int] = ()) -> list[object]:
        fits = not sizes or len(group) in sizes
        if not fits or not all(isinstance(name, str) and name in names for name in group):
            raise damaged(key)
        return group

    state: Json = {"format": FORMAT, "nodes": nodes}
    for key, most in (("edges", 2), ("known_edges", 2), ("blunt_edges", MAX_ORDER)):
        state[key] = [among_nodes(e, key, range(2, most + 1)) for e in items(given, key, list)]
    for key in ("hidden", "measurement_error"):
        state[key] = among_nodes(field(given, key, list, []), key)
    state["interventions"] = [
        {
            "kind": choice(experiment, "kind", [kind.value for kind in Kind]),
            "nodes": among_nodes(field(experiment, "nodes", list), "interventions"),
        }
        for experiment in items(given, "interventions", dict)
    ]
    for key in _ORDER_KEYS:
        state[key] = sorted(set(items(given, key, int)))
        if not all(1 <= order <= MAX_ORDER for order in state[key]):
            raise damaged(key)
    return state


def _node(given: Json) -> Json:
    node = {"name": field(given, "name", str), "x": given.get("x"), "y": given.get("y")}
    for key in ("x", "y"):
        if not isinstance(value := node[key], int | float) or not abs(value) < _FARTHEST:
            raise damaged(key)
    return node


def graph_of(state: Json) -> Graph:
    """The graph exactly as it is drawn: no rule adds self-loops."""
    draft = Draft("drawn", Reading(self_loops="listed"))
    for node in state["nodes"]:
        draft.node(node["name"])
    for source, target in state["edges"]:
        draft.edge(source, target)
    for names in state["blunt_edges"]:
        draft.blunt_edge(names)
    for name in state["hidden"]:
        draft.hide(name)
    return draft.finish()


def options_of(state: Json) -> Json:
    """The keywords for `check`."""
    return {
        **{key: state[key] for key in (*_ORDER_KEYS, "measurement_error", "known_edges")},
        "interventions": [(each["kind"], each["nodes"]) for each in state["interventions"]],
    }


def model_of(state: Json) -> Model:
    return read_model(graph_of(state), **options_of(state))


def places_of(state: Json) -> Places:
    return {node["name"]: (node["x"], node["y"]) for node in state["nodes"]}


def drawing_of(graph: Graph, places: Places | None = None) -> Json:
    """The graph's part of a state. It is laid out anew unless every node has a place."""
    require_drawable(graph)
    if places is None or not all(name in places for name in graph.nodes):
        points = node_coordinates(graph).items()
        places = {name: (round(x * _ACROSS), round(y * _DOWN)) for name, (x, y) in points}
    return {
        "nodes": [{"name": n, "x": places[n][0], "y": places[n][1]} for n in graph.nodes],
        "edges": list(map(list, graph.edges)),
        "blunt_edges": list(map(list, graph.blunt_edges)),
        "hidden": list(graph.hidden_nodes),
    }


def state_of(model: Model, places: Places | None = None) -> Json:
    design = model.design

    def names(nodes: Collection[int]) -> list[str]:
        return [model.graph.nodes[node] for node in nodes]

    return {
        "format": FORMAT,
        **drawing_of(model.graph, places),
        "measurement_error": names(design.measurement_error),
        "interventions": [
            {"kind": each.kind.value, "nodes": names(each.nodes)} for each in design.interventions
        ],
        "known_edges": [names(arc) for arc in design.known_edges],
        "orders": list(model.orders),
        "known_noise": list(model.known_noise),
        "equal_noise": list(design.equal_noise),
    }


def editable_text(graph: Graph) -> str:
    """Graph text to edit. A full set of self-loops goes unlisted, so new nodes get one too."""
    names = [quote(name) for name in graph.nodes]
    links = [(a, b) for a, b in graph.arcs if a != b]
    loops = [(a, b) for a, b in graph.arcs if a == b]
    linked = {node for edge in (*links, *graph.blunt) for node in edge}
    remark = "" if loops else "# self-loops: listed"
    if len(loops) == len(linked) == graph.size:
        loops, remark = [], "# all have self-loops"
    alone = set(range(graph.size)) - linked - {node for node, _ in loops}
    lines = [
        remark,
        *(f"{names[a]} -> {names[b]}" for a, b in links + loops),
        *(" |-| ".join(names[node] for node in edge) for edge in graph.blunt),
        *(names[node] for node in sorted(alone)),
        *(f"{names[node]} [hidden]" for node in graph.hidden),
    ]
    return "".join(f"{line}\n" for line in lines if line)
