"""Formulas of R and lavaan: `erk ~ mek + raf` lists the parents of erk."""

import re
from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.messages import located, shown, warn
from identifiability.formats.numbers import is_nonzero
from identifiability.model.errors import InputError

_NAME = re.compile(r"[^\W\d][\w.]*+(?>(?:-[0-9]\w*+|/\w++)*)|`[^`]++`|\"[^\"]++\"")
_WRAPPED = re.compile(
    r"""\s*+(?:[\w.]++\s*+(?:<-|=(?!~))\s*+)?(?:(?:dagify|list|c)\((.*)\)|'(.*)'|"([^"]*+)")\s*+""",
    re.DOTALL,
)
_OPERATOR = re.compile(r"(=~|~~|~)")


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    draft = Draft("formulas", reading)
    draft.remark("y ~ x is x -> y")
    text = re.sub(r"#.*", "", text)
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[wrapped.lastindex or 0]
    text = re.sub(r""",\s*+(?:exposure|outcome) ?= ?["'][^"']*+["']""", "", text)  # Of dagify.
    labels: list[str] = []
    text = re.sub(r"(?<=[+~])[ \t]*+\n|\n[ \t]*+(?=\+)", " ", text)
    for formula in filter(None, map(str.strip, re.split(r"[\n;,]", text))):
        # lavaan's definitions and constraints are about parameters, and add no edge.
        if "~" in formula or not re.search(":=|==", formula):
            with located(f"The formula {shown(formula)}"):
                labels += _add_formula(formula, draft)
    if product := next((label for label in labels if label in draft.positions), None):
        raise InputError(
            f"{shown(product)} is a node, and stands before a *. The model has no products of "
            "nodes: join the parents with +."
        )
    if labels:
        warn(
            f"{shown(labels[0])} before a * was read as lavaan's label of a coefficient. If it is "
            "a node, join the parents with +."
        )
    yield draft


def _add_formula(formula: str, draft: Draft) -> list[str]:
    """Add the edges, and return the labels of their coefficients."""
    left, *rest = _OPERATOR.split(formula)
    if len(rest) > 2:
        raise InputError("It has several ~. Give each formula a line of its own.")
    operator, right = rest or ("~", "1")
    labels = []
    for child in map(_name, left.split("+")):
        draft.node(child)
        if operator == "=~":
            draft.hide(child)
        for term in right.split("+"):
            factor, _, other = map(str.strip, term.rpartition("*"))
            if other in ("0", "1"):
                continue
            draft.node(other := _name(other))
            if factor not in ("", "NA") and is_nonzero(factor) is None:
                labels.append(_name(factor))
            if is_nonzero(factor) is False or (operator == "~~" and other == child):
                continue
            draft.join(child, {"~": "<-", "=~": "->", "~~": "|-|"}[operator], other)
    return labels


def _name(term: str) -> str:
    if not _NAME.fullmatch(term := term.strip()):
        raise InputError(
            f"{shown(term)} is not a name. Join plain names with +, as in y ~ a + b, and put "
            "any other name in `backticks`."
        )
    return term.strip('`"')
