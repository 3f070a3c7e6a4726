"""Inputs aimed at what a method can meet, and the tally of what they reach.

A *feature* is one thing that a port must get right, such as a box or an entry of a table. An aim
makes candidates, runs the reference on each, and keeps those that reach a new feature. This file
has the tally and the aims of the methods for a line; block_aims.py has that of `blocks`.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from random import Random
from typing import NamedTuple, TypeAlias, TypeVar

from refsynth.device.path import hamiltonian_path
from refsynth.model import Circuit, Clifford, Target, Trace, TraceRecorder
from refsynth.model.target import as_clifford
from refsynth.synth.clifford.gates import Op
from refsynth.synth.clifford.line import synthesize_on_line
from refsynth.synth.clifford.runs import element_of, merge_pair_runs, pair_runs, shortest_words
from refsynth.testing.contract import Contract
from refsynth.testing.samples import in_kind, layered_targets, varied_targets

Feature: TypeAlias = tuple[str, Hashable]
"""The name of a group, as the report words it, and one member."""
Candidate = TypeVar("Candidate")

SAMPLED_UP_TO = 17
"""Above this size, rare features are sampled for only if no smaller size was tested."""
_NOT_NEEDED = "no input that was tried, of this kind and these sizes, uses the others"
_MERGE_PATIENCE, _MERGE_PATIENCE_ON_THREE = 60, 600
"""On three qubits the two merges overlap, which gives many rare runs. Larger sizes share 45."""


class Reach(NamedTuple):
    """The coverage of a run: it `reached` so many of the `total` cases that `what` names.

    `note` says why it did not reach the others.
    """

    what: str
    reached: int
    total: int
    note: str = ""

    def __str__(self) -> str:
        note = f": {self.note}" if self.note and self.reached < self.total else ""
        return f"{self.reached:,} of {self.total:,} {self.what}{note}"


class Aim:
    """The tally. By itself it aims at nothing, which suits a method without boxes."""

    def __init__(self, contract: Contract) -> None:
        self.contract = contract
        self.groups: dict[str, Reach] = {}
        self.seen: defaultdict[str, set[Hashable]] = defaultdict(set)

    def targets(self, n: int, generator: Random) -> Iterator[Target]:
        """Operators on n qubits, each of which reaches something that no earlier one did."""
        return iter(())

    def report(self) -> list[Reach]:
        """Each group that the sizes so far allow."""
        counts = ((each, len(self.seen[what])) for what, each in self.groups.items())
        return [each._replace(reached=k, total=max(k, each.total)) for each, k in counts]

    def expect(self, what: str, total: int, note: str = "") -> None:
        """Add a group to the report."""
        self.groups[what] = Reach(what, 0, total, note)

    def is_open(self, what: str) -> bool:
        """Whether a group has members that nothing has reached."""
        return what in self.groups and len(self.seen[what]) < self.groups[what].total

    def novel(
        self,
        candidates: Iterable[Candidate],
        features: Callable[[Candidate], Iterable[Feature]],
        patience: int | None = None,
    ) -> Iterator[Candidate]:
        """The candidates that reach a new feature, until `patience` in a row have not."""
        idle = 0
        for candidate in candidates:
            new = [
                (what, each) for what, each in features(candidate) if each not in self.seen[what]
            ]
            for what, each in new:
                self.seen[what].add(each)
            idle = 0 if new else idle + 1
            if new:
                yield candidate
            elif idle == patience:
                return


class KmsAim(Aim):
    """The two boxes of each stage."""

    _BOXES = "boxes"

    def targets(self, n: int, generator: Random) -> Iterator[Target]:
        if n > 1 and (self.is_open(self._BOXES) or not self.groups):
            self.expect(self._BOXES, 4, _NOT_NEEDED)
            device = self.contract.device(n).induced(range(n))
            candidates = varied_targets(self.contract.input_kind, device, generator)
            yield from self.novel(candidates, self._features, patience=3 if n > 2 else 30)

    def _features(self, target: Target) -> Iterator[Feature]:
        case = self.contract.case(target)
        trace = self.contract.reference(case, trace=True).trace if case else None
        for stage, boxes in trace.stages if trace else ():
            if stage.labels:
                yield from {(self._BOXES, (stage.name, len(box.gates))) for box in boxes}


class MaslovYangAim(Aim):
    """The three cases of its specification, each box with each phase, and the words of merges."""

    _CASES, _BOXES, _WORDS = (
        "cases (A, B and C)",
        "phased boxes",
        "two-qubit Cliffords in merged runs of gates",
    )

    def targets(self, n: int, generator: Random) -> Iterator[Target]:
        kind, device = self.contract.input_kind, self.contract.device(n).induced(range(n))
        if n < 2 or (path := hamiltonian_path(device)) is None:
            return
        patience = _MERGE_PATIENCE_ON_THREE if n == 3 else _MERGE_PATIENCE
        if n > SAMPLED_UP_TO and self.groups:
            return
        self.expect(self._CASES, 3, _NOT_NEEDED)
        self.expect(self._BOXES, 8, _NOT_NEEDED)
        if kind == "clifford":
            self.expect(self._WORDS, len(shortest_words(2)), _NOT_NEEDED)
        every = (Circuit(2, word) for word in shortest_words(2).values()) if n == 2 else ()
        listed = [*map(Clifford.from_circuit, every), *layered_targets(n, generator)]
        found = [*self.novel(filter(None, (in_kind(t, kind) for t in listed)), self._features)]
        found += self.novel(varied_targets(kind, device, generator), self._features, patience)
        yield from (as_clifford(target).on_wires(path, n) for target in found)

    def _features(self, target: Target) -> Iterator[Feature]:
        recorder = TraceRecorder()
        synthesize_on_line(as_clifford(target), self.contract.allow_permutation, recorder)
        trace = recorder.traces[0]
        yield self._CASES, trace.segments[-1].name
        if trace.phases:
            for box in trace.stages[1][1]:
                i, j = box.labels
                yield self._BOXES, (len(box.gates), trace.phases.schedule[i][j])
            if trace.segments[-1].name == "tail":
                yield from ((self._WORDS, element_of(2, run)) for run in _merged_runs(trace))


def _merged_runs(trace: Trace) -> Iterator[list[Op]]:
    """Each run whose word the two merges of case C look up, on the wires 0 and 1."""
    gates: list[Op] = [g for part in trace.segments[1:] for g in part.unmerged or part.gates]
    clearing, reversal = (sum(len(box.gates) for box in boxes) for _, boxes in trace.stages)
    schedule, reach = trace.phases.schedule if trace.phases else (), 3 * len(trace.qubits)
    head = clearing + reversal + sum(e > 0 for i, row in enumerate(schedule) for e in row[i:])
    start, stop = max(clearing - reach, 0), min(clearing + reach, head)
    merged = gates[:start] + merge_pair_runs(gates[start:stop]) + gates[stop:head]
    for window in (gates[start:stop], merged[-reach:] + gates[head : head + reach]):
        for run in pair_runs(window):
            if sum(name == "cx" for name, _ in run) > 1:
                yield [(name, tuple(map(run[0][1].index, qubits))) for name, qubits in run]
