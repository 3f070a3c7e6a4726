"""`evolve`, judged by Qiskit's matrices."""

import json
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp
from qiskit.synthesis import LieTrotter, QDrift, SuzukiTrotter
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HLSConfig

import refsynth as rs
from refsynth.check.evolution import check_evolution
from refsynth.cli.app import run
from refsynth.interop.qiskit_plugins import PauliEvolutionPlugin
from refsynth.rewrite.rotations.products import edge_colours


def random_terms(n, count, seed):
    rng = random.Random(seed)
    return [(rng.uniform(-1, 1), "".join(rng.choices("IXYZ", k=n))) for _ in range(count)]


def on_edges(n, edges, letters):
    rng = random.Random(0)
    strings = (
        "".join(p if q in edge else "I" for q in range(n)) for p in letters for edge in edges
    )
    return [(rng.uniform(0.1, 1), string) for string in strings]


def product(terms, order, time=1.0, steps=1, trotter_order=1):
    identity = step = np.eye(2 ** len(terms[0][1]))
    for value, letters in (terms[k] for k in [*order, *order[::-1] * (trotter_order - 1)]):
        angle = value * time / steps / trotter_order
        pauli = Pauli(letters[::-1]).to_matrix()
        step = (np.cos(angle) * identity - 1j * np.sin(angle) * pauli) @ step
    return np.linalg.matrix_power(step, steps)


def assert_applies(result, wanted):
    """Of the written file, on the wires that it declares, with the others at zero."""
    n = len(wanted).bit_length() - 1
    starts = result.input_layout or range(n)
    rows, columns = (
        [sum((state >> k & 1) << wires[k] for k in range(n)) for state in range(2**n)]
        for wires in (result.output_permutation or starts, starts)
    )
    found = Operator(qasm2.loads(result.to_qasm())).data[np.ix_(rows, columns)]
    assert abs(np.vdot(found, wanted)) == pytest.approx(2**n, abs=1e-9)


@pytest.mark.parametrize(
    ("topology", "formula", "options"),
    [
        ("full", {}, {}),
        ("full", {"time": -0.3}, {"reorder": True, "allow_permutation": True}),
        ("full", {"steps": 2, "trotter_order": 2}, {"reorder": True, "metric": "size"}),
        pytest.param("line", {"steps": 3}, {"reorder": True}, marks=pytest.mark.slow),
        ("line", {"trotter_order": 2}, {}),
        ("grid:2x3", {"steps": 2}, {"place": True}),
        (rs.Topology.from_edges([(0, 1), (2, 1), (2, 3)], 4, directed=True), {"time": 1e4}, {}),
    ],
)
def test_the_circuit_is_the_declared_product(topology, formula, options):
    terms = [*random_terms(4, 7, 1), (0.5, "IIII"), (0.0, "XXXX"), (0.2, "ZIXI"), (0.7, "ZIXI")]
    result = rs.evolve(terms, topology, "fast", **formula, **options)
    assert_applies(result, product(terms, result.order, **formula))
    assert options.get("reorder") or result.order == tuple(range(len(terms)))


def test_all_strings_on_an_edge_and_on_shared_qubits():
    terms = [(0.1 + k / 7, f"Z{'XYZ'[k // 3]}{'XYZ'[k % 3]}") for k in range(9)]
    terms += [(value, "I" + letters[1:]) for value, letters in terms] + [(0.3, "YIX")]
    result = rs.evolve(terms, effort="fast", reorder=True, timeout=1e-9)
    assert (result.method, result.interrupted) == ("terms", True)
    assert_applies(result, product(terms, result.order))


@pytest.mark.slow
def test_free_order_gains_and_never_loses():
    terms = random_terms(4, 30, 2)
    free, fixed = (rs.evolve(terms, effort="fast", reorder=r, metric="size") for r in (True, False))
    assert free.size < fixed.size < fixed.size_before


def test_a_wide_heisenberg_lattice_takes_three_layers_a_colour():
    edges = rs.Topology.grid(7, 8).edges
    result = rs.evolve(on_edges(56, edges, "XYZ"), effort="fast", reorder=True, timeout=1e-9)
    assert (result.two_qubit_depth, result.size) == (12, 3 * len(edges))


@pytest.mark.parametrize("seed", range(5))
def test_edge_colours_are_proper_and_few(seed):
    edges = random.Random(seed).sample(list(combinations(range(12), 2)), 40)
    colours = edge_colours(edges)
    used = [(vertex, colours[edge]) for edge in edges for vertex in edge]
    degree = max(sum(vertex in edge for edge in edges) for vertex in range(12))
    assert len(set(used)) == len(used)
    assert max(colours.values()) <= degree


@pytest.mark.parametrize(
    "terms", [[(1, "II")], [(0.3, "X"), (0.2, "Z")], [(1e-13, "XX"), (1, "ZI")]]
)
def test_next_to_nothing(terms):
    result = rs.evolve(terms, "line", "fast", reorder=True, steps=2)
    assert result.size == 0
    assert_applies(result, product(terms, result.order, steps=2))


def test_the_check_refuses_any_other_product():
    result = rs.evolve([(0.3, "XI"), (0.4, "ZZ"), (0.5, "IY")], effort="fast")
    formula, circuit = result.formula, result.circuit
    changes = [{"order": (1, 0, 2)}, {"order": (0, 1, 1)}, {"order": (0, 1)}, {"time": 1.000001}]
    for change in (*changes, {"steps": 2}, {"trotter_order": 2}):
        with pytest.raises((rs.CheckError, rs.UndecidedError)):
            check_evolution(circuit, formula._replace(**change))
    for k in range(len(circuit)):
        gates = circuit.operations[:k] + circuit.operations[k + 1 :]
        with pytest.raises((rs.CheckError, rs.UndecidedError)):
            check_evolution(replace(circuit, operations=gates), formula)


def test_a_sparse_pauli_op_has_qubit_zero_last():
    result = rs.evolve(SparsePauliOp(["XZI", "IYY"], [0.3, -0.2]), effort="fast")
    assert_applies(result, product([(0.3, "IZX"), (-0.2, "YYI")], (0, 1)))


@pytest.mark.parametrize(
    "arguments",
    [
        {"steps": 0},
        {"steps": 1.5},
        {"steps": 10**9},
        {"trotter_order": 4},
        {"time": float("inf")},
        {"time": "pi"},
        {"time": 1j},
        {"metric": "t-count"},
        {"topology": "grid:1x1"},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(rs.InputError):
        rs.evolve([(1, "XX")], **arguments)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("0.5 XXZ", "3 letters, but the first has 2"),
        ("0.5+1j XX", "is complex"),
        ("1i XX", "is complex"),
        ("nan XX", "not finite"),
        ("half XX", "not a number"),
        ("0.5 XQ", "the letters I, X, Y and Z"),
        ("0.5 X X", "a coefficient and a string"),
        ("XX", "a coefficient and a string"),
        ("0,5 XX", "a coefficient and a string"),
    ],
)
def test_a_bad_line_is_named(tmp_path, capsys, line, cause):
    (path := tmp_path / "h.txt").write_text(f"# a model\n1 ZZ\n\n{line}\n")
    assert run(["evolve", str(path)]) == 2
    error = capsys.readouterr().err
    assert "line 4" in error
    assert cause in error


def test_the_command_declares_its_order(tmp_path, capsys):
    (path := tmp_path / "h.txt").write_text("(0.5+0j) * XXI\nIZZ,-1e-1\n- 2 Y_Y # last\n")
    terms = ((0.5, "XXI"), (-0.1, "IZZ"), (-2.0, "YIY"))
    assert rs.read_hamiltonian(path).terms == terms
    out, flags = tmp_path / "e.qasm", ["--reorder", "--time", "0.5", "--steps", "2", "--json"]
    assert run(["evolve", str(path), *flags, "--effort", "fast", "-o", str(out)]) == 0
    order = json.loads(capsys.readouterr().out)["order"]
    assert f"// order: {order}\n" in out.read_text()
    assert Operator(qasm2.load(out)).equiv(product(terms, order, 0.5, 2))
    assert rs.read_program(out).num_qubits == 3
    assert run(["evolve", str(path), "-o", str(tmp_path / "e.stim")]) == 2


@pytest.mark.parametrize(
    "formula",
    [LieTrotter(reps=2), pytest.param(SuzukiTrotter(order=2, reps=2), marks=pytest.mark.slow)],
)
def test_the_plugin_gives_qiskits_own_product_with_its_phase(formula):
    operator = SparsePauliOp(["XYZ", "III", "IZZ", "YIX", "XYZ"], [0.3, 0.9, -0.7, 4.0, 0.1])
    time, circuit = Parameter("time"), QuantumCircuit(3)
    circuit.append(PauliEvolutionGate(operator, 2 * time, synthesis=formula), range(3))
    config = HLSConfig(PauliEvolution=[(PauliEvolutionPlugin(), {"effort": "fast"})])
    basis = {"basis_gates": ["cx", "u"], "optimization_level": 0}
    ours, theirs = (transpile(circuit, hls_config=each, **basis) for each in (config, None))
    assert ours.count_ops()["cx"] < theirs.count_ops()["cx"]
    assert Operator(ours.assign_parameters([0.8])) == Operator(theirs.assign_parameters([0.8]))


def test_the_plugin_keeps_to_its_qubits_and_declines_the_rest():
    operator, plugin = SparsePauliOp(["XIZ", "YYI"], [0.3, 0.4]), PauliEvolutionPlugin()
    gate, line = PauliEvolutionGate(operator, 0.5), CouplingMap.from_line(4, bidirectional=False)
    circuit = plugin.run(gate, line, qubits=[1, 3, 2], effort="fast", reorder=True)
    terms = [(0.3, "ZIX"), (0.4, "IYY")]
    assert Operator(circuit) == Operator(product(terms, circuit.metadata["order"], 0.5))
    pairs = {tuple(circuit.find_bit(q).index for q in g.qubits) for g in circuit if g.name == "cx"}
    assert pairs == {(0, 2), (2, 1)}
    assert plugin.run(gate, line, qubits=[0, 1, 3]) is None
    for formula in (QDrift(), SuzukiTrotter(order=4)):
        assert plugin.run(PauliEvolutionGate(operator, synthesis=formula)) is None


def test_a_list_of_operators_keeps_its_second_order_formula():
    groups = [SparsePauliOp(["X", "Z"]), SparsePauliOp(["Y"])]
    circuit = QuantumCircuit(1)
    circuit.append(gate := PauliEvolutionGate(groups, 0.8, synthesis=SuzukiTrotter(2)), [0])
    config = HLSConfig(PauliEvolution=[(PauliEvolutionPlugin(), {}), "default"])
    built = transpile(circuit, basis_gates=["cx", "u"], hls_config=config, optimization_level=0)
    assert Operator(built).equiv(Operator(gate.definition))
