"""GraphML, with yEd's labels and arrowheads. It is read as a stream, and no entity is expanded."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from xml.parsers import expat

from identifiability.formats.graphs.draft import Draft, Reading, too_many_edges
from identifiability.formats.graphs.naming import (
    add_nodes,
    arrow_mark,
    declare,
    marks_hidden,
    require_plain_names,
)
from identifiability.formats.messages import check_nesting, shown
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.limits import MAX_EDGES


@dataclass
class _Content:
    """One top-level graph, by identifiers."""

    labels: dict[str, str] = field(default_factory=dict)
    drawn_labels: dict[str, str] = field(default_factory=dict)
    groups: set[str] = field(default_factory=set)
    edges: list[tuple[str, ...]] = field(default_factory=list)
    blunt: list[list[str]] = field(default_factory=list)
    is_hidden: dict[str, bool] = field(default_factory=dict)
    loops_are_listed: bool = False

    def draft(self, reading: Reading, hidden_by_default: bool) -> Draft:
        draft = Draft("GraphML", reading)
        draft.loops_are_listed = self.loops_are_listed
        labels = {
            node: self.drawn_labels.get(node, label)
            for node, label in self.labels.items()
            if node not in self.groups
        }
        names = add_nodes(draft, labels, labels_are_names=bool(self.drawn_labels))
        for node in labels:
            if self.is_hidden.get(node, hidden_by_default):
                draft.hide(names[node])
        if self.groups:
            draft.remark("groups are not nodes")
        for source, mark, target, weight in self.edges:
            if source in self.groups or target in self.groups:
                raise InputError(
                    f"The edge from {shown(source)} to {shown(target)} ends at a group, not at a "
                    "node. Attach it to the nodes in the group."
                )
            draft.check_weight(names[source], names[target], weight)
            draft.join(names[source], mark, names[target])
        for ends in self.blunt:
            draft.blunt_edge([names[node] for node in ends])
        return draft


class _Handler:
    def __init__(self) -> None:
        self.graphs: list[_Content] = []
        self.key_names: dict[str, str] = {}
        self.path: list[str] = []
        self.nodes: list[str] = []
        self.directed: list[bool] = []
        self.edge = ["", "", "", ""]  # Its source, mark, target and weight.
        self.is_blunt = self.hidden_by_default = False
        self.node_key = ""  # The name of the key being declared, if it is one for nodes.
        # The field whose text is being gathered, the depth of its element, and the text so far.
        self.field, self.depth = "", 0
        self.pieces: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        parent = self.path[-1] if self.path else None
        self.path.append(tag)
        check_nesting(len(self.path))
        if parent is None and tag != "graphml":
            raise InputError(f"This is XML of the kind {shown(tag)}, not GraphML. Export GraphML.")
        try:
            if "data" in self.path:
                self._start_data(tag, attributes)
            else:
                self._start_structure(tag, parent, attributes)
        except KeyError as error:
            raise InputError(f"A <{tag}> lacks its attribute {error}. Add it.") from None

    def _start_structure(self, tag: str, parent: str | None, attributes: dict[str, str]) -> None:
        proper_parent = {"node": "graph", "edge": "graph", "hyperedge": "graph"}.get(tag, parent)
        if parent != proper_parent or (tag == "endpoint" and parent != "hyperedge"):
            raise InputError(f"A <{tag}> stands inside a <{parent}>. Write the file again.")
        if tag == "edge":
            stated = attributes.get("directed")
            directed = self.directed[-1] if stated is None else stated.lower() in ("true", "1")
            mark = "->" if directed else "--"
            self.edge = [attributes["source"], mark, attributes["target"], ""]
        elif tag == "node":
            self.nodes.append(attributes["id"])
            declare(self.graphs[-1].labels, self.nodes[-1])
            if "yfiles.foldertype" in attributes:
                self.graphs[-1].groups.add(self.nodes[-1])
        elif tag == "key":
            self.key_names[attributes["id"]] = attributes.get("attr.name", attributes["id"]).lower()
            is_for_nodes = attributes.get("for") == "node"
            self.node_key = self.key_names[attributes["id"]] if is_for_nodes else ""
        elif tag == "default":
            self.field, self.depth, self.pieces = "default", len(self.path), []
        elif tag == "graph":
            if not self.directed:
                self.graphs.append(_Content())
            self.directed.append(attributes.get("edgedefault") == "directed")
        elif tag == "hyperedge":
            self.graphs[-1].blunt.append([])
            self.is_blunt = False
        elif tag == "endpoint":
            self.graphs[-1].blunt[-1].append(attributes["node"])
        elif tag == "locator":
            raise InputError("The graph points to another file, which is not followed. Merge them.")

    def _start_data(self, tag: str, attributes: dict[str, str]) -> None:
        owner = self.path[self.path.index("data") - 1]
        if tag == "data":
            name = self.key_names.get(attributes["key"], attributes["key"])
            self.field, self.depth, self.pieces = f"{owner} {name}", len(self.path), []
        elif tag in ("NodeLabel", "Label.Text") and owner == "node":
            self.field, self.depth, self.pieces = "drawn label", len(self.path), []
        elif tag == "Label" and owner == "node":
            self._keep("drawn label", attributes.get("Text", ""))
        elif tag == "Arrows" and owner == "edge":
            heads = (attributes.get(end, "none") != "none" for end in ("source", "target"))
            self.edge[1] = arrow_mark(*heads)

    def text(self, piece: str) -> None:
        if len(self.path) == self.depth:
            self.pieces.append(piece)

    def _keep(self, field: str, text: str) -> None:
        if field == "default" and marks_hidden({self.node_key: text}):
            self.hidden_by_default = True
        if not text or not self.graphs:
            return
        content = self.graphs[-1]
        if field == "drawn label":
            content.drawn_labels.setdefault(self.nodes[-1], " ".join(text.split()))
        elif field == "node name" or (field == "node label" and not content.labels[self.nodes[-1]]):
            content.labels[self.nodes[-1]] = text
        elif field.startswith("node "):
            if (hidden := marks_hidden({field.removeprefix("node "): text})) is not None:
                content.is_hidden[self.nodes[-1]] = hidden
        elif field == "edge weight":
            self.edge[3] = text
        elif field == "graph self_loops":
            content.loops_are_listed = text == "listed"
        elif field == "hyperedge blunt":
            self.is_blunt = text == "true"

    def end(self, _: str) -> None:
        if len(self.path) == self.depth:
            self._keep(self.field, "".join(self.pieces).strip())
            self.depth = 0
        tag = self.path.pop()
        if "data" in self.path:
            return
        if tag == "edge":
            self.graphs[-1].edges.append(tuple(self.edge))
            if len(self.graphs[-1].edges) > MAX_EDGES:
                raise too_many_edges()
        elif tag == "node":
            self.nodes.pop()
        elif tag == "graph":
            self.directed.pop()
        elif tag == "hyperedge" and not self.is_blunt:
            raise InputError(
                'A hyperedge is no directed edge. If it is a blunt edge, add <data key="blunt">'
                "true</data> to it."
            )


def _refuse_declarations(name: str, system: object, public: object, internal: bool) -> None:
    if internal or (system and not str(system).endswith("graphml.dtd")):
        raise InputError(
            f"The file declares its own document type, {shown(name)}, whose entities are never "
            "expanded. Give GraphML without the <!DOCTYPE ...>."
        )


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    handler, parser = _Handler(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = handler.start
    parser.EndElementHandler = handler.end
    parser.CharacterDataHandler = handler.text
    parser.StartDoctypeDeclHandler = _refuse_declarations
    content = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(content))
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(
            f"Line {error.lineno + skipped} is not valid XML: {expat.ErrorString(error.code)}. "
            "Correct it, or export the file again."
        ) from None
    except InputError as error:
        raise type(error)(f"Line {parser.CurrentLineNumber + skipped}: {error}") from None
    for graph in handler.graphs:
        yield graph.draft(reading, handler.hidden_by_default)


def write(graph: Graph, mark_listed: bool) -> str:
    require_plain_names(graph.nodes, "GraphML")
    names = [escape(name) for name in graph.nodes]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    if mark_listed:
        lines += ['  <key id="self_loops" for="graph" attr.name="self_loops" attr.type="string"/>']
    if graph.hidden:
        lines += ['  <key id="hidden" for="node" attr.name="hidden" attr.type="boolean"/>']
    if graph.blunt:
        lines += ['  <key id="blunt" for="hyperedge" attr.name="blunt" attr.type="boolean"/>']
    lines += ['  <graph edgedefault="directed">']
    if mark_listed:
        lines += ['    <data key="self_loops">listed</data>']
    endings = dict.fromkeys(graph.hidden, '><data key="hidden">true</data></node>')
    lines += [f'    <node id="{name}"{endings.get(i, "/>")}' for i, name in enumerate(names)]
    lines += [f'    <edge source="{names[a]}" target="{names[b]}"/>' for a, b in graph.arcs]
    for index in graph.blunt:
        ends = "".join(f'<endpoint node="{names[node]}"/>' for node in index)
        lines += [f'    <hyperedge><data key="blunt">true</data>{ends}</hyperedge>']
    return "\n".join([*lines, "  </graph>", "</graphml>", ""])
