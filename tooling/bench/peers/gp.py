"""Times scikit-learn's Gaussian-process likelihood and gradient."""

import numpy as np
import sklearn
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

from protocol import Result, serve, timed


def main(rows: list[list[float]], targets: list[float], weights: list[float], runs: int) -> Result:
    bias, noise, *inweights, amplitude = weights
    # The terms stand in the order of our parameters. An inweight is -2 ln(length scale).
    kernel = (
        ConstantKernel(np.exp(bias))
        + WhiteKernel(np.exp(noise))
        + RBF(np.exp(-np.array(inweights) / 2)) * ConstantKernel(np.exp(amplitude))
    )
    model = GaussianProcessRegressor(kernel, alpha=np.sqrt(np.finfo(float).eps), optimizer=None).fit(rows, targets)
    results = [
        timed(lambda: model.log_marginal_likelihood(kernel.theta, eval_gradient=True, clone_kernel=False))
        for _ in range(runs)
    ]
    (likelihood, gradient), _ = results[-1]
    gradient[2:-1] /= -2
    return {
        "name": f"scikit-learn {sklearn.__version__}",
        "seconds": [seconds for _, seconds in results],
        "error": -likelihood - len(targets) * np.log(2 * np.pi) / 2,
        "gradient": -gradient,
    }


serve(main)
