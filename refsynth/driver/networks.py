"""The candidates from all-pairs networks, for `optimize` and for a compiler's stages.

A circuit without a dense stage has none, and pays only for one pass over its gates.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from refsynth.check.program_audit import check_equivalent, off_device
from refsynth.device.caterpillar import caterpillars
from refsynth.device.lineup import lineup_of
from refsynth.device.path import hamiltonian_path
from refsynth.engine.race import Rank, once
from refsynth.engine.task import Task
from refsynth.errors import UndecidedError
from refsynth.model import Topology
from refsynth.model.circuit import then_the_rest
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size
from refsynth.rewrite.all_pairs import twine
from refsynth.rewrite.device_gates import along_edges, needs_edges, on_pairs
from refsynth.rewrite.replacement import Draft, renamed
from refsynth.rewrite.rotations.pair_networks import StagedCircuit, tidied
from refsynth.rewrite.routing.programs import Routed, route_program, unitary_routings


def network_drafts(task: Task[Program]) -> Iterator[Draft]:
    """For a program that is on the device: a draft that is on it too.

    The depth of all gates has none, since that metric keeps the global phase unless it routes.
    """
    if task.counts_all_gates:
        return
    program, device = task.target, task.topology
    found = _best(program, device, range(task.n), task.allow_permutation, task.goal.rank)
    for (operations, outputs), _ in found:
        if _fits(operations, device.two_way()):
            yield Draft(along_edges(operations, device), outputs)


def network_routes(task: Task[Program]) -> Iterator[Program]:
    """For any program: routes on the task's device. The router adds what other gates need."""
    program, device = rewritten(task.target, on_pairs), task.topology
    fixed = None if task.place else range(task.n)
    for draft, starts in _best(program, device, fixed, task.allow_permutation, task.goal.rank):
        routed = draft.in_place_of(program)
        if task.place:
            routed = _moved(routed, starts[: task.n], device.num_qubits)
        if _fits(routed.operations, device.two_way()):
            yield replace(routed, operations=tuple(along_edges(routed.operations, device)))
        elif len(device.two_way().components()) == 1 or task.place:
            options = False, task.allow_permutation, task.effort, task.seed, (), task.goal
            yield route_program(routed, device, *options)


def network_routings(
    task: Task[Program], starts: Sequence[int] | None, rounds: int
) -> Iterator[Routed]:
    """As `unitary_routings`. With error rates, or for the metric "size", gates count for more."""

    def rank(depth: int, size: int) -> Rank:
        if task.calibration:
            return depth * size, depth
        return (size, depth) if task.goal.metric == "size" else (depth**2 * size, depth)

    for draft, wires in _best(task.target, task.topology, starts, True, rank):
        operations = renamed(draft.operations, wires)
        if _fits(operations, task.topology):
            yield Routed(operations, wires, [wires[wire] for wire in draft.outputs])
        else:
            routings = unitary_routings(draft, task.topology, wires, task.goal, rounds, task.seed)
            yield from islice(routings, 1)


def _best(
    program: Program,
    device: Topology,
    starts: Sequence[int] | None,
    may_permute: bool,
    rank: Callable[[int, int], Rank],
) -> Iterator[tuple[Draft, Sequence[int]]]:
    """The draft of least `rank` by depth and size, and the wire on which each qubit should start.

    That is as in `starts` if they are given. The smallest draft follows if it has at most half as
    many gates, since resynthesis may well make that the shallower one.
    """
    operations, n = program.operations, program.num_qubits
    if device.is_complete:
        return
    staged = once((StagedCircuit, operations, n), lambda: StagedCircuit(operations, n))
    if not staged.dense:
        return
    busy = sorted({q for op in program.distinct_operations if needs_edges(op) for q in op.qubits})
    graph = device.two_way()
    if starts is None:
        choices = list(_placed_drafts(staged, busy, graph, may_permute))
    else:
        line = _line_through(graph.induced([starts[qubit] for qubit in busy]))
        choices = [(each, starts) for each in staged.drafts([busy[k] for k in line], may_permute)]

    def cost(choice: tuple[Draft, Sequence[int]]) -> Rank:
        gates = choice[0].operations
        is_off = not _fits(renamed(gates, choice[1]), graph)
        return is_off, *rank(two_qubit_depth(gates), two_qubit_size(gates))

    if not choices:
        return
    best = min(choices, key=cost)
    least = min(choices, key=lambda choice: two_qubit_size(choice[0].operations))
    is_small = 2 * two_qubit_size(least[0].operations) <= two_qubit_size(best[0].operations)
    names = {operation.name for operation in program.distinct_operations}
    for (gates, outputs), wires in [best, least] if is_small else [best]:
        tidy = tidied(gates, n, names)
        try:
            # Angles at the edge of what the check neglects could make it doubt the whole result.
            new = Program(n, tuple(tidy), tuple(outputs))
            check_equivalent(new, Program(n, operations), simulate=False)
        except UndecidedError:
            continue
        yield Draft(tidy, outputs), wires


def _placed_drafts(
    staged: StagedCircuit, busy: list[int], device: Topology, may_permute: bool
) -> Iterator[tuple[Draft, Sequence[int]]]:
    """With the first dense stage already in order, on a path or on a caterpillar."""
    line = list(dict.fromkeys([*staged.dense[0].order({q: q for q in busy}), *busy]))
    # The other qubits keep off wires without a working edge.
    spare = sorted(range(device.num_qubits), key=lambda wire: not device.neighbour_masks[wire])
    for shape in caterpillars(device, len(line)):
        gates, wires = twine(*shape)
        place = {wire: k for k, wire in enumerate(wires)}
        branched = [(place[a], place[b]) for a, b in gates] if any(shape.spurs) else None
        rest, home = (
            (wire for wire in spare if wire not in place),
            dict(zip(line, wires, strict=True)),
        )
        starts = [home[q] if q in home else next(rest) for q in range(staged.n)]
        for draft in staged.drafts(line, may_permute, branched):
            yield draft, starts


def _line_through(graph: Topology) -> Sequence[int]:
    """All wires, in an order in which most are neighbours of the next."""
    if len(graph.components()) > 1:
        return range(graph.num_qubits)
    return hamiltonian_path(graph) or then_the_rest(lineup_of(graph).order, graph.num_qubits)


def _fits(operations: Sequence[Operation], device: Topology) -> bool:
    return off_device(Program(device.num_qubits, tuple(operations)), device) is None


def _moved(program: Program, starts: Sequence[int], width: int) -> Program:
    """The program on `width` wires, with its wire w on `starts[w]`."""

    def moved(wires: Sequence[int]) -> tuple[int, ...]:
        return tuple(starts[wire] for wire in wires)

    layout = moved(program.input_layout or range(program.num_qubits))
    return replace(
        program,
        num_qubits=width,
        operations=tuple(renamed(program.operations, starts)),
        input_layout=layout,
        output_permutation=moved(program.output_wires()[: len(layout)]),
        zero_wires=moved(program.zero_wires),
        one_wires=moved(program.one_wires),
        kept_wires=program.kept_wires and moved(program.kept_wires),
        quantum_registers=(),
        wire_names=(),
    )
