"""The samples of a study, one for each environment, from files or from columns of one table."""

from __future__ import annotations

import os
from collections.abc import ItemsView, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, Unpack

import numpy as np

from identifiability.formats.messages import located
from identifiability.formats.models import Interventions, read_interventions
from identifiability.formats.tables.data_table import (
    DataTable,
    TableOptions,
    read_table,
    refuse_wide,
)
from identifiability.model.design import Kind
from identifiability.model.errors import InputError
from identifiability.model.graph import Graph
from identifiability.model.keywords import option
from identifiability.model.phrases import counted, listed
from identifiability.simulation.arrays import Array
from identifiability.simulation.sample_files import given_names, indicator_name

NamedIntervention: TypeAlias = tuple[str, tuple[str, ...]]
Assignments: TypeAlias = Mapping[object, object] | Iterable[str | Sequence[object]]
"""What was done, by source: a mapping, pairs, triples (source, kind, nodes) or "SOURCE=KIND:x"."""


@dataclass(frozen=True, eq=False)
class Observations:
    names: tuple[str, ...]
    samples: tuple[Array, ...]
    """The untouched system first."""
    interventions: tuple[NamedIntervention, ...]
    """For each later sample."""
    dropped_rows: tuple[int, ...]
    """Of the first table."""
    description: str

    def labels(self) -> list[str]:
        """What to call each sample in a message."""
        later = (f"the environment {indicator_name(*each)}" for each in self.interventions)
        return ["the untouched system", *later]

    def picked(self, wanted: Sequence[str] | None) -> Observations:
        if wanted is None or tuple(wanted) == self.names:
            return self
        tables = [
            read_table(DataTable(self.names, s, (), ""), columns=wanted) for s in self.samples
        ]
        return replace(self, names=tables[0].names, samples=tuple(t.values for t in tables))


def wanted_columns(
    observed: Iterable[str] | None, columns: Iterable[str] | None
) -> list[str] | None:
    """The columns to read: a graph's observed nodes in its order, or else those asked for."""
    asked = (
        None if columns is None else [columns] if isinstance(columns, str) else [*map(str, columns)]
    )
    if observed is None:
        return asked
    nodes = list(observed)
    if asked is not None and (odd := sorted(set(asked) ^ set(nodes))):
        raise InputError(
            f"The columns and the graph's nodes differ in {listed([*map(repr, odd)])}. The graph "
            f"picks its columns by name, so leave out {option('columns')}."
        )
    return nodes


def read_observations(
    data: object,
    wanted: Sequence[str] | None = None,
    *,
    graph: Graph | None = None,
    nodes: Iterable[str] | None = None,
    environments: Assignments = (),
    indicators: Assignments = (),
    interventions: Interventions = (),
    log: bool = False,
    **options: Unpack[TableOptions],
) -> Observations:
    """`interventions` go with a list of tables, or with columns that are named after them.

    Interventions may name the nodes of `graph`, or without one the columns.
    """
    files, columns = (
        _assignments(environments, "environments"),
        _assignments(indicators, "indicators"),
    )
    if isinstance(data, Observations):
        return data.picked(wanted)
    later = None
    if interventions and isinstance(data, list | tuple) and data and _is_table(data[0]):
        data, *later = data
    if sum(isinstance(s, str) and s == "-" for s in (data, *(source for source, _ in files))) > 1:
        raise InputError("Only one table can be standard input. Put the others in files.")
    names = list(nodes) if isinstance(nodes, Iterator) else nodes
    whole = _read(data, None, names, options) if wanted is None else None
    graph = graph or Graph(whole.names if whole else tuple(dict.fromkeys(wanted or ())))

    actions = _named(graph, interventions)
    others = [(source, _named(graph, [done])[0]) for source, done in files]
    marks = {str(column): _named(graph, [done])[0] for column, done in columns}
    if len(marks) < len(columns):
        raise InputError(f"A column is in {option('indicators')} twice. Give it once.")
    if later is None:
        marks |= {indicator_name(*action): action for action in actions}
    elif len(later) == len(actions):
        others = [*zip(later, actions, strict=True), *others]
    else:
        raise InputError(
            f"There are {len(later) + 1} tables for {counted(len(actions), 'intervention')}. "
            "Give the untouched sample, and then one for each intervention."
        )
    table = whole or _read(data, [*dict.fromkeys([*(wanted or ()), *marks])], names, options)
    found = _split(table, marks)
    for source, action in others:
        with located(f"the environment {indicator_name(*action)}"):
            other = _read(source, found.names, names, options)
            _refuse_pooling(other, {})
        found = replace(
            found,
            samples=(*found.samples, other.values),
            interventions=(*found.interventions, action),
            description=f"{found.description} For {indicator_name(*action)}: {other.description}",
        )
    return _logarithms(found) if log else found


def _named(graph: Graph, given: Interventions) -> list[NamedIntervention]:
    found = read_interventions(graph, given)
    return [(each.kind.value, tuple(graph.nodes[node] for node in each.nodes)) for each in found]


def _is_table(item: object) -> bool:
    return isinstance(item, str | os.PathLike | DataTable) or np.ndim(item) == 2  # type: ignore[arg-type]


def _assignments(given: object, keyword: str) -> list[tuple[object, Any]]:
    """Pairs of a source and what was done."""
    items = given.items() if isinstance(given, Mapping) else () if given is None else given
    found = []
    for item in items if isinstance(items, list | tuple | ItemsView | Iterator) else [items]:
        parts = _cut_at_kind(item) if isinstance(item, str) else item
        if not isinstance(parts, tuple | list) or len(parts) not in (2, 3):
            example = "FILE=cut:x" if keyword == "environments" else "COLUMN=cut:x"
            raise InputError(
                f"{repr(item) if isinstance(item, str) else 'An entry'} does not say what was "
                f"done. Give a kind ({', '.join(Kind)}) and its nodes, as in "
                f"{option(keyword, [example])}."
            )
        found.append((parts[0], parts[1] if len(parts) == 2 else parts[1:]))
    return found


def _cut_at_kind(text: str) -> tuple[str, str] | None:
    """Both a path and a node's name may hold an equals sign."""
    places = [at for at, mark in enumerate(text) if mark == "=" and at]
    fitting = [at for at in places if text[at + 1 :].partition(":")[0].strip() in list(Kind)]
    return next(((text[:at], text[at + 1 :]) for at in fitting + places[-1:]), None)


def _read(
    source: object, wanted: Sequence[str] | None, nodes: Iterable[str] | None, options: TableOptions
) -> DataTable:
    """With `nodes`, the whole table is read and named first."""
    if nodes is None:
        table = read_table(source, columns=wanted, **options)
    else:
        whole = read_table(source, **options)
        named = replace(whole, names=given_names(whole.names, nodes, "the data"))
        table = replace(read_table(named, columns=wanted), description=whole.description)
    refuse_wide(table)
    return table


def _refuse_pooling(table: DataTable, marks: Mapping[str, NamedIntervention]) -> None:
    """A column named as `simulate` names an environment is never taken for a variable."""
    for name in (*table.names, *table.other_names):
        kind, _, nodes = name.partition(":")
        if kind not in list(Kind) or not nodes or name in marks:
            continue
        if (
            name in table.other_names
            or np.isin(table.values[:, table.names.index(name)], (0, 1)).all()
        ):
            raise InputError(
                f"The column {name!r} marks the rows of an experiment, which must not be pooled "
                f"with the others. Add {option('interventions', [name])}, or remove those rows "
                "and the column."
            )


def _split(table: DataTable, marks: Mapping[str, NamedIntervention]) -> Observations:
    """Each combination of indicators is one environment, and that of none is the untouched one."""
    _refuse_pooling(table, marks)
    if not marks:
        return Observations(table.names, (table.values,), (), table.dropped_rows, table.description)
    flags = read_table(table, columns=list(marks)).values
    for name, column in zip(marks, flags.T, strict=True):
        if not np.isin(column, (0, 1)).all() or not column.any():
            raise InputError(
                f"The column {name!r} is not an indicator. It must be 1 in the rows of its "
                "experiment, of which there must be some, and 0 in the others."
            )
    kept = [at for at, name in enumerate(table.names) if name not in marks]
    if not kept:
        raise InputError("Every column is an indicator. Give the variables too.")
    patterns, which = np.unique(flags[:, ::-1], axis=0, return_inverse=True)
    if patterns[0].any():
        raise InputError(
            "Every row has an indicator that is 1, so there is no sample of the untouched system. "
            f"Leave the indicator of the reference condition out of {option('indicators')}."
        )
    actions = [
        _together({name: marks[name] for name, on in zip(marks, row[::-1], strict=True) if on})
        for row in patterns[1:]
    ]
    samples = tuple(table.values[which.ravel() == n][:, kept] for n in range(len(patterns)))
    names = tuple(table.names[at] for at in kept)
    told = f"{table.description} The environments are marked by {listed([*map(repr, marks)])}."
    return Observations(names, samples, tuple(actions), table.dropped_rows, told)


def _together(marks: Mapping[str, NamedIntervention]) -> NamedIntervention:
    if len(kinds := {kind for kind, _ in marks.values()}) > 1:
        raise InputError(
            f"Some rows are marked by {listed([*map(repr, marks)])} at once, which are of "
            "different kinds. An environment has one kind: give these rows their own indicator."
        )
    return kinds.pop(), tuple(dict.fromkeys(node for _, nodes in marks.values() for node in nodes))


def _logarithms(found: Observations) -> Observations:
    least = np.min([values.min(axis=0) for values in found.samples], axis=0)
    if (least <= 0).any():
        at = int(least.argmin())
        raise InputError(
            f"The column {found.names[at]!r} has the value {least[at]:g}, which has no logarithm. "
            f"Leave out {option('log')}, or transform the data yourself, as by log(x + 1)."
        )
    told = f"{found.description} Natural logarithms were taken."
    return replace(found, samples=tuple(map(np.log, found.samples)), description=told)
