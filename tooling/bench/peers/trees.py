"""Fits a random forest and LightGBM at their defaults. Gives the forest's proximities and both classifiers' answers."""

import numpy as np
from lightgbm import LGBMClassifier
from sklearn.ensemble import RandomForestClassifier

from protocol import Result, serve

TREES = 200


def main(rows: list[list[float]], labels: list[str], queries: list[list[float]]) -> Result:
    known, asked = np.array(rows), np.array(queries)
    forest = RandomForestClassifier(TREES, random_state=0, n_jobs=-1).fit(known, labels)
    leaves = forest.apply(known)
    return {
        "proximities": np.array([(leaves == own).sum(axis=1) for own in forest.apply(asked)]),
        "forest": forest.predict(asked),
        "boosted": LGBMClassifier(random_state=0, verbose=-1).fit(known, labels).predict(asked),
    }


serve(main)
