import numpy as np
import pytest
from scipy import sparse

from netdemic.solving.perron import is_thin, perron_root


@pytest.mark.parametrize("density", [0.01, 0.04, 0.3])
def test_random_matrices_against_lapack(density):
    rng = np.random.default_rng(1)
    for _ in range(20):
        matrix = rng.lognormal(size=(30, 30)) * (rng.random((30, 30)) < density)
        expected = abs(np.linalg.eigvals(matrix)).max()
        assert perron_root(sparse.csr_array(matrix)) == pytest.approx(expected, rel=1e-9)


def test_a_shuffled_ring_is_thin_and_a_random_graph_is_not():
    rng, size = np.random.default_rng(1), 30_000
    order = rng.permutation(size)
    assert is_thin(sparse.csr_array((np.ones(size), (order, np.roll(order, 1)))))
    assert not is_thin(sparse.csr_array((np.ones(3 * size), rng.integers(0, size, (2, 3 * size)))))
