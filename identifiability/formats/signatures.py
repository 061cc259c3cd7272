"""Binary formats that are not text, known by their first bytes, and the way out of each."""

import re

from identifiability.model.errors import InputError

PARQUET = b"PAR1"


def _by_pandas(reader: str) -> str:
    return f'In Python, write a CSV file with `pandas.{reader}("FILE").to_csv("table.csv")`.'


_NOT_TEXT = {
    rb"[XB]\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n[0-9]{6}\r?\n": (
        'is an R object in the rds format. In R, write a CSV file with `write.csv(readRDS("FILE"), '
        '"table.csv")`.'
    ),
    rb"RD[XAB][23]\r?\n[XAB]\r?\n": (
        "is an R workspace in the RData format. In R, write its first object as a CSV file with "
        '`write.csv(get(load("FILE")[1]), "table.csv")`.'
    ),
    rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c\]}(]": (
        "is a pickle, which is never loaded because it can run code. If you trust it, load it in "
        "Python and save it as CSV."
    ),
    rb"MATLAB [57]\.[03] MAT-file": (
        "is a MATLAB mat file. In MATLAB, load it and write a CSV file with writematrix or "
        "writetable."
    ),
    rb"ARROW1\0|FEA1\0": f"is a Feather (Arrow) file. {_by_pandas('read_feather')}",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": f"is a Stata file. {_by_pandas('read_stata')}",
    PARQUET + rb"[\0-\x08\x15]": (
        f"is a Parquet file, which is read only as observations. {_by_pandas('read_parquet')}"
    ),
    rb"\$FL[23]@\(#\)": "is an SPSS file. Export it from SPSS as CSV.",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "is a SAS file. Export it from SAS as CSV.",
    rb"\x89HDF\r\n": "is an HDF5 file, such as h5, h5ad or loom. Export the table in it as CSV.",
    rb"FCS[23]\.[0-9] {4}": "is a flow cytometry (FCS) file. Export its events as CSV.",
    rb"SQLite format 3\0": "is an SQLite database. Export the table in it as CSV.",
    rb"\x1f\x8b|\xfd7zXZ": "is compressed with gzip or xz, inside an archive. Unpack it first.",
    rb"\x28\xb5\x2f\xfd": "is compressed with zstd. Unpack it first, or compress it with gzip.",
    rb"(?s:.{257})ustar(?:\0|  \0)": "is a tar archive. Unpack it, and name one file.",
    rb"PK\x03\x04": "is a zip archive or a workbook. Unpack it, or save the sheet as CSV.",
    rb"\xd0\xcf\x11\xe0": "is an old or password-protected Office file. Save it as xlsx or CSV.",
    rb"%PDF-": "is a PDF document. Give a text file.",
    rb"\x89PNG|\xff\xd8\xff": "is a picture. Give a text file.",
    rb"\{\\rtf": "is rich text. Save it as plain text.",
}


def refuse_binary_format(data: bytes) -> None:
    for signature, problem in _NOT_TEXT.items():
        if re.match(signature, data):
            raise InputError(f"The file {problem}")
