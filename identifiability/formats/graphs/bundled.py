"""The graphs that come with the package."""

from functools import cache
from pathlib import Path


@cache
def bundled_files() -> dict[str, Path]:
    package = Path(__file__).resolve().parents[2]
    # A wheel holds the folder inside the package, a checkout beside it.
    folder = package / "graphs" if (package / "graphs").is_dir() else package.parent / "graphs"
    return {path.stem: path for path in sorted(folder.glob("*.txt"))}


def bundled_graphs() -> dict[str, str]:
    """The names of the bundled graphs, each with what it shows.

    A name can stand wherever a graph is expected.

    Returns
    -------
    dict of str to str
        A sentence for each name.

    Examples
    --------
    >>> "two-cycle" in bundled_graphs()
    True
    """
    return {
        name: path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        for name, path in bundled_files().items()
    }
