"""Cliffords and Pauli strings as Qiskit and Stim print them."""

import io
import json
import warnings

import numpy as np
import pytest
from qiskit.quantum_info import Clifford, PauliList, StabilizerState, random_clifford

import refsynth as rs
from refsynth.errors import InputWarning
from refsynth.formats.pauli_text import is_pauli_text, parse_pauli_lines
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_target
from refsynth.interop.stim import clifford_to_stim


def read(text):
    return parse_target(Source.from_text(text, "c")).target


def table(array):
    np.savetxt(stream := io.StringIO(), array, fmt="%d")
    return stream.getvalue()


@pytest.mark.parametrize("n", [1, 2, 3, 12])
def test_forms_that_show_their_order_are_read_without_a_word(n):
    theirs = random_clifford(n, seed=n)
    ours, labels = rs.Clifford.from_tableau(theirs.tableau), theirs.to_labels()
    tableau = clifford_to_stim(ours)
    texts = [theirs, repr(theirs), theirs.to_dict(), json.dumps(theirs.to_dict(), indent=1)]
    texts += [theirs.tableau, repr(PauliList(labels)), tableau, repr(tableau)]
    texts += [repr(tableau.to_circuit()), "# tableau\n" + table(theirs.tableau)]
    texts += ["# qubit_0: last\n" + "\n".join(labels), f"# qubit_0: first\n{ours}"]
    texts += ["# qubit_0: first\n" + "\n".join(reversed(str(ours).split("\n")))]
    with warnings.catch_warnings(action="error"):
        for text in map(str, texts):
            assert rs.model.target.as_clifford(read(text)) == ours, text


def test_bare_strings_say_which_order_was_taken():
    labels = ["+XY", "-XI", "-IZ", "-YZ"]
    with pytest.warns(InputWarning, match="qubit 0 first, as in Stim.*'# qubit_0: last'"):
        first = read("\n".join(labels))
    assert [first.image_text(row) for row in range(4)] == labels
    with pytest.warns(InputWarning, match="qubit 0 last, as in Qiskit.*'# qubit_0: first'"):
        last = read(json.dumps(labels))
    assert Clifford(last.to_numpy()).to_labels() == labels
    assert read(f"# qubit_0: first\n{labels}") == first


def test_a_plain_table_of_a_tableaus_shape_is_read_with_a_warning():
    tableau = random_clifford(2, seed=1).tableau
    with pytest.warns(InputWarning, match="read as a Clifford tableau"):
        assert read(table(tableau)) == rs.Clifford.from_tableau(tableau)


@pytest.mark.parametrize(
    "text",
    [
        "XZI\n-IYZ",
        "# a code\n'+XZ_',  // first\n\"-_YZ\",",
        "Stabilizers of my code\nS1 = X Z I\nS2 = - I Y Z",
        "g1: xzi\ng2: \u2212iyz",
        '[stim.PauliString("+XZ_"), stim.PauliString("-_YZ")]',
        '{"stabilizers": ["XZI", "-IYZ"]}',
        repr(PauliList(["IZX", "-ZYI"])),
        "# qubit_0: last\nIZX -ZYI",
    ],
)
def test_lists_of_strings(text):
    source = Source.from_text(text)
    assert is_pauli_text(source)
    assert [string.text for string in parse_pauli_lines(source)] == ["+XZI", "-IYZ"]


def test_a_state_as_qiskit_prints_it_and_the_lines_of_strings():
    state = StabilizerState.from_stabilizer_list(["IZ", "-XI"])
    assert parse_pauli_lines(Source.from_text(f"\n{state}")) == [("+ZI", 2), ("-IX", 2)]
    assert parse_pauli_lines(Source.from_text("XZ\n\nZI"), qubit_0_last=True) == [
        ("+ZX", 1),
        ("+IZ", 3),
    ]


@pytest.mark.parametrize(
    "text", ["X\n10\n11", "X = [[1]]", "x,y\n1,0\n1,1", "X 0\nZ 1", "I\n1", ""]
)
def test_a_matrix_with_a_title_holds_no_strings(text):
    assert not is_pauli_text(Source.from_text(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("XX\nZZ", "is 4 Pauli strings.* a state, for `refsynth prepare`"),
        ("XXXX\nZZZZ", "a code, for `refsynth encode`"),
        ("XI\nIX\nZI\nIZZ", "line 4: 'IZZ' is on 3 qubits"),
        ("XI\nIX\nZI\nIQ", "line 4: 'IQ' is no Pauli string"),
        ("XI\nIX\n-iZI\nIZ", "line 3: .* the phase i"),
        ("XX\nZ0*Z1", "line 2: .* numbers its qubits"),
        ("# qubit_0: first\nXI\nZI\nIX\nIZ", "not symplectic.* list the images of all X"),
        ("X0 -> X\nX0 -> Z", "those of X0 to X0 and Z0 to Z0"),
        ("+-xz-xz-\n| ++ ++\n| XZ __", "has 2 rows, but needs 3"),
        ("+-xz-\n| ++\n| XQ", "line 3"),
        ("11000\n01000\n00100\n00010", "not square.* shape of a tableau, but .* not symplectic"),
        ("100\n010", "not square.* add the line '# tableau'"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(rs.InputError, match=message):
        read(text)
