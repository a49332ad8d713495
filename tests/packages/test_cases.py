"""One list of cases gives the same numbers in the program, in Python and in R.

`MIXLOC` may name the program. A case's `roles` are the options that its R `formula` stands for.
"""

import json
import os
import subprocess
from functools import cache
from pathlib import Path

import mixloc
import pandas as pd
import polars as pl
import pytest
from pyarrow import csv

HERE = Path(__file__).parent
DATA = HERE.parent / "data"
PROGRAM = Path(os.environ.get("MIXLOC", HERE / "../../target/debug/mixloc")).resolve()
CASES = json.loads((HERE / "cases.json").read_text())
LAWS = [
    ("wilks", {"dim": 4, "df_hypothesis": 3, "df_error": 20}, 0.01),
    ("roy", {"dim": 4, "df_hypothesis": 3, "df_error": 20}, 9.5),
    ("pillai", {"dim": 3, "df_hypothesis": 2, "df_error": 20}, 0.9),
    ("hotelling_lawley", {"dim": 3, "df_hypothesis": 2, "df_error": 20}, 2.5),
    ("noncentral_f", {"df1": 3, "df2": 40, "noncentrality": 5}, 200),
    ("lrt", {"groups": [8, 9], "states": [10, 7], "dim": 2}, 18.3),
    ("one_sample", {"n": 15, "probabilities": [0.7, 0.3], "dim": 1}, 9),
]
READERS = {
    "path": Path,
    "pandas": lambda path: pd.read_csv(path, float_precision="round_trip"),
    "nullable": lambda path: pd.read_csv(path, float_precision="round_trip").convert_dtypes(),
    "polars": lambda path: pl.read_csv(path, null_values="NA"),
    "pyarrow": lambda path: csv.read_csv(path, convert_options=csv.ConvertOptions(strings_can_be_null=True)),
}
REPEATED = ("state", "block")

pytestmark = pytest.mark.filterwarnings("ignore::mixloc.MixlocWarning")


def program(words, options):
    for key, value in options.items():
        flag, items = "--" + key.replace("_", "-"), value if isinstance(value, list) else [value]
        if key == "design":
            words.append(value)
        elif value is True:
            words.append(flag)
        elif isinstance(value, dict):
            lists = {name: own if isinstance(own, list) else [own] for name, own in value.items()}
            words += [f"{flag}={name}={','.join(map(str, own))}" for name, own in lists.items()]
        else:
            words += [f"{flag}={item}" for item in (items if key in REPEATED else [",".join(map(str, items))])]
    command = [PROGRAM, *words, "--json"]
    run = subprocess.run(command, cwd=DATA, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@cache
def expected(index):
    case = CASES[index]
    words = [case["command"].replace("_", "-"), *([case["data"]] if "data" in case else [])]
    return program(words, case["roles"] | case["options"])


def expected_tails(law, parameters, at):
    return program(["dist", law.replace("_", "-")], parameters | {"at": at})


def comparable(fields):
    """Warnings spell options in each language's way, and a table in memory has no file."""
    return fields | {"files": None, "warnings": len(fields.get("warnings", []))}


def assert_same(found, wanted, where="result"):
    if isinstance(wanted, dict):
        assert list(found) == list(wanted), where
        for key, value in wanted.items():
            assert_same(found[key], value, f"{where}.{key}")
    elif isinstance(wanted, list):
        for place, pair in enumerate(zip(found, wanted, strict=True)):
            assert_same(*pair, f"{where}[{place}]")
    else:
        assert found == wanted, where


@pytest.mark.parametrize(
    ("index", "reader"),
    [(index, reader) for index, case in enumerate(CASES) for reader in (READERS if "data" in case else [None])],
)
def test_python_agrees_to_the_last_bit(index, reader, monkeypatch):
    monkeypatch.chdir(DATA)
    case = CASES[index]
    options = case["roles"] | case["options"]
    for keyword, path in [("data", case.get("data")), ("baseline", options.get("baseline"))]:
        if path:
            options[keyword] = READERS[reader](path)
    found = getattr(mixloc, case["command"])(**options)
    assert_same(comparable(found.to_dict()), comparable(expected(index)))


@pytest.mark.parametrize(("law", "parameters", "at"), LAWS)
def test_python_laws_agree(law, parameters, at):
    wanted, frozen = expected_tails(law, parameters, at), getattr(mixloc.dist, law)(**parameters)
    assert (frozen.sf(at), frozen.logcdf(at)) == (wanted["sf"], wanted["log_cdf"])


def test_r_agrees(tmp_path):
    cases = [case | {"expected": expected(index)} for index, case in enumerate(CASES)]
    laws = [
        {"law": law, "parameters": own, "at": at, "expected": expected_tails(law, own, at)} for law, own, at in LAWS
    ]
    path = tmp_path / "cases.json"
    path.write_text(json.dumps({"cases": cases, "laws": laws}))
    run = subprocess.run(["Rscript", HERE / "cases.R", path], cwd=DATA, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    assert int(run.stdout) > 1000


def test_the_versions_agree():
    version = subprocess.run([PROGRAM, "--version"], capture_output=True, text=True, check=True).stdout.split()[1]
    assert mixloc.__version__ == version
    assert f"\nVersion: {version}\n" in (HERE / "../../crates/mixloc-r/DESCRIPTION").read_text()
