"""What the papers' methods and the linear algebra load."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        ("gf2", ("numpy",)),
        ("synth.blocks.steiner synth.clifford.searched_steps synth.ancilla.stabilizer", ("numpy",)),
        (
            "synth.blocks.steiner synth.clifford.searched_steps synth.clifford.label_sorting",
            ("refsynth.engine", "refsynth.search", "refsynth.rewrite"),
        ),
    ],
)
def test_an_import_loads_no_more_than_it_needs(modules, unwanted):
    imports = ", ".join(f"refsynth.{module}" for module in modules.split())
    code = f"import sys, {imports}; print(*[m for m in sys.modules if m.startswith({unwanted})])"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == []
