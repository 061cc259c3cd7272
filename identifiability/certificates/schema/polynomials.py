"""Kernel vectors of polynomials, and the lemmas that put them in the kernel."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from identifiability.certificates.refusal import refuse, require
from identifiability.certificates.schema.values import integer, mapping, record, sequence
from identifiability.model.graph import Graph
from identifiability.model.indices import Arc

_COEFFICIENT = re.compile(r"-?[0-9]{1,100}")
_POWER = re.compile(r"([mkc](?:_[0-9]+)+(?:_e[0-9]+)?)(?:\^([1-9][0-9]?))?")

Terms = list[tuple[int, list[tuple[str, int]]]]
"""A polynomial: each coefficient, with the symbols and exponents of its monomial."""


class Deduction(NamedTuple):
    """multiplier x statement = the sum of factor x fact over the combination."""

    statement: Terms
    multiplier: Terms
    combination: list[tuple[int, Terms]]


class KernelVectors(NamedTuple):
    vectors: list[dict[Arc, Terms]]
    lemmas: list[Deduction]


def read_kernel_vectors(graph: Graph, value: object, columns: Sequence[Arc]) -> KernelVectors:
    proof = record(value, "A kernel proof", ("by", "vectors", "lemmas"))
    vectors = sequence(proof["vectors"], "The kernel vectors")
    require(len(vectors) <= len(columns), "There are more kernel vectors than columns.")
    allowed = {(graph.nodes[a], graph.nodes[b]): (a, b) for a, b in columns}
    return KernelVectors(
        [_read_vector(vector, allowed) for vector in vectors],
        read_lemmas(proof["lemmas"]),
    )


def _read_vector(value: object, allowed: dict[tuple[str, str], Arc]) -> dict[Arc, Terms]:
    vector: dict[Arc, Terms] = {}
    for entry in sequence(value, "A kernel vector"):
        source, target, polynomial = sequence(entry, "An entry of a kernel vector", 3)
        if not (
            isinstance(source, str) and isinstance(target, str) and (source, target) in allowed
        ):
            refuse("A kernel vector leaves its columns.")
        require(allowed[source, target] not in vector, "A kernel vector repeats a column.")
        vector[allowed[source, target]] = read_polynomial(polynomial)
    return vector


def read_lemmas(value: object) -> list[Deduction]:
    lemmas = sequence(value, "The lemmas")
    require(len(lemmas) <= 5000, "A kernel proof may have 5,000 lemmas at most.")
    return [_read_lemma(lemma, number) for number, lemma in enumerate(lemmas, 1)]


def _read_lemma(value: object, number: int) -> Deduction:
    lemma = record(value, f"Lemma {number}", ("statement", "multiplier", "combination"))
    combination = []
    for term in sequence(lemma["combination"], f"The combination of lemma {number}"):
        fact, factor = sequence(term, f"A term of lemma {number}", 2)
        place = integer(fact, f"A fact cited by lemma {number}", 0, 10**9)
        combination.append((place, read_polynomial(factor)))
    statement, multiplier = (read_polynomial(lemma[key]) for key in ("statement", "multiplier"))
    return Deduction(statement, multiplier, combination)


def read_polynomial(value: object) -> Terms:
    """Written as {"m_2_1*k_1_2^2": "-3", "1": "5"}."""
    terms: Terms = []
    for monomial, coefficient in mapping(value, "A polynomial").items():
        named = isinstance(monomial, str)
        if not (named and isinstance(coefficient, str) and _COEFFICIENT.fullmatch(coefficient)):
            refuse("A polynomial has a malformed term.")
        powers = [_read_power(factor) for factor in monomial.split("*") if monomial != "1"]
        require(
            sum(exponent for _, exponent in powers) < 100, "A polynomial has degree 100 or more."
        )
        terms.append((int(coefficient), powers))
    return terms


@lru_cache(maxsize=4096)
def _read_power(factor: str) -> tuple[str, int]:
    match = _POWER.fullmatch(factor)
    if match is None:
        refuse(f"{factor[:40]!r} is not a symbol.")
    return match[1], int(match[2] or 1)
