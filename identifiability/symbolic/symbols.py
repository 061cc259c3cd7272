"""The names of the parameters, and the exact values that a user gives to some of them."""

import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from fractions import Fraction
from math import isfinite
from numbers import Rational, Real
from typing import Any

from identifiability.model.errors import InputError
from identifiability.model.graph import Graph, suggest
from identifiability.model.indices import Arc, MultiIndex, is_diagonal
from identifiability.model.limits import MAX_DIGITS, MAX_ORDER

_EXACT = re.compile(r"[+-]?([0-9]+(/0*[1-9][0-9]*)?|[0-9]*\.[0-9]+)")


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


def exact_number(value: Any, what: str) -> Fraction:
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real) and not isinstance(value, bool) and isfinite(value):
        return Fraction(str(value))  # The shortest decimal that rounds to it, as in check_point.
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        if len(text) <= MAX_DIGITS and _EXACT.fullmatch(text):
            return Fraction(text)
    raise InputError(
        f"{what} is {repr(value)[:60]}, which is not an exact number. Give an integer, or a "
        "fraction or decimal as text, such as -2/3 or 0.25."
    )


def checked_values(values: Mapping[Any, Any] | None, names: Iterable[str]) -> dict[str, Fraction]:
    """Exact values by parameter name. A key may be a pattern such as c3_*; a full name wins."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise InputError('Give the values as a dictionary, as in {"m_2_1": 1, "c3_*": "2/3"}.')
    known = dict.fromkeys(names)
    by_pattern, by_name = {}, {}
    for key, value in values.items():
        name = str(key)
        number = exact_number(value, f"The value of {name}")
        if name in known:
            by_name[name] = number
        elif matches := [other for other in known if "*" in name and fnmatchcase(other, name)]:
            by_pattern.update(dict.fromkeys(matches, number))
        else:
            hint = suggest(name, list(known)) if known else "There is none to set."
            raise InputError(
                f"No parameter {name!r} can be set here. The edge from node a to node b is "
                f"m_b_a, by position from 1, and C_3[a,a,a] is c3_a. {hint}"
            )
    return by_pattern | by_name


def node_positions(graph: Graph, nodes: Iterable[str | int]) -> MultiIndex:
    """The positions of the nodes that index a cumulant, in the order given."""
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise InputError(f'{nodes!r} is not a list of nodes. Give their names, as in ("1", "2").')
    return tuple(graph.position(str(node)) for node in nodes)


def trek_ends(graph: Graph, nodes: Iterable[str | int]) -> MultiIndex:
    ends = node_positions(graph, nodes)
    if not 2 <= len(ends) <= MAX_ORDER:
        raise InputError(
            f"A trek has 2 to {MAX_ORDER} ends, not {len(ends)}. Name a node for each index of "
            "the cumulant, with repeats, as in 1 1 2."
        )
    return ends
