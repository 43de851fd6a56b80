"""The PyTorch script: one square matrix, for queries or for both sides, trained by a softmax over the corpus."""

from collections.abc import Iterator
from itertools import islice

import torch
from torch import Tensor
from torch.nn.functional import cross_entropy, normalize

from judged_vectors import read_problem
from protocol import Result, serve
from torch_timing import timed_fit

RATES = (0.0003, 0.003)
SCALE = 20
BATCH = 256
MOST_EPOCHS = 60
PATIENCE = 6
K = 10


def cosines(matrix: Tensor, documents: Tensor, queries: Tensor, both: bool) -> Tensor:
    return normalize(queries @ matrix.T) @ (normalize(documents @ matrix.T) if both else documents).T


def ndcg(scores: Tensor, grades: Tensor) -> float:
    discounts = 1 / torch.log2(torch.arange(K) + 2)
    found = grades.gather(1, scores.topk(K).indices)
    return (found @ discounts / (grades.topk(K).values @ discounts)).mean().item()


def descend(documents: Tensor, queries: Tensor, grades: Tensor, rate: float, both: bool) -> Iterator[Tensor]:
    """Yields the identity, and then the matrix after each epoch."""
    matrix = torch.eye(documents.shape[1], requires_grad=True)
    optimiser = torch.optim.Adam([matrix], lr=rate)
    targets = normalize(grades, p=1)
    while True:
        yield matrix.detach()
        for batch in torch.randperm(len(queries)).split(BATCH):
            optimiser.zero_grad()
            cross_entropy(SCALE * cosines(matrix, documents, queries[batch], both), targets[batch]).backward()
            optimiser.step()


def fit(documents: Tensor, queries: Tensor, grades: Tensor, both: bool) -> Result:
    """Chooses the rate and the epochs on a fifth of the queries, and then trains on them all."""
    held, kept = torch.randperm(len(queries)).tensor_split([len(queries) // 5])

    def validate(rate: float) -> tuple[float, int, float]:
        best, best_epoch = -1.0, 0
        for epoch, matrix in enumerate(descend(documents, queries[kept], grades[kept], rate, both)):
            score = ndcg(cosines(matrix, documents, queries[held], both), grades[held])
            if score > best:
                best, best_epoch = score, epoch
            if epoch == min(MOST_EPOCHS, best_epoch + PATIENCE):
                break
        return best, best_epoch, rate

    _, epochs, rate = max(map(validate, RATES), key=lambda trial: trial[0])
    matrix = next(islice(descend(documents, queries, grades, rate, both), epochs, None))
    return {"rate": rate, "epochs": epochs, "L": matrix}


def main(corpus: str, queries: str, qrels: str, both: bool) -> Result:
    problem = read_problem(corpus, queries, qrels)
    return timed_fit(lambda: fit(*problem, both))


serve(main)
