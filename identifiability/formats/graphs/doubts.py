"""Signs that text which can be read as nodes and edges was meant as something else."""

import re
from collections.abc import Collection, Container, Iterable
from itertools import chain

from identifiability.formats.graphs.draft import Draft
from identifiability.formats.messages import shown, warn
from identifiability.model.keywords import option

_LINK = re.compile(r"[-~–—:]\+?")
# Real names hold much punctuation (p44/42, CD3(+), HLA-A*02:01, x_{1}, glc[c]), but not this.
_NOTATION = (
    r"[=~$@]|^[!%&*:]|[:&!\\]$|^\W++$|(?<![_^])\{|\\to|arrow$|^[^\w\[(]*+[\[(][\[(]"
    r"|[:(\[][-+]?[0-9]*+\.[0-9]++[)\]]?$|\w\[[^\W\d]\w{2,}\]$|^'|^`"
    r"|-\[:|\([^)]*+$|^[^(]*+(?<=\))\.$|^\['|-0?\.[0-9]*+$|\\n(?!u)|[，；、]|^\+\w|\w\?$"
)


def warn_of_notation(names: Iterable[str], nodes: Container[str], remedy: str) -> bool:
    """Warn of the first name with another notation's punctuation, and tell if there is one."""
    for name in names:
        if name.isalnum():
            continue
        parts = re.split(r"[+&*]", name)
        if re.search(_NOTATION, name) or (len(parts) > 1 and all(p in nodes for p in parts)):
            warn(
                f"{shown(name)} was read as the name of one node, but looks like a piece of "
                f"another notation. Write each edge as a -> b. If it is a name, {remedy}."
            )
            return True
    return False


def warn_of_lists(nodes: Collection[str], is_plural: bool) -> None:
    """A cell may list several nodes, above all under a heading such as "parents"."""
    for name in nodes:
        parts = [] if name.isalnum() else re.split(r" *+[,;|] *+| ++", name)
        known = [part in nodes for part in parts]
        if len(parts) > 1 and (all(known) or (any(known) and (is_plural or " " not in name))):
            warn(f"{shown(name)} was read as one node. If it lists several, give each its own row.")
            return


def _could_be_graph6(word: str) -> bool:
    """Its first character counts the nodes, and each other one holds six pairs."""
    size = ord(word[0]) - 63
    return (
        size > 1 and re.fullmatch(rf".[?-~]{{{(size * (size - 1) + 10) // 12}}}", word) is not None
    )


class Doubts:
    """What is noted while graph text is read."""

    def __init__(self) -> None:
        # The names with punctuation and no quotes.
        self.unquoted: list[str] = []
        # The statements of a single node, and those that only a comma parts from an edge.
        self.alone: list[str] = []
        self.beside: list[str] = []
        # The number of lines that hold one edge and then single nodes, like the rows of a table.
        self.rows = 0

    def voice(self, draft: Draft, text: str) -> None:
        if warn_of_notation(self.unquoted, draft.positions, "put it in double quotes"):
            return
        last = self.unquoted[-1] if self.unquoted else ""
        ends_sentence = last.find(".") == len(last) - 1 > 0 and text.rstrip().endswith(last)
        if ends_sentence and last[:-1] not in draft.positions:  # Else the two look alike.
            warn(f"The full stop was read as part of the name {shown(last)}. If not, remove it.")
        if self.alone and (doubt := self._of_single_nodes(draft, text)):
            warn(doubt)

    def _of_single_nodes(self, draft: Draft, text: str) -> str | None:
        joined = set(chain.from_iterable(draft.arcs + draft.blunt))
        lonely = [name for name in self.alone if draft.positions[name] not in joined]
        suspects = {name: _LINK.split(name) for name in lonely if _LINK.search(name, 1)}
        starts = {parts[0] for parts in suspects.values()}
        for name, parts in suspects.items():
            links = any(part in draft.positions for part in parts) or all(map(str.isdigit, parts))
            if links or parts[-1] in starts or "->" in name:
                return (
                    f"{shown(name)} was read as one node. An edge is written a -> b, without "
                    "quotes."
                )
        if name := next((name for name in self.beside if draft.positions[name] in joined), ""):
            return (
                f"A comma ends an edge, so {shown(name)} was not joined to the edge beside it. "
                "For several targets or sources, write a -> b, a -> c."
            )
        is_value = re.compile(r"NA|[-+]?[0-9]*\.[0-9]+|-[0-9]+|TRUE|FALSE").fullmatch
        if self.rows > 1 or (self.rows and any(map(is_value, lonely))):
            return (
                "What follows an edge on its line, such as "
                f"{shown((self.beside or self.alone)[0])}, was read as a node. If these are labels "
                "or values, remove them. If they are nodes, give them a line of their own."
            )
        if joined or draft.reading.format == "text":
            return None
        if all(map(_could_be_graph6, lonely)):
            return (
                "No edge was found, and each word was read as a node. If this is graph6, which is "
                "undirected, orient the graphs with nauty's directg. If it lists nodes, give "
                f"{option('format', 'text')}."
            )
        has_comments = re.search(r"(?m)^[^#\n].*\n\s*+#", text)
        are_bits = all(re.fullmatch(r"[01]{2,}", name) for name in lonely) and len(lonely) > 1
        is_code = not draft.loops_are_listed and any(re.search(r"[=\[{].* ", n) for n in lonely)
        if has_comments or are_bits or is_code or len(set(lonely)) < len(lonely):
            return (
                "No edge was found, and each word was read as a node. Write each edge as a -> b, "
                f"or give {option('format', 'text')} if this lists nodes."
            )
        return None
