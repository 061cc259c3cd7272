"""The rules that make the package read as one: where flags are named, and what is documented."""

import ast
import inspect
import re
from functools import cache
from pathlib import Path

import pytest
from surface import attributes_of, command_of, keywords_of

import identifiability as idf
from identifiability.cli.flags import as_flag
from identifiability.cli.main import COMMANDS
from identifiability.formats.graphs.loading import ReadingOptions

PACKAGE = Path(idf.__file__).parent
FUNCTIONS = [name for name in idf.__all__ if not inspect.isclass(getattr(idf, name))]
CLASSES = [name for name in idf.__all__ if name not in FUNCTIONS]
# What every result has is documented once, in the reference.
SHARED = {"to_dict"}
# These only read and write, or serve until they are stopped.
NEVER_LONG = {"graphs", "convert", "explore"}


@cache
def syntax_nodes():
    return [
        (path.relative_to(PACKAGE), node)
        for path in sorted(PACKAGE.rglob("*.py"))
        if re.search(r"--[a-z]|option\(", source := path.read_text("utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Constant | ast.Call)
    ]


@cache
def real_flags():
    parameters = [parameter for name in COMMANDS for parameter in command_of(name).params]
    return {flag for p in parameters for flag in p.opts + p.secondary_opts if flag.startswith("--")}


def test_only_the_command_line_names_a_flag():
    """Other programs' flags, as in advice on how to export a file, are not ours."""
    found = [
        f"{path}:{node.lineno} {flag}"
        for path, node in syntax_nodes()
        if path.parts[0] != "cli" and isinstance(getattr(node, "value", None), str)
        for flag in re.findall(r"(?<![\w-])--[a-z][a-z-]*", node.value)
        if flag in real_flags()
    ]
    assert found == []


def test_every_option_that_a_message_names_is_a_flag_and_a_keyword():
    keywords = {keyword for name in FUNCTIONS for keyword in keywords_of(getattr(idf, name))}
    named = [
        (f"{path}:{node.lineno}", node.args[0].value, getattr(node.args[-1], "value", None))
        for path, node in syntax_nodes()
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) == "option"
        and isinstance(node.args[0], ast.Constant)
    ]
    assert named
    no_flag = [
        (place, name)
        for place, name, value in named
        if as_flag(name, False if value is False else None) not in real_flags()
    ]
    assert no_flag == []
    assert [(place, name) for place, name, _ in named if name not in keywords] == []


def test_every_long_command_takes_a_time_limit():
    def flags(name):
        return {flag for parameter in command_of(name).params for flag in parameter.opts}

    assert [n for n in COMMANDS if n not in NEVER_LONG and "--time-limit" not in flags(n)] == []


def test_whatever_takes_a_graph_takes_every_reading_option():
    missing = {}
    for name in FUNCTIONS:
        keywords = set(keywords_of(getattr(idf, name)))
        if keywords & {"graph", "subject", "first"} and name not in ("format_graph", "write_graph"):
            missing[name] = set(ReadingOptions.__annotations__) - keywords
    assert "check" in missing
    assert {name: lacking for name, lacking in missing.items() if lacking} == {}


def unmentioned(names, docstring):
    """An example that happens to use a name does not explain it."""
    prose = re.sub(r"^\s*(>>>|\.\.\.) .*", "", docstring or "", flags=re.M)
    return [name for name in names if not re.search(rf"\b{name}\b", prose)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_documented(name):
    function = getattr(idf, name)
    assert unmentioned(inspect.signature(function).parameters, function.__doc__) == []


def test_every_attribute_is_documented():
    """In the docstring of its class, or in its own, which `help` shows as well."""
    missing = {}
    for cls in (getattr(idf, name) for name in CLASSES):
        members = {name: inspect.getattr_static(cls, name, None) for name in attributes_of(cls)}
        bare = [
            name
            for name, member in members.items()
            if name not in SHARED
            and not (hasattr(member, "__get__") and inspect.getdoc(getattr(cls, name)))
        ]
        missing[cls.__name__] = unmentioned(bare, cls.__doc__)
    assert {name: lacking for name, lacking in missing.items() if lacking} == {}
