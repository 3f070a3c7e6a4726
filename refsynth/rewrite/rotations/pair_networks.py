"""A circuit with its dense stages (pair_stages.py) inside the networks of rewrite/all_pairs.py."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from refsynth.engine.race import checkpoint
from refsynth.errors import NotConvergedError
from refsynth.gf2.rows import lowest_bit
from refsynth.model import Gate, Topology
from refsynth.model.gate import Pair
from refsynth.model.program import Operation
from refsynth.rewrite.all_pairs import swap_network, sweeps, twine_on_line
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.replacement import Draft, cut, renamed
from refsynth.rewrite.rotations.merging import merged
from refsynth.rewrite.rotations.network import Network, Translation, rescheduled, word_between
from refsynth.rewrite.rotations.pair_stages import Stage, Term, as_terms, stages_of
from refsynth.rewrite.rotations.strings import Pullback, String, is_plain, plain_parts, product
from refsynth.synth.line.fixed import permute, reverse

MakeNetwork: TypeAlias = Callable[[Collection[Pair], int], list[Pair]]
"""From the pairs that must appear, and the number of wires."""

_MOST_GATES_A_PAIR = 10
"""A stage whose networks have more CNOTs for each of its pairs is left to the router."""
_STRINGS: dict[int, String] = {1: (1, 0, 0), 2: (0, 1, 0), 3: (1, 1, 1)}


class _Piece(NamedTuple):
    """If there are `stages`, they and then `end` do what the operations do."""

    operations: list[Operation]
    stages: Sequence[Stage] = ()
    end: Pullback = Pullback(0)


class StagedCircuit:
    """A circuit, cut at its fences, and read as stages wherever one of them is dense."""

    def __init__(self, operations: Sequence[Operation], n: int) -> None:
        self.n, self.pieces = n, list[_Piece]()
        self.dense: list[Stage] = []
        for part, is_open in cut(operations, is_plain):
            piece = _Piece(part)
            if is_open and sum(bool(op.parameters) or op.name in ("t", "tdg") for op in part) > 2:
                terms, end = as_terms(part, n)
                stages = list(stages_of(terms, n))
                if dense := [stage for stage in stages if _is_dense(stage)]:
                    piece, self.dense = _Piece(part, stages, end), self.dense + dense
            self.pieces.append(piece)

    def drafts(
        self, line: Sequence[int], may_permute: bool, branched: list[Pair] | None = None
    ) -> Iterator[Draft]:
        """One for each kind of network, along `line`, which has all wires that meet others.

        A `branched` network is the only kind, for stages on the whole line. Gates outside the
        dense stages may join any wires.
        """
        kinds: list[MakeNetwork] = [
            lambda _, n: branched if branched and n == len(line) else twine_on_line(n)
        ]
        if not branched:
            kinds.append(sweeps)
            if not all(stage.turning for stage in self.dense):
                kinds.append(partial(swap_network, is_pruned=may_permute))
        for kind in kinds:
            checkpoint()
            writer = _Writer(line, self.n)
            for piece in self.pieces:
                writer.piece(piece, kind)
            if not may_permute:
                writer.arrange(line)
            yield Draft(writer.operations, writer.wires)


def _is_dense(stage: Stage) -> bool:
    """Whether it has more pairs than a ring, and a network of a fair size."""
    pairs, n = {term.qubits for term in stage.pairs if not term.is_clifford}, len(stage.axes)
    if len(pairs) <= n and not len(pairs) == n == 3:
        return False
    swept = sweeps(_numbered(stage, stage.order({q: q for q in stage.axes})), n)
    return min(n * n, len(swept)) <= _MOST_GATES_A_PAIR * len(pairs)


def _numbered(stage: Stage, order: Sequence[int]) -> dict[Pair, list[Operation]]:
    """The rotations of each pair, under the places of its qubits."""
    place = {qubit: k for k, qubit in enumerate(order)}
    found: dict[Pair, list[Operation]] = {}
    for term in stage.pairs:
        k, j = sorted(place[qubit] for qubit in term.qubits)
        found.setdefault((k, j), []).append(term.rotation)
    return found


class _Writer:
    """Qubit q of the given circuit is now on `wires[q]`."""

    def __init__(self, line: Sequence[int], n: int) -> None:
        self.line, self.wires = line, list(range(n))
        self.operations: list[Operation] = []

    def piece(self, piece: _Piece, kind: MakeNetwork) -> None:
        if not piece.stages:
            self.operations += renamed(piece.operations, self.wires)
            return
        for stage in piece.stages:
            self._terms(stage.before)
            if _is_dense(stage):
                self._network(stage, kind)
            else:
                self._terms(stage.pairs)
            self._terms(stage.after)
        sources = [lowest_bit(x | z) for x, z, _ in piece.end.zs]
        for qubit, x, z in zip(sources, piece.end.xs, piece.end.zs, strict=True):
            word = word_between(((1 << qubit, 0, 0), (0, 1 << qubit, 0)), (x, z), True)
            self.operations += _gates(word, self.wires[qubit])
        self.wires = [self.wires[qubit] for qubit in sources]

    def arrange(self, qubits: Sequence[int]) -> None:
        """Bring all qubits of the line into this order."""
        place = {wire: k for k, wire in enumerate(self.line)}
        pattern = [place[self.wires[qubit]] for qubit in qubits]
        is_reversal = pattern == sorted(pattern, reverse=True)
        for a, b in (reverse(len(pattern)) if is_reversal else permute(pattern)).cnots():
            self.operations.append(Operation("cx", (self.line[a], self.line[b])))
        for qubit, wire in zip(qubits, self.line, strict=True):
            self.wires[qubit] = wire

    def _terms(self, terms: Sequence[Term]) -> None:
        for term in terms:
            wires = tuple(self.wires[qubit] for qubit in term.qubits)
            if len(wires) == 2 and term.is_clifford:
                gates = [Operation("cz", wires), *(term.rotation.on((wire,)) for wire in wires)]
                self.operations += in_basis(gates, wires, term.paulis)
            else:
                self.operations += rotation_gates(term._replace(qubits=wires))

    def _network(self, stage: Stage, kind: MakeNetwork) -> None:
        order, wires = self._lined_up(stage)
        pairs, n = _numbered(stage, order), len(order)
        turning = {k for k, qubit in enumerate(order) if qubit in stage.turning}
        filled = _filled(kind(pairs, n), n, pairs, turning)
        if (filled := filled or _filled(twine_on_line(n), n, pairs, turning)) is None:
            raise NotConvergedError("a stage does not fit the all-pairs network")
        gates, ends = filled
        axes = [stage.axes[qubit][: 1 + (qubit in stage.turning)] for qubit in order]
        words = [_onto_z(*own) for own in axes]
        for word, wire in zip(words, wires, strict=True):
            self.operations += _gates(word, wire)
        self.operations += renamed(gates, wires)
        for k, (qubit, word, end) in enumerate(zip(order, words, ends, strict=True)):
            self.operations += _undoing(word + ("sx",) * (k in turning), wires[end])
            self.wires[qubit] = wires[end]

    def _lined_up(self, stage: Stage) -> tuple[list[int], list[int]]:
        """Bring the stage's qubits side by side, whichever way round moves them less.

        Gives their order, and their wires.
        """
        holder = {wire: qubit for qubit, wire in enumerate(self.wires)}
        place = {holder[wire]: k for k, wire in enumerate(self.line)}
        others = [qubit for qubit in place if qubit not in stage.axes]
        middle = sorted(map(place.__getitem__, stage.axes))[len(stage.axes) // 2]
        start, choices = sum(place[qubit] < middle for qubit in others), []
        for way in (1, -1):
            order = stage.order({qubit: way * k for qubit, k in place.items()})
            whole = others[:start] + order[::way] + others[start:]
            choices.append((sum(abs(place[q] - k) for k, q in enumerate(whole)), whole, order))
        _, whole, order = min(choices, key=lambda choice: choice[0])
        self.arrange(whole)
        return order, [self.wires[qubit] for qubit in order]


def _filled(
    network: list[Pair], n: int, pairs: dict[Pair, list[Operation]], turning: set[int]
) -> tuple[list[Operation], list[int]] | None:
    """The network with each rotation as early as can be, and the wire on which each input ends.

    An input that is `turning` gets an SX gate between its pairs with earlier and with later inputs,
    when it is on one wire alone. Gives None if the network does not allow all that.
    """
    left, to_turn = {1 << k | 1 << j: (k, j) for k, j in pairs}, set(turning)
    waits_for = Counter(j for _, j in pairs)
    # Wire w holds the sum `sums[w]`, and an X gate on it flips the inputs `flips[w]`.
    sums, flips = [1 << k for k in range(n)], [1 << k for k in range(n)]
    gates = []
    for control, target in network:
        sums[target] ^= sums[control]
        flips[control] ^= flips[target]
        gates.append(Operation("cx", (control, target)))
        if (pair := left.get(sums[target])) and pair[0] not in to_turn:
            gates += [rotation.on((target,)) for rotation in pairs[left.pop(sums[target])]]
            waits_for[pair[1]] -= 1
        for wire in (control, target):
            k = lowest_bit(flips[wire])
            if flips[wire] == 1 << k and k in to_turn and not waits_for[k]:
                gates.append(Operation("sx", (wire,)))
                to_turn.remove(k)
    return None if left else (gates, sorted(range(n), key=sums.__getitem__))


@cache
def _onto_z(early: int, late: int = 0) -> tuple[str, ...]:
    """Gates that take the Pauli `early` to Z, and that with an SX gate after take `late` to Z."""
    if not late:
        return {1: ("h",), 2: (), 3: ("sx",)}[early]
    wanted = product(_STRINGS[late], _STRINGS[early], 3), _STRINGS[early]
    return word_between((_STRINGS[1], _STRINGS[2]), wanted, True)


def _gates(word: Sequence[str], wire: int) -> list[Operation]:
    return [Operation(name, (wire,)) for name in word]


def _undoing(word: Sequence[str], wire: int) -> list[Operation]:
    return [Operation(*Gate(name, (wire,)).inverse()) for name in reversed(word)]


def in_basis(
    gates: Sequence[Operation], wires: Sequence[int], paulis: Sequence[int]
) -> list[Operation]:
    """Gates that do with the `paulis` what `gates` do with Z on those wires."""
    words = list(zip(map(_onto_z, paulis), wires, strict=True))
    before, after = ([g for each in words for g in way(*each)] for way in (_gates, _undoing))
    return [*before, *gates, *after]


def rotation_gates(term: Term) -> list[Operation]:
    """The term by a balanced tree of CNOTs."""
    wires, tree = term.qubits, []
    while len(wires) > 1:
        tree += [Operation("cx", pair) for pair in zip(wires[1::2], wires[::2], strict=False)]
        wires = wires[::2]
    return in_basis([*tree, term.rotation.on(wires), *tree[::-1]], term.qubits, term.paulis)


def tidied(operations: Sequence[Operation], n: int, names: Collection[str]) -> list[Operation]:
    """With rotations merged and few one-qubit gates, which keep to `names` where that is easy."""
    result, device = [], Topology.full(n)
    for gates, is_open in cut(operations, is_plain):
        if is_open:
            parts = [part for gate in gates for part in plain_parts(gate) or ()]
            translation = Translation(merged(parts, n), n)
            steps, outputs = translation.network
            gates = translation.written(Network(rescheduled(steps, n), outputs), device, names)
        result += gates
    return cancel_inverses(result)
