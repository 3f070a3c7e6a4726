"""A -P-CZ- stage followed by any linear map, on an all-to-all device. Ours, not the paper's.

That is all that a graph state needs, and the freedom is worth much: a CNOT adds one neighbourhood
of the graph to another, and can remove many edges where a CZ removes one. Compare de Brugière,
Martiel and Vuillot (2025). CNOTs thin the graph out greedily, and CZs remove what is left.
"""

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import generator_for
from refsynth.gf2.rows import set_bits
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.cz_stage import scheduled_czs
from refsynth.synth.clifford.gates import Op, layer_of

_NOISE_STEPS, _NOISE_BASE = 16, 128
"""A gain is scaled at random by up to 16/128. Frozen with the circuits of release 0.1.0."""


def thin_out_graph(phases: PhasePolynomial, layer_price: int = 1, seed: int = 0) -> list[Op]:
    """Gates that apply `phases`, up to signs, and then the linear map of their own CNOTs.

    The thinning stops where the layers so far, at `layer_price` each, and the largest degree left
    add up to the least. The price is 2 if the CNOTs are to be undone.
    """
    n, random = phases.num_qubits, generator_for(seed)
    rows, odd = list(phases.cz_rows), [power & 1 for power in phases.exponents]
    gates: list[Op] = []
    stops: list[tuple[int, int, tuple[int, ...], tuple[int, ...]]] = []
    while True:
        degree = max(map(int.bit_count, rows), default=0)
        stops.append((layer_price * len(stops) + degree, len(gates), tuple(rows), tuple(odd)))
        if degree < 2 or len(stops) * layer_price > min(stops)[0]:
            break
        gates += _thinning_layer(rows, odd, random)
    _, count, left, powers = min(stops)
    rest = PhasePolynomial(powers, left)
    return [*gates[:count], *rest.phase_gates(), *scheduled_czs(rest.czs(), [0] * n)]


def _thinning_layer(rows: list[int], odd: list[int], random: np.random.RandomState) -> list[Op]:
    """One layer, applied to the graph and its odd phases in place. Full rows are served first."""
    n = len(rows)
    graph = BitMatrix(rows).to_numpy().astype(np.float64)
    degrees = graph.sum(axis=1)
    # The fall in the sum of the squared degrees, when row t is added to row c or a CZ joins them.
    left = degrees[:, None] + degrees - 2 * graph @ graph - 2 * graph
    ends = 2 * (graph * degrees) @ graph - graph @ degrees + graph * (degrees[:, None] + degrees)
    by_cnot = degrees[:, None] ** 2 - left**2 + 2 * ends - (degrees + graph)
    by_cz = 2 * graph * (degrees[:, None] + degrees - 1)
    gains = np.maximum(by_cnot, by_cz) * (random.randint(_NOISE_STEPS, size=(n, n)) + _NOISE_BASE)
    np.fill_diagonal(gains, 0)
    gates: list[Op] = []
    while gains.flat[best := int(gains.argmax())] > 0:
        c, t = divmod(best, n)
        gains[[c, t]] = gains[:, [c, t]] = 0
        joined = rows[c] >> t & 1
        if by_cz[c, t] >= by_cnot[c, t]:
            gates += [("cz", (c, t))] * joined
            change = joined << t
        else:
            # An odd phase on t makes the CNOT flip the edge between c and t as well.
            gates += [*layer_of("s", [t] * (odd[t] ^ joined)), ("cx", (c, t))]
            odd[t] = joined
            odd[c] ^= joined
            change = rows[t] & ~(1 << c) | joined << t
        rows[c] ^= change
        for other in set_bits(change):
            rows[other] ^= 1 << c
    return gates
