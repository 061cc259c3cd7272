"""Kernel vectors of polynomials, checked as identities.

The symbols are the entries of M and the cumulants that have a trek. A polynomial in them is a
*fact* if it vanishes on the whole model. The equations with zero noise are facts. So is g when
h g is a combination of facts and h is non-zero at one point, because the model is parametrised
by rational functions and so is irreducible.
"""

import re
from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly_ctx, nmod_mat

from identifiability.certificates.covers import is_homogeneous, trek_support
from identifiability.certificates.equations import Equations, informative_rows
from identifiability.certificates.fields import integer, record, require, sequence
from identifiability.certificates.modular import Point
from identifiability.model.errors import TooLargeError
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc
from identifiability.model.model import Model

MAX_SYMBOLS = 500
MAX_BYTES = 2 * 10**9
_COEFFICIENT = re.compile(r"-?[0-9]{1,100}")
_POWER = re.compile(r"([mk](?:_[0-9]+)+)(?:\^([1-9][0-9]?))?")


class Symbols:
    """The ring in m_b_a = M[b, a] and k_i_j_... = K[i, j, ...], by positions from 1."""

    def __init__(self, model: Model, point: Point) -> None:
        support = sorted(trek_support(model.graph, model.orders))
        if len(support) + len(model.graph.arcs) > MAX_SYMBOLS:
            raise TooLargeError(f"Polynomial proofs may have {MAX_SYMBOLS} symbols at most.")
        self.names = [f"m_{b + 1}_{a + 1}" for a, b in model.graph.arcs]
        self.names += ["k_" + "_".join(str(i + 1) for i in index) for index in support]
        self._places = {name: place for place, name in enumerate(self.names)}
        self.ring = fmpz_mpoly_ctx.get(tuple(self.names), "lex")
        self.zero, generators = self.ring.constant(0), self.ring.gens()
        self.drift = dict(zip(model.graph.arcs, generators, strict=False))
        self.cumulants = dict.fromkeys(point.cumulants, self.zero)
        self.cumulants.update(zip(support, generators[len(model.graph.arcs) :], strict=True))
        self.prime = point.prime
        self._values = [point.drift[arc] for arc in model.graph.arcs]
        self._values += [point.cumulants[index] for index in support]
        self._bytes = 0
        own, blunt = Equations(model.size, model.graph.arcs), set(model.graph.blunt)
        self.rows = informative_rows(model)
        self.equations = {
            row: self.zero + own.left_side(row, self.drift, self.cumulants)
            for row in self.rows
            if is_homogeneous(row, blunt)
        }

    def value(self, polynomial: Any) -> int:
        return int(polynomial(*self._values) % self.prime)

    def _charge(self, terms: int) -> None:
        """Limit time and memory at once, by the bytes of all the terms that are ever formed."""
        self._bytes += terms * (2 * len(self.names) + 120)
        if self._bytes > MAX_BYTES:
            raise TooLargeError("The polynomial proof demands more work than the limit allows.")

    def times(self, left: Any, right: Any) -> Any:
        self._charge(len(left) * len(right))
        return left * right

    def read(self, value: Any) -> Any:
        """A polynomial written as {"m_2_1*k_1_2^2": "-3", "1": "5"}."""
        require(isinstance(value, dict), "A polynomial must be a JSON object.")
        self._charge(8 * len(value))
        terms: dict[tuple[int, ...], int] = {}
        for monomial, coefficient in value.items():
            valid = isinstance(coefficient, str) and _COEFFICIENT.fullmatch(coefficient)
            require(valid and isinstance(monomial, str), "A polynomial has a malformed term.")
            exponents = [0] * len(self.names)
            for factor in monomial.split("*") if monomial != "1" else ():
                match = _POWER.fullmatch(factor)
                require(match and match[1] in self._places, f"{factor[:40]!r} is not a symbol.")
                assert match is not None
                exponents[self._places[match[1]]] += int(match[2] or 1)
            require(sum(exponents) < 100, "A polynomial has degree 100 or more.")
            terms[tuple(exponents)] = terms.get(tuple(exponents), 0) + int(coefficient)
        return self.ring.from_dict(terms)


def obligations(
    symbols: Symbols, size: int, vector: dict[Arc, Any], classes: Sequence[Sequence[Arc]]
) -> list[Any]:
    """What must vanish for a vector to lie in the kernel and to keep the classes' ratios."""
    equations, times = Equations(size, vector), symbols.times
    goals = []
    for row in symbols.rows:
        entries = equations.coefficients(row, symbols.cumulants)
        goals.append(sum((times(vector[arc], a) for arc, a in entries.items()), symbols.zero))
    for first, *others in classes:
        goals += [
            times(vector.get(first, symbols.zero), symbols.drift[other])
            - times(vector.get(other, symbols.zero), symbols.drift[first])
            for other in others
        ]
    return [goal for goal in goals if not goal.is_zero()]


def kernel_dimension(
    graph: Graph,
    symbols: Symbols,
    evidence: Any,
    columns: Sequence[Arc],
    classes: Sequence[Sequence[Arc]] = (),
    identified: Sequence[Arc] = (),
) -> int:
    """The dimension spanned by the vectors, each shown to keep the classes and identified edges."""
    record(evidence, "A kernel proof", ("by", "vectors", "lemmas"))
    facts = _facts(symbols, evidence["lemmas"])
    allowed = {(graph.nodes[a], graph.nodes[b]): (a, b) for a, b in columns}
    values = []
    vectors = sequence(evidence["vectors"], "The kernel vectors")
    require(len(vectors) <= len(columns), "There are more kernel vectors than columns.")
    for number, listed in enumerate(vectors, 1):
        vector: dict[Arc, Any] = {}
        for entry in sequence(listed, "A kernel vector"):
            source, target, polynomial = sequence(entry, "An entry of a kernel vector", 3)
            named = isinstance(source, str) and isinstance(target, str)
            require(named and (source, target) in allowed, "A kernel vector leaves its columns.")
            require(allowed[source, target] not in vector, "A kernel vector repeats a column.")
            vector[allowed[source, target]] = symbols.read(polynomial)
        require(vector.keys().isdisjoint(identified), f"Vector {number} moves an identified edge.")
        for goal in obligations(symbols, graph.size, vector, classes):
            require(goal in facts, f"Vector {number} is not shown to lie in the kernel as claimed.")
        values += [symbols.value(vector[arc]) if arc in vector else 0 for arc in columns]
    return int(nmod_mat(len(vectors), len(columns), values, symbols.prime).rank())


def _facts(symbols: Symbols, lemmas: Any) -> list[Any]:
    """The equations, then each lemma once it follows from those before it."""
    facts = list(symbols.equations.values())
    listed = sequence(lemmas, "The lemmas")
    require(len(listed) <= 5000, "A kernel proof may have 5,000 lemmas at most.")
    for number, lemma in enumerate(listed, 1):
        record(lemma, f"Lemma {number}", ("statement", "multiplier", "combination"))
        statement, multiplier = symbols.read(lemma["statement"]), symbols.read(lemma["multiplier"])
        require(symbols.value(multiplier), f"The multiplier of lemma {number} is 0 at the point.")
        difference = symbols.times(multiplier, statement)
        for term in sequence(lemma["combination"], f"The combination of lemma {number}"):
            fact, factor = sequence(term, f"A term of lemma {number}", 2)
            place = integer(fact, f"A fact cited by lemma {number}", 0, len(facts) - 1)
            difference -= symbols.times(symbols.read(factor), facts[place])
        require(difference.is_zero(), f"Lemma {number} does not follow from the facts it cites.")
        facts.append(statement)
    return facts
