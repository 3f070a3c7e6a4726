"""Traces as JSON, in the format "refsynth-trace"; see docs/specification/traces.md."""

import json
import os
from collections.abc import Mapping

from refsynth.errors import InputError, require_qubit_count
from refsynth.formats.json import (
    as_list,
    as_matrix,
    as_object,
    as_text,
    as_whole,
    as_wholes,
    load_json,
    require_format,
)
from refsynth.formats.json.circuit import gates_from_json, gates_to_json
from refsynth.formats.source import Source
from refsynth.gf2 import BitMatrix
from refsynth.model import Box, Clifford, Gate, Stage, Trace
from refsynth.model.circuit import declared_ends
from refsynth.model.observer import Phases, Segment
from refsynth.model.phase_polynomial import PhasePolynomial

FORMAT, VERSION = "refsynth-trace", 2
"""Version 2 adds Clifford circuits, and says where the qubits start and end. A trace of sorting
networks that needs none of that is written as version 1."""
_DECLARED = ("output_permutation", "input_layout")


def trace_to_json(trace: Trace) -> dict[str, object]:
    """The JSON object for a trace."""
    n = trace.matrix.num_qubits
    stages = [
        {
            "name": stage.name,
            "rows": BitMatrix(stage.rows).to_strings(),
            "labels": list(stage.labels),
            "basis": None if stage.basis is None else stage.basis.to_strings(),
            "blocks": list(stage.blocks),
            "boxes": [
                {
                    "round": box.round,
                    "wires": list(box.wires),
                    "gates": [list(gate) for gate in box.gates],
                    "rows": BitMatrix(box.rows, n).to_strings(),
                    "labels": list(box.labels),
                }
                for box in boxes
            ],
        }
        for stage, boxes in trace.stages
    ]
    fields = {"matrix": trace.matrix.to_strings(), "qubits": list(trace.qubits), "stages": stages}
    more: dict[str, object] = {
        "num_qubits": trace.num_qubits,
        "output_permutation": _listed(trace.output_permutation),
        "input_layout": _listed(trace.input_layout),
        "phases": trace.phases and phases_to_json(trace.phases),
        "segments": list(map(segment_to_json, trace.segments)) or None,
    }
    more = {key: value for key, value in more.items() if value is not None}
    version = VERSION if more or is_by_layers(trace) else 1
    return {"format": FORMAT, "version": version, **fields, **more}


def is_by_layers(trace: Trace) -> bool:
    """Whether the trace is of a kind that version 1 also had for outputs that were permuted."""
    return [stage.name for stage, _ in trace.stages] == ["layers"]


def _listed(wires: tuple[int, ...] | None) -> list[int] | None:
    return None if wires is None else list(wires)


def trace_from_json(value: object) -> Trace:
    """The trace in a JSON object. Its shape is checked here, and its truth by `replay_trace`."""
    fields = as_object(value, "the trace")
    require_format(fields, FORMAT, VERSION)
    segments = [] if fields.get("segments") is None else as_list(fields["segments"], "segments")
    if segments and "matrix" not in fields:
        first = as_object(segments[0], "segments[0]").get("tableau")
        matrix = BitMatrix.identity(len(as_list(first, "segments[0].tableau")) // 2)
    else:
        matrix = as_matrix(fields.get("matrix"), "matrix")
    n = matrix.num_qubits
    qubits = as_wholes(fields.get("qubits", list(range(n))), "qubits")
    if len(set(qubits)) != n or len(qubits) != n:
        raise InputError(f"qubits must name {n} distinct qubits")
    stages = as_list(fields.get("stages", [] if segments else None), "stages")
    given = {key: value for key, value in fields.items() if value is not None}
    ends, starts = (as_wholes(given[key], key) if key in given else None for key in _DECLARED)
    width = as_whole(given["num_qubits"], "num_qubits") if "num_qubits" in given else None
    wires = require_qubit_count(max(width or 0, max(qubits, default=-1) + 1), "the trace")
    ends, starts = declared_ends(wires, ends, starts)
    return Trace(
        matrix,
        tuple(_stage(stage, f"stages[{i}]", n) for i, stage in enumerate(stages)),
        qubits,
        segments=tuple(segment_from_json(s, f"segments[{i}]", n) for i, s in enumerate(segments)),
        phases=phases_from_json(given["phases"], n) if "phases" in given else None,
        num_qubits=width,
        output_permutation=ends,
        input_layout=starts,
    )


def _stage(value: object, place: str, n: int) -> tuple[Stage, tuple[Box, ...]]:
    fields = as_object(value, place)
    basis = fields.get("basis")
    stage = Stage(
        as_text(fields.get("name"), f"{place}.name"),
        _rows(fields.get("rows"), f"{place}.rows", n),
        as_wholes(fields.get("labels", []), f"{place}.labels"),
        None if basis is None else BitMatrix(_rows(basis, f"{place}.basis", n), n),
        as_wholes(fields.get("blocks", []), f"{place}.blocks"),
    )
    boxes = as_list(fields.get("boxes"), f"{place}.boxes")
    return stage, tuple(_box(box, f"{place}.boxes[{i}]", n) for i, box in enumerate(boxes))


def _box(value: object, place: str, n: int) -> Box:
    fields = as_object(value, place)
    gates = []
    for index, entry in enumerate(as_list(fields.get("gates"), f"{place}.gates")):
        pair = as_wholes(entry, f"{place}.gates[{index}]")
        if len(pair) != 2:
            raise InputError(f"{place}.gates[{index}] must be a pair [control, target]")
        gates.append((pair[0], pair[1]))
    return Box(
        as_whole(fields.get("round"), f"{place}.round"),
        as_wholes(fields.get("wires"), f"{place}.wires"),
        tuple(gates),
        _rows(fields.get("rows"), f"{place}.rows", n),
        as_wholes(fields.get("labels", []), f"{place}.labels"),
    )


def _rows(value: object, place: str, n: int) -> tuple[int, ...]:
    table = as_matrix(value, place)
    if table.rows and table.num_columns != n:
        raise InputError(f"{place} has {table.num_columns} columns, but the matrix has {n}")
    return table.rows


def read_trace(path: str | os.PathLike[str]) -> Trace:
    """The trace in a file or a port's reply, or on standard input for "-". Nothing is replayed."""
    return parse_trace(Source.read(path))


def parse_trace(source: Source) -> Trace:
    """The trace in a file, which may be a port's reply."""
    with source.blamed():
        fields = as_object(load_json(source), "the trace")
        return trace_in_reply(fields) if is_reply(fields) else trace_from_json(fields)


def is_reply(fields: Mapping[str, object]) -> bool:
    """Whether a JSON object that should hold a trace is a port's reply."""
    return "gates" in fields or "error" in fields


def trace_in_reply(fields: Mapping[str, object]) -> Trace:
    """The trace that a port gave with its circuit."""
    if fields.get("trace") is None:
        raise InputError("this reply has no trace: ask for one with `oracle --trace`")
    return trace_from_json(fields["trace"])


def format_trace(trace: Trace) -> str:
    """The text of a trace file."""
    return json.dumps(trace_to_json(trace)) + "\n"


def segment_to_json(segment: Segment) -> dict[str, object]:
    """The JSON object for a segment."""
    name, gates, unmerged, tableau = segment
    merged = {} if unmerged is None else {"unmerged": gates_to_json(unmerged)}
    rows = tableau and tableau.to_tableau().to_strings()
    return {"name": name, "gates": gates_to_json(gates), **merged, "tableau": rows}


def segment_from_json(value: object, place: str, n: int) -> Segment:
    """The segment in a JSON object. Its tableau need not be a valid one: the replay judges it."""
    fields = as_object(value, place)
    table = as_matrix(fields.get("tableau"), f"{place}.tableau")
    if table.num_rows != 2 * n or (n and table.num_columns != 2 * n + 1):
        raise InputError(f"{place}.tableau must have {2 * n} rows of {2 * n + 1} bits")
    signs = sum(row >> 2 * n << index for index, row in enumerate(table.rows))
    tableau = Clifford(tuple(row % (1 << 2 * n) for row in table.rows), signs)

    def gates(key: str) -> tuple[Gate, ...]:
        try:
            return tuple(gates_from_json(fields.get(key), n))
        except InputError as error:
            raise InputError(f"{place}.{key}: {error}") from None

    unmerged = None if fields.get("unmerged") is None else gates("unmerged")
    return Segment(as_text(fields.get("name"), f"{place}.name"), gates("gates"), unmerged, tableau)


def phases_to_json(phases: Phases) -> dict[str, object]:
    """The JSON object for a phase schedule."""
    return {
        "exponents": list(phases.polynomial.exponents),
        "czs": BitMatrix(phases.polynomial.cz_rows).to_strings(),
        "schedule": list(map(list, phases.schedule)),
    }


def phases_from_json(value: object, n: int) -> Phases:
    """The phase schedule in a JSON object."""
    fields = as_object(value, "phases")
    exponents = as_wholes(fields.get("exponents"), "phases.exponents")
    czs = as_matrix(fields.get("czs"), "phases.czs")
    rows = enumerate(as_list(fields.get("schedule"), "phases.schedule"))
    schedule = tuple(as_wholes(row, f"phases.schedule[{index}]") for index, row in rows)
    if {len(exponents), *czs.shape, len(schedule), *map(len, schedule)} != {n}:
        raise InputError(f"phases needs {n} exponents, and czs and a schedule of {n} x {n}")
    if any(exponent > 3 for row in (exponents, *schedule) for exponent in row):
        raise InputError("the exponents of phases and its schedule are 0, 1, 2 or 3")
    return Phases(PhasePolynomial(exponents, czs.rows), schedule)
