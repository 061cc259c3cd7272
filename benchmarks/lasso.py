"""The Direct Lyapunov Lasso of Dettling, Drton and Kolar, and how a learned graph is scored."""

import warnings

import numpy as np
from scipy import sparse
from sklearn.linear_model import lasso_path
from sklearn.metrics import average_precision_score
from threadpoolctl import threadpool_limits

LOOP_FACTOR = 100  # On the columns of the self-loops, which all but frees them of the penalty.


@threadpool_limits.wrap(1)
def lasso_scores(data):
    """[b, a] is the largest of 100 penalties at which a -> b is in the fit of MR + RMᵀ = -2I."""
    correlations = np.corrcoef(data, rowvar=False)
    size, identity = len(correlations), np.eye(len(correlations))
    product = sparse.kron(sparse.eye(size), correlations).tocsr()
    design = product + product[np.arange(size**2).reshape(size, size).T.ravel()]
    design = (design @ sparse.diags(1 + LOOP_FACTOR * identity.ravel())).tocsc()
    first = 10 * np.abs(correlations - identity).max() / size**2  # No edge has entered yet.
    penalties = first * np.geomspace(1, 0.01, 100)
    with warnings.catch_warnings(action="ignore"):
        _, path, _ = lasso_path(design, -2 * identity.ravel(), alphas=penalties)
    return ((path != 0) * penalties).max(axis=1).reshape(size, size)


def between_nodes(matrix):
    return matrix[~np.eye(len(matrix), dtype=bool)]


def average_precision(truth, scores):
    return average_precision_score(between_nodes(truth), between_nodes(scores))


def adjacency(edges, nodes):
    matrix = np.zeros((len(nodes),) * 2, bool)
    for source, target in edges:
        matrix[nodes.index(target), nodes.index(source)] = source != target
    return matrix


def f1(truth, chosen):
    truth, chosen = between_nodes(truth), between_nodes(chosen)
    return 2 * (truth & chosen).sum() / (truth.sum() + chosen.sum())
