"""Names for the nodes of files that give each an identifier and perhaps a label."""

import re
import unicodedata
from collections.abc import Mapping

from identifiability.formats.graphs.draft import Draft
from identifiability.formats.messages import shown, warn
from identifiability.formats.numbers import is_nonzero
from identifiability.model.errors import InputError
from identifiability.model.graph import suggest

HIDDEN_WORDS = ("hidden", "latent", "unobserved")
_GENERATED = re.compile(r"(?:n|node)?[0-9]+(?:::n[0-9]+)*", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


class Names(dict[str, str]):
    """From identifiers to names. An undeclared identifier is answered with the nearest one."""

    def __missing__(self, identifier: str) -> str:
        advice = suggest(identifier, list(self)[:10_000]) if self else "Declare it."
        raise InputError(
            f"An edge uses {shown(identifier)}, which is not a declared node. {advice}"
        )


def declare(labels: dict[str, str], identifier: str, label: str = "") -> None:
    if identifier in labels:
        raise InputError(f"The node {shown(identifier)} is declared twice. Rename or remove one.")
    labels[identifier] = label


def add_nodes(draft: Draft, labels: Mapping[str, str], *, labels_are_names: bool = False) -> Names:
    """Add nodes under their labels if the identifiers were made up by a program."""
    names = Names({identifier: identifier for identifier in labels})
    if any(labels.values()) and (labels_are_names or all(map(_GENERATED.fullmatch, labels))):
        owners: dict[str, str] = {}
        for identifier, label in labels.items():
            owner = owners.setdefault(label or identifier, identifier)
            if owner != identifier:
                clash = f"Nodes {shown(owner)} and {shown(identifier)} are both labelled "
                clash += shown(label or identifier)
                if labels_are_names:
                    raise InputError(f"{clash}. Merge them if they are one, or rename one.")
                warn(f"{clash}, so all nodes are named by their identifiers instead.")
                break
        else:
            if any(name != owner for name, owner in owners.items()):
                draft.remark("names from the labels")
            names = Names({identifier: name for name, identifier in owners.items()})
    for name in names.values():
        draft.node(name)
    return names


def marks_hidden(attributes: Mapping[str, object]) -> bool | None:
    """Whether a node's attributes say that it is not measured; None if they do not say."""
    for key, value in attributes.items():
        key, text = str(key).lower(), str(value).lower()
        if key in (*HIDDEN_WORDS, "observed") and (truth := is_nonzero(text)) is not None:
            return truth != (key == "observed")
        if key in ("type", "kind", "role", "nodetype", "node_type") and text in HIDDEN_WORDS:
            return True
    return None


def arrow_mark(at_source: bool, at_target: bool) -> str:
    """The spelling of an edge that is drawn with these arrowheads."""
    if at_source:
        return "<->" if at_target else "<-"
    return "->" if at_target else "--"


def circle_error(one: str, other: str) -> InputError:
    return InputError(
        f"The edge between {shown(one)} and {shown(other)} has a circle mark, so the file stands "
        "for a class of graphs. Choose a direction for each such edge."
    )


def require_plain_names(names: tuple[str, ...], format: str) -> None:
    for name in names:
        if _CONTROL.search(name) or not unicodedata.is_normalized("NFC", '"' + name):
            raise InputError(
                f"The name {name[:60]!a} holds a control character or a decomposed accent, which "
                f"would not come back from {format}. Rename the node, or write graph text."
            )
