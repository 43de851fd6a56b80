"""Writes one table in each of Parquet's layouts, and as JSON Lines. Needs pyarrow and polars; run it in this folder."""

import datetime
import decimal
import json

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 40


def vector(row: int) -> list[float | None] | None:
    """Quarters are exact in 16 bits. Row 7 has no vector, and row 11 a gap in it."""
    values = [None if (row, j) == (11, 2) else (row * 7 + j * 3) % 23 / 4 - 2 for j in range(9)]
    return None if row == 7 else values


records = [
    {
        "id": f"d{row}",
        "label": [["a"], ["a", "é"], [], None][row % 4],
        "embedding": vector(row),
        "hash": 2**62 + row,
        "count": None if row % 5 == 0 else row * row - 100,
        "seen": None if row == 3 else row % 3 == 0,
        "day": f"2024-02-{row % 28 + 1:02}",
        "price": row / 4,
        "meta": None if row == 9 else {"year": 1990 + row, "title": f"Title {row}"},
        "extra": {f"k{row % 2}": row},
    }
    for row in range(ROWS)
]
with open("table.jsonl", "w") as lines:
    lines.writelines(json.dumps(record) + "\n" for record in records)


def table(item: pa.DataType) -> pa.Table:
    columns = {name: [record[name] for record in records] for name in records[0]}
    vectors = pa.array(columns["embedding"], pa.list_(pa.float64()))
    return pa.table(
        {
            **columns,
            "embedding": vectors.cast(pa.list_(item)),
            "count": pa.array(columns["count"], pa.int32()),
            "day": [datetime.date.fromisoformat(day) for day in columns["day"]],
            "price": pa.array([decimal.Decimal(price) for price in columns["price"]], pa.decimal128(6, 2)),
            "extra": pa.array([list(extra.items()) for extra in columns["extra"]], pa.map_(pa.string(), pa.int64())),
        }
    )


singles = table(pa.float32())
plain = {"store_schema": False, "write_statistics": False}
small_pages = {"data_page_size": 64, "write_batch_size": 7, **plain}
pq.write_table(singles, "dictionary.parquet", row_group_size=25, dictionary_pagesize_limit=40, **small_pages)
pq.write_table(singles, "pages-v2.parquet", data_page_version="2.0", compression="zstd", **small_pages)
pq.write_table(table(pa.float16()), "halves.parquet", use_dictionary=False, compression="gzip", **plain)
encodings = {
    "id": "DELTA_BYTE_ARRAY",
    "meta.title": "DELTA_LENGTH_BYTE_ARRAY",
    "hash": "DELTA_BINARY_PACKED",
    "count": "DELTA_BINARY_PACKED",
    "seen": "RLE",
    "embedding.list.element": "BYTE_STREAM_SPLIT",
}
pq.write_table(singles, "deltas.parquet", use_dictionary=False, column_encoding=encodings, compression="lz4", **plain)
pl.from_arrow(singles.drop_columns("extra")).write_parquet("polars.parquet", compression="brotli", data_page_size=64)
batches = pa.array([[np.float32([1, 2])], [np.float32([3, 4])]], pa.list_(pa.list_(pa.float32())))
pq.write_table(pa.table({"once": batches, "twice": [[[1, 2], [3, 4]], [[5, 6]]]}), "nested.parquet", **plain)
