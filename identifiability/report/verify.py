"""The report of `verify`: how sure it is, then the claim in sentences.

A new kind of certificate adds a function to `_DESCRIPTIONS`. It takes out of the claim the keys
that it puts into words. Those left over are listed as they are, so no part of a claim is hidden.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from math import log2
from typing import Any

from identifiability.model.assumptions import Assumptions
from identifiability.model.design import Design, Intervention, Kind
from identifiability.model.determined import Determined
from identifiability.model.graph import Graph
from identifiability.model.inclusion import DIRECTIONS, Reason, Relation
from identifiability.model.indices import Arc
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed, orders_phrase
from identifiability.report.comparison import ARGUMENTS, RELATIONS
from identifiability.report.design import design_sentences, determined_phrases
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph

Json = dict[str, Any]
Polynomial = Callable[[list[tuple[int, str]]], str]
"""Writes [power, coefficient] pairs as a polynomial in zeta."""

_MOST_ITEMS, _MOST_CLASSES, _MOST_TERMS, _MOST_CHARACTERS = 30, 8, 12, 400
_EXAMPLES = {
    "pair": "two stable parameters with equal cumulants",
    "negative_variance": "a parameter whose every match needs a variance of 0 or less",
    "polynomial": "a polynomial that vanishes on the other model and not on this one",
}
_OWN_THEOREMS = {"theorem_b": "Theorem B", "theorem_c": "Theorem C", "theorem_d": "Theorem D"}
_WHOLE_MATRIX = {
    "identifiable": "The value of every edge is determined.",
    "up_to_scale": "Every edge is determined, up to one common factor.",
    "up_to_component_scales": "Every edge is determined, up to one factor for each component.",
}


def explain(certificate: Json, polynomial: Polynomial) -> Document:
    """Describe a certificate that the verifier has accepted."""
    claim = dict(certificate["claim"])
    for key in ("proof", "error_bound", "method", "generic_proof"):
        claim.pop(key, None)  # The heading says these.
    describe = _DESCRIPTIONS.get(certificate["evidence"]["kind"])
    statement, *details = [*describe(claim), *_zeta_terms(claim, polynomial)] if describe else [""]
    details += [_plain(key, value) for key, value in claim.items() if value not in (None, [], {})]
    blocks: list[Block] = [_heading(certificate)]
    return [*blocks, *([Paragraph(statement)] if statement else []), Bullets(details)]


def _objects_within(content: object) -> Iterator[Json]:
    if isinstance(content, dict):
        yield content
        content = list(content.values())
    if isinstance(content, list):
        for part in content:
            if isinstance(part, dict | list):
                yield from _objects_within(part)


def _is_certificate(content: Json) -> bool:
    return isinstance(content.get("claim"), dict) and isinstance(content.get("evidence"), dict)


def _own_results(objects: list[Json]) -> str:
    """Those of this package on which a certificate leans, with their status; or nothing."""
    names = []
    for part in filter(_is_certificate, objects):
        claim, evidence = part["claim"], part["evidence"]
        if name := _OWN_THEOREMS.get(evidence.get("theorem")):
            pieces = evidence.get("parts", {})
            names.append(name + " with its lemmas" * any(map(pieces.get, ("joins", "ties"))))
        if any(claim[key]["by"] == Reason.THEOREM for key in DIRECTIONS if key in claim):
            names += ["Theorem B", "Theorem C"]
    if any("cycle" in step and step.get("helpers") for step in objects):
        names.append("a lemma on stable patterns")
    names = list(dict.fromkeys(names))
    verb = "is" if len(names) == 1 else "are"
    status = f"which {verb} this package's own and {verb} not peer-reviewed"
    return f"{listed(names)}, {status}" if names else ""


def _heading(certificate: Json) -> Heading:
    claim, objects = certificate["claim"], list(_objects_within(certificate))
    # A certificate may rest on others, and is only as sure as they are.
    parts, own = list(filter(_is_certificate, objects)), _own_results(objects)
    chance = claim.get("error_bound") or sum(p["claim"].get("error_bound") or 0 for p in parts)
    caveats = []
    if chance or "probabilistic" in (claim.get("proof"), claim.get("generic_proof")):
        which = "its generic ranks are" if claim.get("proof") == "exact" else "it is"
        bound = f", with a chance of error of at most 2^{log2(chance):.0f}" if chance else ""
        caveats.append(f"{which} probabilistic{bound}")
    if claim.get("unchecked_parts"):
        keys = listed([key.replace("_", " ") for key in claim["unchecked_parts"]])
        return Heading(f"The certificate is valid in part. NOT rechecked: {keys}.", "neutral")
    if claim.get("stable", True) is None:
        caveats.append("its claim holds only if the graph has a stable matrix")
    if caveats:
        leans = f" It leans on {own}." if own else ""
        return Heading(f"The certificate is valid, but {', and '.join(caveats)}.{leans}", "neutral")
    if own:
        return Heading(f"The certificate is valid by {own}.", "good")
    if any("theorem" in part["evidence"] for part in parts):
        return Heading("The certificate is valid, by a theorem whose hypotheses hold.", "good")
    return Heading("The certificate is valid. Exact arithmetic confirms its claim.", "good")


def _verdict(claim: Json) -> Iterator[str]:
    verdict = claim.pop("verdict")
    if verdict == "empty_model":
        yield "Claim: the model is empty. No matrix with this graph's zeros is stable."
    else:
        yield f"Claim: for almost every parameter value, M is {_in_words(verdict)}."
    yield from _determined(verdict, claim.pop("identified_edges"), claim.pop("ratio_classes"))
    ranks = _ranks(claim, claim.pop("rank"), claim.pop("rank_all_columns"))
    yield from _question(claim)
    if ranks:
        yield f"The equations have generic {ranks}."
    if claim.pop("stable") is None:
        yield "Stability is unsettled: the certificate shows no stable matrix on this graph."


def _model_of(claim: Json) -> Model:
    """The claim has been verified, so its names and orders are valid."""
    at = {name: position for position, name in enumerate(claim["nodes"])}

    def places(names: list[str]) -> Any:
        return tuple(at[name] for name in names)

    arcs, blunt, known = (
        tuple(map(places, claim[key])) for key in ("edges", "blunt_edges", "known_edges")
    )
    done = tuple(Intervention(Kind(kind), places(names)) for kind, names in claim["interventions"])
    return Model(
        Graph(tuple(at), arcs, blunt, hidden=places(claim["hidden"])),
        Assumptions(tuple(claim["orders"]), tuple(claim["known_noise"])),
        Design(places(claim["measurement_error"]), done, known, tuple(claim["equal_noise"])),
    )


def _design(claim: Json) -> Iterator[str]:
    model, verdict = _model_of(claim), claim["verdict"]
    nodes, arcs = model.graph.nodes, dict(zip(model.graph.edges, model.graph.arcs, strict=True))

    def found(*keys: str) -> Determined:
        def positions(edges: list[Any]) -> list[Arc]:
            return [arcs[source, target] for source, target in edges]

        edges, classes, products = (claim.pop(key) for key in keys)
        powers = [Counter(positions(product["numerator"])) for product in products]
        for each, product in zip(powers, products, strict=True):
            each.subtract(positions(product["denominator"]))
        return Determined(positions(edges), list(map(positions, classes)), list(map(dict, powers)))

    unique = found("identified_edges", "ratio_classes", "identified_products")
    local = found("locally_identified_edges", "local_ratio_classes", "locally_identified_products")
    if claim.pop("verdict") == "empty_model":
        yield "Claim: the model is empty. In some environment, no matrix is stable."
    else:
        units = ", apart from the units of hidden nodes" * bool(model.all_scalings.free_units)
        yield f"Claim: for almost every parameter value, M is {_in_words(verdict)}{units}."
    yield from (f"Determined: {phrase}." for phrase in determined_phrases(nodes, unique))
    yield from (
        f"Up to finitely many values: {p}." for p in determined_phrases(nodes, local, unique)
    )
    if free := claim.pop("free_dimensions"):
        yield f"Beyond the scalings, M can move in {counted(free, 'dimension')}."
    if (solutions := claim.pop("solutions")) and solutions > 1:
        yield f"There are {solutions:,} complex solutions, up to the scalings."
    if (noise := claim.pop("noise_identified")) is not None and not free:
        yield f"The noise is {'determined as far as M is' if noise else 'not determined'}."
    ranks = _ranks(claim, claim.pop("rank"), claim.pop("rank_all_columns"))
    yield from _question(claim)
    yield from design_sentences(model)
    if ranks:
        yield f"The equations have generic {ranks}."
    unchecked = claim.pop("unchecked_parts")
    if sampled := [key for key in claim.pop("probabilistic_parts") if key not in unchecked]:
        yield f"Tested at fresh random points: {listed(sampled)}."
    if unchecked:
        yield "What is not rechecked rests on Gröbner bases. `check` can repeat them."
    if claim.pop("stable") is None:
        yield "Stability is unsettled: the certificate shows no matrix that is stable throughout."
    for key in model.design_fields():
        del claim[key]


def _point(claim: Json) -> Iterator[str]:
    yield f"Claim: at one parameter value, M is {_in_words(claim.pop('verdict'))}."
    own = _ranks(claim, claim.pop("rank"), claim.pop("rank_all_columns"))
    generic = _ranks(claim, claim.pop("generic_rank"), claim.pop("generic_rank_all_columns"))
    yield from _question(claim)
    parameter = claim.pop("parameter")
    noise = (f"of order {order} is {_text(values)}" for order, values in parameter["noise"].items())
    yield f"By rows, M = {_text(parameter['drift'])}. The noise {listed(list(noise))}."
    yield f"There the equations have {own}."
    if verdict := claim.pop("generic_verdict"):
        ranks = f", with {generic}" if generic else ""
        yield f"For almost every parameter value, M is {_in_words(verdict)}{ranks}."
    on_graph, on_all = claim.pop("exceptional"), claim.pop("exceptional_all_columns")
    if on_graph or on_all:
        where = "on the graph's edges" if on_graph else "on all entries of M"
        yield f"The point is exceptional: its rank {where} is below the generic one."
    elif on_graph is not None:
        yield "The point is not exceptional."


def _comparison(claim: Json) -> Iterator[str]:
    yield f"Claim: for almost every parameter value, {RELATIONS[Relation(claim.pop('relation'))]}."
    for key in DIRECTIONS:
        found, (own, other) = claim.pop(key), key.split("_in_")
        shown = [words for part, words in _EXAMPLES.items() if found[part]]
        yield (
            f"The {own} {'lies' if found['holds'] else 'does not lie'} in the {other}, by "
            f"{ARGUMENTS[Reason(found['by'])]}."
            + f" Also confirmed: {listed(shown)}."
            * bool(shown)
        )
    yield f"Nodes: {listed([_text(node) for node in claim.pop('nodes')], _MOST_ITEMS)}."
    for which in ("first", "second"):
        graph = claim.pop(which)
        blunt = listed([_text(index) for index in graph["blunt_edges"]], _MOST_ITEMS)
        yield f"The {which} graph: {_edges(graph['edges'])}." + f" Blunt edges: {blunt}." * bool(
            blunt
        )
    yield _observed(claim)
    claim.pop("stable")  # The heading says it.


_DESCRIPTIONS: dict[str, Callable[[Json], Iterator[str]]] = {
    "verdict": _verdict,
    "design": _design,
    "proof": _verdict,
    "point": _point,
    "comparison": _comparison,
}


def _in_words(verdict: str) -> str:
    return "identifiable " * verdict.startswith("up_to") + verdict.replace("_", " ")


def _determined(verdict: str, identified: list[Any], classes: list[Any]) -> Iterator[str]:
    if verdict in _WHOLE_MATRIX:
        yield _WHOLE_MATRIX[verdict]
        return
    tied = [edges for edges in classes if len(edges) > 1 and edges != identified]
    if identified:
        yield f"Determined: the value of {_edges(identified)}."
    yield from (f"Determined: the ratios among {_edges(e)}." for e in tied[:_MOST_CLASSES])
    if len(tied) > _MOST_CLASSES:
        yield f"Determined: the ratios in {len(tied) - _MOST_CLASSES:,} more classes."
    if verdict == "not_identifiable" and not classes:
        yield "A part of the graph fails. Nothing is claimed about the other edges."
    elif verdict == "not_identifiable" and not identified and not tied:
        yield "No edge is determined, and no ratio of two edges."


def _question(claim: Json) -> Iterator[str]:
    nodes, edges, blunt = claim.pop("nodes"), claim.pop("edges"), claim.pop("blunt_edges")
    components = claim.pop("components")
    parts = f" in {components:,} components" if components > 1 else ""
    arcs = f"the edge{'s' * (len(edges) > 1)} {_edges(edges)}" if edges else "no edge"
    graph = f"Graph: {counted(len(nodes), 'node')}{parts}, with {arcs}."
    if alone := sorted(set(nodes).difference(*edges), key=nodes.index):
        graph += f" No edge meets {listed([_text(node) for node in alone], _MOST_ITEMS)}."
    yield graph
    if blunt:
        yield f"Blunt edges: {listed([_text(index) for index in blunt], _MOST_ITEMS)}."
    yield _observed(claim)


def _observed(claim: Json) -> str:
    known = claim.pop("known_noise")
    noise = f"known at {orders_phrase(tuple(known))}" if known else "unknown"
    return (
        f"Observed: the cumulants of {orders_phrase(tuple(claim.pop('orders')))}. Noise: {noise}."
    )


def _ranks(claim: Json, rank: int | None, rank_all_columns: int | None) -> str:
    entries = counted(len(claim["nodes"]) ** 2, "entry", "entries")
    ranks = (
        (rank, f"the graph's {counted(len(claim['edges']), 'edge')}"),
        (rank_all_columns, f"all {entries} of M"),
    )
    return ", and ".join(f"rank {rank:,} on {what}" for rank, what in ranks if rank is not None)


def _zeta_terms(claim: Json, polynomial: Polynomial) -> Iterator[str]:
    if "lowest_degree" in claim:
        term = polynomial([(claim.pop("lowest_degree"), claim.pop("lowest_coefficient"))])
        yield f"The proof's minor is not zero. Its lowest term is {_text(term)}."
    if terms := claim.pop("polynomial", None):
        present = [term for term in sorted(terms) if term[1].partition("/")[0].strip("-0")]
        shown = present if len(present) <= _MOST_TERMS else present[:3]
        text = polynomial([(power, coefficient) for power, coefficient in shown])
        if len(shown) < len(present):
            text += f" + ... ({len(present):,} terms, of degree up to {present[-1][0]:,})"
        yield f"The whole polynomial: {text}."
    if terms := claim.pop("lowest_terms", None):
        lowest = listed([polynomial([(power, value)]) for power, value in terms], _MOST_ITEMS)
        yield f"No component's minor is zero. Their lowest terms: {lowest}."
    if (mixed := claim.pop("mixed_rank", None)) is not None:
        yield f"The entries of M between components add {mixed:,} to the rank."
    if determinant := claim.pop("witness_determinant", None):
        yield f"The proof's minor is {_text(determinant)}, which is not zero."


def _edges(edges: list[Any]) -> str:
    return listed([_text("->".join(edge)) for edge in edges], _MOST_ITEMS)


def _plain(key: str, value: object) -> str:
    return f"{key.replace('_', ' ').capitalize()}: {_text(value)}."


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        text = f"[{', '.join(map(_text, value))}]"
    elif isinstance(value, dict):
        text = "; ".join(f"{key} {_text(part)}" for key, part in value.items())
    else:
        text = str(value)
    return text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + " ..."
