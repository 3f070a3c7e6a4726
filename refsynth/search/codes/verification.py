"""The search for a preparation that tolerates faults. verified.py and checks.py have its parts.

A repair adds checks until no set of faults does harm, and then drops those that are not needed.
Many variants of the given preparations are repaired. Then, in rounds that each keep the better
half, a walk changes their gates, or takes some checks away and repairs again. So a preparation is
judged only together with its verification. Last, the cheapest circuit is changed at no cost, for a
lower logical error rate.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, count, cycle, groupby
from math import inf
from random import Random

from refsynth.engine.race import checkpoint
from refsynth.errors import NotConvergedError
from refsynth.model import Observer, Topology
from refsynth.model.gate import cnot_depth
from refsynth.model.goal import Goal
from refsynth.search.codes.checks import FREE_OF_HOOKS, Host, Preference, Sample, Words, with_check
from refsynth.search.codes.verified import Demand, Kind, Leg, Verified
from refsynth.synth.clifford.pauli_gates import PauliGate

_ROUNDS = 4
"""The first makes the starts. Each has the same work."""
_SURVIVORS = (6, 3, 1)
_MOST_FINISHING, _MOST_HOOK_COST = 0.8, 1
"""Each repair draws its `Preference` up to these."""
_PLACEMENTS = 6
"""How many orders of its taps a check with hooks is tried in."""
_MOST_DROPPED = 3
_MOVES_PER_REPAIR = 6
_SLACK = 3
"""A repair may pass the size that it must reach by so many gates, as checks may yet be dropped."""
_MOST_CHECKS_PER_GATE = 2
"""A repair that adds more, for each gate and fault, does not converge."""
_HOSTS = 8
"""How many are tried for each check."""
_UPHILL = 0.1
"""How often a walk accepts one gate more."""


class Search:
    """`device` is None if all wires are coupled. `spare` is then how many ancillas there are at a
    time, or None for any number."""

    def __init__(
        self, demand: Demand, goal: Goal, device: Topology | None, spare: int | None, seed: int
    ) -> None:
        self.demand, self.goal, self.device, self.spare = demand, goal, device, spare
        self.random = Random(seed)

    def run(
        self, starts: Sequence[Verified], work: int, patience: int, observer: Observer | None = None
    ) -> Iterator[Verified]:
        """Tolerant circuits. If `work` finds none, the search goes on for one up to `patience`."""
        demand, begun, found = self.demand, self.demand.work, list[Verified]()
        for turn, start in enumerate(cycle(starts)):
            if demand.work - begun > (work // _ROUNDS if found else patience):
                break
            checkpoint()
            for _ in range(len(start.gates) if turn >= len(starts) else 0):
                start = self._moved(start) or start
            if repaired := self._repaired(start, None, begun + patience):
                found.append(repaired)
                yield repaired
        for done, survivors in enumerate(_SURVIVORS, 1):
            if observer:
                observer.progress("verification", done, _ROUNDS)
            found = sorted(found, key=self._energy)[:survivors]
            for place, circuit in enumerate(found):
                for better in self._walk(circuit, work // _ROUNDS // len(found)):
                    found[place] = better
                    yield better
        if observer:
            observer.progress("verification", _ROUNDS, _ROUNDS)

    def safer(self, equals: Sequence[Verified], work: int) -> Iterator[Verified]:
        """Circuits of ever less `risk` and no higher cost: the `equals`, then moves of the best."""
        best, end = equals[0], self.demand.work + work
        with suppress(NotConvergedError):
            least = best.risk()
            for turn in count(1):
                if self.demand.work >= end or not least:
                    return
                checkpoint()
                other = equals[turn] if turn < len(equals) else self._moved(best)
                is_rival = other and self.rank(other) <= self.rank(best) and other.is_tolerant
                if other and is_rival and (risk := other.risk()) <= least:
                    best, least = other, risk
                    yield best

    def wires_of(self, circuit: Verified) -> dict[int, int]:
        """The wire of each ancilla. If there are too few, one that was measured is used again."""
        if self.device:
            return {ancilla: ancilla for ancilla in circuit.ancillas}
        last = {wire: place for place, gate in enumerate(circuit.gates) for wire in gate[:2]}
        busy_until: list[int] = []
        wires: dict[int, int] = {}
        for place, gate in enumerate(circuit.gates):
            for ancilla in (w for w in gate[:2] if w in circuit.ancillas and w not in wires):
                slot = len(busy_until)
                is_full = self.spare is not None and slot >= self.spare
                if is_full and (earliest := min(busy_until, default=place)) < place:
                    slot = busy_until.index(earliest)
                busy_until[slot : slot + 1] = [last[ancilla]]
                wires[ancilla] = self.demand.n + slot
        return wires

    def rank(self, circuit: Verified) -> tuple[int, ...]:
        """The ancillas that have no wire, and then the rank by the goal."""
        wires = self.wires_of(circuit)
        pairs = [(wires.get(a, a), wires.get(b, b)) for a, b, _, _ in circuit.gates]
        depth = cnot_depth(pairs, max([*circuit.layout, *wires.values()], default=0) + 1)
        lacking = 0 if self.spare is None else max(len({*wires.values()}) - self.spare, 0)
        self.demand.work += 2 * len(pairs)
        return lacking, *self.goal.rank(depth, len(pairs))

    def _energy(self, circuit: Verified) -> float:
        """In gates. A layer that counts is worth a third of the most gates that it holds."""
        lacking, too_deep, first, second = self.rank(circuit)
        layer = len(circuit.layout) / 6 + 1
        cost = first if self.goal.metric == "size" else first * layer + second
        return cost + 2 * layer * (lacking + too_deep)

    def _walk(self, circuit: Verified, work: int) -> Iterator[Verified]:
        """Each circuit on the way that is as good as any before it."""
        random, end = self.random, self.demand.work + work
        least = energy = self._energy(circuit)
        for step in count():
            if self.demand.work >= end:
                return
            checkpoint()
            allowed = energy + (random.random() < _UPHILL and energy <= least + 1)
            if step % _MOVES_PER_REPAIR:
                other = self._moved(circuit)
                other = other if other and other.is_tolerant else None
            else:
                other = self._rebuilt(circuit, end)
            if other and (cost := self._energy(other)) <= allowed:
                circuit, energy = other, cost
                if energy <= least:
                    least = energy
                    yield circuit

    def _rebuilt(self, circuit: Verified, end: int) -> Verified | None:
        random, rest = self.random, circuit
        for _ in range(random.randint(1, _MOST_DROPPED)):
            if rest.ancillas and (less := rest.without(random.choice([*rest.ancillas]))).is_valid:
                rest = less
        for _ in range(random.randrange(_MOVES_PER_REPAIR)):
            rest = self._moved(rest) or rest
        return self._repaired(rest, len(circuit.gates) + _SLACK, end)

    def _repaired(self, circuit: Verified, most_gates: int | None, end: int) -> Verified | None:
        random, demand = self.random, self.demand
        preference = Preference(
            _MOST_FINISHING * random.random(), _MOST_HOOK_COST * random.random()
        )
        circuit = self._reordered(circuit) if self.spare is None else circuit
        kinds = random.sample(demand.kinds, len(demand.kinds))
        for _ in range(_MOST_CHECKS_PER_GATE * demand.faults * len(circuit.gates) + 1):
            if not (kind := next((each for each in kinds if circuit.harms(each)), None)):
                return self._pruned(circuit)
            if demand.work > end or (most_gates and len(circuit.gates) + 2 > most_gates):
                return None
            checkpoint()
            sample = Sample(circuit, kind, random)
            hosts = self._hosts(circuit)
            options = [(*Words(sample, host, preference).best(), host) for host in hosts]
            if not options:
                return None
            score, taps, host = max(options)
            if not score or (most_gates and len(circuit.gates) + len(taps) > most_gates):
                return None
            circuit = self._placed(circuit, taps, host, kinds[kinds.index(kind) - 1])
        return None

    def _placed(self, circuit: Verified, taps: list[Leg], host: Host, hooks: Kind) -> Verified:
        """With the check, in an order in which faults of the kind `hooks` do least harm."""
        by_depth = self.goal != Goal("size")
        if len(taps) <= FREE_OF_HOOKS:
            return with_check(circuit, taps, host, self.random, by_depth)
        early = [by_depth, *[False] * (_PLACEMENTS - 1)]
        orders = (with_check(circuit, taps, host, self.random, each) for each in early)
        return min(orders, key=lambda each: (len(each.harms(hooks)), self.rank(each)))

    def _hosts(self, circuit: Verified) -> list[Host]:
        """The free wires next to the circuit, or else the times at which a spare wire is free."""
        used, end = {*circuit.layout, *circuit.ancillas}, len(circuit.gates)
        if self.device:
            free = sorted({near for wire in used for near in self.device.neighbours(wire)} - used)
            hosts = [Host(wire, self.device.neighbour_masks[wire], 0, end) for wire in free]
        else:
            changes = [0] * (end + 1)
            for segment, wire in enumerate(circuit.wires):
                if wire in circuit.ancillas:
                    first, last = circuit.spans[segment]
                    if first > 0 and last < end:
                        changes[first] += 1
                        changes[last + 1] -= 1
            busy, most = list(accumulate(changes)), inf if self.spare is None else self.spare
            runs = groupby(range(end + 1), lambda place: busy[place] < most)
            times = [list(run) for is_free, run in runs if is_free]
            fresh = next(wire for wire in count() if wire not in used)
            hosts = [Host(fresh, -1, run[0], run[-1]) for run in times]
        return self.random.sample(hosts, min(len(hosts), _HOSTS))

    def _pruned(self, circuit: Verified) -> Verified:
        for ancilla in list(circuit.ancillas):
            if ancilla in circuit.ancillas and (rest := circuit.without(ancilla)).is_tolerant:
                circuit = rest
        return circuit

    def _reordered(self, circuit: Verified) -> Verified:
        """The same circuit, with the gates that share no wire in a random order."""
        ready, timed = dict.fromkeys(circuit.wires, 0.0), []
        for gate in circuit.gates:
            time = max(ready[gate.a], ready[gate.b]) + 0.1 + self.random.random()
            ready[gate.a] = ready[gate.b] = time
            timed.append((time, gate))
        return circuit.with_gates([gate for _, gate in sorted(timed)])

    def _moved(self, circuit: Verified) -> Verified | None:
        """The circuit with one end of a gate moved to a segment of the same effect, or with a gate
        at another time, if it still makes the state."""
        random, gates = self.random, list(circuit.gates)
        self.demand.work += 20 + len(gates)
        if not gates:
            return None
        place, side = random.randrange(len(gates)), random.randrange(2)
        a, b, p, q = gates[place]
        a, b, p, q = (b, a, q, p) if side else (a, b, p, q)
        effect = circuit.effects[2 * place + side][p]
        paulis = (p,) if self.demand.is_css else self.demand.kinds[0]
        alike = [
            (segment, pauli)
            for segment, own in enumerate(circuit.effects)
            for pauli in paulis
            if own[pauli] == effect and circuit.wires[segment] != b
        ]
        segment, p = random.choice(alike)
        a, time = circuit.wires[segment], random.randint(*circuit.spans[segment])
        if self.device and not self.device.allows(a, b):
            return None
        gates.insert(time, PauliGate(a, b, p, q))
        del gates[place + (time <= place)]
        other = circuit.with_gates(gates)
        return other if other.is_valid else None
