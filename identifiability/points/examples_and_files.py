"""Parameter files, and the examples that ship with the package."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from identifiability.formats.decoding import nearest_file
from identifiability.formats.messages import shown
from identifiability.formats.parameters.exact_values import by_order
from identifiability.formats.parameters.parameter_file import (
    ParameterFile,
    parse_parameter,
    read_parameter_file,
)
from identifiability.formats.parameters.pasted import is_pasted
from identifiability.model.assumptions import Assumptions
from identifiability.model.errors import InputError
from identifiability.points.exceptional.families import MEMBER_NAMES, named_member

EXAMPLES = Path(__file__).with_name("examples")
PAIR_CERTIFICATE = EXAMPLES / "certificates" / "two-node-pair.json"
_REMEDIES = {
    "drift": 'Give M by rows, as in "drift": [[-2, 1], [1, -2]].',
    "noise": 'Give it by order, as in "noise": {"2": [1, 1], "3": [1, 1]}.',
    "cumulants": "Give them by order; the JSON output of `check-point` is such a file.",
}


def example_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(EXAMPLES.glob("*.json"))}


def example_names() -> list[str]:
    return [*example_files(), *MEMBER_NAMES]


def named_example(name: str) -> ParameterFile | None:
    """A bundled file, or a member of an exceptional family."""
    if name in example_files():
        return read_parameter_file(example_files()[name])
    member = named_member(name)
    return None if member is None else ParameterFile(**member.to_dict())


def file_content(source: Any, *needed: str) -> ParameterFile | None:
    """The content of a Path or of a named example; None for anything else."""
    if isinstance(source, str):
        example = parse_parameter(source) if is_pasted(source) else named_example(source)
        if example is None:
            raise InputError(
                f"{shown(source)} is not an example. Choose from {', '.join(example_names())}, or "
                "give numbers, or a file as a pathlib.Path."
            )
        source = example
    if isinstance(source, os.PathLike):
        source = read_parameter_file(source)
    if not isinstance(source, ParameterFile):
        return None
    for key in needed:
        if getattr(source, key) is None:
            raise InputError(f"The file has no {key}. {_REMEDIES[key]}")
    return source


def file_or_example(argument: str, encoding: str | None) -> ParameterFile:
    """A file of that name comes before an example of that name."""
    if argument == "-" or os.path.exists(argument):
        return read_parameter_file(argument, encoding=encoding)
    if (example := named_example(argument)) is not None:
        return example
    if is_pasted(argument):
        return parse_parameter(argument)
    raise InputError(
        f"There is no file or example {shown(argument)}. {nearest_file(argument)} "
        f"The examples are {', '.join(example_names())}, for D nodes and an order R."
    )


def known_noise_in(content: ParameterFile, orders: Iterable[int] = ()) -> dict[int, Any]:
    """The noise of these orders, or else of those that the file declares known.

    Noise that stands beside cumulants, with no drift matrix and no declaration, is known.
    """
    noise = by_order({} if content.noise is None else content.noise, "the noise")
    if not orders and content.known_noise is None and content.drift is None:
        return noise
    declared = orders or content.known_noise
    known = Assumptions.of(declared).orders if declared else ()
    for order in sorted(set(known) - set(noise)):
        raise InputError(f"The file has no noise of order {order}. {_REMEDIES['noise']}")
    return {order: noise[order] for order in known}
