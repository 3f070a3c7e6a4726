"""The cases of a run, size by size: the contract's own, the aimed ones, and then a climb.

The climb goes towards the longest and the deepest circuits, which random inputs do not reach.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from random import Random
from typing import Literal, NamedTuple, TypeAlias

from refsynth.driver.registry import method_named
from refsynth.errors import InputError, NotConvergedError, shown
from refsynth.formats.json.oracle import Case
from refsynth.model import Circuit
from refsynth.synth.blocks.store import LARGEST_BLOCK
from refsynth.testing.aims import Aim, KmsAim, MaslovYangAim
from refsynth.testing.block_aims import BlocksAim
from refsynth.testing.contract import Contract
from refsynth.testing.samples import layered_targets, nearby_target, word_edge_targets

Measure: TypeAlias = Literal["size", "depth"]

_WORK_PER_EXAMPLE = 40_000
"""For all sizes together. A step on n qubits counts as n^2 + `_WORK_PER_STEP`."""
_WORK_PER_STEP = 150
_STEPS_PER_EXAMPLE_AND_QUBIT = 6
"""The most steps at one size: a small one reaches its peak early."""
_FEWEST_STEPS = 12


class Settings(NamedTuple):
    """Which cases a run asks for; see `check_port`."""

    examples: int
    seed: int
    aim: bool
    largest_block: int


def _climbing_steps(n: int, examples: int, sizes: int) -> int:
    """The steps at size n, of so many `sizes` in all. Up to 3 qubits there is little to climb."""
    steps = _WORK_PER_EXAMPLE * examples // sizes // (n * n + _WORK_PER_STEP)
    steps = min(steps, _STEPS_PER_EXAMPLE_AND_QUBIT * examples * n)
    return steps if n > 3 and steps >= _FEWEST_STEPS else 0


class Peaks:
    """For each measure, the greatest value so far, and the latest case that had it."""

    def __init__(self) -> None:
        self.best: dict[Measure, tuple[int, Case]] = {}

    def offer(self, case: Case, circuit: Circuit) -> None:
        """A tie replaces the peak, so that a climb can cross level ground."""
        values: dict[Measure, int] = {"size": circuit.size, "depth": circuit.depth}
        for measure, value in values.items():
            if value >= self.best.get(measure, (0,))[0]:
                self.best[measure] = value, case

    def climb(self, contract: Contract, steps: int, generator: Random) -> Iterator[Case]:
        """Cases near the peaks, two for size to one for depth. Offer each before the next."""
        for step in range(steps):
            measure: Measure = "size" if step % 3 else "depth"
            _, peak = self.best[measure]
            if case := contract.case(nearby_target(contract.input_kind, peak.target, generator)):
                yield case


def aim_for(contract: Contract, settings: Settings) -> Aim:
    """A fresh tally, with the aim of the contract's method if it has one."""
    if settings.largest_block not in range(1, LARGEST_BLOCK + 1):
        wrong = shown(settings.largest_block)
        raise InputError(f"tables have blocks of 1 to {LARGEST_BLOCK} wires, not of {wrong}")
    if contract.method == "blocks":
        return BlocksAim(contract, settings.largest_block)
    return {"kms": KmsAim, "maslov-yang": MaslovYangAim}.get(contract.method or "", Aim)(contract)


def planned_cases(
    contract: Contract, n: int, settings: Settings, aim: Aim, peaks: Peaks
) -> Iterator[Case]:
    """The cases on n qubits. The last ones climb from the `peaks` of the replies before them."""
    yield from contract.cases_of_size(n, settings.examples, settings.seed)
    if settings.aim:
        generator = Random(f"aim {settings.seed} {n}")
        targets = word_edge_targets(contract.input_kind, n, generator)
        targets += layered_targets(n, generator) if n > 1 else []
        yield from filter(None, map(contract.case, chain(targets, aim.targets(n, generator))))
        steps = _climbing_steps(n, settings.examples, len(contract.tested_sizes))
        yield from _climbed_cases(contract, peaks, steps, generator)


def _climbed_cases(contract: Contract, own: Peaks, steps: int, generator: Random) -> Iterator[Case]:
    """The peaks of a climb on the reference, and then each step of one on the port's `own` replies.

    Only a paper's method is climbed, and not if the port must have its gates anyway.
    """
    if steps and contract.method and method_named(contract.method).is_frozen:
        reference_steps = 0 if contract.gate_for_gate else steps // 3
        yield from _reference_peaks(contract, own, reference_steps, generator)
        steps -= reference_steps
    yield from own.climb(contract, steps, generator)


def _reference_peaks(contract: Contract, own: Peaks, steps: int, generator: Random) -> list[Case]:
    peaks, starts = Peaks(), [case for _, case in own.best.values()] * bool(steps)
    with suppress(NotConvergedError):
        for case in chain(starts, peaks.climb(contract, steps, generator)):
            peaks.offer(case, contract.reference(case).circuit)
    return [case for _, case in peaks.best.values()]
