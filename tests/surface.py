"""What users may rely on, as a list of plain facts about each subject.

A later release is compatible if every fact of an earlier one is still true, and no call needs an
argument that it did not need. To record a release, run this file with that release installed:

    python tests/surface.py > tests/samples/surface-1.0.0.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import shlex
import tempfile
import typing
import warnings
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

import click

import identifiability as idf
from identifiability.cli.main import COMMANDS, run

# In order: some read a file that an earlier one wrote.
COMMAND_LINES = """
check 1->2 --certificate yes.json
check 1->2,2->1 --orders 2 --known-noise 2 --latex
check empty-model
check several.d6
check 1->
verify yes.json
verify wrong.json
check-point two-node
recover point.json
exceptional 1->2
exceptional --search 2 --bound 1
equations 1->2 --latex
equations 1->2 --show b
cumulants 1->2
treks 1->2 1 2
treks 1->2 1 2 --rule zeta
treks 1->2,3->2
zeta 1->2 --full
zeta 1->2,3 --proof components
zeta 1->2 --proof known-noise
census 2 --jobs 1
simulate --paper 2,1,0.2 -n 2
simulate --paper 2,1,0.2 -n 2000 --out data.csv
estimate data.csv
study --quick --d 3 -n 500 --gamma 5 --methods paper --replications 2 --jobs 1
convert 1->2
graphs
graphs two-cycle
draw 1->2 --out graph.svg
""".strip().splitlines()
SLOW_COMMAND_LINES = ["reproduce"]
CALLS = """
check("1->2")
check("1->2, 2->1", orders=(2,), known_noise=(2,))
check_point([[-2, 1], [1, -3]], noise={2: [1, 1], 3: [1, 1]})
check_point([[-2, 1], [1, -3]], noise={2: [1, 1], 3: [1, 1]}).parameter
recover({2: [[1, 0], [0, 1]]})
exceptional_conditions("1->2")
search_exceptional_points(2, bound=1)
a_off("1->2")
cumulants("1->2")
trek_rule("1->2", ["1", "2"], rule="zeta")
treks("1->2", ["1", "2"]).__next__()
zero_pattern("1->2, 3->2")
zeta_determinant("1->2")
components_proof("1->2, 3")
known_noise_proof("1->2")
run_census(2, jobs=1)
estimate(simulate([[-1, 0], [2, -2]], 2000), "1->2")
read_graph("a->b")
read_table([[1, 2], [3, 5]])
draw("1->2")
""".strip().splitlines()
# Users make these themselves. The constructors of results are private.
CONSTRUCTED = ("Graph", "BetaJumps", "GammaJumps", "SignedGammaJumps", "TwoPointJumps")


def keywords_of(function):
    """The names that a function takes as keywords, those of **options: Unpack[...] included."""
    names = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            hint = parameter.annotation
            if isinstance(hint, str) and "Unpack" in hint:
                # The module may import these for the type checker alone.
                loading = import_module("identifiability.formats.graphs.loading")
                hint = eval(hint, vars(loading) | vars(typing) | vars(inspect.getmodule(function)))
            if typing.get_origin(hint) is typing.Unpack:
                names += get_type_hints(get_args(hint)[0])
        elif parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            names.append(parameter.name)
    return names


def attributes_of(cls):
    """The public fields, properties and methods that the package gives a class."""
    names = (
        {field.name for field in dataclasses.fields(cls)}
        if dataclasses.is_dataclass(cls)
        else set()
    )
    for base in cls.__mro__:
        if base.__module__.startswith("identifiability"):
            names |= set(vars(base))
    return sorted(name for name in names if not name.startswith("_"))


def command_of(name):
    return import_module(f"identifiability.cli.{name.replace('-', '_')}").command


def signature_facts(function):
    facts = [f"takes {name}=" for name in keywords_of(function)]
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            facts.append(f"takes {parameter.name} in place {place}")
        variadic = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if parameter.default is parameter.empty and not variadic:
            facts.append(f"needs {parameter.name}")
    return facts


def python_names():
    found = {}
    for name in idf.__all__:
        thing = getattr(idf, name)
        if not inspect.isclass(thing):
            found[name] = signature_facts(thing)
            continue
        bases = [
            b for b in thing.__mro__ if b.__module__ == "builtins" or b.__name__ in idf.__all__
        ]
        found[name] = [f"is a {base.__name__}" for base in bases]
        found[name] += signature_facts(thing) if name in CONSTRUCTED else []
        for attribute in [*attributes_of(thing), "__getitem__", "__iter__", "__len__"]:
            member = getattr(thing, attribute, None)
            if member or not attribute.startswith("_"):
                found[name].append(f"has {attribute}")
            if callable(member) and not attribute.startswith("_"):
                found[f"{name}.{attribute}"] = signature_facts(member)
    return found


def flags():
    found = {}
    for name in COMMANDS:
        facts = found[f"identifiability {name}"] = []
        for place, parameter in enumerate(command_of(name).params):
            if isinstance(parameter, click.Argument):
                place = sum(isinstance(p, click.Argument) for p in command_of(name).params[:place])
                facts += [
                    f"takes argument {place}",
                    *[f"needs argument {place}"] * parameter.required,
                ]
                continue
            for flag in parameter.opts + parameter.secondary_opts:
                facts.append(f"takes {flag} {'alone' if parameter.is_flag else 'with a value'}")
                facts += [f"repeats {flag}"] * parameter.multiple
                facts += [f"needs {flag}"] * parameter.required
                facts += [f"takes {flag} {c}" for c in getattr(parameter.type, "choices", ())]
    return found


def key_facts(content, path=""):
    """Every key, at every depth, and the type of its value."""
    if isinstance(content, Mapping):
        for key, value in content.items():
            yield f"has {path}.{key}"
            yield from key_facts(value, f"{path}.{key}")
    elif isinstance(content, list | tuple):
        for item in content:
            yield from key_facts(item, f"{path}[]")
    elif content is not None:
        is_number = type(content) in (int, float)
        yield f"{path} is a {'number' if is_number else type(content).__name__}"


def json_keys(lines):
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("several.d6").write_text("&AO\n&AW\n")
        Path("wrong.json").write_text('{"format": 1, "claim": {}, "evidence": {}}')
        for line in lines:
            with (
                contextlib.redirect_stdout(io.StringIO()) as out,
                contextlib.redirect_stderr(io.StringIO()),
            ):
                status = run([*shlex.split(line), "--json"])
            if line.startswith("check-point"):
                Path("point.json").write_text(out.getvalue())
            keys = sorted(set(key_facts(json.loads(out.getvalue()))))
            found[f"{line} --json"] = [f"exits with {status}", *keys]
    return found


def attribute_types():
    """Attributes of a built-in type keep exactly that type: a verdict is a plain str."""
    found = {}
    for call in CALLS:
        with warnings.catch_warnings(action="ignore"):
            result = eval(call, {name: getattr(idf, name) for name in idf.__all__})
        kinds = {name: type(getattr(result, name)) for name in attributes_of(type(result))}
        found[call] = [
            f"{name} is a {kind.__name__}"
            for name, kind in kinds.items()
            if kind in (str, int, float, bool, tuple, list, dict)
        ]
    return found


PARTS = {
    "names": python_names,
    "flags": flags,
    "json": lambda: json_keys(COMMAND_LINES),
    "slow json": lambda: json_keys(SLOW_COMMAND_LINES),
    "attributes": attribute_types,
}


def broken_promises(released, current):
    broken = []
    for subject, facts in released.items():
        now = current.get(subject)
        if now is None:
            broken.append(f"{subject}: is gone")
            continue
        lost = [fact for fact in facts if fact not in now and not fact.startswith("needs ")]
        new = [fact for fact in now if fact not in facts and fact.startswith("needs ")]
        broken += [f"{subject}: no longer {fact}" for fact in lost]
        broken += [f"{subject}: now {fact}" for fact in new]
    return broken


if __name__ == "__main__":
    sections = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in describe().items())
        + "\n }"
        for part, describe in PARTS.items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
