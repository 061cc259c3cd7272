"""The rows that a literal spells, whichever language's constructor stands around them."""

from dataclasses import dataclass

from identifiability.formats.literals.parser import Call, Link, Value, Word
from identifiability.formats.messages import shown
from identifiability.formats.numbers import is_nonzero
from identifiability.formats.sheets import cell_text
from identifiability.model.errors import InputError

_CONSTRUCTORS = {
    "array",
    "asarray",
    "matrix",
    "mat",
    "tensor",
    "dataframe",
    "map",
    "rbind",
    "cbind",
}
_CONSTRUCTORS |= {"mutablematrix", "immutablematrix", "mutabledensematrix", "immutabledensematrix"}
_CONSTRUCTORS |= {"csr_array", "csr_matrix", "sparse", "logical", "double", "sym", "vstack"}
_HARMLESS = {"dtype", "datatype", "storage", "sparse", "copy", "device", "requires_grad"}


@dataclass(frozen=True)
class LiteralRows:
    entries: list[list[str]]
    row_names: list[str] | None = None
    column_names: list[str] | None = None

    @property
    def is_ragged(self) -> bool:
        return len(set(map(len, self.entries))) > 1

    @property
    def is_square(self) -> bool:
        return all(len(row) == len(self.entries) for row in self.entries)


def flat(value: Value) -> list[str] | None:
    """The names or numbers of a list that holds nothing else."""
    if not isinstance(value, list) or any(isinstance(v, list | dict | Link | Call) for v in value):
        return None
    return [item if isinstance(item, str) else cell_text(item) for item in value]


def is_array_call(value: Value) -> bool:
    return isinstance(value, Call) and value.function in _CONSTRUCTORS


def unknown_call(call: Call) -> InputError:
    return InputError(
        f"This use of {shown(call.name)} is not read, and nothing is evaluated. Paste its result: "
        "a matrix as [[-1, 0], [2, -1]], or edges as [(1, 2), (2, 3)]."
    )


def rows_of(value: Value) -> LiteralRows | None:
    """None if this is no list of lists of plain entries."""
    if isinstance(value, Call):
        if not is_array_call(value):
            raise unknown_call(value)
        return _constructed(value)
    if not isinstance(value, list) or not value:
        return None
    rows = [flat(without_constructor(row)) for row in value]
    return None if None in rows else LiteralRows([row for row in rows if row is not None])


def without_constructor(value: Value) -> Value:
    """The list in array([1, 2])."""
    if not (isinstance(value, Call) and is_array_call(value) and len(value.arguments) == 1):
        return value
    is_vector = value.keywords.keys() <= _HARMLESS and flat(value.arguments[0]) is not None
    return value.arguments[0] if is_vector else value


def _constructed(call: Call) -> LiteralRows:
    keywords = {key: value for key, value in call.keywords.items() if key not in _HARMLESS}
    arguments = [keywords.pop("data"), *call.arguments] if "data" in keywords else call.arguments
    lists: list[Value] = [one for one in arguments if isinstance(one, list | Call)]
    if call.function in ("rbind", "cbind"):
        rows = rows_of([*arguments, *keywords.values()])
        if rows is None or rows.is_ragged:
            raise unknown_call(call)
        names = list(keywords) if not arguments else None
        if call.function == "rbind":
            return LiteralRows(rows.entries, names)
        return LiteralRows(_transposed(rows.entries), None, names)
    row_names, column_names = flat(keywords.pop("index", None)), flat(keywords.pop("columns", None))
    if isinstance(both := keywords.pop("dimnames", None), list) and len(both) == 2:
        row_names, column_names = map(flat, both)
    if len(lists) == 1 and (entries := flat(lists[0])) is not None:
        found = LiteralRows(_folded(call, arguments, entries, keywords))
    # Maxima gives each row as an argument of its own, where MATLAB's sparse takes positions.
    elif lists and (len(lists) == 1 or call.name == "matrix"):
        found = rows_of(lists[0] if len(lists) == 1 else lists) or LiteralRows([])
    else:
        found = LiteralRows([])
    if keywords or not found.entries:
        raise unknown_call(call)
    if (row_names and len(row_names) != len(found.entries)) or (
        column_names and len(column_names) != len(found.entries[0])
    ):
        raise InputError("The names are not as many as the rows and columns. Give one for each.")
    return LiteralRows(
        found.entries, row_names or found.row_names, column_names or found.column_names
    )


def _folded(
    call: Call, arguments: list[Value], entries: list[str], keywords: dict[str, Value]
) -> list[list[str]]:
    """R has the entries first and fills columns; Sage and sympy have them last and fill rows."""
    words = [one for one in arguments if isinstance(one, Word)]
    sizes = [int(word) for word in words if word.isdecimal() and len(word) < 10]
    if not isinstance(arguments[0], list):
        height, width, by_row = *[*sizes, 0, 0][:2], True
    else:
        given = [str(keywords.pop(key, "")) for key in ("nrow", "ncol")]
        height, width = (
            int(size) if size.isdecimal() and len(size) < 10 else sizes.pop(0) if sizes else 0
            for size in given
        )
        order = keywords.pop("byrow", next((w for w in words if not w.isdecimal()), "F"))
        meaning = {"T": True, "F": False}.get(str(order), is_nonzero(str(order)))
        if meaning is None or (call.function != "matrix" and (height or width)):
            raise unknown_call(call)
        by_row = meaning
    if not height and not width:
        height = 1
    height, width = height or len(entries) // width, width or len(entries) // height
    if height * width != len(entries) or not entries:
        raise InputError(
            f"{len(entries):,} entries do not fill {height:,} rows and {width:,} columns. Write "
            "out every entry."
        )
    if by_row:
        return [entries[row * width : (row + 1) * width] for row in range(height)]
    return [entries[row::height] for row in range(height)]


def _transposed(rows: list[list[str]]) -> list[list[str]]:
    return [list(column) for column in zip(*rows, strict=True)]
