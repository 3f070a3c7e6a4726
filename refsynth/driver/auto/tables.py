"""The operators that `auto` looks up in search/tables.py, and what that proves of a task."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from refsynth.check import CheckError, check_connectivity
from refsynth.driver.layouts import Layout
from refsynth.driver.placement import outputs_renamed, with_outputs_named
from refsynth.engine.effort import CLIFFORD_TABLES_UP_TO, MATRIX_TABLES_UP_TO
from refsynth.engine.task import Outcome, Task, changed
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.model.topology import along_arcs


def is_tabulated(task: Task) -> bool:
    """Whether the tables hold the best of all circuits for the task, in both metrics.

    They know nothing of spare wires or of layouts. One-way edges cost nothing only where
    one-qubit gates may turn a CNOT round.
    """
    n, device = task.n, task.topology
    if task.takes_cliffords:
        is_small = 0 < n <= CLIFFORD_TABLES_UP_TO
    else:
        is_small = 0 < n <= MATRIX_TABLES_UP_TO and not device.has_one_way_edges
    return is_small and not task.place and device.num_qubits == n and len(device.components()) == 1


def tabulated_depth(task: Task) -> int:
    """The depth that the hardest target of this kind needs on the device of a tabulated task."""
    from refsynth.search.tables import clifford_table, matrix_table

    table = clifford_table if task.takes_cliffords else matrix_table
    return table(task.topology, task.allow_permutation).worst_depth


def from_tables(task: Task) -> Outcome:
    """The best circuit for a tabulated task on two-way edges, with the least cost as proven.

    Of equals, the given circuit comes first, and then one of CNOTs alone.
    """
    from refsynth.search.tables import clifford_table, matrix_table

    target, device, goal = task.target, task.topology, task.goal
    matrix = target if isinstance(target, BitMatrix) else target.as_matrix()
    circuits, least = [], 0
    if matrix is not None:
        circuit, least = matrix_table(device, task.allow_permutation).circuit(matrix, goal)
        circuits.append(circuit)
    if task.takes_cliffords:
        circuits.append(clifford_table(device, task.allow_permutation).circuit(task.clifford))
        least = circuits[-1].size
    outcomes = [Outcome(circuit, "input", least) for circuit in given_on_device(task)]
    outcomes += [Outcome(circuit, "table", least) for circuit in circuits]
    if not circuits[0].gates and not circuits[0].output_permutation:
        return Outcome(circuits[0], "identity")
    return min(outcomes, key=lambda outcome: goal.of(outcome.circuit))


def tabulated_part(task: Task) -> Sequence[int] | None:
    """The target's connected part of a wider device, if the tables hold all circuits on it.

    Its other wires are borrowed. The tables know nothing of wires that start at zero.
    """
    n, device = task.n, task.topology
    most = CLIFFORD_TABLES_UP_TO if task.takes_cliffords else MATRIX_TABLES_UP_TO
    if not 1 < n <= most or device.num_qubits <= n or task.place or task.ancillas:
        return None
    if device.has_one_way_edges and not task.takes_cliffords:
        return None
    wires = device.components()[0]
    return wires if n <= len(wires) <= most and wires[n - 1] == n - 1 else None


def borrowing_from_tables(task: Task, wires: Sequence[int]) -> Outcome:
    """The best circuit on a `tabulated_part`. Of equals, one that borrows nothing comes first.

    Outputs may be permuted only among the target's wires, so each such order is looked up.
    """
    n, device = task.n, task.topology.two_way()
    own = changed(task, topology=device.induced(range(n)))
    found = [from_tables(own)] if is_tabulated(own) else []
    if len(wires) > n:
        fixed = changed(task, topology=device.induced(wires), allow_permutation=False, given=None)
        for names in permutations(range(n)) if task.allow_permutation else [range(n)]:
            target = outputs_renamed(task.target, names).padded(len(wires))
            circuit, method, least, _ = from_tables(changed(fixed, target=target))
            placed = circuit.on_wires(wires, wires[-1] + 1, keep_outputs=False)
            found.append(Outcome(with_outputs_named(placed, names), method, least))
    best = min(found, key=lambda outcome: task.goal.of(outcome.circuit))
    least = min(outcome.proven_bound for outcome in found)
    return Outcome(along_arcs(best.circuit, task.topology), best.method, least)


def best_on_its_wires(layout: Layout) -> Layout:
    """The layout, or if its task is tabulated, the best of all that use the same wires."""
    task = layout.task
    if not is_tabulated(task):
        return layout
    others = (
        Layout(
            changed(task, target=task.target.restricted(order), given=None),
            [layout.qubits[wire] for wire in order],
            layout.wires,
        )
        for order in permutations(range(task.n))
    )
    return min([layout, *others], key=lambda each: task.goal.of(from_tables(each.task).circuit))


def given_on_device(task: Task) -> Iterator[Circuit]:
    """The circuit that the target came from, without SWAPs, if it is an answer to the task."""
    given = task.given
    if given is None or (given.output_permutation and not task.allow_permutation):
        return
    try:
        check_connectivity(given, task.topology)
    except CheckError:
        return
    yield given.without_swaps()
