"""Fits scikit-learn's NCA or LDA to rows in a file of float64, and gives the time and the linear map."""

import warnings

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import NeighborhoodComponentsAnalysis

from protocol import Result, serve, timed


def main(method: str, file: str, labels: list[str], dimensions: int | None = None) -> Result:
    rows, classes = np.fromfile(file).reshape(len(labels), -1), np.array(labels)
    model = {
        "nca": NeighborhoodComponentsAnalysis(n_components=dimensions, random_state=0),
        "lda": LinearDiscriminantAnalysis(),
        "shrinkage-lda": LinearDiscriminantAnalysis(solver="eigen", shrinkage=0.1),
    }[method]
    _, seconds = timed(lambda: model.fit(rows, classes))
    width = rows.shape[1]
    return {"seconds": seconds, "L": (model.transform(np.eye(width)) - model.transform(np.zeros((1, width)))).T}


warnings.simplefilter("ignore")
serve(main)
