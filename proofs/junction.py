"""Depth 7n - 6: Maslov and Yang (2023), Lemma 4, and the merge at the seam.

Unmerged, the stages take 2n + 3n + (2n - 2) layers. At the seam 2 + 3 layers become 3, and at the
junction 3 + 1 become 2. Each needs its two rounds on the same pairs, and inside the merged window.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any
from unittest.mock import MagicMock

import z3

from proofs.claim import Claim, NotModelledError, require
from proofs.loops import Ranges, broken, replacing, with_names
from proofs.sorting import shipped_round
from proofs.statements import n, w
from proofs.symbolic import Number, Symbol, given, on_every_path, term
from proofs.whole_kms import LAYERS
from refsynth.driver.registry import method_named
from refsynth.engine.task import Task
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.clifford import random_clifford
from refsynth.synth.clifford import line
from refsynth.synth.clifford.gates import Op, on_wires
from refsynth.synth.clifford.hadamard_free_line import phased_box
from refsynth.synth.clifford.runs import _cheapest, merge_pair_runs, shortest_words
from refsynth.synth.line.fixed import reversal_round
from refsynth.synth.line.kms import CLEARING_BOX


def _merges_into(gates: list[Op], most: int) -> None:
    plain, merged = Circuit(2, gates), Circuit(2, merge_pair_runs(gates))
    same = Clifford.from_circuit(merged).rows == Clifford.from_circuit(plain).rows
    require(same and merged.size <= most, f"{gates} becomes {merged.gates}")


def every_junction_merges(block: Callable[[bool, int, int, int], list[Op]]) -> None:
    for is_swap_plus, *exponents in product(range(2), range(4), range(4), range(4)):
        _merges_into(block(bool(is_swap_plus), *exponents), 2)


def _with_last_cnot_turned(is_swap_plus: bool, exponent: int, upper: int, lower: int) -> list[Op]:
    *gates, (name, qubits) = line.junction_block(is_swap_plus, exponent, upper, lower)
    return [*gates, (name, qubits[::-1])]


def every_seam_merges() -> None:
    """A run that begins with a CNOT, for each of the 720 operators on two qubits."""
    for word in shortest_words(2).values():
        _merges_into([("cx", (0, 1)), ("cx", (0, 1)), *word], 3)


def runs_merge_on_any_wires(words: Sequence[tuple[Op, ...]]) -> z3.BoolRef:
    """Each run is rewritten on any two wires as it is on wires 0 and 1."""
    wires: list[Any] = [Number(wire) for wire in z3.Ints("first second")]
    given(wires[0].term != wires[1].term)
    for word in words:
        run: list[Op] = [("cx", (0, 1)), ("cx", (0, 1)), *word]
        if _cheapest(on_wires(run, wires)) != on_wires(_cheapest(run), wires):
            return z3.BoolVal(False)
    return z3.BoolVal(True)


def _any_wires() -> None:
    """A few at a time, since a path may ask only so many questions."""
    words = list(shortest_words(2).values())
    for start in range(0, len(words), 6):
        on_every_path(partial(runs_merge_on_any_wires, words[start : start + 6]))


class Tape(Symbol):
    """A list of gates of which only the length is known, and how it was made."""

    def __init__(self, length: z3.ArithRef, *origin: Any) -> None:
        self.length, self.origin = length, origin

    def __add__(self, other: "Tape") -> "Tape":
        return Tape(self.length + other.length, *self.parts, *other.parts)

    def __getitem__(self, cut: slice) -> "Tape":
        if cut.step is not None:
            raise NotModelledError("a slice with a step")
        start = term(0 if cut.start is None else cut.start)
        stop = self.length if cut.stop is None else term(min(cut.stop, Number(self.length)))
        return Tape(z3.If(stop > start, stop - start, 0), (self, start, stop))

    @property
    def parts(self) -> tuple[Any, ...]:
        return self.origin or (self,)


def windows_hold_the_rounds() -> z3.BoolRef:
    """`synthesize_clifford_line` runs on such lists. From n = 7 on its two windows are apart."""
    clearing, between, boxes, tail = map(Tape, z3.Ints("clearing between boxes tail"))
    given(n >= 7, clearing.length >= 0, between.length >= 0, between.length <= n)
    given(boxes.length >= 6 * n, tail.length >= 3 * n)
    windows: list[Any] = []
    stages = MagicMock()

    def merge(window: Tape) -> Tape:
        windows.append((*window.origin[0], merged := Tape(z3.FreshInt())))
        given(merged.length >= 0)
        return merged

    stages.reduce_with_phases.return_value = clearing, between + boxes
    stages.graph_state_on_line.return_value = tail
    names = "reduce_with_phases graph_state_on_line graph_form followed_by inverted HadamardFree"
    others = {name: getattr(stages, name) for name in (*names.split(), "signed")}
    others |= {"merge_pair_runs": merge, "len": lambda tape: Number(tape.length)}
    with replacing(line.synthesize_clifford_line, **others):
        line.synthesize_clifford_line(MagicMock(num_qubits=Number(n)))
    (head, start, stop, _), (whole, second_start, second_stop, _) = windows
    head_parts, result = whole.parts[:-1], stages.signed.call_args.args[0].parts
    per_box = max(len(phased_box(0, is_swap_plus, 1)) for is_swap_plus in (False, True))
    last_clearing, box_round = max(map(len, CLEARING_BOX)) * (n / 2), per_box * (n / 2)
    junction = whole.length - tail.length
    return z3.And(
        [*map(id, head.parts)] == [*map(id, (clearing, between, boxes))]
        and whole.parts[-1] is tail,
        _is_spliced(head_parts, *windows[0]),
        _is_spliced(result, *windows[1]),
        z3.Or(start == 0, z3.And(start > 0, start <= clearing.length - last_clearing)),
        stop >= clearing.length + between.length + box_round,
        stop <= head.length - box_round,
        z3.And(second_start >= 0, second_start <= junction - box_round),
        # The tail begins with n Hadamards, up to n phases, and a layer of CNOTs.
        second_stop >= junction + 2 * n + n / 2,
        _rounds_meet(
            stages.reduce_with_phases.call_args.args[1],
            stages.graph_state_on_line.call_args.args[1],
        ),
    )


def _is_spliced(parts: Any, whole: Tape, start: Any, stop: Any, merged: Tape) -> z3.BoolRef:
    (first, begin, end), middle, (last, resume, finish) = parts
    rest = z3.And(z3.If(resume < finish, resume, finish) == stop, finish == whole.length)
    return z3.And(first is last is whole and middle is merged, begin == 0, end == start, rest)


def _rounds_meet(clearing_parity: Number, tail_parity: Number) -> z3.BoolRef:
    def pairs(number: z3.ArithRef, parity: Number | int) -> z3.BoolRef:
        return shipped_round(Number(n), number, parity)[1].holds(w)

    ranges = Ranges(w)
    control, _ = with_names(reversal_round, range=ranges)(Number(n), 2, tail_parity)[0]
    points_down = term(control) == w + reversal_round(2, 2)[0][0]
    seam = pairs(n - 1, clearing_parity) == pairs(term(0), 0)
    is_met = pairs(n - 1, 0)
    return z3.And(seam, ranges.spans[0].holds(w) == is_met, z3.Implies(is_met, points_down))


def stages_add_up() -> z3.BoolRef:
    given(n >= 2)
    depth: Any = line.clifford_line_depth
    merged = sum(LAYERS) * n + (2 * n - 2) - (sum(LAYERS) - 3) - (LAYERS[1] + 1 - 2)
    return z3.And(term(depth(Number(n))) == merged, merged == 7 * n - 6)


def whole_method_meets_guarantee() -> None:
    """Every operator on two qubits up to signs, and seeded ones on more."""
    targets = [Clifford.from_circuit(Circuit(2, word)) for word in shortest_words(2).values()]
    targets += [random_clifford(size, seed) for size in range(3, 13) for seed in range(240 // size)]
    for target in targets:
        size, circuit = target.num_qubits, line.synthesize_clifford_line(target)
        promised = method_named("maslov-yang").guarantee(Task(target, Topology.line(size)))
        require(Clifford.from_circuit(circuit) == target, f"the circuit for {target} is wrong")
        require(circuit.depth <= 7 * size - 6, f"{target} takes {circuit.depth} layers")
        require(size < 4 or promised == 7 * size - 6, f"it promises {promised} at n = {size}")


_windows, _sum = (partial(on_every_path, run) for run in (windows_hold_the_rounds, stages_add_up))
_NO_MERGE = (line._merged_around, "merge_pair_runs(gates[start:stop])", "gates[start:stop]")

CLAIMS = (
    Claim(
        "From n = 7 on, seam and junction each join rounds on the same pairs, inside a merge",
        "all n",
        _windows,
        broken(_windows, *_NO_MERGE),
    ),
    Claim(
        "Each of the 720 seam cases merges into three CNOTs",
        "all n",
        every_seam_merges,
        broken(every_seam_merges, _cheapest, "cost < 2", "cost < 5"),
    ),
    Claim(
        "Each of them merges on any two wires as on wires 0 and 1",
        "all n",
        _any_wires,
        broken(_any_wires, _cheapest, "qubits in word]", "qubits in word[wires[0] > 90 :]]"),
    ),
    Claim(
        "Each of the 128 junction cases merges into two CNOTs",
        "all n",
        partial(every_junction_merges, line.junction_block),
        partial(every_junction_merges, _with_last_cnot_turned),
    ),
    Claim(
        "The merged stages of maslov-yang add up to its guarantee, 7n - 6",
        "all n",
        _sum,
        broken(_sum, line.clifford_line_depth, "+ 3 +", "+ 2 +"),
    ),
    Claim(
        "maslov-yang as a whole is right, in 7n - 6 layers, to n = 12",
        "sampled",
        whole_method_meets_guarantee,
        broken(whole_method_meets_guarantee, *_NO_MERGE),
    ),
)
