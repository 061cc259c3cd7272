"""Exact identifiability, algebra and estimation for continuous Lyapunov models.

The names in `__all__` are the public interface. Submodules are private and may change.
"""

from lazy_loader import attach_stub as _attach_stub

__version__ = "1.1.0"

# The names stand in __init__.pyi. They load on first use, so a check does not wait for numpy.
__getattr__, __dir__, __all__ = _attach_stub(__name__, __file__)
