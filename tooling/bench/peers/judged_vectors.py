"""Reads documents, queries and their judgments as tensors."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor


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
