"""Whether a stable matrix exists on a graph's pattern."""

from identifiability.stability.decide import Stability, decide_stability
from identifiability.stability.hurwitz import is_stable

__all__ = ["Stability", "decide_stability", "is_stable"]
