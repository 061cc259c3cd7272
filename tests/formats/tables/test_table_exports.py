"""Tables as pandas, numpy and R really write them, and the advice for those that are not read."""

import gzip
import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import identifiability as idf
from identifiability import InputError, InputWarning, TooLargeError
from identifiability.formats.decoding import read_bytes

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

NAMES = ("raf", "p44/42", "IL-6")
VALUES = np.random.default_rng(0).gamma(0.5, size=(120, 3)).cumsum(axis=1).round(4)
FRAME = pd.DataFrame(VALUES, columns=NAMES)
LABELLED = FRAME.rename(index="cell_{}".format)
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")


def assert_read(source, **options):
    table = idf.read_table(source, **options)
    assert (table.names, table.values.tolist()) == (NAMES, VALUES.tolist()), source


def advice(path):
    """The code in the message that refuses this file."""
    with pytest.raises(InputError) as refusal:
        idf.read_table(path)
    return re.search("`(.*)`", str(refusal.value))[1].replace("FILE", str(path))


WRITERS = {
    "csv": FRAME.to_csv,
    "tsv": lambda path: LABELLED.to_csv(path, sep="\t", index_label="sample"),
    "shuffled index": FRAME.set_axis(np.arange(120) * 7 % 120).to_csv,
    "dates": FRAME.set_axis(pd.date_range("2024", periods=120, name="day")).to_csv,
    "two levels": FRAME.set_axis(pd.MultiIndex.from_product([["x", "y"], range(60)])).to_csv,
    "saved twice": FRAME.reset_index(names="Unnamed: 0").to_csv,
    "all quoted": lambda path: FRAME.to_csv(path, quoting=1),
    "printed": FRAME.to_string,
    "xlsx": lambda path: FRAME.to_excel(path, engine="openpyxl"),
    "parquet": FRAME.to_parquet,
    "parquet with labels": LABELLED.to_parquet,
    "json lines": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "json.dump": lambda path: path.write_text(json.dumps(FRAME.to_dict("list"))),
    **{
        packing: lambda path, packing=packing: FRAME.to_csv(path, compression=packing)
        for packing in ("gzip", "bz2", "xz", "zip")
    },
    **{
        f"json {orient} {len(frame.index.astype(str)[0])}": (
            lambda path, orient=orient, frame=frame: frame.to_json(path, orient=orient)
        )
        for orient in ("records", "columns", "index", "split", "table")
        for frame in (FRAME, LABELLED)
    },
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_pandas_writes(tmp_path, name):
    WRITERS[name](tmp_path / "data.xlsx")  # The content decides, whatever the suffix.
    assert_read(tmp_path / "data.xlsx")


@pytest.mark.parametrize(
    "write",
    [
        lambda frame, path: frame.to_csv(path),
        lambda frame, path: frame.to_csv(path, header=False, sep=";", decimal=","),
        lambda frame, path: frame.set_axis(["on", "off"] * 60, axis=1).to_csv(
            path, index_label="g"
        ),
        lambda frame, path: frame.to_excel(path),
        lambda frame, path: frame.to_parquet(path),
        lambda frame, path: frame.to_json(path),
        lambda frame, path: frame.to_json(path, orient="split"),
        lambda frame, path: frame.reset_index(names="gene").to_json(path, orient="records"),
    ],
)
def test_variables_in_rows(tmp_path, write):
    write(LABELLED.T, tmp_path / "data.xlsx")
    assert_read(tmp_path / "data.xlsx", transpose=True)


def test_objects_in_python():
    import pyarrow

    for source in (FRAME.to_dict("records"), FRAME.to_dict("series"), pyarrow.table(FRAME)):
        assert_read(source)
    for source in (FRAME.T, LABELLED.T.reset_index(names="gene")):
        assert_read(source, transpose=True)
    assert idf.read_table(VALUES.T, transpose=True).values.tolist() == VALUES.tolist()


def test_a_transposed_table_is_pointed_out(tmp_path):
    path = tmp_path / "data.csv"
    LABELLED.T.to_csv(path)
    for source in (path, LABELLED.T):
        with pytest.warns(InputWarning, match="may be transposed"):
            idf.read_table(source)
        with pytest.raises(InputError, match=r"names a row.*transpose=True"):
            idf.read_table(source, columns=["raf"])
    path.write_text(",x,y,z\nraf,1.5,,2\nmek,3,4,5")
    with pytest.raises(InputError, match="Column 3, row 'raf' has no value"):
        idf.read_table(path, transpose=True)
    assert idf.read_table(path, transpose=True, drop_missing=True).dropped_rows == (3,)


def test_json_with_gaps(tmp_path):
    path = tmp_path / "data.json"
    path.write_text('[{"a":1,"b":2},{"b":4,"a":3},{"a":5},{"a":null,"b":6},{"a":NaN,"b":7}]')
    table = idf.read_table(path, drop_missing=True)
    assert (table.values.tolist(), table.dropped_rows) == ([[1, 2], [3, 4]], (3, 4, 5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"a": 1}, {"a": "x"}]', "Row 2, column 'a' holds 'x'"),
        ('[{"a": 1}, {"a": true}]', "holds 'True'"),
        ('[{"a": [1, 2]}]', "not a number"),
        ('[{"a": 1}, 2]', "not a record"),
        ('{"a": [1, 2], "b": [3]}', "differ in length"),
        ('{"a": 1}', "not a table"),
        ('{"nodes": [1], "edges": []}', "graph"),
        ("[]", "no rows"),
        ("300\nraf mek erk\n1.0\n0.4 1.0\n-0.2 -0.5 1.0", "covariance"),
        ("300\nraf\tmek\n1.0\n0.4\t1.0", "covariance"),
        ("/covariance\n300\nraf mek\n1.0\n0.4 1.0", "covariance"),
        ("a 1\nb 0.4 1\nc 0.2 0.5 1", "covariance"),
        (FRAME.cov().to_csv(), "covariance"),
        (FRAME.corr().to_csv(index=False, sep=";", decimal=","), "covariance"),
        (",a,b\na,0,1\nb,0,0", "matrix of a graph"),
        (FRAME.describe().to_csv(), "not an observation"),
        (str(FRAME), "left out"),
        ("# A tibble: 9 x 2\n a b\n <dbl> <dbl>\n1 0.5 2\n2 1.5 3\n# i 7 more rows", "left out"),
        (FRAME.to_html(), "HTML"),
        ("% note\n@RELATION cells\n@attribute a numeric\n@data\n1.5", "ARFF"),
        ("digraph { a -> b }", "a graph"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_a_table_of_observations(tmp_path, text, message):
    (tmp_path / "data").write_text(text)
    with pytest.raises(InputError, match=message):
        idf.read_table(tmp_path / "data")


def test_covariances_in_python_are_refused():
    for source in (FRAME.cov(), np.corrcoef(VALUES.T)):
        with pytest.raises(InputError, match="covariance"):
            idf.read_table(source)


@pytest.mark.parametrize(
    ("name", "column", "likeness"),
    [
        ("x", np.arange(120) / 100, "rises"),
        ("x", -(np.arange(120) // 10), "falls"),
        ("x", np.arange(120) * 7 % 120, "holds distinct"),
        ("Time (min)", np.arange(120) % 4, "is named like a time"),
    ],
)
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_time_or_an_index_in_any_column(name, column, likeness, place):
    frame = FRAME.copy()
    frame.insert(place, name, column)
    with pytest.warns(InputWarning, match=re.escape(f"Column '{name}' {likeness}")):
        idf.read_table(frame)
    assert_read(frame, columns=NAMES)


def test_a_column_that_marks_a_group_is_no_time():
    assert len(idf.read_table(FRAME.assign(treated=np.arange(120) // 60)).names) == 4


@pytest.mark.parametrize(
    "write",
    [
        FRAME.to_feather,
        lambda path: FRAME.set_axis(list("abc"), axis=1).to_stata(path, write_index=False),
        lambda path: scipy.io.mmwrite(path, VALUES),
        lambda path: scipy.io.mmwrite(path, scipy.sparse.coo_array(VALUES)),
    ],
)
def test_advice_in_python_works(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    write("data.mtx")
    exec(advice("data.mtx"), {"pandas": pd, "numpy": np, "scipy": scipy})
    assert np.allclose(idf.read_table(next(Path().glob("table.*"))).values, VALUES)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (FRAME.to_pickle, "pickle"),
        (lambda path: FRAME.to_pickle(path, protocol=2), "pickle"),
        (lambda path: FRAME.to_csv(path, compression="tar"), "tar archive"),
        (lambda path: scipy.io.savemat(path, {"x": VALUES}), "MATLAB"),
        (lambda path: np.savez(path, VALUES, VALUES), "npz"),
        (lambda path: path.write_bytes(gzip.compress(b"a,b\n1,2\n" * 99)[:-9]), "cut short"),
        (lambda path: path.write_bytes(FRAME.to_parquet()[:-9]), "Parquet file is damaged"),
    ],
)
def test_other_binary_files_are_named(tmp_path, write, message):
    write(tmp_path / "data.npz")
    with pytest.raises(InputError, match=message):
        idf.read_table(tmp_path / "data.npz")


def test_parquet_without_its_extra(tmp_path, monkeypatch):
    FRAME.to_parquet(tmp_path / "data")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(idf.MissingExtraError, match="pip install pyarrow"):
        idf.read_table(tmp_path / "data")


@pytest.mark.parametrize("packing", ["gzip", "bz2", "xz", "zip"])
def test_the_limit_is_on_the_unpacked_bytes(tmp_path, packing):
    pd.DataFrame({"a": [1] * 4999}).to_csv(tmp_path / "data", compression=packing, index=False)
    assert len(read_bytes(tmp_path / "data", max_bytes=10_000)) == 10_000
    with pytest.raises(TooLargeError, match="unpacks"):
        read_bytes(tmp_path / "data", max_bytes=9_999)


@pytest.mark.parametrize(
    "stray",
    [
        "<row><c r='XFD1048576'><v>1</v></c></row>",
        '<row><c\ns="0" r = "xfd1048576"><v>1</v></c></row>',
        '<row r="1048576">' + "<c/>" * 200 + "<c><v>1</v></c></row>",
        '<row xmlns:x="x"><x:c r="XFD1048576"><x:v>1</x:v></x:c></row>',
    ],
    ids=["single quotes", "spaces", "no reference", "prefix"],
)
def test_a_stray_cell_in_any_spelling(tmp_path, stray):
    book = openpyxl.Workbook()
    book.active.append([1.5, 2])
    book.save(tmp_path / "plain.xlsx")

    def with_row(row):
        with (
            zipfile.ZipFile(tmp_path / "plain.xlsx") as old,
            zipfile.ZipFile(tmp_path / "data.xlsx", "w") as new,
        ):
            for name in old.namelist():
                end = b"</sheetData>"
                new.writestr(name, old.read(name).replace(end, row.encode() + end))
        return idf.read_table(tmp_path / "data.xlsx")

    with pytest.raises(TooLargeError, match="stray cell"):
        with_row(stray)
    near = "<row><c r='A2'><v>3</v></c><c><v>4</v></c><c r='XFD1048576'/></row>"
    assert with_row(near).values.tolist() == [[1.5, 2], [3, 4]]


@pytest.fixture(scope="module")
def written_by_r(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    FRAME.to_csv(folder / "source.csv", index=False)
    subprocess.run(["Rscript", Path(__file__).with_name("exports.R")], cwd=folder, check=True)
    return folder


@needs_r
def test_what_r_writes(written_by_r):
    files = [path for path in written_by_r.iterdir() if path.is_file()]
    assert len(files) >= 18
    for path in files:
        assert_read(path, transpose=path.name.startswith("t_"))


@needs_r
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::identifiability.EstimationWarning")
def test_every_export_gives_the_same_estimate(written_by_r, tmp_path):
    graph = "raf -> p44/42 -> IL-6"
    expected = idf.estimate(FRAME, graph).drift
    for name, write in WRITERS.items():
        write(tmp_path / f"{name}.xlsx")
    for path in [*written_by_r.glob("*.*"), *tmp_path.iterdir()]:
        turned = {"transpose": True} if path.name.startswith("t_") else {}
        assert np.allclose(idf.estimate(path, graph, **turned).drift, expected), path


@needs_r
@pytest.mark.slow
def test_advice_in_r_works(written_by_r, tmp_path):
    files = sorted((written_by_r / "unread").iterdir())
    for path in files:
        with pytest.raises(InputError, match=f"(R|the|as) [a-z ]*{path.name.split('_')[0]} "):
            idf.read_table(path)
    script = "\n".join(advice(path).replace("table.csv", path.name) for path in files)
    subprocess.run(["Rscript", "-"], input=script, text=True, cwd=tmp_path, check=True)
    for path in files:
        assert_read(tmp_path / path.name)
