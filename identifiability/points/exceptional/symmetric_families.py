"""Families of symmetric drift matrices, and the lines in them that the search follows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations
from math import prod
from random import Random

from identifiability.model.connectivity import linked_groups
from identifiability.model.indices import Arc, all_arcs

Line = list[list[int | None]]
"""A drift matrix by rows, with None wherever it holds the unknown t."""


@dataclass(frozen=True)
class Family:
    """The matrices that are constant on each class of entries."""

    size: int
    classes: tuple[tuple[Arc, ...], ...]

    @property
    def pattern(self) -> str:
        """The rows of M with a letter for each class, as in "ab/ba"."""
        letter = {arc: chr(ord("a") + n) for n, arcs in enumerate(self.classes) for arc in arcs}
        nodes = range(self.size)
        return "/".join("".join(letter[a, b] for a in nodes) for b in nodes)

    def _choices(self, bound: int) -> list[Sequence[int]]:
        loops, others = range(-1, -2 * bound - 1, -1), range(-bound, bound + 1)
        return [loops if arcs[0][0] == arcs[0][1] else others for arcs in self.classes]

    def count_lines(self, bound: int) -> int:
        lengths = list(map(len, self._choices(bound)))
        return sum(prod(lengths) // length for length in lengths)

    def lines(self, bound: int, most: int, random: Random) -> Iterator[Line]:
        """Every line, or a sample: one class is t, and the others are small integers."""
        total, choices = self.count_lines(bound), self._choices(bound)
        for number in range(total) if total <= most else sorted(random.sample(range(total), most)):
            free = 0
            while number >= (block := prod(map(len, choices)) // len(choices[free])):
                number, free = number - block, free + 1
            line: Line = [[None] * self.size for _ in range(self.size)]
            for place, arcs in enumerate(self.classes):
                if place != free:
                    number, digit = divmod(number, len(choices[place]))
                    for a, b in arcs:
                        line[b][a] = choices[place][digit]
            yield line


def symmetric_families(size: int) -> list[Family]:
    """Up to relabelling, what is fixed by a group of permutations, by transposing, or by both.

    On four nodes or fewer, two permutations generate any group.
    """
    arcs, relabellings = all_arcs(size), list(permutations(range(size)))
    transposing = [(a * size + b, b * size + a) for a, b in arcs]
    partitions = set()
    for generators in combinations_with_replacement(relabellings, 2):
        links = [(a * size + b, g[a] * size + g[b]) for g in generators for a, b in arcs]
        for joined in (links, links + transposing):
            groups = linked_groups(len(arcs), joined)
            partitions.add(tuple(tuple(arcs[i] for i in group) for group in groups))

    def relabelled(classes: tuple[tuple[Arc, ...], ...], g: Sequence[int]) -> Family:
        moved = (sorted((g[b], g[a]) for a, b in members) for members in classes)
        return Family(size, tuple(tuple((a, b) for b, a in members) for members in sorted(moved)))

    families = {
        min((relabelled(classes, g) for g in relabellings), key=lambda family: family.pattern)
        for classes in partitions
        if len(classes) < len(arcs)
    }
    return sorted(families, key=lambda family: (len(family.classes), family.pattern))
