"""Labels, weights, assumptions, classes of graphs, and estimates as graphs."""

import json

import numpy as np
import pytest

import identifiability as idf
from identifiability.pictures.intervals import Intervals
from identifiability.pictures.palette import BLUE, VERMILLION
from identifiability.pictures.scene import Box, Line, Text
from picture_checks import lines_by_edge, made_up_estimate, shapes, texts

FORK = "a->b, a->c"
ROW = {"b": (0, 0), "a": (1, 0), "c": (2, 0)}


def from_left(picture):
    return [text.text for text in sorted(shapes(picture, Text), key=lambda text: text.at.real)]


@pytest.mark.parametrize(
    ("options", "left", "right"),
    [
        ({"edge_labels": {("a", "b"): "up", "a->c": "$x"}}, "up", "$x"),
        ({"weights": {("a", "b"): 0.25, "c<-a": "-1/3"}}, "0.25", "−1/3"),
        ({"weights": np.array([[-1, 0, 0], [2, -1, 0], [-3, 0, -1]])}, "2", "−3"),
    ],
)
def test_labels_and_weights_stand_on_their_edges(options, left, right):
    picture = idf.draw(FORK, positions=ROW, show_self_loops=False, legend=False, **options)
    assert from_left(picture) == ["b", left, "a", right, "c"]


def test_weights_show_in_width_and_colour():
    graph = idf.read_graph(FORK)
    found = lines_by_edge(idf.draw(graph, weights={"a->b": 1, "a->c": -4}, legend=False), graph)
    (light,), (heavy,) = found["a", "b"], found["a", "c"]
    assert (light.colour, heavy.colour) == (VERMILLION, BLUE) and heavy.width > 2 * light.width


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"positions": {"a": (0, 0)}}, "leaves out b and c"),
        ({"positions": ROW | {"d": (0, 1)}}, "no node 'd'"),
        ({"positions": ROW | {"c": (0, 0)}}, "b and c are too near"),
        ({"positions": ROW | {"c": (1e-9, 0)}}, "b and c are too near"),
        *(({"positions": ROW | {"c": bad}}, "two numbers") for bad in (1, "12", (0, np.nan))),
        ({"positions": [(0, 0)]}, "each node's name"),
        ({"edge_labels": {"b->a": "x"}}, "no edge b->a"),
        ({"edge_labels": {"a|-|b": "x"}}, "no directed edge"),
        ({"weights": {"a->b": "much"}}, "weight of a->b"),
        ({"weights": {"a->b": "1e400"}}, "too large"),
        ({"weights": [[-1, 2, 0], [0, -1, 0], [0, 0, -1]]}, "Transpose"),
        ({"standardised": True}, "for an estimate"),
        ({"format": "png"}, "ending of `out`"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message):
    with pytest.raises(idf.InputError, match=message):
        idf.draw(FORK, **options)


def test_a_result_keeps_its_own_assumptions():
    with pytest.raises(idf.InputError, match="`hidden` where"):
        idf.draw(idf.check(FORK), hidden="a")


def test_self_loops_that_are_not_drawn_are_told():
    graph = "a->b->a, a->a"
    assert len(shapes(idf.draw(graph, show_self_loops=False), Line)) == 2
    assert "Every node but b has one" in " ".join(texts(idf.draw(graph, show_self_loops=False)))


def test_assumptions_are_marked_at_their_nodes():
    assumed = {"hidden": "a", "measurement_error": "b", "interventions": ["cut:c", "shift:b,c"]}
    picture = idf.draw(FORK, legend=False, known_edges="a->c", **assumed)
    inside = {
        tuple(
            t.text for t in shapes(picture, Text) if abs(t.at - box.centre) < box.size.imag / 2
        ): box.dashed
        for box in shapes(picture, Box)
    }
    expected = [("a",), ("b", "+ error", "shift 2"), ("c", "cut 1", "shift 2"), ("=",)]
    assert inside == {lines: lines == ("a",) for lines in expected}
    assert "stroke-dasharray" in picture.svg() and "dash pattern" in picture.tikz()


def test_a_class_sets_shared_edges_apart():
    texts_ = ["a->b, b->c, a->d", "b->a, b->c, d", "d, a->b, b->c"]
    picture = idf.draw([idf.read_graph(text) for text in texts_], legend=False)
    union = idf.read_graph(texts_[0])
    assert picture.positions == idf.draw(union, edge_labels={"a->d": "1/3"}).positions
    between = idf.draw(
        [idf.read_graph(text) for text in texts_], legend=False, show_self_loops=False
    )
    at = {text.text: text.at for text in shapes(between, Text)}

    def nearest(point):
        return min("abcd", key=lambda name: abs(at[name] - point))

    line = {nearest(s.points[0]) + nearest(s.points[-1]): s for s in shapes(between, Line)}
    assert line.keys() == {"ab", "bc", "ad"} and "1/3" in at
    assert [edge for edge in line if line[edge].dashed] == ["ad"]
    assert [edge for edge in line if line[edge].colour == BLUE] == ["ab"]
    with pytest.raises(idf.InputError, match="same nodes"):
        idf.draw([union, idf.read_graph("a->b")])


def test_the_standardised_scale_does_not_depend_on_units():
    content, units = made_up_estimate(2), np.array([1000.0, 0.1])
    change = np.outer(units, 1 / units)
    rescaled = {key: (change * content[key]).tolist() for key in ("drift", "intervals")}
    fit = Intervals.from_dict(content | rescaled | {"standard_deviations": units.tolist()})
    assert {"0.25", "0.50", "0.75", "1.00"} <= set(texts(idf.draw(fit, standardised=True)))
    with pytest.raises(idf.InputError, match="standard_deviations"):
        idf.draw(Intervals.from_dict(content), standardised=True)


def test_a_small_entry_is_not_written_as_zero():
    drift = [[-1, 0.003], [2e-5, 0]]
    fit = Intervals.from_dict(made_up_estimate(2) | {"drift": drift, "intervals": [drift, drift]})
    assert {"0.003", "2e−5", "0.00"} <= set(texts(idf.draw(fit)))


def test_an_estimate_as_a_graph_has_the_edges_that_exclude_zero():
    content = made_up_estimate(2)
    content["intervals"][0][0][1] = -0.1  # The interval of x1 -> x0.
    picture = idf.draw(Intervals.from_dict(content), as_graph=True, show_self_loops=False)
    assert "0.75" in texts(picture) and "0.5" not in texts(picture)
    assert picture.positions["x0"][1] > picture.positions["x1"][1]
    assert "The model does not fit." in texts(picture)


@pytest.mark.parametrize("as_graph", [False, True])
def test_an_entry_that_is_not_identified_is_not_shown_as_zero(as_graph):
    content = made_up_estimate(2) | {"hidden": ["h"]}
    content["drift"][0][1] = None
    shown = texts(idf.draw(Intervals.from_dict(content), as_graph=as_graph))
    assert "?" in shown and "hidden: h" in " ".join(shown) and "fixed" not in " ".join(shown)


def test_notebook_views_hold_a_picture_unless_it_is_large():
    result = idf.check("a->b")
    assert idf.draw(result).svg() in result._repr_html_()
    assert idf.draw(result.graph).svg() in result.graph._repr_html_()
    assert "<svg" not in idf.check("->".join(map(str, range(40))))._repr_html_()


def test_the_command_takes_its_own_positions_back(cli, tmp_path):
    out, saved = tmp_path / "a.svg", tmp_path / "places.json"
    saved.write_text(cli("draw", FORK, "--positions", json.dumps(ROW), "--out", out, "--json").out)
    weights = '{"nodes": ["c", "b", "a"], "drift": [[-1, 0, 3], [0, -1, 2], [0, 0, -1]]}'
    flags = ["--weights", weights, "--edge-labels", "a->b=x=y", "--hide-self-loops"]
    assert cli("draw", FORK, "--positions", saved, *flags, "--out", out).status == 0
    options = {"weights": {"a->b": 2, "a->c": 3}, "edge_labels": {"a->b": "x=y"}}
    expected = idf.draw(FORK, positions=ROW, show_self_loops=False, **options)
    assert out.read_text("utf-8") == expected.svg()
