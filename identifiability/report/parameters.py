"""Exact parameters, alone and side by side."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from identifiability.algebra.rationals import exact
from identifiability.model.indices import index_label
from identifiability.report.document import Block, Heading, Matrices, Matrix, Paragraph, Table

if TYPE_CHECKING:
    from identifiability.fibres.parameter import Parameter
    from identifiability.fibres.twins import Twins
    from identifiability.generic.designs.twins import DesignTwins

_LONGEST_SHOWN = 32


def shown(value: int | Fraction) -> str:
    """The number for a report: exact if it is short, else rounded and marked with ~."""
    text = exact(value)
    if len(text) <= _LONGEST_SHOWN:
        return text
    from decimal import Context

    return f"~{Context(prec=10).divide(value.numerator, value.denominator):g}"


def side_by_side(parameters: Mapping[str, Parameter]) -> list[Block]:
    """A table with a column for each parameter and a row for each entry that is ever non-zero."""
    columns = list(parameters.values())
    nodes = columns[0].nodes
    rows = [
        [f"M: {nodes[a]} -> {nodes[b]}", *(shown(p.drift[b][a]) for p in columns)]
        for a in range(len(nodes))
        for b in range(len(nodes))
        if any(p.drift[b][a] for p in columns)
    ]
    indices = sorted({i for p in columns for i in p._entries}, key=lambda i: (len(i), i))
    rows += [
        [f"C_{len(i)}{index_label(nodes, i)}", *(shown(p._entries.get(i, 0)) for p in columns)]
        for i in indices
    ]
    return [Table(["entry", *parameters], rows)]


def drift_matrix(title: str, parameter: Parameter) -> Matrix:
    return Matrix(
        title, [[shown(value) for value in row] for row in parameter.drift], parameter.nodes
    )


def twin_blocks(twins: Twins | DesignTwins, title: str, with_noise: bool) -> list[Block]:
    """The two drift matrices, in which the entry in row b and column a is the edge a -> b."""
    pair = {"M": twins.first, "M'": twins.second}
    blocks: list[Block] = [
        Heading(f"{title}: with suitable noise, these two stable matrices look exactly alike"),
        Matrices([drift_matrix(name, parameter) for name, parameter in pair.items()]),
    ]
    if with_noise:
        blocks.append(Paragraph("In full, with C_k for the noise cumulant of order k:"))
        blocks += side_by_side(pair)
    return blocks
