"""Jump distributions of compound Poisson noise."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import astuple, dataclass, fields
from math import copysign, isfinite, prod, sqrt
from numbers import Real
from typing import ClassVar

import numpy as np

from identifiability.model.assumptions import checked_order
from identifiability.model.errors import InputError
from identifiability.simulation.arrays import Array


@dataclass(frozen=True)
class JumpLaw(ABC):
    """The distribution of one jump. At rate λ the noise has cumulants λ · moment(k)."""

    _name: ClassVar[str]

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            self._require(isinstance(value, Real) and isfinite(value), f"a finite {field.name}")
            object.__setattr__(self, field.name, float(value))

    def _require(self, holds: bool, what: str) -> None:
        if not holds:
            raise InputError(f"The jump law {self} is not valid. It needs {what}.")

    def __str__(self) -> str:
        return f"{self._name}:" + ",".join(str(value).removesuffix(".0") for value in astuple(self))

    @abstractmethod
    def moment(self, order: int) -> float:
        """The raw moment E[J^order]."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Array:
        """Independent jumps."""


@dataclass(frozen=True)
class BetaJumps(JumpLaw):
    """Beta jumps with shapes mean · size and (1 − mean) · size. The defaults are the paper's.

    Parameters
    ----------
    mean : float, default 0.8
        Strictly between 0 and 1.
    size : float, default 1
        The sum of the shapes. The larger it is, the closer the jumps are to their mean.

    Examples
    --------
    >>> round(BetaJumps(mean=0.8, size=1).moment(2), 6)
    0.72
    """

    mean: float = 0.8
    size: float = 1.0
    _name = "beta"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(0 < self.mean < 1 and self.size > 0, "0 < mean < 1 and a positive size")

    def moment(self, order: int) -> float:
        return prod((self.mean * self.size + k) / (self.size + k) for k in range(order))

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        return rng.beta(self.mean * self.size, (1 - self.mean) * self.size, count)


@dataclass(frozen=True)
class GammaJumps(JumpLaw):
    """Gamma jumps, with mean shape · scale.

    Parameters
    ----------
    shape : float, default 2
        Positive. The smaller it is, the more skewed the jumps are.
    scale : float, default 1
        Positive.

    Examples
    --------
    >>> GammaJumps(shape=2, scale=0.5).moment(2)
    1.5
    """

    shape: float = 2.0
    scale: float = 1.0
    _name = "gamma"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(self.shape > 0 and self.scale > 0, "a positive shape and scale")

    def moment(self, order: int) -> float:
        return prod((self.shape + k) * self.scale for k in range(order))

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        return rng.gamma(self.shape, self.scale, count)


@dataclass(frozen=True)
class SignedGammaJumps(GammaJumps):
    """Gamma jumps that go up with the given probability, and down otherwise.

    With probability 1/2 the odd cumulants vanish, so estimation needs order 4.

    Parameters
    ----------
    shape, scale : float
        Of the size of a jump, as for `GammaJumps`.
    probability : float, default 0.5
        That a jump goes up.

    Examples
    --------
    >>> SignedGammaJumps(shape=2, scale=1, probability=0.5).moment(3)
    0.0
    """

    probability: float = 0.5
    _name = "signed-gamma"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(0 <= self.probability <= 1, "a probability from 0 to 1")

    def moment(self, order: int) -> float:
        return super().moment(order) * (2 * self.probability - 1 if order % 2 else 1)

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        return np.copysign(super().sample(rng, count), self.probability - rng.random(count))


@dataclass(frozen=True)
class TwoPointJumps(JumpLaw):
    """Jumps equal to `first` with the given probability, and to `second` otherwise.

    Parameters
    ----------
    first, second : float, default 1 and -1
        The two jumps.
    probability : float, default 0.8
        Of the first.

    Examples
    --------
    >>> TwoPointJumps(first=2, second=-1, probability=0.25).moment(2)
    1.75
    """

    first: float = 1.0
    second: float = -1.0
    probability: float = 0.8
    _name = "two-point"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require(0 <= self.probability <= 1, "a probability from 0 to 1")
        self._require(self.moment(2) > 0, "a jump that is not zero")

    @classmethod
    def with_moments(cls, c2: float, cr: float, *, order: int = 3) -> TwoPointJumps:
        """Recke and Hansen's law with E[J²] = c2 and E[J^order] = cr.

        At rate 1 these are the noise cumulants. An even order needs cr ≥ c2^(order/2).

        >>> TwoPointJumps.with_moments(1, 2, order=3)
        TwoPointJumps(first=2.0, second=0.0, probability=0.25)
        """
        if checked_order(order) < 3 or not (isfinite(c2) and isfinite(cr) and c2 > 0):
            raise InputError("A two-point law needs an order from 3 up, c2 > 0 and a finite cr.")
        threshold = c2 ** (order / 2)
        if order % 2 == 0 and cr < threshold:
            raise InputError(
                f"No distribution has second moment {c2:g} and moment {cr:g} of order {order}, "
                f"by Jensen's inequality. Make that moment {threshold:g} or more."
            )
        if abs(cr) < threshold:
            return cls(sqrt(c2), -sqrt(c2), (1 + cr / threshold) / 2)
        jump = copysign(abs(cr / c2) ** (1 / (order - 2)), cr)
        return cls(jump, 0.0, min(1.0, c2 / jump**2))

    def moment(self, order: int) -> float:
        first, second = prod([self.first] * order), prod([self.second] * order)
        return self.probability * first + (1 - self.probability) * second

    def sample(self, rng: np.random.Generator, count: int) -> Array:
        return np.where(rng.random(count) < self.probability, self.first, self.second)


_LAWS = {law._name: law for law in (BetaJumps, GammaJumps, SignedGammaJumps, TwoPointJumps)}
_FORMS = (
    "beta:MEAN,SIZE, gamma:SHAPE,SCALE, signed-gamma:SHAPE,SCALE,PROBABILITY, "
    "two-point:FIRST,SECOND,PROBABILITY or moments:C2,CR,ORDER"
)


def jump_law(law: object) -> JumpLaw:
    """A law, from itself or from text such as "gamma:2,1". Numbers left out take defaults."""
    if isinstance(law, JumpLaw):
        return law
    refusal = InputError(f"{law!r} is not a jump law. Write {_FORMS}.")
    if not isinstance(law, str):
        raise refusal
    name, _, rest = law.strip().partition(":")
    try:
        numbers = [float(part) for part in rest.split(",")] if rest else []
    except ValueError:
        raise refusal from None
    if name == "moments" and len(numbers) == 3 and numbers[2].is_integer():
        return TwoPointJumps.with_moments(numbers[0], numbers[1], order=int(numbers[2]))
    if name not in _LAWS or len(numbers) > len(fields(_LAWS[name])):
        raise refusal
    return _LAWS[name](*numbers)
