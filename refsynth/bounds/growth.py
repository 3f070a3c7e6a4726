"""Bounds from how fast a light cone can grow on the device, wherever the qubits are placed.

In a layer each wire of a cone takes in at most one neighbour. So after d layers at most C(d, j)
wires were reached by j steps, and for any k the cone has at most the wires less than k away and
C(d, k) + ... + C(d, d) others. That is 2^d all-to-all, 2d on a line and about 2d^2 on a grid.
"""

from collections import deque
from collections.abc import Sequence
from math import comb

from refsynth.bounds.light_cone import growing_balls
from refsynth.errors import counted
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Topology
from refsynth.model.problem import Bound, BoundWitness, Problem

_WORK_PER_TIE = 4
"""A limit on time, not fitted: every wire is followed only if that costs no more steps than this
for each pair of an input and an output that it reaches."""


def growth_bound(problem: Problem, cones: list[int]) -> Bound:
    """The least depth at which each input, and each placed output, has room for its cone."""
    best = Bound("growth", "depth", 0, "this", "no light cone outgrows the device")
    own = 0 if problem.allow_permutation else 1
    for side in ("input", "output") if problem.placed_on else ("input",):
        masks = cones if side == "input" else transpose_rows(cones, problem.n)
        sizes = [(mask | own << qubit).bit_count() for qubit, mask in enumerate(masks)]
        if problem.placed_on:
            depth, qubits = layers_on_any_wires(problem.placed_on, sizes)
        else:
            # Where a cone of two must end is known, and the bound by distance says as much.
            wide = [qubit for qubit, size in enumerate(sizes) if size > 1 + own]
            needs = [sizes[qubit] for qubit in wide]
            depth, last = _layers(problem.topology, wide, needs, (1 << problem.n) - 1)
            qubits = wide[last : last + 1]
        if depth > best.value:
            ties = f"tied to {sizes[qubits[-1]]} wires"
            if len(qubits) > 1:
                reason = f"{len(qubits)} {side}s are {ties} or more, and fewer wires reach"
            else:
                start = "no wire reaches" if problem.placed_on else "it cannot reach"
                reason = f"{side} {qubits[0]} is {ties}, and {start}"
            reason += f" so many in {counted(depth - 1, 'layer')}"
            witness = BoundWitness(f"{side} growth", tuple(qubits))
            best = Bound("growth", "depth", depth, "this", reason, witness)
    return best


def layers_on_any_wires(device: Topology, sizes: Sequence[int]) -> tuple[int, list[int]]:
    """The depth that cones of these sizes need, if each may start on any wire that no other has.

    With it come the indices of the k largest, which fewer than k wires suit a layer earlier.
    """
    order = sorted(range(len(sizes)), key=lambda index: -sizes[index])
    width, centres = device.num_qubits, list(range(device.num_qubits))
    if order and width * sizes[order[0]] > _WORK_PER_TIE * sum(sizes):
        order = order[:1]
        if all(near.bit_count() <= 2 for near in device.neighbour_masks):
            device = Topology.line(width)
        if device.kind != "graph" and width % device.width == 0:
            # No ball in a rectangle is larger than the one round its middle.
            centres = [width // device.width // 2 * device.width + device.width // 2]
    depth, last = _layers(device, centres, [sizes[index] for index in order], -1, is_free=True)
    return depth, order[: last + 1]


def _layers(
    device: Topology, centres: list[int], needs: list[int], ends: int, *, is_free: bool = False
) -> tuple[int, int]:
    """The least depth at which centre i reaches `needs[i]` wires of the mask `ends`, for each i.

    With it comes an i that fell short a layer earlier. If the layout `is_free`, the needs must be
    falling, and the best centres take the first. It gives up once no depth would do.
    """

    def sizes(balls: list[int]) -> list[int]:
        return [(balls[centre] & ends).bit_count() for centre in centres]

    def first_short(reach: list[int]) -> int | None:
        pairs = zip(needs, sorted(reach, reverse=True) if is_free else reach, strict=False)
        return next((i for i, (need, most) in enumerate(pairs) if need > most), None)

    balls = [1 << wire for wire in range(device.num_qubits)]
    growth, depth, last = growing_balls(device, balls, centres), 0, 0
    # The latest balls, the newest first. A radius further back allows too many other wires.
    recent = deque([balls], maxlen=device.num_qubits.bit_length() + 1)
    while needs:
        is_still_short = not is_free and (balls[centres[last]] & ends).bit_count() < needs[last]
        short = last if is_still_short else first_short(sizes(balls))
        if short is None:
            reach, others = [1 << depth] * len(centres), 0
            for back, earlier in enumerate(recent):
                if others < device.num_qubits:
                    reach = list(map(min, reach, [size + others for size in sizes(earlier)]))
                    others += comb(depth, back)
            if (short := first_short(reach)) is None:
                break
            balls = next(growth)
        elif balls == (balls := next(growth)):
            break
        recent.appendleft(balls)
        depth, last = depth + 1, short
    return depth, last
