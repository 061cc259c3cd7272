"""`identifiability explore`."""

import errno
import signal
import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from identifiability.cli.design_options import design_options, orders_with_means_option, take_design
from identifiability.cli.options import json_option, known_noise_option, reading_options
from identifiability.cli.output import echo_json, echo_notice, echo_text
from identifiability.explorer.answers import FIRST_EXAMPLE, TIME_LIMIT
from identifiability.explorer.fields import Json
from identifiability.model.errors import InputError

if TYPE_CHECKING:
    from identifiability.explorer.server import ExplorerServer

_USUAL_PORT = 8417  # The same each time, so that a saved link opens again.


@click.command("explore")
@click.argument("graph", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"0 picks a free port.  [default: {_USUAL_PORT}, or a free one if that is taken]",
)
@click.option("--no-browser", is_flag=True, help="Print the address without opening it.")
@orders_with_means_option
@known_noise_option
@design_options
@click.option(
    "--time-limit",
    type=float,
    default=TIME_LIMIT,
    show_default=True,
    metavar="SECONDS",
    help="Stop each computation after this long.",
)
@reading_options
@json_option
def command(
    graph: str | None,
    port: int | None,
    no_browser: bool,
    orders: tuple[int, ...] | None,
    known_noise: tuple[int, ...],
    time_limit: float,
    as_json: bool,
    **reading: Any,
) -> None:
    """Draw a graph in the browser, and see the verdict follow each change.

    The page opens on GRAPH, or on the paper's first example. It is served to this computer alone,
    at the address on the first line of the output, until you press Ctrl-C.

    \b
    Example:
      identifiability explore "raf->mek->erk, erk->raf"
    """
    design, opening = take_design(reading), None
    if graph is not None or orders is not None or known_noise or any(design.values()):
        from identifiability.explorer.state import state_of
        from identifiability.formats.graphs.loading import graph_from_argument, read_graph
        from identifiability.formats.models import read_model

        read = read_graph(FIRST_EXAMPLE) if graph is None else graph_from_argument(graph, **reading)
        opening = state_of(read_model(read, orders, known_noise, **design))
    with _listening(port, time_limit, opening) as server, suppress(KeyboardInterrupt):
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        if as_json:
            echo_json({"address": server.address, "port": server.port})
        else:
            echo_text(server.address)
        echo_notice("The explorer is at that address. Press Ctrl-C to stop it.")
        if not no_browser:
            threading.Thread(target=_open_browser, args=(server.address,), daemon=True).start()
        server.serve_forever()


def _listening(port: int | None, time_limit: float, opening: Json | None) -> "ExplorerServer":
    from identifiability.explorer.server import ExplorerServer

    try:
        return ExplorerServer(_USUAL_PORT if port is None else port, time_limit, opening)
    except OSError as error:
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise
        if port is None:
            return ExplorerServer(0, time_limit, opening)
        problem = "is in use" if error.errno == errno.EADDRINUSE else "is not open to you"
        raise InputError(f"Port {port} {problem}. Give --port 0 for a free one.") from None


def _open_browser(address: str) -> None:
    import os
    import webbrowser

    # Without a screen, Python would start a text browser, which cannot run the page.
    has_screen = any(name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    if (sys.platform == "linux" and not has_screen) or not webbrowser.open(address):
        echo_notice("No browser could be opened. Open the address in one.")
