"""Writes a file of random vectors as users' programs do, or times the usual way to read it."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from protocol import Result, serve, timed


def write(file: str, rows: int, width: int, digits: int | None) -> None:
    values = np.random.default_rng(rows).standard_normal((rows, width), dtype=np.float32) / np.float32(width**0.5)
    if file.endswith(".npy"):
        np.save(file, values)
    elif file.endswith(".csv"):
        numbers = values.astype(np.float64)
        columns = (numbers if digits is None else numbers.round(digits)).T
        pyarrow.csv.write_csv(pa.table({f"x{j}": column for j, column in enumerate(columns)}), file)
    else:
        vectors = pa.ListArray.from_arrays(np.arange(rows + 1, dtype=np.int32) * width, values.ravel())
        table = pa.table({"id": [f"d{row}" for row in range(rows)], "embedding": vectors})
        pq.write_table(table, file, row_group_size=rows)


READERS = {"npy": np.load, "csv": pd.read_csv, "parquet": pq.read_table}


def main(file: str, rows: int = 0, width: int = 0, digits: int | None = None) -> Result:
    if rows > 0:
        write(file, rows, width, digits)
        return {}
    _, seconds = timed(lambda: READERS[file.rsplit(".", 1)[1]](file))
    return {"seconds": seconds}


serve(main)
