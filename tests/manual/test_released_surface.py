"""Every name, argument, attribute, flag and JSON key of each release still works."""

import json
from pathlib import Path

import pytest
from surface import PARTS, broken_promises, signature_facts

RELEASES = sorted((Path(__file__).parents[1] / "samples").glob("surface-*.json"))


@pytest.mark.parametrize(
    "part", [pytest.param(p, marks=[pytest.mark.slow] * p.startswith("slow")) for p in PARTS]
)
def test_the_released_surface_holds(part):
    current = PARTS[part]()
    assert RELEASES
    for release in RELEASES:
        assert broken_promises(json.loads(release.read_text("utf-8"))[part], current) == []


@pytest.mark.parametrize(
    ("changed", "compatible"),
    [
        (lambda graph, order=2, *, seed=0, more=None: 0, True),
        (lambda graph=None, order=3, seed=0: 0, True),
        (lambda graph, order=2: 0, False),
        (lambda graph, *, order=2, seed=0: 0, False),
        (lambda source, order=2, *, seed=0: 0, False),
        (lambda graph, order=2, *, seed: 0, False),
        (lambda graph, order=2, *, seed=0, more: 0, False),
    ],
)
def test_additions_pass_and_other_changes_do_not(changed, compatible):
    released = {"f": signature_facts(lambda graph, order=2, *, seed=0: 0)}
    assert (not broken_promises(released, {"f": signature_facts(changed)})) == compatible
