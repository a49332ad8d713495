"""The Python and R in the README and the manual run, and print the `text` block that follows them."""

import re
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
INTERPRETERS = {"python": sys.executable, "r": "Rscript"}


@pytest.mark.parametrize(
    ("page", "language"),
    [("README.md", "python"), ("README.md", "r"), ("docs/python.md", "python"), ("docs/r.md", "r")],
)
def test_the_scripts_shown_print_what_is_shown(page, language, tmp_path):
    blocks = re.findall(r"^```(\w+)\n(.*?)^```$", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    script = "".join(text for kind, text in blocks if kind == language)
    shown = [text for (before, _), (kind, text) in pairwise(blocks) if (before, kind) == (language, "text")]
    # A line that prints may give its output in a comment instead.
    shown = shown or [line + "\n" for line in re.findall(r"  # (.*)$", script, re.MULTILINE)]
    shutil.copytree(ROOT / "tests/data", tmp_path / "tests/data")
    (tmp_path / "script").write_text(script)
    run = subprocess.run([INTERPRETERS[language], "script"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    assert shown
    assert [line.rstrip() for line in run.stdout.splitlines()] == "".join(shown).splitlines()
