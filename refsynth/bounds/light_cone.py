"""Bounds from how far, and how widely, information must spread.

In one layer it moves along one edge, and the number of wires that hold it at most doubles.
Ancillas change neither fact.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from operator import or_

from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import combine, lowest_bit, transpose_rows
from refsynth.model import Target, Topology
from refsynth.model.problem import Bound, BoundWitness, Problem
from refsynth.model.target import as_clifford, busy_wires, independent_parts, interaction_rows


def forward_cones(target: Target) -> list[int]:
    """Entry q is the mask of the outputs in the light cone of input q.

    They are where X and Z on that input end: column q of a matrix, and row q of its inverse.
    """
    busy, cones = busy_wires(target), [1 << wire for wire in range(target.num_qubits)]
    if 2 * len(busy) > len(cones):
        return interaction_rows(as_clifford(target))
    units = [cones[wire] for wire in busy]
    narrow = interaction_rows(as_clifford(target.restricted(busy)))
    for wire, cone in zip(busy, narrow, strict=True):
        cones[wire] = combine(cone, units)
    return cones


def light_cone_bound(problem: Problem, cones: list[int]) -> Bound:
    """The logarithm of the largest light cone, forwards from an input or back from an output."""
    sides = {"input": cones, "output": transpose_rows(cones, problem.n)}
    own = 0 if problem.allow_permutation else 1
    count, side, wire = 1, "input", 0
    for name, masks in sides.items():
        for qubit, mask in enumerate(masks):
            if (weight := (mask | own << qubit).bit_count()) > count:
                count, side, wire = weight, name, qubit
    reason = f"{side} {wire} is tied to {count} wires, and a layer at most doubles their number"
    if count == 1:
        return Bound("light cone", "depth", 0, "this", "no wire is tied to another")
    witness = BoundWitness(f"{side} cone", (wire,))
    return Bound("light cone", "depth", (count - 1).bit_length(), "this", reason, witness)


def distance_bound(problem: Problem, cones: list[int]) -> Bound:
    """The least radius at which a ball round each input holds the outputs that it must reach."""
    device = problem.topology
    bound = Bound("distance", "depth", 0, "this", "no value has to move")
    if problem.allow_permutation:
        return bound
    balls = [(wire < problem.n) << wire for wire in range(problem.width)]
    short = [wire for wire in range(problem.n) if cones[wire] & ~balls[wire]]
    complete = device.is_complete
    growth = growing_balls(device, balls, short)
    while short:
        wire, radius = short[0], bound.value + 1
        far = lowest_bit(cones[wire] & ~balls[wire])
        reason = f"input {wire} must reach output {far}, {radius} away"
        witness = BoundWitness("distance", (wire, far))
        bound = Bound("distance", "depth", radius, "this", reason, witness)
        if complete or (grown := next(growth)) == balls:
            break
        balls = grown
        short = [wire for wire in short if balls[wire] | cones[wire] != balls[wire]]
    return bound


def growing_balls(device: Topology, balls: list[int], centres: list[int]) -> Iterator[list[int]]:
    """The balls of radius 1, 2... round at least the `centres`."""
    own = reduce(or_, balls)
    if 16 * len(centres) < len(balls) == own.bit_length():
        masks = device.neighbour_masks
        walks = {c: islice(shells_within(masks, 1 << c, -1), 1, None) for c in centres}
        while True:
            balls = balls.copy()
            for centre, walk in walks.items():
                balls[centre] |= next(walk, 0)
            yield balls
    around = [[wire, *device.neighbours(wire)] for wire in range(len(balls))]
    while True:
        yield (balls := [reduce(or_, map(balls.__getitem__, near)) for near in around])


def touched_wires_bound(problem: Problem) -> Bound:
    """Each row that changes is some CNOT's target, and each column that changes some control."""
    target = problem.target
    if not isinstance(target, BitMatrix):
        cones = enumerate(forward_cones(target))
        count = sum(_changes(problem, wire, cone) for wire, cone in cones)
        reason = f"{count} qubits need a two-qubit gate, and a gate serves two"
        return Bound("touched wires", "size", (count + 1) // 2, "this", reason)
    count, side = max(
        (sum(_changes(problem, wire, row) for wire, row in enumerate(matrix.rows)), name)
        for name, matrix in (("rows", target), ("columns", target.transpose()))
    )
    reason = f"a gate changes one of the {side}, and {count} must change"
    return Bound("touched wires", "size", count, "this", reason)


def _changes(problem: Problem, wire: int, bits: int) -> bool:
    return bits.bit_count() > 1 if problem.allow_permutation else bits != 1 << wire


def connection_bound(problem: Problem, cones: list[int]) -> Bound:
    """The gates must join all the qubits of each part of the target."""
    tied = transpose_rows(cones, problem.n)
    if problem.allow_permutation:
        # Inputs that meet in an output are joined, wherever that output ends.
        by_lowest = [0] * problem.n
        for inputs in tied:
            by_lowest[lowest_bit(inputs)] |= inputs
        tied = by_lowest
    parts = len(independent_parts(BitMatrix(tied)))
    reason = f"a gate joins two parts, and their number must fall from {problem.n} to {parts}"
    return Bound("connection", "size", problem.n - parts, "this", reason)
