"""Derive that a polynomial vanishes on the model, in steps that the verifier can replay.

The equations are solved for one symbol at a time, each in which some equation is linear. After
every substitution only the factor that vanishes at a generic point is kept, which holds the
polynomials far below the size of the full rational parametrisation.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from flint import fmpz_mpoly
from flint.utils.flint_exceptions import DomainError

from identifiability.certificates.checks.identities import Ring
from identifiability.runtime.progress import report_progress

PROOF_SECONDS = 20.0
# Budgets for a polynomial proof, in products of terms: one try in this process, one in a child.
QUICK_PRODUCTS, FULL_PRODUCTS = 3 * 10**6, 10**8
TERM_SECONDS = 3e-8


class GaveUp(Exception):
    """The search for a polynomial proof ran past its budget, or found no way on."""


class Budget:
    """Counts products of terms rather than seconds, so that every machine stops alike."""

    def __init__(self, products: int) -> None:
        self.left = products

    def spend(self, products: int) -> None:
        self.left -= products
        if self.left < 0:
            raise GaveUp

    def times(self, left: fmpz_mpoly, right: fmpz_mpoly) -> fmpz_mpoly:
        self.spend(len(left) * len(right) + 100)
        return left * right

    def gcd(self, left: fmpz_mpoly, right: fmpz_mpoly) -> fmpz_mpoly:
        self.spend(20 * (len(left) + len(right)))
        return left.gcd(right)


@dataclass(frozen=True)
class Lemma:
    """multiplier * statement = the sum of factor * fact, over facts known before."""

    statement: fmpz_mpoly
    multiplier: fmpz_mpoly
    combination: tuple[tuple[int, fmpz_mpoly], ...]

    def evidence(self) -> dict[str, object]:
        return {
            "statement": written(self.statement),
            "multiplier": written(self.multiplier),
            "combination": [[fact, written(factor)] for fact, factor in self.combination],
        }


def written(polynomial: fmpz_mpoly) -> dict[str, str]:
    """As a certificate holds it: {"m_2_1*k_1_2^2": "-3", "1": "5"}."""
    terms, names = {}, polynomial.context().names()
    for exponents, coefficient in polynomial.terms():
        powers = zip(names, exponents, strict=True)
        monomial = "*".join(name if e == 1 else f"{name}^{e}" for name, e in powers if e)
        terms[monomial or "1"] = str(coefficient)
    return terms


class Derivation:
    """Facts are numbered: first the equations, then the lemmas."""

    def __init__(self, symbols: Ring, budget: Budget, drift_first: bool) -> None:
        self._symbols, self._budget, self._drift_first = symbols, budget, drift_first
        self._one = symbols.zero + 1
        self.facts = list(symbols.equations.values())
        self.lemmas: dict[int, Lemma] = {}
        self._pending = [place for place, fact in enumerate(self.facts) if not fact.is_zero()]
        self._solved: list[tuple[int, int]] = []

    def start_from(self, equations: Iterable[int]) -> None:
        """Solve only these equations from now on. The lemmas so far remain facts."""
        self._pending = [place for place in equations if not self.facts[place].is_zero()]
        self._solved = []

    def prove(self, goal: fmpz_mpoly) -> int:
        """The number of a fact that equals the goal."""
        if goal in self.facts:
            return self.facts.index(goal)
        # Each step reads: multiplier * statement = cited + cofactor * (the next statement).
        steps: list[
            tuple[fmpz_mpoly, fmpz_mpoly, tuple[tuple[int, fmpz_mpoly], ...], fmpz_mpoly]
        ] = []
        current, used = goal, 0
        while (divisor := self._dividing_fact(current)) is None:
            factor = self._vanishing_factor(current)
            if len(factor) < len(current) or factor.total_degree() < current.total_degree():
                steps.append((current, self._one, (), current / factor))
                current = factor
                continue
            if used == len(self._solved):
                self._solve_next()
            symbol, fact = self._solved[used]
            used += 1
            multiplier, quotient, rest = self._substitute(current, symbol, self.facts[fact])
            if not quotient.is_zero():
                if rest.is_zero():
                    place = self._add(current, multiplier, [(fact, quotient)])
                    break
                steps.append((current, multiplier, ((fact, quotient),), self._one))
                current = rest
        else:
            place = self._add(current, self._one, [(divisor, current / self.facts[divisor])])
        for statement, multiplier, cited, cofactor in reversed(steps):
            place = self._add(statement, multiplier, [*cited, (place, cofactor)])
        return place

    def needed_for(self, places: Iterable[int]) -> list[Lemma]:
        """The lemmas that these facts rest on, renumbered to follow the equations."""
        needed = set(places) & self.lemmas.keys()
        for place in sorted(self.lemmas, reverse=True):
            if place in needed:
                needed |= {fact for fact, _ in self.lemmas[place].combination} & self.lemmas.keys()
        first = len(self._symbols.equations)
        number = {place: first + offset for offset, place in enumerate(sorted(needed))}
        return [
            Lemma(
                lemma.statement,
                lemma.multiplier,
                tuple((number.get(fact, fact), factor) for fact, factor in lemma.combination),
            )
            for lemma in (self.lemmas[place] for place in number)
        ]

    def _add(
        self,
        statement: fmpz_mpoly,
        multiplier: fmpz_mpoly,
        combination: list[tuple[int, fmpz_mpoly]],
    ) -> int:
        self.lemmas[len(self.facts)] = Lemma(statement, multiplier, tuple(combination))
        self.facts.append(statement)
        return len(self.facts) - 1

    def _dividing_fact(self, goal: fmpz_mpoly) -> int | None:
        degrees = goal.degrees()
        self._budget.spend(10 * len(self.facts))
        for place, fact in enumerate(self.facts):
            if fact.is_zero() or any(a > b for a, b in zip(fact.degrees(), degrees, strict=True)):
                continue
            self._budget.spend(len(goal))
            try:
                goal / fact
            except DomainError:
                continue
            return place
        return None

    def _vanishing_factor(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        self._budget.spend(200 * len(polynomial))
        for factor in sorted((factor for factor, _ in polynomial.factor()[1]), key=len):
            if self._symbols.value(factor) == 0:
                return factor
        raise GaveUp

    def _substitute(
        self, target: fmpz_mpoly, symbol: int, equation: fmpz_mpoly
    ) -> tuple[fmpz_mpoly, fmpz_mpoly, fmpz_mpoly]:
        """h, q and r with h * target = q * equation + r, where r is free of the symbol."""
        times, variable = self._budget.times, self._symbols.ring.gen(symbol)
        slope, multiplier, quotient = equation // variable, self._one, self._symbols.zero
        while (degree := int(target.degrees()[symbol])) > 0:
            leading = target // variable**degree
            common = self._budget.gcd(slope, leading)
            scale, step = slope / common, leading / common * variable ** (degree - 1)
            target = times(scale, target) - times(step, equation)
            multiplier, quotient = times(scale, multiplier), times(scale, quotient) + step
        return multiplier, quotient, target

    def _solve_next(self) -> None:
        """Solve the cheapest pending equation for a symbol, and remove it from the others."""
        degrees = {place: self.facts[place].degrees() for place in self._pending}
        drift_count, choices = self._symbols.parameter_count, []
        for symbol in range(0 if self._drift_first else drift_count, len(self._symbols.names)):
            holders = [place for place in degrees if degrees[place][symbol] > 0]
            total = sum(len(self.facts[place]) for place in holders)
            for place in (place for place in holders if degrees[place][symbol] == 1):
                size = len(self.facts[place])
                choices.append((symbol >= drift_count, size * (total - size), size, symbol, place))
        for *_, symbol, place in sorted(choices):
            if self._symbols.value(self.facts[place] // self._symbols.ring.gen(symbol)):
                break
        else:
            raise GaveUp
        self._solved.append((symbol, place))
        self._pending = [
            reduced
            for other in self._pending
            if other != place and (reduced := self._reduce(other, symbol, place)) is not None
        ]

    def _reduce(self, place: int, symbol: int, pivot: int) -> int | None:
        multiplier, quotient, rest = self._substitute(self.facts[place], symbol, self.facts[pivot])
        if quotient.is_zero():
            return place
        if rest.is_zero():
            return None
        factor = self._vanishing_factor(rest)
        if not self._symbols.value(cofactor := rest / factor):
            factor, cofactor = rest, self._one
        return self._add(factor, cofactor, [(place, multiplier), (pivot, -quotient)])


def derive(
    symbols: Ring,
    goals: list[fmpz_mpoly],
    products: int,
    scope: Callable[[fmpz_mpoly], tuple[int, ...]] = lambda goal: (),
) -> list[Lemma]:
    """`scope` may name the equations that a goal needs, as the others only swell the algebra."""
    # Solving for M first is mostly far cheaper; solving for the cumulants always leads on.
    for drift_first in (True, False):
        derivation = Derivation(symbols, Budget(products), drift_first)
        try:
            places, current = [], tuple[int, ...]()
            for done, goal in enumerate(sorted(goals, key=lambda goal: (scope(goal), len(goal)))):
                if (equations := scope(goal)) != current:
                    derivation.start_from(current := equations)
                report_progress("proving identities", done, len(goals))
                places.append(derivation.prove(goal))
        except GaveUp:
            continue
        return derivation.needed_for(places)
    raise GaveUp
