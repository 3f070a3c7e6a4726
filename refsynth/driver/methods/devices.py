"""Registry entries of the papers' methods for matrices on lines, lines of blocks and any graph."""

from collections.abc import Callable

from refsynth.device.path import hamiltonian_path
from refsynth.driver.placement import in_order
from refsynth.driver.registry import Method
from refsynth.engine.task import Task
from refsynth.errors import InputError
from refsynth.model import Circuit
from refsynth.synth.blocks.algorithm_1 import BoxSource, depth_bound
from refsynth.synth.blocks.best_line import on_best_line, raced_lines, usual_breadth
from refsynth.synth.blocks.block_line import BlockLine
from refsynth.synth.blocks.complete import Construction
from refsynth.synth.blocks.layouts import block_lines, paper_lines
from refsynth.synth.blocks.steiner import (
    stopping_lines,
    synthesize_steiner,
)
from refsynth.synth.line.kms import synthesize_kms
from refsynth.synth.line.networks import Network, bubble_network, odd_even_network


def needs_path(task: Task) -> str | None:
    """The refusal of a method for a line."""
    if hamiltonian_path(task.topology) is None:
        return f"needs a path through all qubits, and none was found in {task.topology}"
    return None


def along_path(task: Task, algorithm: Callable[[Task], Circuit]) -> Circuit:
    """Run an algorithm for a line along a Hamiltonian path of the device."""
    return in_order(task, hamiltonian_path(task.topology) or (), algorithm)


def _network(task: Task) -> Network | None:
    name = task.choice_option("network", "odd-even", "even-odd", "bubble")
    if name == "odd-even":
        return None
    return bubble_network(task.n) if name == "bubble" else odd_even_network(task.n, first=1)


def _kms(task: Task) -> Circuit:
    return along_path(task, lambda t: synthesize_kms(t.matrix, _network(t), t.observer))


_CONSTRUCTIONS: dict[str, Construction] = {"matchings": "matchings", "flips": "flips"}


def lines_for(task: Task) -> list[BlockLine]:
    """The lines on which `blocks` runs."""
    size = task.whole_option("size", 0)
    layout = task.choice_option("layout", "any", "plain", "mixed", "paper")
    if layout == "paper":
        return paper_lines(task.topology, size)
    if _source(task).construction:
        if task.topology.kind != "blocks" and not task.topology.is_complete:
            raise InputError(
                "the constructions matchings and flips need the topology blocks:P or full"
            )
        size = size or (task.topology.width if task.topology.kind == "blocks" else 4)
        layout = "plain"
    return raced_lines(task.topology, task.effort, min(size, task.n), layout)


def _source(task: Task) -> BoxSource:
    boxes = task.choice_option("boxes", "layouts", "every-edge", *_CONSTRUCTIONS)
    breadth = task.whole_option("breadth", usual_breadth(task.n, task.effort))
    return BoxSource(boxes == "every-edge", _CONSTRUCTIONS.get(boxes), breadth)


def _blocks_depth(task: Task) -> int | None:
    device, source = task.topology, _source(task)
    bounds = (depth_bound(device, line, source, task.observer) for line in lines_for(task))
    return min((bound for bound in bounds if bound is not None), default=None)


def _blocks_refusal(task: Task) -> str | None:
    if (not task.options and hamiltonian_path(task.topology) is not None) or lines_for(task):
        return None
    if block_lines(task.topology):
        return f"found no line of blocks with these options in {task.topology}"
    return f"needs a line of blocks, and none was found in {task.topology}: use steiner"


def _blocks_race(task: Task) -> bool:
    """Not where it would repeat `kms` or `steiner`, nor on all-to-all, where others do better."""
    device = task.topology
    if device.is_complete or device.kind == "line":
        return False
    if len(device.components()) > 1 or device.num_qubits != task.n:
        return True
    lines = block_lines(device) if hamiltonian_path(device) is not None else ()
    return any(max(line.sizes) > 1 for line in lines)


def _hands_over(task: Task) -> bool:
    """Whether sorting networks finish. A graph with a path through it has `kms` for that."""
    wanted = task.choice_option("finish", "networks", "trees") == "networks"
    return wanted and hamiltonian_path(task.topology) is None


def _steiner_lines(task: Task) -> list[BlockLine]:
    return stopping_lines(task.topology, task.effort, _hands_over(task))


def _steiner(task: Task) -> Circuit:
    return synthesize_steiner(
        task.matrix, task.topology, task.effort, _hands_over(task), task.observer
    )


def _steiner_depth(task: Task) -> int | None:
    device, observer = task.topology, task.observer
    bounds = (depth_bound(device, line, None, observer) for line in _steiner_lines(task))
    return min((bound for bound in bounds if bound is not None), default=None)


def has_no_path(task: Task) -> bool:
    """Whether no path goes through the target's own wires."""
    own = task.topology.induced(range(task.n))
    return hamiltonian_path(own) is None


METHODS = (
    Method(
        name="blocks",
        summary="Both sorting networks on a line of blocks, with depth-optimal boxes",
        source="de Brugière and Martiel (2023), Algorithm 1",
        topologies="ladders, grids, blocks:P, or any graph with a line of blocks",
        guarantee_text="(n/p)(d1 + d2) + d*: 4n + 8 on an even grid",
        run=lambda t: on_best_line(t.matrix, t.topology, lines_for(t), _source(t), t.observer),
        guarantee=_blocks_depth,
        refusal=_blocks_refusal,
        races=_blocks_race,
        options=("size", "layout", "boxes", "breadth"),
        reads=("effort",),
    ),
    Method(
        name="kms",
        summary="Clearing network, then reversal network",
        source="Kutin, Moulton and Smithline (2007), Theorem 7.1",
        topologies="line, or any graph with a Hamiltonian path",
        guarantee_text="5n",
        run=_kms,
        guarantee=lambda task: 5 * len(_network(task) or range(task.n)),
        refusal=needs_path,
        races=lambda task: task.n <= 8 or not task.topology.is_complete,
        options=("network",),
        reads=(),
    ),
    Method(
        name="steiner",
        summary="Eliminates qubits along Steiner trees, until the rest is a line of blocks",
        source="Wu et al. (2019), with the networks of de Brugière and Martiel (2023)",
        topologies="any connected graph",
        guarantee_text="linear where every qubit is next to a long path, as on heavy-hex",
        run=_steiner,
        guarantee=_steiner_depth,
        races=lambda t: has_no_path(t) or (t.n <= 130 and not t.topology.is_complete),
        options=("finish",),
        reads=("effort",),
    ),
)
