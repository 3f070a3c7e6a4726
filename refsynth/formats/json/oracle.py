"""The requests and replies that the oracle and a port exchange; see docs/specification/oracle.md.

A file of known-answer vectors, in the format "refsynth-vectors", is a list of them.
"""

import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from refsynth.errors import InputError, require_qubit_count, shown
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
from refsynth.formats.json.trace import trace_from_json, trace_to_json
from refsynth.formats.source import Source
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Gate, Target, Topology, Trace
from refsynth.model.target import as_clifford, require_valid
from refsynth.model.topology import named_topology

FORMAT, VERSION = "refsynth-vectors", 1
SAVED_VERSION = 1
"""That of the field "contract" in a saved request."""


class Case(NamedTuple):
    """One input for a port. The topology has the target's qubits, and then the ancillas."""

    target: Target
    topology: Topology

    @property
    def n(self) -> int:
        """The number of qubits of the target."""
        return self.target.num_qubits

    @property
    def ancillas(self) -> int:
        """The number of wires after the first n. They start at zero, and must end there."""
        return self.topology.num_qubits - self.n

    @property
    def matrix(self) -> BitMatrix:
        """The target of a linear case."""
        if isinstance(self.target, Clifford):
            raise InputError("this case is a Clifford operator, which has no matrix")
        return self.target

    @property
    def clifford(self) -> Clifford:
        """The target as a tableau."""
        return as_clifford(self.target)


def case_to_json(case: Case) -> dict[str, object]:
    """The request for a case. "ancillas" and "directed" are there only if they apply."""
    target, device = case
    fields: dict[str, object]
    if isinstance(target, Clifford):
        fields = {"kind": "clifford", "n": case.n, "tableau": target.to_tableau().to_strings()}
    else:
        fields = {"kind": "linear", "n": case.n, "matrix": target.to_strings()}
    pairs = sorted(device.arcs) if device.has_one_way_edges else device.edges
    fields["edges"] = [list(pair) for pair in pairs]
    if device.has_one_way_edges:
        fields["directed"] = True
    if case.ancillas:
        fields["ancillas"] = case.ancillas
    return fields


def case_from_json(value: object) -> Case:
    """The case in a request."""
    fields = as_object(value, "the request")
    target: Target
    if fields.get("kind") == "linear":
        target = as_matrix(fields.get("matrix"), "matrix")
    elif fields.get("kind") == "clifford":
        target = Clifford.from_tableau(as_matrix(fields.get("tableau"), "tableau"))
    else:
        raise InputError(f"kind is {shown(fields.get('kind'))}, not 'linear' or 'clifford'")
    require_valid(target)
    if (n := as_whole(fields.get("n"), "n")) != target.num_qubits:
        raise InputError(f"n is {shown(n)}, but the target has {target.num_qubits} qubits")
    width = require_qubit_count(n + as_whole(fields.get("ancillas", 0), "ancillas"), "the request")
    edges = [as_wholes(pair, "an edge") for pair in as_list(fields.get("edges"), "edges")]
    return Case(target, Topology.from_edges(edges, width, directed=fields.get("directed") is True))


class SavedRequest(NamedTuple):
    """A request, and those promises of the port that a request does not state."""

    case: Case
    trace: bool = False
    allow_permutation: bool = False
    method: str | None = None
    options: Mapping[str, int | str] = {}
    max_depth: int | None = None
    gate_for_gate: bool = False


def saved_to_json(saved: SavedRequest) -> dict[str, object]:
    """The request, with a field "contract" for the other promises and the device's name."""
    device, defaults = saved.case.topology, SavedRequest._field_defaults
    promises = {k: v for k, v in saved._asdict().items() if k in defaults and v != defaults[k]}
    flags = {name: True for name in ("trace", "allow_permutation") if promises.pop(name, False)}
    promises |= {"topology": str(device)} if device.kind in ("ladder", "grid", "blocks") else {}
    contract = {"contract": {"version": SAVED_VERSION, **promises}} if promises else {}
    return case_to_json(saved.case) | flags | contract


def is_request(source: Source) -> bool:
    """Whether a file has the fields of a request, however it is laid out."""
    try:
        text = source.text
    except InputError:
        return False
    if not re.match(r"\s*\{", text) or re.search(r'"(format|gates)"\s*:', text):
        return False
    keys = (r'"(kind|contract)"\s*:', r'"edges"\s*:', r'"(matrix|tableau)"\s*:')
    return all(re.search(key, text) for key in keys)


def parse_saved_request(source: Source) -> SavedRequest:
    """The request in a file. Its device has its name again, which decides a method's layouts."""
    with source.blamed():
        fields = as_object(load_json(source), "the request")
        target, device = case_from_json(fields)
        promises = as_object(fields.get("contract", {"version": SAVED_VERSION}), "contract")
        require_format(promises, "the contract of a request", SAVED_VERSION)
        name, method = (
            None if promises.get(key) is None else as_text(promises[key], f"contract.{key}")
            for key in ("topology", "method")
        )
        names = (name,) if name else ("line", "full")
        named = (named_topology(each, device.num_qubits) for each in names)
        same = next((t for t in named if t and t.target_masks == device.target_masks), None)
        if name and not same:
            raise InputError(f"the edges are not those of contract.topology, {shown(name)}")
        bound = promises.get("max_depth")
        return SavedRequest(
            Case(target, same or device),
            _flag(fields, "trace"),
            _flag(fields, "allow_permutation"),
            method,
            options_from_json(promises.get("options", {})),
            None if bound is None else as_whole(bound, "contract.max_depth"),
            _flag(promises, "gate_for_gate"),
        )


def _flag(fields: Mapping[str, object], name: str) -> bool:
    if not isinstance(value := fields.get(name, False), bool):
        raise InputError(f"{name} is {shown(value)}, but it must be true or false")
    return value


def reply_from_json(value: object, width: int) -> tuple[Circuit, Trace | None]:
    """The circuit on `width` wires in a reply, and its trace if it has one."""
    fields = as_object(value, "the reply")
    outputs, trace = fields.get("output_permutation"), fields.get("trace")
    permutation = None if outputs is None else as_wholes(outputs, "output_permutation")
    circuit = Circuit(width, _gates(fields.get("gates"), width), permutation)
    return circuit, None if trace is None else trace_from_json(trace)


def reply_path(request_path: str) -> str:
    """Where the reply to a saved request is kept: bad.reply.json for bad.json."""
    return f"{os.path.splitext(request_path)[0]}.reply.json"


def _gates(value: object, width: int) -> list[Gate]:
    """Validates each distinct gate once. Types are tested first, since `true` and 1.0 equal 1."""
    if (
        isinstance(value, list)
        and set(map(type, value)) <= {list}
        and set(map(type, chain.from_iterable(value))) <= {str, int}
    ):
        entries = list(map(tuple, value))
        distinct = list(dict.fromkeys(entries))
        with suppress(InputError):
            gates = gates_from_json(list(map(list, distinct)), width)
            return list(map(dict(zip(distinct, gates, strict=True)).__getitem__, entries))
    return gates_from_json(value, width)


class Vector(NamedTuple):
    """An input, the circuit that a method gives for it, and the states on the way.

    Beside its `trace`, a Clifford circuit has `tableaux`: the operator after each layer.
    """

    case: Case
    circuit: Circuit
    guaranteed_depth: int | None
    trace: Trace | None = None
    tableaux: tuple[tuple[str, ...], ...] = ()


class _Vectors(NamedTuple):
    release: str
    method: str
    topology: str
    seed: int
    vectors: tuple[Vector, ...]


class Vectors(_Vectors):
    """The vectors of one method, with the release and the settings that made them.

    The method's `options` are no entry of the tuple.
    """

    options: Mapping[str, int | str] = {}

    def with_options(self, options: Mapping[str, int | str]) -> "Vectors":
        """The same vectors, as made with `options`."""
        vectors = Vectors(*self)
        vectors.options = dict(options)
        return vectors


def format_vectors(vectors: Vectors) -> str:
    """The text of a file: one JSON object, with one vector on each line."""
    settings = dict(zip(Vectors._fields[:4], vectors, strict=False))
    settings |= {"options": dict(vectors.options)} if vectors.options else {}
    header = {"format": FORMAT, "version": VERSION, **settings, "vectors": []}
    lines = ",\n".join(json.dumps(_vector_to_json(vector)) for vector in vectors.vectors)
    return f"{json.dumps(header).removesuffix(']}')}\n{lines}\n]}}\n"


def _vector_to_json(vector: Vector) -> dict[str, object]:
    reply: dict[str, object] = {"gates": gates_to_json(vector.circuit)}
    if vector.trace is not None:
        reply["trace"] = trace_to_json(vector.trace)
    fields = {
        "request": case_to_json(vector.case),
        "depth": vector.circuit.depth,
        "size": vector.circuit.size,
        "guaranteed_depth": vector.guaranteed_depth,
        "reply": reply,
    }
    return fields | ({"tableaux": vector.tableaux} if vector.tableaux else {})


def read_vectors(path: str | os.PathLike[str]) -> Vectors:
    """The vectors in a file. Their shape is checked here, and their truth by `check_vectors`."""
    source = Source.read(path)
    with source.blamed():
        fields = as_object(load_json(source), "the file")
        require_format(fields, FORMAT, VERSION)
        release, method, topology = (as_text(fields.get(k), k) for k in Vectors._fields[:3])
        seed = as_whole(fields.get("seed"), "seed")
        entries = as_list(fields.get("vectors"), "vectors")
        options = options_from_json(fields.get("options", {}))
    vectors = []
    for index, entry in enumerate(entries):
        with source.blamed(place=f"vector {index}"):
            vectors.append(_vector_from_json(entry))
    return Vectors(release, method, topology, seed, tuple(vectors)).with_options(options)


def options_from_json(value: object) -> dict[str, int | str]:
    """The options of a method: each is a word or a whole number."""
    return {
        name: each if isinstance(each, str) else as_whole(each, f"options.{name}")
        for name, each in as_object(value, "options").items()
    }


def _vector_from_json(value: object) -> Vector:
    fields = as_object(value, "it")
    case = case_from_json(fields.get("request"))
    circuit, trace = reply_from_json(fields.get("reply"), case.topology.num_qubits)
    for name, true in (("depth", circuit.depth), ("size", circuit.size)):
        if as_whole(fields.get(name), name) != true:
            raise InputError(f"{name} is not {true}, which is that of the gates")
    bound = fields.get("guaranteed_depth")
    guarantee = None if bound is None else as_whole(bound, "guaranteed_depth")
    tableaux = tuple(
        tuple(as_text(row, "a row of a tableau") for row in as_list(rows, "a tableau"))
        for rows in as_list(fields.get("tableaux", []), "tableaux")
    )
    return Vector(case, circuit, guarantee, trace, tableaux)
