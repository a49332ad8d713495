"""Writes the files in `formats/` with other programs: ReadStat, pandas, pyarrow and polars.

Run it in this folder. It needs those packages and ReadStat's shared library (libreadstat1).
Every `small` file holds the same six rows, and every `long` file the same 40,000.
"""

import ctypes
import ctypes.util
import datetime
import decimal
import gzip
import struct
import uuid
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

OUT = Path("formats")
ARMS = {1: "placebo", 2: "médicament"}
ARM = [1, 2, 2, 1, 2, 1]
X = [1.5, -0.1, None, 100.0, 1e-7, 0.0]
SITE = ["Zürich", "Oslo", "Oslo", "", "Zürich", "Oslo"]
DAYS = [(2024, 2, 29), (1959, 12, 31), (1970, 1, 1)] * 2
DAY = [datetime.date(*day) for day in DAYS]
NOTE = ["a" * 254 + "é" + "b" * 300 + str(row % 2) for row in range(6)]
LONG = 40_000
LONG_G = ["abc"[row % 3] for row in range(LONG)]
LONG_X = [None if row % 1000 == 7 else row % 100 / 4 for row in range(LONG)]

readstat = ctypes.CDLL(ctypes.util.find_library("readstat"))
for function in ("writer_init", "add_variable", "add_label_set"):
    getattr(readstat, "readstat_" + function).restype = ctypes.c_void_p
TEXT, INT8, FLOAT, DOUBLE = 0, 1, 4, 5


@dataclass
class Column:
    name: str
    kind: int
    values: list
    width: int = 0
    label: str = ""
    format: str = ""
    labels: dict = field(default_factory=dict)
    missing: list = field(default_factory=list)


class Writer:
    """One file, through ReadStat's C interface. It stores texts as the bytes it is given."""

    def __init__(self, encoding: str) -> None:
        self.encoding, self.parts, self.kept = encoding, [], []
        self.handle = ctypes.c_void_p(readstat.readstat_writer_init())
        signature = ctypes.CFUNCTYPE(ctypes.c_ssize_t, ctypes.c_void_p, ctypes.c_size_t)
        self.sink = signature(self.take)
        self.call("set_data_writer", self.handle, self.sink)
        self.call("writer_set_file_timestamp", self.handle, ctypes.c_long(10**9))

    def take(self, data: int, size: int) -> int:
        self.parts.append(ctypes.string_at(data, size))
        return size

    def call(self, name: str, *given: object) -> int:
        values = [ctypes.c_double(one) if isinstance(one, float) else one for one in given]
        values = [one.encode(self.encoding) if isinstance(one, str) else one for one in values]
        # ReadStat keeps pointers to some texts.
        self.kept.append(values)
        return getattr(readstat, "readstat_" + name)(*values)

    def label_set(self, column: Column, is_stata: bool) -> ctypes.c_void_p:
        kind, name = (3, "int32") if is_stata else (DOUBLE, "double")
        if column.kind == TEXT:
            kind, name = TEXT, "string"
        title = column.name.upper() + "F"
        labels = ctypes.c_void_p(self.call("add_label_set", self.handle, kind, title))
        for code, label in column.labels.items():
            code = float(code) if kind == DOUBLE else code
            self.call(f"label_{name}_value", labels, code, label)
        return labels

    def variable(self, column: Column, ending: str) -> ctypes.c_void_p:
        width = ctypes.c_size_t(column.width)
        added = self.call("add_variable", self.handle, column.name, column.kind, width)
        variable = ctypes.c_void_p(added)
        self.call("variable_set_label", variable, column.label)
        if column.format:
            self.call("variable_set_format", variable, column.format)
        if column.labels:
            self.call("variable_set_label_set", variable, self.label_set(column, ending == "dta"))
        for code in column.missing:
            ends = code if isinstance(code, tuple) else (code,)
            kind = "string" if column.kind == TEXT else "double"
            form = "range" if len(ends) == 2 else "value"
            self.call(f"variable_add_missing_{kind}_{form}", variable, *ends)
        return variable

    def insert(self, variable: ctypes.c_void_p, kind: int, value: object) -> int:
        if value is None:
            return self.call("insert_missing_value", self.handle, variable)
        if isinstance(value, bytes):
            return self.call("insert_tagged_missing_value", self.handle, variable, value[0])
        name = {TEXT: "string", INT8: "int8", FLOAT: "float", DOUBLE: "double"}[kind]
        value = {FLOAT: ctypes.c_float, DOUBLE: float}.get(kind, lambda same: same)(value)
        return self.call(f"insert_{name}_value", self.handle, variable, value)


def write(ending: str, columns: list[Column], encoding: str = "utf-8", **settings: object) -> bytes:
    writer = Writer(encoding)
    variables = [writer.variable(column, ending) for column in columns]
    for name, value in settings.items():
        value = variables[value] if name == "fweight_variable" else value
        assert writer.call("writer_set_" + name, writer.handle, value) == 0
    rows = len(columns[0].values)
    assert writer.call("begin_writing_" + ending, writer.handle, None, ctypes.c_long(rows)) == 0
    for row in range(rows):
        assert writer.call("begin_row", writer.handle) == 0
        for column, variable in zip(columns, variables, strict=True):
            assert writer.insert(variable, column.kind, column.values[row]) == 0
        assert writer.call("end_row", writer.handle) == 0
    assert writer.call("end_writing", writer.handle) == 0
    return b"".join(writer.parts)


def save(name: str, content: bytes) -> None:
    packed = gzip.compress(content, mtime=0) if name.endswith(".gz") else content
    (OUT / name).write_bytes(packed)


def small(gap: object, day_format: str, origin: datetime.date, unit: int = 1) -> list[Column]:
    return [
        Column("arm", DOUBLE, ARM, label="Treatment arm", labels=ARMS),
        Column("x", DOUBLE, [gap if value is None else value for value in X]),
        Column("site", TEXT, SITE, width=12),
        Column("day", DOUBLE, [(day - origin).days * unit for day in DAY], format=day_format),
    ]


def long() -> list[Column]:
    return [Column("g", TEXT, LONG_G, width=20), Column("x", DOUBLE, LONG_X)]


def spss() -> None:
    columns = small(-99.0, "DATE11", datetime.date(1582, 10, 14), 86_400)
    columns[1].missing = [(-100.0, -90.0), 999.0]
    columns += [
        Column("a_long_note", TEXT, NOTE, width=600),
        Column("sex", TEXT, list("fmfmx?"), 1, labels={"f": "female"}, missing=["x", "?"]),
        Column(
            "clinic",
            TEXT,
            ["northern clinic", "unknown"] * 3,
            width=16,
            labels={"northern clinic": "North"},
            missing=["unknown"],
        ),
    ]
    for name, compression in [("small.sav", 0), ("small-rows.sav", 1), ("small.zsav", 2)]:
        save(name, write("sav", columns, compression=compression))
    save("long.zsav", write("sav", long(), compression=2))
    russian = [Column("g", TEXT, ["да", "нет"], 8, "Ответ"), Column("x", DOUBLE, [3, 4])]
    content = write("sav", russian, "cp1251", fweight_variable=1)
    save("cp1251.sav", content.replace(struct.pack("<i", 65001), struct.pack("<i", 1251)))


def stata() -> None:
    columns = small(b"c", "%td", datetime.date(1960, 1, 1))
    columns[0].kind = INT8
    for version in (113, 114, 115, 117, 118, 119):
        encoding = "utf-8" if version >= 118 else "cp1252"
        save(f"small-{version}.dta", write("dta", columns, encoding, file_format_version=version))
    save("long.dta.gz", write("dta", long()))
    frame = pd.DataFrame(
        {
            "arm": pd.Categorical([ARMS[code] for code in ARM]),
            "x": np.array(X, float),
            "site": SITE,
            "day": pd.to_datetime(DAY),
            "a_long_note": NOTE,
            "single": np.array([0.1] * 6, "f4"),
            "month": pd.to_datetime(DAY),
        }
    )
    for version, order in [(117, "<"), (118, ">"), (119, "<")]:
        frame.to_stata(
            OUT / f"small-pandas-{version}.dta",
            write_index=False,
            version=version,
            byteorder=order,
            convert_dates={"day": "tc", "month": "tm"},
            convert_strl=["a_long_note"],
            variable_labels={"arm": "Treatment arm"},
            time_stamp=datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC),
        )


def sas() -> None:
    columns = small(b"C", "YYMMDD10", datetime.date(1960, 1, 1))
    columns[0].format = "ARMF"
    catalog = Writer("utf-8")
    catalog.label_set(columns[0], is_stata=False)
    assert catalog.call("begin_writing_sas7bcat", catalog.handle, None) == 0
    assert catalog.call("end_writing", catalog.handle) == 0
    save("formats.sas7bcat", b"".join(catalog.parts))
    save("small.sas7bdat", write("sas7bdat", columns))
    save("small-rows.sas7bdat", write("sas7bdat", columns, compression=1, file_format_is_64bit=0))
    save("long.sas7bdat.gz", write("sas7bdat", long(), compression=1))
    columns[0] = Column("arm", TEXT, [ARMS[code] for code in ARM], 12, "Treatment arm")
    first = write("xport", columns, "cp1252", file_format_version=5, table_name="TRIAL")
    save("small-5.xpt", first)
    other = [Column("g", TEXT, ["a", "b"], 1), Column("x", DOUBLE, [-0.0, 2.0])]
    second = write("xport", other, file_format_version=5, table_name="OTHER")
    save("two.xpt", first + second[240:])
    columns.append(Column("a_long_note", TEXT, NOTE, 600, "A label of more than forty letters" * 2))
    save("small-8.xpt", write("xport", columns, file_format_version=8))
    save("long.xpt.gz", write("xport", long(), file_format_version=8))


def parquet() -> None:
    site = [name or None for name in SITE]
    table = pa.table({"arm": [ARMS[code] for code in ARM], "x": X, "site": site, "day": DAY})
    for codec in ("none", "snappy", "gzip", "lz4", "zstd", "brotli"):
        path = OUT / f"small-{codec}.parquet"
        pq.write_table(table, path, compression=codec, row_group_size=4, store_schema=False)
    pl.from_arrow(table).write_parquet(OUT / "small-polars.parquet")
    encodings = {"arm": "DELTA_BYTE_ARRAY", "x": "BYTE_STREAM_SPLIT", "day": "DELTA_BINARY_PACKED"}
    pq.write_table(
        table,
        OUT / "small-v2.parquet",
        data_page_version="2.0",
        use_dictionary=False,
        column_encoding=encodings | {"site": "DELTA_LENGTH_BYTE_ARRAY"},
        write_page_checksum=True,
    )
    unused = {f"unused{index}": pa.nulls(LONG, pa.int8()) for index in range(32)}
    table = pa.table({"g": LONG_G, "x": LONG_X} | unused)
    options = {"compression": "zstd", "store_schema": False, "write_statistics": False}
    pq.write_table(table, OUT / "long.parquet", row_group_size=25_000, **options)
    # Each group has a dictionary in another order, and the last outgrows its own.
    words = [f"w{row // 7 % (3 if row < 70_000 else 90)}" for row in range(80_000)]
    table = pa.table({"word": [word if row % 11 else None for row, word in enumerate(words)]})
    options |= {"row_group_size": 30_001, "dictionary_pagesize_limit": 100}
    pq.write_table(table, OUT / "words.parquet", **options)
    moment = datetime.datetime(2024, 5, 1, 8, 30, tzinfo=datetime.UTC)
    cents = [decimal.Decimal("-12.34"), None]
    kinds = {
        "truth": [True, None],
        "byte": pa.array([-3, None], pa.int8()),
        "u32": pa.array([2**32 - 1, None], pa.uint32()),
        "u64": pa.array([2**64 - 1, None], pa.uint64()),
        "half": pa.array(np.array([-0.375, np.nan], "f2")),
        "single": pa.array([0.1, None], pa.float32()),
        "cents": pa.array(cents, pa.decimal128(6, 2)),
        "wide": pa.array(cents, pa.decimal128(38, 20)),
        "nanos": pa.array([moment, None], pa.timestamp("ns", "UTC")),
        "clock": [moment.time(), None],
        "key": pa.array([uuid.UUID(int=255).bytes, None], pa.uuid()),
        "nested": [{"inner": 7}, None],
        "lists": [[1, 2], None],
    }
    pq.write_table(pa.table(kinds), OUT / "kinds.parquet", store_schema=False)
    old = {"use_deprecated_int96_timestamps": True, "store_decimal_as_integer": True}
    table = pa.table(kinds).select(["nanos", "cents"])
    pq.write_table(table, OUT / "kinds-old.parquet", store_schema=False, **old)


OUT.mkdir(exist_ok=True)
spss()
stata()
sas()
parquet()
