import json
from contextlib import suppress
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import identifiability as idf

DRIFT = ((Fraction(-5, 2), 0), (Fraction(1, 10), -1))
NOISE = {2: (1, 2), 3: (Fraction(1, 3), -1)}
TABLE = ",a,b\na,-2.5,0\nb,0.1,-1\nC2,1,2\nC3,1/3,-1\n"
JSON = json.dumps(
    {"nodes": ["a", "b"], "drift": [[-2.5, 0], [0.1, -1]], "noise": {"2": [1, 2], "3": ["1/3", -1]}}
)


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "parameter.txt"
    path.write_bytes(text.encode(encoding))
    return idf.check_point(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        (JSON, "a b"),
        ("Run 3\n" + JSON, "a b"),
        (TABLE, "a b"),
        (TABLE.replace("\n", "\r\n\r\n"), "a b"),
        ("Parameter of run 3\n\n" + TABLE.replace(",", ";").replace(".", ","), "a b"),
        (TABLE.replace(",", "\t").replace("-", "−"), "a b"),
        ("a,b\nb,0.1,-1\na,-2.5,0\nC_3,1/3,-1\nC_2,1,2", "a b"),
        (",,a,b\n0,a,-2.5,0\n1,b,0.1,-1\n2,C2,1,2\n3,C3,1/3,-1", "a b"),
        (TABLE.replace(",", ",,"), "a b"),
        ("# M\n-2.5 0\n0.1 -1\nC2 1 2\nC3 1/3 -1", "1 2"),
        (",C2,C3\nC2,-2.5,0\nC3,0.1,-1\nC2,1,2\nC3,1/3,-1", "C2 C3"),
        (",2,1\n1,0.1,-1\n2,-2.5,0\nC2,1,2\nC3,1/3,-1", "2 1"),
    ],
)
def test_every_spelling_gives_the_same_parameter(tmp_path, text, nodes, encoding):
    point = read(tmp_path, text, encoding)
    assert (point.parameter.drift, point.parameter.noise) == (DRIFT, NOISE)
    assert (point.nodes, point.floats) == (tuple(nodes.split()), ())


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Run 3"], [-2.5, 0], [0.1, -1], ["C2", 1, 2], ["C3", "1/3", -1]):
        book.active.append(row)
    book.save(tmp_path / "p.xlsx")
    assert idf.check_point(tmp_path / "p.xlsx").parameter.drift == DRIFT


def test_a_parameter_with_correlated_noise_round_trips(tmp_path):
    parameter = read(tmp_path, TABLE + "C2[a b],0.5\nC3[a a b],2\n").parameter
    assert parameter.noise[2]["a", "b"] == Fraction(1, 2)
    assert read(tmp_path, json.dumps(parameter.to_dict())).parameter == parameter


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "empty"),
        ("-2,1\n1,-2\n", "ends with its noise"),
        ("-2,1\nC2,1,1\n", "needs a row for each"),
        ("-3,1\n-2,1\n1,-2\nC2,1,1\n", "Line 1 has numbers"),
        ("-2,1,0\n1,-2,0\nC2,1,1\n", "square"),
        (",a,b\na,-2,1\nc,1,-2\nC2,1,1\n", "same names"),
        (",a,b\na,-2\nb,1,-2\nC2,1,1\n", "Line"),
        (",a,b\na,-2,NA\nb,1,-2\nC2,1,1\n", r"M\[a,b\] is 'NA'"),
        (TABLE.replace("\n", ",x\n"), "spare column"),
        (TABLE + "C2,1,2\n", "repeats"),
        (JSON.replace("noise", "nosie"), "mean 'noise'"),
        ('{"drift": [[-1]]}', "has no noise"),
        ('{"format": 2}', "Upgrade"),
        ("[[-1]]", "one JSON object"),
    ],
)
def test_a_bad_file_gets_its_reason(tmp_path, text, reason):
    with pytest.raises(idf.InputError, match=reason):
        read(tmp_path, text)


PIECES = ["", ",", "\n", "[", "]", "{}", '"', "null", "C2", "-", "0", "1e9", '"graph": 1,', "true"]


@pytest.mark.filterwarnings("ignore::identifiability.InputWarning")
@settings(max_examples=300)
@given(
    st.sampled_from([TABLE, JSON]), st.integers(0, 100), st.integers(0, 9), st.sampled_from(PIECES)
)
def test_a_damaged_file_is_refused_or_read_as_a_valid_point(tmp_path, text, start, length, piece):
    assert read(tmp_path, text).parameter.drift == DRIFT
    start %= len(text)
    with suppress(idf.InputError):
        point = read(tmp_path, text[:start] + piece + text[start + length :])
        assert idf.verify(point.certificate)["verdict"] == point.verdict


def test_a_mistyped_example_lists_the_others(cli):
    outcome = cli("check-point", "two-nodes")
    assert outcome.status == 2 and "two-node-twin" in outcome.err


def test_recover_takes_the_graph_from_the_output_of_check_point(cli, tmp_path):
    path = tmp_path / "point.json"
    path.write_text('{"drift": [[-2, 0], [1, -3]], "noise": {"2": [[4, 1], [1, 4]], "3": 1}}')
    path.write_text(cli("check-point", path, "--json").out)
    found = cli("recover", path, "--json").json
    assert (found["verdict"], found["blunt_edges"]) == ("up_to_scale", [["1", "2"]])
