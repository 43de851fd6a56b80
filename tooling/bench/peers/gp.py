"""Times scikit-learn's Gaussian-process likelihood and gradient. Reads the problem as JSON, and writes JSON."""
import json
import sys
import time

import numpy as np
import sklearn
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

problem = json.load(sys.stdin)
rows, targets = np.array(problem["rows"]), np.array(problem["targets"])
bias, noise, *inweights, amplitude = problem["weights"]

# The terms stand in the order of our parameters. An inweight is -2 ln(length scale).
kernel = (
    ConstantKernel(np.exp(bias))
    + WhiteKernel(np.exp(noise))
    + RBF(np.exp(-np.array(inweights) / 2)) * ConstantKernel(np.exp(amplitude))
)
model = GaussianProcessRegressor(kernel, alpha=np.sqrt(np.finfo(float).eps), optimizer=None).fit(rows, targets)

seconds = []
for _ in range(problem["runs"]):
    start = time.perf_counter()
    likelihood, gradient = model.log_marginal_likelihood(kernel.theta, eval_gradient=True, clone_kernel=False)
    seconds.append(time.perf_counter() - start)

gradient[2:-1] /= -2
json.dump(
    {
        "name": f"scikit-learn {sklearn.__version__}",
        "seconds": seconds,
        "error": -likelihood - len(targets) * np.log(2 * np.pi) / 2,
        "gradient": list(-gradient),
    },
    sys.stdout,
)
