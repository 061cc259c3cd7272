"""Where a state comes from: an example, a link, typed text or the content of a dropped file."""

import base64
from contextlib import suppress
from typing import NamedTuple

from identifiability.algebra.expression import Expression
from identifiability.explorer.fields import Json, choice, damaged, field
from identifiability.explorer.state import (
    checked_state,
    drawing_of,
    editable_text,
    graph_of,
    places_of,
    state_of,
)
from identifiability.explorer.typesetting import typeset
from identifiability.formats.decoding import decode, parse_json
from identifiability.formats.graphs.bundled import bundled_graphs
from identifiability.formats.graphs.loading import graphs_from_content, read_graph
from identifiability.formats.models import read_model
from identifiability.model.errors import CertificateError, InputError
from identifiability.model.graph import Graph
from identifiability.report.document import Heading, Paragraph
from identifiability.report.reading import describe_reading
from identifiability.report.verify import explain
from identifiability.runtime.deadline import Deadline
from identifiability.verification import verify_foreign

OPEN_QUESTIONS = ("matrix", "undirected", "bidirected", "header")
"""The keywords of `read_graph` that the page offers as buttons, when a message names them."""


class _Example(NamedTuple):
    graph: str
    about: str
    options: Json


_BUNDLED_OPTIONS = {"gaussian-counterexample": {"orders": [2], "known_noise": [2]}}
_DESIGNS = {
    "hidden-confounder": _Example(
        "x -> y, h -> x, h -> y",
        "An unmeasured cause of both x and y. What would make their edge identifiable?",
        {"hidden": ["h"]},
    ),
    "feedback-with-an-experiment": _Example(
        "raf -> mek -> erk -> raf",
        "A feedback loop seen through means and covariances, with one experiment on mek.",
        {"orders": [1, 2], "interventions": [("shift", ["mek"])]},
    ),
}


def _examples() -> dict[str, _Example]:
    bundled = bundled_graphs().items()
    return {n: _Example(n, about, _BUNDLED_OPTIONS.get(n, {})) for n, about in bundled} | _DESIGNS


def examples(request: Json, deadline: Deadline) -> Json:
    return {"examples": [{"name": name, "bundled": name not in _DESIGNS} for name in _examples()]}


def example(request: Json, deadline: Deadline) -> Json:
    known = _examples()
    graph, about, options = known[choice(request, "name", list(known))]
    return {"state": state_of(read_model(read_graph(graph), **options)), "about": about}


def restore(request: Json, deadline: Deadline) -> Json:
    return {"state": checked_state(request.get("state"))}


def arrange(request: Json, deadline: Deadline) -> Json:
    return {"drawing": drawing_of(graph_of(checked_state(request.get("state"))))}


def write(request: Json, deadline: Deadline) -> Json:
    return {"text": editable_text(graph_of(checked_state(request.get("state"))))}


def read(request: Json, deadline: Deadline) -> Json:
    """Typed text. The nodes stay where the state has them, unless one is new."""
    text = field(request, "text", str)
    content = text.encode(errors="surrogatepass")
    graph, *others = _graphs(content, "The text", request)
    if others:
        raise InputError(f"The text holds {len(others) + 1:,} graphs. Keep one.")
    places = places_of(checked_state(request.get("state")))
    return {"drawing": drawing_of(graph, places), "about": describe_reading(graph)}


def open_file(request: Json, deadline: Deadline) -> Json:
    """A certificate or a graph. The file's name is used for its ending and in messages only."""
    name = field(request, "name", str)
    try:
        content = base64.b64decode(field(request, "content", str), validate=True)
    except ValueError:
        raise damaged("content") from None
    if (certificate := _certificate_in(content)) is not None:
        return _verified(certificate, deadline)
    graph, *others = _graphs(content, name, request)
    which = f"This is the first of the file's {len(others) + 1:,} graphs. " if others else ""
    return {"drawing": drawing_of(graph), "about": which + describe_reading(graph)}


def _graphs(content: bytes, name: str, request: Json) -> list[Graph]:
    given = field(request, "reading", dict, {})
    if not all(key in OPEN_QUESTIONS and isinstance(given[key], str | bool) for key in given):
        raise damaged("reading")
    return graphs_from_content(content, name, **given)


def _certificate_in(content: bytes) -> Json | None:
    with suppress(InputError):  # The reader of graphs says what is wrong.
        parsed = parse_json(decode(content))
        if isinstance(parsed, dict) and parsed.keys() & {"claim", "evidence"}:
            return parsed
    return None


def _verified(certificate: Json, deadline: Deadline) -> Json:
    try:
        claim = verify_foreign(certificate, deadline)
    except CertificateError as error:
        refusal = (Heading("The certificate is refused", "bad"), Paragraph(str(error)))
        return {"valid": False, "report": typeset(refusal)}
    report = explain(certificate, lambda terms: Expression.power_series("zeta", terms).text())
    return {"valid": True, "report": typeset(report), "state": _state_claimed(claim)}


def _state_claimed(claim: Json) -> Json | None:
    """The question that a verdict's certificate answers, if the page can show it."""
    if not claim.keys() >= {"verdict", "nodes", "edges", "blunt_edges", "orders", "known_noise"}:
        return None
    keys = ("hidden", "measurement_error", "interventions", "known_edges", "equal_noise")
    with suppress(InputError):
        graph = Graph.from_names(
            claim["edges"], nodes=claim["nodes"], blunt_edges=claim["blunt_edges"]
        )
        design = {key: claim[key] for key in keys if key in claim}
        return state_of(read_model(graph, claim["orders"], claim["known_noise"], **design))
    return None
