"""Registry entries of the papers' methods for matrices, all-to-all."""

from collections.abc import Callable

from refsynth.driver.registry import Method
from refsynth.engine.effort import DACSYNTH_UP_TO
from refsynth.engine.task import Outcome, Task
from refsynth.model import Circuit
from refsynth.synth.ancilla.any_budget import (
    any_budget_bound,
    construction_for,
    synthesize_any_budget,
)
from refsynth.synth.effort import GREEDY_RESTARTS
from refsynth.synth.full.elimination import (
    synthesize_gauss,
    synthesize_jiang_simple,
    synthesize_kms_full,
)
from refsynth.synth.full.jiang import jiang_bound, synthesize_jiang
from refsynth.synth.full.maslov_zindorf import synthesize_maslov_zindorf
from refsynth.synth.full.matchings import zero_by_flips
from refsynth.synth.full.permutation import PERMUTATION_DEPTH
from refsynth.synth.full.pmh import default_section_size, pmh_size_bound, synthesize_pmh
from refsynth.synth.full.recurrences import flip_bound, maslov_zindorf_bound, tile_bound

DACSYNTH_PAPER = "de Brugière, Baboulin, Valiron, Martiel and Allouche (2021)"
SPACE_DEPTH_PAPER = "Jiang, Sun, Teng, Wu, Wu and Zhang (2020)"


def needs_all_to_all(task: Task) -> str | None:
    """The refusal of a method that ignores connectivity."""
    if task.topology.is_complete:
        return None
    return f"needs all-to-all connectivity, but the topology is {task.topology}"


def with_reordering(bound: Callable[[int], int]) -> Callable[[Task], int]:
    """The guarantee of a method that meets `bound` with its outputs permuted."""
    return lambda task: bound(task.n) + (0 if task.allow_permutation else PERMUTATION_DEPTH)


def _section_size(task: Task) -> int:
    return task.whole_option("section_size", default_section_size(task.n), least=1)


def _dacsynth(task: Task) -> Circuit:
    from refsynth.synth.full.dacsynth import synthesize_dacsynth

    return synthesize_dacsynth(task.matrix, task.allow_permutation)


def _dacsynth_flip(task: Task) -> Circuit:
    from refsynth.synth.full.dacsynth import synthesize_dacsynth

    return synthesize_dacsynth(task.matrix, task.allow_permutation, zero_by_flips)


def _dacsynth_block(task: Task) -> Circuit:
    from refsynth.synth.full.dacsynth import synthesize_dacsynth
    from refsynth.synth.full.tiles import zero_by_tiles

    return synthesize_dacsynth(task.matrix, task.allow_permutation, zero_by_tiles)


def _jiang(task: Task) -> Circuit:
    layover = task.choice_option("layover", "derandomised", "random")
    seed = task.seed if layover == "random" else None
    return synthesize_jiang(task.matrix, task.allow_permutation, seed)


def _ancilla(task: Task) -> Outcome:
    circuit = synthesize_any_budget(task.matrix, task.ancillas, task.allow_permutation)
    return Outcome(circuit, construction_for(task.n, task.ancillas))


def _greedy(task: Task) -> Circuit:
    from refsynth.synth.full.greedy import COST_NAMES, VARIANTS, synthesize_greedy

    cost = task.choice_option("cost", "both", *COST_NAMES)
    restarts = max(2, GREEDY_RESTARTS[task.effort] * 16**2 // max(task.n, 16) ** 2)
    return synthesize_greedy(
        task.matrix,
        task.allow_permutation,
        costs=("H_sum", "H_prod") if cost == "both" else (cost,),
        variant=task.choice_option("variant", *VARIANTS),
        restarts=task.whole_option("restarts", restarts, least=1),
        seed=task.seed,
        max_resets=task.whole_option("max_resets", task.n + 8),
    )


METHODS = (
    Method(
        name="ancilla",
        summary="Tables of parities on m clean ancillas; needs m >= n to use any",
        source=f"{SPACE_DEPTH_PAPER}, Theorem 1.1",
        topologies="all-to-all",
        guarantee_text="O(log n + n^2 / ((n + m) log n))",
        run=_ancilla,
        guarantee=lambda task: any_budget_bound(task.n, task.ancillas),
        refusal=needs_all_to_all,
        races=lambda task: task.ancillas >= task.n > 1,
        uses_ancillas=True,
        reads=("allow_permutation",),
    ),
    Method(
        name="gauss",
        summary="Gaussian elimination, column by column",
        source=f"{DACSYNTH_PAPER}, section II-C",
        topologies="all-to-all",
        guarantee_text="4n",
        run=lambda task: synthesize_gauss(task.matrix, task.allow_permutation),
        guarantee=lambda task: 4 * task.n,
        refusal=needs_all_to_all,
        races=lambda task: task.n <= 16,
        reads=("allow_permutation",),
    ),
    Method(
        name="pmh",
        summary="Elimination by sections of columns, for few gates",
        source="Patel, Markov and Hayes (2008)",
        topologies="all-to-all",
        guarantee_text="O(n^2 / log n)",
        run=lambda t: synthesize_pmh(t.matrix, _section_size(t), t.allow_permutation),
        guarantee=lambda task: pmh_size_bound(task.n, _section_size(task)),
        refusal=needs_all_to_all,
        races=lambda task: task.n <= 16 or task.goal.metric == "size",
        options=("section_size",),
        reads=("allow_permutation",),
    ),
    Method(
        name="kms-full",
        summary="Elimination in the order of a sorting network",
        source=f"{DACSYNTH_PAPER}, Appendix A",
        topologies="all-to-all",
        guarantee_text="2n + 6",
        run=lambda task: synthesize_kms_full(task.matrix, task.allow_permutation),
        guarantee=with_reordering(lambda n: 2 * n),
        refusal=needs_all_to_all,
        races=lambda task: task.n <= 96,
        reads=("allow_permutation",),
    ),
    Method(
        name="jiang-simple",
        summary="Elimination by sub-diagonals",
        source=f"{SPACE_DEPTH_PAPER}, Proposition A.1",
        topologies="all-to-all",
        guarantee_text="3(n + 1)",
        run=lambda task: synthesize_jiang_simple(task.matrix, task.allow_permutation),
        guarantee=lambda task: 3 * (task.n + 1),
        refusal=needs_all_to_all,
        races=lambda task: task.n <= 16,
        reads=("allow_permutation",),
    ),
    Method(
        name="maslov-zindorf",
        summary="Halving of triangular factors, with heavy rows and columns flipped",
        source="Maslov and Zindorf (2022)",
        topologies="all-to-all",
        guarantee_text="n + 2 ceil(log n)^2 - ceil(log n) + 6",
        run=lambda task: synthesize_maslov_zindorf(task.matrix, task.allow_permutation),
        guarantee=with_reordering(maslov_zindorf_bound),
        refusal=needs_all_to_all,
        reads=("allow_permutation",),
    ),
    Method(
        name="dacsynth",
        summary="Divide and conquer, zeroing blocks with greedy row and column additions",
        source=f"{DACSYNTH_PAPER}, section III-B",
        topologies="all-to-all",
        guarantee_text="2n + 2 ceil(log n) + 6",
        run=_dacsynth,
        guarantee=with_reordering(flip_bound),
        refusal=needs_all_to_all,
        races=lambda task: task.n <= DACSYNTH_UP_TO[task.effort],
        reads=("allow_permutation",),
    ),
    Method(
        name="dacsynth-flip",
        summary="Divide and conquer, zeroing blocks by edge colouring",
        source=f"{DACSYNTH_PAPER}, Corollary 3.2.1",
        topologies="all-to-all",
        guarantee_text="2n + 2 ceil(log n) + 6",
        run=_dacsynth_flip,
        guarantee=with_reordering(flip_bound),
        refusal=needs_all_to_all,
        races=lambda _: False,
        reads=("allow_permutation",),
    ),
    Method(
        name="dacsynth-block",
        summary="Divide and conquer, zeroing blocks by 6 x 6 tiles",
        source=f"{DACSYNTH_PAPER}, Corollary 3.2.2",
        topologies="all-to-all",
        guarantee_text="4n/3 + 8 ceil(log n) + 6",
        run=_dacsynth_block,
        guarantee=with_reordering(tile_bound),
        refusal=needs_all_to_all,
        races=lambda _: False,
        reads=("allow_permutation",),
    ),
    Method(
        name="jiang",
        summary="Row traversals and layovers: the optimal order, with a large constant",
        source=f"{SPACE_DEPTH_PAPER}, Theorem 3.1",
        topologies="all-to-all",
        guarantee_text="O(n / log n)",
        run=_jiang,
        guarantee=with_reordering(jiang_bound),
        refusal=needs_all_to_all,
        races=lambda _: False,
        options=("layover",),
        reads=("allow_permutation",),
    ),
    Method(
        name="greedy",
        summary="Descent on the weight of the matrix and its inverse; may not converge",
        source=f"{DACSYNTH_PAPER}, section IV",
        topologies="all-to-all",
        guarantee_text="none",
        run=_greedy,
        refusal=needs_all_to_all,
        races=lambda _: False,
        options=("cost", "variant", "restarts", "max_resets"),
        searches=True,
        reads=("effort", "allow_permutation"),
    ),
)
