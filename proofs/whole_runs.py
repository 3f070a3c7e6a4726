"""The three methods on real inputs, where no contract reaches, and against the contracts' laws.

The wide runs pass the sizes at which a cut-off or a wrap-around is likely: 256 wires, 65,536 gates.
They show nothing of larger ones.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations, compress, product
from random import Random

from proofs.block_layouts import line_of
from proofs.claim import Claim, RefutedError, require
from proofs.loops import broken
from refsynth.check import CheckError, audit_circuit
from refsynth.check.cz_basis import cz_span
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
from refsynth.synth.blocks.algorithm_1 import BlockReduction, depth_bound, synthesize_blocks
from refsynth.synth.blocks.block_line import BlockLine, even_sizes
from refsynth.synth.blocks.local_graph import LAYOUTS
from refsynth.synth.clifford import cz_line, hadamard_free_line
from refsynth.synth.clifford.line import depth_on_line, synthesize_on_line
from refsynth.synth.line.kms import synthesize_kms
from refsynth.synth.line.networks import bubble_network

WIDE = 261


def _passes(
    make: Callable[[], Circuit], target: BitMatrix | Clifford, device: Topology, depth: int | None
) -> None:
    try:
        audit_circuit(circuit := make(), target, device)
    except (CheckError, InputError, LookupError, StopIteration) as error:
        raise RefutedError(f"on {device.num_qubits} wires: {error!r}") from None
    require(circuit.depth <= (depth or 0), f"{circuit} has more than {depth} layers")


def every_matrix(sizes: Iterable[int]) -> None:
    for n in sizes:
        for matrix in map(BitMatrix, product(range(1 << n), repeat=n)):
            if matrix.is_invertible():
                circuit = synthesize_kms(matrix)
                require(circuit.matrix() == matrix, f"the circuit for {matrix!r} is wrong")
                require(circuit.depth <= 5 * n, f"the circuit for {matrix!r} is too deep")


def wide_matrix() -> None:
    matrix = random_invertible(WIDE, 0)
    make = partial(synthesize_kms, matrix, bubble_network(WIDE))
    _passes(make, matrix, Topology.line(WIDE), 5 * (2 * WIDE - 3))


def every_pattern(sizes: Iterable[int]) -> None:
    """Each box is a SWAP or a SWAP+. The network holds a CZ basis, and for its matrix the whole
    method gives seeded phases and signs."""
    generator = Random(0)
    for n in sizes:
        boxes = list(combinations(range(n), 2))
        for pattern in product((False, True), repeat=len(boxes)):
            gates = hadamard_free_line.phased_network(set(compress(boxes, pattern)), [[0] * n] * n)
            network = Circuit(n, gates[::-1])
            require(not cz_span(network).missing, f"the pattern {pattern} has no CZ basis")
            drawn = random_hadamard_free(n, generator)
            operator = HadamardFree(drawn.phases, network.matrix(), drawn.flips)
            circuit = hadamard_free_line.synthesize_hadamard_free_line(operator)
            is_right = Clifford.from_circuit(circuit) == operator.to_clifford()
            require(is_right and circuit.depth <= 5 * n, f"it fails on {operator}")


def cliffords_of_each_kind(sizes: Iterable[int]) -> None:
    """Any Clifford, one without Hadamards, and phases with a reversal that is asked or allowed."""
    for n in sizes:
        operator = random_hadamard_free(n, n)
        reversal = HadamardFree(operator.phases, BitMatrix.from_permutation(range(n)[::-1]))
        fixed = (random_clifford(n, n), operator.to_clifford(), reversal.to_clifford())
        for target, may_permute in (
            *product(fixed, [False]),
            (operator.phases.to_clifford(), True),
        ):
            make = partial(synthesize_on_line, target, may_permute)
            _passes(make, target, Topology.line(n), depth_on_line(target, may_permute))
        require(depth_on_line(fixed[2]) <= 2 * n + 2, f"a reversal of {n} wires is not seen")


def wide_blocks() -> None:
    """Many small blocks, with a short one, mixed and renamed; wider ones; complete ones; a path."""
    ladder, shuffled = Topology.ladder(WIDE, 2), Random(0).sample(range(WIDE), WIDE)
    renamed = Topology.from_edges([(shuffled[a], shuffled[b]) for a, b in ladder.edges], WIDE)
    many, few = (line_of(LAYOUTS["Width-2 ladder"], count) for count in (WIDE // 2, 70))
    for device, line in (
        many,
        (few[0], few[1].mixed()),
        (renamed, BlockLine(tuple(shuffled), even_sizes(WIDE, 2))),
        line_of(LAYOUTS["Width-3 ladder"], 30),
        line_of(LAYOUTS["Grid"], 20),
        (Topology.blocks(WIDE, 70), BlockLine(tuple(range(WIDE)), even_sizes(WIDE, 70))),
        (Topology.blocks(140, 70), BlockLine(tuple(range(140)), even_sizes(140, 70))),
        (Topology.line(WIDE), BlockLine.of([[wire] for wire in range(WIDE)])),
    ):
        matrix = random_invertible(device.num_qubits, 0)
        _passes(
            partial(synthesize_blocks, matrix, device, line),
            matrix,
            device,
            depth_bound(device, line),
        )


def _patterns(largest: int, slow: bool = False) -> Claim:
    proof = partial(every_pattern, range(largest + 1))
    name = f"Every pattern of boxes holds a CZ basis and gives its phases, to n = {largest}"
    control = broken(proof, hadamard_free_line.phased_box, "exponent, w + 1", "exponent, w")
    return Claim(name, "bounded", proof, control, slow)


_small = partial(every_matrix, range(4))
_forwards = broken(_small, synthesize_kms, "reversed(", "(")
_narrow, _wide = (partial(cliffords_of_each_kind, sizes) for sizes in (range(2, 34), [WIDE]))
_NO_ROUND_2 = (cz_line.graph_state_on_line, "[2:]", "[3:]")

CLIFFORDS = (
    Claim(
        "maslov-yang is right on each kind of target, to n = 33",
        "sampled",
        _narrow,
        broken(_narrow, *_NO_ROUND_2),
    ),
    Claim(
        f"maslov-yang is right on each kind of target at n = {WIDE}",
        "sampled",
        _wide,
        broken(_wide, cz_line.graph_state_on_line, "[2:]", "[2:256]"),
    ),
)
BLOCKS = Claim(
    f"blocks is right and within its bound on lines of up to {WIDE} wires",
    "sampled",
    wide_blocks,
    broken(wide_blocks, BlockReduction._sort_labels, "in count():", "in range(90):"),
)
CLAIMS = (
    Claim("A real run of kms is right on every matrix to n = 3", "bounded", _small, _forwards),
    Claim(
        "A real run of kms is right on every matrix at n = 4",
        "bounded",
        partial(every_matrix, [4]),
        _forwards,
        slow=True,
    ),
    Claim(f"kms is right with the bubble network at n = {WIDE}", "sampled", wide_matrix, _forwards),
    _patterns(5),
    _patterns(6, slow=True),
    *CLIFFORDS,
    BLOCKS,
)
