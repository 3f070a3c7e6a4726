"""A line of unequal blocks on a sparse graph such as heavy-hex: a long path, with each qubit that
is off the path in the block of a neighbour."""

from collections.abc import Sequence

from refsynth.device.regions import mask_of
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import set_bits

LARGEST_SPINE_BLOCK = 3


def blocks_on_spine(
    masks: Sequence[int], spine: Sequence[int], largest: int = LARGEST_SPINE_BLOCK
) -> list[list[int]]:
    """One block for each qubit of the path `spine`. A qubit joins the neighbouring block in the
    least crowded stretch, or none if they are all full."""
    blocks = [[qubit] for qubit in spine]
    place = {qubit: index for index, qubit in enumerate(spine)}

    def crowding(index: int) -> tuple[int, int]:
        near = range(max(index - 3, 0), min(index + 4, len(blocks)))
        return sum(len(blocks[i]) - 1 << 6 - 2 * abs(i - index) for i in near), index

    for shell in list(shells_within(masks, mask_of(spine), -1))[1:]:
        for qubit in sorted(set_bits(shell), key=lambda q: masks[q].bit_count()):
            beside = (place[q] for q in set_bits(masks[qubit]) if q in place)
            if roomy := [i for i in beside if len(blocks[i]) < largest]:
                place[qubit] = min(roomy, key=crowding)
                blocks[place[qubit]].append(qubit)
    return blocks
