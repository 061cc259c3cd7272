"""What a console or a paper shows, respelt as a literal or as a plain table."""

import re

from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

_SETUP = (
    r"(?:import |from \S+ import |using |library\(|require\(|with\(|needsPackage|loadPackage"
    r"|restart\b|clear\b|clc\b)[^;\n]*+;?"
)
_PROMPT = r"(?:>{1,3} |julia> |sage: |i\d+ : |In ?\[\d+\]:=?|Out ?\[\d+\](?://\w+)?[:=])"
_LEADING = rf"(?>(?:\s++|(?:#|%|//|--(?!>))[^\n]*+|-\*\s(?s:.*?)\*-|{_SETUP}|{_PROMPT})*)"
_ASSIGNMENT = r"[\w.']++\s*+:?=(?![~>=])"
_FUNCTION = r"(?:(?:[dD]igraph|graph|matrix|mutableMatrix|set)\s*+){1,2}|[A-Za-z][\w.:]*+"
_CALL = rf"(?:[\w.]++\s*+<-\s*+)?(?:{_FUNCTION})?[\[{{(]"
_SIZE = r"[ \t]*+(\d++) ?[×x] ?(\d++) (?:[A-Za-z].*:|\w+ (?:array|matrix))[ \t]*+$"
_VECTOR = r"\d+-element [A-Za-z].*:[ \t]*+$"
_CANDIDATE = rf"{_ASSIGNMENT}|{_CALL}|[|⎡⎛│$\\]|{_SIZE}|{_VECTOR}|(?:\w+|print\(\w+\))$"
_NUMBERS = r"(?>(?:[ \t]*+(?:[-+−.\d⋅·…⋮⋱][^\s;]*+|true|false|NaN|Inf))+)[ \t]*+(?:\n|\Z)"
_ROWS = rf"((?>(?:{_NUMBERS})+))"
_BOXED = r"[ \t]*+[|\[⎡⎢⎣⎛⎜⎝│][^\[\]|│,;\n⎤⎥⎦⎞⎟⎠]*+[|\]⎤⎥⎦⎞⎟⎠│][ \t]*+(?:\n|\Z)"
_LATEX = (
    r"(?:\\left[(\[](?:\\!|\s)*)?\\begin\{((?:[pbBv]|small)?matrix\*?|array)\}"
    r"(?:\{[lcr| ]*\}|\[[lcr]\])?"
    r"(.*?)\\end\{\1\}(?:(?:\\!|\s)*\\right[)\]])?[ \t]*+[.,]?"
)
_MATH_MODE = r"\$|\\\[|\\\]|\\(?:begin|end)\{(?:equation|align|displaymath)\*?\}|\\displaystyle"


def as_literal(text: str, *, is_matrix: bool = False) -> str | None:
    """The text without prompts and frames, if it is a literal, and else None."""
    if is_matrix and re.fullmatch(r"[-\d./]++[ ,][-\d./ ,]++;[-\d./ ,;]++\s*+", text):
        return f"[{text}]"
    start = _after_leading(text)
    first = re.compile(_CANDIDATE, re.MULTILINE).match(text, start)
    # A lone word is the echo of a variable only after a prompt.
    if not first or (first[0].isalnum() and not re.search(_PROMPT, text[:start])):
        return None
    text = _without_frames(_without_session(text))
    return text if _is_literal(text[_after_leading(text) :]) else None


def _after_leading(text: str) -> int:
    found = re.match(_LEADING, text)
    return found.end() if found else 0


def _is_literal(text: str) -> bool:
    """Names may hold brackets too, as CD3(+) and [Ca] do, but no list stands in those."""
    if re.match(rf"{_ASSIGNMENT}\s*+(?:{_FUNCTION})?[\[{{(]", text):
        return True
    call = re.match(_CALL, text)
    if not call:
        return False
    rest = text[call.end() : call.end() + 10_000]
    if re.match(r"\s*+(?:[\[{(]|[\w.]++[\[{(][^\])}]*?(?:[\])}] *+)?[,;])", rest):
        return True
    inside, after = re.match(r"([^\])}]*+).?(.*)", rest).groups()  # type: ignore[union-attr]
    if re.search(r";|->|=>|:\s*+[\[{(]", inside):
        return True
    is_closed = re.search(r"[\])}][\s;:,]*+(?:(?:#|%|--)[^\n]*+\s*+)*\Z", text[-2000:])
    is_alone = re.fullmatch(r"[\s;]*+(?:[#%].*)?", after) and re.search(r"\S\s+\S", inside)
    return bool(is_closed and ("," in inside or is_alone))


def _without_session(text: str) -> str:
    if text.startswith(">"):  # Python and R prompt for the rest of a statement too.
        text = re.sub(r"(?<=[,(\[]\n)(?:\.\.\.|\+) (?=.*\w)", "", text)
    text = re.sub(rf"(?m)^{_PROMPT} *+(?:\w++|print\(\w++\))[ \t]*+$", "", text)
    text = re.sub(rf"(?m)^[ \t]*+{_PROMPT}?{_SETUP}|^{_PROMPT}|// ?MatrixForm", "", text)
    # Macaulay2 follows a result with its type, whose exponents take lines of their own.
    text = re.sub(r"(?m)^(?: [ \d]*+\n)?o\d+ : .*(?:\n [ \d]*+$)?", "", text)
    text = re.sub(r"(?<=\w)\{[A-Z][\w{}, ]*\}(?=[(\[])", "", text)  # Matrix{Float64}(...)
    return re.sub(
        r"(?<=[\d,;]) *+\.\.\.\n(?![ \t]*+\[)", " ", text
    )  # A line that MATLAB continues.


def _without_frames(text: str) -> str:
    if "\\begin" in text:
        text = re.sub(r"\\(?:mathbf|boldsymbol|bm)\{(\w+)\}", r"\1", text)
        text = re.sub(_LATEX, _from_latex, re.sub(_MATH_MODE, "", text), flags=re.DOTALL)
    if cut := re.search(r"(?m)^ *+(?:Columns? \d+\b.*|[\d.]+e[+-]\d+ \*)$", text):
        raise InputError(
            f"The line {shown(cut[0].strip())} shows that MATLAB split or rescaled this matrix "
            "for display. Paste the result of mat2str(M)."
        )
    text = re.sub(rf"(?m)^{_SIZE}\s*\n{_ROWS}", _from_sized, text)
    text = re.sub(rf"(?m)(?<==)[ \t]*+\n\s*?^{_ROWS}", lambda found: _joined(found[1]), text)
    text = re.sub(rf"(?m)^{_VECTOR}((?s:.*))", _from_vector, text)
    if not re.search(r"\[\s*+\[", text):  # Else such lines are the rows of a list of lists.
        text = re.sub(rf"(?m)(?:^|(?<==))(?>(?:{_BOXED})+)", _from_boxed, text)
    # Macaulay2 closes the brace of a printed Digraph on its first line.
    entry = r"[^\n{}=]++=> \{[^\n{}]*+\} *+"
    return re.sub(rf"(Digraph\{{{entry})\}}((?>(?:\n{entry})+))", r"\1\2}", text)


def _joined(rows: str) -> str:
    return "[" + re.sub("[⋅·]", "0", rows).replace("−", "-").strip() + "]\n"


def _from_sized(found: re.Match[str]) -> str:
    rows = found[3].strip().split("\n")
    if not re.search("[…⋮]", found[3]) and [len(rows), len(rows[0].split())] != [
        int(found[1][:20]),
        int(found[2][:20]),
    ]:
        raise InputError(
            f"The matrix is not {found[1]} by {found[2]}, as it says. Paste all of it."
        )
    return _joined(found[3])


def _from_vector(found: re.Match[str]) -> str:
    return "[" + re.sub(r"(?m)^ Edge ", "", found[1]) + "]"


def _from_boxed(found: re.Match[str]) -> str:
    lines = [line.strip() for line in found[0].strip().split("\n")]
    if len(lines) == 1 and lines[0][0] == "[":
        return found[0]
    rows = [line[1:-1] for line in lines if line[1:-1].strip()]
    # Rows of one name each are a bnlearn model string.
    return _joined("\n".join(rows)) if any(len(row.split()) > 1 for row in rows) else found[0]


def _from_latex(found: re.Match[str]) -> str:
    body = re.sub(r"\\\\(?:\[\w+\])?|\\cr\b", ";", found[2])
    body = re.sub(r"\\hline|\\phantom\{.\}|\\[,!: ]|\s", "", body)
    body = re.sub(r"\\[dt]?frac(?:\{(-?\d+)\}|(\d))(?:\{(\d+)\}|(\d))", r"\1\2/\3\4", body)
    body = re.sub(r"\\[cvdl]?dots", "...", re.sub(r"\\(?:ast|star|times|bullet)\b", "*", body))
    cells = [
        [c.removeprefix("{").removesuffix("}") if c[:1] == "{" else c for c in row.split("&")]
        for row in body.strip(";").split(";")
    ]
    rows = ("[" + ", ".join(cell or '""' for cell in row) + "]" for row in cells)
    return " matrix([" + ", ".join(rows).replace("\\cdot,", "0,").replace("\\cdot]", "0]") + "])"


def as_plain_table(text: str) -> str:
    """A table without the rule of Markdown, or what R prints around and in its matrices."""
    if re.match(r"> [\w.()$]++\n", text):  # R's prompts.
        text = re.sub(r"\A.*|\n> *+\s*+\Z", "", text)
    elif re.match(r"(#[#>]) ++\[,1\]", text):  # R Markdown's output.
        text = re.sub(r"(?m)^#[#>]", "", text)
    head = text[:2000]
    if sparse := re.match(r'\s*+\d+ x \d+ (?:\w+ )?Matrix of class "\w+"[ \t]*+(?=\n)', head):
        text = re.sub(r"(?<=\s)\.(?!\S)", "0", text[sparse.end() :])
        return (
            re.sub(r"(?<=\s)\|(?!\S)", "1", text)
            if '"ng' in sparse[0] or '"lg' in sparse[0]
            else text
        )
    if re.match(r'\s*+\[,1\] ++\[,2\] *+\n(?:.*"|.*\n.*\n *+\[3,\])', head):  # R's edges.
        return re.sub(r"(?m)^ *+(?:\[,1\].*|\[\d++,\])", "", text)
    if "--" in head:
        return re.sub(r"(?m)^\|?(?: *+:?--+:? *+\|)+(?: *+:?--+:?)? *+$", "", text, count=1)
    return text
