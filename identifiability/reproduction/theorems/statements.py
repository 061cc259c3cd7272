"""Each finite part of the package's theorems, as stated beside as computed."""

from collections.abc import Callable, Iterator
from itertools import product

from identifiability.certificates.verifier import verify
from identifiability.points.check_point import check_point
from identifiability.points.exceptional.families import exceptional_family
from identifiability.reproduction.comparison import Comparison, exactly, in_every_case
from identifiability.reproduction.theorems import high_orders, long_cycles, low_orders
from identifiability.reproduction.theorems.shift import shift_ranks

_COMPUTED_CYCLES = range(3, 51)


def _verified_kernel(name: str, size: int, order: int = 3) -> int:
    certificate = check_point(exceptional_family(name, size, order=order)).certificate
    assert certificate is not None
    return size**2 - int(verify(certificate)["rank_all_columns"])


def exceptional_families() -> Iterator[Comparison]:
    sizes = list(range(2, 13))
    yield exactly("hub, d = 2 to 12: kernel", sizes, [_verified_kernel("hub", d) for d in sizes])
    for order, largest in ((3, 9), (4, 9), (5, 6), (6, 6)):
        found = [_verified_kernel("mirror", d, order) for d in range(2, largest + 1)]
        yield exactly(f"mirror, r = {order}, d = 2 to {largest}: kernel", [2] * len(found), found)


def short_cycles() -> Iterator[Comparison]:
    ranks = {length: shift_ranks(length) for length in range(2, 13)}
    regular = [found.solutions == (length, length) for length, found in ranks.items()]
    yield in_every_case("m = 2 to 12: the shift is regular", regular)
    yield in_every_case(
        "m = 2 to 12: the kernel is a line", [r.kernel == 1 for r in ranks.values()]
    )


def orders_four_to_eight() -> Iterator[Comparison]:
    pairs = product(_COMPUTED_CYCLES, range(4, 9))
    left = [pair for pair in pairs if low_orders.reduced_kernel(*pair) != 1]
    yield exactly("m = 3 to 50: the (m, r) that order r alone leaves", "[(4, 4)]", str(left))
    yield exactly("m = r = 4, with order 2: kernel", 1, low_orders.whole_reduced_kernel(4, 4))


def orders_from_nine() -> Iterator[Comparison]:
    cases = [case for length in _COMPUTED_CYCLES for case in high_orders.cases(length)]
    primes = {case: high_orders.settling_prime(case) for case in cases}
    left = [case for case in cases if primes[case] is None]
    largest = max(filter(None, primes.values()), default=0)
    found = len(cases), len(cases) - len(left), largest
    yield exactly("m = 3 to 50: cases, those settled, largest prime", (263, 261, 311), found)
    for case in left:
        yield exactly(
            f"m = {case.length}, u of order {case.length // case.twist}, "
            f"n = {case.remainder} mod m: the n of lower rank",
            "[0]",
            str(high_orders.integers_of_lower_rank(case)),
        )


def exponents() -> Iterator[Comparison]:
    found = long_cycles.expansion()
    yield exactly("widths of F_a and G", (9, 10), found.widths)
    yield exactly("the top part of F_a is u g(a) b^6 / c^3", True, found.top_is_as_stated)


TOPICS: dict[str, Callable[[], Iterator[Comparison]]] = {
    "Theorems A1 and A2: the exceptional families": exceptional_families,
    "Theorem B: short cycles": short_cycles,
    "Theorem C: orders 4 to 8": orders_four_to_eight,
    "Theorem C: all orders from 9": orders_from_nine,
    "Theorem C: cycles of 51 nodes or more": exponents,
}
