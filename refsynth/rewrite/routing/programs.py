"""Routing a circuit of any gates, with measurements, resets, conditions and barriers.

`route_program` takes the spare wires of the device to be zero. `unitary_routings` is for a compiler
that owns the whole device, and takes no wire to be zero.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from refsynth.device.packing import has_room, packed_into_components
from refsynth.device.regions import mask_of
from refsynth.device.routes import joined_region
from refsynth.engine.effort import ROUTED_UP_TO, ROUTING_WORK
from refsynth.errors import InputError, option
from refsynth.gf2.masks import joined_sets
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import set_bits
from refsynth.model import Effort, Topology
from refsynth.model.circuit import then_the_rest
from refsynth.model.goal import Goal
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import rewritten
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.device_gates import along_edges, needs_edges, on_pairs
from refsynth.rewrite.replacement import Draft, renamed
from refsynth.rewrite.routing.blocks import Blocks, with_zz_rotations
from refsynth.rewrite.routing.plan import Dependencies, Interactions, Plan, Prices, elide_swaps
from refsynth.rewrite.routing.planner import Ends, perfect_layout, plans_between

_MOST_WRITTEN = 50_000
"""Operations, over all the plans that are written out. A long circuit gets only the best plan."""
_LAYOUT_WORK = 60_000
"""For the first layouts of a compiler's routing, for each of its rounds."""


def route_program(
    program: Program,
    device: Topology,
    place: bool,
    allow_permutation: bool,
    effort: Effort = "default",
    seed: int = 0,
    zero_wires: Sequence[int] = (),
    goal: Goal | None = None,
    prices: Prices | None = None,
    by_blocks: bool = False,
) -> Program:
    """The program on the device, for inputs that are zero on `zero_wires`.

    Gates on three qubits or more are replaced by their definitions. With `by_blocks` so are those
    on two, and the router counts what each block of them costs.
    """
    n, two_way = program.num_qubits, device.two_way()
    operations, outputs = without_swaps(rewritten(program, on_pairs))
    if not allow_permutation:
        # A permutation that the program declares stays as it is.
        outputs = [outputs[k] for k in inverse_permutation(program.output_wires())]
    wires = range(n) if place else _wires_to_use(operations, outputs, two_way)
    if wires is None or (place and not has_room(two_way, n)):
        return _route_in_pieces(program, device, place, allow_permutation, effort, seed, goal)
    if len(wires) > (most := ROUTED_UP_TO["best"]):
        raise InputError(f"the router takes at most {most} qubits, and this needs {len(wires)}")
    width = max(n, max(wires, default=-1) + 1)
    order, count = then_the_rest(wires, width), len(wires)
    name = inverse_permutation(order)
    outputs = [name[qubit] for qubit in (*outputs, *range(n, width))]
    operations = renamed(with_zz_rotations(operations) if by_blocks else operations, name)
    blocks = Blocks(Dependencies(operations), by_blocks)
    zeros = frozenset(name[wire] for wire in zero_wires)
    circuit = Interactions(count, tuple(blocks.gates), zeros.intersection(range(count)))
    is_free = allow_permutation and width == n
    region, (plan, *_) = plans_between(
        circuit,
        range(count) if is_free else [outputs[wire] for wire in wires],
        two_way if place else two_way.induced(wires),
        Ends("free" if place else "fixed", "free" if is_free else "start"),
        goal or Goal(),
        ROUTING_WORK[effort],
        seed,
        prices if place or not prices else prices.induced(wires),
    )
    plan = Plan((*plan.starts, *range(count, width)), plan.steps)
    real, last = region.wires if place else order, plan.ends()
    routed = renamed(blocks.applied(plan, zeros), real)
    starts = [real[plan.starts[name[wire]]] for wire in range(width)]
    ends = [real[last[qubit]] for qubit in outputs]
    if not allow_permutation:
        ends = [ends[wire] for wire in (*program.output_wires(), *range(n, width))]
    routed = cancel_inverses(along_edges(routed, device))
    return moved_program(program, routed, starts, ends, device if place else None)


def _route_in_pieces(
    program: Program,
    device: Topology,
    place: bool,
    allow_permutation: bool,
    effort: Effort,
    seed: int,
    goal: Goal | None,
) -> Program:
    """Route each connected part of the device in turn, while barriers stand in for the others."""
    n, width, paired = program.num_qubits, device.num_qubits, rewritten(program, on_pairs)
    kept = list(paired.operations), list(program.output_wires())
    operations, outputs = without_swaps(paired) if allow_permutation else kept
    pairs = sorted({(op.qubits[0], op.qubits[1]) for op in operations if needs_edges(op)})
    starts, components = list(range(width)), device.two_way().components()
    if place:
        shares = packed_into_components(joined_sets(n, pairs), device.two_way()) or ()
        for qubits, component in shares:
            for qubit, wire in zip(qubits, component, strict=False):
                starts[qubit] = wire
        starts = list(then_the_rest(starts[:n], width))
    home = {wire: index for index, component in enumerate(components) for wire in component}
    if apart := next(((a, b) for a, b in pairs if home[starts[a]] != home[starts[b]]), None):
        advice = f"let it choose the wires, with {option('place', 'True')}"
        if place:
            advice = "no part of the device has room for all the qubits that they meet"
        raise InputError(f"no path joins qubits {apart[0]} and {apart[1]}: {advice}")
    operations = renamed(operations, starts)
    for index in sorted({home[starts[a]] for a, _ in pairs}):
        others = (op for op in dict.fromkeys(operations) if needs_edges(op))
        barriers = {
            op: Operation("barrier", op.qubits, tag=f"stands for {number}")
            for number, op in enumerate(others)
            if home[op.qubits[0]] != index
        }
        own = Program(width, tuple(barriers.get(op, op) for op in operations))
        routed = route_program(own, device, False, False, effort, seed, (), goal)
        originals = {barrier: op for op, barrier in barriers.items()}
        operations = [originals.get(op, op) for op in routed.operations]
    ends = [starts[qubit] for qubit in (*outputs, *range(n, width))]
    return moved_program(program, operations, starts, ends, device if place else None)


def without_swaps(program: Program) -> tuple[list[Operation], list[int]]:
    """The other operations on renamed qubits, and the qubit that then has each output."""
    operations, qubit = elide_swaps(cancel_inverses(program.operations), program.num_qubits)
    return operations, [qubit[wire] for wire in program.output_wires()]


def _joined_qubits(operations: Sequence[Operation]) -> list[int]:
    """The qubits of the operations that need an edge."""
    return sorted({qubit for op in set(operations) if needs_edges(op) for qubit in op.qubits})


def _wires_to_use(
    operations: Sequence[Operation], outputs: Sequence[int], device: Topology
) -> Sequence[int] | None:
    """The program's wires if they are connected and few, and else those that join the busy ones.

    That is None if the busy ones are in several parts of the device.
    """
    n = len(outputs)
    if n <= ROUTED_UP_TO["default"] and len(device.induced(range(n)).components()) <= 1:
        return range(n)
    busy = {*_joined_qubits(operations), *(w for w, qubit in enumerate(outputs) if w != qubit)}
    reached = sum(device.shells(1 << min(busy))) if busy else 0
    if mask_of(sorted(busy)) & ~reached:
        return None
    return list(set_bits(joined_region(device, sorted(busy))))


def moved_program(
    program: Program,
    operations: Sequence[Operation],
    starts: Sequence[int],
    ends: Sequence[int],
    placed_on: Topology | None,
) -> Program:
    """What `program` declares, now that its wire w starts on `starts[w]`, and its output k ends on
    `ends[k]`."""
    width = placed_on.num_qubits if placed_on else len(starts)
    layout = program.input_layout or (range(program.num_qubits) if placed_on else None)
    was_on = inverse_permutation(program.output_wires())
    keeps_names = not placed_on and width == program.num_qubits
    return replace(
        program,
        num_qubits=width,
        operations=tuple(operations),
        input_layout=None if layout is None else tuple(starts[wire] for wire in layout),
        output_permutation=tuple(ends if layout is None else ends[: len(layout)]),
        zero_wires=tuple(starts[wire] for wire in program.zero_wires),
        one_wires=tuple(starts[wire] for wire in program.one_wires),
        kept_wires=program.kept_wires and tuple(ends[was_on[wire]] for wire in program.kept_wires),
        quantum_registers=program.quantum_registers if keeps_names else (),
        wire_names=program.wire_names if keeps_names else (),
        first_lines={},
    )


def placed_program(program: Program, n: int, width: int) -> Program:
    """The program on a whole device. If it has no layout, its qubit k < n starts on wire k."""
    if program.input_layout is not None and program.num_qubits == width:
        return program
    layout = program.input_layout or tuple(range(n))
    ends = program.output_wires()[: len(layout)]
    placed = replace(program, quantum_registers=(), wire_names=())
    return replace(placed, num_qubits=width, input_layout=layout, output_permutation=ends)


class Routed(NamedTuple):
    """Operations on a device. Qubit k starts on `starts[k]`, and output k ends on `ends[k]`."""

    operations: list[Operation]
    starts: Sequence[int]
    ends: Sequence[int]


def unitary_routings(
    draft: Draft,
    device: Topology,
    starts: Sequence[int] | None,
    goal: Goal,
    rounds: int,
    seed: int,
    prices: Prices | None = None,
) -> Iterator[Routed]:
    """A few routings of a draft on as many qubits as the two-way device has wires.

    With no `starts` the router chooses them. There is no routing if the joined qubits are too
    many, or cannot all be on one connected part of the device. With 0 `rounds` of the router, there
    is one only if it finds a layout that needs no SWAP.
    """
    width, qubits = device.num_qubits, _joined_qubits(draft.operations)
    parts = sorted(device.components(), key=len, reverse=True)
    wires = parts[0]
    if starts is not None:
        busy = [starts[qubit] for qubit in qubits]
        if not any(set(part).issuperset(busy) for part in parts):
            return
        wires = list(set_bits(sum(device.shells(joined_region(device, busy))[:2])))
        qubits = list(map(inverse_permutation(starts).__getitem__, wires))
    if len(qubits) > min(len(wires), ROUTED_UP_TO["best"]):
        return
    name = {qubit: k for k, qubit in enumerate(qubits)}
    graph, joint = device.induced(wires), filter(needs_edges, set(draft.operations))
    pairs = {(name[operation.qubits[0]], name[operation.qubits[1]]) for operation in joint}
    if not rounds and (starts or perfect_layout(pairs, len(qubits), graph) is None):
        return
    blocks = Blocks(Dependencies(with_zz_rotations(draft.operations)), True)
    gates = (g._replace(qubits=(name[g.qubits[0]], name[g.qubits[1]])) for g in blocks.gates)
    circuit = Interactions(len(qubits), tuple(gates))
    ends = Ends("fixed" if starts else "free", "free")
    prices = prices and prices.induced(wires)
    work = rounds * _LAYOUT_WORK
    region, plans = plans_between(
        circuit, range(len(qubits)), graph, ends, goal, work, seed, prices, rounds
    )
    real = [wires[wire] for wire in region.wires]
    for plan in plans[: max(_MOST_WRITTEN // max(len(draft.operations), 1), 1)]:
        steps = tuple((real[a], real[b], gate) for a, b, gate in plan.steps)
        placed = {qubit: real[wire] for qubit, wire in zip(qubits, plan.starts, strict=True)}
        # The other qubits keep out of the way, and off wires without a working edge.
        crossed, taken = mask_of([wire for step in steps for wire in step[:2]]), {*placed.values()}
        spare = [wire for part in parts for wire in part if wire not in taken]
        rest = iter(sorted(spare, key=lambda w: (not device.neighbour_masks[w], crossed >> w & 1)))
        layout = starts or [placed[q] if q in placed else next(rest) for q in range(width)]
        whole = Plan(tuple(layout), steps)
        routed = cancel_inverses(blocks.applied(whole, ()))
        yield Routed(routed, layout, [*map(whole.ends().__getitem__, draft.outputs)])


def on_wires(operations: Sequence[Operation], wires: Sequence[int]) -> list[Operation]:
    """The operations, all of whose qubits are among `wires`, with `wires[i]` renamed i."""
    return renamed(operations, {wire: index for index, wire in enumerate(wires)})
