"""A machine's error rates, and the estimate of a circuit's chance of success that they give.

The estimate takes errors to be independent, and any one of them to spoil the run. An operation with
the error rate e adds -ln(1 - e) to the expected errors. A qubit that waits for a time t adds
t / (6 T1) + t / (3 T2), which is the mean infidelity of its decay. The success is exp(-sum).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import NamedTuple

from refsynth.errors import InputError, counted, shown
from refsynth.model.gate import Pair
from refsynth.model.program import Operation
from refsynth.model.program.gates import ANNOTATIONS, NOISE
from refsynth.model.program.timing import gate_axes
from refsynth.model.topology import Topology, validated_edge

ONE_ERROR = 10**12
"""Expected errors are whole numbers, of which so many make one. So all machines rank alike."""
_DEAD = 1000 * ONE_ERROR
"""What an error rate of 1 counts for. The success is then 0 as a float."""
_SHORTEST, _LONGEST = 1e-15, 1
"""In seconds: the least T1 or T2, and the longest operation. Beyond these the unit is wrong."""


class QubitRates(NamedTuple):
    """`gate_error` is that of any one-qubit gate but a Z rotation, which is free, and but X if
    there is an `x_error`. Times are in seconds."""

    gate_error: float = 0.0
    readout_error: float = 0.0
    gate_time: float = 0.0
    readout_time: float = 0.0
    t1: float = math.inf
    t2: float = math.inf
    x_error: float | None = None


class Coupler(NamedTuple):
    """The machine's two-qubit gate from `control` to `target`. A CZ serves both directions."""

    control: int
    target: int
    error: float = 0.0
    time: float = 0.0


class Estimate(NamedTuple):
    """The expected errors of a circuit's operations, and those of its qubits while they wait."""

    operation_errors: float
    idle_errors: float

    @property
    def success(self) -> float:
        """The estimated chance of a run without any error."""
        return math.exp(-self.operation_errors - self.idle_errors)

    def to_json(self) -> dict[str, object]:
        """The success, and the two sums."""
        return {"success": self.success, **self._asdict()}

    def __str__(self) -> str:
        parts = f"{self.operation_errors:.3g} in operations, {self.idle_errors:.3g} while idle"
        return f"estimated success {self.success:.3g}; expected errors: {parts}"


class Usage(NamedTuple):
    """What a circuit asks of each wire and coupler, wherever on a machine it is put."""

    one_qubit: Counter[tuple[str, int]]
    """By kind, which is "gate", "x" or "measure", and by wire."""
    two_qubit: Counter[Pair]
    idle_seconds: dict[int, float]
    """For each wire that has any operation."""


@dataclass(frozen=True, repr=False)
class Calibration:
    """The rates of a machine, and the names of its own gates. An error rate of 1 means dead."""

    qubits: tuple[QubitRates, ...]
    couplers: tuple[Coupler, ...]
    basis: tuple[str, ...] = ("cx", "rz", "sx", "x")

    def __post_init__(self) -> None:
        object.__setattr__(self, "qubits", tuple(QubitRates(*each) for each in self.qubits))
        object.__setattr__(self, "couplers", tuple(Coupler(*each) for each in self.couplers))
        object.__setattr__(self, "basis", tuple(self.basis))
        for index, qubit in enumerate(self.qubits):
            for name, value in qubit._asdict().items():
                if name != "x_error" or value is not None:
                    require_rate(name, value, f"qubit {index}")
        for coupler in self.couplers:
            place = f"the coupler {shown(list(coupler[:2]))}"
            try:
                validated_edge((coupler.control, coupler.target), self.num_qubits)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            require_rate("error", coupler.error, place)
            require_rate("time", coupler.time, place)
        listings = Counter(coupler[:2] for coupler in self.couplers)
        if twice := next((arc for arc, count in listings.items() if count > 1), None):
            raise InputError(f"the coupler {list(twice)} is listed twice")

    @property
    def num_qubits(self) -> int:
        """The number of qubits, dead ones included."""
        return len(self.qubits)

    @cached_property
    def dead_qubits(self) -> frozenset[int]:
        """Those whose gates or readout always fail."""
        rates = ((q.gate_error, q.readout_error, q.x_error) for q in self.qubits)
        return frozenset(index for index, errors in enumerate(rates) if 1 in errors)

    def dead_among(self, operations: Iterable[Operation]) -> list[int]:
        """The dead qubits on which the operations act."""
        used = {qubit for op in operations if op.name != "barrier" for qubit in op.qubits}
        return sorted(used & self.dead_qubits)

    @cached_property
    def topology(self) -> Topology:
        """The couplers that work. A dead qubit keeps its number, and has no edge."""
        dead = {coupler[:2] for coupler in self.couplers if coupler.error == 1}
        arcs = {c[:2] for c in self.couplers if self.dead_qubits.isdisjoint(c[:2])} - dead
        if is_symmetric := "cz" in self.basis:
            arcs = {(a, b) for a, b in arcs if (b, a) not in dead}
        return Topology.from_edges(arcs, self.num_qubits, directed=not is_symmetric)

    def working_part(self, device: Topology) -> Topology:
        """The device without what is dead, and with a one-way coupler only in its direction."""
        if device.num_qubits > self.num_qubits:
            sizes = f"{device.num_qubits} qubits, but the calibration has {self.num_qubits}"
            raise InputError(f"the topology ({device}) has {sizes}")
        if stray := next((edge for edge in device.edges if edge not in self.coupler_on), None):
            raise InputError(
                f"the topology ({device}) joins qubits {stray[0]} and {stray[1]}, but the"
                " calibration has no such coupler: without a topology, it gives the device"
            )
        given = {arc for edge in device.edges for arc in (edge, edge[::-1]) if device.allows(*arc)}
        own = self.topology.arcs
        arcs = {
            (a, b) for a, b in given if (a, b) in own or ((b, a) in own and (b, a) not in given)
        }
        return (
            device if arcs == given else Topology.from_edges(arcs, device.num_qubits, directed=True)
        )

    @cached_property
    def coupler_on(self) -> dict[Pair, Coupler]:
        """For each joined pair, in either order, the coupler that a gate on it would use."""
        found = {(c.target, c.control): c for c in self.couplers}
        return found | {(c.control, c.target): c for c in self.couplers}

    @cached_property
    def edge_costs(self) -> dict[Pair, int]:
        """The expected errors of a gate on each working edge, in its better direction."""
        costs: dict[Pair, int] = {}
        for a, b in self.topology.arcs:
            cost = _cost(self.coupler_on[a, b].error)
            costs[a, b] = costs[b, a] = min(cost, costs.get((a, b), cost))
        return costs

    @cached_property
    def qubit_costs(self) -> dict[str, list[int]]:
        """For each kind of operation of a `Usage`, its expected errors on each qubit."""
        qubits = self.qubits
        return {
            "gate": [_cost(q.gate_error) for q in qubits],
            "x": [_cost(q.gate_error if q.x_error is None else q.x_error) for q in qubits],
            "measure": [_cost(q.readout_error) for q in qubits],
        }

    def idle_cost(self, qubit: int, seconds: float) -> int:
        """The expected errors of a qubit that waits."""
        rates = self.qubits[qubit]
        return round(ONE_ERROR * seconds * (1 / (6 * rates.t1) + 1 / (3 * rates.t2)))

    def usage(self, operations: Sequence[Operation]) -> Usage:
        """Of operations in the machine's gates, with each as late as it can be.

        A qubit waits from its first operation to the end of the circuit, whenever it has none. A
        reset takes the time of a readout, and has no error.
        """
        one_qubit, two_qubit = Counter[tuple[str, int]](), Counter[Pair]()
        before_end: dict[int, float] = {}
        busy: dict[int, float] = {}
        first: dict[int, float] = {}
        steps = {op: self._step(op) for op in dict.fromkeys(operations)}
        for operation in reversed(operations):
            (kind, seconds), qubits = steps[operation], operation.qubits
            if kind == "pair":
                two_qubit[qubits[0], qubits[1]] += 1
            elif kind in self.qubit_costs:
                one_qubit[kind, qubits[0]] += 1
            tested = operation.condition.bits if operation.condition else ()
            wires = (*qubits, *(-1 - bit for bit in (*operation.bits, *tested)))
            start = seconds + max([before_end.get(wire, 0.0) for wire in wires], default=0.0)
            before_end.update(dict.fromkeys(wires, start))
            for qubit in qubits if kind else ():
                busy[qubit] = busy.get(qubit, 0.0) + seconds
                first[qubit] = start
        idle = {q: max(first[q] - seconds, 0.0) for q, seconds in busy.items()}
        return Usage(one_qubit, two_qubit, idle)

    def _step(self, operation: Operation) -> tuple[str, float]:
        """Its kind and its duration. The kind is empty if the machine has nothing to do."""
        name, qubits = operation.name, operation.qubits
        axes = gate_axes(operation._replace(condition=None))
        if len(qubits) == 2 and name != "barrier" and name not in NOISE | ANNOTATIONS:
            axes = "--"
        if axes is None and name not in ("measure", "reset"):
            return "", 0.0
        if max(qubits) >= self.num_qubits:
            known = counted(self.num_qubits, "qubit")
            raise InputError(f"{shown(str(operation))} is off the calibration, which has {known}")
        if len(qubits) > 1:
            if (coupler := self.coupler_on.get((qubits[0], qubits[1]))) is None:
                raise InputError(f"the calibration has no coupler for {shown(str(operation))}")
            return "pair", coupler.time
        if axes is None:
            return name, self.qubits[qubits[0]].readout_time
        if axes == "z":
            return "phase", 0.0
        return "x" if name == "x" else "gate", self.qubits[qubits[0]].gate_time

    def costs(self, usage: Usage) -> tuple[int, int]:
        """The two parts of the `Estimate`, in units of 1 / `ONE_ERROR`."""
        single, pairs = usage.one_qubit.items(), usage.two_qubit.items()
        errors = sum(count * self.qubit_costs[kind][qubit] for (kind, qubit), count in single)
        errors += sum(count * _cost(self.coupler_on[pair].error) for pair, count in pairs)
        return errors, sum(self.idle_cost(*wait) for wait in usage.idle_seconds.items())

    def __repr__(self) -> str:
        edges = counted(len(self.topology.edges), "working coupler")
        return f"<Calibration of {self.num_qubits} qubits: {edges}, {','.join(self.basis)}>"


def require_rate(name: str, value: object, place: str) -> float:
    """The value of a field of `QubitRates` or `Coupler`, if it is a number that the field takes."""
    number = math.nan
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            number = float(value)
    if name.endswith("error"):
        is_valid, wanted = 0 <= number <= 1, "a number from 0 to 1"
    elif name.endswith("time"):
        is_valid, wanted = 0 <= number <= _LONGEST, f"a number of seconds from 0 to {_LONGEST}"
    else:
        is_valid, wanted = number >= _SHORTEST, "a number of seconds above 0"
    if not is_valid:
        raise InputError(f"{place}: {name} is {shown(value)}, but it must be {wanted}")
    return number


def _cost(error: float) -> int:
    return _DEAD if error == 1 else round(-ONE_ERROR * math.log1p(-error))
