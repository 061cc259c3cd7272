"""numpy and scipy each bring a pool of BLAS threads, and the two spin against each other.

Code that alternates between them on matrices of moderate size is many times faster on one thread.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController


@cache
def _controller() -> ThreadpoolController:
    import_module("scipy.linalg")  # A controller sees only the libraries that are loaded.
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Also a decorator: @one_thread()."""
    with _controller().limit(limits=1, user_api="blas"):
        yield
