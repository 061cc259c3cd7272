from itertools import islice
from math import prod

from flint import fmpq, nmod_poly

from identifiability.algebra.interpolation import Residues, interpolate
from identifiability.algebra.prime_fields import primes, primes_with_product_above


def test_a_polynomial_comes_back_from_its_values():
    prime = next(primes())
    for degree in range(9):
        polynomial = nmod_poly([(-3) ** (7 * n + 1) for n in range(degree + 1)], prime)
        assert interpolate([polynomial(t) for t in range(degree + 1)], prime) == polynomial


def test_integers_come_back_from_their_residues():
    numbers, residues = [0, -1, 3**99, -(3**99)], Residues(4)
    needed = primes_with_product_above(2 * 3**99, bits=20)
    assert prod(needed[:-1]) <= 2 * 3**99
    for prime in needed:
        residues.add([number % prime for number in numbers], prime)
    assert residues.integers() == numbers


def test_fractions_come_back_from_their_residues():
    pairs, residues = [(0, 1), (-2, 3), (5**30, 7**20)], Residues(3)
    for prime in islice(primes(), 3):
        residues.add([top * pow(bottom, -1, prime) for top, bottom in pairs], prime)
    assert residues.fractions() == [fmpq(*pair) for pair in pairs]
