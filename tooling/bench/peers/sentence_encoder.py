"""Embeds the texts of a JSON Lines file with sentence-transformers, in float32 on the CPU."""

import json
from pathlib import Path

import numpy as np
from sentence_transformers import SentenceTransformer

from protocol import Result, serve, timed


def main(model: str, source: str, target: str) -> Result:
    records = [json.loads(line) for line in Path(source).read_bytes().splitlines()]
    texts = [f"{record.get('title', '')} {record['text']}".strip() for record in records]
    encoder = SentenceTransformer(model, device="cpu").float()
    vectors, seconds = timed(lambda: encoder.encode(texts))
    np.savez(target, embeddings=vectors, ids=np.array([record["_id"] for record in records]))
    return {"seconds": seconds}


serve(main)
