"""Exceptional points on connected graphs of every size: Theorems A1 and A2 of the manual."""

import re
from collections.abc import Callable

from identifiability.fibres.parameter import Parameter, make_parameter
from identifiability.formats.messages import shown
from identifiability.model.arguments import whole_number
from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError, TooLargeError
from identifiability.model.graph import suggest

_MAX_SIZE = 1000
_MEMBER = re.compile(r"(hub|mirror)-([0-9]{1,9})(?:-order-([0-9]{1,9}))?")
MEMBER_NAMES = ("hub-D", "mirror-D", "mirror-D-order-R")

_Member = tuple[list[list[int]], list[int], list[int]]
"""M, and the diagonals of C_2 and C_r."""


def _hub(size: int, order: int) -> _Member:
    """Theorem A1 with every g_i = 1 and f = 2G + 1."""
    if order != 3:
        raise InputError("The hub family is exceptional at orders 2,3. For others, use mirror.")
    others = size - 1
    f = 2 * others + 1
    spokes = [[-1] + [-1 if i == j else 1 for j in range(others)] for i in range(others)]
    return (
        [[-f] + [f + 4] * others, *spokes],
        [4 * f - 8 * others] + [4] * others,
        [18 * f - 12 * others] + [6] * others,
    )


def _mirror(size: int, order: int) -> _Member:
    """Theorem A2 with unit noise, where the path d -> ... -> 4 -> 3 drives nodes 1 and 2."""
    drift = [[0] * size for _ in range(size)]
    drift[0][:2], drift[1][:2] = [-order - 2, order], [order, -order - 2]
    for node in range(2, size):
        drift[node][node], drift[node - 1][node] = -1, 1
    if size > 2:
        drift[0][2], drift[1][2] = 1, -1
    return drift, [1] * size, [1] * size


_FAMILIES: dict[str, Callable[[int, int], _Member]] = {"hub": _hub, "mirror": _mirror}


def exceptional_family(name: str, size: int, *, order: int = 3) -> Parameter:
    """A parameter on a connected graph that its cumulants do not determine up to scale.

    Recke and Hansen [1]_ ask whether such points exist. These two families have one for every
    number of nodes. They are this package's own and are not peer-reviewed; `check_point` certifies
    any member that is small enough to solve exactly.

    Parameters
    ----------
    name : {"hub", "mirror"}
        In "hub", M has no zero entry, and at orders 2,3 the kernel of A_off has dimension `size`
        or more. In "mirror", M is sparse, and at orders 2,r the kernel has dimension 2 or more.
    size : int
        The number of nodes, from 2 to 1,000.
    order : int
        The higher order r. "hub" has only r = 3.

    Returns
    -------
    Parameter
        A stable M with integer entries, and diagonal noise of orders 2 and r.

    Raises
    ------
    InputError
        If there is no such member.
    TooLargeError
        If `size` or `order` is above its limit.

    Examples
    --------
    >>> import identifiability as idf
    >>> point = idf.check_point(idf.exceptional_family("hub", 5))
    >>> point.exceptional, point.rank_all_columns, point.generic_rank_all_columns
    (True, 20, 24)

    References
    ----------
    .. [1] C. O. Recke and N. R. Hansen, "Identifiability and Estimation in Continuous Lyapunov
       Models".
    """
    if not isinstance(name, str) or name not in _FAMILIES:
        raise InputError(f"There is no family {shown(str(name))}. {suggest(name, list(_FAMILIES))}")
    size, order = whole_number(size, "The number of nodes", 2), checked_order(order)
    if order < 3:
        raise InputError("The order of a family is the one beside order 2. Use 3 or more.")
    if size > _MAX_SIZE:
        raise TooLargeError(f"M is written out in full. Use {_MAX_SIZE:,} nodes at most.")
    drift, second, higher = _FAMILIES[name](size, order)
    noise = {(i,) * k: c for k, row in ((2, second), (order, higher)) for i, c in enumerate(row)}
    return make_parameter([str(node + 1) for node in range(size)], drift, noise)


def named_member(text: str) -> Parameter | None:
    """The member that a name such as "hub-5" or "mirror-6-order-4" stands for."""
    if not (match := _MEMBER.fullmatch(text)):
        return None
    return exceptional_family(match[1], int(match[2]), order=int(match[3] or 3))
