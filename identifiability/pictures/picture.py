"""A finished picture, which shows in a notebook and can be saved."""

import os
from dataclasses import dataclass
from pathlib import Path

from identifiability.model.errors import InputError
from identifiability.pictures.painting import painted
from identifiability.pictures.scene import Scene
from identifiability.pictures.svg import as_svg
from identifiability.pictures.tikz import as_tikz
from identifiability.runtime.files import atomic_path, require_writable, write_text

_FORMATS = {".svg": "svg", ".png": "png", ".pdf": "pdf", ".tex": "tikz", ".tikz": "tikz"}


def writable_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for. Fails now if it could not be written later."""
    format = _FORMATS.get(Path(path).suffix.lower())
    if format is None:
        raise InputError(
            f"Cannot tell a picture format from the name {os.fspath(path)!r}. End it in .svg, "
            ".png, .pdf, or for TikZ .tex or .tikz."
        )
    require_writable(path)
    return format


@dataclass(frozen=True, repr=False)
class Picture:
    """What `draw` returns. It shows itself in a notebook.

    Attributes
    ----------
    description : str
        One line that says what is shown, fit for alternative text.
    size : (float, float)
        Width and height in points, of which an inch has 72.
    positions : dict
        For a graph, the (x, y) of each node in points, with y growing upwards. `draw` takes them
        as `positions`. Empty for other pictures.

    Examples
    --------
    >>> import identifiability as idf
    >>> picture = idf.draw("1->2")
    >>> picture.description
    'A graph with 2 nodes and 3 edges'
    >>> picture.svg()[:4], "tikzpicture" in picture.tikz()
    ('<svg', True)
    """

    _scene: Scene

    @property
    def description(self) -> str:
        return self._scene.description

    @property
    def size(self) -> tuple[float, float]:
        return round(self._scene.size.real, 2), round(self._scene.size.imag, 2)

    @property
    def positions(self) -> dict[str, tuple[float, float]]:
        places = dict(self._scene.places)
        left = min((at.real for at in places.values()), default=0.0)
        bottom = max((at.imag for at in places.values()), default=0.0)
        return {
            name: (round(at.real - left, 2), round(bottom - at.imag, 2))
            for name, at in places.items()
        }

    def svg(self) -> str:
        """The text of an SVG file."""
        return as_svg(self._scene)

    def tikz(self) -> str:
        """A tikzpicture environment for a LaTeX document."""
        return as_tikz(self._scene)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write to `path`, which ends in .svg, .png, .pdf, or for TikZ .tex or .tikz."""
        format = writable_format(path)
        if format in ("svg", "tikz"):
            write_text(path, self.svg() if format == "svg" else self.tikz())
            return
        content = painted(self._scene, format)
        with atomic_path(path) as scratch:
            scratch.write_bytes(content)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<Picture: {self.description}>"
