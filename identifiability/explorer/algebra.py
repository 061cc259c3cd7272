"""The views of the equations, the treks and the ζ proof."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from identifiability.explorer.fields import Json, choice, field, items
from identifiability.explorer.state import checked_state, model_of
from identifiability.explorer.typesetting import typeset
from identifiability.explorer.verdicts import as_file
from identifiability.model.graph import Graph
from identifiability.model.model import Model
from identifiability.report.algebra.extent import MOST_ITEMS, Extent
from identifiability.report.algebra.result import AlgebraResult
from identifiability.report.document import Paragraph
from identifiability.report.reading import describe_reading
from identifiability.runtime.deadline import Deadline
from identifiability.symbolic.formulas.cumulant_formulas import cumulants
from identifiability.symbolic.formulas.labelled_matrices import a_matrix, a_off, b_matrix
from identifiability.symbolic.limits import Limits
from identifiability.symbolic.proofs.components import components_proof
from identifiability.symbolic.proofs.known_noise import known_noise_proof
from identifiability.symbolic.proofs.zeta import zeta_determinant
from identifiability.symbolic.proofs.zeta_result import ZetaProof
from identifiability.symbolic.treks.listing import TrekListing, list_treks
from identifiability.symbolic.treks.rules import trek_rule

_NOT_PLAIN = (
    "This view is about the untouched system with every node measured exactly. It leaves out the "
    "means, hidden nodes, errors, interventions, known edges and equal noise, so its conclusions "
    "can differ from the verdict."
)
_SHORTENED = "This is a summary. The LaTeX download has everything."


def algebra(request: Json, deadline: Deadline) -> Json:
    """A view's report, with the edges to highlight. With `latex`, the whole of it as a file."""
    model = model_of(checked_state(request.get("state")))
    view, graph = choice(request, "view", list(_VIEWS)), replace(model.graph, hidden=())
    result = _VIEWS[view](request, graph, model, deadline.remaining())
    if field(request, "latex", bool, False):
        return as_file(f"{view}.tex", result.latex(standalone=True))
    extent = Extent(whole=False, medium="notebook")
    reading = Paragraph(describe_reading(graph))  # The verdict has said it already.
    blocks = [block for block in result._blocks(extent) if block != reading]
    treks = result.treks if isinstance(result, TrekListing) else ()
    return {
        "report": typeset(blocks + [Paragraph(_SHORTENED)] * extent.shortened, graph.nodes),
        "caveat": _caveat(request, model),
        "highlight": {"edges": list(result.polytree) if isinstance(result, ZetaProof) else []},
        "treks": [
            {"edges": [edge for walk in trek.walks for edge in pairwise(walk)], "top": trek.top}
            for trek in treks
        ],
    }


def _caveat(request: Json, model: Model) -> str:
    """A proof must not pass for the reason of a verdict under other assumptions."""
    if not model.is_plain:
        return _NOT_PLAIN
    if request["view"] != "zeta":
        return ""
    order = field(request, "order", int, 3)
    known = {order} if request.get("proof") == "known_noise" else set()
    if {2, order} <= set(model.orders) and known <= set(model.known_noise):
        return ""
    return "This proof assumes other orders or other known noise than the verdict above."


def _equations(request: Json, graph: Graph, model: Model, seconds: float) -> AlgebraResult:
    shown = choice(request, "show", ("a_off", "a", "b", "cumulants"))
    order = field(request, "order", int, 2)
    options: Json = {"symbols": _symbols(graph), "time_limit": seconds}
    if shown == "cumulants":
        return cumulants(graph, order=order, **options)
    if shown == "b":
        return b_matrix(graph, order=order, **options)
    options["graph_columns"] = not field(request, "all_columns", bool, False)
    if shown == "a":
        return a_matrix(graph, order=order, **options)
    orders, known = ([k for k in given if k > 1] for given in (model.orders, model.known_noise))
    return a_off(graph, orders=orders, known_noise=known, **options)


def _treks(request: Json, graph: Graph, model: Model, seconds: float) -> AlgebraResult:
    ends, symbols = items(request, "ends", str), _symbols(graph)
    rule = choice(request, "rule", ("list", "series", "shift", "zeta", "unit"))
    longest = None if rule in ("zeta", "unit") else field(request, "max_length", int, 0) or None
    if rule != "list":
        return trek_rule(
            graph, ends, rule=rule, max_length=longest, symbols=symbols, time_limit=seconds
        )
    most = None if field(request, "latex", bool, False) else MOST_ITEMS
    walk_loops = field(request, "walk_loops", bool, False)
    return list_treks(graph, ends, longest, walk_loops, most, Limits(seconds), symbols)


def _zeta(request: Json, graph: Graph, model: Model, seconds: float) -> AlgebraResult:
    order = field(request, "order", int, 3)
    if choice(request, "proof", ("main", "known_noise")) == "known_noise":
        return known_noise_proof(graph, order=order, symbols=_symbols(graph), time_limit=seconds)
    if len(graph.components()) > 1:
        return components_proof(graph, order=order, time_limit=seconds)
    return zeta_determinant(graph, order=order, time_limit=seconds)


def _symbols(graph: Graph) -> str:
    numbered = graph.nodes == tuple(str(node + 1) for node in range(graph.size))
    return "positions" if numbered else "names"


_VIEWS: dict[str, Callable[[Json, Graph, Model, float], AlgebraResult]] = {
    "equations": _equations,
    "treks": _treks,
    "zeta": _zeta,
}
