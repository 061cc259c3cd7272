"""JSON: networkx's node-link, adjacency and Cytoscape layouts, and this package's own results."""

from collections.abc import Iterator
from typing import Any

from identifiability.formats.cells import Cells
from identifiability.formats.decoding import parse_json
from identifiability.formats.graphs.delimited import draft_from_cells
from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.edge_columns import named_columns
from identifiability.formats.graphs.naming import add_nodes, declare
from identifiability.formats.messages import shown
from identifiability.formats.sheets import text_rows
from identifiability.model.errors import InputError


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    content = parse_json(text)
    if _are_edge_records(content):
        content = [list(content[0]), *([row.get(key) for key in content[0]] for row in content)]
    if isinstance(content, list) and content and all(isinstance(row, list) for row in content):
        if any(isinstance(cell, list | dict) for row in content for cell in row):
            raise InputError("The JSON nests lists too deeply for a matrix. Give rows of numbers.")
        yield draft_from_cells(Cells.of(text_rows(content), "JSON"), reading)
        return
    if isinstance(content, dict) and "nodes" not in content:
        content = content.get("claim", content.get("graphs", content))
    for graph in content if isinstance(content, list) else [content]:
        yield _draft(graph, reading)


def _are_edge_records(content: Any) -> bool:
    """Whether this is a table of edges as pandas and jsonlite write it, a record for each row."""
    if not isinstance(content, list) or not content or not isinstance(content[0], dict):
        return False
    alike = all(isinstance(row, dict) and row.keys() == content[0].keys() for row in content)
    return alike and named_columns(list(content[0])) is not None


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(
            f"The JSON has no list of {what}. Write the graph with networkx.node_link_data, or as "
            '{"nodes": ["a", "b"], "edges": [["a", "b"]]}.'
        )
    return value


def _identifier(value: Any) -> str:
    if value is None or isinstance(value, dict):
        raise InputError("A node has no id, or an edge no source or target. Add it.")
    # JSON has no tuples, so networkx writes the node (0, 1) as a list.
    return str(tuple(value) if isinstance(value, list) else value)


def _record(value: Any) -> Any:
    """Cytoscape wraps each node and edge in {"data": ...}."""
    if isinstance(value, dict) and value.keys().isdisjoint(("id", "source")):
        return value.get("data", value)
    return value


def _draft(graph: Any, reading: Reading) -> Draft:
    settings = graph if isinstance(graph, dict) else {}
    parts = settings["elements"] if isinstance(settings.get("elements"), dict) else settings
    labels: dict[str, str] = {}
    for node in map(_record, _list(parts.get("nodes"), "nodes")):
        if isinstance(node, dict):
            label = node.get("name", node.get("label"))
            name = _identifier(node.get("id", label))
            declare(labels, name, label if isinstance(label, str) else "")
        else:
            declare(labels, _identifier(node))
    draft = Draft("JSON", reading)
    draft.loops_are_listed = settings.get("self_loops") == "listed"
    names = add_nodes(draft, labels)
    directed = settings.get("directed", True)
    if not isinstance(directed, bool):
        raise InputError(f'"directed" is {shown(directed)}. Make it true or false.')
    for source, target, weight in _edges(parts, list(labels)):
        draft.check_weight(names[source], names[target], weight)
        draft.join(names[source], "->" if directed else "--", names[target])
    for ends in _list(parts.get("blunt_edges", []), "blunt edges"):
        draft.blunt_edge([names[_identifier(end)] for end in _list(ends, "a blunt edge's nodes")])
    return draft


def _edges(parts: dict[str, Any], nodes: list[str]) -> Iterator[tuple[str, str, object]]:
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
        weight = None
        if isinstance(edge, dict):
            weight = edge.get("weight")
            edge = [edge.get("source", edge.get("from")), edge.get("target", edge.get("to"))]
        if not isinstance(edge, list) or len(edge) != 2:
            raise InputError(f"{shown(edge)} is not an edge. Give a source and a target.")
        yield _identifier(edge[0]), _identifier(edge[1]), weight
