"""Registry entries of the papers' methods for Clifford operators."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from refsynth.check.clifford_trace import check_clifford_trace
from refsynth.check.cz_basis import MAX_CZ_BASIS_QUBITS, check_cz_basis
from refsynth.device.path import hamiltonian_path
from refsynth.driver.methods.devices import along_path, needs_path
from refsynth.driver.methods.full import SPACE_DEPTH_PAPER, needs_all_to_all
from refsynth.driver.placement import applies, circuit_by, guarantee_of, is_raced, run_method
from refsynth.driver.registry import Method, method_named, methods
from refsynth.engine.effort import (
    DISENTANGLING_TRIES,
)
from refsynth.engine.task import Outcome, Task
from refsynth.errors import NotConvergedError
from refsynth.formats.source import tell
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Observers, TraceRecorder
from refsynth.model.circuit import shallowest
from refsynth.model.target import is_sparse
from refsynth.synth.ancilla.stabilizer import stabilizer_bound, synthesize_stabilizer
from refsynth.synth.clifford.cz_stage import cz_depth
from refsynth.synth.clifford.layered import Completion, synthesize_layered
from refsynth.synth.clifford.line import depth_on_line, synthesize_on_line
from refsynth.synth.clifford.local_frame import find_frame
from refsynth.synth.clifford.searched_steps import SearchedSteps
from refsynth.synth.effort import CZ_COMPLETION_UP_TO, LAYERS_GREEDY_RESTARTS, LAYERS_WORK
from refsynth.synth.full.permutation import PERMUTATION_DEPTH

_COMPLETIONS: dict[str, Completion] = {"depth": "depth", "size": "size", "none": "none"}


def _on_line(task: Task) -> Circuit:
    if not task.audit:
        return synthesize_on_line(task.clifford, task.allow_permutation, task.observer)
    recorder = TraceRecorder()
    observer = Observers(task.observer, recorder) if task.observer else recorder
    circuit = synthesize_on_line(task.clifford, task.allow_permutation, observer)
    check_clifford_trace(recorder.traces[0])
    return circuit


def _audit_basis(task: Task, cnots: Circuit) -> None:
    if task.audit and cnots.num_qubits <= MAX_CZ_BASIS_QUBITS:
        check_cz_basis(cnots)


def maslov_yang(task: Task) -> Circuit:
    """The construction for a line, along a Hamiltonian path."""
    return along_path(task, _on_line)


def maslov_yang_depth(task: Task) -> int:
    """The guarantee of `maslov_yang` for this kind of target."""
    target = task.clifford.restricted(hamiltonian_path(task.topology) or range(task.n))
    return depth_on_line(target, task.allow_permutation)


def _cnot_method(task: Task) -> Method:
    device = task.topology
    if device.is_complete:
        usual = "dacsynth" if task.n <= 256 else "maslov-zindorf"
    else:
        usual = {"line": "kms", "graph": "steiner"}.get(device.kind, "blocks")
    if "cnot" not in task.options:
        return method_named(usual)
    others = [name for name, m in methods().items() if "linear" in m.targets and name != usual]
    return method_named(task.choice_option("cnot", usual, *others))


def _for_matrix(task: Task, matrix: BitMatrix) -> Task:
    anywhere = task.topology.is_complete
    return replace(task, target=matrix, options={}, given=None, allow_permutation=anywhere)


def _cnot_circuit(task: Task, matrix: BitMatrix) -> Circuit:
    """By the chosen method. If none is chosen, a small matrix also gets a greedy descent."""
    own, restarts = _for_matrix(task, matrix), LAYERS_GREEDY_RESTARTS[task.effort]
    circuits = [run_method(_cnot_method(task), own).circuit]
    if restarts and "cnot" not in task.options and own.allow_permutation and task.n <= 32:
        with suppress(NotConvergedError):
            circuits.append(circuit_by("greedy", replace(own, options={"restarts": restarts})))
    return shallowest(circuits)


def _steps_for(task: Task) -> SearchedSteps:
    """The device and the CNOT method of a task."""
    work = LAYERS_WORK[task.effort] // (task.n + 1)
    return SearchedSteps(
        task.topology,
        partial(_cnot_circuit, task),
        tries=min(1 + work, 16),
        beam=max(work, task.effort != "fast" and task.n <= 512),
        seed=task.seed,
        basis_checker=partial(_audit_basis, task) if task.audit else None,
    )


def _completion(task: Task) -> Completion:
    usual = "depth" if task.n <= CZ_COMPLETION_UP_TO[task.effort] else "none"
    others = (name for name in _COMPLETIONS if name != usual)
    return _COMPLETIONS[task.choice_option("completion", usual, *others)]


def _layers(task: Task) -> Circuit:
    steps = _steps_for(task)
    return synthesize_layered(task.clifford, steps, _completion(task), task.allow_permutation)


def _layers_depth(task: Task) -> int | None:
    method = _cnot_method(task)
    cnots = guarantee_of(method, _for_matrix(task, BitMatrix.identity(task.n)))
    # The guarantee of auto depends on the matrix, which is not known yet.
    if cnots is None or method.name == "auto" or not task.topology.is_complete:
        return None
    reordering = 0 if task.allow_permutation else PERMUTATION_DEPTH
    return None if _completion(task) == "size" else cnots + 2 * cz_depth(task.n) + reordering


def _layers_race(task: Task) -> bool:
    """On a sparse device the layers lose to the other methods, unless the tail can be left out."""
    device = task.topology
    if device.is_complete or find_frame(task.clifford) is not None:
        return True
    return device.kind not in ("line", "graph") and task.n <= CZ_COMPLETION_UP_TO[task.effort]


def _elimination_depth(task: Task) -> int:
    from refsynth.search.clifford.disentangling import elimination_size

    return elimination_size(task.n)


def _elimination(task: Task) -> Circuit:
    from refsynth.search.clifford.disentangling import synthesize_by_elimination

    tries = DISENTANGLING_TRIES[task.effort]
    return synthesize_by_elimination(task.clifford, task.topology, tries)


def _layers_or_tables(task: Task) -> Outcome:
    """With n ancillas or more on an all-to-all device, `clifford-ancilla` runs too."""
    plain, tables = run_method(_LAYERS, task), method_named("clifford-ancilla")
    is_wanted = task.options.get("cnot", "ancilla") == "ancilla"
    if is_wanted and task.ancillas >= task.n > 1 and applies(tables, task):
        helped = run_method(tables, task)
        return min(plain, helped, key=lambda outcome: outcome.circuit.depth)
    if "cnot" in task.options and is_wanted:
        tell("note", f"cnot=ancilla needs {task.n} ancillas or more, so maslov-zindorf ran")
    return plain


_LAYERS = Method(
    name="clifford-layers",
    summary="Any CNOT method with its CZ basis completed, then a graph state",
    source="Maslov and Yang (2023), section IV",
    topologies="any",
    guarantee_text="all-to-all: that of the CNOT method + n + O(log^2 n)",
    run=_layers,
    guarantee=_layers_depth,
    races=_layers_race,
    targets=("clifford",),
    options=("cnot", "completion"),
)


METHODS = (
    Method(
        name="maslov-yang",
        summary="Phases inside the sorting networks, then a CZ stage with reversal",
        source="Maslov and Yang (2023), Theorem 1 and Lemma 4",
        topologies="line, or any graph with a Hamiltonian path",
        guarantee_text="7n - 6; Hadamard-free 5n",
        run=maslov_yang,
        guarantee=maslov_yang_depth,
        refusal=needs_path,
        races=lambda task: task.n <= 8 or not task.topology.is_complete,
        targets=("clifford",),
        reads=("allow_permutation",),
    ),
    replace(
        _LAYERS,
        run=_layers_or_tables,
        guarantee=partial(guarantee_of, _LAYERS),
        races=lambda task: not task.ancillas and is_raced(_LAYERS, task),
        uses_ancillas=True,
        whole_device=True,
        reads=("effort", "allow_permutation", "goal"),
    ),
    Method(
        name="clifford-elimination",
        summary="Frees one qubit at a time along Steiner trees",
        source="van den Berg (2021); Winderl, Huang, Meijer-van de Griend and Yeung (2023)",
        topologies="any",
        guarantee_text="2n(n - 1)",
        run=_elimination,
        guarantee=_elimination_depth,
        races=lambda t: t.n <= 16 or is_sparse(t.clifford) or needs_path(t) is not None,
        targets=("clifford",),
        reads=("effort",),
    ),
    Method(
        name="clifford-ancilla",
        summary="A CNOT stage between two CZ stages, by tables of parities on m clean ancillas",
        source=f"{SPACE_DEPTH_PAPER}, Corollary 1.2",
        topologies="all-to-all",
        guarantee_text="O(log n + n^2 / ((n + m) log n))",
        run=lambda task: synthesize_stabilizer(task.clifford, task.ancillas),
        guarantee=lambda task: stabilizer_bound(task.n, task.ancillas),
        refusal=needs_all_to_all,
        races=lambda task: task.ancillas >= task.n > 1,
        targets=("clifford",),
        uses_ancillas=True,
        reads=(),
    ),
)
