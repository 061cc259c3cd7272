"""`identifiability recover`: from exact cumulants back to the parameter."""

from typing import Any

import click

from identifiability.cli.check_point import file_options, read_inputs
from identifiability.cli.output import echo_result


@click.command("recover")
@file_options("that in FILE, or every edge")
def command(
    file: str,
    graph: str | None,
    orders: tuple[int, ...] | None,
    known_noise: tuple[int, ...],
    time_limit: float | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Recover M and the noise from exact cumulants, or prove that none fits.

    FILE is JSON such as {"cumulants": {"2": [[1, "1/2"], ["1/2", "3/2"]], "3": [1, "1/3", "2/9",
    "11/9"]}}, or the output of `check-point --json`, or -. For measured data use `estimate`.

    \b
    Example:
      identifiability check-point two-node --json | identifiability recover -
    """
    from identifiability.points.examples_and_files import known_noise_in
    from identifiability.points.recovery import recover

    content, pattern = read_inputs(file, graph, reading)
    result = recover(
        content,
        graph=pattern,
        orders=orders,
        known_noise=known_noise_in(content, known_noise),
        self_loops=reading["self_loops"],
        time_limit=time_limit,
    )
    echo_result(result, as_json)
    return 3 if result.verdict == "undecided" else 0
