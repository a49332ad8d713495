import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import mixloc

pytestmark = pytest.mark.filterwarnings("ignore::mixloc.MixlocWarning")

DAYS = [datetime.date(2024, 5, 2), None, datetime.date(2024, 5, 1)]


def described(values):
    return mixloc.describe({"x": values, "row": [1.5, 2.5, 4.0]}).variables[0]


class Stream:
    def __init__(self, columns):
        self.__arrow_c_stream__ = pa.table(columns).__arrow_c_stream__


@pytest.mark.parametrize(
    "make",
    [
        dict,
        pd.DataFrame,
        pl.DataFrame,
        pl.LazyFrame,
        pa.table,
        pa.record_batch,
        Stream,
        lambda own: {name: values.tolist() for name, values in own.items()},
        lambda own: {name: np.repeat(values, 2)[::2] for name, values in own.items()},
        lambda own: {
            name: values.astype(values.dtype.newbyteorder()) for name, values in own.items()
        },
        lambda own: pd.DataFrame(own).to_records(index=False),
        lambda own: pd.DataFrame(own).convert_dtypes(dtype_backend="pyarrow"),
        lambda own: pa.concat_tables([pa.table(own).slice(0, 7), pa.table(own).slice(7)]),
    ],
)
def test_every_kind_of_table_gives_the_t_test(make, columns):
    for name in ["pain", "mass", "cured"]:
        values = columns[name].astype(float)
        wanted = stats.ttest_ind(values[1::2], values[::2]).pvalue
        found = mixloc.hotelling(make(columns), vars=name, by="arm")
        assert found.p_value == pytest.approx(wanted, rel=1e-11)


@pytest.mark.parametrize(
    "values",
    [
        [3, None, 1],
        [3.0, float("nan"), 1],
        [Decimal(3), pd.NA, Decimal(1)],
        np.array([3, np.nan, 1], np.float32),
        np.ma.array([3, 9, 1], mask=[0, 1, 0]),
        pd.Series([3, None, 1], dtype="UInt8"),
        pd.Series([3, None, 1], dtype="Float64"),
        pd.Series([3, None, 1], dtype=object),
        pd.Series([3, np.nan, 1], dtype="Sparse[float]"),
        pd.array([3, None, 1], dtype="int32[pyarrow]"),
        pl.Series([3, None, 1], dtype=pl.Int8),
        pl.Series([3, None, 1], dtype=pl.Int128),
        pl.Series([3, None, 1], dtype=pl.Decimal(5, 1)),
        pl.Series([3.0, None, 1.0]),
        pa.array([0, 3, None, 1])[1:],
        pa.array([3, None, 1], pa.float32()),
    ],
    ids=repr,
)
def test_numbers_with_a_gap(values):
    found = described(values)
    assert (found.missing, found.min, found.max) == (1, 1, 3)


@pytest.mark.parametrize(
    ("values", "levels"),
    [
        (["b", float("nan"), "a"], ["a", "b"]),
        (np.ma.array(["b", "c", "a"], mask=[0, 1, 0]), ["a", "b"]),
        (pd.Series(["b", None, "a"]), ["a", "b"]),
        (pd.Categorical(["b", None, "a"], categories=["z", "b", "a"]), ["b", "a"]),
        (pd.Categorical([10.0, None, 2.0], categories=[10.0, 2.0]), ["10", "2"]),
        (pl.Series(["b", None, "a"]), ["a", "b"]),
        (pl.Series(["b", None, "a"], dtype=pl.Categorical), ["a", "b"]),
        (pl.Series(["b", None, "a"], dtype=pl.Enum(["b", "a"])), ["b", "a"]),
        (pa.array(["b", None, "a"], pa.string_view()), ["a", "b"]),
        (pa.array(["b", None, "a"]).dictionary_encode(), ["a", "b"]),
        (pa.DictionaryArray.from_arrays([0, None, 1], ["b", "a"], ordered=True), ["b", "a"]),
        (
            pa.chunked_array([pa.array(own).dictionary_encode() for own in (["b", None], ["a"])]),
            ["a", "b"],
        ),
        ([True, None, False], ["FALSE", "TRUE"]),
        (pd.Series([True, None, False], dtype="boolean"), ["FALSE", "TRUE"]),
        (pl.Series([True, None, False]), ["FALSE", "TRUE"]),
        (pa.array([True, None, False]), ["FALSE", "TRUE"]),
        ([2**64 - 1, None, 2**64 - 2], [str(2**64 - 2), str(2**64 - 1)]),
        (pd.to_datetime(DAYS), ["2024-05-01", "2024-05-02"]),
        (pl.Series(DAYS), ["2024-05-01", "2024-05-02"]),
        (pa.array(DAYS), ["2024-05-01", "2024-05-02"]),
    ],
    ids=repr,
)
def test_labels_with_a_gap(values, levels):
    found = described(values)
    assert (found.missing, [level.name for level in found.levels]) == (1, levels)


def test_a_categorical_sets_the_sign_and_is_a_factor(columns):
    frame = pd.DataFrame(columns)
    own = frame.assign(arm=pd.Categorical(frame.arm, ["placebo", "drug"]))
    first, second = (
        mixloc.compare(data, by="arm", continuous="pain").outcomes[0] for data in (frame, own)
    )
    assert (first.first, second.first) == ("drug", "placebo")
    assert first.estimate == pytest.approx(-second.estimate)
    frame["dose"] = np.arange(40) % 4
    for dose, df in [
        (frame.dose, 1),
        (frame.dose.astype("category"), 3),
        (frame.dose.astype(str), 3),
    ]:
        assert mixloc.manova(frame.assign(dose=dose), vars="pain", model="dose").df_hypothesis == df


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_a_column_of_lists_matters_only_if_it_is_used(make, columns):
    data = make(columns | {"notes": [[1, 2]] * 40})
    assert mixloc.hotelling(data, vars="pain", by="arm").n == 40
    with pytest.raises(mixloc.DataError, match=r"notes.*neither numbers nor labels"):
        mixloc.hotelling(data, vars="notes", by="arm")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (np.ones((3, 2)), "'data' must be a pandas"),
        (None, "not NoneType"),
        ({"y": 1.5}, "'y' must be an array"),
        ({"y": [1.0, 2.0], "z": [1.0]}, "1 value"),
        ({"y": [1.0, np.inf, 2.0]}, "row 2"),
        ({"y": []}, "no rows"),
        ({}, "no columns"),
        ("nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_data_is_named(data, words):
    with pytest.raises(mixloc.Error, match=words):
        mixloc.hotelling(data, vars="y")
