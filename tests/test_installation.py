"""A built wheel, and an install from git, each run the main jobs from an empty folder.

Both start from the committed tree, and fetch the dependencies with pip.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_a_clean_install_works_without_the_extras(tmp_path, route):
    empty, cache, programs = tmp_path / "empty", tmp_path / "cache", tmp_path / "venv" / "bin"
    empty.mkdir()
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    environment["REFSYNTH_CACHE"] = str(cache)

    def run(*command):
        done = subprocess.run(command, cwd=empty, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def refsynth(arguments):
        return run(programs / "refsynth", *arguments.split())

    package = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        run("git", "clone", "--quiet", ROOT, tmp_path / "clone")
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", tmp_path / "clone")
        (package,) = (tmp_path / "dist").glob("*.whl")
    run(sys.executable, "-m", "venv", programs.parent)
    run(programs / "pip", "install", "--quiet", "--no-compile", package)
    installed = {p["name"] for p in json.loads(run(programs / "pip", "list", "--format=json"))}
    assert not installed & {"hypothesis", "qiskit", "stim", "matplotlib", "dask"}
    assert list(programs.parent.glob("lib/*/site-packages/refsynth/py.typed"))

    refsynth("random 16 -o m.txt")
    for topology, method in (("line", "auto"), ("ladder:4", "blocks"), ("grid:4x4", "blocks")):
        refsynth(f"synth m.txt -t {topology} -m {method} --audit --trace t.json -o c.qasm")
        assert "function holds" in refsynth(f"audit c.qasm --target m.txt -t {topology}")
    assert not list(cache.glob("problem?-[234]-*")), "a table that ships had to be built"
    tracked = run("git", "-C", ROOT, "ls-tree", "--name-only", "HEAD:refsynth/synth/blocks/data")
    tables = programs.parent.glob("lib/*/site-packages/refsynth/synth/blocks/data/*")
    assert sorted(table.name for table in tables) == sorted(tracked.split()) != []
    refsynth("random 3 -o small.txt")
    assert json.loads(refsynth("exact small.txt -t line --json"))["optimal"]
    refsynth("random 6 -o six.txt")
    assert json.loads(refsynth("synth six.txt --metric size --json"))["size"] > 0
    assert json.loads(refsynth("bounds m.txt --json"))["lower_bound"] > 0
    assert "cx" in refsynth("optimize c.qasm --effort fast")
    assert "<svg" in refsynth("draw t.json --format svg")
    assert json.loads(refsynth("vectors --sizes 4"))["vectors"]
