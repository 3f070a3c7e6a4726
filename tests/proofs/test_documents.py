"""What the manual says of proofs and of trusted files is what really runs."""

import inspect
import pkgutil
import re
import sys
from pathlib import Path

import pytest

import refsynth as rs
from proofs.__main__ import all_claims
from proofs.loops import source_of
from proofs.theorems import THEOREMS
from refsynth import check
from refsynth.formats.json.certificate import parse_certificate
from refsynth.formats.source import Source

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


def certificates(*names):
    for name in names:
        certificate, _ = parse_certificate(
            Source.read(ROOT / f"tests/samples/certificate-{name}.json")
        )
        yield check.check_certificate, certificate


def circuits():
    for target in (rs.random_invertible(4, 1), rs.random_clifford(4, 1)):
        circuit = rs.synthesize(target, "line", effort="fast").circuit
        yield check.audit_circuit, circuit, target, rs.Topology.line(4), 99


def traces():
    for device, method in (("line", "kms"), ("ladder:2", "blocks")):
        result = rs.synthesize(rs.random_invertible(8, 1), device, method, trace=True)
        yield check.replay_trace, result.trace


def optimal_clifford():
    target = rs.Clifford.from_circuit(rs.Circuit(3, [("cz", (0, 2))]))
    yield check.check_certificate, rs.solve_exactly(target, "line", certify=True).certificate


KINDS = {
    "A circuit computes its target": circuits,
    "A trace of `kms` or `blocks`": traces,
    "An optimum, by a bound": lambda: certificates("bound-v1", "clifford-v1"),
    "An optimum, by a refutation": lambda: [*certificates("lrat-v2"), *optimal_clifford()],
    "An optimal state or encoder": lambda: certificates("code-v2"),
}


def listed_files(kind):
    rows = re.findall(r"^\| (.*?) \| (.*) \|$", PAGE.split("## What is trusted")[1], re.MULTILINE)
    wanted = (kind, "Every claim", "A circuit computes its target")
    wanted += ("An optimum, by a refutation",) * (kind == "An optimal state or encoder")
    text = " ".join(files for name, files in rows if name in wanted)
    return {name: int(lines) for name, lines in re.findall(r"`([\w/]+)` (\d+)", text)}


@pytest.mark.parametrize("kind", KINDS)
def test_a_check_runs_only_the_files_that_are_listed_as_trusted(kind):
    files, package, listed = set(), ROOT / "refsynth", listed_files(kind)
    for function, *arguments in KINDS[kind]():
        traced(lambda: function(*arguments), lambda code: files.add(Path(code.co_filename)))  # noqa: B023
    ours = [file for file in files if file.is_relative_to(package)]
    assert {file.relative_to(package).with_suffix("").as_posix() for file in ours} - set(
        listed
    ) == set()
    for name, lines in listed.items():
        assert abs((package / f"{name}.py").read_text().count("\n") - lines) <= 10 + lines / 5, name
