"""Trains a linear or two-layer head on labelled vectors, with pytorch-metric-learning's SupConLoss at its defaults."""

import numpy as np
import torch
from pytorch_metric_learning.losses import SupConLoss
from torch import Tensor
from torch.nn import Linear, Module, ReLU, Sequential

from protocol import Result, serve
from torch_timing import timed_fit

EPOCHS = 60
BATCH = 256
HIDDEN = 512
OUTPUTS = 128


def fit(head: Module, rows: Tensor, classes: Tensor) -> None:
    optimiser = torch.optim.Adam(head.parameters())
    loss = SupConLoss()
    for _ in range(EPOCHS):
        for batch in torch.randperm(len(rows)).split(BATCH):
            optimiser.zero_grad()
            loss(head(rows[batch]), classes[batch]).backward()
            optimiser.step()


def main(file: str, test: str | None = None) -> Result:
    """With `test`, the head has two layers, and the result has its outputs for both files."""
    arrays = np.load(file)
    rows = torch.from_numpy(arrays["X"]).float()
    classes = torch.from_numpy(np.unique(arrays["y"], return_inverse=True)[1])
    width = rows.shape[1]

    def linear() -> Result:
        head = Linear(width, width, bias=False)
        fit(head, rows, classes)
        return {"L": head.weight}

    def two_layers() -> Result:
        head = Sequential(Linear(width, HIDDEN), ReLU(), Linear(HIDDEN, OUTPUTS))
        fit(head, rows, classes)
        return {"corpus": head(rows), "queries": head(torch.from_numpy(np.load(test)["X"]).float())}

    return timed_fit(two_layers if test else linear)


serve(main)
