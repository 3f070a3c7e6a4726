"""A random walk among the CNOT circuits of one matrix, towards few gates and few clashes.

The circuit lies on a timeline. Each layer has four moments, and a set of moments is a mask. Two
gates on a wire never share a moment, so their order is always clear. They may share a layer. That
is a clash, and a timeline without clashes is a circuit of at most that many layers.

Between two gates that read a wire, only the sum of what is added to it matters. A step takes up to
three gates of such a run, and makes their sum from at most two parities that other wires hold in
that time. So gates move, merge, split and cancel across any distance, as in decoding a syndrome.
Every other sweep works on the inverse transpose, where the runs are those of controls.
"""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple, TypeAlias

from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Topology

Addition: TypeAlias = tuple[int, int, int, int]
"""The clashes, moment, control and parity of a gate that may be added."""

MOMENTS = 4
# No script fitted the other numbers. benchmarks/size.py and ciphers.py measure their effect.
_MOST_TAKEN, _VISITS_TO_CLASHES = 3, 5
_TAKE_ANOTHER, _REVERSE, _SPLIT_DESPITE_CLASHES, _IGNORE_CLASHES = 0.6, 0.5, 0.6, 0.2
"""The chances of these choices within a step."""


class Timeline:
    """A CNOT circuit that knows where and when each parity is to be had.

    A gate is the one-bit mask of its moment, under each of its two wires.
    """

    def __init__(self, circuit: Circuit, layers: int) -> None:
        """Spread the circuit evenly. It may be up to `MOMENTS` times as deep as `layers`."""
        self.n = n = circuit.num_qubits
        self.layers, self.size, self.turned = layers, circuit.size, False
        self.ever = (1 << MOMENTS * layers) - 1
        self.firsts = self.ever // 15
        self.outputs = list(inverse_permutation(circuit.output_wires()))
        """The output that ends on each wire."""
        self.partners: list[dict[int, int]] = [{} for _ in range(n)]
        self.reads, self.writes, times = [0] * n, [0] * n, [0] * n
        for control, target in circuit.cnots():
            layer = max(times[control], times[target])
            times[control] = times[target] = layer + 1
            moment = 1 << (2 * layer + 1) * MOMENTS * layers // (2 * circuit.depth)
            self.partners[control][moment], self.partners[target][moment] = target, control
            self.reads[control] |= moment
            self.writes[target] |= moment
        self._follow_parities()

    def gates(self) -> list[tuple[int, int, int]]:
        """The moment, control and target of each gate, in order."""
        return sorted(
            (moment, control, target)
            for target, (partners, writes) in enumerate(
                zip(self.partners, self.writes, strict=True)
            )
            for moment, control in partners.items()
            if moment & writes
        )

    def circuit(self) -> Circuit:
        """The circuit as it stands."""
        pairs = ((t, c) if self.turned else (c, t) for _, c, t in self.gates())
        return Circuit.from_cnots(self.n, pairs, inverse_permutation(self.outputs))

    def turn(self) -> None:
        """Exchange all controls and targets, which gives the inverse transpose, or undoes that."""
        self.reads, self.writes, self.turned = self.writes, self.reads, not self.turned
        self._follow_parities()

    def _follow_parities(self) -> None:
        parities = [1 << wire for wire in range(self.n)]
        self.added: list[dict[int, int]] = [{} for _ in parities]
        """For each wire, the parity that is added to it at each moment."""
        self.holders: dict[int, dict[int, int]] = {}
        """For each parity, the wires that hold it and the moments when they do."""
        for moment, control, target in self.gates():
            self.added[target][moment] = parities[control]
            parities[target] ^= parities[control]
        for wire in range(self.n):
            self.toggle(wire, self.ever, 1 << wire)

    def parity_before(self, wire: int, moment: int) -> int:
        """What the wire holds just before the moment."""
        parity = 1 << wire
        for earlier, added in self.added[wire].items():
            if earlier < moment:
                parity ^= added
        return parity

    def parities(self, wire: int, span: int) -> Iterator[int]:
        """What the wire holds during a span of consecutive moments."""
        yield (parity := self.parity_before(wire, span & -span))
        writes = self.writes[wire] & span
        while writes:
            yield (parity := parity ^ self.added[wire][writes & -writes])
            writes &= writes - 1

    def toggle(self, wire: int, span: int, parity: int) -> None:
        """Enter in `holders`, or take out, a span on a wire that starts it with `parity`."""
        holders, writes = self.holders, self.writes[wire] & span
        span ^= writes
        while span:
            moment = writes & -writes
            if held := span & moment - 1:
                span ^= held
                if (wires := holders.get(parity)) is None:
                    holders[parity] = {wire: held}
                elif held := held ^ wires.get(wire, 0):
                    wires[wire] = held
                elif len(wires) > 1:
                    del wires[wire]
                else:
                    del holders[parity]
            if moment:
                parity ^= self.added[wire][moment]
                writes ^= moment

    def whole_layers(self, moments: int) -> int:
        """All the moments of the layers that these are in."""
        moments |= moments >> 1
        return ((moments | moments >> 2) & self.firsts) * 15

    def crowded(self, wire: int) -> int:
        """The moments of the gates that clash on a wire."""
        busy = self.reads[wire] | self.writes[wire]
        a, b, c, d = (busy >> place & self.firsts for place in range(MOMENTS))
        return busy & (a & b | c & d | (a | b) & (c | d)) * 15

    def clashes(self) -> int:
        """How many times a wire is used again within a layer."""
        busy = (reads | writes for reads, writes in zip(self.reads, self.writes, strict=True))
        return sum(b.bit_count() - self.whole_layers(b).bit_count() // MOMENTS for b in busy)

    def reverse_gate(self, control: int, moment: int) -> None:
        """Turn a gate round, and exchange its two wires from then on.

        The sum is where the later gates expect it, but they find the other term beside it. Neither
        wire may be in `holders`.
        """
        a, b, partners = control, self.partners[control][moment], self.partners
        other_term = self.parity_before(b, moment)
        for masks in (self.reads, self.writes):
            differ = (masks[a] ^ masks[b]) & -moment
            masks[a] ^= differ
            masks[b] ^= differ
        for tables in (self.added, partners):
            tables[a], tables[b] = (
                {k: v for k, v in tables[own].items() if k < moment}
                | {k: v for k, v in tables[other].items() if k >= moment}
                for own, other in ((a, b), (b, a))
            )
        self.added[a][moment] = other_term
        for wire in (a, b):
            for later, partner in partners[wire].items():
                if later >= moment and partner in (a, b):
                    partners[wire][later] = a + b - wire
                elif later >= moment:
                    partners[partner][later] = wire
        self.outputs[a], self.outputs[b] = self.outputs[b], self.outputs[a]


class Acceptance(NamedTuple):
    """The prices of a gate and of a clash, and the chance of accepting each unit more."""

    gate: int
    clash: int
    chance: float


class Walk(Timeline):
    """Only `Random.random` is drawn from, whose stream is frozen."""

    def __init__(
        self, circuit: Circuit, layers: int, device: Topology, may_permute: bool, random: Random
    ) -> None:
        super().__init__(circuit, layers)
        self.random, self.masks = random.random, device.target_masks
        self.neighbours = None if device.is_complete else [*map(device.neighbours, range(self.n))]
        self.may_permute = may_permute and device.is_complete
        self.acceptance = Acceptance(gate=1, clash=0, chance=0)

    def sweep(self, acceptance: Acceptance) -> int:
        """Step at every gate, in a random order, and then at those that clash. Count the steps."""
        self.acceptance, random, writes, steps = acceptance, self.random, self.writes, 0
        gates = [(random(), wire, at) for wire, added in enumerate(self.added) for at in added]
        for again in range(1 + _VISITS_TO_CLASHES * bool(acceptance.clash)):
            if again:
                crowded = [*map(self.crowded, range(self.n))]
                gates = [
                    (random(), wire, at)
                    for wire, added in enumerate(self.added)
                    for at in added
                    if at & (crowded[wire] | crowded[self.partners[wire][at]])
                ]
            if not gates:
                break
            steps += len(gates)
            for _, wire, moment in sorted(gates):
                if moment & writes[wire]:
                    self._step(wire, moment)
        self.turn()
        return steps

    def _step(self, wire: int, moment: int) -> None:
        random, reads, added = self.random, self.reads, self.added[wire]
        partners, (gate, clash, chance) = self.partners[wire], self.acceptance
        start, later = (reads[wire] & moment - 1).bit_length(), reads[wire] & -moment
        run = ((later & -later) - 1 & self.ever) >> start << start
        taken, total = [moment], added[moment]
        if self.writes[wire] & run != moment:
            others = [at for at in added if at & run and at != moment]
            while others and len(taken) < _MOST_TAKEN and random() < _TAKE_ANOTHER:
                taken.append(others.pop(int(random() * len(others))))
                total ^= added[taken[-1]]
        # The gate before the run may be turned round, if the run makes up for that.
        reverse = 0
        if self.may_permute and start and random() < _REVERSE:
            last = 1 << start - 1
            changed = total ^ self.parity_before(partners[last], 2 * last)
            if not changed or changed in self.holders or len(taken) > 1:
                reverse, total = last, changed
        budget, busy = gate * len(taken), reads[wire] | self.writes[wire]
        for at in taken:
            reads[control := partners[at]] ^= at
            busy ^= at
            if clash:
                layer = 15 << (at.bit_length() - 1 & -4)
                there = reads[control] | self.writes[control]
                budget += clash * (bool(busy & layer) + bool(there & layer))
        while random() < chance:
            budget += 1
        splits = len(taken) == 1 and not reverse and budget >= 2 * gate
        splits = splits and (not clash or random() < _SPLIT_DESPITE_CLASHES)
        new = self._decomposed(total, wire, run, busy, budget, splits) if total else ()
        if new is None:
            for at in taken:
                reads[partners[at]] |= at
        else:
            self._replace(wire, run, taken, new, reverse)

    def _decomposed(
        self, total: int, wire: int, run: int, busy: int, budget: int, splits: bool
    ) -> tuple[Addition, ...] | None:
        """One gate or two, within the budget, that add `total` to the wire during the run."""
        holders, (gate, clash, _), free = self.holders, self.acceptance, run & ~busy
        if total in holders and not splits:
            only = self._addition(total, wire, free, busy)
            if only and gate + clash * only[0] <= budget:
                return (only,)
        if (budget := budget - 2 * gate) < 0:
            return None
        if self.neighbours is None:
            terms = [parity for parity in holders if parity ^ total in holders]
        else:
            near = (p for other in self.neighbours[wire] for p in self.parities(other, run))
            terms = [parity for parity in near if parity ^ total in holders and parity in holders]
        while terms:
            term = terms.pop(int(self.random() * len(terms)))
            if (one := self._addition(term, wire, free, busy)) and clash * one[0] <= budget:
                two = self._addition(term ^ total, wire, free ^ one[1], busy | one[1])
                if two and clash * (one[0] + two[0]) <= budget:
                    return one, two
            if term ^ total in terms:
                terms.remove(term ^ total)
        return None

    def _addition(self, parity: int, wire: int, free: int, busy: int) -> Addition | None:
        """A gate that adds the parity at one of the `free` moments, mostly with fewest clashes."""
        best, random = None, self.random
        for control, moments in self.holders[parity].items():
            moments &= free & ~self.reads[control]
            if not moments or not self.masks[control] >> wire & 1:
                continue
            here = there = 0
            if self.acceptance.clash:
                here = self.whole_layers(busy)
                there = self.whole_layers(self.reads[control] | self.writes[control])
                if random() > _IGNORE_CLASHES:
                    moments = moments & ~(here | there) or moments & ~(here & there) or moments
            first = (moments & -moments).bit_length() - 1
            moments &= -1 << first + int(random() * (moments.bit_length() - first))
            moment = moments & -moments
            clashes = bool(moment & here) + bool(moment & there)
            if best is None or clashes < best[0] + (random() < 0.5):
                best = clashes, moment, control, parity
        return best

    def _replace(
        self, wire: int, run: int, taken: list[int], new: tuple[Addition, ...], reverse: int
    ) -> None:
        partners, added = self.partners, self.added[wire]
        if reverse:
            spans = [(w, self.ever, 1 << w) for w in (wire, partners[wire][reverse])]
        else:
            spans = [(wire, run, self.parity_before(wire, run & -run))]
        for span in spans:
            self.toggle(*span)
        for moment in taken:
            del partners[partners[wire].pop(moment)][moment], added[moment]
            self.writes[wire] ^= moment
        for _, moment, control, parity in new:
            partners[wire][moment], partners[control][moment] = control, wire
            added[moment] = parity
            self.reads[control] |= moment
            self.writes[wire] |= moment
        self.size += len(new) - len(taken)
        if reverse:
            self.reverse_gate(wire, reverse)
        for span in spans:
            self.toggle(*span)
