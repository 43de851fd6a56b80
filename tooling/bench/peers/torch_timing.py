"""Times a fit in PyTorch."""

from collections.abc import Callable

import torch

from protocol import Result, timed


def timed_fit(fit: Callable[[], Result]) -> Result:
    # The first optimiser imports much of PyTorch, which is no part of the fit.
    torch.optim.Adam([torch.zeros(1, requires_grad=True)]).step()
    torch.manual_seed(0)
    result, seconds = timed(fit)
    return {**result, "seconds": seconds}
