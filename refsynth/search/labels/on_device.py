"""The label search on any connected device."""

from collections.abc import Callable

from refsynth.device.lineup import lineup_of
from refsynth.device.regions import mask_of, peeling_order
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair, Target, Topology
from refsynth.search.clifford.off_path import after_freeing
from refsynth.search.steiner.row_column import eliminate_last_wires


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
    whole = [*order, *peeling_order(device.neighbour_masks, mask_of(order))]
    masks = device.induced(whole).neighbour_masks
    done = eliminate_last_wires(target.restricted(whole), masks, (len(order),), None)
    found = search(BitMatrix(done.rows[: len(order)]), edges)
    return Circuit.from_cnots(n, [*found.cnots(), *reversed(done.gates)]).on_wires(whole, n)
