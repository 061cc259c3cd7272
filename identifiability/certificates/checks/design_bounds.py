"""Why what holds at one point of a design holds generically.

The rank of the Jacobian at a point is a lower bound on its generic rank. Everything here is either
such a lower bound, for a subsystem, or an upper bound that holds at every point.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import prod

from flint import fmpz_mpoly, nmod_mat

from identifiability.certificates.checks.design_fibre import Fibre, scaling_rank
from identifiability.certificates.checks.design_rows import (
    DesignRows,
    dimension,
    is_linear,
    jacobian,
    kernel,
    unknowns_in,
)
from identifiability.certificates.checks.identities import Ring, proved_facts
from identifiability.certificates.refusal import require
from identifiability.certificates.schema.design import StatedChain, Vectors
from identifiability.model.scalings import Monomial


def reach(fibre: Fibre, chain: StatedChain, *, linear: bool) -> set[str]:
    """The quantities that are determined once a scaling has set the gauge to its true values.

    A stage has finitely many values if the rows that involve no other open unknown have full
    rank on it, and one value if those rows, or differences of two, are linear in it.
    """
    rows = fibre.rows
    _require_gauge(rows, chain.gauge)
    unknown = rows.unknown.difference(chain.gauge)
    for stage in map(set, chain.stages):
        require(stage <= unknown, "A stage holds a quantity that is known already.")
        own = [row for row in rows.rows if unknowns_in(row, unknown) <= stage]
        usable = [row for row in own if is_linear(row, stage) or not linear]
        matrix = jacobian(usable, fibre.values, stage, fibre.prime)
        for left, right in rows.differences if linear else ():
            if unknowns_in(left + right, unknown) <= stage and is_linear(left + right, stage):
                plus, minus = jacobian([left, right], fibre.values, stage, fibre.prime)
                change = {n: (plus.get(n, 0) - minus.get(n, 0)) % fibre.prime for n in plus | minus}
                matrix.append({name: value for name, value in change.items() if value})
        nullity = dimension(kernel(matrix, stage, fibre.prime), fibre.prime)
        require(nullity == 0, "The equations of a stage do not determine it.")
        unknown -= stage
    return rows.quantities.keys() - unknown


def _require_gauge(rows: DesignRows, gauge: Sequence[str]) -> None:
    """Parameters, which are not zero, and which the scalings move independently."""
    movable = set(gauge) <= set(rows.parameters) and scaling_rank(rows, gauge) == len(gauge)
    require(movable, "No scaling can set the gauge.")


def reaches(rows: DesignRows, reached: Iterable[set[str]], monomial: Monomial) -> bool:
    """A monomial in determined edges is determined, if the scalings leave it alone."""
    names = {rows.edges[arc] for arc in monomial}
    return any(names <= each for each in reached) and rows.model.all_scalings.keeps(monomial)


def least_nullity(rows: DesignRows, columns: set[str], cover: Collection[str]) -> int:
    """The rank is at most the columns of the cover, plus the rows that meet any other column."""
    outside = columns.difference(cover)
    return len(outside) - sum(bool(unknowns_in(row, outside)) for row in rows.rows)


def nullity_by_cover(rows: DesignRows, cover: StatedChain) -> int:
    """The scalings make the gauge's columns depend on the others, so each adds one."""
    _require_gauge(rows, cover.gauge)
    columns = rows.unknown.difference(cover.gauge)
    return len(cover.gauge) + least_nullity(rows, columns, cover.stages[0])


class DesignRing(Ring):
    """Polynomials in every quantity. The facts to start from are all the equations."""

    def __init__(self, rows: DesignRows, prime: int, values: Mapping[str, int]) -> None:
        super().__init__({n: values[n] for n in rows.quantities}, prime, len(rows.parameters))
        self.rows, self.one = rows, self.zero + 1
        self.variable = dict(zip(self.names, self.ring.gens(), strict=True))
        self.equations = {
            number: sum((self._product(product) for product in row), self.zero)
            for number, row in enumerate(rows.rows)
        }

    def _product(self, names: Iterable[str]) -> fmpz_mpoly:
        return prod((self.variable[name] for name in names), start=self.one)

    def image(self, vector: Mapping[str, fmpz_mpoly]) -> list[fmpz_mpoly]:
        """The Jacobian times a vector."""
        return [
            sum(
                (
                    self.times(vector[name], self._product(n for n in product if n != name))
                    for product in row
                    for name in product
                    if name in vector
                ),
                self.zero,
            )
            for row in self.rows.rows
        ]

    def change(self, vector: Mapping[str, fmpz_mpoly], monomial: Monomial) -> fmpz_mpoly:
        """The sum of power x dM / M over a monomial's edges, with its denominators cleared."""
        powers = {self.rows.edges[arc]: power for arc, power in monomial.items()}
        parts = (
            self.times(power * vector[name], self._product(n for n in powers if n != name))
            for name, power in powers.items()
            if name in vector
        )
        return sum(parts, self.zero)


class PolynomialKernel:
    """Vectors of polynomials that are shown to lie in the kernel at every point of the model."""

    def __init__(self, fibre: Fibre, proof: Vectors) -> None:
        self._ring = ring = DesignRing(fibre.rows, fibre.prime, fibre.values)
        self._facts = [ring.zero, *proved_facts(ring, proof.lemmas)]
        self._vectors = [{n: ring.polynomial(t) for n, t in v.items()} for v in proof.vectors]
        columns = sorted(fibre.rows.unknown)
        for number, vector in enumerate(self._vectors, 1):
            require(vector.keys() <= fibre.rows.unknown, f"Vector {number} moves what is given.")
            inside = all(entry in self._facts for entry in ring.image(vector))
            require(inside, f"Vector {number} is not shown to lie in the kernel.")
        values = [ring.value(v[n]) if n in v else 0 for v in self._vectors for n in columns]
        self.dimension = nmod_mat(len(self._vectors), len(columns), values, fibre.prime).rank()

    def keeps(self, monomial: Monomial) -> bool:
        return all(self._ring.change(vector, monomial) in self._facts for vector in self._vectors)
