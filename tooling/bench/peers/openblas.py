"""Times NumPy's matrix product and symmetric eigendecomposition on one thread: the least seconds of some runs."""

from collections.abc import Callable

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from protocol import Result, serve, timed


def main(size: int, products: int, decompositions: int) -> Result:
    def least(runs: int, work: Callable[[], object]) -> float:
        return min(timed(work)[1] for _ in range(runs))

    def product(precision: type) -> float:
        left, right, into = (matrix.astype(precision) for matrix in matrices)
        return least(products, lambda: np.matmul(left, right, out=into))

    matrices = np.random.default_rng(0).standard_normal((3, size, size))
    with threadpool_limits(1):
        gram = matrices[0] @ matrices[0].T
        return {
            "library": ", ".join(f"{pool['internal_api']} {pool['version']}" for pool in threadpool_info()),
            "product32": product(np.float32),
            "product64": product(np.float64),
            "eigen": least(decompositions, lambda: np.linalg.eigh(gram)),
        }


serve(main)
