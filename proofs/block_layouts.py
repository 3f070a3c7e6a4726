"""The block algorithm as a whole, and the boxes that it really takes, on each shipped layout."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from proofs.claim import Claim, RefutedError, require
from proofs.loops import broken
from refsynth.check import CheckError, InvariantAuditor, audit_circuit
from refsynth.check.block_invariants import check_box
from refsynth.gf2 import random_invertible
from refsynth.model import Topology
from refsynth.synth.blocks.algorithm_1 import (
    BlockReduction,
    BoxSource,
    _boxes,
    _steps,
    depth_bound,
    first_box,
    synthesize_blocks,
)
from refsynth.synth.blocks.block_line import BlockLine, even_sizes
from refsynth.synth.blocks.boxes import Boxes
from refsynth.synth.blocks.local_graph import LAYOUTS, TABLE_2_DEPTHS, LocalGraph
from refsynth.synth.blocks.problems import Problem, instance_count, instance_rows, is_instance


def every_choice_is_valid(layers_dropped: int) -> None:
    """Every instance, in every basis, and every box that is offered for it."""
    problems: tuple[Problem, ...] = (1, 2)
    for (name, graph), problem in product(LAYOUTS.items(), problems):
        if graph.upper == 2:
            boxes = _boxes(problem, graph, graph, BoxSource(), None)
            depth = TABLE_2_DEPTHS[name][problem - 1] - layers_dropped
            for rows in product(range(4**problem), range(4**problem), range(4), range(4)):
                if is_instance(problem, graph, rows):
                    require(bool(choices := list(boxes.choices(rows))), f"{rows} has no box")
                    for box in choices:
                        _checked(partial(check_box, problem, 2, graph.edges, rows, box, depth))


def _checked(check: Callable[[], object]) -> None:
    try:
        check()
    except (CheckError, LookupError, ValueError) as error:
        raise RefutedError(str(error)) from None


def line_of(graph: LocalGraph, blocks: int) -> tuple[Topology, BlockLine]:
    p = graph.upper
    edges = {(a + k * p, b + k * p) for k in range(blocks - 1) for a, b in graph.edges}
    device = Topology.from_edges(sorted(edges), blocks * p)
    return device, BlockLine(tuple(range(blocks * p)), (p,) * blocks)


def _beside_a_short_block(p: int) -> dict[tuple[Problem, LocalGraph], Boxes]:
    """What the algorithm takes for two whole blocks and a short one, on each layout of size p."""
    taken: dict[tuple[Problem, LocalGraph], Boxes] = {}
    for layout, short in product((g for g in LAYOUTS.values() if g.upper == p), range(1, p)):
        wires = 2 * p + short
        edges = {(a + k, b + k) for k in (0, p) for a, b in layout.edges if b + k < wires}
        device, line = (
            Topology.from_edges(edges, wires),
            BlockLine(tuple(range(wires)), (p, p, short)),
        )
        steps, pairs = (
            _steps(device, line, BoxSource(), None),
            line.local_graphs(device, line.sizes),
        )
        for graph, clearing, reversal in zip(pairs, steps.clearing, steps.reversal, strict=True):
            taken[1, graph], taken[4, graph] = clearing, reversal
        taken[3, LocalGraph.between(device, range(2 * p, wires))] = steps.finish[-1]
    return taken


def short_blocks_have_valid_boxes(p: int, layers_dropped: int = 0) -> None:
    """Every instance, in one basis, is solved within the depth that the bound pays for."""
    for (problem, graph), boxes in _beside_a_short_block(p).items():
        depth = boxes.worst_depth - layers_dropped
        for number in range(instance_count(problem, graph)):
            if is_instance(problem, graph, rows := instance_rows(problem, graph, number)):
                box = first_box(boxes, rows, ())
                _checked(partial(check_box, problem, graph.upper, graph.edges, rows, box, depth))


def _short(p: int, slow: bool = False) -> Claim:
    name = f"Every box beside a short last block is valid, for blocks of {p}"
    proof = partial(short_blocks_have_valid_boxes, p)
    return Claim(name, "bounded", proof, partial(proof, 1), slow)


def _cases() -> Iterator[tuple[Topology, BlockLine]]:
    for name, graph in LAYOUTS.items():
        for blocks in (2, 5):
            device, line = line_of(graph, blocks)
            first, second, last = TABLE_2_DEPTHS[name]
            bound = depth_bound(device, line)
            require(bound == blocks * (first + second) + last, f"{name} has the bound {bound}")
            yield device, line
    device, line = line_of(LAYOUTS["Width-2 ladder"], 6)
    yield device, line.mixed()
    yield Topology.ladder(7, 2), BlockLine(tuple(range(7)), even_sizes(7, 2))
    yield Topology.blocks(17, 6), BlockLine(tuple(range(17)), even_sizes(17, 6))


def _audited(device: Topology, line: BlockLine, seed: int) -> None:
    matrix = random_invertible(device.num_qubits, seed)
    circuit = synthesize_blocks(matrix, device, line, observer=InvariantAuditor())
    audit_circuit(circuit, matrix, device)
    require(circuit.depth <= (depth_bound(device, line) or 0), f"{line} exceeds its bound")


def every_layout_runs() -> None:
    """Real runs, with the tables that the code picks, which the contracts take on trust."""
    for device, line in _cases():
        for seed in range(3):
            _checked(partial(_audited, device, line, seed))


CLAIMS = (
    Claim(
        "Every box offered for blocks of 2 is valid, on every instance in every basis",
        "bounded",
        partial(every_choice_is_valid, 0),
        partial(every_choice_is_valid, 1),
    ),
    _short(2),
    _short(3, slow=True),
    Claim(
        "blocks as a whole meets (n/p)(d1 + d2) + d* on each layout, and its bound on uneven ones",
        "sampled",
        every_layout_runs,
        broken(every_layout_runs, BlockReduction.clear_to_block_northwest, ") @ basis", ")"),
    ),
)
