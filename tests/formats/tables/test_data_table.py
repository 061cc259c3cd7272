import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import identifiability as idf
from identifiability import InputError, InputWarning, TooLargeError

pytestmark = pytest.mark.filterwarnings("error::identifiability.InputWarning")

VALUES = [[1.5, -2.0], [1234.25, 0.001], [3.0, 4.0]]


@pytest.fixture
def read(tmp_path):
    def from_file(text, saved_as="utf-8", **options):
        path = tmp_path / "data.csv"
        path.write_bytes(text.encode(saved_as))
        return idf.read_table(path, **options)

    return from_file


@pytest.mark.parametrize(
    "text",
    [
        "é,NA\n1.5,-2\n1234.25,1e-3\n3,4\n",
        "é\tNA\r\n1.5\t−2\r\n\r\n1 234.25\t.001\r\n+3\t4.\r\n",
        "é;NA;;\n1,5;-2;;\n;;;\n1.234,25;0,001;;\n3;4;;\n",
        '"é","NA"\n"1,5","-2"\n"1234,25","1,0E-3"\n3,4',
        'é,NA\n1.5,-2\n"1,234.25",0.001\n3,4',
        "Experiment 7\nExported 2024-01-02\n\né,NA\n1.5,-2\n1234.25,0.001\n3,4\n\nSource: the lab",
        "Cells, stimulated\né;NA\n1,5;-2\n1234,25;0,001\n3;4",
        ",é,NA\n0,1.5,-2\n5,1234.25,0.001\n9,3,4",
        "sample,é,NA\nx,1.5,-2\ny,1234.25,0.001\nz,3,4",
        "ID,é,NA\n17,1.5,-2\n4,1234.25,0.001\n8,3,4",
        '"é" "NA"\n"1" 1.5 -2\n"2" 1234.25 0.001\n"3" 3 4',
        "# é NA\n1.5 -2\n1234.25 0.001\n# pause\n3 4",
        "é,NA\n(mg),(s)\n1.5,-2\n1234.25,0.001\né,NA\n3,4",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_every_spelling_gives_the_clean_table(read, text, encoding):
    table = read(text, encoding)
    assert (table.names, table.values.tolist(), table.dropped_rows) == (("é", "NA"), VALUES, ())


@given(st.data())
def test_what_pandas_writes_is_read_exactly(tmp_path_factory, data):
    shape = data.draw(st.integers(6, 12)), data.draw(st.integers(1, 4))
    values = np.random.default_rng(data.draw(st.integers(0, 99))).normal(size=shape)
    names = data.draw(st.sampled_from([["IL-6", "b c", "007", "x"], ["1", "2", "3", "4"]]))
    separator, decimal = data.draw(st.sampled_from([(",", "."), (";", ","), ("\t", ",")]))
    index = data.draw(st.booleans()) or (shape[1] == 1 and decimal == ",")
    path = tmp_path_factory.getbasetemp() / "pandas.csv"
    frame = pd.DataFrame(values, columns=names[: shape[1]])
    frame.to_csv(path, sep=separator, decimal=decimal, index=index)
    table = idf.read_table(path)
    assert table.names == tuple(frame.columns)
    assert np.array_equal(table.values, values)


def test_a_table_without_a_header_loses_no_row(read):
    table = read("1.5,-2\n1234.25,0.001\n3,4")
    assert (table.names, table.values.tolist()) == (("1", "2"), VALUES)
    assert read("1,2\n5,7\n4,4", header=False).values.shape == (3, 2)
    assert read("1,2\n5,7\n4,4", header=True).values.shape == (2, 2)


def test_one_column_with_decimal_commas(read):
    with pytest.raises(InputError, match="decimal='comma'"):
        read("x\n1,5\n2,25")
    assert read("x\n1,5\n2,25", decimal="comma").values.tolist() == [[1.5], [2.25]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,\n5,6", "Row 3, column 'b' has no value.*drop_missing=True"),
        ("a,b\n#N/A,2\n3,4", "Row 2, column 'a' has no value"),
        ("a,b\nNA,NA\n3,4", "Row 2, column 'a' has no value"),
        ("a,b\n1,2\n3,<0.1\n5,6", "Row 3, column 'b' holds '<0.1'"),
        ("a,b\nx,2\n3,4\n5,6", "Row 2, column 'a' holds 'x'"),
        ("x,2.5\n3.5,4\n5,6", "Row 1, column '1' holds 'x'"),
        ("a,b\n1,2\n3,1_0", "holds '1_0'"),
        ("a,b\n1,2\n3,1e999", "infinite"),
        ("a,b\n1,2\n3,4,5\n6,7", "Row 3 has 3 cells"),
        ("a,b\n1,5,2,5\n3,5,4,5", "decimal commas"),
        ("a;b\n1,234;2\n3;4,500", "decimal='comma'"),
        ("a;b\n1,5;2.5", "one decimal mark"),
        ("a,a\n1,2", "Two columns"),
        ("a,,c\n1,2,3", "Column 2 has no name"),
        ("1,2\n5,7\n4,4", "header=True` or `header=False"),
        ("id,a\nx,1\ny,2\nTotal,3", "not an observation"),
        ("a,b\n1,2\nsecond run\n3,4", "Row 3 holds only"),
        ("a b c\n1 2 3\n4 5\n6 7 8", "Row 3 has 2 cells"),
        ("a,b\n", "no numbers"),
        ("", "empty"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_rows_and_columns_are_left_out_only_on_request(read):
    text = "raf,group,mek\n1,x,2\n\nNA,x,4\n5,,6"
    table = read(text, columns=["mek", "raf"], drop_missing=True)
    assert (table.values.tolist(), table.dropped_rows) == ([[2, 1], [6, 5]], (4,))
    assert table.other_names == ("group",)
    assert "1 row with missing values dropped" in table.description
    with pytest.raises(InputError, match="Did you mean 'mek'"):
        read(text, columns=["MEK1"])
    with pytest.raises(InputError, match="`columns`"):
        read(text, drop_missing=True)


def test_options_settle_what_is_ambiguous(read):
    assert read("a;b\n1,234;2", decimal="comma").values.tolist() == [[1.234, 2]]
    assert read("a;b\n1,234;2", decimal="point").values.tolist() == [[1234, 2]]
    with pytest.warns(InputWarning, match="decimal='comma'"):
        read("a;b\n1.234;2")
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read("é,b\n1,2", "cp1252").names == ("é", "b")
    assert read("表,b\n1,2", "shift_jis", encoding="shift_jis").names == ("表", "b")
    with pytest.warns(InputWarning, match="like a time"):
        read("t,a\n" + "".join(f"{t / 10},{t % 3}\n" for t in range(30)))


def test_workbooks(tmp_path):
    path, book = tmp_path / "data.xlsx", openpyxl.Workbook()
    book.active.append(["Only a note"])
    sheet = book.create_sheet("Run 1")
    for row in ([], [None, "Title"], [], [None, "a", "b"], *([None, *row] for row in VALUES)):
        sheet.append(row)
    book.save(path)
    assert idf.read_table(path).values.tolist() == VALUES
    book.copy_worksheet(sheet)["C6"] = None
    book.save(path)
    with pytest.raises(InputError, match="`sheet`"):
        idf.read_table(path)
    with pytest.raises(InputError, match="Row 6, column 'b'"):
        idf.read_table(path, sheet="Run 1 Copy")
    sheet["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(TooLargeError, match="stray cell"):
        idf.read_table(path, sheet="Run 1")
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        idf.read_table(path)


def test_npy_files_are_never_unpickled(tmp_path):
    path = tmp_path / "data.npy"
    np.save(path, np.asfortranarray(VALUES))
    assert idf.read_table(path).values.tolist() == VALUES
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="damaged"):
        idf.read_table(path)
    np.save(path, np.array(VALUES, dtype=object))
    with pytest.raises(InputError, match="never loaded"):
        idf.read_table(path)


def test_frames_and_arrays():
    frame = pd.DataFrame({"Unnamed: 0": [0, 1, 2], "a": ["1,5", "2", None], "b": [3, 4, 5]})
    table = idf.read_table(frame.astype({"b": "Int64"}), drop_missing=True)
    assert (table.names, table.values.tolist()) == (("a", "b"), [[1.5, 3], [2, 4]])
    assert table.dropped_rows == (3,)
    assert idf.read_table(pd.DataFrame(VALUES)).names == idf.read_table(VALUES).names == ("1", "2")
    for source, message in [
        (np.ma.masked_equal(VALUES, 4), "Row 3, column '2' has no value"),
        (np.array(VALUES) * 1j, "not a number"),
        (pd.DataFrame({"day": pd.date_range("2024", periods=2)}), "not a number"),
        ([[1, 2], [3]], "differ in length"),
        (np.zeros(3), "shape"),
        (np.zeros((0, 2)), "no complete row"),
        (np.zeros((2, 0)), "no column"),
    ]:
        with pytest.raises(InputError, match=message):
            idf.read_table(source)
