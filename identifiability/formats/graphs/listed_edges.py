"""Edges as literals list them, alone or in a constructor such as digraph(...) or Graph[...]."""

import re

from identifiability.formats.graphs.draft import Draft, Reading, too_many_nodes
from identifiability.formats.graphs.naming import Names
from identifiability.formats.literals.arrays import flat, is_array_call, rows_of, unknown_call
from identifiability.formats.literals.parser import Call, Link, Value, Word, opener_of
from identifiability.formats.messages import shown
from identifiability.formats.numbers import is_integer, is_nonzero, is_number
from identifiability.model.errors import InputError
from identifiability.model.keywords import option
from identifiability.model.limits import MAX_NODES

_DIRECTED = {"digraph", "multidigraph", "simpledigraph", "make_graph", "make_directed_graph"}
_DIRECTED |= {"add_edges_from", "add_weighted_edges_from", "digraphbyedges", "graph_from_edgelist"}
_UNDIRECTED = {"graph", "multigraph", "simplegraph", "edgeview", "edgedataview"}
_OF_MATRICES = {"adjacencygraph", "graph_from_adjacency_matrix", "from_numpy_array"}
_COSMETIC = re.compile(
    r"vertex(?:label|style|size|shape|coord)|edge(?:label|style|shape)|graphlayout|imagesize|plot"
    r"|entrymode|loops|multiedges|name$|immutable|sparse"
)
_RANGE = re.compile(r"([0-9]{1,9})\.\.([0-9]{1,9})|Range\[([0-9]{1,9})\]")
_FORMS = "Write edges as [(1, 2), (2, 3)], {1 -> 2, 2 -> 3} or {1: [2], 2: [3]}."


def is_graph_call(value: Value) -> bool:
    return isinstance(value, Call) and value.function in _DIRECTED | _UNDIRECTED | _OF_MATRICES


def from_call(call: Call, kind: str, reading: Reading) -> Draft:
    options = {key.lower(): value for key, value in call.keywords.items()}
    arguments = call.arguments + ([options.pop("edges")] if "edges" in options else [])
    singletons = _nodes(options.pop("singletons", []))
    stated = options.pop("directed", options.pop("directededges", None))
    if (
        len(arguments) not in (1, 2)
        or call.function in _OF_MATRICES
        or singletons is None
        or not all(map(_COSMETIC.match, options))
    ):
        raise unknown_call(call)
    edges, nodes = arguments[-1], _nodes(arguments[0]) if len(arguments) == 2 else []
    # Maple's arcs are a set of lists, and a number before them counts the nodes from 1.
    is_maple = isinstance(edges, list) and opener_of(edges) == "{"
    is_maple = is_maple and isinstance(edges, list) and {*map(opener_of, edges)} == {"["}
    if is_maple and nodes is None:
        nodes = _nodes(f"1..{arguments[0]}")
    if nodes is None:
        raise unknown_call(call)
    if call.name == "Digraph" and opener_of(edges) == "[" and flat(edges) is None:
        raise InputError(f"In GAP, these lists are not edges but each node's children. {_FORMS}")
    directed = call.function in _DIRECTED or is_maple
    if ends := flat(edges):
        if len(ends) == len(nodes):  # MATLAB's sources and targets.
            edges, nodes = [[a, b] for a, b in zip(nodes, ends, strict=True)], []
        elif call.function.startswith("make_") and len(ends) % 2 == 0:
            edges = [[a, b] for a, b in zip(ends[::2], ends[1::2], strict=True)]
    if stated is not None:
        directed = stated == "T" or bool(is_nonzero(str(stated)))
    is_macaulay2 = call.name.lower() == "digraph" and opener_of(arguments[-1]) == "{"
    draft = Draft("Macaulay2" if is_macaulay2 and not is_maple else f"{kind} {call.name}", reading)
    for name in nodes:
        draft.node(name)
    arrow = "--" if stated is not None and not directed else "->"
    add_edges(edges, "->" if directed else "--", draft, arrow)
    if len(arguments) == 2 and nodes and len(draft.positions) > len(set(nodes)):
        Names({name: name for name in nodes})[list(draft.positions)[len(set(nodes))]]
    for name in singletons:
        draft.node(name)
    return draft


def _nodes(value: Value) -> list[str] | None:
    """The names in a list, with ranges such as 1..4 written out."""
    is_range = isinstance(value, str) and _RANGE.fullmatch(value)
    if (items := flat([value] if is_range else value)) is None:
        return None
    names: list[str] = []
    for item in items:
        if found := _RANGE.fullmatch(item):
            numbers = range(int(found[1] or 1), int(found[2] or found[3]) + 1)
            if len(names) + len(numbers) > MAX_NODES:
                raise too_many_nodes()
            names += map(str, numbers)
        else:
            names.append(item)
    return names


def add_edges(value: Value, pair_mark: str, draft: Draft, arrow: str = "->") -> None:
    """`pair_mark` is what (a, b) stands for, and `arrow` what a -> b does."""
    if isinstance(value, dict):
        _add_children(value, pair_mark, draft)
        return
    if is_array_call(value) and (rows := rows_of(value)):
        value = [[*row] for row in rows.entries]
    if isinstance(value, Call):
        raise unknown_call(value)
    if not isinstance(value, list) or flat(value):
        raise InputError(
            f"The brackets hold no edges and no rows of a matrix. {_FORMS} Write a matrix as "
            "[[-1, 0], [2, -1]]."
        )
    has_arrows = any(isinstance(entry, Link) for entry in value)
    for entry in value:
        if isinstance(entry, list) and [*map(type, entry)] == [Word, Word]:
            draft.join(str(entry[0]), pair_mark, str(entry[1]))
        elif isinstance(entry, Link):
            _add_chain(entry, arrow, draft)
        elif isinstance(entry, str) and has_arrows:
            draft.node(entry)
        elif isinstance(entry, list) and len(entry) in (2, 3):
            source = _name(entry[0])
            _join(source, pair_mark, entry[1], draft)
            if len(entry) == 3:
                _check_attributes(source, _name(entry[1]), entry[2], draft)
        else:
            raise InputError(f"An item of the list is no edge. {_FORMS}")


def _name(value: Value) -> str:
    if isinstance(value, str):
        return str(value)
    if (names := flat([value])) is None:
        raise InputError(f"A list or a call stands where a node's name should. {_FORMS}")
    if is_number(names[0]) and not is_integer(names[0]):
        raise InputError(f"{shown(value)} is a measurement, not a node's name. {_FORMS}")
    return names[0]


def _join(source: str, mark: str, ends: Value, draft: Draft) -> None:
    draft.node(source)
    if isinstance(ends, list) and opener_of(ends) == "(" and len(ends) > 1:
        raise InputError(
            "The nodes seem to be tuples, whose names hold spaces and commas. Save the graph "
            "with networkx.write_graphml(G, 'graph.graphml')."
        )
    for target in ends if isinstance(ends, list) else [ends]:
        draft.join(source, mark, _name(target))


def _add_chain(link: Link, arrow: str, draft: Draft) -> None:
    while True:
        mark = {"->": arrow, "=>": "->"}.get(link.mark, link.mark)
        if mark not in ("->", "<-", "<->", "--", "|-|"):
            raise InputError(f"{shown(link.mark)} is not an arrow. {_FORMS}")
        if not isinstance(following := link.right, Link):
            _join(_name(link.left), mark, following, draft)
            return
        if "|-|" in (mark, following.mark):
            raise InputError("A chain with |-| is read in graph text only. Remove the brackets.")
        _join(_name(link.left), mark, following.left, draft)
        link = following


def _check_attributes(source: str, target: str, attributes: Value, draft: Draft) -> None:
    weight = attributes.get("weight") if isinstance(attributes, dict) else attributes
    if isinstance(weight, list) or (
        weight is attributes
        and weight not in (None, "None")
        and str(weight)[:1].isalpha()
        and str(weight).lower() not in ("nan", "na", "true", "false")
    ):
        raise InputError(f"An item has more than a source, a target and a weight. {_FORMS}")
    draft.check_weight(source, target, weight)


def _add_children(children: dict[str, Value], mark: str, draft: Draft) -> None:
    lists = [flat([*ends] if isinstance(ends, dict) else ends) for ends in children.values()]
    listed = [ends for ends in lists if ends is not None]
    is_nested = any(
        isinstance(inner, list) and opener_of(inner) != "{"
        for ends in children.values()
        if isinstance(ends, dict)
        for inner in ends.values()
    )
    if is_nested or len(listed) < len(lists) or any("->" in n for ends in listed for n in ends):
        raise InputError(
            "This has neither a list of nodes nor each node's children. Write the graph with "
            'networkx.node_link_data, or as {"nodes": ["a", "b"], "edges": [["a", "b"]]}.'
        )
    if _are_columns(children, listed):
        raise InputError(
            "These may be the columns of a table, and not each node's children. Write a table "
            f"with to_csv, giving {option('matrix')} if it is a matrix, or edges as a -> b."
        )
    for source in children:
        draft.node(source)
    for source, ends in children.items():
        if isinstance(ends, dict):
            for target, attributes in ends.items():
                draft.check_weight(
                    source,
                    target,
                    attributes.get("weight") if isinstance(attributes, dict) else attributes,
                )
        _join(source, mark, [*ends] if isinstance(ends, dict | list) else ends, draft)
    draft.remark(f"each key {'<-' if mark == '<-' else '->'} the nodes listed under it")


def _are_columns(children: dict[str, Value], listed: list[list[str]]) -> bool:
    named = {name for ends in listed for name in ends}
    if any(is_number(name) and not name.isdigit() for name in named):
        return True
    if len(listed) < 2 or len(set(map(len, listed))) > 1 or len(listed[0]) < 2:
        return bool(children.keys() & {"edges", "links", "vertices"}) and named.isdisjoint(children)
    has_entries = any(
        isinstance(ends, dict) and flat([*ends.values()]) is not None for ends in children.values()
    )
    if has_entries and all(set(ends) == named for ends in listed):
        return True
    return named.isdisjoint(children) or any(len(set(ends)) < len(ends) for ends in listed)
