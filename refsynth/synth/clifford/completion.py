"""Completing the CZ basis of any CNOT circuit: Maslov and Yang (2023), section IV.

The space of CZ stages has vectors with one bit for each pair of qubits. Each place where a gate may
go or stay away gives a vector: S after a CNOT, or an added CZ. Once those span the CZ space, a
linear system says which places give a wanted -P-CZ- stage. The elimination takes O(n^6) bit
operations.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

from refsynth.gf2.rows import combine, set_bits
from refsynth.model import Circuit, Topology
from refsynth.model.gate import finish_times
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.cz_stage import scheduled_czs
from refsynth.synth.clifford.gates import Op, cnot_ops, pairs_of, phase_ops


def pair_count(n: int) -> int:
    """The number of pairs among n qubits. The pair i < j is bit `pair_count(j) + i`."""
    return n * (n - 1) // 2


def vector_of_rows(rows: Sequence[int]) -> int:
    """The vector of the CZs in a symmetric matrix."""
    return sum(row % (1 << j) << pair_count(j) for j, row in enumerate(rows))


def vector_of_parity(parity: int) -> int:
    """What S on a parity does, up to phase gates on the inputs: a CZ on each pair within it."""
    vector = 0
    while parity:
        j = parity.bit_length() - 1
        parity ^= 1 << j
        vector |= parity << j * (j - 1) // 2
    return vector


def vector_of_cz(u: int, v: int) -> int:
    """What a CZ does between wires that hold the parities u and v."""
    return vector_of_parity(u ^ v) ^ vector_of_parity(u) ^ vector_of_parity(v)


class Span:
    """A growing subspace of vectors of `width` bits, which remembers how each was reached."""

    def __init__(self, width: int) -> None:
        self.width, self.dimension = width, 0
        # By bit length. The low `width` bits of an entry say which accepted vectors it sums.
        self._basis = [0] * (2 * width + 1)

    def add(self, vector: int) -> bool:
        """Accept the vector if it lies outside the span."""
        rest = self._reduced(vector)
        if is_new := rest.bit_length() > self.width:
            self._basis[rest.bit_length()] = rest | 1 << self.dimension
            self.dimension += 1
        return is_new

    def solve(self, vector: int) -> list[int] | None:
        """The numbers of the accepted vectors that add up to `vector`, or None if none do."""
        rest = self._reduced(vector)
        return None if rest >> self.width else list(set_bits(rest))

    def syndromes(self) -> list[int]:
        """Each unit vector modulo the span, in the basis of the unit vectors without a pivot."""
        syndromes: list[int] = []
        missing = 0
        for entry in self._basis[self.width + 1 :]:
            syndromes.append(combine(entry >> self.width, syndromes) if entry else 1 << missing)
            missing += not entry
        return syndromes

    def _reduced(self, vector: int) -> int:
        rest, basis = vector << self.width, self._basis
        while entry := basis[rest.bit_length()]:
            rest ^= entry
        return rest


class Place(NamedTuple):
    """An optional gate just after layer `after`, counted from 1, and its phase polynomial."""

    after: int
    gate: Op
    terms: tuple[tuple[int, int], ...]


class CompletedBasis:
    """A CNOT circuit with optional gates whose vectors are a basis of the CZ space.

    The goal "size" puts the missing CZs before the circuit. The goal "depth" is Algorithm 3: it
    puts them on idle wires, and opens new layers only for those left over. Both add the fewest CZs
    possible, one for each missing dimension. On a sparse `topology` the basis may stay incomplete.
    """

    def __init__(
        self,
        circuit: Circuit,
        goal: Literal["depth", "size"] = "depth",
        topology: Topology | None = None,
    ) -> None:
        self._n = n = circuit.num_qubits
        self._device = topology or Topology.full(n)
        self._layers = [[], *map(pairs_of, circuit.layers())]
        self._span = Span(pair_count(n))
        self.places: list[Place] = []
        rows = [1 << wire for wire in range(n)]
        self._held = []
        for number, layer in enumerate(self._layers):
            for control, target in layer:
                rows[target] ^= rows[control]
                if not self.is_complete and self._span.add(vector_of_parity(rows[target])):
                    self.places.append(Place(number, ("s", (target,)), ((rows[target], 1),)))
            self._held.append(tuple(rows))
        self.missing = pair_count(n) - self._span.dimension
        """The number of dimensions that the circuit's own parities lack."""
        if self.missing:
            self._add_czs(goal)

    @property
    def is_complete(self) -> bool:
        """Whether the places span the whole CZ space."""
        return self._span.dimension == self._span.width

    def with_every_cz(self) -> Circuit:
        """The circuit with all the optional CZs in it, and no phases."""
        return Circuit(self._n, self._gates([p for p in self.places if p.gate[0] == "cz"]))

    def as_cnots(self) -> Circuit:
        """A CNOT circuit with the same span: each optional CZ is a CNOT that is undone at once."""
        copies = ([("cx", qubits)] * (1 + (name == "cz")) for name, qubits in self.with_every_cz())
        return Circuit(self._n, (gate for gates in copies for gate in gates))

    def with_phases(self, phases: PhasePolynomial) -> list[Op] | None:
        """Gates that apply `phases` and then the CNOTs, exactly; None if outside the span."""
        numbers = self._span.solve(vector_of_rows(phases.cz_rows))
        if numbers is None:
            return None
        chosen = [self.places[number] for number in numbers]
        reached = PhasePolynomial.from_terms(self._n, (t for place in chosen for t in place.terms))
        lacking = (a - b for a, b in zip(phases.exponents, reached.exponents, strict=True))
        first = [gate for wire, power in enumerate(lacking) for gate in phase_ops(power, wire)]
        return first + self._gates(chosen)

    def _gates(self, chosen: list[Place]) -> list[Op]:
        """The layers with the chosen gates. The CZs outside the layers commute, and are packed."""
        extra: list[list[Op]] = [[] for _ in range(len(self._layers) + 1)]
        for place in chosen:
            extra[place.after].append(place.gate)
        gates = scheduled_czs(pairs_of(extra[0]), [0] * self._n)
        for layer, more in zip(self._layers[1:], extra[1:-1], strict=True):
            gates += cnot_ops(layer) + more
        return gates + scheduled_czs(
            pairs_of(extra[-1]), finish_times(pairs_of(gates), [0] * self._n)
        )

    def _add_czs(self, goal: str) -> None:
        """Entry [a][b] of the table is a CZ on the wires a and b, modulo the circuit's own span."""
        n, syndromes, found = self._n, self._span.syndromes(), Span(self.missing)
        table = [[0] * n for _ in range(n)]
        for a, b in combinations(range(n), 2):
            table[a][b] = table[b][a] = syndromes[pair_count(b) + a]

        def fill(number: int, idle: int) -> int:
            """Add a matching of useful CZs on the wires in the mask `idle`, and count them."""
            before, held = found.dimension, self._held[min(number, len(self._held) - 1)]
            for a in _rotated(idle, before, n):
                near = idle & self._device.neighbour_masks[a] if idle >> a & 1 else 0
                useful = (b for b in _rotated(near, a + before, n) if found.add(table[a][b]))
                if not self.is_complete and (b := next(useful, None)) is not None:
                    idle ^= 1 << a | 1 << b
                    u, v = held[a], held[b]
                    self._span.add(vector_of_cz(u, v))
                    self.places.append(Place(number, ("cz", (a, b)), ((u, 1), (v, 1), (u ^ v, 3))))
            return found.dimension - before

        everyone = (1 << n) - 1
        for number, layer in enumerate(self._layers[1:] if goal == "depth" else (), 1):
            for control, target in layer:
                table[target] = [x ^ y for x, y in zip(table[target], table[control], strict=True)]
                table[target][target] = 0
                for row, syndrome in zip(table, table[target], strict=True):
                    row[target] = syndrome
            fill(number, everyone ^ sum(1 << a | 1 << b for a, b in layer))
            if self.is_complete:
                return
        while fill(len(self._layers) if goal == "depth" else 0, everyone):
            pass


def _rotated(mask: int, start: int, n: int) -> Iterator[int]:
    """The set bits from place `start` on and round again, which spreads the CZs evenly."""
    yield from set_bits(mask >> start % n << start % n)
    yield from set_bits(mask % (1 << start % n))
