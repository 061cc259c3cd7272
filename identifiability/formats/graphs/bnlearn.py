"""The model strings of the R package bnlearn: [a][b|a][c|a:b]."""

import re
from collections.abc import Iterator

from identifiability.formats.graphs.draft import Draft, Reading
from identifiability.formats.graphs.naming import add_nodes, declare
from identifiability.formats.messages import shown
from identifiability.model.errors import InputError

_FAMILY = re.compile(r"\[([^\[\]|]++)(?:\|([^\[\]|]++))?\]")
# What R prints before a string, or the call that takes one.
_PREFIX = re.compile(r"""\[[0-9]+\]\s+(?=")|(?:[\w.]+\s*(?:<-|=)\s*)?model2network\(\s*""")

Families = list[tuple[str, list[str]]]


def parse(text: str, reading: Reading) -> Iterator[Draft]:
    """A line continues the one above, unless it is blank or quoted, or repeats a node."""
    families: Families = []
    declared: set[str] = set()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#"):
            continue
        if prefix := _PREFIX.match(line):
            line = line[prefix.end() :].removesuffix(")")
        if rest := _FAMILY.sub("", line).strip("\"' \t"):
            raise InputError(
                f"Line {number}: {shown(rest)} is not part of a bnlearn model string. "
                "Write each node with its parents, as in [a][b|a][c|a:b]."
            )
        found = [
            (node.strip(), [parent.strip() for parent in parents.split(":")] if parents else [])
            for node, parents in _FAMILY.findall(line)
        ]
        if families and (not line.startswith("[") or any(node in declared for node, _ in found)):
            yield _draft(families, reading)
            families, declared = [], set()
        families += found
        declared.update(node for node, _ in found)
    if families:
        yield _draft(families, reading)


def _draft(families: Families, reading: Reading) -> Draft:
    draft = Draft("bnlearn model string", reading)
    labels: dict[str, str] = {}
    for node, _ in families:
        declare(labels, node)
    names = add_nodes(draft, labels)
    for node, parents in families:
        for parent in parents:
            draft.edge(names[parent], node)
    return draft
