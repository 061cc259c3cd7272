"""The report of `reproduce`: each statement of the paper beside what was computed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from identifiability.model.phrases import counted
from identifiability.report.document import Block, Bullets, Document, Heading, Paragraph, Table

if TYPE_CHECKING:
    from identifiability.reproduction.api import Reproduction

_MARKS = {"agrees": "ok", "misprint": "MISPRINT", "differs": "DIFFERS"}


def explain_reproduction(result: Reproduction) -> Document:
    source = "Recke and Hansen, Identifiability and Estimation in Continuous Lyapunov Models"
    if result.theorems:
        source = "The finite parts of this package's own theorems, which are not peer-reviewed"
    header = ("", "statement", "stated" if result.theorems else "published", "computed")
    blocks: list[Block] = [Paragraph(source)]
    for topic, items in result.topics.items():
        rows = [(_MARKS[i.status], i.statement, i.published, i.computed) for i in items]
        blocks += [Heading(topic), Table(header, rows)]
        if notes := list(dict.fromkeys(item.note for item in items if item.note)):
            blocks.append(Bullets(notes))
    counts = result._counts()
    summary = (
        f"{counted(counts['agrees'], 'statement')} confirmed, "
        f"{counted(counts['misprint'], 'known misprint')}, "
        f"{counted(counts['differs'], 'other difference')}."
    )
    return [*blocks, Paragraph(summary)]
