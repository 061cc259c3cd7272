"""The flags that say what is measured, done and known. Their names are `read_model`'s keywords."""

from collections.abc import Callable
from typing import Any

import click

from identifiability.cli.options import ORDERS


def _joined(context: click.Context, flag: click.Parameter, values: tuple[str, ...]) -> str:
    """A repeated flag adds to the list, where click would keep only the last."""
    return ",".join(values)


orders_with_means_option = click.option(
    "--orders",
    type=ORDERS,
    help="Cumulant orders to use; 1 is the mean.  [default: 2,3, and 1,2,3 with --intervene]",
)
hidden_option = click.option(
    "--hidden", metavar="NODES", multiple=True, callback=_joined, help="Nodes not measured."
)
measurement_error_option = click.option(
    "--measurement-error",
    metavar="NODES|all",
    multiple=True,
    callback=_joined,
    help="Nodes that are measured with independent errors.",
)
intervene_option = click.option(
    "--intervene",
    "interventions",
    metavar="KIND:NODES",
    multiple=True,
    help="One more environment each time. KIND is shift, noise, cut or hard.",
)
known_edges_option = click.option(
    "--known-edges",
    metavar="EDGES",
    multiple=True,
    help='Edges of known weight, as in "x->x, x->y".',
)
equal_noise_option = click.option(
    "--equal-noise", type=ORDERS, default="", help="Orders whose noise is the same at every node."
)
DESIGN_KEYWORDS = ("hidden", "measurement_error", "interventions", "known_edges", "equal_noise")


def design_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add all five flags. Take them out of **options with `take_design`."""
    for option in (
        equal_noise_option,
        known_edges_option,
        intervene_option,
        measurement_error_option,
        hidden_option,
    ):
        command = option(command)
    return command


def take_design(options: dict[str, Any]) -> dict[str, Any]:
    return {keyword: options.pop(keyword) for keyword in DESIGN_KEYWORDS}
