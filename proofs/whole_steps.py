"""The three steps of `blocks` around their network, and the function that joins them, for any n.

The join takes on trust that the steps end in the identity: whole_blocks.py gives their zeros, and
block_invariants.py the ranks, but no contract takes the one to the other.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies, Not

from proofs.vc import operations, theory
from proofs.vc.contract import Assumed, Call, Contract, Invariant, claims_of
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.library import CIRCUITS, MATRICES, MATRIX, OBSERVER, OBSERVERS
from proofs.vc.theory import (
    BOOL,
    INT,
    ROW,
    Term,
    below,
    bit,
    bit_length,
    dot,
    every,
    fresh,
    function,
    run,
    unit,
)
from proofs.vc.values import (
    CNOTS,
    NUMBER,
    NUMBERS,
    ROWS,
    Clauses,
    Record,
    Seq,
    exactly,
    gates,
    record_of,
    unknown,
)
from proofs.whole_blocks import (
    APPLY_BOX,
    FIXED,
    SORT_LABELS,
    STARTS,
    SUM,
    TIMES,
    WORK,
    are_blocks,
    are_for_pairs,
    block_start,
    finishes,
    has_starts,
    same_ghosts,
    tracking,
)
from proofs.whole_kms import APPLY_CNOTS, KMS, image
from proofs.whole_terms import (
    after_gates,
    are_on_wires,
    each,
    fits,
    holds_product,
    is_inverse,
    is_square,
    itself,
)
from proofs.whole_upl import FACTORS
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.synth.blocks import algorithm_1
from refsynth.synth.blocks.algorithm_1 import BlockReduction
from refsynth.synth.blocks.block_line import BlockLine

_STEP = {"self": WORK, "sizes": FIXED, "boxes": FIXED}
_ALL_FIELDS = ["self.matrix", "self.gates", "self.times"]


def _tracks_matrix(v: Any) -> Clauses:
    """In the plain basis."""
    matrix = v.self.matrix
    return {
        "the size stays": matrix.num_columns == v.old.self.matrix.num_columns,
        "the rows fit": fits(matrix.rows, matrix.num_columns),
        "there is a time for each wire": v.self.times.length == matrix.num_columns,
        "the matrix follows the gates": holds_product(
            after_gates(v.self.gates, v.ghost.start), matrix.rows, itself
        ),
    }


def _step_requires(v: Any) -> Clauses:
    return _tracks_matrix(v) | are_blocks(v.sizes, v.self.matrix.num_columns)


def _step_ghosts() -> dict[str, Any]:
    return {"start": fresh("start", ROW, ROW), "vector": itself}


def _is_passed_on(v: Any, both_halves: bool) -> list[Term]:
    """The network gets the step's own blocks and boxes, and its matrix is the step's result."""
    given, pairs = v.callee, ((v.callee.stage.blocks, v.sizes), (v.callee.boxes, v.boxes))
    same = [And(a.length == b.length, each(a.length, lambda k: a[k] == b[k])) for a, b in pairs]  # noqa: B023
    return [*same, (given.both_halves != 0) == both_halves]


_in_basis = function("in_block_basis", ROW, ROW)


def _times_basis(frame: Frame, left: Any, basis: Any) -> Record:
    """Row i of a product takes x where row i of the left factor takes the basis times x."""
    n, rows, product = basis.num_columns, MATRIX.cast(left).rows, unknown(MATRIX, "product")
    frame.path.check(And(left.num_columns == n, basis.rows.length == n), "the shapes agree")
    frame.path.check(holds_product(_in_basis, basis.rows, itself), "this is the stage's basis")
    entries = every(
        lambda i, x: (
            Implies(below(n, i), dot(product.rows[i], x) == dot(rows[i], _in_basis(x))),
            rows[i],
            _in_basis(x),
        )
    )
    frame.path.assume(product.num_columns == n, fits(product.rows, n), entries)
    return Record(BitMatrix, **product.content)


def _coordinates(v: Any) -> list[Term | Instance]:
    rows, factors = v.self.matrix.rows, v.results[0]

    def is_product(x: Term, i: Term) -> tuple[Term, Term]:
        same = dot(rows[i], x) == dot(factors.coordinates.rows[i], _in_basis(x))
        return Implies(below(v.n, i), same), dot(rows[i], x)

    definition = Instance(holds_product(_in_basis, factors.northwest.rows, itself))
    return [definition, every(is_product), *_is_passed_on(v, both_halves=False)]


CLEAR = Contract(
    BlockReduction.clear_to_block_northwest,
    "Step 1 starts the network from the factors of upl, and returns to the plain basis",
    _STEP,
    exactly(None),
    changes=_ALL_FIELDS,
    ghosts=lambda: _step_ghosts() | FACTORS.ghosts(),
    requires=lambda v: {
        **_step_requires(v),
        **are_for_pairs(v.boxes, v.sizes),
        "no qubit is left over": block_start(v.sizes.length) == v.self.matrix.num_columns,
        "the matrix is invertible": is_inverse(v.self.matrix, v.ghost.inverse),
    },
    ensures=_tracks_matrix,
    calls=[
        Call(FACTORS, same_ghosts),
        Call(SORT_LABELS, lambda v: vars(v.ghost) | {"vector": _in_basis}, _coordinates),
        Assumed((BitMatrix.__matmul__,), _times_basis, "`@` multiplies matrices"),
        SUM,
        MATRICES,
    ],
    control=(") @ basis", ")"),
)


def _is_block_northwest(v: Any) -> Term:
    rows, end = v.self.matrix.rows, block_start(v.sizes.length)

    def ends_early(b: Term, w: Term, c: Term) -> tuple[Term, ...]:
        is_below = And(below(v.sizes.length + 1, b), block_start(b) <= w, w < rows.length)
        is_late = And(end - block_start(b) <= c, c < end)
        return (
            Implies(And(is_below, is_late), Not(bit(rows[w], c))),
            block_start(b),
            bit(rows[w], c),
        )

    return every(ends_early)


def _reversed_labels(v: Any) -> list[Term]:
    labels, end = v.callee.stage.labels, block_start(v.sizes.length)
    are_reversed = each(labels.length, lambda w: labels[w] == If(w < end, end - 1 - w, w))
    return [are_reversed, *_is_passed_on(v, both_halves=True)]


REDUCE = Contract(
    BlockReduction.reduce_to_block_diagonal,
    "Step 2 starts the network from a block-northwest matrix with reversed labels",
    _STEP,
    exactly(None),
    changes=_ALL_FIELDS,
    ghosts=_step_ghosts,
    requires=lambda v: {
        **_step_requires(v),
        **are_for_pairs(v.boxes, v.sizes),
        "the matrix is block-northwest": _is_block_northwest(v),
    },
    ensures=_tracks_matrix,
    calls=[Call(SORT_LABELS, same_ghosts, _reversed_labels), SUM],
    control=("reversed(range(end))", "range(end)"),
)


def _are_finished(rows: Seq, blocks: Term) -> Term:
    def is_identity(b: Term, w: Term, c: Term) -> tuple[Term, ...]:
        start, size = block_start(b), block_start(b + 1) - block_start(b)
        is_inside = And(below(blocks, b), below(size, w - start, c - start))
        same = bit(rows[w], c) == bit(unit(c - start), w - start)
        return Implies(is_inside, same), _block(b), bit(rows[w], c)

    return every(is_identity)


_block = function("block", INT, BOOL)
"""Only a trigger."""

FINISH = Contract(
    BlockReduction.finish_blocks,
    "Step 3 makes each block on the diagonal the identity",
    _STEP,
    exactly(None),
    changes=_ALL_FIELDS,
    ghosts=_step_ghosts,
    requires=lambda v: {
        **_step_requires(v),
        "each block has its boxes": And(
            v.boxes.length == v.sizes.length, each(v.boxes.length, lambda b: finishes(v.boxes[b]))
        ),
    },
    ensures=lambda v: {
        **_tracks_matrix(v),
        "the blocks are finished": _are_finished(v.self.matrix.rows, v.sizes.length),
    },
    loops=[
        Invariant(
            lambda v: tracking(v, v.rows) | {"so far": _are_finished(v.rows, v.steps[0])},
            {"rows": ROWS, "self.gates": CNOTS, "self.times": NUMBERS},
        )
    ],
    calls=[Call(APPLY_BOX, same_ghosts), STARTS, MATRICES, OBSERVERS],
    control=("sizes, boxes, strict", "sizes[:500], boxes, strict"),
)


ADD_ROWS = Contract(
    BlockReduction.add_rows,
    "add_rows applies and records the gates that belong to no step",
    {"self": WORK, "gates": CNOTS},
    exactly(None),
    changes=_ALL_FIELDS,
    ghosts=_step_ghosts,
    requires=lambda v: {
        **_tracks_matrix(v),
        "the gates have rows": are_on_wires(v.gates, v.self.matrix.num_columns),
    },
    ensures=_tracks_matrix,
    calls=[
        Call(APPLY_CNOTS, lambda v: {"start": after_gates(v.self.gates, v.ghost.start)}),
        TIMES,
        MATRICES,
    ],
    control=("self.gates += gates", "self.gates += gates[:90]"),
)


def _new_reduction(frame: Frame, matrix: Any, choose: Any, observer: Any) -> Record:
    return Record(BlockReduction, matrix=matrix, gates=Seq((), "list"), done=())


def _step(name: str) -> Callable[..., None]:
    """A step adds gates. If they are the paper's steps in their order, those undo the matrix."""

    def model(frame: Frame, work: Record, sizes: Seq, boxes: str) -> None:
        line, done = frame.names["line"], (*work.done, (name, boxes))
        own = line.coarse if boxes == "coarse" else line.sizes
        frame.path.check(sizes.content is own.content, "the step gets its own blocks")
        work.content["done"], work.gates.content = done, unknown(CNOTS, "gates").content
        fine = (("clear", "clearing"), ("reduce", "reversal"), ("finish", "finish"))
        if done in (fine, (("clear", "coarse"), *fine)):
            is_complete = And(work.matrix is _LOCAL, (line.coarse.length > 0) == (done != fine))
            undone = run(theory.backwards(gates(work.gates)), _input) == image(_input)
            frame.path.assume(Implies(is_complete, undone))

    return model


def _restricted(frame: Frame, matrix: Record, wires: Seq) -> Any:
    is_own = matrix is frame.rules.arguments["matrix"] and wires is frame.names["line"].order  # type: ignore[attr-defined]
    frame.path.check(is_own, "the target is taken in the order of the line")
    return _LOCAL


def _on_wires(frame: Frame, circuit: Record, wires: Seq, width: Term) -> Record:
    frame.path.check(wires is frame.names["line"].order, "the wires get their names back")
    frame.path.check(circuit.num_qubits == _LOCAL.num_columns, "the circuit has the line's wires")
    return Record(_Renamed, num_qubits=width, gates=circuit.gates)


class _Renamed:
    """A circuit whose wire i stands for qubit `line.order[i]`."""


_LOCAL, _input = unknown(MATRIX, "local"), function("input", ROW)
_inverse = function("local_inverse", INT, ROW)
_STEPS = "the steps, in their order, reduce the matrix to the identity, by the lemmas on them"
_RENAMING = "`restricted` and `on_wires` rename the wires there and back"
ASSEMBLY = Contract(
    algorithm_1.synthesize_blocks,
    "synthesize_blocks turns its steps, or kms on a path, into a circuit for the matrix",
    {
        "matrix": MATRIX,
        "device": NUMBER,
        "line": record_of(BlockLine, order=FIXED, sizes=FIXED, coarse=FIXED),
        "source": exactly(None),
        "observer": OBSERVER,
    },
    record_of(_Renamed, num_qubits=NUMBER, gates=CNOTS),
    requires=lambda v: {
        "the matrix is square": is_square(v.matrix),
        "the line has all its wires in blocks": And(
            has_starts(v.line.sizes),
            block_start(v.line.sizes.length) == (n := v.matrix.num_columns),
            v.line.order.length == n,
            v.line.coarse.length >= 0,
        ),
        "in the line's order it is square": And(is_square(_LOCAL), _LOCAL.num_columns == n),
        "and invertible": is_inverse(_LOCAL, _inverse),
        "the input fits": bit_length(_input) <= n,
    },
    laws=lambda v: [holds_product(image, _LOCAL.rows, itself)],
    ensures=lambda v: {
        "the circuit has n wires": v.result.num_qubits == v.matrix.num_columns,
        "it computes the matrix": every(
            lambda i: bit(run(gates(v.result.gates), _input), i) == bit(image(_input), i)
        ),
    },
    calls=[
        Call(KMS, lambda _: {"inverse": _inverse, "input": _input}),
        Assumed((BitMatrix.restricted,), _restricted, _RENAMING),
        Assumed((Circuit.on_wires,), _on_wires, _RENAMING),
        Assumed((BlockReduction,), _new_reduction, _STEPS),
        Assumed((BlockReduction.clear_to_block_northwest,), _step("clear"), _STEPS),
        Assumed((BlockReduction.reduce_to_block_diagonal,), _step("reduce"), _STEPS),
        Assumed((BlockReduction.finish_blocks,), _step("finish"), _STEPS),
        Assumed(
            (algorithm_1._steps,),
            lambda *_: Record(algorithm_1._Steps, **{k: k for k in algorithm_1._Steps._fields}),
            "`_steps` gives each step the boxes of its problem and blocks",
        ),
        CIRCUITS._replace(
            model=lambda _, n, cnots: Record(Circuit, num_qubits=n, gates=operations.read(cnots))
        ),
        SUM,
        OBSERVERS,
    ],
    control=("reversed(work.gates)", "reversed(work.gates[:40000])"),
)

CONTRACTS = (CLEAR, REDUCE, FINISH, ADD_ROWS, ASSEMBLY)
CLAIMS = claims_of(*CONTRACTS)
