"""`compare` beside `check`, and the classes of DAGs by flips beside dense rank tests.

python benchmarks/comparison.py          about half a minute
python benchmarks/comparison.py --six    also counts the classes on six nodes, in a few minutes
"""

import random
import sys
from collections import Counter, defaultdict
from itertools import combinations, combinations_with_replacement

from flint import nmod_mat
from timing import best_time, cpu_seconds, print_table

import identifiability as idf
from identifiability.comparison.flips import all_dags, dag_classes

PRIME = 2**61 - 1
GAUSSIAN = {"orders": (2,), "known_noise": (2,)}


def cyclic_graph(rng, size=30, extra=45):
    arcs = [(v, v) for v in range(size)] + [(v, (v + 1) % size) for v in range(size)]
    return idf.Graph.numbered(size, arcs + [rng.sample(range(size), 2) for _ in range(extra)])


def comparisons():
    rng = random.Random(0)
    first, unrelated = cyclic_graph(rng), cyclic_graph(rng)
    a, b = next((a, b) for a, b in first.arcs if (b, a) not in first.arcs and b != (a + 1) % 30)
    fewer = [arc for arc in first.arcs if arc != (a, b)]
    others = {
        "unrelated": unrelated,
        "one edge turned": idf.Graph.numbered(30, [*fewer, (b, a)]),
        "one edge fewer": idf.Graph.numbered(30, fewer),
    }
    for setting, options in (("2,3", {}), ("2, known noise", GAUSSIAN)):
        check = best_time(lambda: idf.check(first, method="computation", **options), 5)  # noqa: B023
        for name, second in others.items():
            result = idf.compare(first, second, **options)
            seconds = best_time(lambda: idf.compare(first, second, **options), 5)  # noqa: B023
            assert idf.verify(result)["proof"] == "exact"
            yield setting, name, result.relation, f"{seconds:.3f}", f"{seconds / check:.1f}"


def covariance_system(size, arcs, rng):
    """[A | vec C] on all columns at a random point of a DAG, by columns, from a dense solve."""
    pairs = list(combinations_with_replacement(range(size), 2))
    place = {pair: n for n, (i, j) in enumerate(pairs) for pair in ((i, j), (j, i))}
    operator = nmod_mat(len(pairs), len(pairs), PRIME)
    for a, b in arcs:
        weight = rng.randrange(PRIME)
        for other in range(size):
            operator[place[b, other], place[a, other]] += weight * (1 + (b == other))
    noise = [rng.randrange(PRIME) * (i == j) for i, j in pairs]
    sigma = [int(v) for v in operator.solve(nmod_mat(len(pairs), 1, noise, PRIME)).entries()]
    columns = {
        (a, b): [(i == b) * sigma[place[a, j]] + (j == b) * sigma[place[a, i]] for i, j in pairs]
        for a in range(size)
        for b in range(size)
    }
    return columns, noise


def equivalent_pairs_by_ranks(size, dags, rng):
    """One point for each DAG and one rank for each pair, since a DAG's columns are independent."""
    arcs = [dag.arcs() for dag in dags]
    systems = [covariance_system(size, each, rng) for each in arcs]
    return {
        frozenset((dags[i], dags[j]))
        for i, j in combinations(range(len(dags)), 2)
        if nmod_mat([*(systems[i][0][arc] for arc in arcs[j]), systems[i][1]], PRIME).rank()
        == len(arcs[j])
    }


def five_nodes():
    flips = best_time(lambda: list(dag_classes(5)))
    by_flips = {frozenset(pair) for members in dag_classes(5) for pair in combinations(members, 2)}
    start, rng, by_skeleton = cpu_seconds(), random.Random(0), defaultdict(list)
    for dag in all_dags(5):
        by_skeleton[frozenset(map(frozenset, dag.arcs()))].append(dag)
    by_ranks = set().union(*(equivalent_pairs_by_ranks(5, d, rng) for d in by_skeleton.values()))
    ranks = cpu_seconds() - start
    assert by_ranks == by_flips
    pairs = sum(len(dags) * (len(dags) - 1) // 2 for dags in by_skeleton.values())
    return f"{pairs:,}", f"{ranks:.1f}", f"{flips:.2f}", f"{ranks / flips:.0f}"


def counts(size):
    start = cpu_seconds()
    sizes = Counter(map(len, dag_classes(size)))
    found = sum(length * count for length, count in sizes.items()), sizes.total(), sizes[1]
    return size, *(f"{count:,}" for count in found), f"{cpu_seconds() - start:.1f}"


if __name__ == "__main__":
    print_table(("orders", "second graph", "relation", "seconds", "checks"), comparisons())
    print_table(("pairs", "ranks, seconds", "flips, seconds", "times faster"), [five_nodes()])
    sizes = range(3, 7 if "--six" in sys.argv else 6)
    print_table(("nodes", "DAGs", "classes", "alone", "seconds"), map(counts, sizes))
