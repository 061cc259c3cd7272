import random

import pytest
from flint import fmpz_mod_poly_ctx, fq_default_ctx, nmod_mat

from identifiability.algebra.extension_fields import conjugates, is_singular
from identifiability.algebra.sparse_kernel import sparse_kernel
from identifiability.certificates.checks import design_rows


@pytest.mark.parametrize("seed", range(60))
def test_both_sparse_kernels_agree_with_dense_elimination(seed):
    rng = random.Random(seed)
    prime, height, width = rng.choice((3, 7, 2**61 - 1)), rng.randint(0, 30), rng.randint(1, 20)
    dense = [
        [rng.randrange(prime) * (rng.random() < 0.2) for _ in range(width)] for _ in range(height)
    ]
    matrix = nmod_mat(height, width, [value for row in dense for value in row], prime)
    engine = sparse_kernel([dict(enumerate(row)) for row in dense], range(width), prime)
    rows = [{str(c): value for c, value in enumerate(row) if value} for row in dense]
    verifier = design_rows.kernel(rows, map(str, range(width)), prime)
    nullity = width - matrix.rank()
    for entries in (engine.at, lambda column: verifier[str(column)]):
        basis = nmod_mat(width, nullity, [v for c in range(width) for v in entries(c)], prime)
        assert basis.rank() == nullity
        assert not any((matrix * basis).entries())


def test_conjugates_and_singular_matrices_in_a_quadratic_field():
    root = fq_default_ctx(modulus=fmpz_mod_poly_ctx(7)([1, 0, 1])).gen()
    assert conjugates(root + 2, 7) == (5, 3, 1)  # (x - 2)^2 + 1
    assert conjugates(root * root, 7) == conjugates(6, 7) == (1, 1)
    one = root**4
    assert is_singular([(0, 0, root), (0, 1, one), (1, 0, -one), (1, 1, root)])
    assert not is_singular([(0, 0, root), (0, 1, one), (1, 0, one), (1, 1, root)])
