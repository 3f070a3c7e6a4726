"""CNOT networks in which the sum of two inputs appears on some wire, for all pairs that need it.

A rotation about Z_j Z_k is then a one-qubit gate on that wire. This is how Maslov and Yang (2023)
put phases inside a sorting network, here with any angles. Each network ends with every input alone
on a wire. Wire k starts with x_k, and "+" is the sum over GF(2).
"""

from collections.abc import Collection, Sequence

from refsynth.model.gate import Pair


def box(here: int, there: int) -> list[Pair]:
    """Takes (a, b) on the two wires to (a + b, a)."""
    return [(there, here), (here, there)]


def twine(spurs: Sequence[Sequence[int]], path: Sequence[int]) -> tuple[list[Pair], list[int]]:
    """The parity twine network (Klaver et al., 2024), and the wires on which x_0, x_1, ... start.

    Wire `path[i]` has the further neighbours `spurs[i]`. Before pass k, each wire still in use
    holds x_(k-1) + x_j for its own j >= k, and the first wire has j = k. The pass carries that sum
    along the path and adds it to all others, with a box on the path and with one CNOT on a spur.
    So x_k is on one wire alone between its pairs with earlier inputs and those with later ones,
    where a Fourier transform has its Hadamard gate.

    Without spurs it reverses n >= 2 wires in n^2 - 1 gates and depth 4n - 4 at most
    (proofs/all_pairs.py).
    """
    waiting = [list(each) for each in spurs]
    came_from = {wire: wire for wires in (path, *spurs) for wire in wires}
    gates: list[Pair] = []
    starts, end = [], len(path) - 1
    while end >= 0:
        starts.append(came_from[path[0]])
        # Each pass leaves its sum on the furthest wire, which is then out of use.
        last = [waiting[end].pop()] if waiting[end] else []
        way = [*path[: end + 1], *last]
        for here, there, others in zip(way, way[1:], waiting, strict=False):
            gates += [*((here, spur) for spur in others), *box(here, there)]
            came_from[here] = came_from[there]
        end -= not last
    for place in reversed(range(len(path))):
        wire = path[place]
        gates += [gate for spur in spurs[place] for gate in box(wire, spur)]
        gates += [(before, wire) for before in path[place + 1 : place + 2]]
        gates += [(wire, spur) for spur in spurs[place]]
    return gates, starts


def twine_on_line(n: int) -> list[Pair]:
    """`twine` on wires 0 to n - 1."""
    return twine([()] * n, range(n))[0]


def sweeps(pairs: Collection[Pair], n: int) -> list[Pair]:
    """For pairs (k, j) with k < j: pass k goes only as far as its last j, and comes back.

    Outputs stay on their wires. Before pass k, each wire j > k + 1 holds x_(j-1) + x_j. All pairs
    take n^2 + n - 4 gates, as in Park and Ahn (2023), and those up to d apart about 2(d + 1)n.
    The passes cannot overlap, so the network is deep.
    """
    reach = dict(sorted(pairs))
    gates = [(j - 1, j) for j in range(n - 1, 1, -1)]
    for k in range(n - 1):
        out = [(j, j + 1) for j in range(k, reach.get(k, k))]
        gates += out + out[::-1] + [(k + 1, k + 2)] * (k + 2 < n)
    return gates


def swap_network(pairs: Collection[Pair], n: int, is_pruned: bool) -> list[Pair]:
    """Odd-even transposition in depth 3n, for pairs (k, j) with k < j whose order is free.

    The sum of two inputs appears within their SWAP. The network reverses the wires, unless it
    `is_pruned` of its first SWAPs and of all that no later pair waits for.
    """
    holds, boxes = list(range(n)), []
    for step in range(n):
        for i in range(step % 2, n - 1, 2):
            meets, swaps = (min(holds[i : i + 2]), max(holds[i : i + 2])) in pairs, True
            if is_pruned and not step:
                swaps = False
            else:
                holds[i], holds[i + 1] = holds[i + 1], holds[i]
            boxes.append((i, meets, swaps))
    gates: list[Pair] = []
    used_later = set() if is_pruned else set(range(n))
    for i, meets, swaps in reversed(boxes):
        if swaps and used_later & {i, i + 1}:
            gates += [(i, i + 1), (i + 1, i), (i, i + 1)]
        elif meets:
            gates += [(i, i + 1), (i, i + 1)]
        else:
            continue
        used_later |= {i, i + 1}
    return gates[::-1]
