"""The figures of the simulation study: the paper's three, and a comparison of the methods."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from identifiability.estimation.study_result import FOURTH_ORDER, StudyResult, StudyRow
from identifiability.model.errors import InputError
from identifiability.pictures.palette import BLUE, GREEN, GREY, GRID, ORANGE, PURPLE, VERMILLION
from identifiability.runtime.files import atomic_path

# Without a date, the same study gives the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "png": {"Software": None}, "svg": {"Date": None}}
_STYLE = {
    "pdf.fonttype": 42,
    "svg.hashsalt": "study",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.markersize": 4.5,
    "lines.linewidth": 1.3,
}
_COLOURS, _MARKERS = (BLUE, VERMILLION, GREEN, PURPLE, ORANGE, GREY), "os^Dv<"
_DASHES = ("-", "--", ":", "-.")

Panel = Callable[[Any, Sequence[StudyRow]], None]
Key = tuple[str, dict[str, Any]]


def prepare_folder(folder: str | os.PathLike[str], format: str) -> Path:
    """Fail before a long study, not after it."""
    if format not in _METADATA:
        raise InputError(f"There is no figure format {format!r}. Use pdf, png or svg.")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}. Name another."
        ) from error
    return Path(folder)


def draw_study(
    study: StudyResult, folder: str | os.PathLike[str], *, format: str = "pdf"
) -> tuple[Path, ...]:
    """Write the figures that the study's methods allow into a folder, and return their paths.

    Parameters
    ----------
    study : StudyResult
        What `run_study` returned.
    folder : path
        Where the figures go. They are `error`, `asymptotic`, `fourth-order` and `methods`.
    format : str
        "pdf", "png" or "svg".

    Returns
    -------
    tuple of Path

    Examples
    --------
    >>> import tempfile
    >>> from identifiability import run_study
    >>> study = run_study("quick", methods=["paper"], gamma=[5], replications=2, jobs=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in draw_study(study, folder)]
    ['error.pdf', 'asymptotic.pdf']
    """
    from matplotlib import style

    target, paths = prepare_folder(folder, format), []
    with style.context(["default", _STYLE]):
        for name, figure in _figures(study).items():
            paths.append(target / f"{name}.{format}")
            with atomic_path(paths[-1]) as scratch:
                figure.savefig(scratch, format=format, dpi=200, metadata=_METADATA[format])
    return tuple(paths)


def _figures(study: StudyResult) -> dict[str, Any]:
    gammas = sorted({row.gamma for row in study.rows})
    keys: list[Key] = [(f"γ = {gamma:g}", _look(i)) for i, gamma in enumerate(gammas)]
    solid = ("error", {"color": GREY})
    bias = ("bias", {"color": GREY, "linestyle": "--", "marker": "o", "markerfacecolor": "white"})
    figures = {}

    def add(name: str, method: str, second: Key, title: str) -> None:
        if method in study.methods:
            panel = partial(_scaled_errors, method=method, with_bias=second is bias)
            label = "√n × root mean squared error" + " and bias" * (second is bias)
            figures[name] = _grid(study, panel, [*keys, solid, second], title, label)

    limit = ("asymptotic error", {"color": GREY, "linestyle": "--"})
    add("error", "paper", bias, "Least singular value estimator, orders 2 and 3")
    add("asymptotic", "paper", limit, "Error against its asymptotic value")
    add("fourth-order", FOURTH_ORDER, bias, "Least singular value estimator, orders 2, 3 and 4")
    others = [method for method in study.methods if method != "paper"]
    if others and "paper" in study.methods:
        keys = [(method, _look(i)) for i, method in enumerate(others)]
        keys += [
            (f"γ = {gamma:g}", {"color": GREY, "linestyle": _DASHES[i % len(_DASHES)]})
            for i, gamma in enumerate(gammas)
        ]
        title, label = "The methods on the same samples", "error relative to the paper's estimator"
        figures["methods"] = _grid(study, partial(_ratios, study, others), keys, title, label)
    return figures


def _look(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}


def _by_gamma(rows: Sequence[StudyRow], method: str) -> list[list[StudyRow]]:
    gammas = sorted({row.gamma for row in rows})
    return [[row for row in rows if (row.gamma, row.method) == (g, method)] for g in gammas]


def _scaled_errors(axes: Any, rows: Sequence[StudyRow], *, method: str, with_bias: bool) -> None:
    for number, line in enumerate(_by_gamma(rows, method)):
        sizes, look = [row.n for row in line], _look(number)
        axes.plot(sizes, [row.rmse * row.n**0.5 for row in line], **look)
        if with_bias:
            biases = [row.bias * row.n**0.5 for row in line]
            axes.plot(sizes, biases, linestyle="--", markerfacecolor="white", **look)
        elif (limit := line[0].asymptotic_error) is not None:
            # The marker tells the lines apart where colour does not.
            axes.axhline(limit, linestyle="--", markerfacecolor="white", clip_on=False, **look)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])


def _ratios(study: StudyResult, methods: list[str], axes: Any, rows: Sequence[StudyRow]) -> None:
    for number, method in enumerate(methods):
        ratios = study.ratios(method)
        for dashes, line in enumerate(_by_gamma(rows, method)):
            heights = [ratios[row.setting] for row in line]
            style = _DASHES[dashes % len(_DASHES)]
            axes.plot([row.n for row in line], heights, linestyle=style, **_look(number))
    axes.axhline(1, color=GREY, linewidth=0.8, zorder=1)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])


def _grid(study: StudyResult, panel: Panel, keys: list[Key], title: str, label: str) -> Any:
    """One panel for each ρ (rows) and d (columns), with the sample size across."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    dimensions = sorted({row.d for row in study.rows})
    correlations = sorted({row.rho for row in study.rows})
    sizes = sorted({row.n for row in study.rows})
    width, height = max(2.5 * len(dimensions), 4) + 1.5, 2.3 * len(correlations) + 0.9
    figure = Figure(figsize=(width, height), layout="constrained")
    grid = figure.subplots(len(correlations), len(dimensions), sharex=True, squeeze=False)
    for line, rho in zip(grid, correlations, strict=True):
        for axes, d in zip(line, dimensions, strict=True):
            axes.set_xscale("log")
            panel(axes, [row for row in study.rows if (row.d, row.rho) == (d, rho)])
            axes.set_title(f"d = {d}, ρ = {rho:g}", fontsize=9)
            axes.set_xticks(sizes, [str(size) for size in sizes])
            axes.minorticks_off()
            axes.grid(axis="y", color=GRID, linewidth=0.5)
    handles = [Line2D([], [], label=text, **look) for text, look in keys]
    figure.legend(handles=handles, loc="outside right center", frameon=False, handlelength=2.8)
    figure.suptitle(f"{title} ({study.replications} replications)", fontsize=10)
    figure.supxlabel("sample size n", fontsize=9)
    figure.supylabel(label, fontsize=9)
    return figure
