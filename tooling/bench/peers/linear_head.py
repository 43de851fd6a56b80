"""Trains a square linear head on labelled vectors, with pytorch-metric-learning's SupConLoss at its defaults."""

import numpy as np
import torch
from pytorch_metric_learning.losses import SupConLoss
from torch import Tensor

from protocol import Result, serve
from torch_timing import timed_fit

EPOCHS = 60
BATCH = 256


def fit(rows: Tensor, classes: Tensor) -> Result:
    head = torch.nn.Linear(rows.shape[1], rows.shape[1], bias=False)
    optimiser = torch.optim.Adam(head.parameters())
    loss = SupConLoss()
    for _ in range(EPOCHS):
        for batch in torch.randperm(len(rows)).split(BATCH):
            optimiser.zero_grad()
            loss(head(rows[batch]), classes[batch]).backward()
            optimiser.step()
    return {"L": head.weight}


def main(file: str) -> Result:
    arrays = np.load(file)
    rows = torch.from_numpy(arrays["X"]).float()
    classes = torch.from_numpy(np.unique(arrays["y"], return_inverse=True)[1])
    return timed_fit(lambda: fit(rows, classes))


serve(main)
