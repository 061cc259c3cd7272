"""Optional dependencies."""

from importlib import import_module
from types import ModuleType

from identifiability.model.errors import MissingExtraError

_REQUIREMENTS = {"parquet": "pyarrow", "cluster": '"dask[distributed]"'}


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a module of an extra, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs the optional '{extra}' extra. Install it with: "
            f'python -m pip install {_REQUIREMENTS[extra]} (in a clone: pip install ".[{extra}]")'
        ) from error
