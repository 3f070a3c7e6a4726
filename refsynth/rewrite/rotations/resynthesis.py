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
from refsynth.rewrite.pauli_frames import PLAIN, as_pauli_gates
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
    Renaming,
    Step,
    Translation,
    gate_count,
    rescheduled,
    timed,
)
from refsynth.rewrite.rotations.strings import is_plain, plain_parts
from refsynth.synth.clifford.pauli_gates import PauliGate, pauli_gate_ops

Finisher: TypeAlias = Callable[[list[Step]], list[Step]]
"""Other gates for the same Clifford, up to one-qubit gates and any permutation that is allowed."""

WHOLE_UP_TO = 48
"""In wires, all-to-all."""
_WHOLE_SEARCHES, _WIDEST = 6, 192
_WINDOW_WIRES = {True: (4, 5, 6, 8, 12), False: (3, 4, 5, 6, 8)}
"""All-to-all, and on a device."""
_WINDOW_GATES, _WINDOW_WIDTH = (12, 24, 48), 24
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

    def measure(self, network: Network) -> int:
        """The first entry of `rank`, which is quicker to find."""
        if self.metric == "size":
            return gate_count(network.steps)
        free = timed(network.steps, self.ready)[1]
        return max(free[w] + tail for w, tail in zip(network.outputs, self.tails, strict=True))

    def rank(self, network: Network) -> tuple[int, int]:
        """Less is better. At equal depth a critical gate counts twice."""
        depth, paths = self.paths(network)
        size = len(paths) - paths.count(0)
        return (size, depth) if self.metric == "size" else (depth, size + paths.count(depth))


class Window(NamedTuple):
    """The steps `inside` are on wires 0, 1, ..., which stand for `wires`."""

    before: list[Step]
    inside: list[Step]
    after: list[Step]
    wires: list[int]
    outputs: list[int]

    def filled(self, steps: list[Step], ends: Renaming) -> Network:
        """The network with `steps` inside, after which the wires and Paulis are named by `ends`."""
        outputs = self.outputs
        wires, frames = list(range(len(outputs))), [PLAIN] * len(outputs)
        for wire, end, frame in zip(self.wires, *ends, strict=True):
            wires[wire], frames[wire] = self.wires[end], frame
        inside = Renaming(self.wires, [PLAIN] * len(self.wires)).of(steps)
        after = Renaming(wires, frames).of(self.after)
        return Network(self.before + inside + after, [wires[wire] for wire in outputs])


def window_at(
    network: Network, seed: int, most_wires: int, most_gates: int, random: np.random.RandomState
) -> Window:
    """A window that grows from the gate at place `seed`, forwards or backwards.

    A first pass chooses its wires, and now and then passes one over. A second takes the steps on
    them that wait for nothing that itself waits for the window.
    """
    way = 1 - 2 * random.randint(2)
    steps, seed = network.steps[::way], seed if way > 0 else len(network.steps) - 1 - seed
    wires, closed = list(steps[seed][:2]), set[int]()
    for (a, b, _, q), coin in zip(steps[seed:], random.bytes(len(steps)), strict=False):
        if q and (a in closed or b in closed or (a in wires) != (b in wires)):
            if coin < 32 or a in closed or b in closed:
                closed |= {a, b}
            else:
                wires.append(b if a in wires else a)
        if len(wires) == most_wires:
            break
    wires.sort()
    names = {wire: name for name, wire in enumerate(wires)}
    before, inside, after = steps[:seed], list[Step](), list[Step]()
    begun, closed = set[int](), set[int]()
    for step in steps[seed:]:
        a, b, p, q = step
        other = b if q else a
        if a in names and other in names and most_gates and not (a in closed or other in closed):
            inside.append((names[a], names[b] if q else b, p, q))
            begun |= {a, other}
            most_gates -= q > 0
        elif a in begun or other in begun:
            after.append(step)
            begun |= {a, other}
            closed |= {a, other}
        else:
            before.append(step)
    parts = (before, inside, after)[::way]
    return Window(parts[0][::way], parts[1][::way], parts[2][::way], wires, network.outputs)


class NetworkSearch:
    """Searches on a whole network, and then on windows of it, until the work is spent."""

    def __init__(
        self, network: Network, context: Context, finish: Finisher, random: np.random.RandomState
    ) -> None:
        self.given, self.context, self.finish, self.random = network, context, finish, random
        self.n, self.by_depth = len(network.outputs), context.metric == "depth"
        # Of equal networks the later is ahead, so that the search wanders.
        lateness = count(0, -1)
        self.race: Race[Network] = Race(lambda each: (*context.rank(each), next(lateness)))
        self.rank, self.spent = context.rank(network), 0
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
        share, width, number = work * (3 if self.by_depth and is_full else 2) // 5, 2, 0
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
        random, sizes, idle = self.random, _WINDOW_WIRES[self.context.device.is_complete], 0
        while self.spent < work and idle < 4 * (gate_count(self.race.best.steps) - 1):
            report(self.spent / work)
            best, rank, wires = self.race.best, self.rank, one_of(random, *sizes)
            window = window_at(best, self._seed(), wires, one_of(random, *_WINDOW_GATES), random)
            self.spent += _STEP_WORK * len(best.steps)
            if gate_count(window.inside) > 1:
                settings = random_settings(self.by_depth and random.randint(4) > 0, random)
                self._search(window, settings, _WINDOW_WIDTH, random.randint(2) > 0)
            idle = idle + 1 if self.rank == rank else 0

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
        beam = Beam(form, context.device.induced(wires), permute, settings, self.random)
        ways, is_whole, work = beam.run(width, ready, most + most // 4 * (len(wires) == self.n))
        self.spent += work + _SEARCH_WORK + 4 * _STEP_WORK * len(inside)
        if not is_whole:
            if not (ways and self.may_finish and not backwards and len(ways[0]) < len(old)):
                return
            # What is left of the Clifford is the inverse of the gates so far, then the old ones.
            ways, self.may_finish = [ways[0] + self.finish(ways[0][::-1] + old)], False
            self.spent += _FINISH_WORK * self.n**2
        for gates in ways:
            steps, names = form.replayed(gates)
            if backwards:
                names = names.inverse()
                steps = names.of(steps[::-1])
            self._offer(window.filled(steps, names))

    def _offer(self, network: Network) -> None:
        """Offer it as it is, and with its gates as late and as early as they can be."""
        early = rescheduled(network.steps, self.n)
        self.spent += 2 * _STEP_WORK * len(early)
        for steps in (network.steps, rescheduled(early[::-1], self.n)[::-1], early):
            if self.context.measure(trial := Network(steps, network.outputs)) <= self.rank[0]:
                first, second, _ = self.race.offer(trial)
                self.rank = min(self.rank, (first, second))

    def _seed(self) -> int:
        """The place of a gate. For depth it is mostly a critical one."""
        best, places = self.race.best, []
        if self.by_depth and self.random.randint(4) > 0:
            depth, paths = self.context.paths(best)
            places = [place for place, path in enumerate(paths) if path == depth]
        return one_of(self.random, *(places or [k for k, s in enumerate(best.steps) if s[3]]))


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
        context = context._replace(may_reorder=rules.may_reorder)
        finisher = partial(finished, synthesize, device, permute)
        search = NetworkSearch(translation.network, context, finisher, random)
        best = search.run(rate * size, lambda share: report((done + share * size) / total))
        done += size
        yield Draft(cancel_inverses(translation.written(best, arcs, names)), best.outputs)

    yield replace_pieces(pieces, rules, propose)
