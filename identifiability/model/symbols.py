"""The symbols of formulas. They number the nodes by position, and can be shown by node name."""

import re
from collections.abc import Iterable, Sequence

from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc, MultiIndex, is_diagonal
from identifiability.model.keywords import option

SYMBOL = re.compile(r"([A-Za-z]+)([0-9]*)((?:_[0-9]+)*)")
"""A symbol's letter, its order, and its positions."""
Naming = tuple[str, ...] | None
"""The names of the nodes if symbols show them, or None if symbols show positions."""


def drift_name(arc: Arc) -> str:
    """m_2_1 is M[2,1], the edge from the first node to the second."""
    return f"m_{arc[1] + 1}_{arc[0] + 1}"


def noise_name(index: MultiIndex) -> str:
    """c3_1 is C_3[1,1,1], and c3_1_1_2 is C_3[1,1,2]."""
    return f"c{len(index)}" + _subscripts(index[:1] if is_diagonal(index) else index)


def cumulant_name(index: MultiIndex) -> str:
    return ("Sigma" if len(index) == 2 else "K") + _subscripts(index)


def _subscripts(index: MultiIndex) -> str:
    return "".join(f"_{node + 1}" for node in index)


def parameter_names(graph: Graph, orders: Iterable[int]) -> list[str]:
    drift = sorted(graph.arcs, key=lambda arc: arc[::-1])
    noise = [index for order in orders for index in graph.noise_support(order)]
    return [*map(drift_name, drift), *map(noise_name, noise)]


def naming_for(graph: Graph, symbols: str) -> Naming:
    if symbols not in ("positions", "names"):
        raise InputError(f"{option('symbols')} cannot be {symbols!r}. Use 'positions' or 'names'.")
    return graph.nodes if symbols == "names" else None


def nodes_of(subscripts: str, nodes: Sequence[str]) -> list[str]:
    """The names at positions such as "_2_1"."""
    return [nodes[int(position) - 1] for position in subscripts.split("_")[1:]]


def bracketed(head: str, names: Iterable[str]) -> str:
    """Quotes, as in CSV, keep the symbols of different nodes different."""
    quoted = ('"' + n.replace('"', '""') + '"' if re.search(r'[][,"]', n) else n for n in names)
    return f"{head}[{','.join(quoted)}]"


def spelled_out(formula: str, naming: Naming) -> str:
    """The formula with each symbol by node name, if that is the naming.

    >>> spelled_out("m_2_1*c3_1*zeta", ("raf", "mek"))
    'm[mek,raf]*c3[raf]*zeta'
    """
    if naming is None:
        return formula
    return SYMBOL.sub(
        lambda m: bracketed(m[1] + m[2], nodes_of(m[3], naming)) if m[3] else m[0], formula
    )
