"""Fits scikit-learn's NCA or LDA to rows in a file of float64, and prints the time and the linear map."""

import json
import sys
import time
import warnings

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import NeighborhoodComponentsAnalysis

warnings.simplefilter("ignore")
job = json.load(sys.stdin)
labels = np.array(job["labels"])
rows = np.fromfile(job["file"]).reshape(len(labels), -1)

if job["method"] == "nca":
    model = NeighborhoodComponentsAnalysis(n_components=job.get("dimensions"), random_state=0)
else:
    model = LinearDiscriminantAnalysis()
start = time.perf_counter()
model.fit(rows, labels)
seconds = time.perf_counter() - start

width = rows.shape[1]
linear_map = (model.transform(np.eye(width)) - model.transform(np.zeros((1, width)))).T
json.dump({"seconds": seconds, "L": linear_map.tolist()}, sys.stdout)
