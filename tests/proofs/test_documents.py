"""What the manual says of proofs and of trusted files is what really runs."""

import inspect
import pkgutil
import re
import sys
from pathlib import Path

import pytest

from proofs.__main__ import all_claims
from proofs.loops import source_of
from proofs.theorems import THEOREMS

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "reference" / "proofs.md").read_text()
PAPERS = "".join(page.read_text() for page in sorted((ROOT / "docs" / "papers").glob("*.md")))
CITATIONS = re.findall(r"^\|[^|]*\|([^|]*)\|[^|]*\|([^|]*`proofs\.[^|]*)\|$", PAPERS, re.MULTILINE)


def traced(work, on_call):
    before = sys.gettrace()
    sys.settrace(lambda frame, *_: on_call(frame.f_code))
    try:
        work()
    finally:
        sys.settrace(before)


def test_the_page_names_every_theorem_and_every_file_of_claims():
    for theorem in THEOREMS:
        assert f"| {theorem.name} |" in PAGE and set(theorem.lemmas) <= set(all_claims())
    for path in (ROOT / "proofs").glob("*.py"):
        assert f"`{path.stem}`" in PAGE or "\nCLAIMS = " not in path.read_text()


class Reached(BaseException):
    pass


@pytest.mark.slow
@pytest.mark.parametrize(("code", "proofs"), CITATIONS)
def test_a_cited_proof_runs_the_code_beside_it(code, proofs, monkeypatch):
    modules = map(pkgutil.resolve_name, re.findall(r"`(.*?)`", proofs))
    claims = [claim for module in modules for claim in module.CLAIMS if not claim.slow]
    for name in re.findall(r"`(.*?)`", code):
        named = inspect.unwrap(pkgutil.resolve_name(f"refsynth.{name}"))
        file = inspect.getfile(named)

        def stop_there(running, named=named, file=file):
            is_whole = not inspect.isfunction(named)
            if running.co_filename == file and (is_whole or running.co_name == named.__name__):
                raise Reached

        def read(function, stop_there=stop_there):
            stop_there(inspect.unwrap(function).__code__)
            return source_of(function)

        monkeypatch.setattr("proofs.vc.interpreter.source_of", read)
        with pytest.raises(Reached):
            traced(lambda: [claim.proof() for claim in claims], stop_there)
