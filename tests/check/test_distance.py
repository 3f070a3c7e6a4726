"""The bounds on the distance of two programs enclose the one that Qiskit's matrices give."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Operator

from refsynth.check import simulation
from refsynth.check.pairs import aligned
from refsynth.check.program_form import EXACT, compare_forms
from refsynth.check.simulation import Distance
from refsynth.check.simulation.steps import OutOfReachError, Work, in_steps
from refsynth.formats.circuit_file import format_circuit
from refsynth.hints import Search
from refsynth.model.program import Operation, Program
from refsynth.model.program.gates import signature
from tests.check.helpers import pair


def true_distance(new, old):
    """The best phase is in the middle of the arc that the eigenvalues of the quotient span."""
    ours, theirs = (Operator(qasm2.loads(format_circuit(each))).data for each in (new, old))
    values = np.linalg.eigvals(ours @ theirs.conj().T)
    return 2 * np.sin(np.ptp(np.angle(values / values[0])) / 4)


@pytest.mark.parametrize("seed", range(24))
def test_the_bounds_enclose_the_distance(seed):
    generator, size, old, new = random.Random(seed), 10.0 ** -(3 + seed % 5), [], []
    for name in generator.choices(["cx", "cx", "h", "rz", "rx", "cu1", "ccx", "swap"], k=30):
        shape = signature(name)
        qubits = tuple(generator.sample(range(4), len(shape.axes)))
        angles = [generator.choice([0, np.pi / 2, 0.3]) for _ in range(shape.parameters)]
        old.append(Operation(name, qubits, tuple(map(str, angles))))
        new.append(
            Operation(name, qubits, tuple(str(a + generator.gauss(0, size)) for a in angles))
        )
    new, old = Program(4, tuple(new)), Program(4, tuple(old))
    true, pair = true_distance(new, old), aligned(new, old).pair
    assert true <= compare_forms(pair, (), 20 * size).distance + 1e-12 < 100 * size
    find = Search().windows if seed % 2 else None
    least, most, *_ = simulation.distance_of(in_steps(pair), (), 100 * size, Work(), find)
    assert least - 1e-12 <= true <= most + 1e-12 < 100 * size


def on_input(n, new, old, kind, zeros=(), work=None):
    return simulation.distance_on(in_steps(pair(n, new, old)), zeros, kind, work or Work())


def chord(angle):
    """The distance of a rotation from the identity."""
    return 2 * math.sin(angle / 4)


@pytest.mark.parametrize(
    ("new", "old", "least", "most"),
    [
        ("rz(1) 0; h 1", "h 1", chord(1), chord(1)),
        ("rx(1e-7) 0", "", chord(1e-7), chord(1e-7)),
        ("x 0; z 0; x 0; z 0", "", 0, 0),
        ("cz 0 1", "", 1, 2),
        ("cz 0 1; reset 2", "reset 2", 1, 2),
        ("measure 0 -> 0; t 0", "measure 0 -> 0", 0, 0),
        ("measure 0 -> 0; rx(1) 1", "measure 0 -> 0", chord(1), chord(1)),
        ("ry(1) 0; t 0; reset 0", "reset 0", 0, 0),
        ("ry(1) 0; reset 0; rx(1) 1", "reset 0", chord(1), chord(1)),
    ],
)
def test_every_input_gives_the_mean_and_the_worst_difference(new, old, least, most):
    assert on_input(3, new, old, "every")[:2] == pytest.approx((least, most), abs=1e-12)


def test_a_random_state_can_show_equality_and_a_probe_cannot():
    same, near = ("h 0; z 0", "x 0; h 0"), ("rx(1e-9) 0", "")
    assert on_input(6, *same, "random").most < 1e-12
    assert on_input(6, *same, "probe").most == on_input(6, *near, "random").most == math.inf
    assert on_input(6, "rx(1e-10) 0", "", "random").most == pytest.approx(5e-11, rel=0.3)
    assert on_input(1, "ry(1) 0", "", "probe", [0]).least == pytest.approx(2 * math.sin(0.25))


@pytest.mark.parametrize(
    ("kind", "old", "error", "wanted"),
    [
        ("every", "ry(1) 0", 0.004, (chord(1) - 0.004, chord(1) + 0.004)),
        ("random", "ry(1) 0", 0.004, (chord(1) - 0.004, math.inf)),
        ("random", "", 1.05e-10, (-1.05e-10, math.inf)),
        ("random", "", EXACT / 10, (-EXACT / 10, math.inf)),
        ("random", "", 0.95e-10, (-0.95e-10, 0.95e-10)),
    ],
)
def test_what_either_run_dropped_widens_the_bounds(monkeypatch, kind, old, error, wanted):
    def run_both(*arguments, run=simulation.run_both):
        states = run(*arguments)
        states[0].error, states[1].error = error / 4, 3 * error / 4
        return states

    monkeypatch.setattr(simulation, "run_both", run_both)
    assert on_input(1, "", old, kind, [0])[:2] == pytest.approx(wanted)


@pytest.mark.parametrize(("cells", "most"), [(64, chord(1)), (63, chord(1) * 8**0.5)])
def test_beyond_a_limit_the_worst_input_is_bounded_by_the_sum_over_all(monkeypatch, cells, most):
    monkeypatch.setattr(simulation, "_MOST_CELLS", cells)
    assert on_input(3, "rx(1) 0; reset 2", "reset 2", "every").most == pytest.approx(most)


def test_far_below_what_counts_as_equal_the_sum_over_all_inputs_will_do(monkeypatch):
    def most(exact):
        monkeypatch.setattr(simulation, "EXACT", exact)
        return on_input(2, "x 0", "", "every").most

    total = most(math.inf)
    assert most(1000 * Fraction(total)) == total == pytest.approx(8**0.5)
    assert most(999 * total) == pytest.approx(2)


def test_the_work_of_a_comparison_is_counted():
    text = "reset 0; reset 1; measure 2 -> 0"
    claim, alone, both = in_steps(pair(3, text, text)), Work(), Work()
    new, old = simulation.run_both(claim, (), "every", alone)
    assert new.tables(old)[0].shape == (2, 2, 4, 4)
    simulation.distance_on(claim, (), "every", both)
    assert alone.left - both.left == 32 * 4 // 8 + 4**3 * 2 // 8


def test_two_pairs_of_bounds_give_the_narrower_and_the_later_obstacle():
    assert Distance(1, 3, "a").within(Distance(2, 4))[:3] == (2, 3, "a")
    assert Distance(1, 3, "a").within(Distance(0, 2, "b"))[:3] == (1, 2, "b")


def scripted(monkeypatch, name, answers):
    """Let a function give these answers in turn. Returns the list of its calls."""
    calls = []

    def answer(*arguments):
        calls.append(arguments)
        if isinstance(found := answers[len(calls) - 1], str):
            raise OutOfReachError(found)
        return found

    monkeypatch.setattr(simulation, name, answer)
    return calls


TOO_WIDE = "19 wires are left to simulate, and the limit is 18"


@pytest.mark.parametrize(
    ("free", "answers", "wanted"),
    [
        (5, [Distance(0, 1)], (0, 1, "")),
        (5, ["large", Distance(0.5)], (0.5, math.inf, "large")),
        (6, ["large"], (0, math.inf, "large")),
        (9, [Distance(0.26), Distance(0, 1)], (0.26, 1, "")),
        (9, [Distance(0.27)], (0.27, math.inf, "")),
        (10, [Distance(0.2502)], (0.2502, math.inf, "")),
        (18, [Distance(0.25), Distance(0, 1)], (0.25, 1, "")),
        (19, [Distance(0.25)] * 4, (0.25, math.inf, TOO_WIDE)),
    ],
)
def test_inputs_are_tried_until_one_settles_it(monkeypatch, free, answers, wanted):
    calls = scripted(monkeypatch, "distance_on", answers)
    assert simulation._by_running(pair(free + 1, ""), [0], 0.25, Work())[:3] == wanted
    assert len(calls) == len(answers)
