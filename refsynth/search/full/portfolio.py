"""Which searches run on a matrix, in what order, and with how much work.

Halving and the beam suit a dense matrix. The descents and the rewritten windows here are for one
with structure, which has a circuit far shallower than most.
"""

from collections.abc import Iterator

import numpy as np

from refsynth.engine.effort import FULL_SEARCH_WORK
from refsynth.engine.race import Race, checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import best_disjoint_pairs, generator_for
from refsynth.model import Circuit, Effort, Gate, Observer, Pair
from refsynth.model.circuit import shallowest
from refsynth.search.full.divide import LARGEST_WHOLE, Division
from refsynth.search.in_place import fold_permutation
from refsynth.synth.full.dacsynth import synthesize_dacsynth
from refsynth.synth.full.greedy import add_rows, descents, named_cost, state_of
from refsynth.synth.full.permutation import PERMUTATION_DEPTH
from refsynth.synth.full.recurrences import flip_bound
from refsynth.synth.full.reduction import circuit_of_reduction

_DEFAULT_WORK = FULL_SEARCH_WORK["default"]

# These numbers were chosen by trial.
_LARGEST_FOR_GREEDY = 128
_LARGEST_FOR_DACSYNTH = 256
"""Up to here `dacsynth` gives the first circuit, so that there is one to return at once."""
_BELOW_WHOLE, _ABOVE_WHOLE = 2, 3
"""Within this many wires of `LARGEST_WHOLE`, both halving and the beam alone are tried."""
_LARGEST_REPEATED, _REPEATS = 12, 4
"""On so few wires, and above default work, the beam runs several times."""
_WINDOWS_IN_A_RUN = 40
_WINDOW_DEPTHS = (4, 12)


def synthesize_by_search(
    matrix: BitMatrix, allow_permutation: bool = False, effort: Effort = "default", seed: int = 0
) -> Circuit:
    """The last and best of `improving_circuits`."""
    circuits = improving_circuits(matrix, allow_permutation, FULL_SEARCH_WORK[effort], seed)
    return Race(_depth_and_size).run(circuits)


def improving_circuits(
    matrix: BitMatrix,
    allow_permutation: bool,
    work: int,
    seed: int = 0,
    observer: Observer | None = None,
) -> Iterator[Circuit]:
    """Circuits for `matrix`, each shallower or smaller than the last. A caller may stop at any.

    The first already meets the bound of `dacsynth`. A unit of `work` is about 30 ms up to n = 64.
    """
    matrix.require_invertible()
    race = Race(_depth_and_size)
    searches = _Searches(matrix, not allow_permutation, work, seed, observer or Observer(), race)
    for circuit in searches.candidates():
        if circuit is not None:
            # The caller hears first, since an offer may end the search.
            if not race.leaders or _depth_and_size(circuit) < _depth_and_size(race.best):
                yield circuit
            race.offer(circuit)


def _depth_and_size(circuit: Circuit) -> tuple[int, int]:
    return circuit.depth, circuit.size


class _Searches:
    """The searches on one matrix. Each looks at the `race` to know what it has to beat."""

    def __init__(
        self,
        matrix: BitMatrix,
        in_place: bool,
        work: int,
        seed: int,
        observer: Observer,
        race: Race[Circuit],
    ) -> None:
        self.matrix, self.in_place, self.work, self.observer = matrix, in_place, work, observer
        self.n, self.generator, self.race = matrix.num_qubits, generator_for(seed), race
        self.starts_by_halving = self.n > _LARGEST_FOR_DACSYNTH

    def candidates(self) -> Iterator[Circuit | None]:
        first = self._halve(min(self.work, _DEFAULT_WORK)) if self.starts_by_halving else None
        if first is None or first.depth > flip_bound(self.n) + PERMUTATION_DEPTH * self.in_place:
            first = self._placed(synthesize_dacsynth(self.matrix, allow_permutation=True))
        yield first
        if first.depth < 2:
            return
        if (layered := descend_by_layers(self.matrix, first.depth)) is not None:
            yield self._placed(layered)
        greedy = []
        for circuit in self._greedy_circuits(self.race.best.depth):
            greedy.append(circuit)
            yield circuit
        for work in sorted({min(self.work, _DEFAULT_WORK), self.work}):
            # Where greedy is far ahead of halving, the matrix has structure that halving ignores.
            if work <= _DEFAULT_WORK or not self._are_competitive(greedy):
                yield from self._dense_searches(work)
            elif self.n <= LARGEST_WHOLE[False]:
                yield from self._dense_searches(work // 4)
        if self._are_competitive(greedy):
            yield from self._rewrites()

    def _dense_searches(self, work: int) -> Iterator[Circuit | None]:
        largest = LARGEST_WHOLE[self.in_place]
        is_done = self.starts_by_halving and work <= _DEFAULT_WORK
        if self.n >= largest - _BELOW_WHOLE and not is_done:
            yield self._halve(work)
        if self.n <= largest + _ABOVE_WHOLE:
            division = Division(self.n, self.in_place, 2 * work, self.generator)
            rounds = 1 if work <= _DEFAULT_WORK or self.n > _LARGEST_REPEATED else _REPEATS
            for done in range(rounds):
                self.observer.progress("beam search", done, rounds)
                yield division.whole(self.matrix, [0] * self.n, self.race.best.depth)
            self.observer.progress("beam search", rounds, rounds)

    def _halve(self, work: int) -> Circuit:
        finished = 0

        def advance(wires: int) -> None:
            nonlocal finished
            finished += wires
            self.observer.progress("halving", finished, self.n)

        advance(0)
        return Division(self.n, self.in_place, work, self.generator, advance).circuit(self.matrix)

    def _placed(self, circuit: Circuit) -> Circuit:
        return fold_permutation(circuit) if self.in_place else circuit

    def _greedy_circuits(self, deadline: int) -> Iterator[Circuit]:
        for turn in range(min(2 * self.work, 6 if self.n <= 64 else 3)):
            if self.n <= _LARGEST_FOR_GREEDY:
                yield from greedy_descents(
                    self.matrix, self.in_place, turn, deadline, self.generator
                )

    def _are_competitive(self, circuits: list[Circuit]) -> bool:
        return any(circuit.depth <= self.race.best.depth + 1 for circuit in circuits)

    def _rewrites(self) -> Iterator[Circuit]:
        """Short runs from fresh descents beat one long run. The last one starts from the best."""
        total = min(self.work * 32**2 // max(self.n, 32) ** 2, self.n**3 // 8)
        circuit = self.race.best
        for done in range(total):
            self.observer.progress("rewriting windows", done, total)
            if done and done % _WINDOWS_IN_A_RUN == 0:
                last = done + _WINDOWS_IN_A_RUN >= total
                fresh = [] if last else list(self._greedy_circuits(self.race.best.depth + 2))
                circuit = shallowest(fresh or [self.race.best])
            circuit = rewrite_a_window(circuit, self.in_place, self.generator)
            yield circuit
        self.observer.progress("rewriting windows", total, total)


def descend_by_layers(matrix: BitMatrix, deadline: int) -> Circuit | None:
    """Greedy descent on H_sum, a whole layer at a time, which scales to thousands of wires.

    Under that cost the additions of one side do not change each other's gains. So a layer is a
    matching, on whichever side gains more.
    """
    n, state = matrix.num_qubits, state_of(matrix)[None]
    additions: tuple[list[Pair], list[Pair]] = [], []
    for layers_left in range(deadline, 0, -1):
        checkpoint()
        offers = []
        for direct, inverse in (state[0], state[0].mT):
            gains = (2 * direct - 1) @ direct.T + inverse @ (2 * inverse - 1).T
            pairs = best_disjoint_pairs(gains, 1, np.ones(n, dtype=np.bool_))
            offers.append((sum(int(gains[t, s]) for s, t in pairs), pairs))
        side = int(offers[1][0] > offers[0][0])
        gain, pairs = offers[side]
        if not gain or gain * layers_left < np.count_nonzero(state) // 2 - n:
            break
        sources, targets = np.array(pairs).T
        add_rows(state.mT if side else state, np.zeros_like(sources), sources, targets)
        additions[side].extend(pairs)
    if np.count_nonzero(state) > 2 * n:
        return None
    pattern = state[0, 0].argmax(1).tolist()
    return circuit_of_reduction(additions[0], pattern, additions[1], allow_permutation=True)


def greedy_descents(
    matrix: BitMatrix, in_place: bool, turn: int, deadline: int, generator: np.random.RandomState
) -> Iterator[Circuit]:
    """Circuits from a batch of the paper's greedy descents, with a cost that depends on `turn`.

    The costs are H_sum and H_prod. If outputs stay in place, ones on the diagonal are rewarded and
    what is left is folded in. Otherwise every other turn has the reward too: it gives each row one
    goal to head for, which often leads to a shallower circuit.
    """
    checkpoint()
    n = matrix.num_qubits
    cost = named_cost("H_prod" if turn % 3 == 2 else "H_sum", n)
    if in_place or turn % 2 == 0:
        cost = cost._replace(diagonal=512 * int(generator.randint(2, 8)))
    restarts = max(1, min(8 * 32**2 // n**2, 8))
    for circuit in descents(matrix, cost, restarts, deadline // 2 + 3, generator):
        if circuit.depth <= deadline:
            yield fold_permutation(circuit) if in_place else circuit


def rewrite_a_window(circuit: Circuit, in_place: bool, generator: np.random.RandomState) -> Circuit:
    """Synthesise some consecutive layers afresh, and keep the result unless it is worse.

    Results that are only as good are kept too. They let the next window see something new, and
    gates fall away until a layer does.
    """
    n = circuit.num_qubits
    layers = circuit.layers()
    if generator.randint(2):
        layers = tuple(layer[::-1] for layer in Circuit(n, circuit.gates[::-1]).layers()[::-1])
    most = min(len(layers), _WINDOW_DEPTHS[1])
    depth = int(generator.randint(min(most, _WINDOW_DEPTHS[0]), most + 1))
    start = int(generator.randint(len(layers) - depth + 1))

    def gates(first: int, stop: int) -> list[Gate]:
        return [gate for layer in layers[first:stop] for gate in layer]

    before, window = Circuit(n, gates(0, start)), Circuit(n, gates(start, start + depth))
    after = Circuit(n, gates(start + depth, len(layers)), circuit.output_permutation)
    fresh = greedy_descents(
        window.matrix(), in_place, int(generator.randint(6)), depth + 2, generator
    )
    rewritten = [before.then(middle).then(after) for middle in fresh]
    return shallowest([*rewritten, circuit])
