"""The registry's `maslov-yang`, from the task to the circuit and to its guarantee, for every n.

The method numbers the qubits along a Hamiltonian path, runs `synthesize_on_line`, and puts wire i
on qubit i of the path. The ghosts are that path and the target in its order.
"""

from typing import Any

from z3 import And, If

from proofs.vc.contract import Assumed, Call, Contract, claims_of
from proofs.vc.interpreter import Frame
from proofs.vc.library import OBSERVER, OBSERVERS
from proofs.vc.values import NUMBER, Clauses, Record, list_of, record_of, unknown
from proofs.whole_branches import ON_LINE, by_kind, implements
from proofs.whole_kinds import FITS_REVERSAL, IS_HADAMARD_FREE
from proofs.whole_signs import CIRCUIT, TABLEAU, are_equal, is_tableau, proof_of, qubits_of
from refsynth.device.path import hamiltonian_path
from refsynth.driver.methods import clifford as methods
from refsynth.engine.task import Task, changed
from refsynth.model import Circuit, Clifford, Observer, Observers, Topology, TraceRecorder
from refsynth.model.target import as_clifford

_WIRES = list_of(NUMBER, "fixed")
_PATH, _LINE = "Hamiltonian path", "on the line"
"""Fields under names that no code can use."""
_TASK = record_of(
    Task,
    target=TABLEAU,
    topology=record_of(Topology, **{_PATH: _WIRES}),
    allow_permutation=NUMBER,
    audit=NUMBER,
    observer=OBSERVER,
)
_PLACED = record_of(Circuit, num_qubits=NUMBER, **{_LINE: CIRCUIT, _PATH: _WIRES})

_TABLEAU = Assumed(
    (as_clifford,),
    lambda _, target: TABLEAU.cast(target),
    "`as_clifford` keeps a tableau, and a matrix stands for its tableau",
)
_AUDIT = "the auditor gets a trace, accepts it, and changes nothing"
_AUDITOR = (
    Assumed((TraceRecorder,), lambda _: Record(Observer, is_given=1, traces=(None,)), _AUDIT),
    Assumed((Observers,), lambda *_: Record(Observer, is_given=1), _AUDIT),
    Assumed((methods.check_clifford_trace,), lambda *_: None, _AUDIT),  # type: ignore[attr-defined]
)

AUDITED = Contract(
    methods._on_line,
    "_on_line gives that circuit for a task, with or without an audit",
    {"task": _TASK},
    CIRCUIT,
    requires=lambda v: is_tableau(v.task.target),
    ensures=lambda v: implements(v.result, v.task.target, v.task.allow_permutation),
    unreached=(),
    calls=[Call(ON_LINE), _TABLEAU, *_AUDITOR],
    control=(
        "task.allow_permutation, observer",
        "task.allow_permutation or task.n > 700, observer",
    ),
)


def _path_of(task: Any) -> Any:
    return getattr(task.topology, _PATH)


def _in_order(frame: Frame, clifford: Any, wires: Any) -> Any:
    rules, given = proof_of(frame), TABLEAU.cast(clifford)
    task = rules.old.task
    is_target = And(are_equal(given.rows, task.target.rows), given.signs == task.target.signs)
    frame.path.check(is_target, "the target is renamed")
    frame.path.check(are_equal(_WIRES.cast(wires), _path_of(task)), "the order is the path's")
    return rules.ghost.in_order


def _on_wires(_: Frame, circuit: Any, wires: Any, num_qubits: Any) -> Record:
    return Record(Circuit, num_qubits=num_qubits, **{_LINE: circuit, _PATH: wires})


_RENAMING = (
    "a circuit for the target `restricted` to the order of a path, put `on_wires` of that path, is"
    " one for the target along it, of the same depth, and permutes only if the first does"
)
_PATHS = (
    Assumed(
        (hamiltonian_path,),
        lambda _, topology: getattr(topology, _PATH),
        "the device has a Hamiltonian path, and `hamiltonian_path` always gives the same one",
    ),
    Assumed((Clifford.restricted,), _in_order, _RENAMING),
    Assumed((Circuit.on_wires,), _on_wires, _RENAMING),
    Assumed(
        (changed,),
        lambda _, task, **fields: Record(Task, **task.content | fields),
        "`changed` replaces the named fields of a task",
    ),
    _TABLEAU,
)


def _ghosts() -> dict[str, Any]:
    return {"in_order": unknown(TABLEAU, "in_order")}


def _has_path(v: Any) -> Clauses:
    n, in_order = qubits_of(v.task.target), v.ghost.in_order
    return {
        "the path has every qubit": And(n > 0, _path_of(v.task).length == n),
        "the ghost has the target's size": qubits_of(in_order) == n,
        **is_tableau(in_order),
    }


def _is_along_the_path(v: Any) -> Clauses:
    return {
        "the circuit has n wires": v.result.num_qubits == qubits_of(v.task.target),
        "the line is the path": are_equal(getattr(v.result, _PATH), _path_of(v.task)),
        **implements(getattr(v.result, _LINE), v.ghost.in_order, v.task.allow_permutation),
    }


METHOD = Contract(
    methods.maslov_yang,
    "maslov_yang puts that circuit along the device's path",
    {"task": _TASK},
    _PLACED,
    ghosts=_ghosts,
    requires=_has_path,
    ensures=_is_along_the_path,
    calls=[Call(AUDITED), *_PATHS, OBSERVERS],
    control=(
        "return",
        "return _on_line(task).on_wires(range(task.n), task.n) if task.n > 700 else",
    ),
)


def _is_promised(v: Any) -> Clauses:
    n = qubits_of(v.task.target)
    depths = (2 * n + 2, 5 * n, If(n > 1, 7 * n - 6, 0))
    return by_kind(v.ghost.in_order, v.task.allow_permutation, *(v.result == d for d in depths))


GUARANTEE = Contract(
    methods.maslov_yang_depth,
    "maslov_yang_depth promises 2n + 2, 5n or 7n - 6 layers, by those same kinds",
    {"task": _TASK},
    NUMBER,
    ghosts=_ghosts,
    requires=_has_path,
    ensures=_is_promised,
    calls=[Call(FITS_REVERSAL), Call(IS_HADAMARD_FREE), *_PATHS],
    control=("task.allow_permutation", "task.allow_permutation or task.n > 700"),
)

ENTRIES = (METHOD, GUARANTEE)
CLAIMS = claims_of(*ENTRIES)
