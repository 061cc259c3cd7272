"""Everything that was found about each direction, and the certificate that holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from identifiability.algebra.rationals import exact
from identifiability.certificates.checks.inclusion import sampling_plan
from identifiability.certificates.fields import FORMAT, graph_fields
from identifiability.comparison.inclusion import Finding
from identifiability.comparison.invariants import Invariant
from identifiability.comparison.matches import Matches, MatchExample
from identifiability.comparison.sides import Side, Values
from identifiability.model.inclusion import DIRECTIONS, Reason, keeps_variances


@dataclass(frozen=True)
class Direction:
    source: Side
    target: Side
    finding: Finding
    matches: Matches = field(default_factory=Matches)
    invariant: Invariant | None = None

    @property
    def error_bound(self) -> float:
        sampled = self.finding.reason is Reason.SAMPLING
        return sampling_plan(self.source.model, self.target.model)[1] if sampled else 0

    @property
    def always_valid(self) -> bool:
        same_noise = self.finding.reason in (Reason.SUBGRAPH, Reason.FLIPS)
        return same_noise or keeps_variances(self.source.model)

    @property
    def witness(self) -> Values | None:
        """A stable parameter, if the argument for "no" holds at that very point too."""
        found = self.finding
        at_point = found.reason not in (Reason.THEOREM, Reason.SAMPLING) and not found.holds
        return found.point.values if at_point and found.point and found.point.stable else None

    def claim(self) -> dict[str, object]:
        return {
            "holds": self.finding.holds,
            "by": self.finding.reason.value,
            "pair": self.matches.pair is not None,
            "negative_variance": self.matches.negative is not None,
            "polynomial": self.invariant is not None,
        }

    def evidence(self) -> dict[str, object]:
        source, point = self.source, self.finding.point
        pair, negative = self.matches.pair, self.matches.negative
        looped = not source.model.graph.missing_self_loops()
        by_pattern = source.stable and not looped and not (point and point.stable)

        def example(shown: MatchExample) -> dict[str, object]:
            cumulants = [exact(shown.cumulants[row]) for row in source.system.rows]
            return {"parameter": source.written(shown.parameter), "cumulants": cumulants}

        return {
            "stability": source.stability.evidence if by_pattern else None,
            "point": point
            and {
                "prime": str(point.prime),
                "parameter": source.written(point.values),
                "stable": point.stable,
                "cumulants": [str(point.values[row]) for row in source.system.rows],
            },
            "argument": {"by": self.finding.reason.value, **self.finding.details},
            "pair": pair and {**example(pair), "match": self.target.written(pair.found)},
            "negative_variance": negative
            and {
                **example(negative),
                "weights": {q.symbol: exact(v) for q, v in negative.found.items()},
            },
            "polynomial": self.invariant and self.invariant.evidence,
        }


def certificate_of(
    directions: Sequence[Direction], summary: Mapping[str, object]
) -> dict[str, object]:
    first, second = (graph_fields(d.source.model.graph) for d in directions)
    claim = {
        **summary,
        "first": {key: first[key] for key in ("edges", "blunt_edges")},
        "second": {key: second[key] for key in ("edges", "blunt_edges")},
        **{key: d.claim() for key, d in zip(DIRECTIONS, directions, strict=True)},
    }
    evidence = {key: d.evidence() for key, d in zip(DIRECTIONS, directions, strict=True)}
    return {"format": FORMAT, "claim": claim, "evidence": {"kind": "comparison", **evidence}}
