"""Exact points: twins, `check_point` and `recover`, beside one exact solve for the cumulants."""

import random
from fractions import Fraction

from timing import best_time, print_table

import identifiability as idf
from identifiability.fibres.parameter import cumulants_of
from identifiability.fibres.twins import find_twins
from identifiability.model.assumptions import Assumptions
from identifiability.model.indices import all_arcs
from identifiability.model.model import Model


def circulant(size, reach):
    return idf.Graph.numbered(size, [(a, b) for a, b in all_arcs(size) if (a - b) % size < reach])


def timed(job, baseline):
    seconds = best_time(job)
    return f"{seconds * 1000:,.0f} ms ({seconds / baseline:,.1f}×)"


def twin_rows():
    gaussian = Assumptions((2,), (2,))
    for size in (4, 5, 8, 10, 12):
        graph, rank = circulant(size, size // 2 + 2), size * (size + 1) // 2
        stable = {(node, node): Fraction(-1) for node in range(size)}

        def job(graph=graph, stable=stable, rank=rank):
            return find_twins(Model(graph, gaussian), stable, rank=rank)

        first = job().first
        baseline = best_time(lambda first=first: cumulants_of(first))
        yield size, len(graph.arcs), f"{baseline * 1000:.1f} ms", timed(job, baseline)


def point_row(size):
    draw = random.Random(size).randint
    drift = [[draw(1, 3) - 4 * size * (a == b) for a in range(size)] for b in range(size)]
    point = idf.check_point(drift, {2: 1, 3: 1})
    baseline = best_time(lambda: cumulants_of(point.parameter))
    jobs = (
        lambda: idf.check_point(point.parameter),
        lambda: idf.verify(point.certificate),
        lambda: idf.recover(point.cumulants),
    )
    return size, f"{baseline * 1000:.1f} ms", *(timed(job, baseline) for job in jobs)


if __name__ == "__main__":
    print("Two parameters with equal covariance, for known Gaussian noise:\n")
    print_table(["nodes", "edges", "one exact solve", "finding the pair"], twin_rows())
    print("One dense point, orders 2 and 3:\n")
    header = ["nodes", "one exact solve", "check_point", "verify", "recover"]
    print_table(header, map(point_row, (3, 5, 8, 10)))
