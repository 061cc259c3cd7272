"""The time to read a table of observations, beside pandas.read_csv on the same file.

Run as `python benchmarks/reading_tables.py [ROWS]`; the default is 300,000 rows of 6 columns.
"""

import gzip
import io
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from timing import best_time, print_table

import identifiability as idf

COLUMNS = 6


def workbook(values):
    """An xlsx file whose sheet is spelt out here, since openpyxl takes minutes to fill one."""
    template, result = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(template)
    cells = "".join(f'<c r="{"ABCDEF"[i]}{{0}}"><v>{{1[{i}]}}</v></c>' for i in range(COLUMNS))
    rows = "".join(
        f'<row r="{{0}}">{cells}</row>'.format(*r) for r in enumerate(values.tolist(), 1)
    )
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    with (
        zipfile.ZipFile(template) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return result.getvalue()


def files(count):
    """A name, the file, and the options with which pandas reads it, or None for the first file."""
    exact = np.random.default_rng(0).normal(size=(count, COLUMNS))
    frame = pd.DataFrame(exact.round(6), columns=list("abcdef"))
    text = frame.to_csv(index=False)
    header, *lines = text.splitlines()
    yield "CSV, 6 decimals", text.encode(), {}
    yield "CSV, 17 digits, with an index", pd.DataFrame(exact).add_prefix("x").to_csv().encode(), {}
    wide = pd.DataFrame(frame.to_numpy().ravel()[: count // 20 * 100].reshape(-1, 100))
    yield "CSV, 100 columns", wide.add_prefix("x").to_csv(index=False).encode(), {}
    numbered = "".join(f'"{i}",{line}\n' for i, line in enumerate(lines, 1))
    yield "CSV with R's row numbers", f'"",{header}\n{numbered}'.encode(), {}
    yield "CSV with Windows line ends", text.replace("\n", "\r\n").encode(), {}
    european = text.translate({44: ";", 46: ","}).encode()
    yield "semicolons and decimal commas", european, {"sep": ";", "decimal": ","}
    yield "csv.gz", gzip.compress(text.encode(), 1), {"compression": "gzip"}
    yield "CSV with a note below (careful reader)", f"{text}Source: the lab\n".encode(), None
    yield "JSON records", frame.to_json(orient="records").encode(), None
    yield "Parquet", frame.to_parquet(), None
    yield "xlsx", workbook(frame.to_numpy()), None
    array = io.BytesIO()
    np.save(array, frame.to_numpy())
    yield "npy", array.getvalue(), None


def timings(count, path):
    rows, plain = [], path.with_name("plain.csv")
    for name, data, options in files(count):
        path.write_bytes(data)
        if not rows:
            plain.write_bytes(data)
        baseline = partial(pd.read_csv, plain if options is None else path, **options or {})
        is_slow = name in ("xlsx", "JSON records") or "careful" in name
        # In turns, so that a change in the machine's load meets both.
        pairs = [
            (best_time(partial(idf.read_table, path), 1), best_time(baseline, 1))
            for _ in range(1 if is_slow else 7)
        ]
        ours, theirs = map(min, zip(*pairs, strict=True))
        rows.append([name, f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}"])
    return rows


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        timings(5000, Path(folder, "table"))  # Imports are not part of reading.
        rows = timings(int(sys.argv[1]) if sys.argv[1:] else 300_000, Path(folder, "table"))
    print_table(["file", "read_table", "pandas.read_csv", "ratio"], rows)
