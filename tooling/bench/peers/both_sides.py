"""The PyTorch script: one square matrix for queries and documents, trained by a softmax over the whole corpus."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import cross_entropy, normalize

from protocol import Result, serve
from torch_timing import timed_fit

RATES = (0.0003, 0.003)
SCALE = 20
BATCH = 256
MOST_EPOCHS = 60
PATIENCE = 6
K = 10


def read_vectors(file: str) -> tuple[Tensor, dict[str, int]]:
    arrays = np.load(file)
    return torch.from_numpy(arrays["embeddings"]).float(), {str(name): row for row, name in enumerate(arrays["ids"])}


def read_problem(corpus: str, queries: str, qrels: str) -> tuple[Tensor, Tensor, Tensor]:
    """The documents, the queries that have a relevant document, and the grade of each pair."""
    documents, document_rows = read_vectors(corpus)
    vectors, query_rows = read_vectors(queries)
    grades = torch.zeros(len(vectors), len(documents))
    for line in Path(qrels).read_text().splitlines():
        query, _, document, grade = line.split()
        grades[query_rows[query], document_rows[document]] = max(int(grade), 0)
    judged = grades.sum(dim=1) > 0
    return documents, vectors[judged], grades[judged]


def cosines(matrix: Tensor, documents: Tensor, queries: Tensor) -> Tensor:
    return normalize(queries @ matrix.T) @ normalize(documents @ matrix.T).T


def ndcg(scores: Tensor, grades: Tensor) -> float:
    discounts = 1 / torch.log2(torch.arange(K) + 2)
    found = grades.gather(1, scores.topk(K).indices)
    return (found @ discounts / (grades.topk(K).values @ discounts)).mean().item()


def descend(documents: Tensor, queries: Tensor, grades: Tensor, rate: float) -> Iterator[Tensor]:
    """Yields the identity, and then the matrix after each epoch."""
    matrix = torch.eye(documents.shape[1], requires_grad=True)
    optimiser = torch.optim.Adam([matrix], lr=rate)
    targets = normalize(grades, p=1)
    while True:
        yield matrix.detach()
        for batch in torch.randperm(len(queries)).split(BATCH):
            optimiser.zero_grad()
            cross_entropy(SCALE * cosines(matrix, documents, queries[batch]), targets[batch]).backward()
            optimiser.step()


def fit(documents: Tensor, queries: Tensor, grades: Tensor) -> Result:
    """Chooses the rate and the epochs on a fifth of the queries, and then trains on them all."""
    held, kept = torch.randperm(len(queries)).tensor_split([len(queries) // 5])

    def validate(rate: float) -> tuple[float, int, float]:
        best, best_epoch = -1.0, 0
        for epoch, matrix in enumerate(descend(documents, queries[kept], grades[kept], rate)):
            score = ndcg(cosines(matrix, documents, queries[held]), grades[held])
            if score > best:
                best, best_epoch = score, epoch
            if epoch == min(MOST_EPOCHS, best_epoch + PATIENCE):
                break
        return best, best_epoch, rate

    _, epochs, rate = max(map(validate, RATES), key=lambda trial: trial[0])
    return {"rate": rate, "epochs": epochs, "L": next(islice(descend(documents, queries, grades, rate), epochs, None))}


def main(corpus: str, queries: str, qrels: str) -> Result:
    problem = read_problem(corpus, queries, qrels)
    return timed_fit(lambda: fit(*problem))


serve(main)
