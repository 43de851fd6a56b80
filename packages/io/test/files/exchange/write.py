"""Writes the files of this folder with the programs that their names begin with. Run it in this folder."""

import bz2
import datetime
import decimal
import lzma
import pickle
import sqlite3
import tarfile
from pathlib import Path

import arff
import h5py
import ml_dtypes
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from gensim.models import KeyedVectors
from pyarrow import feather, orc, parquet
from safetensors.numpy import save_file
from scipy import io, sparse

X = np.array([[1.5, -2, 0], [0.25, 1000, 3], [0, 4, -0.125], [8, 0, 6]])
X32 = X.astype("f4")
words = ["café", "007", "café", "b"]
classes = np.array([1, 2, 1, 3])
ids = ["r1", "r2", "r3", "r4"]


def write_stream(name: str, table: pa.Table, rows: int, **options: object) -> None:
    with pa.ipc.new_stream(name, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, max_chunksize=rows)


def embedded(kind: pa.DataType, vectors: np.ndarray = X32) -> pa.Table:
    return pa.table({"id": ids, "embedding": pa.array(list(vectors), kind), "label": words})


table = embedded(pa.list_(pa.float32()))
for compression in ["uncompressed", "lz4", "zstd"]:
    feather.write_feather(table, f"pyarrow-{compression}.feather", compression=compression, chunksize=3)
write_stream("pyarrow-stream.arrow", embedded(pa.list_(pa.float32(), 3)), 1)
write_stream("pyarrow-halves.arrow", embedded(pa.large_list(pa.float16()), X.astype("f2")), 4)
write_stream("pyarrow-legacy.arrow", table, 4, use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)
# More than one block of LZ4, whose matches reach back into the block before.
long = (np.arange(400 * 100) % 97).astype("f4").reshape(400, 100)
feather.write_feather(pa.table({"embedding": list(long)}), "pyarrow-long.feather", compression="lz4")
kinds = {
    "id": pa.array([2**62 + i for i in range(4)]),
    "embedding": pa.array([X[0], X[1], None, X[3]]),
    "label": pa.array([["a", "b"], ["a"], ["b"], []]),
    "meta": pa.array([{"year": 2020, "new": True}, {"year": None, "new": False}, {"year": 1999, "new": True}, None]),
    "day": pa.array([datetime.date(2024, 2, 29)] * 4),
    "seen": pa.array([datetime.datetime(2024, 2, 29, 12, 30)] * 4, pa.timestamp("ns")),
    "price": pa.array([decimal.Decimal("1.25")] * 4),
    "blob": pa.array([b"\xff\x00"] * 4),
    "nothing": pa.nulls(4),
}
write_stream("pyarrow-kinds.arrow", pa.table(kinds), 3)
frame = pd.DataFrame(X, columns=list("abc"), index=[7, 3, 9, 1]).assign(label=pd.Categorical(words))
frame.to_feather("pandas.feather")
columns = {"id": ids, "embedding": X32, "label": pl.Series(words, dtype=pl.Categorical)}
pl.DataFrame(columns).write_ipc("polars.arrow", compression="lz4")
pl.DataFrame(columns).lazy().sink_ipc("polars-sink.arrow")
pl.DataFrame(columns).write_ipc_stream("polars-stream.arrow", compression="zstd")

# Each codec, encoding and version of a page, mostly for the fuzzer.
for codec in ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]:
    parquet.write_table(table, f"pyarrow-{codec}.parquet", compression=codec, store_schema=False)
plain = {"compression": "none", "store_schema": False, "use_dictionary": False}
parquet.write_table(table, "pyarrow-checksums.parquet", write_page_checksum=True, **plain)
encodings = {
    "id": "DELTA_BYTE_ARRAY",
    "label": "DELTA_LENGTH_BYTE_ARRAY",
    "embedding.list.element": "BYTE_STREAM_SPLIT",
    "count": "DELTA_BINARY_PACKED",
    "odd": "RLE",
}
encoded = table.append_column("count", [classes]).append_column("odd", [classes % 2 == 1])
parquet.write_table(encoded, "pyarrow-encodings.parquet", column_encoding=encodings, data_page_version="2.0", **plain)
parquet.write_table(pa.table(kinds), "pyarrow-kinds.parquet", **plain)

for name, kind in {"f64": "f8", "f32": "f4", "f16": "f2", "bf16": ml_dtypes.bfloat16}.items():
    save_file({"embeddings": X.astype(kind), "labels": classes}, f"safetensors-{name}.safetensors", {"by": "test"})
save_file({"docs": X32, "queries": X32[:2], "phase": X.astype("c8")}, "safetensors-several.safetensors")

# As FAISS's ivecs_write does: each row begins with its length, as a 32-bit integer.
stored = {"fvecs": X32, "ivecs": (8 * X).astype("i4"), "bvecs": np.abs(X).clip(0, 255).astype("u1")}
for extension, rows in stored.items():
    Path(f"numpy.{extension}").write_bytes(b"".join(np.int32(3).tobytes() + row.tobytes() for row in rows))

vectors = KeyedVectors(3)
vectors.add_vectors([",", '"', "#", "café"], X32)
vectors.save_word2vec_format("gensim.vec")
vectors.save_word2vec_format("gensim-glove.txt", write_header=False)
vectors.save_word2vec_format("gensim.bin", binary=True)

attributes = [("a", "NUMERIC"), ("b c", "REAL"), ("d", "REAL"), ("kind", ["007", "café", "b"])]
relation = {"relation": "four rows", "description": "Made up", "attributes": attributes}
rows = [[*row, word] for row, word in zip(X.tolist(), words, strict=True)]
Path("liac.arff").write_text(arff.dumps({**relation, "data": rows}))
present = [{j: value for j, value in enumerate(row) if value not in (0, "007")} for row in rows]
Path("liac-sparse.arff").write_text(arff.dumps({**relation, "data": present}))

for layout in ["csr", "csc", "coo", "dia"]:
    sparse.save_npz(f"scipy-{layout}.npz", sparse.coo_matrix(X).asformat(layout))
sparse.save_npz("scipy-bsr.npz", sparse.bsr_matrix(X, blocksize=(2, 3)))
sparse.save_npz("scipy-array.npz", sparse.coo_array(X32), compressed=False)
sparse.save_npz("scipy-repeats.npz", sparse.coo_matrix(([1, 2, 5], ([0, 0, 1], [1, 1, 0])), shape=(2, 2)))
csr = sparse.csr_matrix(X)
np.savez("numpy-csr-parts.npz", data=csr.data, indices=csr.indices, indptr=csr.indptr, shape=csr.shape, y=words)
sparse.save_npz("scipy-huge.npz", sparse.coo_matrix(([1.0], ([0], [0])), shape=(100_000, 100_000)))

# Files that are not read.
text = frame.to_csv().encode()
Path("python.csv.bz2").write_bytes(bz2.compress(text))
Path("python.csv.xz").write_bytes(lzma.compress(text))
Path("pyarrow.csv.zst").write_bytes(pa.compress(text, "zstd", asbytes=True))
Path("pyarrow.csv.lz4").write_bytes(pa.compress(text, "lz4", asbytes=True))
Path("python.pkl").write_bytes(pickle.dumps(X))
with tarfile.open("python.tar.gz", "w:gz") as archive:
    archive.addfile(tarfile.TarInfo("empty.csv"))
io.savemat("scipy-v4.mat", {"X": X.T}, format="4")
feather.write_feather(frame.reset_index(drop=True), "pyarrow-v1.feather", version=1)
orc.write_table(table, "pyarrow.orc")
frame[["a"]].to_stata("pandas.dta", version=118, time_stamp=datetime.datetime(2024, 1, 1))
with h5py.File("h5py.h5", "w") as file:
    file["X"] = X
Path("python.sqlite").unlink(missing_ok=True)
with sqlite3.connect("python.sqlite") as database:
    database.executescript("pragma page_size = 512; create table vectors (a real)")
