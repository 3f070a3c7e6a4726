"""A `Calibration` from refsynth's own file, IBM's properties, or a Qiskit backend or `Target`.

Each source gives a table of what it states. A rate that it leaves out is then the median of those
of its kind, with a note. If it states none of a kind, there is no such error.

Our own file may also have a `name`, the `format` "refsynth-calibration" and the `version` 1.
Without a list of qubits, its couplers give their number. A T1 or T2 of 0 from IBM counts as left
out. A negative value, an error above 1 and a duration above a second are refused.
"""

import math
import os
from collections import Counter
from collections.abc import Callable
from itertools import permutations
from statistics import median
from typing import Any, Protocol, TypeAlias

from refsynth.errors import InputError, counted, require_qubit_count, shown
from refsynth.formats.json import (
    as_list,
    as_object,
    as_text,
    as_whole,
    as_wholes,
    load_json,
    require_format,
)
from refsynth.formats.source import Source, tell
from refsynth.model import Pair
from refsynth.model.calibration import Calibration, Coupler, QubitRates, require_rate
from refsynth.model.topology import validated_edge

FORMAT, VERSION = "refsynth-calibration", 1
_TWO_QUBIT_GATES = ("cz", "ecr", "cx")
"""A coupler has the rates of the first of these that it has, or else of any other gate."""
_ONE_QUBIT_GATES = ("sx", "u2", "rx", "ry", "h", "u", "u3", "r", "x")
"""Likewise for a qubit."""
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9, "ps": 1e-12}
_IBM_NAMES = {
    "T1": "t1",
    "T2": "t2",
    "readout_error": "readout_error",
    "readout_length": "readout_time",
    "gate_error": "error",
    "gate_length": "time",
}

_Rates: TypeAlias = dict[str, object]
_Gates: TypeAlias = dict[tuple[int, ...], dict[str, _Rates]]
"""By qubits and then by name: the "error" and the "time" of each gate."""


class Backend(Protocol):
    """A Qiskit backend or `Target`. It is read by its attributes, so Qiskit is not imported."""

    @property
    def operation_names(self) -> Any: ...


CalibrationLike: TypeAlias = Calibration | Backend | str | os.PathLike[str]


def is_backend(value: object) -> bool:
    """Whether it is a Qiskit backend or `Target`."""
    return hasattr(getattr(value, "target", value), "qubit_properties")


def as_calibration(given: CalibrationLike) -> Calibration:
    """The calibration itself, that of a backend or `Target`, or that in the named file."""
    if isinstance(given, Calibration):
        return given
    if isinstance(given, str | os.PathLike):
        return read_calibration(given)
    if not is_backend(given):
        raise InputError(
            "a calibration is a Calibration, the name of its file, or a Qiskit backend or Target,"
            f" not {shown(given)}"
        )
    return calibration_of_target(getattr(given, "target", given), lambda text: tell("note", text))


def read_calibration(path: str | os.PathLike[str]) -> Calibration:
    """The error rates in refsynth's own JSON file, or in IBM's backend properties."""
    source = Source.read(path)
    with source.blamed():
        fields = as_object(load_json(source), "a calibration")
        if "format" in fields or "couplers" in fields:
            return _from_own(fields, source.note)
        if "qubits" in fields and "gates" in fields:
            return _from_properties(fields, source.note)
        raise InputError(
            "this is no calibration: refsynth's own has the key 'couplers',"
            " and IBM's properties have 'qubits' and 'gates'"
        )


def _from_own(fields: dict[str, object], note: Callable[[str], None]) -> Calibration:
    require_format({"version": VERSION} | fields, FORMAT, VERSION)
    _require_keys(fields, "the file", "format", "version", "name", "basis", "qubits", "couplers")
    names = as_list(fields.get("basis", list(Calibration.basis)), "basis")
    basis = tuple(as_text(name, "a gate of the basis") for name in names)
    couplers: dict[Pair, _Rates] = {}
    for index, entry in enumerate(as_list(fields.get("couplers"), "couplers")):
        rates = dict(as_object(entry, place := f"couplers[{index}]"))
        _require_keys(rates, place, "qubits", "error", "time", "one_way")
        a, b = _pair(as_wholes(rates.pop("qubits", None), f"{place}.qubits"), place)
        if not isinstance(one_way := rates.pop("one_way", False), bool):
            raise InputError(f"{place}.one_way is {shown(one_way)}, but it must be true or false")
        for arc in [(a, b)] if one_way else [(a, b), (b, a)]:
            if couplers.setdefault(arc, rates) is not rates:
                raise InputError(f"{place}: qubits {a} and {b} have a coupler already")
    unlisted: list[object] = [{}] * (max(map(max, couplers), default=-1) + 1)
    qubits = []
    for index, entry in enumerate(as_list(fields.get("qubits", unlisted), "qubits")):
        qubits.append(as_object(entry, place := f"qubits[{index}]"))
        _require_keys(qubits[-1], place, *QubitRates._fields)
    return _completed(qubits, couplers, basis, note)


def _require_keys(fields: dict[str, object], place: str, *known: str) -> None:
    if (stray := next((key for key in fields if key not in known), None)) is not None:
        raise InputError(f"{place} has the key {shown(stray)}, which is none of {', '.join(known)}")


def _pair(qubits: tuple[int, ...], place: str) -> Pair:
    try:
        return validated_edge(qubits, None)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _from_properties(fields: dict[str, object], note: Callable[[str], None]) -> Calibration:
    listed = enumerate(as_list(fields["qubits"], "qubits"))
    qubits = [_ibm_rates(entry, f"qubits[{index}]") for index, entry in listed]
    gates: _Gates = {}
    for index, entry in enumerate(as_list(fields["gates"], "gates")):
        gate = as_object(entry, place := f"gates[{index}]")
        wires = as_wholes(gate.get("qubits"), f"{place}.qubits")
        if max(wires, default=0) >= len(qubits):
            raise InputError(f"{place} is on {list(wires)}, but there are {len(qubits)} qubits")
        rates = _ibm_rates(gate.get("parameters"), f"{place}.parameters")
        gates.setdefault(wires, {})[as_text(gate.get("gate"), f"{place}.gate")] = rates
    return _from_gates(qubits, gates, note)


def _ibm_rates(entries: object, place: str) -> _Rates:
    """From a list of names, units and values."""
    rates: _Rates = {}
    for index, entry in enumerate(as_list(entries, place)):
        fields = as_object(entry, here := f"{place}[{index}]")
        if name := _IBM_NAMES.get(as_text(fields.get("name"), f"{here}.name")):
            value = fields.get("value")
            if not name.endswith("error") and value is not None:
                if (unit := as_text(fields.get("unit"), f"{here}.unit")) not in _SECONDS:
                    raise InputError(f"{here}: the unit {shown(unit)} is no unit of time")
                value = value and require_rate("t1", value, here) * _SECONDS[unit]
            rates[name] = value
    return rates


def calibration_of_target(target: Any, note: Callable[[str], None] = lambda _: None) -> Calibration:
    """The rates of a Qiskit `Target`. An instruction without qubits is on all of them."""
    n = as_whole(target.num_qubits, "the Target's number of qubits")
    properties: list[object] = target.qubit_properties or [None] * n
    qubits = [{name: getattr(each, name, None) for name in ("t1", "t2")} for each in properties]
    gates: _Gates = {}
    for name in sorted(target.operation_names):
        width = getattr(target.operation_from_name(name), "num_qubits", None)
        for wires, stated in target[name].items() if width in (1, 2) else ():
            rates = {"error": stated and stated.error, "time": stated and stated.duration}
            for each in [wires] if wires else permutations(range(n), width):
                gates.setdefault(each, {})[name] = rates
    return _from_gates(qubits, gates, note)


def _from_gates(qubits: list[_Rates], gates: _Gates, note: Callable[[str], None]) -> Calibration:
    couplers: dict[Pair, _Rates] = {}
    chosen = Counter[str]()
    for wires, named in gates.items():
        if len(wires) == 2:
            name = next(each for each in (*_TWO_QUBIT_GATES, *named) if each in named)
            couplers[_pair(wires, name)] = named[name]
            chosen[name] += 1
        elif len(wires) == 1:
            gate = next((named[name] for name in _ONE_QUBIT_GATES if name in named), {})
            kinds = {"gate": gate, "readout": named.get("measure", {})}
            stated = {f"{kind}_{key}": kinds[kind][key] for kind in kinds for key in kinds[kind]}
            stated["x_error"] = named.get("x", {}).get("error")
            qubits[wires[0]] |= {key: value for key, value in stated.items() if value is not None}
    joint = max(_TWO_QUBIT_GATES[::-1], key=chosen.__getitem__)
    names = {name for wires, named in gates.items() if len(wires) == 1 for name in named}
    single = ["u"] if "u" in names and "sx" not in names else ["rz", "sx", "x"]
    for rates in qubits:  # These sources write 0 for a time that was not measured.
        rates.update({name: None for name in ("t1", "t2") if rates.get(name) == 0})
    return _completed(qubits, couplers, (joint, *single), note)


def _completed(
    qubits: list[_Rates],
    couplers: dict[Pair, _Rates],
    basis: tuple[str, ...],
    note: Callable[[str], None],
) -> Calibration:
    if not require_qubit_count(len(qubits), "the calibration"):
        raise InputError("the calibration has no qubit")

    def column(name: str, rows: dict[str, _Rates], default: float) -> list[float]:
        stated = {
            place: require_rate(name, rates[name], place)
            for place, rates in rows.items()
            if rates.get(name) is not None
        }
        if usual := [value for value in stated.values() if value != 1 and value < math.inf]:
            default = median(usual)
        if stated and (missing := [place for place in rows if place not in stated]):
            others = f" and {counted(len(missing) - 1, 'other')}" * (len(missing) > 1)
            note(f"no {name} is given for {missing[0]}{others}: the median, {default:.3g}, is used")
        return [stated.get(place, default) for place in rows]

    rows = {f"qubit {index}": rates for index, rates in enumerate(qubits)}
    columns = [
        column(name, rows, QubitRates._field_defaults[name]) for name in QubitRates._fields[:6]
    ]
    x_errors: list[Any] = [rates.get("x_error") for rates in qubits]
    rows = {f"the coupler {list(arc)}": rates for arc, rates in couplers.items()}
    errors, times = column("error", rows, 0.0), column("time", rows, 0.0)
    return Calibration(
        tuple(QubitRates(*rates) for rates in zip(*columns, x_errors, strict=True)),
        tuple(Coupler(*arc, *rates) for arc, *rates in zip(couplers, errors, times, strict=True)),
        basis,
    )
