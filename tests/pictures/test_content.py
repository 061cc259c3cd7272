"""A picture says what its result says."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import identifiability as idf
from identifiability.pictures.estimates import estimate_scene
from identifiability.pictures.intervals import Intervals
from identifiability.pictures.pattern import lowest_term_entries
from identifiability.pictures.scene import Line, Text, bounds
from identifiability.pictures.strokes import BAND
from picture_checks import lines_by_edge, made_up_estimate, shapes, texts


def banded(picture, graph):
    found = lines_by_edge(picture, graph)
    return {edge for edge, lines in found.items() if any(line.colour == BAND for line in lines)}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("gaussian-counterexample", {"orders": [2], "known_noise": [2]}),
        ("three-components", {}),
        ("1->2, 2->1", {}),
        ("1->2, 2->1, 1 |-| 2, 2->3", {}),
    ],
)
def test_edges_are_styled_as_the_verdict_says(text, options):
    result = idf.check(text, **options)
    found = lines_by_edge(idf.draw(result, legend=False), result.graph)
    line = {edge: lines[-1] for edge, lines in found.items()}
    alone = {edges[0] for edges in result.ratio_classes if len(edges) == 1}
    assert {edge for edge in line if line[edge].width > 1.5} == set(result.identified_edges)
    assert {edge for edge in line if line[edge].dashed} == alone - set(result.identified_edges)
    for first, second in combinations(set(line) - alone, 2):
        together = any(first in edges and second in edges for edges in result.ratio_classes)
        assert (line[first].colour == line[second].colour) == together


@pytest.mark.parametrize("known", [(), "x->x"])
def test_edges_that_can_be_exchanged_are_never_drawn_as_unique(known):
    result = idf.check("x->h->y", hidden="h", known_edges=known)
    found = lines_by_edge(idf.draw(result, legend=False), result.graph)
    assert all(found[node, node][-1].dotted for node in "hy")
    assert all(found[edge][-1].dashed for edge in [("x", "h"), ("h", "y")])


def test_the_command_checks_under_the_assumptions_that_it_shows(cli, tmp_path):
    out, graph = tmp_path / "a.svg", "1->2, 2->1"
    flags = ["--identified", "--orders", "1,2", "--intervene", "cut:1", "--known-edges", "1->1"]
    assert cli("draw", graph, *flags, "--out", out).status == 0
    assert all(text in out.read_text("utf-8") for text in (">Identifiable<", ">cut<", "(3 edges)"))


def test_classes_differ_by_letter_when_colours_run_out():
    result = idf.check(", ".join(f"a{n}->b{n}" for n in range(5)))
    letters = [text for text in texts(idf.draw(result, legend=False)) if text.isupper()]
    assert sorted(letters) == sorted("ABCDE" * 3)


def test_the_caption_keeps_a_verdicts_reservations():
    doubtful = replace(idf.check("1->2"), stable=None, proof="probabilistic", error_bound=2.0**-70)
    caption = " ".join(texts(idf.draw(doubtful)))
    assert "stable matrix" in caption and "2^-70" in caption


def test_an_empty_model_claims_nothing_about_edges():
    picture = idf.draw(idf.check("1->2, 2->1", self_loops="listed"))
    assert "Empty model" in texts(picture)
    assert not any("identified" in text for text in texts(picture))


def test_highlights_band_their_edges_alone():
    graph = idf.read_graph("first-figure")
    proof, trek = idf.zeta_determinant(graph), next(idf.treks(graph, [1, 4], max_length=4))
    for highlight, edges in [
        (proof, proof.polytree),
        ("polytree", proof.polytree),
        (trek, [("1", "3"), ("3", "4")]),
        ("2->3", [("2", "3")]),
        ([(4, 4)], [("4", "4")]),
    ]:
        assert banded(idf.draw(graph, highlight=highlight, legend=False), graph) == set(edges)


def test_a_trek_may_start_at_a_blunt_edge():
    graph = "1->2, 3->4, 1 |-| 3"
    picture = idf.draw(graph, highlight=next(idf.treks(graph, [2, 4])), legend=False)
    assert sum(line.colour == BAND for line in shapes(picture, Line)) == 3


@pytest.mark.parametrize(
    ("highlight", "message"),
    [("2->1", "no edge 2 -> 1"), ("1->9", "no node"), (5, "one trek"), ([], "no edge")],
)
def test_bad_highlights_are_named(highlight, message):
    with pytest.raises(idf.InputError, match=message):
        idf.draw("1->2", highlight=highlight)


def test_subjects_without_a_picture_are_refused():
    with pytest.raises(idf.InputError, match="highlight=trek"):
        idf.draw(next(idf.treks("1->2", [1, 2])))
    with pytest.raises(idf.InputError, match="no picture of a ZeroPattern"):
        idf.draw(idf.zero_pattern("1->2"))


@pytest.mark.parametrize("graph", ["1->2", "1->2, 3->2", "first-figure", "1->2->3, 4->2, 4->5"])
def test_marked_entries_are_those_of_the_lowest_permutations(graph):
    proof = idf.zeta_determinant(graph)
    taken = {cell for term in proof.permutations for cell in enumerate(term.columns)}
    assert lowest_term_entries(proof.entry_degrees) == taken


def test_the_pattern_shows_each_degree_at_its_row_and_column():
    proof = idf.zeta_determinant("1->2, 3->2")
    labels = shapes(idf.draw(proof, legend=False), Text)
    at = {label.text: label.at for label in labels}
    digits = {np.round(t.at, 3): int(t.text) for t in labels if t.text.isdigit()}
    expected = {}
    for (row, column), entry in proof.minor.todok().items():
        x, y = at[" → ".join(proof.columns[column])], at[f"({', '.join(proof.rows[row])})"]
        expected[np.round(complex(x.real, y.imag), 3)] = entry.as_poly().monoms()[-1][0]
    assert digits == expected


def test_a_large_pattern_says_that_it_merges_cells():
    picture = idf.draw(idf.zeta_determinant("->".join(map(str, range(13)))))
    assert "up to 2 × 2 entries" in " ".join(texts(picture))


def test_intervals_stand_at_their_values_on_the_axis():
    scene = estimate_scene(Intervals.from_dict(made_up_estimate(2)), None, True)
    at = {shape.text: shape.at for shape in scene.shapes if isinstance(shape, Text)}
    zero, one = at["0"].real, at["1"].real
    (line,) = [
        shape
        for shape in scene.shapes
        if isinstance(shape, Line)
        and shape.width == 1
        and shape.points[0].imag == pytest.approx(at["x0 → x1"].imag)
    ]
    # The edge x0 -> x1 is the entry [1, 0], which is 0.75.
    assert [(p.real - zero) / (one - zero) for p in line.points] == pytest.approx([0.45, 1.05])
    assert at["0.75"].real < at["0.50"].real and at["0.75"].imag > at["0.50"].imag
    assert "The model does not fit." in at


@pytest.mark.parametrize("scale", [0, 1e-30, 1e30])
def test_estimates_of_any_size_stay_on_the_page(scale):
    scene = estimate_scene(Intervals.from_dict(made_up_estimate(2, scale)), None, True)
    assert abs(bounds(scene.shapes)[1]) < 600


def test_a_selection_of_intervals_is_declared():
    fit = Intervals.from_dict(made_up_estimate(13))
    for highlight, count in ((None, 126), ("x1->x2", 1)):
        shown = [s.text for s in estimate_scene(fit, highlight, True).shapes if isinstance(s, Text)]
        assert sum("→" in text for text in shown) == count
        assert f"{count} of 169 entries" in " ".join(shown)


@pytest.mark.parametrize("junk", [None, [], [[1]], [{}], -1, True, {"a": 1}, [["x0", "y"]]])
def test_a_damaged_estimate_is_refused(junk):
    good = made_up_estimate(2)
    for key in good.keys() - ({"warnings"} if junk == [] else set()):
        with pytest.raises(idf.InputError):
            Intervals.from_dict(good | {key: junk})
