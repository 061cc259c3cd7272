"""Whether one graph's model lies in another's, as a proposition with its proof."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from identifiability.algebra.expression import count_terms
from identifiability.algebra.rationals import exact
from identifiability.model.environments import Quantity, Role
from identifiability.model.inclusion import Reason, Relation
from identifiability.model.model import Model
from identifiability.model.phrases import counted, listed
from identifiability.report import page
from identifiability.report.comparison import RELATIONS, same_noise
from identifiability.report.proofs import environments, steps
from identifiability.report.proofs.environments import Values, Written, from_written
from identifiability.report.proofs.frame import CERTIFICATE, OWN_THEOREMS, chance_of_error, step
from identifiability.report.proofs.generic import GENERIC
from identifiability.report.proofs.notation import MOST_LISTED, Notation, equalities, is_printable

if TYPE_CHECKING:
    from identifiability.appendix.comparison import Witness
    from identifiability.appendix.spectra import Spectrum
    from identifiability.comparison.evidence import Direction
    from identifiability.comparison.inclusion import Count
    from identifiability.comparison.results import GraphComparison

SAME_SETTING = "Keep the setting and the notation above."
_MOST_TERMS = 200
_MOST_ROWS_SHOWN = 30
_FLIP = (
    r"Let $i \to j$ be such an edge, $P$ the other parents of $i$, and $\alpha^\top X$ and "
    r"$\beta^\top X$ the residuals of $X_i$ and $X_j$ after regression on $X_P$. Put "
    r"$u = \Sigma \alpha$, $v = \Sigma \beta$ and $V = u \beta^\top - v \alpha^\top$. Both $u$ and "
    r"$v$ vanish on $P$ and on the nodes with no trek to $j$. As the edge is super-covered, $V$ "
    r"therefore uses only edges of the graph and $j \to i$. The matrix "
    r"$V \Sigma = u v^\top - v u^\top$ is skew, so $M + sV$ solves the same Lyapunov equation for "
    r"every $s$, and is stable by Lyapunov's theorem. Finally $V_{ji} = -v_j$ is minus the "
    r"variance of a residual, and is not zero. So one $s$ removes the edge $i \to j$."
)


def title(result: GraphComparison) -> str:
    return f"Two continuous Lyapunov models: {RELATIONS[Relation(result.relation)]}"


def is_short(polynomial: str) -> bool:
    return count_terms(polynomial) <= _MOST_TERMS and len(polynomial) <= 60 * _MOST_TERMS


def setting(result: GraphComparison, notation: Notation) -> list[str]:
    model, graphs = result._model, {"G": result.first, "H": result.second}
    if (
        max(model.size, *(len(g.arcs) - g.size for g in graphs.values()))
        > steps.MOST_IN_A_STATEMENT
    ):
        lines = [f"Let $G$ and $H$ be the two graphs on {model.size:,} nodes in {CERTIFICATE}."]
    else:
        lines = [f"Let $G$ and $H$ be directed graphs on the nodes {notation.key()}."]
        lines += [f"Let ${n}$ have {steps.edges_in_words(g, notation)}." for n, g in graphs.items()]
    lines.append(f"{steps.PROCESS}.")
    if result.first.blunt == result.second.blunt:
        lines += steps.noise_setting(model, notation, "known, of generic value,")
    else:
        for name, graph in graphs.items():
            own = steps.noise_setting(model.on(graph), notation, "known, of generic value,")[0]
            introduction, _, assumed = own.partition(" Let ")
            lines += [introduction] * (name == "G") + [f"For ${name}$, let {assumed}"]
    return [
        *lines,
        *environments.design_setting(model, notation),
        r"Say that one graph \emph{lies in} another if, at its generic parameters, "
        f"{steps.observed(model)} are also the one solution of the other's Lyapunov equations for "
        "some matrix and noise, the known noise being the same.",
    ]


def equations(model: Model) -> list[str]:
    known = " Multiply the known noise by one more unknown, $t$." * bool(model.known_noise)
    return [
        step("The equations"),
        *environments.equations(model),
        "Given the cumulants, the equations of a graph are linear in its weights and its unknown "
        f"noise.{known}",
    ]


@dataclass(frozen=True)
class DirectionProof:
    """`own` and `other` are the letters of the source and of the target."""

    direction: Direction
    own: str
    other: str
    notation: Notation
    spectra: Callable[[Model, Values], Sequence[Spectrum]]

    def claim(self) -> str:
        opening = (
            "Then" if self.direction.source.stable else f"If ${self.own}$ has a stable matrix, then"
        )
        verb = "lies" if self.direction.finding.holds else "does not lie"
        return f"{opening} ${self.own}$ {verb} in ${self.other}$."

    def argument(self, witness: Witness | None, count: Count | None) -> list[str]:
        if witness is not None and self._can_print(witness):
            lines = self._by_minor(witness) if witness.minor else self._by_polynomial(witness)
            return [*lines, step("Conclusion"), self._generically()]
        lines = [step("The argument"), *(self._by_count(count) if count else self._in_words())]
        pair = self.direction.matches.pair
        if pair and is_printable(value for part in pair for value in part.values()):
            lines += [
                step("An example"),
                f"On ${self.own}$ take",
                *self._parameter(self.direction.source.model, pair.parameter),
                f"On ${self.other}$ take",
                *self._parameter(self.direction.target.model, pair.found, "'"),
                "Substituting into the equations shows that both have the cumulants",
                environments.cumulant_values(pair.cumulants, self.notation),
            ]
        return lines

    def remarks(self) -> list[str]:
        direction, negative = self.direction, self.direction.matches.negative
        if not direction.finding.holds or direction.always_valid:
            return []
        if negative is None or not is_printable(negative.parameter.values()):
            return [
                f"It is not claimed that the solution on ${self.other}$ is always stable with "
                "positive variances."
            ]
        weights = {quantity.symbol: exact(weight) for quantity, weight in negative.found.items()}
        return [
            f"The solution on ${self.other}$ need not be a process. On ${self.own}$ take",
            *self._parameter(direction.source.model, negative.parameter),
            f"At its cumulants every solution on ${self.other}$ has",
            page.display(f"{self.notation.polynomial(from_written(weights))} = 0,"),
            "so these variances are not all positive."
            if len(weights) > 1
            else "so this variance is not positive.",
        ]

    def _parameter(self, model: Model, values: Values, mark: str = "") -> list[str]:
        return [
            *environments.parameter_values(model, values, self.notation, mark),
            *steps.why_stable(self.spectra(model, values), self.notation, f"M{mark}"),
            environments.stable_everywhere(model),
        ]

    def _unknown(self, quantity: Quantity) -> str:
        return environments.symbol(quantity, self.notation) if quantity.where else "t"

    def _can_print(self, witness: Witness) -> bool:
        entries = [v for row in witness.minor.entries for v in row if v] if witness.minor else []
        small = len(witness.columns) <= _MOST_ROWS_SHOWN
        return small and is_printable(witness.values.values()) and is_printable(entries)

    def _at(self, witness: Witness) -> list[str]:
        return [
            step(f"One parameter of ${self.own}$"),
            "Take",
            *self._parameter(self.direction.source.model, witness.values),
            "Substituting into the equations shows that its cumulants are",
            environments.cumulant_values(witness.values, self.notation),
        ]

    def _generically(self) -> str:
        return (
            f"That number is a rational function of the parameter of ${self.own}$, so it is not "
            f"zero {GENERIC}. There ${self.other}$ cannot give the cumulants"
            f"{same_noise(self.direction.target.model)}."
        )

    def _by_polynomial(self, witness: Witness) -> list[str]:
        invariant = self.direction.invariant
        assert invariant is not None and witness.polynomial_value is not None
        return [
            step(f"A polynomial that vanishes on ${self.other}$"),
            "Let",
            page.display(f"p = {self.notation.polynomial(invariant.text)}."),
            *self._why_it_vanishes(invariant.evidence),
            *self._at(witness),
            f"Here {page.running('p = ' + exact(witness.polynomial_value))}, which is not zero.",
        ]

    def _why_it_vanishes(self, evidence: object) -> list[str]:
        if isinstance(evidence, str):
            return [f"In ${self.other}$ no trek reaches this cumulant, so there it is zero."]
        (lemma,) = cast(list[dict[str, Any]], evidence)
        rows, polynomial = self.direction.target.system.rows, self.notation.polynomial
        factors = {rows[fact]: from_written(factor) for fact, factor in lemma["combination"]}
        multiplier = from_written(lemma["multiplier"])
        if not is_short(" + ".join([multiplier, *factors.values()])):
            return [
                f"It is a factor of a determinant of the equations of ${self.other}$, and vanishes "
                f"on that model by the identity in {CERTIFICATE}."
            ]
        right = " + ".join(
            f"({polynomial(factor)}) {environments.equation_name(row, self.notation)}"
            for row, factor in factors.items()
        )
        return [
            f"For ${self.other}$, where a cumulant with no trek is zero, expanding gives",
            page.display(f"({polynomial(multiplier)}) p = {right}."),
            "The right side is zero. The first factor on the left is a rational function of the "
            f"parameter and is not identically zero, so $p = 0$ on the model of ${self.other}$.",
        ]

    def _by_minor(self, witness: Witness) -> list[str]:
        assert witness.minor is not None
        rows = [environments.equation_name(row, self.notation) for row in witness.rows]
        return [
            *self._at(witness),
            step("One minor"),
            f"A cumulant that no trek of ${self.own}$ reaches is always zero. With these zeros, "
            f"the equations of ${self.other}$ that label the rows below involve only the unknowns "
            "that label the columns. At this parameter their coefficients are",
            *steps.minor_values(witness.minor, rows, list(map(self._unknown, witness.columns))),
            "So these unknowns are zero.",
            self._no_parameter(witness.columns),
        ]

    def _no_parameter(self, zeros: Sequence[Quantity]) -> str:
        if not all(quantity.where for quantity in zeros):
            return "But the known noise needs $t = 1$."
        if all(q in zeros for q in self.direction.target.model.parameters if q.role is Role.DRIFT):
            return "That leaves only $M = 0$, whose equations have no unique solution."
        return (
            r"Without them $\det M = 0$, or no noise reaches a node whose own cumulant is not "
            "zero. Either way the cumulants are not the one solution of the equations."
        )

    def _other_components(self, nodes: set[int]) -> list[str]:
        model = self.direction.target.model
        if len(nodes) == model.size:
            return []
        factor = "$t$" if model.known_noise else "any number"
        return [
            f"No edge of either graph joins the nodes {self.notation.nodes(sorted(nodes))} to the "
            f"others. Among those others ${self.other}$ has every edge of ${self.own}$, so the "
            f"parameter of ${self.own}$, times {factor}, serves there. An equation on nodes of "
            "both kinds holds, as its cumulants are zero. So count only the equations and "
            "solutions on the nodes just named, and complete each solution in that way."
        ]

    def _by_count(self, count: Count) -> list[str]:
        unknowns, rows = self.direction.target.system.unknowns, count.rows
        used = [unknown for unknown in unknowns if unknown in count.used]
        whole = len(used) == len(unknowns)
        named = ", ".join(f"${self._unknown(quantity)}$" for quantity in used[:MOST_LISTED])
        which = "" if whole else f", namely {named}{', and more' * (len(used) > MOST_LISTED)}"
        return [
            *self._other_components(count.nodes),
            f"Take {'all ' * whole}{counted(len(used), 'unknown')} of ${self.other}${which}. As a "
            f"cumulant that no trek of ${self.own}$ reaches is zero, they occur in only "
            f"{counted(rows, 'equation')}. So the solutions always have dimension at least "
            f"{len(used) - rows:,}. At one parameter of ${self.own}$, given in {CERTIFICATE}, they "
            "have exactly that dimension, and one of them has invertible Lyapunov operators"
            + r" and $t \neq 0$"
            * bool(self.direction.target.model.known_noise)
            + f". The rank is constant {GENERIC}, so that solution extends to a rational function "
            "of the parameter.",
        ]

    def _in_words(self) -> list[str]:
        found, own, other = self.direction.finding, f"${self.own}$", f"${self.other}$"
        match found.reason:
            case Reason.SUBGRAPH:
                return [f"The graph {other} has every edge of {own}, so the same parameter serves."]
            case Reason.KNOWN_NOISE:
                return [f"The known noise of {own} has a blunt edge that {other} lacks."]
            case Reason.FLIPS:
                position = self.direction.source.model.graph.position
                named = cast(list[list[str]], found.details["edges"])
                edges = self.notation.edges((position(a), position(b)) for a, b in named)
                return [
                    f"Turning round {edges} leads from {own} into {other}, and each edge is "
                    r"\emph{super-covered} at its turn: its ends have the same other parents and "
                    "children, every such parent points to every such child, and no other node "
                    "has a trek to them.",
                    _FLIP,
                ]
            case Reason.THEOREM:
                return [
                    f"The graph {own} has an edge that {other} lacks. With order 2, a higher order "
                    "and diagonal noise, the only solutions at generic cumulants multiply each "
                    f"component of $M$ by a number, by Theorems B and C of {OWN_THEOREMS}. So a "
                    f"solution with invertible operators uses every edge of {own}."
                ]
            case Reason.SAMPLING:
                return [
                    f"At random parameters of {own}, each modulo its own random prime, the "
                    f"equations of {other} had {'a' if found.holds else 'no'} solution with "
                    "invertible operators. No exact proof was found.",
                    chance_of_error(self.direction.error_bound),
                ]
            case Reason.IDENTITY:
                return self._by_identity()
        what = (
            "A minor of the equations of"
            if found.reason is Reason.MINOR
            else "A polynomial that vanishes on"
        )
        return [
            f"The evidence is too long to print, and is in {CERTIFICATE}. {what} {other} is not "
            f"zero at one parameter of {own}, which rules out a solution on {other}.",
            self._generically(),
        ]

    def _by_identity(self) -> list[str]:
        found = self.direction.finding
        vectors = cast(list[Mapping[str, Written]], found.details["vectors"])
        lines = [
            f"On the whole model of ${self.own}$, the equations of ${self.other}$ are solved by "
            f"{counted(len(vectors), 'vector')} of polynomials in its parameter and cumulants."
        ]
        if sum(len(entry) for vector in vectors for entry in vector.values()) <= _MOST_TERMS:
            unknowns = {q.symbol: q for q in self.direction.target.system.unknowns}
            for number, vector in enumerate(vectors):
                entries = [
                    (self._primed(unknowns[name]), self.notation.polynomial(from_written(entry)))
                    for name, entry in vector.items()
                ]
                lines += ["and" if number else "The non-zero entries are", equalities(entries)]
        lines.append(f"The steps that show this are in {CERTIFICATE}.")
        if found.holds:
            return [
                *lines,
                "At one parameter a combination has invertible Lyapunov operators, and so it has "
                "generically.",
            ]
        lines.append("At one parameter they span all solutions, and so they do generically.")
        system = self.direction.target.system
        if resonance := found.details["resonance"]:
            row = next(row for row in system.rows if row.symbol == resonance)
            where = f" of environment {row.environment}" * bool(row.environment)
            return [
                *lines,
                f"In each, the self-loops at the nodes ${self.notation.row(row.where)}${where} add "
                "up to zero, and these nodes fill strongly connected components of the edges that "
                "are used. So as many eigenvalues add up to zero, and the equations have no unique "
                "solution.",
            ]
        zeros = [q for q in system.unknowns if all(q.symbol not in vector for vector in vectors)]
        named = listed([f"${self._primed(quantity)}$" for quantity in zeros], MOST_LISTED)
        return [*lines, f"All of them are zero at {named}.", self._no_parameter(zeros)]

    def _primed(self, quantity: Quantity) -> str:
        return environments.symbol(quantity, self.notation, "'") if quantity.where else "t"
