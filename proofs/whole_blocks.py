"""`blocks` from the matrix to the circuit and its bound, for every n and blocks of any sizes."""

from typing import Any

from z3 import And, Implies, Or

from proofs import block_bases
from proofs.block_bases import has_inverse
from proofs.block_boxes import WIRING, applied
from proofs.block_labels import end_of
from proofs.block_matrices import invertible, padded, preimage
from proofs.block_shapes import SQUARE, SUM, any_choice, rows_of, term_of
from proofs.vc import algebra, operations
from proofs.vc.algebra import (
    GRAPHS,
    gate_by_gate,
    height,
    joins,
    nodes,
    on_graph,
    row_of,
    same,
    times,
    undone,
)
from proofs.vc.contract import Assumed, Call, Contract, assumptions_of, claims_of
from proofs.vc.interpreter import Frame
from proofs.vc.lemmas import at, by_witness, wherever
from proofs.vc.library import CIRCUITS, OBSERVER, OBSERVERS
from proofs.vc.theory import (
    MATRIX,
    ROW,
    Term,
    below,
    bit_length,
    depth,
    dot,
    every,
    function,
    run,
    unit,
)
from proofs.vc.values import (
    CNOTS,
    NUMBER,
    Clauses,
    Record,
    Seq,
    exactly,
    gates,
    record_of,
    tuple_of,
    unknown,
)
from proofs.whole_block_bound import DEPTH_BOUND, guarantee
from proofs.whole_block_sizes import CONSECUTIVE, LINE, MIXED
from proofs.whole_clearing import CLEAR
from proofs.whole_kms import KMS
from proofs.whole_sources import (
    SOURCE,
    STEPS,
    is_covered,
    is_line,
    is_path,
    line_laws,
    reversal_problem,
)
from proofs.whole_steps import ADD_ROWS, FINISH, REDUCE, is_northwest, matrix_of
from proofs.whole_terms import fits
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.synth.blocks.algorithm_1 import depth_bound, synthesize_blocks

_TARGET, _INPUT = function("target_in_line_order", MATRIX), function("input", ROW)


class _Renamed:
    """A circuit whose wire i stands for qubit `line.order[i]`."""


def _restricted(frame: Frame, matrix: Record, wires: Seq) -> Record:
    given = frame.rules.arguments  # type: ignore[attr-defined]
    is_own = matrix is given["matrix"] and wires is given["line"].order
    frame.path.check(is_own, "the target is taken in the order of the line")
    return Record(BitMatrix, rows=rows_of(_TARGET), num_columns=height(_TARGET))


def _on_wires(frame: Frame, circuit: Record, wires: Seq, width: Term) -> Record:
    given = frame.rules.arguments  # type: ignore[attr-defined]
    frame.path.check(wires is given["line"].order, "the wires get their names back")
    frame.path.check(circuit.num_qubits == wires.length, "the circuit has the line's wires")
    return Record(_Renamed, num_qubits=width, gates=circuit.gates)


def _circuit(frame: Frame, num_qubits: Term, cnots: Any) -> Record:
    kept = gates(operations.read(cnots))
    frame.path.check(
        And(on_graph(kept, WIRING), nodes(WIRING) == num_qubits), "the gates have wires"
    )
    return Record(Circuit, num_qubits=num_qubits, gates=Seq(kept))


def _any_elimination(*_: object) -> Any:
    """Stands for any `finish_leftover`."""


def _eliminate(frame: Frame, matrix: Record) -> Seq:
    more, old = gates(unknown(CNOTS, "elimination")), term_of(matrix.rows)
    end = end_of(term_of(frame.rules.arguments["line"].sizes))  # type: ignore[attr-defined]
    finishes = every(
        lambda new: (Implies(applied(new, more, old), padded(new, end)), applied(new, more, old))
    )
    frame.path.assume(on_graph(more, WIRING), finishes)
    return Seq(more)


def _requires(v: Any) -> Clauses:
    n = v.matrix.num_columns

    def is_edge(c: Term, t: Term) -> tuple[Term, Term]:
        are_neighbours = And(below(n, c, t), Or(c == t + 1, t == c + 1))
        return Implies(are_neighbours, joins(WIRING, c, t)), joins(WIRING, c, t)

    return {
        "the matrix is square": fits(v.matrix.rows, n),
        "the line has its qubits": v.line.order.length == n,
        **is_line(v),
        "a path is on the device": Implies(is_path(v.line), every(is_edge)),
        "in the line's order it is square": fits(rows_of(_TARGET), n),
        "and invertible": invertible(_TARGET),
        "the input fits": bit_length(_INPUT) <= n,
    }


def _is_right(v: Any, circuit: Record) -> Clauses:
    n, done = v.matrix.num_columns, gates(circuit.gates)
    return {
        "the circuit has n wires": circuit.num_qubits == n,
        "it computes the matrix": run(done, _INPUT) == times(_TARGET, _INPUT),
        "it lies on the device": on_graph(done, WIRING),
    }


def _laws(v: Any) -> list[Any]:
    def inverse(i: Term, k: Term) -> tuple[Any, Term]:
        return has_inverse(_TARGET, i, k), dot(row_of(_TARGET, i), preimage(_TARGET, unit(k)))

    whole = padded(_TARGET, end_of(term_of(v.line.sizes)))
    return [GRAPHS, algebra.MATRICES, *line_laws(v), wherever(inverse), by_witness(whole)]


def _tracked(_: Any) -> dict[str, Any]:
    return {"wires": times(_TARGET, _INPUT), "vector": _INPUT}


def _clearing(v: Any) -> dict[str, Any]:
    coarse = term_of(v.line.coarse)
    is_fine = not term_of(v.callee.sizes).eq(coarse)
    return _tracked(v) | {"coarse": coarse, "is_second": And(is_fine, v.line.coarse.length > 0)}


def _is_undone(v: Any) -> list[Any]:
    done, image = gates(v.result.gates), times(_TARGET, _INPUT)
    if "work" not in vars(v):
        return [same(run(done, _INPUT), image), gate_by_gate(done, WIRING)]
    return [undone(gates(v.work.gates), WIRING, image)]


_RENAMING = "`restricted` and `on_wires` rename the wires there and back"
_ARGUMENTS = {
    "matrix": SQUARE,
    "device": NUMBER,
    "line": LINE,
    "source": SOURCE,
    "observer": OBSERVER,
}
_CIRCUIT = record_of(_Renamed, num_qubits=NUMBER, gates=CNOTS)
SYNTHESIZE = Contract(
    synthesize_blocks,
    "synthesize_blocks gives a circuit for any invertible matrix, on the device, within the bound",
    _ARGUMENTS | {"choose": exactly(any_choice), "finish_leftover": exactly(_any_elimination)},
    _CIRCUIT,
    requires=_requires,
    laws=_laws,
    lemmas=block_bases.LEMMAS.claims,
    hints=_is_undone,
    ensures=lambda v: {
        **_is_right(v, v.result),
        "the depth is bounded": Implies(
            is_covered(v.line), depth(gates(v.result.gates)) <= guarantee(v.line)
        ),
    },
    calls=[
        Call(KMS, lambda _: {"inverse": lambda k: preimage(_TARGET, unit(k)), "input": _INPUT}),
        Call(ADD_ROWS, _tracked),
        Call(
            CLEAR,
            _clearing,
            lambda v: [at(is_northwest(matrix_of(v.work), term_of(v.line.coarse)), 0)],
        ),
        Call(REDUCE, lambda v: _tracked(v) | {"kind": reversal_problem(v.line)}),
        Call(FINISH, _tracked),
        Call(STEPS),
        Assumed(
            (_any_elimination,),
            _eliminate,
            "`finish_leftover` gives gates on the device that finish the qubits outside the blocks",
        ),
        Assumed((BitMatrix.restricted,), _restricted, _RENAMING),
        Assumed((Circuit.on_wires,), _on_wires, _RENAMING),
        CIRCUITS._replace(model=_circuit),
        *(SUM, OBSERVERS),
    ],
    unreached=["raise "],
    control=("reversed(work.gates)", "reversed(work.gates[:40000])"),
)


def _circuit_and_bound(matrix: Any, device: Any, line: Any, source: Any, observer: Any) -> Any:
    """The theorem, as a caller of the two functions sees it."""
    bound = depth_bound(device, line, source, observer)
    circuit = synthesize_blocks(
        matrix, device, line, source, observer, choose=any_choice, finish_leftover=_any_elimination
    )
    return circuit, bound


BLOCKS = Contract(
    _circuit_and_bound,
    "Without qubits left over, the circuit of synthesize_blocks is no deeper than depth_bound",
    _ARGUMENTS,
    tuple_of(_CIRCUIT, NUMBER),
    requires=lambda v: _requires(v) | {"no qubit is left over": is_covered(v.line)},
    ensures=lambda v: {
        **_is_right(v, v.result[0]),
        "the depth is bounded": depth(gates(v.result[0].gates)) <= v.result[1],
    },
    calls=[Call(DEPTH_BOUND), Call(SYNTHESIZE)],
    unreached=[],
    control=("circuit, bound", "circuit, bound - 1"),
)
CLAIMS = claims_of(BLOCKS, CONSECUTIVE, MIXED)
ASSUMES = (
    "the laws of rows and of gate lists in vc/theory.py",
    "the laws of sets, matrices and graphs in vc/algebra.py, among them that a square matrix with"
    " independent columns is onto",
    "the ghosts exist that are defined by recursion, entry by entry, or as a least number",
    *assumptions_of(BLOCKS),
    "the tables meet that contract in every basis (above blocks of 2, each instance is run in one)",
)
