"""The label search on any connected device."""

from collections.abc import Callable

from refsynth.device.lineup import lineup_of
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair, Target, Topology
from refsynth.search.blocks.layouts import with_leftover
from refsynth.search.clifford.off_path import after_freeing
from refsynth.search.steiner.down_to_path import completed, eliminate_leftover, left_on_line


def along_lineup(
    target: Target, device: Topology, search: Callable[[Target, tuple[Pair, ...]], Circuit]
) -> Circuit:
    """A circuit for `target`, with `search` for an operator on the edges of the device's lineup.

    Any qubits that the lineup leaves out are eliminated first.
    """
    n, (order, edges) = target.num_qubits, lineup_of(device)
    if len(order) == n:
        return search(target.restricted(order), edges).on_wires(order, n)
    if not isinstance(target, BitMatrix):
        return after_freeing(target, device, order, lambda rest: search(rest, edges))
    line = with_leftover(device, [[qubit] for qubit in order])
    done = eliminate_leftover(target, device, line)
    return completed(line, done, search(left_on_line(line, done), edges))
