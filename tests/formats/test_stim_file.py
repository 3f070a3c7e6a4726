"""Stim files, with Stim as the judge."""

import pytest
import stim

from refsynth.errors import InputError
from refsynth.formats.circuit_file import format_circuit, parse_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.formats.stim import SHAPES

UNITARY = [
    f"{alias} 1 0"
    for name, gate in stim.gate_data().items()
    if gate.is_unitary and not name.startswith("SPP")
    for alias in gate.aliases
]


def source(text):
    return Source.from_text(text, "f.stim")


def test_every_instruction_of_stim_is_known():
    assert set(SHAPES) | {"REPEAT"} == set(stim.gate_data())


@pytest.mark.parametrize(
    "text",
    [
        *UNITARY,
        "SPP Z0*Z1 !X0*Y2*Z1",
        "SPP_DAG X0 * Y0*Z1*Y1 Y2",
        "h[tag] 0\nREPEAT 3 {\ncnot 0 1 1 2 # two\nREPEAT 2 {\nC_XYZ 1\n}\nTICK\n}",
    ],
)
def test_unitary_gates_have_stims_tableau(text):
    ours = format_circuit(parse_circuit(source(text)), ".stim")
    assert stim.Circuit(ours).to_tableau() == stim.Circuit(text).to_tableau()


def test_a_noisy_surface_code_is_written_back_with_the_same_error_model():
    theirs = stim.Circuit.generated(
        "surface_code:rotated_memory_x", distance=3, rounds=3, after_clifford_depolarization=0.01
    )
    ours = stim.Circuit(format_circuit(parse_program(source(str(theirs))), ".stim"))
    assert ours.flattened() == theirs.flattened()


def test_noise_is_refused_in_other_formats_and_never_dropped():
    for suffix in (".qasm", ".qc", ".json"):
        with pytest.raises(InputError, match="X_ERROR"):
            format_circuit(parse_program(source("X_ERROR(0.1) 0")), suffix)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("CX 0 1 2", "pairs"),
        ("CX 1 1", "twice"),
        ("T 0", "unknown"),
        ("H(0.1) 0", "arguments"),
        ("H 99999", "limit"),
        ("H rec[-1]", "target"),
        ("CX rec[-1] 0", "outside"),
        ("SPP X0*Z0", "Hermitian"),
        ("}", "closes no"),
        ("REPEAT 2 {", "no closing"),
        ("REPEAT 2 { " * 65, "nests"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_give_the_file_the_line_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"f.stim, line 2: .*{cause}"):
        parse_program(source(f"H 0\n{text}"))


def test_a_huge_repeat_is_refused_before_it_is_unrolled():
    with pytest.raises(InputError, match="past the limit"):
        parse_program(source("REPEAT 1000000000000 {\nH 0\n}"))


def test_an_empty_file_is_refused():
    with pytest.raises(InputError, match="no circuit"):
        parse_program(source("\n"))


@pytest.mark.parametrize("name", sorted(SHAPES))
def test_nothing_is_read_that_stim_refuses(name):
    arguments = ["", "(0.5)", "(1.5)", "(-1)", "(2)", "(0.6,0.6)", "(0.5,0.5,0.5)", "(0.5,0.5,0)"]
    arguments += ["(0.3,0.3,0.3,0.3)", f"({','.join(['0.1'] * 15)})", "(0,)"]
    arguments += ["(0.2,0.2,0.2,0.2)", f"({','.join(['0.01'] * 15)})"]
    targets = ["", "0", "0 1", "!0 1", "2 3", "X0", "X0*Y1", "!X0", "X0 * * Y1", "* X0", "rec[-1]"]
    targets += ["rec[-1] 0", "0 rec[-1]", "sweep[0] 1", "sweep[99999999] 1", "rec[-1] rec[-1]"]
    accepted = 0
    for argument in arguments:
        for target in targets:
            text = f"M 0\n{name}{argument} {target}"
            try:
                written = format_circuit(parse_program(source(text)), ".stim")
            except InputError:
                continue
            assert stim.Circuit(written).num_measurements == stim.Circuit(text).num_measurements
            accepted += 1
    assert accepted
