"""The files that the manual lists as trusted are those whose code the checks run."""

import re
import sys
from pathlib import Path

import pytest

import refsynth as rs
from refsynth import check
from refsynth.check.bits import check_same_bits
from refsynth.check.faults import check_tolerant_state
from refsynth.check.program_audit import check_equivalent
from refsynth.formats.json.certificate import parse_certificate
from refsynth.formats.source import Source
from tests.check.helpers import program

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "reference" / "trusted.md").read_text()
CIRCUIT, REFUTATION = "A circuit computes its target", "An optimum, by a refutation"
PROGRAMS, WINDOWS = (
    "Two circuits are equal, by their normal forms",
    "The same, by windows and simulation",
)


def certificates(*names):
    for name in names:
        source = Source.read(ROOT / f"tests/samples/certificate-{name}.json")
        yield check.check_certificate, parse_certificate(source)[0]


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


def faults():
    yield check_tolerant_state, program(2, "h 0; cx 0 1"), [0b0011, 0b1100], None, [0, 1], 1


def programs(checker, new, old):
    return lambda: [(checker, program(3, new), program(3, old))]


KINDS = {
    CIRCUIT: (circuits, ()),
    PROGRAMS: (programs(check_equivalent, "h 2; ccz 0 1 2; h 2", "ccx 0 1 2"), ()),
    WINDOWS: (programs(check_equivalent, "t 0; measure 0 -> 0", "measure 0 -> 0"), (PROGRAMS,)),
    "The bits have the same probabilities": (
        programs(check_same_bits, "h 0; measure 0 -> 0", "sx 0; measure 0 -> 0"),
        (PROGRAMS, WINDOWS),
    ),
    "Faults are tolerated": (faults, ()),
    "A trace of `kms` or `blocks`": (traces, (CIRCUIT,)),
    "An optimum, by a bound": (
        lambda: certificates("bound-v1", "clifford-v1", "growth-v3", "ones-v3"),
        (CIRCUIT,),
    ),
    REFUTATION: (lambda: [*certificates("lrat-v2"), *optimal_clifford()], (CIRCUIT,)),
    "An optimal state or encoder": (lambda: certificates("code-v2"), (CIRCUIT, REFUTATION)),
}


def listed_files(*kinds):
    rows = re.findall(r"^\| (.*?) \| (.*) \|$", PAGE, re.MULTILINE)
    text = " ".join(files for name, files in rows if name in ("Every claim", *kinds))
    return {name: int(lines) for name, lines in re.findall(r"`([\w/]+)` (\d+)", text)}


def files_run(calls):
    files, package = set(), ROOT / "refsynth"
    for function, *arguments in calls:
        function(*arguments)  # Imports run code too.
        for module in [m for name, m in sys.modules.items() if name.startswith("refsynth.check")]:
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()
        sys.setprofile(lambda frame, *_: files.add(Path(frame.f_code.co_filename)))
        try:
            function(*arguments)
        finally:
            sys.setprofile(None)
    ours = (file.relative_to(package) for file in files if file.is_relative_to(package))
    return {file.with_suffix("").as_posix() for file in ours}


@pytest.mark.parametrize("kind", KINDS)
def test_a_check_runs_only_the_files_that_are_listed_as_trusted(kind):
    calls, others = KINDS[kind]
    listed = listed_files(kind, *others)
    assert files_run(calls()) - set(listed) == set()
    for name, lines in listed.items():
        found = (ROOT / "refsynth" / f"{name}.py").read_text().count("\n")
        assert abs(found - lines) <= 10 + lines / 5, name
