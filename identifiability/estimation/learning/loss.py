"""The misfit of a drift matrix in all environments, and its approximation by least squares.

The parameter holds M for columns of unit variance in the first sample, row after row, and then
a self-loop for each node of each hard intervention.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from identifiability.estimation.learning.frequencies import frequencies_for
from identifiability.estimation.learning.pair_equations import Misfit, PairEquations
from identifiability.model.design import Intervention, Kind
from identifiability.model.keywords import option
from identifiability.simulation.arrays import Array, require_room

# Weak priors, which decide only what the data leave open: the standard deviations of the logarithm
# of a node's rate, and of an edge's weight.
_RATE_SPREAD = 0.4
_GAUSSIAN_RATE_SPREAD = 0.15  # One Gaussian sample says little about the rates.
_WEIGHT_SPREAD = 1.0
_LARGEST_FACTOR = 2.0


class _Environment:
    """One sample, and where the entries of its own standardised drift stand in the parameter."""

    def __init__(
        self,
        values: Array,
        units: Array,
        intervention: Intervention | None,
        new_loops: Iterator[int],
        is_gaussian: bool,
    ) -> None:
        size, spreads = len(units), values.std(axis=0)
        self.intervention = intervention
        self.means, self.spreads = values.mean(axis=0) / units, spreads / units
        self.standard = (values - values.mean(axis=0)) / spreads
        self.correlations = self.standard.T @ self.standard / len(values)
        waves = np.empty((size, 0)) if is_gaussian else frequencies_for(self.standard)
        require_room(
            size**3 * (1 + 2 * waves.shape[1]) ** 2,
            "The equations of all pairs",
            f"Choose fewer {option('columns')}.",
        )
        self.equations = PairEquations(self.standard, waves)
        self.places = np.arange(size * size).reshape(size, size)
        self.factors = np.outer(1 / self.spreads, self.spreads)
        for node in intervention.nodes if intervention else ():
            if intervention and intervention.kind.removes_edges:
                self.factors[node] = np.arange(size) == node
            if intervention and intervention.kind is Kind.HARD:
                self.places[node, node] = next(new_loops)

    def keeps_noise(self, node: int, order: int) -> bool:
        change = self.intervention
        return not (change and node in change.nodes and change.kind.renews_noise(order))

    def drift(self, parameter: Array) -> Array:
        return parameter[self.places] * self.factors

    def noise(self, parameter: Array, node: int, order: int) -> tuple[Array, float, Array]:
        """By the node's row of M: the noise cumulant, its variance, and half that's derivative."""
        partner = self.standard[:, node] * self.spreads[node] if order == 2 else 1
        terms = self.standard * self.factors[node] * self.spreads[node] * np.c_[partner]
        mean = terms.mean(axis=0) if order == 2 else self.means * (self.factors[node] > 0)
        terms -= terms.mean(axis=0)
        each = terms @ parameter[self.places[node]] / len(terms)
        return mean, float(each @ each) + 1e-30, each @ terms / len(terms)


class Loss:
    def __init__(
        self, samples: Sequence[Array], interventions: Sequence[Intervention], is_gaussian: bool
    ) -> None:
        """The first sample is the untouched system, and each other has an intervention."""
        self.size, self.units = samples[0].shape[1], samples[0].std(axis=0)
        self.n = sum(map(len, samples))
        self.has_only_covariances = is_gaussian and not interventions
        self._spread = _GAUSSIAN_RATE_SPREAD if self.has_only_covariances else _RATE_SPREAD
        hard = sum(len(change.nodes) for change in interventions if change.kind is Kind.HARD)
        new_loops = iter(range(self.size**2, self.size**2 + hard))
        self.environments = [
            _Environment(values, self.units, change, new_loops, is_gaussian)
            for values, change in zip(samples, [None, *interventions], strict=True)
        ]
        self.is_loop = np.append(np.eye(self.size, dtype=bool), np.ones(hard, bool))
        # A node's rate is the mean of −M[i, i] and of −(MΣ)[i, i], at which its noise renews its
        # variance. The first alone is small if it rotates, the second if its parents drive it.
        weights = (self.environments[0].correlations + np.eye(self.size)) / 2
        rates = [-row[None] for row in weights] + [[[-1.0]]] * hard
        self._loops = np.append(
            np.repeat(np.arange(self.size) * (self.size + 1), self.size),
            self.size**2 + np.arange(hard),
        )
        """For each entry, the self-loop of its row."""
        self.rates = sparse.csr_array(sparse.block_diag(rates))

    def start(self) -> Array:
        return -1.0 * self.is_loop

    def at(self, parameter: Array, *, frozen: bool = False) -> Approximation:
        misfits = [
            each.equations.misfit(each.drift(parameter), frozen=frozen)
            for each in self.environments
        ]
        rates = self.rates @ parameter
        weights = sparse.diags_array(~self.is_loop / _WEIGHT_SPREAD)
        rows = [sparse.diags_array(1 / (self._spread * rates)) @ self.rates, weights]
        residuals = [np.log(rates) / self._spread, weights @ parameter]
        misfit = sum(each.total for each in misfits)
        equations = sum(m.residuals.shape[2] for m in misfits) * self.size * (self.size - 1) // 2
        for residual, slopes in self._shared_noise(parameter):
            rows.append(slopes)
            residuals.append(residual)
            misfit, equations = misfit + residual @ residual, equations + len(residual) - 1
        others = sparse.csr_array(sparse.vstack(rows) @ self._directions(parameter))
        return Approximation(
            self, parameter, misfit, equations, misfits, others, np.concatenate(residuals)
        )

    def _directions(self, parameter: Array) -> sparse.csr_array:
        """How the parameter moves with each entry of a step."""
        scalings = sparse.coo_array((parameter, (np.arange(len(parameter)), self._loops)))
        return sparse.csr_array(scalings + sparse.diags_array(1.0 * ~self.is_loop))

    def moved(self, parameter: Array, step: Array) -> Array:
        """Take the step, but let no rate leap or change its sign."""
        new = parameter + step * ~self.is_loop
        before, after = self.rates @ parameter, self.rates @ new
        new[self.is_loop] += after - after.clip(before / _LARGEST_FACTOR, before * _LARGEST_FACTOR)
        largest = np.log(_LARGEST_FACTOR)
        return new * np.exp(step.clip(-largest, largest))[self._loops]

    def _shared_noise(self, parameter: Array) -> Iterator[tuple[Array, sparse.csr_array]]:
        """The noise of orders 1 and 2 is the same wherever no intervention renews it."""
        for node in range(self.size):
            for order in (1, 2):
                sharing = [each for each in self.environments if each.keeps_noise(node, order)]
                if len(sharing) < 2:
                    continue
                found = (each.noise(parameter, node, order) for each in sharing)
                rows, variances, growth = map(np.array, zip(*found, strict=True))
                rows -= np.average(rows, axis=0, weights=1 / variances)
                rows /= np.sqrt(variances)[:, None]
                places = sharing[0].places[node]
                residual = rows @ parameter[places]
                rows -= (residual / variances)[:, None] * growth
                yield (
                    residual,
                    sparse.csr_array(rows) @ sparse.eye_array(len(parameter)).tocsr()[places],
                )


@dataclass(frozen=True)
class Approximation:
    """The loss near a parameter: value + 2 gradientᵀΔ + ΔᵀHΔ.

    At a self-loop, Δ is the logarithm of a factor on its whole row. The loss is blind to the scale
    of M, so with the self-loops as they are, any edge could be dropped by shrinking M to zero.
    """

    loss: Loss
    parameter: Array
    misfit: float
    """The loss without the priors. It is about `equations` if the model holds."""
    equations: int
    _pairs: list[Misfit]
    _rows: sparse.csr_array
    _residuals: Array

    @property
    def value(self) -> float:
        return sum(each.total for each in self._pairs) + float(self._residuals @ self._residuals)

    @cached_property
    def gradient(self) -> Array:
        total = self._residuals @ self._rows
        for each, pairs in zip(self.loss.environments, self._pairs, strict=True):
            found = np.einsum("ijr,ijrk->ik", pairs.residuals, pairs.jacobian, dtype=float)
            total[each.places] += each.factors * found
        return total

    @cached_property
    def diagonal(self) -> Array:
        total = self._square.diagonal()
        for each, blocks in zip(self.loss.environments, self._blocks, strict=True):
            total[each.places] += each.factors**2 * np.einsum("ikk->ik", blocks)
        return total

    def column(self, entry: int) -> Array:
        total = self._square[[entry]].toarray()[0]
        for each, pairs, blocks in zip(
            self.loss.environments, self._pairs, self._blocks, strict=True
        ):
            for i, k in np.argwhere(each.places == entry):
                slopes = pairs.jacobian
                found = (slopes[i, :, None, :, k].astype(float) @ slopes[:, i].astype(float))[:, 0]
                found[i] = blocks[i, k]
                total[each.places] += each.factors[i, k] * each.factors * found
        return total

    @cached_property
    def _square(self) -> sparse.csr_array:
        return sparse.csr_array(self._rows.T @ self._rows)

    @cached_property
    def _blocks(self) -> list[Array]:
        """The part of H within each row of M."""
        flat = (
            (j.reshape(-1, self.loss.size).astype(float) for j in p.jacobian) for p in self._pairs
        )
        return [np.array([rows.T @ rows for rows in environment]) for environment in flat]
