"""Guessing where a circuit leaves its outputs, if its file does not say. `check/` confirms them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, permutations, product
from math import factorial, prod
from typing import TypeAlias

from refsynth.check.pairs import Pair
from refsynth.check.program_audit import Hints, in_blocks
from refsynth.check.program_form import NEGLIGIBLE, NormalForm, fresh_tags
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Target
from refsynth.model.pauli import conjugate_columns
from refsynth.model.program import Operation

Match: TypeAlias = dict[int, int]
_MARGIN = 1e-6


def outputs_of_circuit(circuit: Circuit, target: Target) -> list[int] | None:
    """The only wires on which a Clifford circuit can leave the target's outputs, if it has any."""
    n = target.num_qubits
    xs, zs = [0] * circuit.num_qubits, [0] * circuit.num_qubits
    for qubit, wire in enumerate((circuit.input_layout or range(circuit.num_qubits))[:n]):
        xs[wire], zs[wire] = 1 << qubit, 1 << n + qubit
    conjugate_columns(xs, zs, circuit.gates)
    if isinstance(target, BitMatrix):
        found, wanted = xs, list(target.rows)
    else:
        columns = transpose_rows(target.rows, 2 * n)
        found = [x | z << 2 * n for x, z in zip(xs, zs, strict=True)]
        wanted = [columns[qubit] | columns[n + qubit] << 2 * n for qubit in range(n)]
    wires = {column: wire for wire, column in enumerate(found)}
    return [wires[column] for column in wanted] if wires.keys() >= set(wanted) else None


class Matches:
    """Values of `Pair.match` that may make a pair hold, the cheapest to find first.

    Once all are taken, `are_all` says whether no other can.
    """

    def __init__(
        self, pair: Pair[Operation], zeros: Collection[int], tolerance: float, hints: Hints
    ) -> None:
        self.hints = hints
        self.given, self.zeros, self.tolerance = pair.match, frozenset(zeros), tolerance
        self.are_all = False
        self.new, self.old = pair.new, pair.old

    @cached_property
    def pair(self) -> Pair[Operation]:
        """The two circuits on the wires that either uses."""
        used = {wire for operation in {*self.new, *self.old} for wire in operation.qubits}
        return Pair(self.new, self.old, {wire: wire for wire in sorted(used)})

    def __iter__(self) -> Iterator[Match]:
        seen = [self.given]
        forced = self.forced()
        self.are_all = forced is not None
        for guess in (
            [forced] if forced else chain(self._by_clifford_parts(), self._by_simulation())
        ):
            if (match := {wire: guess.get(wire, wire) for wire in self.given}) not in seen:
                seen.append(match)
                yield match

    def forced(self) -> Match | None:
        """The only match, if all outputs that are not zero end with a measurement into a bit."""
        touched = {wire for operation in set(self.pair.old) for wire in operation.qubits}
        match = _measured_alike(self.pair.new, self.pair.old)
        if not match or not match.keys() >= touched.union(self.given.keys() - self.zeros):
            return None
        return _completed(match, list(self.given))

    def _by_clifford_parts(self) -> Iterator[Match]:
        """Follow X and Z on each output back to the inputs, where Z on a zero wire is nothing."""
        wires, tags = list(self.pair.match), fresh_tags()
        zero = sum(1 << place for place, wire in enumerate(wires) if wire in self.zeros)
        slack = max(NEGLIGIBLE, min(2 * self.tolerance, 0.01))
        forms = [NormalForm(s, wires, tags, None, slack) for s in (self.pair.new, self.pair.old)]
        new, old = (
            {(f.xs[w].x, f.xs[w].z & ~zero, f.zs[w].x, f.zs[w].z & ~zero): w for w in wires}
            for f in forms
        )
        touched = {wire for operation in set(self.pair.old) for wire in operation.qubits}
        needed = {key: w for key, w in old.items() if w in touched or w not in self.zeros}
        if new.keys() >= needed.keys():
            yield _completed({wire: new[key] for key, wire in needed.items()}, wires)
        is_clifford = not any(form.events or form.moved for form in forms)
        self.are_all = is_clifford and touched.isdisjoint(self.zeros) and self.tolerance < 0.5

    def _by_simulation(self) -> Iterator[Match]:
        """Windows follow each wire through the SWAPs. Where they stop, test states tell more."""
        if self.are_all:
            return
        from refsynth.check.simulation.steps import OutOfReachError, Work, in_steps
        from refsynth.hints.marginals import cancelled_in_front, equal_outputs

        work, steps = Work(self.hints.poll), in_steps(self.pair, in_blocks(self.hints))
        with suppress(OutOfReachError):
            rest, ends, error = cancelled_in_front(steps, (), self.tolerance, self.hints.poll)
            yield _through(ends, rest.match)
            if (
                self.zeros.intersection(w for step in steps.old for w in step.qubits)
                or error > _MARGIN
            ):
                rest, ends, error = cancelled_in_front(steps, self.zeros, None, self.hints.poll)
            margin = max(self.tolerance, _MARGIN) + error
            if (ties := equal_outputs(rest, self.zeros, margin, work)) is None:
                self.are_all = True
                return
            orders = [permutations(new) if matters else [new] for _, new, matters in ties]
            count = prod(factorial(len(new)) for _, new, matters in ties if matters)
            most = 120 if all(len(part.match) <= 10 for part in rest.parts()) else 4
            olds = [wire for old, _, _ in ties for wire in old]
            for order in product(*orders) if count <= most else [[t[1] for t in ties]]:
                found = dict(zip(olds, chain(*order), strict=True))
                yield _through(ends, {**rest.match, **found})
            self.are_all = count <= most


def _measured_alike(new: Sequence[Operation], old: Sequence[Operation]) -> Match:
    """The wires of either circuit whose last operations are the last to measure into one bit."""
    wires = []
    for side in (new, old):
        last = {wire: k for k, operation in enumerate(side) for wire in operation.qubits}
        writers = {op.bits[0]: k for k, op in enumerate(side) if op.bits and op.qubits}
        plain = {
            b: k for b, k in writers.items() if side[k].name == "measure" and not side[k].condition
        }
        wires.append({b: w for b, k in plain.items() if last[w := side[k].qubits[0]] == k})
    return {wire: wires[0][bit] for bit, wire in wires[1].items() if bit in wires[0]}


def _through(ends: Sequence[Mapping[int, int]], match: Mapping[int, int]) -> Match:
    """A match of the wires that are left after the windows, for the wires before it."""
    new, old = ends
    return {old[wire]: new[end] for wire, end in match.items()}


def _completed(match: Match, wires: Sequence[int]) -> Match:
    taken = set(match.values())
    spare = (wire for wire in wires if wire not in taken)
    return {wire: match[wire] if wire in match else next(spare) for wire in wires}
