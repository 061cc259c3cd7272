"""Kernel vectors of polynomials, checked as identities.

The symbols are the entries of M and the cumulants that have a trek. A polynomial in them is a
*fact* if it vanishes on the whole model. The equations with zero noise are facts. So is g when
h g is a combination of facts and h is non-zero at one point, because the model is parametrised
by rational functions and so is irreducible.
"""

from collections.abc import Hashable, Mapping, Sequence

from flint import fmpz_mpoly, fmpz_mpoly_ctx, nmod_mat

from identifiability.certificates.checks.covers import trek_support
from identifiability.certificates.checks.equations import Equations
from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema.limits import MAX_SYMBOLS, MAX_TERM_BYTES, Meter, limit
from identifiability.certificates.schema.polynomials import Deduction, KernelVectors, Terms
from identifiability.certificates.schema.ranks import FieldPoint
from identifiability.certificates.statement import informative_rows, is_homogeneous
from identifiability.model.indices import Arc
from identifiability.model.model import Model


class Ring:
    """Polynomials in the quantities of a model, which have a value at one point modulo a prime.

    The first `parameter_count` symbols are parameters, and the others are cumulants. A subclass
    fills in `equations`, the facts that a proof starts from.
    """

    def __init__(self, values: Mapping[str, int], prime: int, parameter_count: int) -> None:
        limit(len(values), MAX_SYMBOLS, "The number of symbols in a polynomial proof")
        self.names, self._values = list(values), list(values.values())
        self.prime, self.parameter_count = prime, parameter_count
        self._places = {name: place for place, name in enumerate(self.names)}
        # One limit for time and memory: the bytes of all the terms that are ever formed.
        self._meter = Meter(MAX_TERM_BYTES, "The work of the polynomial proof")
        self._term_bytes = 2 * len(self.names) + 120
        self.ring = fmpz_mpoly_ctx.get(tuple(self.names), "lex")
        self.zero = self.ring.constant(0)
        self.equations: dict[Hashable, fmpz_mpoly] = {}

    def value(self, polynomial: fmpz_mpoly) -> int:
        """At the point."""
        return int(polynomial(*self._values) % self.prime)

    def times(self, left: fmpz_mpoly, right: fmpz_mpoly) -> fmpz_mpoly:
        self._meter.charge(len(left) * len(right) * self._term_bytes)
        return left * right

    def polynomial(self, terms: Terms) -> fmpz_mpoly:
        self._meter.charge(8 * len(terms) * self._term_bytes)
        summed: dict[tuple[int, ...], int] = {}
        for coefficient, powers in terms:
            exponents = [0] * len(self.names)
            for name, exponent in powers:
                if name not in self._places:
                    refuse(f"{name[:40]!r} is not a symbol.")
                exponents[self._places[name]] += exponent
            summed[tuple(exponents)] = summed.get(tuple(exponents), 0) + coefficient
        return self.ring.from_dict(summed)


class Symbols(Ring):
    """The ring in m_b_a = M[b, a] and k_i_j_... = K[i, j, ...], by positions from 1."""

    def __init__(self, model: Model, point: FieldPoint) -> None:
        arcs, support = model.graph.arcs, sorted(trek_support(model.graph, model.orders))
        values = {f"m_{b + 1}_{a + 1}": point.drift[a, b] for a, b in arcs}
        for index in support:
            values["k_" + "_".join(str(i + 1) for i in index)] = point.cumulants[index]
        super().__init__(values, point.prime, len(arcs))
        self.size, generators = model.size, self.ring.gens()
        self.drift = dict(zip(arcs, generators, strict=False))
        self.cumulants = dict.fromkeys(point.cumulants, self.zero)
        self.cumulants.update(zip(support, generators[len(arcs) :], strict=True))
        own, blunt = Equations(model.size, arcs), set(model.graph.blunt)
        self.rows = informative_rows(model)
        self.equations = {
            row: self.zero + own.left_side(row, self.drift, self.cumulants)
            for row in self.rows
            if is_homogeneous(row, blunt)
        }


def kernel_dimension(
    symbols: Symbols,
    proof: KernelVectors,
    columns: Sequence[Arc],
    classes: Sequence[Sequence[Arc]] = (),
    identified: Sequence[Arc] = (),
) -> int:
    """The dimension spanned by the vectors, each shown to keep the classes and identified edges."""
    facts, values = proved_facts(symbols, proof.lemmas), []
    for number, entries in enumerate(proof.vectors, 1):
        vector = {arc: symbols.polynomial(terms) for arc, terms in entries.items()}
        require(vector.keys().isdisjoint(identified), f"Vector {number} moves an identified edge.")
        for goal in obligations(symbols, vector, classes):
            require(goal in facts, f"Vector {number} is not shown to lie in the kernel as claimed.")
        values += [symbols.value(vector[arc]) if arc in vector else 0 for arc in columns]
    return nmod_mat(len(proof.vectors), len(columns), values, symbols.prime).rank()


def obligations(
    symbols: Symbols, vector: Mapping[Arc, fmpz_mpoly], classes: Sequence[Sequence[Arc]]
) -> list[fmpz_mpoly]:
    """What must vanish for a vector to lie in the kernel and to keep the classes' ratios."""
    equations, times = Equations(symbols.size, vector), symbols.times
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


def proved_facts(symbols: Ring, lemmas: Sequence[Deduction]) -> list[fmpz_mpoly]:
    """The equations, then each lemma once it follows from those before it."""
    facts = list(symbols.equations.values())
    for number, lemma in enumerate(lemmas, 1):
        g, h = symbols.polynomial(lemma.statement), symbols.polynomial(lemma.multiplier)
        require(symbols.value(h), f"The multiplier of lemma {number} is 0 at the point.")
        difference = symbols.times(h, g)
        for fact, factor in lemma.combination:
            require(fact < len(facts), f"Lemma {number} cites a fact that does not precede it.")
            difference -= symbols.times(symbols.polynomial(factor), facts[fact])
        require(difference.is_zero(), f"Lemma {number} does not follow from the facts it cites.")
        facts.append(g)
    return facts
