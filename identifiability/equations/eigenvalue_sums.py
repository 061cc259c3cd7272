"""The characteristic polynomial of B_k(M) modulo a prime, without building B_k(M).

Its roots are the sums of k eigenvalues of M, one for each sorted multi-index. The exponential
generating function of their power sums is the complete symmetric polynomial h_k in the series
exp(λt), which Newton's identities reach from the traces of the powers of M.
"""

from flint import nmod, nmod_mat, nmod_poly

from identifiability.model.indices import count_multi_indices


def sum_polynomial(matrix: nmod_mat, order: int) -> nmod_poly:
    """The characteristic polynomial of B_order(matrix). The prime must exceed its degree."""
    prime = matrix.modulus()
    if order == 1:
        return matrix.charpoly()
    degree = count_multi_indices(matrix.nrows(), order)
    length = degree + 1
    factorials = [1] * length
    for n in range(1, length):
        factorials[n] = factorials[n - 1] * n % prime

    traces = _power_sums(matrix.charpoly(), length)
    weights = [trace * pow(f, -1, prime) for trace, f in zip(traces, factorials, strict=True)]
    dilated = [
        nmod_poly([weight * pow(step, n, prime) for n, weight in enumerate(weights)], prime)
        for step in range(1, order + 1)
    ]
    complete = [nmod_poly([1], prime)]
    for k in range(1, order + 1):
        terms = (dilated[i].mul_low(complete[k - 1 - i], length) for i in range(k))
        total = sum(terms, nmod_poly([], prime))
        complete.append(total * pow(k, -1, prime))

    # The reversed polynomial is exp(-Σ s_n t^n / n), and s_n / n = (n - 1)! [t^n] h_k.
    exponent = [0] + [-complete[order][n] * factorials[n - 1] for n in range(1, length)]
    series = _exp_series(nmod_poly(exponent, prime), length)
    return nmod_poly([series[degree - n] for n in range(length)], prime)


def reflected(polynomial: nmod_poly) -> nmod_poly:
    """f(-x)."""
    signed = [-c if n % 2 else c for n, c in enumerate(polynomial.coeffs())]
    return nmod_poly(signed, polynomial.modulus())


def has_unique_solution(matrix: nmod_mat, order: int) -> bool:
    """Whether B_order(matrix) is invertible: no `order` eigenvalues add up to zero."""
    first, rest = sum_polynomial(matrix, order // 2), sum_polynomial(matrix, order - order // 2)
    return bool(reflected(first).gcd(rest).degree() == 0)


def _power_sums(polynomial: nmod_poly, length: int) -> list[nmod | int]:
    reverse = polynomial.reverse()
    series = reverse.derivative().mul_low(reverse.inverse_series_trunc(length), length)
    return [polynomial.degree()] + [-series[n] for n in range(length - 1)]


def _exp_series(exponent: nmod_poly, length: int) -> nmod_poly:
    series, known = nmod_poly([1], exponent.modulus()), 1
    while known < length:
        known = min(2 * known, length)
        logarithm = series.derivative().mul_low(series.inverse_series_trunc(known), known - 1)
        series = series.mul_low(1 + exponent - logarithm.integral(), known)
    return series
