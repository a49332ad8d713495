import doctest
import inspect
import multiprocessing
import os
import pickle
import re
import signal
import threading
import warnings

import numpy as np
import pandas as pd
import pytest

import mixloc
from mixloc import _native

COMMANDS = [name for name in mixloc.__all__ if inspect.isfunction(getattr(mixloc, name))]
DESIGN = "covariance = [[1.0]]\n" + "".join(
    f"[[group]]\nn = 8\nprobabilities = [0.5, 0.5]\nmeans = [[{mean}], [2.0]]\n"
    for mean in (0.0, 1.0)
)

pytestmark = pytest.mark.filterwarnings("ignore::mixloc.MixlocWarning")


def documented(thing):
    lines = re.findall(r"^([\w, ]+)\n    \S", inspect.getdoc(thing), re.MULTILINE)
    return {name for line in lines for name in line.split(", ")}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_typed_and_documented(command):
    function = getattr(mixloc, command)
    parameters = dict(inspect.signature(function).parameters)
    described = documented(function)
    if more := parameters.pop("options", None):
        parameters |= more.annotation.__args__[0].__annotations__
        described |= documented(mixloc.Common) | documented(mixloc.Reading)
    keywords = set(_native.keywords(command))
    assert set(parameters) - {"data"} == keywords
    assert keywords - described == set()


@pytest.mark.parametrize("module", [mixloc, mixloc.dist])
def test_the_examples_in_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert (failed, tried > 0) == (0, True)


def test_a_result_has_fields_tables_and_a_report(columns):
    result = mixloc.compare(columns, by="arm", categorical="cured", continuous=("pain", "mass"))
    assert result.p_value == result.to_dict()["p_value"]
    assert result.parts.continuous.df_error == 36
    assert {"p_value", "outcomes"} <= set(dir(result))
    for frame in (
        result.outcomes.to_pandas(),
        result.outcomes.to_polars(),
        pd.DataFrame(result.outcomes),
    ):
        assert list(frame["name"])[1:] == ["pain", "mass"]
    terms = mixloc.manova(columns, vars=["pain", "mass"], model="arm*cured").terms
    assert terms.to_pandas()["roy.p_value"][2] == terms[2].roy.p_value
    assert repr(result).startswith("Likelihood ratio test")
    with pytest.raises(AttributeError, match="p_value"):
        _ = result.pvalue
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), repr(copy), copy.to_html()) == (
        result.to_dict(),
        repr(result),
        result.to_html(),
    )


def test_the_page_is_that_of_the_data_as_it_was(columns, tmp_path):
    columns["arm"] = np.tile(["<b>", "</style>"], 20)
    result = mixloc.compare(columns, by="arm", html=tmp_path / "page.html")
    columns["pain"][:] = 0
    assert result.to_html() == (tmp_path / "page.html").read_text()
    shown = result._repr_html_()
    assert "<svg" in shown
    assert not re.search("<b>|<html|<body|^body", shown, re.MULTILINE)


def test_planning_from_a_file(tmp_path):
    design = tmp_path / "design.toml"
    design.write_text(DESIGN)
    result = mixloc.power(design)
    assert "<svg" in result.to_html()
    drawn = mixloc.simulate(design, n=30, seed=4)
    assert drawn.to_pandas().shape == drawn.to_polars().shape == (60, 3)
    assert mixloc.compare(drawn, by="group").n == 60


def test_no_output_replaces_an_input(columns, tmp_path):
    path = tmp_path / "data.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    before = path.read_text()
    for keyword in ("html", "design_out"):
        with pytest.raises(mixloc.Error, match=r"data\.csv"):
            mixloc.compare(path, by="arm", **{keyword: path})
    assert path.read_text() == before


def test_a_parquet_file_is_read(columns, tmp_path):
    pd.DataFrame(columns).to_parquet(tmp_path / "data.parquet")
    found, wanted = (
        mixloc.compare(data, by="arm") for data in (tmp_path / "data.parquet", columns)
    )
    assert found.p_value == wanted.p_value


def test_keywords_may_be_dicts(columns):
    state = {True: (0.5, [5]), False: (0.5, 5.5)}
    shared = {"categorical": "cured", "continuous": "pain"}
    found = mixloc.one_sample(columns, state=state, where={"arm": "drug"}, **shared)
    wanted = mixloc.one_sample(
        columns, state=["TRUE:0.5:5", "FALSE:0.5:5.5"], where="arm=drug", **shared
    )
    assert (found.n, found.p_value) == (20, wanted.p_value)
    scored = mixloc.hotelling(
        columns, vars="arm", score={"arm": {"drug": 3, "placebo": 0}}, mu=np.array([1.5])
    )
    assert scored.statistic == pytest.approx(0)


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"stratum": "cured"}, TypeError, "did you mean 'strata'"),
        ({"alpha": 5}, ValueError, "'alpha' cannot be 5"),
        ({"alpha": float("nan")}, mixloc.UsageError, "'alpha' cannot hold nan"),
        ({"threads": 0}, mixloc.UsageError, "'threads' cannot be 0"),
        ({"continuous": {"pain", "mass"}}, mixloc.UsageError, "'continuous' cannot hold"),
        ({"categorical": "arm"}, mixloc.UsageError, "both by= and categorical="),
        ({"continuous": "pian"}, mixloc.Error, "did you mean .pain"),
    ],
)
def test_an_error_names_its_keyword(columns, options, kind, words):
    with pytest.raises(kind, match=words):
        mixloc.compare(columns, by="arm", **options)


def test_a_warning_points_at_the_caller(columns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = mixloc.compare(columns | {"id": np.arange(40) // 2}, by="arm", continuous="pain")
    assert [str(warning.message) for warning in caught] == result.warnings
    assert "subject=" in result.warnings[0]
    assert (caught[0].category, caught[0].filename) == (mixloc.MixlocWarning, __file__)


def sampled(columns, **options):
    return mixloc.permute(columns, vars="mass", by="arm", permutations=999, **options).p_value


def test_a_seed_gives_one_result_on_any_threads_and_after_a_fork(columns):
    first = sampled(columns)
    assert sampled(columns, threads=1) == sampled(columns, threads=3) == first
    assert sampled(columns, seed=1) != first
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(sampled, [columns]).get(timeout=60) == first


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work(columns, capsys):
    # A shell starts a job in the background with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            mixloc.permute(columns, vars=["pain", "mass"], by="arm", permutations=10**11)
    finally:
        timer.cancel()
    assert "fewer permutations=" in capsys.readouterr().err
    assert mixloc.describe(columns).n == 40
