"""Depth 7n - 6: Maslov and Yang (2023), Lemma 4, and the merge at the seam.

Unmerged, the stages take 2n + 3n + (2n - 2) layers. At the seam 2 + 3 layers become 3, and at the
junction 3 + 1 become 2. Each needs its two rounds on the same pairs, and inside the merged window.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

import z3

from proofs.claim import Claim, prove, require
from proofs.links import Statement, in_words
from proofs.loops import Ranges, broken, with_names
from proofs.pair_runs import LONGEST
from proofs.statements import n, w
from proofs.symbolic import Number, given, on_every_path, term
from proofs.vc.theory import Term
from proofs.whole_clifford import PARITY, UNMERGED, WINDOWS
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
from refsynth.synth.line.networks import odd_even_network

_seam, _junction, _layers = z3.Ints("seam_cnots junction_cnots depth_of_the_circuit")
SEAM = Statement("a merged seam takes 3 CNOTs on a pair of wires", lambda: _seam <= 3)
JUNCTION = Statement("a merged junction takes 2", lambda: _junction <= 2)
MEET = in_words("the two rounds at the seam are on the same pairs, as are those at the junction")
HELD = in_words(
    "from n = 7 on, the windows hold their rounds, and n(n - 1)/2 boxes keep them apart"
)
ANY_WIRES = in_words("a run is rewritten on any two wires as on wires 0 and 1")
_MERGES_APPLY = (MEET, HELD, ANY_WIRES, LONGEST)


def _saved() -> Term:
    saving = (sum(LAYERS) - _seam) + (LAYERS[1] + 1 - _junction)
    apply = (each.formula() for each in _MERGES_APPLY)
    is_met = z3.And(n >= 7, UNMERGED.formula(n, _layers), *apply)
    return z3.Implies(is_met, _layers <= 7 * n - 2 - saving)


SAVED = Statement(
    "given those links, the merged pairs take the place of 2 + 3 layers at the seam and of 3 + 1"
    " at the junction, and all later gates can move up",
    _saved,
)
DEPTH = Statement(
    "from n = 7 on, the depth is at most `clifford_line_depth`, which is 7n - 6",
    lambda n, layers, promised: z3.And(
        z3.Implies(n >= 2, promised == 7 * n - 6), z3.Implies(n >= 7, layers <= promised)
    ),
)


def _merged_size(gates: list[Op]) -> int:
    plain, merged = Circuit(2, gates), Circuit(2, merge_pair_runs(gates))
    same = Clifford.from_circuit(merged).rows == Clifford.from_circuit(plain).rows
    require(same, f"{gates} becomes {merged.gates}")
    return merged.size


def every_junction_merges(block: Callable[[bool, int, int, int], list[Op]]) -> None:
    cases = product(range(2), range(4), range(4), range(4))
    sizes = (_merged_size(block(bool(is_plus), *exponents)) for is_plus, *exponents in cases)
    prove(JUNCTION.conclusion(), _junction == max(sizes))


def _with_last_cnot_turned(is_swap_plus: bool, exponent: int, upper: int, lower: int) -> list[Op]:
    *gates, (name, qubits) = line.junction_block(is_swap_plus, exponent, upper, lower)
    return [*gates, (name, qubits[::-1])]


def every_seam_merges() -> None:
    """A run that begins with a CNOT, for each of the 720 operators on two qubits."""
    runs = ([("cx", (0, 1)), ("cx", (0, 1)), *word] for word in shortest_words(2).values())
    prove(SEAM.conclusion(), _seam == max(map(_merged_size, runs)))


def runs_merge_on_any_wires(words: Sequence[tuple[Op, ...]]) -> z3.BoolRef:
    """Each run is rewritten on any two wires as it is on wires 0 and 1."""
    wires: list[Any] = [Number(wire) for wire in z3.Ints("first second")]
    given(wires[0].term != wires[1].term)
    for word in words:
        run: list[Op] = [("cx", (0, 1)), ("cx", (0, 1)), *word]
        if _cheapest(on_wires(run, wires)) != on_wires(_cheapest(run), wires):
            return z3.BoolVal(False)
    return ANY_WIRES.conclusion(z3.BoolVal(True))


def _any_wires() -> None:
    """A few at a time, since a path may ask only so many questions."""
    words = list(shortest_words(2).values())
    for start in range(0, len(words), 6):
        on_every_path(partial(runs_merge_on_any_wires, words[start : start + 6]))


def _pairs(number: Term, parity: Term) -> Term:
    """Whether that round of the shipped network has a box on the wires w and w + 1."""
    ranges = Ranges(number)
    with_names(odd_even_network, range=ranges)(Number(n), Number(parity))
    return ranges.spans[1].holds(w)


def rounds_meet() -> Term:
    """At the junction the tail's first CNOT also points as in `junction_block`."""
    clearing, tail, zero = *z3.Ints("clearing_parity tail_parity"), term(0)
    given(PARITY.premise(n, clearing), PARITY.premise(n, tail))
    ranges, is_met = Ranges(w), _pairs(n - 1, zero)
    control, _ = with_names(reversal_round, range=ranges)(Number(n), 2, Number(tail))[0]
    points_down = term(control) == w + reversal_round(2, 2)[0][0]
    seam = _pairs(n - 1, clearing) == _pairs(zero, zero)
    junction = z3.And(ranges.spans[0].holds(w) == is_met, z3.Implies(is_met, points_down))
    return MEET.conclusion(z3.And(seam, junction))


def windows_hold_the_rounds() -> None:
    """The second network begins with up to n phases, and the tail with n Hadamards, up to n phases
    and a layer of CNOTs. Each of the n(n - 1)/2 boxes of that network has two gates or more."""
    reach, boxes = z3.Ints("reach gates_in_boxes")
    sizes = [len(phased_box(0, is_plus, e)) for is_plus in (False, True) for e in range(4)]
    last_clearing, box_round = max(map(len, CLEARING_BOX)) * (n / 2), max(sizes) * (n / 2)
    are_held = (reach >= each for each in (last_clearing, n + box_round, 2 * n + n / 2))
    are_apart = z3.Implies(2 * boxes >= min(sizes) * n * (n - 1), 2 * reach <= boxes)
    held = z3.Implies(n >= 7, z3.And(*are_held, are_apart))
    prove(HELD.conclusion(held), WINDOWS.premise(n, reach))


def stages_add_up() -> Term:
    shipped: Any = line.clifford_line_depth
    given(SAVED.premise(), UNMERGED.premise(n, _layers), SEAM.premise(), JUNCTION.premise())
    given(*(each.premise() for each in _MERGES_APPLY))
    return DEPTH.conclusion(n, _layers, term(shipped(Number(n))))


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


_meet, _sum = (partial(on_every_path, run) for run in (rounds_meet, stages_add_up))
_NO_MERGE = (line._merged_around, "merge_pair_runs(gates[start:stop])", "gates[start:stop]")

CLAIMS = (
    Claim(
        "Seam and junction each join two rounds on the same pairs",
        "all n",
        _meet,
        broken(_meet, odd_even_network, "(first + number)", "(first + number // 2)"),
    ),
    Claim(
        "From n = 7 on, each of the two lies inside a merge of its own",
        "all n",
        windows_hold_the_rounds,
        broken(windows_hold_the_rounds, phased_box, "*rest]", "*rest, *rest]"),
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
