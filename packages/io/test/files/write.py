"""Writes the NumPy, SciPy, pandas and scikit-learn files. Run it in this folder."""
import numpy as np
import pandas as pd
from scipy import io, sparse
from sklearn.datasets import dump_svmlight_file

X = np.array([[1.5, -2, 0], [0.25, 1000, 3], [0, 4, -0.125], [8, 0, 6]])
y = np.array(["café", "007", "café", "b"])
classes = np.array([1, 2, 1, 3])
ids = ["r1", "r2", "r3", "r4"]
# K[i, j, k] = 100·i + 10·j + k, for 4 training examples, 3 test examples and 2 kernels.
K = np.fromfunction(lambda i, j, k: 100 * i + 10 * j + k, (4, 3, 2))

np.save("numpy-f8.npy", X)
np.save("numpy-f4.npy", X.astype("f4"))
np.save("numpy-f2.npy", X.astype("f2"))
np.save("numpy-fortran.npy", np.asfortranarray(X))
np.save("numpy-big-endian.npy", X.astype(">f8"))
np.save("numpy-i8.npy", (8 * X).astype("i8"))
np.save("numpy-i2.npy", (8 * X).astype("i2"))
np.save("numpy-labels.npy", y)
np.save("numpy-objects.npy", y.astype(object))
np.save("numpy-kernels.npy", K)
np.save("numpy-kernel.npy", K[:, :, 0].T)
np.savez("numpy.npz", X=X, y=y, ids=2**62 + np.arange(4))
np.savez_compressed("numpy-compressed.npz", X_train=X, y_train=y, X_test=X[:2], y_test=y[:2])
np.savetxt("numpy.txt", np.column_stack([X, classes]), header="a b c label")

io.savemat("scipy.mat", {"X": X.T, "Y": y})
io.savemat("scipy-rows.mat", {"X": X.astype("f4"), "y": y.astype(object), "notes": {"a": 1}}, do_compression=True)
io.savemat("scipy-sparse.mat", {"X": sparse.csc_matrix(X.T), "Y": classes})

frame = pd.DataFrame(X, columns=list("abc"), index=[7, 3, 9, 1]).assign(label=y)
frame.to_csv("pandas.csv")
frame.to_csv("pandas.csv.gz", compression={"method": "gzip", "mtime": 0})
frame.to_csv("pandas.csv.zip")
frame.to_csv("pandas-utf16.tsv", sep="\t", encoding="utf-16")
frame.to_excel("pandas.xlsx")
with pd.ExcelWriter("pandas-sheets.xlsx") as book:
    frame[:2].to_excel(book, sheet_name="Test", index=False)
    frame.to_excel(book, sheet_name="Train", index=False, startrow=2, startcol=1)
for orient in ["columns", "records", "split"]:
    frame.to_json(f"pandas-{orient}.json", orient=orient)
pd.DataFrame(X).to_csv("pandas-unnamed.csv")
pd.DataFrame({"_id": ids, "embedding": list(X), "label": y}).to_json("pandas.jsonl", orient="records", lines=True)

dump_svmlight_file(X, classes, "sklearn.svm", comment="four rows")

clicks = pd.DataFrame({"user_id": [7, 7, 2**62 + 1], "item_id": ["a", "007", "a"], "clicked": [True, False, True]})
clicks.to_parquet("pandas-clicks.parquet")
pd.DataFrame({"anchor": ["q", "r"], "positives": [["a", "b"], ["c"]], "negatives": [["c"], []]}).to_parquet(
    "pandas-triplets.parquet"
)

# With a limit of 0, a small archive is laid out as one of more than 4 GiB.
import zipfile
zipfile.ZIP64_LIMIT = 0
with zipfile.ZipFile('numpy-zip64.npz', 'w', zipfile.ZIP_DEFLATED) as archive:
    archive.comment = b'A comment'
    archive.write('numpy-labels.npy', 'Y.npy')
    archive.write('numpy-f4.npy', 'X.npy')
