"""Resynthesis of a circuit, piece by piece, each with its share of the work.

A piece becomes a network. Beam searches replace all of that, and then windows on a few wires,
wherever this makes the whole circuit no worse. The numbers here are not fitted;
benchmarks/two_qubit.py measures their effect.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np

from refsynth.engine.race import Race
from refsynth.gf2.arrays import generator_for
from refsynth.model import Circuit, Topology
from refsynth.model.problem import Metric
from refsynth.model.program import Operation
from refsynth.model.program.timing import two_qubit_size
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.rewrite.replacement import (
    Draft,
    Opening,
    Rules,
    Synthesizer,
    bounded,
    cut,
    replace_pieces,
)
from refsynth.rewrite.rotations.beam import Beam, BeamSettings, one_of, random_settings
from refsynth.rewrite.rotations.form import Form
from refsynth.rewrite.rotations.merging import merged
from refsynth.rewrite.rotations.moves import MOST_ON_DEVICE
from refsynth.rewrite.rotations.network import (
    Network,
    Step,
    Translation,
    gate_count,
    rescheduled,
    timed,
)
from refsynth.rewrite.rotations.strings import is_plain, plain_parts
from refsynth.rewrite.rotations.table_beam import fits_tables, table_search
from refsynth.rewrite.rotations.windows import Window, window_at
from refsynth.synth.clifford.pauli_gates import PauliGate, pauli_gate_ops

Finisher: TypeAlias = Callable[[list[Step]], list[Step]]
"""Other gates for the same Clifford, up to one-qubit gates and any permutation that is allowed."""

WHOLE_UP_TO = 48
"""In wires, all-to-all."""
_WHOLE_SEARCHES, _WIDEST = 6, 192
_WINDOW_WIRES = {True: (4, 5, 6, 8, 12), False: (3, 4, 4, 5, 5, 6, 8)}
"""All-to-all, and on a device."""
_WINDOW_GATES, _WINDOW_WIDTH, _TABLE_WIDTH = (12, 24, 48), 24, 40
_LAYERED_QUARTERS = {True: 3, False: 1}
"""Of four searches for depth, so many go layer by layer, and the others gate by gate."""
_FIRST_TRIES, _PATIENCE = 24, 8
"""Unless it is patient, a search tries so many windows, and so many more for each up to a gain."""
_DRAWING_WORK = 30_000
_STEP_WORK, _SEARCH_WORK, _FINISH_WORK = 1000, 200_000, 50_000
"""For a visit to a step of the network, for setting up a search, and for a pair of wires."""
_FULL_WORK_UP_TO, _LEAST_SHARE = 1500, 24
"""More gates than this share the work of so many, until each gets only this fraction."""
_MOST_WIRES, _MOST_GATES = 64, 600
"""In a piece. This keeps the time linear."""


class Context(NamedTuple):
    """The circuit around a network, and how good the network is there.

    Wire w is free from layer `ready[w]`, and output k has `tails[k]` layers still to go.
    """

    device: Topology
    metric: Metric
    permute: bool
    ready: Sequence[int]
    tails: Sequence[int]
    may_reorder: bool = False
    layer_worth: int = 0
    """If it is not 0, the metric "depth" trades a layer for so many quarters of a gate."""

    def tails_by_wire(self, outputs: Sequence[int]) -> list[int]:
        """The layers to go on each wire, if output k ends on `outputs[k]`."""
        return [tail for _, tail in sorted(zip(outputs, self.tails, strict=True))]

    def paths(self, network: Network) -> tuple[int, list[int]]:
        """The circuit's depth, and for each step the longest path through it; 0 for a rotation."""
        steps, tails = network.steps, self.tails_by_wire(network.outputs)
        (ends, free), rests = timed(steps, self.ready), timed(steps[::-1], tails)[0][::-1]
        triples = zip(steps, ends, rests, strict=True)
        paths = [step[3] and end + rest - 1 for step, end, rest in triples]
        return max(map(sum, zip(free, tails, strict=True))), paths

    def measure(self, depth: int, size: int) -> int:
        """The first entry of `rank`."""
        if self.metric == "size":
            return size
        return self.layer_worth * depth + 4 * size if self.layer_worth else depth

    def rank(self, network: Network) -> tuple[int, int]:
        """Less is better. At equal depth a critical gate counts twice."""
        depth, paths = self.paths(network)
        size = len(paths) - paths.count(0)
        second = depth if self.metric == "size" else size + paths.count(depth)
        return self.measure(depth, size), second


class NetworkSearch:
    """Searches on a whole network, and then on windows of it, until the work is spent."""

    def __init__(
        self,
        network: Network,
        context: Context,
        finish: Finisher,
        random: np.random.RandomState,
        is_patient: bool = True,
    ) -> None:
        self.is_patient = is_patient
        self.given, self.context, self.finish, self.random = network, context, finish, random
        self.n, self.by_depth = len(network.outputs), context.metric == "depth"
        # Of equal networks the later is ahead, so that the search wanders.
        lateness = count(0, -1)
        self.race: Race[Network] = Race(lambda each: (*context.rank(each), next(lateness)))
        self.rank, self.spent = context.rank(network), 0
        self._seeded: Network | None = None
        self._gates, self._critical = list[int](), list[int]()
        """The places of the gates in that network, and of those on its longest paths."""
        dense = 3 * self.n if context.device.is_complete else self.n**2
        self.may_finish = gate_count(network.steps) >= dense
        """It is slow, and a beam ends a sparse Clifford by itself."""

    def run(self, work: int, report: Callable[[float], None]) -> Network:
        """A network that is no worse. `report` hears what share of the work is done."""
        with self.race:
            self._offer(self.given)
            self._search_whole(work, report)
            self.may_finish = False
            self._search_windows(work, report)
        return self.race.best

    def _search_whole(self, work: int, report: Callable[[float], None]) -> None:
        is_full, given = self.context.device.is_complete, self.race.best
        if self.n > (WHOLE_UP_TO if is_full else MOST_ON_DEVICE):
            return
        # On a device, windows gain more for their work, unless the network is dense.
        fifths = (2 + self.by_depth) if is_full else self.is_patient + self.may_finish
        share, width, number = work * fifths // 5, 2, 0
        # The first search is narrow, and shows what a wider one will cost.
        while self.spent < share and number < gate_count(self.race.best.steps) - 1:
            report(self.spent / work)
            before, source = self.spent, self.race.best if number % 4 > 1 else given
            layered = self.by_depth
            settings = random_settings(layered, self.random) if number else BeamSettings(layered)
            whole = Window([], source.steps, [], list(range(self.n)), source.outputs)
            self._search(whole, settings, width, number % 2 > 0)
            affordable = width * share // _WHOLE_SEARCHES // (self.spent - before)
            width, number = max(min(affordable, 8 * width, _WIDEST), 1), number + 1

    def _search_windows(self, work: int, report: Callable[[float], None]) -> None:
        random, is_full = self.random, self.context.device.is_complete
        tried = last_gain = 0
        while self.spent < work and tried - last_gain < self._patience(last_gain):
            report(self.spent / work)
            best, rank, tried = self.race.best, self.rank, tried + 1
            limits = one_of(random, *_WINDOW_WIRES[is_full]), one_of(random, *_WINDOW_GATES)
            drawn = [window_at(best, self._seed(), *limits, random) for _ in range(2)]
            window = max(drawn, key=lambda each: gate_count(each.inside) / (len(each.wires) + 2))
            self.spent += _DRAWING_WORK + _STEP_WORK * len(best.steps) // 4
            # Fewer gates than wires are a tree, which few searches improve.
            if gate_count(window.inside) >= len(window.wires):
                layered = self.by_depth and random.randint(4) < _LAYERED_QUARTERS[is_full]
                self._search(
                    window, _window_settings(layered, random), _WINDOW_WIDTH, random.randint(2) > 0
                )
            if self.rank[0] < rank[0] or (self.is_patient and self.rank < rank):
                last_gain = tried

    def _patience(self, last_gain: int) -> int:
        """How many windows in a row may gain nothing, if the last gain was by that window."""
        most = 4 * (gate_count(self.race.best.steps) - 1)
        return most if self.is_patient else min(most, _FIRST_TRIES + _PATIENCE * last_gain)

    def _search(self, window: Window, settings: BeamSettings, width: int, backwards: bool) -> None:
        """Offer the network with what one beam finds for the window, or for its inverse."""
        context, wires, permute = self.context, window.wires, self.context.permute
        if permute and not context.device.is_complete:
            permute = not any(q and (a in wires or b in wires) for a, b, _, q in window.after)
            backwards &= not permute
        starts = timed(window.before, context.ready)[1]
        ends = timed(window.after[::-1], context.tails_by_wire(window.outputs))[1]
        way = -1 if backwards else 1
        ready, tails = ([times[wire] for wire in wires] for times in (starts, ends)[::way])
        ready, inside = [time - min(ready) for time in ready], window.inside[::way]
        form, old = Form(inside, tails, context.may_reorder), [step for step in inside if step[3]]
        most = max(timed(old, ready)[1]) + 1 if settings.layered else len(old)
        device, limit = context.device.induced(wires), most + most // 4 * (len(wires) == self.n)
        if (
            not settings.layered
            and not form.is_free
            and len(wires) < self.n
            and fits_tables(form, device)
        ):
            ways, is_whole, work = table_search(
                form, device, permute, settings, self.random, _TABLE_WIDTH, limit
            )
            self.spent += work + _SEARCH_WORK // 2 + 3 * _STEP_WORK * len(inside)
        else:
            beam = Beam(form, device, permute, settings, self.random)
            ways, is_whole, work = beam.run(width, ready, limit)
            self.spent += work + _SEARCH_WORK + 4 * _STEP_WORK * len(inside)
        if not is_whole:
            if not (ways and self.may_finish and not backwards and len(ways[0]) < len(old)):
                return
            # What is left of the Clifford is the inverse of the gates so far, then the old ones.
            ways, self.may_finish = [ways[0] + self.finish(ways[0][::-1] + old)], False
            self.spent += _FINISH_WORK * self.n**2

        def measure(gates: list[Step]) -> int:
            """Of the paths through the window alone."""
            free = timed(gates, ready)[1]
            return context.measure(max(map(sum, zip(free, tails, strict=True))), len(gates))

        if len(wires) < self.n:
            # Rescheduling may win a layer back.
            bound = measure(old) + context.measure(1, 0)
            ways = [gates for gates in [min(ways, key=measure)] if measure(gates) <= bound]
        del ways[2:]
        for gates in ways:
            steps, names = form.replayed(gates)
            if backwards:
                names = names.inverse()
                steps = names.of(steps[::-1])
            self._offer(window.filled(steps, names))

    def _offer(self, network: Network) -> None:
        """Offer it as it is, and with its gates as late and as early as they can be."""
        early, context = rescheduled(network.steps, self.n), self.context
        self.spent += 2 * _STEP_WORK * len(early)
        tails = context.tails_by_wire(network.outputs)
        for steps in (network.steps, rescheduled(early[::-1], self.n)[::-1], early):
            depth = max(map(sum, zip(timed(steps, context.ready)[1], tails, strict=True)))
            if context.measure(depth, gate_count(steps)) <= self.rank[0]:
                first, second, _ = self.race.offer(Network(steps, network.outputs))
                self.rank = min(self.rank, (first, second))

    def _seed(self) -> int:
        """The place of a gate. For depth it is mostly a critical one."""
        if (best := self.race.best) is not self._seeded:
            depth, paths = self.context.paths(best)
            self._seeded, self._gates = best, [place for place, path in enumerate(paths) if path]
            self._critical = [place for place in self._gates if paths[place] == depth]
        is_critical = self.by_depth and self.random.randint(4) > 0
        places = (is_critical and self._critical) or self._gates
        return places[self.random.randint(len(places))]


def _window_settings(layered: bool, random: np.random.RandomState) -> BeamSettings:
    """A short search by gates does better with steeper costs than a long one."""
    settings = random_settings(layered, random)
    if layered:
        return settings
    power, urgency = one_of(random, 0.5, 0.75, 1), one_of(random, 0.85, 0.85, 0.95)
    return settings._replace(power=power, output_power=1, urgency=urgency)


def finished(
    synthesize: Synthesizer, device: Topology, permute: bool, steps: list[Step]
) -> list[Step]:
    """With the first three arguments given, a `Finisher`."""
    given = Circuit(device.num_qubits, pauli_gate_ops(PauliGate(*step) for step in steps))
    return list(as_pauli_gates(synthesize(given, device, "fast", permute).without_swaps()))


def resynthesised(
    operations: Sequence[Operation],
    rules: Rules,
    topology: Topology,
    work_per_gate: int,
    seed: int,
    synthesize: Synthesizer,
    report: Callable[[float], None],
) -> Iterator[Draft]:
    """One draft that is no worse. If the budget is stopped, it has all that was gained so far."""
    # Freeing one large block makes glibc keep the beams' many small ones.
    np.empty(1 << 21)
    pieces = bounded(cut(operations, is_plain), _MOST_WIRES, _MOST_GATES)
    total = max(two_qubit_size(operations), 1)
    rate = max(work_per_gate * min(total, _FULL_WORK_UP_TO) // total, work_per_gate // _LEAST_SHARE)
    names, random = {operation.name for operation in operations}, generator_for(seed)
    done = 0

    def propose(opening: Opening) -> Iterator[Draft]:
        nonlocal done
        n, size = len(opening.qubits), two_qubit_size(opening.operations)
        if size < 2:
            return
        arcs = topology.induced(opening.qubits) if rules.routed else Topology.full(n)
        device, permute = arcs.two_way(), opening.may_permute
        parts = [part for each in opening.operations for part in plain_parts(each) or ()]
        translation = Translation(merged(parts, n), n)
        context = Context(device, rules.goal.metric, permute, opening.ready, opening.tails)
        context = context._replace(may_reorder=rules.may_reorder, layer_worth=rules.layer_worth)
        finisher = partial(finished, synthesize, device, permute)
        search = NetworkSearch(translation.network, context, finisher, random, rules.is_patient)
        best = search.run(rate * size, lambda share: report((done + share * size) / total))
        done += size
        yield Draft(cancel_inverses(translation.written(best, arcs, names)), best.outputs)

    yield replace_pieces(pieces, rules, propose)
