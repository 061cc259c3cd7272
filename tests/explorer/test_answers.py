"""The page's answers, with no server and no browser, against the public functions."""

import base64
import json
import re
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import identifiability as idf
from identifiability.explorer.answers import answer
from identifiability.explorer.state import checked_state, editable_text, graph_of
from identifiability.generic.designs.msolve import find_msolve

SAMPLE_LINK = Path(__file__).parents[1] / "samples" / "explorer-link-1.txt"
ODD_NAMES = ["<img src=x onerror=alert(1)>", r"}\frac{&#65;$", "NF-κB", "__proto__", "a, b", "[1]"]


def drawn(graph, **assumptions):
    graph = idf.read_graph(graph)
    nodes = [{"name": n, "x": 120 * (i % 2), "y": 110 * i} for i, n in enumerate(graph.nodes)]
    lists = {"edges": graph.edges, "blunt_edges": graph.blunt_edges, "hidden": graph.hidden_nodes}
    state = {"format": 1, "nodes": nodes, "orders": [2, 3], **lists, **assumptions}
    return json.loads(json.dumps(state))


def ask(what, **request):
    """Everything must survive the journey as JSON."""
    return json.loads(json.dumps(answer({"ask": what, **request}), allow_nan=False))


def dropped(name, text, **request):
    return ask("open", name=name, content=base64.b64encode(text.encode()).decode(), **request)


def downloaded(state, kind):
    return base64.b64decode(ask("download", state=state, file=kind)["content"])


def checked(state):
    """`check` on a state, by another road than the explorer's."""
    names = [node["name"] for node in state["nodes"]]
    graph = idf.Graph.from_names(state["edges"], nodes=names, blunt_edges=state["blunt_edges"])
    keys = ("orders", "known_noise", "equal_noise", "hidden", "measurement_error", "known_edges")
    experiments = [(each["kind"], each["nodes"]) for each in state.get("interventions", [])]
    options = {key: state[key] for key in keys if key in state}
    return idf.check(graph, self_loops="listed", interventions=experiments, **options)


def leaves(tree):
    """The (tag, text) pairs of all MathML within an answer."""
    if isinstance(tree, list) and len(tree) == 3 and isinstance(tree[1], dict) and not_block(tree):
        yield from ((tree[0], child) for child in tree[2] if isinstance(child, str))
    for part in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from leaves(part)


def not_block(tree):
    return isinstance(tree[0], str) and isinstance(tree[2], list)


@pytest.mark.parametrize(
    ("graph", "assumptions", "verdict"),
    [
        ("first-figure", {}, "up_to_scale"),
        ("empty-model", {}, "empty_model"),
        ("gaussian-counterexample", {"orders": [2], "known_noise": [2]}, "not_identifiable"),
        ("1->2", {"known_edges": [["1", "1"]]}, "identifiable"),
        ("1->2", {"orders": [2], "equal_noise": [2]}, "up_to_scale"),
        ("x->y, h->x, h->y, h [hidden]", {}, "not_identifiable"),
        ("1->2", {"orders": [2], "measurement_error": ["2"]}, "not_identifiable"),
        (
            "1->2",
            {"orders": [2], "interventions": [{"kind": "cut", "nodes": ["2"]}]},
            "up_to_scale",
        ),
    ],
)
def test_the_verdict_is_that_of_check(graph, assumptions, verdict):
    state = drawn(graph, **assumptions)
    quick, thorough = ask("verdict", state=state), ask("verdict", state=state, thorough=True)
    assert quick["verdict"] == thorough["verdict"] == checked(state).verdict == verdict
    assert not thorough["refinable"]
    assert quick["refinable"] or quick["report"] == thorough["report"]


def test_no_self_loop_is_added_to_a_drawing():
    assert ask("verdict", state=drawn("1->2", edges=[["1", "2"]]))["verdict"] == "empty_model"


def test_solid_edges_are_the_identified_ones():
    state = drawn("gaussian-counterexample", orders=[2], known_noise=[2])
    reply = ask("verdict", state=state)
    solid = {(a, b) for a, b, look in reply["edges"] if look["dash"] == "solid"}
    assert solid == set(checked(state).identified_edges) == {("1", "1"), ("4", "4")}
    assert {key["look"]["colour"] for key in reply["legend"]} == {
        look["colour"] for *_, look in reply["edges"]
    }


def test_every_remedy_cures_and_keeps_the_nodes_in_place():
    state = drawn("1->2", orders=[2])
    remedies = ask("remedies", state=state)["remedies"]
    assert len(remedies) > 3
    for remedy in remedies:
        assert checked(remedy["state"]).identifiable, remedy["change"]
        assert remedy["state"]["nodes"] == state["nodes"]


@pytest.mark.slow
def test_the_downloads():
    state = drawn("a->b->a")
    assert idf.verify(downloaded(state, "certificate").decode())["nodes"] == ["a", "b"]
    assert downloaded(state, "proof").decode() == checked(state).proof_document()
    assert idf.read_graph(downloaded(state, "graph").decode()) == idf.read_graph("a->b->a")
    assert downloaded(state, "svg").startswith(b"<svg")
    assert b"tikzpicture" in downloaded(state, "tikz")


def test_a_dropped_certificate_is_verified_and_a_forged_one_refused():
    state = drawn("1->2", orders=[2], interventions=[{"kind": "cut", "nodes": ["2"]}])
    certificate = checked(state).certificate
    reply = dropped("any name", json.dumps(certificate))
    assert reply["valid"] and reply["state"]["interventions"] == state["interventions"]
    certificate["claim"]["verdict"] = "identifiable"
    reply = dropped("proof.json", json.dumps(certificate))
    assert reply["valid"] is False and "state" not in reply


def test_an_ambiguous_graph_is_not_guessed_at():
    state = drawn("a->b")
    choices = ask("read", text="a <-> b", state=state)["choices"]
    assert [choice["label"] for choice in choices] == ["bidirected: cycle", "bidirected: blunt"]
    cycle, blunt = (ask("read", text="a <-> b", state=state, **c)["drawing"] for c in choices)
    assert ["b", "a"] in cycle["edges"] and blunt["blunt_edges"] == [["a", "b"]]
    assert cycle["nodes"] == state["nodes"]
    assert len(dropped("m.csv", "0,1\n0,0\n")["choices"]) == 2


def test_no_file_that_a_request_names_is_touched(tmp_path):
    secret, touched = tmp_path / "graph.txt", []
    secret.write_text("unseen -> unheard")
    sys.addaudithook(lambda event, args: event == "open" and touched.append(args[0]))
    requests = [{"ask": "example", "name": str(secret)}]
    for text in (str(secret), secret.as_uri(), "-"):
        requests.append({"ask": "read", "text": text, "state": drawn("a->b")})
        requests.append({"ask": "open", "name": text, "content": ""})
    assert "unseen" not in json.dumps([*map(answer, requests)])
    assert str(secret) not in map(str, touched)
    secret.read_text()
    assert str(secret) in map(str, touched)


VIEWS = [
    *({"view": "equations", "show": show} for show in ("a_off", "a", "b", "cumulants")),
    *({"view": "treks", "rule": rule} for rule in ("list", "series", "shift", "zeta")),
    *({"view": "zeta", "proof": proof} for proof in ("main", "known_noise")),
]


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: "-".join(view.values()))
@pytest.mark.parametrize("names", [["1", "2"], ODD_NAMES[:2], ODD_NAMES[2:4]], ids=repr)
def test_the_views_are_typeset_with_names_as_text(view, names):
    state = drawn(idf.Graph.from_names([names]))
    found = set(leaves(ask("algebra", state=state, ends=names, **view)["report"]))
    assert found
    assert [text for _, text in found if re.search(r"\\|&#", text) and text not in names] == []
    assert names == ["1", "2"] or {("mtext", name) for name in names} <= found


def test_a_proof_under_other_assumptions_says_so():
    def caveat(graph, **assumptions):
        return ask("algebra", view="zeta", state=drawn(graph, **assumptions))["caveat"]

    assert caveat("1->2, 1 [hidden]") and caveat("1->2", orders=[2]) and not caveat("1->2")


@st.composite
def graphs(draw):
    names = st.sampled_from([*ODD_NAMES, "1", "2", "0", "x", "digraph", "two-cycle", "a.txt"])
    nodes = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    node = st.sampled_from(nodes)
    loops = [(name, name) for name in nodes if draw(st.booleans())]
    edges = draw(st.lists(st.tuples(node, node), max_size=4)) + loops
    blunt = draw(st.lists(st.lists(node, min_size=2, max_size=3), max_size=1))
    hidden = draw(st.lists(node, max_size=1))
    return idf.Graph.from_names(edges, nodes=nodes, blunt_edges=blunt, hidden=hidden)


@given(graphs())
def test_the_text_beside_a_drawing_reads_back_as_that_drawing(graph):
    def parts(state):
        nodes = sorted(node["name"] for node in state["nodes"])
        blunt = sorted(map(sorted, state["blunt_edges"]))
        return nodes, sorted(state["edges"]), blunt, state["hidden"]

    state = drawn(graph.with_self_loops("listed"))
    text = editable_text(graph_of(checked_state(state)))
    assert parts(ask("read", text=text, state=state)["drawing"]) == parts(state)


def test_a_stored_link_is_restored():
    code = SAMPLE_LINK.read_text().strip().partition("#")[2]
    state = json.loads(base64.urlsafe_b64decode(code + "=="))
    assert ask("restore", state=state)["state"] == state
    assert state["interventions"] == [{"kind": "cut", "nodes": ["x"]}]
    assert ask("verdict", state=state)["verdict"] == "locally_identifiable"
    expected = "up_to_scale" if find_msolve() else "locally_identifiable"
    assert ask("verdict", state=state, thorough=True)["verdict"] == expected
    assert "Upgrade" in ask("restore", state=state | {"format": 2})["error"]


@pytest.mark.parametrize("junk", [None, "1", 1e400, -1, [None], [["1"]], [["1", "3"]], [{}], {}])
def test_a_damaged_request_gets_an_error(junk):
    state = checked_state(drawn("1->2"))
    for key in state:
        assert "error" in answer({"ask": "verdict", "state": state | {key: junk}}), key
    assert "error" in answer({"ask": junk})
    for what in ("verdict", "remedies", "download", "algebra", "restore", "read", "open"):
        assert "error" in answer({"ask": what, "state": junk, "text": junk, "content": junk})
