"""Polynomials from their values, and integers from their residues."""

from collections.abc import Iterable, Sequence
from math import isqrt

from flint import fmpq, nmod, nmod_poly


def interpolate(values: Sequence[nmod], prime: int) -> nmod_poly:
    """The polynomial with these values at 0, 1, 2, ..., by Lagrange's formula on a tree."""
    factorials = [1]
    for number in range(1, len(values)):
        factorials.append(factorials[-1] * number % prime)
    fractions = []
    for point, value in enumerate(values):
        after = len(values) - 1 - point
        weight = value / ((-1) ** after * factorials[point] * factorials[after] % prime)
        fractions.append((nmod_poly([weight], prime), nmod_poly([-point, 1], prime)))
    while len(fractions) > 1:
        pairs = zip(fractions[::2], fractions[1::2], strict=False)
        odd_one = fractions[-1:] if len(fractions) % 2 else []
        fractions = [(a * d + c * b, b * d) for (a, b), (c, d) in pairs] + odd_one
    return fractions[0][0]


class Residues:
    """Numbers that are known modulo more and more primes, by the Chinese remainder theorem."""

    def __init__(self, count: int) -> None:
        self.values, self.modulus = [0] * count, 1

    def add(self, residues: Iterable[int | nmod], prime: int) -> None:
        """Take in each number's residue modulo one more prime."""
        unit = self.modulus * pow(self.modulus, -1, prime)
        self.modulus *= prime
        pairs = zip(self.values, residues, strict=True)
        self.values = [(old + (int(new) - old) * unit) % self.modulus for old, new in pairs]

    def integers(self) -> list[int]:
        """Those nearest to zero: the numbers, once the modulus is above twice their size."""
        half = self.modulus // 2
        return [(value + half) % self.modulus - half for value in self.values]

    def fractions(self) -> list[fmpq]:
        """The numbers, if their numerators and denominators are below sqrt(modulus / 2)."""
        bound, found = isqrt(self.modulus // 2), []
        for value in self.values:
            earlier, later = (self.modulus, 0), (value, 1)
            while later[0] > bound:
                quotient = earlier[0] // later[0]
                earlier, later = later, (earlier[0] % later[0], earlier[1] - quotient * later[1])
            found.append(fmpq(*later))
        return found
