"""JSON: networkx's node-link, adjacency and Cytoscape layouts, and this package's own results."""

from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.naming import add_nodes, declare, marks_hidden
from identifiability.formats.literals.parser import Call, Link, Value, Word
from identifiability.formats.messages import shown
from identifiability.formats.numbers import is_nonzero
from identifiability.model.errors import InputError


def is_node_link(value: object) -> bool:
    return (
        isinstance(value, dict)
        and ("nodes" in value or "elements" in value)
        and ("drift" not in value or "edges" in value)
    )


def _list(value: object, what: str) -> list[Value]:
    if not isinstance(value, list):
        raise InputError(
            f"The JSON has no list of {what}. Write the graph with networkx.node_link_data, or as "
            '{"nodes": ["a", "b"], "edges": [["a", "b"]]}.'
        )
    return value


def _identifier(value: object) -> str:
    if type(value) is str:
        return value
    if value is None or isinstance(value, dict | Link | Call):
        raise InputError("A node has no id, or an edge no source or target. Add it.")
    # JSON has no tuples, so networkx writes the node (0, 1) as a list.
    return str(tuple(value) if isinstance(value, list) else value)


def _record(value: Value) -> Value:
    """Cytoscape wraps each node and edge in {"data": ...}."""
    if isinstance(value, dict) and "data" in value and "id" not in value and "source" not in value:
        return value["data"]
    return value


def draft_from_data(graph: object, kind: str, reading: Reading) -> Draft:
    settings = graph if isinstance(graph, dict) else {}
    if isinstance(settings.get("graph"), dict):  # networkx's attributes of the whole graph.
        kept = ("self_loops", "blunt_edges")
        settings = {
            key: settings["graph"][key] for key in kept if key in settings["graph"]
        } | settings
    parts = settings["elements"] if isinstance(settings.get("elements"), dict) else settings
    labels: dict[str, str] = {}
    hidden = list(map(_identifier, _list(parts.get("hidden", []), "hidden nodes")))
    for node in map(_record, _list(parts.get("nodes"), "nodes")):
        if isinstance(node, dict):
            label = node.get("name", node.get("label"))
            name = _identifier(node.get("id", label))
            declare(labels, name, str(label) if isinstance(label, str | int) else "")
            hidden += [name] if marks_hidden(node) else []
        else:
            declare(labels, _identifier(node))
    draft = Draft("JSON" if kind == "JSON" else f"{kind} nodes and edges", reading)
    draft.loops_are_listed = settings.get("self_loops") == "listed"
    names = add_nodes(draft, labels)
    for node in hidden:
        draft.hide(names[node])
    directed = settings.get("directed", True)
    if isinstance(directed, Word):
        directed = is_nonzero(directed)
    if not isinstance(directed, bool):
        raise InputError(f'"directed" is {shown(directed)}. Make it true or false.')
    for source, target, weight in _edges(parts, list(labels)):
        draft.check_weight(names[source], names[target], weight)
        draft.join(names[source], "->" if directed else "--", names[target])
    for ends in _list(parts.get("blunt_edges", []), "blunt edges"):
        draft.blunt_edge([names[_identifier(end)] for end in _list(ends, "a blunt edge's nodes")])
    return draft


def _edges(parts: dict[str, Value], nodes: list[str]) -> Iterator[tuple[str, str, object]]:
    keys = [key for key in ("edges", "links", "adjacency") if key in parts]
    if len(keys) > 1:
        raise InputError(f'The JSON has both "{keys[0]}" and "{keys[1]}". Keep one.')
    entries = _list(parts[keys[0]] if keys else None, "edges")
    if keys == ["adjacency"]:
        if len(entries) != len(nodes):
            raise InputError('"adjacency" and "nodes" differ in length. Write the file again.')
        for source, children in zip(nodes, entries, strict=True):
            for child in _list(children, "neighbours"):
                record = child if isinstance(child, dict) else {}
                yield source, _identifier(record.get("id")), record.get("weight")
        return
    for edge in map(_record, entries):
        weight: Value = None
        if isinstance(edge, Link) and edge.mark == "->":
            edge = [edge.left, edge.right]
        elif isinstance(edge, dict):
            weight = edge.get("weight")
            edge = [edge.get("source", edge.get("from")), edge.get("target", edge.get("to"))]
        if not isinstance(edge, list) or len(edge) != 2:
            raise InputError(f"{shown(edge)} is not an edge. Give a source and a target.")
        yield _identifier(edge[0]), _identifier(edge[1]), weight
