"""The kinds of `refsynth audit`, and the verdict of each: the claims that hold, and on what terms.

Each returns a `Report`, or raises on a failed check. Start with circuit.py.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from refsynth.errors import listed


class Condition(NamedTuple):
    """Something that a yes rests on. `flag` is what grants it, if anything can."""

    kind: str
    text: str
    flag: str | None
    granted: bool
    details: Mapping[str, object]

    def to_json(self) -> dict[str, object]:
        """An entry of `conditions`."""
        fields = {"kind": self.kind, "text": self.text, "flag": self.flag, "granted": self.granted}
        return fields | dict(self.details)


class Report(NamedTuple):
    """The claims that hold, as lines for people and as fields for `--json`."""

    lines: list[str]
    fields: dict[str, object]
    conditions: Sequence[Condition] = ()


@dataclass(frozen=True)
class Terms:
    """The flags of an audit that grant conditions. Each method below words one condition."""

    strict: bool = False
    allow_permutation: bool = False
    place: bool = False
    ancillas: int = 0
    use_zero_wires: bool = False
    metric: str | None = None
    tolerance: float | None = None
    allow_simulation: bool = False
    input_layout: tuple[int, ...] | None = None
    output_permutation: tuple[int, ...] | None = None
    """These two stand for the circuit's own declarations, and grant themselves."""

    def permuted(self, outputs: Sequence[int] | None, found: bool = False) -> list[Condition]:
        """Output k ends on wire `outputs[k]`. None if each ends where it began."""
        if outputs is None:
            return []
        text = f"with the outputs on wires {list(outputs)}" + ", as the audit found" * found
        granted = self.allow_permutation or self.output_permutation is not None
        details = {"wires": list(outputs), "declared": not found}
        return [Condition("permutation", text, "--allow-permutation", granted, details)]

    def placed(self, layout: Sequence[int] | None, width: int) -> list[Condition]:
        """Qubit k starts on wire `layout[k]`, and the others of `width` wires are at zero."""
        if layout is None:
            return []
        text = f"with the layout {list(layout)}"
        text += "; the other wires must start at zero, and end there" * (width > len(layout))
        granted = self.place or self.input_layout is not None
        return [Condition("layout", text, "--place", granted, {"wires": list(layout)})]

    def zero_inputs(self, wires: Sequence[int]) -> list[Condition]:
        """Wires that the target declares to start at zero."""
        text, details = f"for inputs that are zero on wires {listed([*wires])}", {"wires": [*wires]}
        condition = Condition("zero wires", text, "--use-zero-wires", self.use_zero_wires, details)
        return [condition] if wires else []

    def clean_ancillas(self, wires: Sequence[int], count: int) -> list[Condition]:
        """`wires` must start at zero. They are among the first `count` beyond the target's."""
        text = f"with the ancillas {listed([*wires])} as zero wires: they must start at zero"
        flag, details = f"--ancillas {count}", {"wires": list(wires)}
        return [Condition("ancillas", text, flag, count <= self.ancillas, details)] if wires else []

    def simulated(self) -> Condition:
        """The yes comes from floating-point matrices."""
        text = "by simulation in floating point"
        return Condition("simulation", text, "--allow-simulation", self.allow_simulation, {})

    def within(self, distance: float) -> Condition:
        """The circuits are near, but may not be equal."""
        text = f"within the tolerance {self.tolerance:g}: the distance is at most {distance:.2g}"
        details = {"tolerance": self.tolerance, "distance": distance}
        return Condition("tolerance", text, "--tolerance", True, details)

    def in_metric(self, metric: str) -> Condition:
        """What a certificate proves to be least."""
        other = "size" if metric == "depth" else "depth"
        text = f"in the metric {metric}: nothing is proven of the {other}"
        granted = metric == (self.metric or "depth")
        return Condition("metric", text, f"--metric {metric}", granted, {"metric": metric})


def refusal(conditions: Sequence[Condition]) -> str:
    """Why `--strict` says no, or "" if every condition is granted."""
    return "; and ".join(
        f"{condition.text} ({condition.flag or 'no flag'} grants that)"
        for condition in conditions
        if not condition.granted
    )
