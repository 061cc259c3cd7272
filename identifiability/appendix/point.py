"""The written proof of what the cumulants of one exact parameter say about it."""

from identifiability.algebra.rational_kernel import rational_kernel
from identifiability.appendix.examples import equations_at
from identifiability.appendix.figures import figure
from identifiability.appendix.minors import largest_minor
from identifiability.appendix.spectra import spectra
from identifiability.model.model import Model
from identifiability.points.point_result import PointResult
from identifiability.report.proofs import point as prose
from identifiability.report.proofs.frame import Proposition, as_document, as_fragment
from identifiability.report.proofs.notation import Notation, is_printable

_MOST_EDGES_FOR_A_MINOR = 40


def point_latex(point: PointResult, *, standalone: bool) -> str:
    graph = point.graph
    model = Model.of(graph, point.orders, point.known_noise)
    notation = Notation.of(graph, max(point.orders))
    cumulants = {
        tuple(sorted(map(graph.position, names))): value
        for values in point.cumulants.values()
        for names, value in values.items()
    }
    steps = prose.opening(model, point, cumulants, spectra(point.parameter.drift), notation)
    if point.alternative is not None:
        steps += prose.by_alternative(point, spectra(point.alternative.drift), notation)
    else:
        minor = None
        if len(graph.arcs) <= _MOST_EDGES_FOR_A_MINOR and is_printable(cumulants.values()):
            matrix = equations_at(model, cumulants)
            minor = largest_minor(matrix, rational_kernel(matrix, len(graph.arcs)).prime)
        steps += prose.by_minor(model, point, minor, notation)
    statement = prose.statement(model, point, notation)
    proposition = Proposition(statement, steps, prose.remarks(point, notation))
    if not standalone:
        return as_fragment(proposition)
    return as_document(prose.title(point), [figure(graph, notation)], proposition)
