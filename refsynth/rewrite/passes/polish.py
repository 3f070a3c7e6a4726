"""All the passes together, from both ends of the circuit, until they stop helping."""

from collections.abc import Callable

from refsynth.engine.effort import POLISH_GATE_VISITS
from refsynth.engine.race import Race
from refsynth.engine.scheduling import AnyGate, cancel, schedule
from refsynth.model import Circuit, Clifford, Effort, Pair, Topology
from refsynth.model.gate import cnot_depth
from refsynth.model.goal import Goal
from refsynth.rewrite.pauli_frames import as_pauli_gates, from_pauli_gates
from refsynth.synth.clifford.gates import signed
from refsynth.synth.clifford.pauli_gates import PauliGate
from refsynth.synth.clifford.runs import merge_wire_runs

# No script fitted these numbers. benchmarks/depth.py and clifford.py measure their effect.
_WINDOW_WIRES = (3, 4, 2)
"""For CNOTs, by turns."""
_SCHEDULING_VISITS, _CNOT_WINDOW_VISITS, _PAULI_WINDOW_VISITS = 2, 4, 8
"""The visits to each gate that a round counts as: without windows, and with each kind."""
_FIRST_ROUND_OVERRUN = 10
"""A circuit gets one round even if it has up to this many times more gates than visits."""
_MOST_ROUNDS, _MOST_IDLE_ROUNDS = 12, 3


def polish(
    circuit: Circuit, topology: Topology, effort: Effort = "default", goal: Goal | None = None
) -> Circuit:
    """An equal circuit on the same two-way device that is no worse. CNOTs alone stay so.

    The passes run as often as the effort allows for a circuit of this size, which may be never.
    """
    n, aim = circuit.num_qubits, goal or Goal()

    def better_cnots(gates: list[Pair], number: int, _: bool) -> list[Pair]:
        from refsynth.rewrite.passes.windows import replace_windows

        return replace_windows(gates, topology, _WINDOW_WIRES[number % 3], aim.metric)

    def better_paulis(gates: list[PauliGate], _: int, backwards: bool) -> list[PauliGate]:
        from refsynth.rewrite.passes.windows import replace_pauli_windows

        return replace_pauli_windows(gates, topology, aim.metric, backwards)

    if circuit.is_linear:
        cnots = _in_rounds(circuit.cnots(), n, effort, aim, better_cnots, _CNOT_WINDOW_VISITS)
        bare = Circuit.from_cnots(n, cnots)
    else:
        operator = Clifford.from_circuit(flat := Circuit(n, circuit.without_swaps().gates))
        found = _in_rounds(
            as_pauli_gates(flat), n, effort, aim, better_paulis, _PAULI_WINDOW_VISITS
        )
        bare = signed(merge_wire_runs(from_pauli_gates(found, operator)), operator)
    return Circuit(n, bare.gates, circuit.output_permutation, circuit.input_layout)


def _in_rounds(
    gates: list[AnyGate],
    n: int,
    effort: Effort,
    goal: Goal,
    with_windows: Callable[[list[AnyGate], int, bool], list[AnyGate]],
    price: int,
) -> list[AnyGate]:
    """`price` is the visits to a gate that a round of windows counts as."""

    def rank(order: list[AnyGate]) -> tuple[int, int, int]:
        return goal.rank(cnot_depth(((gate[0], gate[1]) for gate in order), n), len(order))

    idle, visits = 0, POLISH_GATE_VISITS[effort]
    rounds = _FIRST_ROUND_OVERRUN * visits // (len(gates) + 1)
    with Race(rank) as race:
        race.offer(gates)
        for number in range(min(rounds, 1 if effort == "fast" else _MOST_ROUNDS)):
            windows = effort != "fast" and (number + 1) * price * len(race.best) <= visits
            for backwards in (False, True):
                gates = schedule(cancel(gates, n), n)
                gates = (with_windows(gates, number, backwards) if windows else gates)[::-1]
            race.offer(gates)
            idle = 0 if race.best is gates else idle + 1
            is_spent = (number + 1) * _SCHEDULING_VISITS * len(race.best) > visits
            if is_spent or idle >= (_MOST_IDLE_ROUNDS if windows else 1):
                break
    return race.best
