"""Writes seeded 32-bit vectors of unit length in clusters: a corpus, queries, and a small labelled sample."""

import numpy as np

from protocol import Result, serve

CLUSTERS = 1000
SAMPLE_CLUSTERS = 50
SAMPLE_CLASSES = 10
SAMPLE_ROWS = 500


def main(corpus: str, queries: str, sample: str, rows: int, query_rows: int, width: int) -> Result:
    random = np.random.default_rng(0)
    centres = random.standard_normal((CLUSTERS, width), dtype=np.float32)

    def draw(members: np.ndarray) -> np.ndarray:
        vectors = centres[members] + random.standard_normal((len(members), width), dtype=np.float32)
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    np.save(corpus, draw(random.integers(CLUSTERS, size=rows)))
    np.save(queries, draw(random.integers(CLUSTERS, size=query_rows)))
    # A class has several clusters, so that there is something to learn.
    clusters = np.arange(SAMPLE_ROWS) % SAMPLE_CLUSTERS
    np.savez(sample, X=draw(clusters), y=clusters % SAMPLE_CLASSES)
    return {}


serve(main)
