"""From a request to its answer, both plain JSON. Nothing here knows how they travel."""

import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module

from identifiability.explorer.fields import Json, choice
from identifiability.model.errors import IdentifiabilityError, IdentifiabilityWarning
from identifiability.model.keywords import spelled
from identifiability.runtime.deadline import Deadline

TIME_LIMIT = 60.0
FIRST_EXAMPLE = "first-figure"

# Each is a function of this package, imported when it is first asked for.
_ASKS = {
    "verdict": "verdicts.verdict",
    "remedies": "verdicts.remedies",
    "download": "verdicts.download",
    "algebra": "algebra.algebra",
    "examples": "sources.examples",
    "example": "sources.example",
    "restore": "sources.restore",
    "arrange": "sources.arrange",
    "write": "sources.write",
    "read": "sources.read",
    "open": "sources.open_file",
}


def answer(request: Json, time_limit: float = TIME_LIMIT, opening: Json | None = None) -> Json:
    """The answer to `request["ask"]` with its `warnings`, or else an `error`.

    An error comes with the `choices` of reading that its message names. `opening` is the state
    that a new page starts from.

    >>> state = answer({"ask": "example", "name": "two-cycle"})["state"]
    >>> answer({"ask": "verdict", "state": state})["verdict"]
    'up_to_scale'
    """
    named: list[tuple[str, object]] = []
    as_label = partial(_spell, named)  # Not a closure, as it travels to child processes.
    with spelled(as_label), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", IdentifiabilityWarning)
        try:
            ask = choice(request, "ask", ["opening", *_ASKS])
            if ask != "opening":
                reply = _function(ask)(request, Deadline(time_limit))
            elif opening is None:
                reply = _function("example")({"name": FIRST_EXAMPLE}, Deadline())
            else:
                reply = {"state": opening, "about": ""}
        except IdentifiabilityError as error:
            return {"error": str(error), "choices": _choices(named)}
    ours = (str(w.message) for w in caught if issubclass(w.category, IdentifiabilityWarning))
    return reply | {"warnings": list(dict.fromkeys(ours))}


def warm_up() -> None:
    """Import what a click needs, by answering for a "yes" and for a "no" with a hidden node."""
    state = answer({"ask": "example", "name": "two-node-path"})["state"]
    for change in ({}, {"orders": [2]}, {"hidden": ["1"]}):
        answer({"ask": "verdict", "state": state | change})


def _function(ask: str) -> Callable[[Json, Deadline], Json]:
    module, name = _ASKS[ask].split(".")
    return getattr(import_module(f"{__package__}.{module}"), name)


def _spell(named: list[tuple[str, object]], keyword: str, value: object) -> str:
    named.append((keyword, value))
    return f"“{_label(keyword, value)}”"


def _label(keyword: str, value: object) -> str:
    words = keyword.replace("_", " ")
    if value is None or isinstance(value, bool):
        return f"no {words}" if value is False else words
    return f"{words}: {value}"


def _choices(named: list[tuple[str, object]]) -> list[Json]:
    from identifiability.explorer.sources import OPEN_QUESTIONS

    offers = {
        _label(keyword, value): {keyword: value}
        for keyword, value in named
        if keyword in OPEN_QUESTIONS and value is not None
    }
    return [{"label": label, "reading": reading} for label, reading in offers.items()]
