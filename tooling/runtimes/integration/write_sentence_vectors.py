"""Writes sentence-vectors.json: the start of sentence-transformers' vectors from all-MiniLM-L6-v2 (Apache-2.0)."""

import json
from pathlib import Path

import sentence_transformers

TEXTS = [
    "How do I reset my password?",
    "",
    "  Crème brûlée,\tNAÏVE café: 東京 2024 🙂\n",
    " ".join(f"Step {step} tightens bolt {step * 7}." for step in range(60)),
]
CASES = [
    {},
    {"pooling": "cls", "maxTokens": 8},
    {"pooling": "max", "queryPrefix": "query: "},
    {"pooling": "last", "maxTokens": 20, "normalize": False},
    {"queryPrefix": "Find the answer to: ", "poolsPrefix": False},
]
KEPT = 8


def vectors_for(case: dict) -> list[list[float]]:
    model = sentence_transformers.SentenceTransformer("sentence-transformers/all-MiniLM-L6-v2", device="cpu")
    model.max_seq_length = case.get("maxTokens", model.max_seq_length)
    model[1].pooling_mode = case.get("pooling", "mean").replace("last", "lasttoken")
    model[1].include_prompt = case.get("poolsPrefix", True)
    if not case.get("normalize", True):
        del model[2]
    return model.encode(TEXTS, prompt=case.get("queryPrefix"))[:, :KEPT].astype(float).round(6).tolist()


cases = [{"settings": case, "vectors": vectors_for(case)} for case in CASES]
reference = {"version": sentence_transformers.__version__, "texts": TEXTS, "cases": cases}
Path(__file__).with_name("sentence-vectors.json").write_text(json.dumps(reference, ensure_ascii=False))
