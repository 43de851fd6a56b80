-- Writes the Parquet files. Run it with DuckDB in this folder.
CREATE TABLE t (id VARCHAR, a DOUBLE, b BIGINT, c DECIMAL(6, 3), label VARCHAR);
INSERT INTO t VALUES
  ('r1', 1.5, -2, 0, 'café'), ('r2', 0.25, 1000, 3, '007'), ('r3', 0, 4, -0.125, 'café'), ('r4', 8, 0, 6, 'b');
COPY t TO 'duckdb-snappy.parquet' (COMPRESSION snappy);
COPY (SELECT id, [a, b, c]::FLOAT[] AS embedding, CASE WHEN a = 0 THEN [] ELSE [label, 'all'] END AS label FROM t)
  TO 'duckdb-lists.parquet' (COMPRESSION zstd);
COPY (SELECT range AS a, range % 3 AS label FROM range(2100))
  TO 'duckdb-groups.parquet' (COMPRESSION gzip, ROW_GROUP_SIZE 2048, PARQUET_VERSION v2);
