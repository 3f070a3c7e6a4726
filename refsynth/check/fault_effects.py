"""What each single fault of a circuit flips, from one pass through it backwards.

Each claim is a Pauli string that is followed from the end of the circuit to its start: a stabilizer
of the output, a measurement, a detector or an observable. A claim is one bit of every mask here. A
Pauli fault flips the claims with which it anticommutes where it strikes. Without faults, a claim is
fixed if it commutes with every measurement and reset on its way, and with the zeros at the start.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from refsynth.check.operations import NO_EFFECT, Turn, gathered, is_clifford, is_remark, pieces
from refsynth.check.tableau import conjugate
from refsynth.errors import UndecidedError
from refsynth.gf2.rows import set_bits
from refsynth.model.program import Operation, Program

START = -1
"""The step of a fault that comes before every operation."""
MOST_ENTRIES = 500_000_000
"""The most operations times claims."""
MOST_UNKNOWN_QUBITS = 2048
"""The largest state that need not be given."""
_MEASUREMENT = re.compile("measure|M(R?[XY]?|XX|YY|ZZ|PP)")
_QUARTER_TURN_WITHIN = 1e-10


class Site(NamedTuple):
    """A place for one fault: any Pauli on `qubits` after operation `step`, or else a wrong result.

    `flips` has the claims that X and that Z flip on each qubit in turn, or those of the result.
    """

    step: int
    qubits: tuple[int, ...]
    flips: tuple[int, ...]


class Effects:
    """The claims of a program, and its `sites`.

    Claim k is the k-th of the `strings`, which are on the `wires` at the end, with their x bits
    below their z bits. The masks `measurements`, `detectors` and `observables` hold the others.
    """

    def __init__(
        self, program: Program, strings: Sequence[int] = (), wires: Sequence[int] = ()
    ) -> None:
        self.sites: list[Site] = []
        self.steps: list[int] = [len(program.operations)] * len(strings)
        """For each claim, the operation that makes it."""
        self.measurements = self.detectors = self.observables = 0
        self.clashes: list[int] = []
        """Masks of claims. A product of claims is fixed if it has an even number from each."""
        self.negative = 0
        """Of the fixed claims, those that are -1, or that read 1."""
        self.not_clifford: int | None = None
        """The first operation through which no Pauli can be followed, if there is one."""
        self._columns = [[0, 0] for _ in range(program.num_qubits)]
        self._readers: dict[int, int] = defaultdict(int)
        self._observable: dict[float, int] = {}
        for claim, string in enumerate(strings):
            for bit in set_bits(string):
                self._columns[wires[bit % len(wires)]][bit // len(wires)] ^= 1 << claim
        for step in reversed(range(len(program.operations))):
            if len(program.operations) * len(self.steps) > MOST_ENTRIES:
                raise UndecidedError(
                    "the circuit is too large to follow its faults: its operations times its"
                    f" measurements, detectors and stabilizers pass {MOST_ENTRIES:,}"
                )
            self._undo(step, program.operations[step])
        for wire in range(program.num_qubits):
            self._add_site(START, (wire,))
            self.clashes.append(self._columns[wire][0])
        self.random = 0
        """The claims that are not fixed."""
        for mask in self.clashes:
            self.random |= mask

    def _new_claim(self, step: int) -> int:
        self.steps.append(step)
        return 1 << len(self.steps) - 1

    def _add_site(self, step: int, qubits: tuple[int, ...]) -> None:
        flips = tuple(mask for wire in qubits for mask in reversed(self._columns[wire]))
        self.sites.append(Site(step, qubits, flips))

    def _undo(self, step: int, operation: Operation) -> None:
        name, qubits = operation.name, operation.qubits
        if name == "barrier" and operation.targets:
            raise UndecidedError("faults are not followed through a REPEAT block that is kept")
        if name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            self._annotate(step, operation)
        elif name == "MPAD" or name.startswith("HERALDED"):
            readers = self._readers.pop(operation.bits[0], 0)
            self.negative ^= readers if operation.targets == "1" else 0
        elif qubits and name not in NO_EFFECT and not is_remark(name):
            measures = _MEASUREMENT.fullmatch(name) is not None
            for group in [(wire,) for wire in qubits] if measures else [qubits]:
                self._add_site(step, group)
            if "sweep" not in operation.targets:
                noiseless = operation._replace(parameters=()) if measures else operation
                for piece in reversed(list(pieces(noiseless))):
                    self._undo_piece(step, piece)

    def _annotate(self, step: int, operation: Operation) -> None:
        if operation.name == "DETECTOR":
            claim = self._new_claim(step)
            self.detectors |= claim
        else:
            number = float(operation.parameters[0])
            claim = self._observable.get(number) or self._new_claim(step)
            self._observable[number] = claim
            self.observables |= claim
        for bit in operation.bits:
            self._readers[bit] ^= claim
        for letter, place in re.findall(r"([XYZ])\{([0-9]+)", operation.targets):
            column = self._columns[operation.qubits[int(place)]]
            column[0] ^= claim * (letter != "Z")
            column[1] ^= claim * (letter != "X")

    def _undo_piece(self, step: int, piece: Operation | Turn) -> None:
        if isinstance(piece, Turn):
            self._undo_turn(step, piece)
            return
        name, condition, column = piece.name, piece.condition, self._columns[piece.qubits[0]]
        if is_clifford(piece):
            self._undo_gates([piece])
        elif name == "measure" and not condition:
            claim = self._new_claim(step)
            self.measurements |= claim
            readers = self._readers.pop(piece.bits[0], 0) | claim
            self.sites.append(Site(step, (), (readers,)))
            self.clashes.append(column[0])
            column[1] ^= readers
        elif name == "reset" and not condition:
            self.clashes.append(column[0])
            column[:] = 0, 0
        elif name in ("x", "y", "z") and condition and len(condition.bits) == 1 >= condition.value:
            flipped = self._anticommuting(piece.qubits, name.upper())
            self._readers[condition.bits[0]] ^= flipped
            self.negative ^= 0 if condition.value else flipped
        else:
            self.not_clifford = step
            self.clashes += [mask for wire in piece.qubits for mask in self._columns[wire]]

    def _undo_turn(self, step: int, turn: Turn) -> None:
        quarters = turn.angle.constant / (math.pi / 2)
        if turn.angle.terms or abs(quarters - round(quarters)) > _QUARTER_TURN_WITHIN:
            self.not_clifford = step
            self.clashes.append(self._anticommuting(turn.qubits, turn.letters))
        else:
            before, after = gathered(turn.qubits, turn.letters)
            middle = [Operation("s", turn.qubits[:1])] * (round(quarters) % 4)
            self._undo_gates([*before, *middle, *after])

    def _undo_gates(self, gates: Sequence[Operation]) -> None:
        backwards = ((gate.name, gate.qubits) for gate in reversed(gates))
        self.negative ^= conjugate(self._columns, backwards, backwards=True)

    def _anticommuting(self, qubits: Sequence[int], letters: str) -> int:
        mask = 0
        for wire, letter in zip(qubits, letters, strict=True):
            xs, zs = self._columns[wire]
            mask ^= xs * (letter != "X") ^ zs * (letter != "Z")
        return mask


def state_left_on(program: Program, wires: Sequence[int]) -> list[int]:
    """A basis of the strings on `wires` that are fixed at the end, without their signs."""
    if len(wires) > MOST_UNKNOWN_QUBITS:
        raise UndecidedError(f"a state is worked out on up to {MOST_UNKNOWN_QUBITS:,} qubits")
    basis = [1 << bit for bit in range(2 * len(wires))]
    for clash in Effects(program, basis, wires).clashes:
        if odd := next((row for row in basis if (row & clash).bit_count() % 2), 0):
            basis = [row ^ odd * ((row & clash).bit_count() % 2) for row in basis if row != odd]
    return basis
