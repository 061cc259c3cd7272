"""The quick reader gives what the careful one gives, or nothing."""

import random
import warnings

import numpy as np
import pandas as pd
import pytest

import identifiability as idf
from identifiability.formats import cells
from identifiability.formats.tables import clean_text, lookalikes

SPELLINGS = [
    {"index": False},
    {},
    {"quoting": 2},
    {"sep": ";", "decimal": ","},
    {"sep": "\t", "lineterminator": "\r\n"},
    {"sep": " ", "index": False, "header": False},
]
SLIPS = [*'\r\n",;. #eE-+_x', "", "\n\n", "NA", "1e999", "\na,b,c\n", "True", "\nthe end"]


@pytest.fixture
def both(tmp_path, monkeypatch):
    """The outcomes with and without the quick reader, and whether it took the file."""
    path, original, results = tmp_path / "data.csv", clean_text.clean_numbers, []
    monkeypatch.setattr(clean_text, "_BLOCK", 300)
    for module in (cells, clean_text, lookalikes):
        monkeypatch.setattr(module, "SAMPLE_ROWS", 6)
    monkeypatch.setattr(
        clean_text, "clean_numbers", lambda *given: results.append(original(*given)) or results[-1]
    )

    def outcome(quickly, options):
        monkeypatch.setattr(clean_text, "_WORTH_CALLING", 0 if quickly else 10**9)
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                table = idf.read_table(path, **options)
            except idf.InputError as error:
                return str(error)
        said = [str(warning.message) for warning in caught]
        return table.names, table.values.tobytes("A"), table.dropped_rows, table.description, said

    def read(text, **options):
        path.write_bytes(text.encode())
        results[:] = [None]
        return outcome(True, options), outcome(False, options), results[-1] is not None

    return read


def written(spelling):
    rng = np.random.default_rng(1)
    values = rng.normal(size=(12, 3)) * 10.0 ** rng.integers(-30, 30, size=(12, 3))
    values[3] = -0.0, 5e-324, 2.0**53 + 2
    frame = pd.DataFrame(values, columns=list("abc"), index=[*map(str, range(1, 13))])
    return frame.to_csv(**spelling)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_clean_files_take_the_quick_way(both, spelling):
    picked = ["3", "1"] if "header" in spelling else ["c", "a"]
    for options in ({}, {"columns": picked}):
        quick, careful, was_taken = both("# Run 7\n\n" + written(spelling) + "\n", **options)
        assert was_taken
        assert quick == careful


def test_hard_roundings(both):
    hard = ["9007199254740993", "2.2250738585072011e-308", "-0", "0." + "0" * 30 + "1" * 40]
    hard += ["1.00000000000000011102230246251565404236316680908203126", "+.5E+1", "7.", "1" * 30]
    quick, _, was_taken = both("a\n" + "\n".join(hard))
    assert was_taken
    assert quick[1] == np.array([*map(float, hard)]).tobytes()


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_slip_has_the_same_outcome_both_ways(both, spelling):
    rng, text = random.Random(0), written(spelling)
    for slip in SLIPS * 3:
        place = rng.randrange(len(text))
        damaged = text[:place] + slip + text[place + rng.randrange(2) :]
        quick, careful, _ = both(damaged, drop_missing=True)
        assert quick == careful, damaged
