import pytest
import sympy

import identifiability as idf


def derivation(drift, polynomial, x):
    """M acting on a tensor that is written as a polynomial."""
    images = sympy.Matrix(drift).T * sympy.Matrix(x)
    return sympy.expand(sum(polynomial.diff(a) * image for a, image in zip(x, images, strict=True)))


@pytest.mark.parametrize("size", [2, 3, 9])
def test_the_hub_has_the_cumulants_of_its_theorem(size):
    member, x = idf.exceptional_family("hub", size), sympy.symbols(f"x:{size}")
    assert all(all(row) for row in member.drift)
    for order, weight in ((2, 2), (3, 6)):
        cumulant = weight * x[0] ** order + sum((x[0] + a) ** order for a in x[1:])
        noise = sum(int(c) * a**order for c, a in zip(member.noise[order], x, strict=True))
        assert min(member.noise[order]) > 0
        assert derivation(member.drift, cumulant, x) == -noise


@pytest.mark.parametrize(
    ("name", "size", "order", "kernel"),
    [("hub", 2, 3, 2), ("hub", 6, 3, 6), ("mirror", 2, 7, 2), ("mirror", 5, 4, 2)],
)
def test_a_member_is_connected_and_certified_exceptional(name, size, order, kernel):
    point = idf.check_point(idf.exceptional_family(name, size, order=order))
    claim = idf.verify(point.certificate)
    assert (claim["exceptional"], claim["components"], claim["orders"]) == (True, 1, [2, order])
    assert claim["rank_all_columns"] == size**2 - kernel
    assert all(point.cumulants[2]["1", str(node + 1)] for node in range(size))


@pytest.mark.parametrize(
    ("name", "size", "order", "remedy"),
    [
        ("hubb", 3, 3, "Did you mean 'hub'"),
        ("hub", 1, 3, "from 2 up"),
        ("hub", 3, 4, "use mirror"),
        ("mirror", 3, 2, "3 or more"),
        ("mirror", 10**6, 3, "nodes at most"),
    ],
)
def test_a_member_that_does_not_exist_is_refused(name, size, order, remedy):
    with pytest.raises(idf.IdentifiabilityError, match=remedy):
        idf.exceptional_family(name, size, order=order)


def test_both_commands_know_a_member_by_name(cli, tmp_path):
    shown = cli("exceptional", "mirror-4-order-5", "--json")
    assert shown.json == idf.exceptional_family("mirror", 4, order=5).to_dict()
    assert cli("check-point", "hub-4", "--certificate", tmp_path / "hub.json").status == 0
    assert cli("verify", tmp_path / "hub.json").status == 0
    assert idf.check_point("hub-4").rank_all_columns == 12
    assert cli("exceptional", "mirror-4", "--orders", "2,4").status == 2
    assert "hub-D" in cli("check-point", "hub").err
