"""Lines of blocks in a graph of no known shape.

A chain has blocks of 2, 3 or 4, and is found by a bounded depth-first search. Each two neighbouring
blocks are joined by at least two disjoint edges, for one edge would let no more through than a path
does. Blocks of 4 are squares, side by side as in a grid.

A sparse graph such as heavy-hex has no chain. It gets unequal blocks on a spine: a long path, with
each qubit that is off the path in the block of a neighbour.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations

from refsynth.device.regions import distances_from, mask_of, remote_qubit, stays_connected
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import set_bits
from refsynth.model import Pair

LARGEST_SPINE_BLOCK = 3
_MOST_BRANCHES = 48
"""The blocks that are tried after each block of a chain."""
_LOW_DEGREE_STARTS = 4
"""A chain may start at either of two remote qubits, or at this many of the lowest degree."""


def chain_of_blocks(masks: Sequence[int], p: int, steps: int) -> list[list[int]]:
    """The longest line of connected blocks of p found in about `steps` steps."""
    best: list[int] = []
    start = remote_qubit(masks)
    starts = [start, remote_qubit(masks, start)]
    starts += sorted(range(len(masks)), key=lambda qubit: masks[qubit].bit_count())[
        :_LOW_DEGREE_STARTS
    ]
    attempts = [(q, sweep) for q in dict.fromkeys(starts) for sweep in (0, 1)]
    for start, sweep in attempts:
        best = max(best, _search(masks, p, start, sweep, steps // len(attempts)), key=len)
        if len(best) == len(masks) // p:
            break
    return [list(set_bits(block)) for block in best]


def ladder_through(masks: Sequence[int], squares: Sequence[Sequence[int]]) -> list[Pair]:
    """The rungs of a width-2 ladder that halves each block of 4 in turn, or none (Figure 9)."""

    def joined(rung: Pair, other: Pair) -> bool:
        return all(masks[a] >> b & 1 for a, b in (other, *zip(rung, other, strict=True)))

    # For each rung on which a ladder through the squares so far can end, one such ladder.
    ladders: dict[Pair | None, list[Pair]] = {None: []}
    for square in squares:
        ladders = {
            (c, d): [*ladder, (a, b), (c, d)]
            for end, ladder in ladders.items()
            for a, b, c, d in permutations(square)
            if (joined(end, (a, b)) if end else masks[a] >> b & 1) and joined((a, b), (c, d))
        }
    return next(iter(ladders.values()), [])


def _search(masks: Sequence[int], p: int, start: int, sweep: int, steps: int) -> list[int]:
    free, distance = (1 << len(masks)) - 1, distances_from(masks, 1 << start)

    def ranked(blocks: Iterator[int]) -> list[int]:
        """The blocks that leave the least border come last, and are tried first."""

        def rank(block: int) -> tuple[int, int]:
            border = sum((masks[q] & free & ~block).bit_count() for q in set_bits(block))
            return border, (1 - 2 * sweep) * sum(distance[q] for q in set_bits(block))

        return sorted(dict.fromkeys(islice(blocks, _MOST_BRANCHES)), key=rank, reverse=True)

    chain: list[int] = []
    best: list[int] = []
    choices = [ranked(_grown(masks, 1 << start, free, p))]
    for _ in range(steps):
        if not choices[-1]:
            if not chain:
                break
            free ^= chain.pop()
            choices.pop()
        elif stays_connected(masks, free, block := choices[-1].pop()):
            chain.append(block)
            free ^= block
            if len(chain) > len(best):
                best = list(chain)
            if free.bit_count() < p:
                break
            choices.append(ranked(_beside(masks, block, free, p)))
    return best


def _beside(masks: Sequence[int], block: int, free: int, p: int) -> Iterator[int]:
    for a, b in combinations(set_bits(block), 2):
        for c in set_bits(masks[a] & free):
            for d in set_bits(masks[b] & free & ~(1 << c)):
                if p != 4 or (masks[a] >> b & 1 and masks[c] >> d & 1):
                    yield from _grown(masks, 1 << c | 1 << d, free, p)


def _grown(masks: Sequence[int], seed: int, free: int, p: int) -> Iterator[int]:
    """The blocks that hold the qubits of `seed`."""
    if seed.bit_count() < p:
        near = 0
        for qubit in set_bits(seed):
            near |= masks[qubit] & free & ~seed
        for qubit in set_bits(near):
            yield from _grown(masks, seed | 1 << qubit, free, p)
    elif p == 4:
        a, *rest = set_bits(seed)
        if any(
            masks[a] >> b & masks[b] >> c & masks[c] >> d & masks[d] >> a & 1
            for b, c, d in permutations(rest)
        ):
            yield seed
    elif sum((masks[qubit] & seed).bit_count() for qubit in set_bits(seed)) >= 2 * p - 2:
        yield seed


def blocks_on_spine(
    masks: Sequence[int], spine: Sequence[int], largest: int = LARGEST_SPINE_BLOCK
) -> list[list[int]]:
    """One block for each qubit of the path `spine`. A qubit joins the neighbouring block in the
    least crowded stretch, or none if they are all full."""
    blocks = [[qubit] for qubit in spine]
    place = {qubit: index for index, qubit in enumerate(spine)}

    def crowding(index: int) -> tuple[int, int]:
        """The extra qubits within 3 blocks, each counting a quarter as much for each step."""
        near = range(max(index - 3, 0), min(index + 4, len(blocks)))
        return sum(len(blocks[i]) - 1 << 6 - 2 * abs(i - index) for i in near), index

    for shell in list(shells_within(masks, mask_of(spine), -1))[1:]:
        for qubit in sorted(set_bits(shell), key=lambda q: masks[q].bit_count()):
            beside = (place[q] for q in set_bits(masks[qubit]) if q in place)
            if roomy := [i for i in beside if len(blocks[i]) < largest]:
                place[qubit] = min(roomy, key=crowding)
                blocks[place[qubit]].append(qubit)
    return blocks
