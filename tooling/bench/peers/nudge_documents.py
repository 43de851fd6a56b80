"""Moves the documents with nudge-ft, which validates on a fifth of the queries."""

import torch
from nudge import NUDGEM, NUDGEN, QueriesAnswersDict
from torch import Tensor

from judged_vectors import read_problem
from protocol import Result, serve
from torch_timing import timed_fit

VARIANTS = {"M": NUDGEM, "N": NUDGEN}


def fit(documents: Tensor, queries: Tensor, grades: Tensor, variant: str) -> Result:
    def part(rows: Tensor) -> QueriesAnswersDict:
        answers = [grades[row].nonzero().flatten().tolist() for row in rows]
        return {"q_embs": queries[rows].numpy(), "q_ans_indx": answers}

    held, kept = torch.randperm(len(queries)).tensor_split([len(queries) // 5])
    return {"documents": VARIANTS[variant]().finetune_embeddings(documents.numpy(), part(kept), part(held))}


def main(corpus: str, queries: str, qrels: str, variant: str) -> Result:
    problem = read_problem(corpus, queries, qrels)
    return timed_fit(lambda: fit(*problem, variant))


serve(main)
