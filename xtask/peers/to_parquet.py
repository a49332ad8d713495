"""Saves a table as Parquet for `cargo xtask bench`: `python3 to_parquet.py polars FILE.csv`.

Prints what a peer does: its version, the seconds, and the number of rows.
"""

import sys
import time

import polars as pl

start = time.perf_counter()
frame = pl.read_csv(sys.argv[2])
frame.write_parquet(sys.argv[2].removesuffix(".csv") + ".parquet")
print(pl.__version__, time.perf_counter() - start, len(frame), sep="\n")
