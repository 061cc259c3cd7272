"""Evidence that one parameter is stable in every environment, or that none is.

It comes down to statements about single patterns, in one of three ways:

- `shared`: the graph without any edge that an intervention removes has a stable matrix. With
  those edges at zero, every environment has that same matrix.
- `matrix`: an explicit M, of which each environment takes its own edges. The new self-loop of a
  hard intervention is a block by itself, so it can be -1.
- `environment`: that environment's pattern has no stable matrix.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from identifiability.certificates.refusal import require
from identifiability.certificates.schema.stability import (
    StabilityEvidence,
    StableMatrix,
    affordable_matrix,
    read_stability,
)
from identifiability.certificates.schema.values import integer, mapping, record
from identifiability.model.environments import Environment
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.model import Model

JointStability = list[tuple[Graph, StabilityEvidence]]


def read_joint_stability(model: Model, stable: object, value: object) -> JointStability:
    graph, environments = model.graph, model.environments
    if stable is False:
        evidence = record(value, "The evidence for an empty model", ("environment", "proof"))
        number = integer(evidence["environment"], "The environment", 0, len(environments) - 1)
        pattern = environments[number].graph
        return [(pattern, read_stability(pattern, False, evidence["proof"]))]
    if stable is not True:
        return [(graph, read_stability(graph, stable, value))]
    if "matrix" not in mapping(value, "The evidence for stability"):
        everywhere = set(graph.arcs).intersection(*(each.graph.arcs for each in environments))
        core = replace(graph, arcs=tuple(everywhere))
        shared = record(value, "The evidence for stability", ("shared",))["shared"]
        return [(core, read_stability(core, True, shared))]
    listed = record(value, "The evidence for stability", ("matrix",))["matrix"]
    matrix = read_stability(graph, True, listed)
    require(isinstance(matrix, StableMatrix), "The stable matrix must be given by its entries.")
    assert isinstance(matrix, StableMatrix)
    return [(each.graph, _own_matrix(each, matrix.entries)) for each in environments]


def _own_matrix(environment: Environment, entries: Mapping[Arc, Fraction]) -> StableMatrix:
    drift = {
        arc: Fraction(-1) if quantity.environment else entries.get(arc, Fraction(0))
        for arc, quantity in environment.drift.items()
    }
    return affordable_matrix(environment.graph.size, drift)
