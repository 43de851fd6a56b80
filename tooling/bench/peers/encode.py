"""Embeds the texts of a JSON Lines file with a Hugging Face model, as the mean of its first tokens' vectors."""

import gzip
import json

import numpy as np
import torch
from torch.nn.functional import normalize
from transformers import AutoModel, AutoTokenizer

from protocol import Result, serve

TOKENS = 128
BATCH = 32


def main(model: str, prefix: str, source: str, target: str) -> Result:
    with gzip.open(source, "rt") as lines:
        records = [json.loads(line) for line in lines]
    texts = [prefix + f"{record.get('title', '')} {record['text']}".strip() for record in records]
    tokenizer, encoder = AutoTokenizer.from_pretrained(model), AutoModel.from_pretrained(model)
    tokens = tokenizer(texts, truncation=True, max_length=TOKENS)["input_ids"]
    vectors = torch.empty(len(texts), encoder.config.hidden_size)
    with torch.inference_mode():
        # Texts of like length need little padding.
        for rows in torch.tensor([len(each) for each in tokens]).argsort().split(BATCH):
            batch = tokenizer.pad({"input_ids": [tokens[row] for row in rows]}, return_tensors="pt")
            vectors[rows] = (encoder(**batch).last_hidden_state * batch["attention_mask"][..., None]).sum(dim=1)
    np.savez(target, embeddings=normalize(vectors).numpy(), ids=np.array([str(record["_id"]) for record in records]))
    return {"rows": len(texts)}


serve(main)
