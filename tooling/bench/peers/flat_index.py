"""Loads vectors from .npy files, and finds each query's nearest rows with FAISS's flat index."""

import faiss
import numpy as np

from protocol import Result, serve


def main(corpus: str, queries: str, k: int, similarity: str, factor: str | None = None) -> Result:
    def load(file: str) -> np.ndarray:
        vectors = np.load(file)
        if factor:
            vectors = vectors @ np.load(factor).astype(np.float32).T
        if similarity == "cosine":
            faiss.normalize_L2(vectors)
        return vectors

    items = load(corpus)
    index = (faiss.IndexFlatIP if similarity == "cosine" else faiss.IndexFlatL2)(items.shape[1])
    index.add(items)
    _, nearest = index.search(load(queries), k)
    return {"nearest": nearest}


serve(main)
