"""The verdict for a state, its remedies, and the files that it can be saved as."""

import base64

from identifiability.certificates.fields import certificate_text
from identifiability.explorer.fields import Json, choice, field, items
from identifiability.explorer.state import (
    checked_state,
    graph_of,
    model_of,
    options_of,
    places_of,
    state_of,
)
from identifiability.explorer.typesetting import typeset
from identifiability.formats.graphs.writing import format_graph
from identifiability.generic.advice.advise import SEARCH_SECONDS, advise
from identifiability.generic.check import decide
from identifiability.generic.check_result import CheckResult
from identifiability.generic.derivation import PROOF_SECONDS
from identifiability.model.errors import InputError
from identifiability.model.verdict import Verdict
from identifiability.pictures.captions import Key
from identifiability.pictures.scene import Line, Text
from identifiability.pictures.strokes import Style
from identifiability.pictures.verdicts import verdict_styling
from identifiability.report.advice import outcome_of
from identifiability.report.check_summary import explain
from identifiability.report.document import Heading, Paragraph
from identifiability.runtime.deadline import Deadline

_FILES = {
    "certificate": "certificate.json",
    "proof": "proof.tex",
    "graph": "graph.txt",
    "svg": "figure.svg",
    "pdf": "figure.pdf",
    "png": "figure.png",
    "tikz": "figure.tex",
}


def verdict(request: Json, deadline: Deadline) -> Json:
    """Only a `thorough` answer has twins and slow proofs. `refinable` says if they may help."""
    thorough = field(request, "thorough", bool, False)
    result = _decided(checked_state(request.get("state")), deadline, thorough)
    styling, names = verdict_styling(result), result.nodes
    final = result.proof == "exact" and (
        result.identifiable or result.verdict == Verdict.EMPTY_MODEL
    )
    return {
        "verdict": result.verdict,
        "proof": result.proof,
        "identifiable": result.identifiable,
        "refinable": not (thorough or final or result.verdict == Verdict.UNDECIDED),
        "report": typeset(explain(result._findings, field(request, "full", bool, False)), names),
        "edges": [[names[a], names[b], _look(style)] for (a, b), style in styling.arcs.items()],
        "notes": [[n, list(node.notes)] for n, node in zip(names, styling.nodes, strict=True)],
        "legend": [*map(_legend_entry, styling.keys)],
    }


def _decided(state: Json, deadline: Deadline, thorough: bool) -> CheckResult:
    proof_time = PROOF_SECONDS if thorough else 0
    return decide(model_of(state), deadline=deadline, proof_time=proof_time, twins=thorough)


def _look(style: Style) -> Json:
    dash = "dotted" if style.dotted else "dashed" if style.dashed else "solid"
    return {"colour": style.colour, "width": style.width, "dash": dash, "tag": style.tag}


def _legend_entry(key: Key) -> Json:
    text = "".join(shape.text for shape in key.sample if isinstance(shape, Text))
    line = next((shape for shape in key.sample if isinstance(shape, Line)), None)
    if line is None:
        return {"note": text, "meaning": key.meaning}
    style = Style(line.colour, line.width, line.dashed, tag=text, dotted=line.dotted)
    return {"look": _look(style), "meaning": key.meaning}


def remedies(request: Json, deadline: Deadline) -> Json:
    """Each comes with the state that it leads to. An `edge` asks for that edge alone."""
    state = checked_state(request.get("state"))
    edge = items(request, "edge", str) or None
    seconds = min(SEARCH_SECONDS, deadline.remaining())
    advice = advise(graph_of(state), edge=edge, time_limit=seconds, **options_of(state))
    found = [
        {
            "change": remedy["change"],
            "outcome": outcome_of(advice._search, cure),
            "state": state_of(cure.model, places_of(state)),
        }
        for remedy, cure in zip(advice.remedies, advice._search.cures, strict=True)
    ]
    # The buttons take the place of the list, and the verdict has said what was assumed.
    shown = (Paragraph,) if found else (Heading, Paragraph)
    report = [block for block in advice._document() if isinstance(block, shown)]
    return {"remedies": found, "report": typeset(report)}


def download(request: Json, deadline: Deadline) -> Json:
    state, kind = checked_state(request.get("state")), choice(request, "file", list(_FILES))
    if kind == "graph":
        return as_file(_FILES[kind], format_graph(graph_of(state)))
    result = _decided(state, deadline, thorough=True)
    if kind not in ("certificate", "proof"):
        return as_file(_FILES[kind], _figure(result, state, kind))
    if (certificate := result.certificate) is None:
        raise InputError(f"An undecided verdict has no {kind}. Try a smaller graph.")
    text = result.proof_document() if kind == "proof" else certificate_text(certificate)
    return as_file(_FILES[kind], text)


def as_file(name: str, content: str | bytes) -> Json:
    data = content.encode() if isinstance(content, str) else content
    return {"name": name, "content": base64.b64encode(data).decode()}


def _figure(result: CheckResult, state: Json, kind: str) -> str | bytes:
    from identifiability.pictures.api import draw
    from identifiability.pictures.painting import painted

    picture = draw(result, positions={name: (x, -y) for name, (x, y) in places_of(state).items()})
    if kind in ("svg", "tikz"):
        return picture.svg() if kind == "svg" else picture.tikz()
    return painted(picture._scene, kind)
