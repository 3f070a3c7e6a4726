"""The table of methods, read by `auto`, the command line, the docs, the oracle and the tests."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import MappingProxyType
from typing import Literal, TypeAlias

from refsynth.engine.race import Race
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError, shown
from refsynth.model import Circuit

Source: TypeAlias = Callable[[Task], Iterator[Circuit | Outcome]]

SETTINGS = ("effort", "allow_permutation", "one_qubit_gates", "goal", "given", "to_beat")
"""The fields of a task that many methods have no use for."""

_FAMILIES = ("full", "devices", "clifford", "clifford_search", "matrix_search", "size", "general")
"""The modules of methods/. The papers' come first, so that looking one up loads no search."""


@dataclass(frozen=True, kw_only=True)
class Method:
    """A synthesis method, as `methods()` lists it.

    `name` is what `synthesize` takes, `summary` gives the idea, and `source` the paper. `targets`
    are the kinds of operator that it accepts, `guarantee_text` is its bound on the depth, and
    `options` names its settings. Any other field is for refsynth's own use.
    """

    name: str
    summary: str
    source: str
    topologies: str
    """In words, the devices that the method accepts."""
    guarantee_text: str
    run: Callable[[Task], Circuit | Outcome]
    guarantee: Callable[[Task], int | None] = lambda _: None
    """A depth that no target of this size and kind exceeds, or None."""
    refusal: Callable[[Task], str | None] = lambda _: None
    """Why the method does not apply, as words that follow its name ("needs ..."), or None."""
    races: Callable[[Task], bool] = lambda _: True
    """Whether `auto` should spend time on the method at this size and effort."""
    targets: tuple[Literal["linear", "clifford"], ...] = ("linear",)
    options: tuple[str, ...] = ()
    searches: bool = False
    """Whether it is a costly search. `auto` runs one once, and a construction on each variant."""
    uses_ancillas: bool = False
    one_way_edges: bool = False
    """Whether it keeps to them itself. Otherwise gates are turned round with Hadamards."""
    places: bool = False
    """Whether it chooses the wires itself if asked to. Otherwise the driver chooses a region."""
    whole_device: bool = False
    """Whether it takes the device as it is, even if that is larger or in several parts."""
    reads: tuple[str, ...] = SETTINGS
    """The `SETTINGS` that `run` is told. Tasks that differ only in the others share one run."""

    @property
    def is_frozen(self) -> bool:
        """Whether it is a paper's method, whose circuits stay the same in every release."""
        return not self.source.startswith("refsynth")


def best_of(source: Source) -> Callable[[Task], Outcome]:
    """The `run` of a method that makes a stream of candidates. It can stop after the first."""

    def run(task: Task) -> Outcome:
        outcomes = (Outcome(c) if isinstance(c, Circuit) else c for c in source(task))
        return Race[Outcome](lambda outcome: task.goal.of(outcome.circuit)).run(outcomes)

    return run


@cache
def methods() -> Mapping[str, Method]:
    """Every method by its name."""
    return MappingProxyType(
        {name: m for family in _FAMILIES for name, m in _family(family).items()}
    )


def method_named(name: str) -> Method:
    """The entry for `name`, or an error that lists the names."""
    for family in _FAMILIES:
        if isinstance(name, str) and (entry := _family(family).get(name)):
            return entry
    raise InputError(f"unknown method {shown(name)}; the methods are {', '.join(methods())}")


@cache
def _family(module: str) -> Mapping[str, Method]:
    entries = import_module(f"refsynth.driver.methods.{module}").METHODS
    return {entry.name: entry for entry in entries}
