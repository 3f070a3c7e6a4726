"""The verdict of an audit: the claims that hold and on what terms, or why one does not."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from refsynth.check import CheckError, Witness
from refsynth.check.faults import NotTolerantError
from refsynth.check.program_audit import NearlyEqualError, UnmeasuredDifferenceError
from refsynth.check.program_form import EXACT
from refsynth.errors import InputError, UndecidedError, listed, shown
from refsynth.hints import Search, TimeIsUp


class Condition(NamedTuple):
    """Something that a verdict assumes.

    `kind` names it, such as "permutation", `text` says it in words, and `details` has its wires or
    figures. `flag` is the option that accepts it under `--strict`, if any does, and `granted` says
    whether that was given.
    """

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
    bits: bool = False
    search: Search = field(default_factory=Search)

    def __post_init__(self) -> None:
        tolerance = self.tolerance
        if not (
            tolerance is None or (isinstance(tolerance, int | float) and 0 <= tolerance < math.inf)
        ):
            raise InputError(f"the tolerance must be a number, 0 or more, not {shown(tolerance)}")
        if self.ancillas < 0:
            raise InputError(f"the number of ancillas must be 0 or more, not {self.ancillas}")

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

    def bits_alone(self) -> Condition:
        """Nothing is said of the qubits, or of other inputs."""
        text = "for the measured bits alone, and only when all qubits start at zero"
        return Condition("bits", text, "--bits", self.bits, {})

    def within(self, distance: float) -> list[Condition]:
        """The circuits are near, but may not be equal."""
        if self.tolerance is None or distance <= EXACT:
            return []
        text = f"within the tolerance {self.tolerance:g}: the distance is at most {distance:.2g}"
        details = {"tolerance": self.tolerance, "distance": distance}
        return [Condition("tolerance", text, "--tolerance", True, details)]

    def in_metric(self, metric: str) -> Condition:
        """What a certificate proves to be least."""
        other = "size" if metric == "depth" else "depth"
        text = f"in the metric {metric}: nothing is proven of the {other}"
        granted = metric == (self.metric or "depth")
        return Condition("metric", text, f"--metric {metric}", granted, {"metric": metric})


class UndeclaredPermutationError(CheckError):
    """The circuit is right only with its outputs on `outputs`, which nothing said or allowed."""

    def __init__(self, error: CheckError, outputs: list[int]) -> None:
        reason = (
            f"{error.witness.reason}; it holds with the outputs on wires {outputs},"
            " which --allow-permutation accepts"
        )
        super().__init__(error.witness._replace(reason=reason))
        self.outputs = outputs


@dataclass(frozen=True)
class Verdict:
    """The answer of an audit. It is true only for a yes, and prints as the command reports it.

    - `answer`: "yes", "no" or "undecided".
    - `claims`: for a yes, what holds, in words.
    - `conditions`: what the answer assumes, such as outputs on other wires.
    - `witness`: for a no, what fails and where.
    - `error`: for any answer but yes, the reason.
    """

    answer: Literal["yes", "no", "undecided"]
    conditions: tuple[Condition, ...] = ()
    witness: Witness | None = None
    claims: tuple[str, ...] = ()
    fields: Mapping[str, object] = field(default_factory=dict, repr=False)
    """The figures of the circuit, or of the failure, as `to_json` has them."""
    error: CheckError | UndecidedError | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.answer == "yes"

    def __str__(self) -> str:
        head = (
            [f"ok: {claim}" for claim in self.claims] if self else [f"{self.answer}: {self.error}"]
        )
        return "\n".join([*head, *(f"condition: {each.text}" for each in self.conditions)])

    def to_json(self) -> dict[str, object]:
        """What `refsynth audit --json` prints."""
        found: dict[str, object] = {"ok": {"yes": True, "no": False}.get(self.answer)}
        found["answer"] = self.answer
        if not self:
            found |= {
                "message": str(self.error),
                "witness": self.witness and self.witness._asdict(),
            }
        return {**found, **self.fields, "conditions": [each.to_json() for each in self.conditions]}


def verdict_of(reports: Iterable[Report], terms: Terms) -> Verdict:
    """Run the checks that make `reports`."""
    try:
        done = list(reports)
    except UnmeasuredDifferenceError as doubt:
        text = (
            "about the gates, not the results: the difference spreads too widely to rule out that"
            " the final measurements hide it"
        )
        error = CheckError(doubt.witness._replace(reason=f"{doubt.witness.reason} ({text})"))
        return _failed(error, Condition("before measurement", text, None, False, {}))
    except (CheckError, UndecidedError) as failure:
        return _failed(failure)
    except TimeIsUp:
        return _failed(UndecidedError("the audit timed out before it could decide"))
    conditions = [*{each.text: each for report in done for each in report.conditions}.values()]
    if refused := [each for each in conditions if terms.strict and not each.granted]:
        reason = "; and ".join(f"{c.text} ({c.flag or 'no flag'} accepts that)" for c in refused)
        return _failed(
            CheckError(Witness("--strict", f"the claims hold only {reason}")), *conditions
        )
    fields = {key: value for report in done for key, value in report.fields.items()}
    lines = tuple(line for report in done for line in report.lines)
    return Verdict("yes", tuple(conditions), None, lines, fields)


def _failed(error: CheckError | UndecidedError, *conditions: Condition) -> Verdict:
    fields: dict[str, object] = {}
    if isinstance(error, UndeclaredPermutationError):
        fields["output_permutation"] = error.outputs
    if isinstance(error, NotTolerantError):
        fields["harmful_faults"] = [fault._asdict() for fault in error.faults]
    if isinstance(error, NearlyEqualError):
        fields["distance"] = [max(error.least, 0), error.most if error.most < math.inf else None]
    if isinstance(error, CheckError):
        return Verdict("no", conditions, error.witness, (), fields, error)
    return Verdict("undecided", conditions, None, (), fields, error)
