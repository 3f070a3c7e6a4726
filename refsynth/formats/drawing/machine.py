"""A machine, with qubits coloured by their readout error and couplers by their gate error.

A calibration has no coordinates. The qubits are put where distances on the page best match those in
the graph, by stress majorisation (Gansner, Koren and North, 2004).
"""

import math
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.errors import InputError
from refsynth.formats.drawing.scene import GREY, INK, PAPER, Disc, Line, Scene, Shape, Text
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Pair, Topology
from refsynth.model.calibration import Calibration
from refsynth.model.program import Program

_COLOURS = ("#4393c3", "#a6cee3", "#fee08b", "#f4a261", "#d6604d")
_STEPS = (0.7, 1.0, 1.5, 3.0)
"""The colours change at these multiples of the median error."""
_EDGE, _RADIUS, _MARGIN, _LEGEND_WIDTH, _LEGEND_HEIGHT = 44, 12, 30, 720, 90
_ROUNDS, _MOST_QUBITS = 100, 2048


class InUse(NamedTuple):
    """What a circuit uses. `qubits` has for each such wire the qubit that starts on it, if any."""

    qubits: dict[int, int | None]
    edges: set[Pair]


def in_use(machine: Calibration, circuit: Circuit | Program | None) -> InUse:
    """The wires of the circuit's layout and operations, and the pairs that its gates join."""
    if circuit is None:
        return InUse({}, set())
    steps = {step.qubits for step in circuit if step.name != "barrier"}
    qubits: dict[int, int | None] = {wire: None for step in steps for wire in step}
    qubits |= {wire: qubit for qubit, wire in enumerate(circuit.input_layout or ())}
    if (last := max(qubits, default=0)) >= machine.num_qubits:
        raise InputError(
            f"the circuit uses wire {last}, but the calibration has {machine.num_qubits}"
        )
    return InUse(qubits, {(min(step), max(step)) for step in steps if len(step) == 2})


def _edge_errors(machine: Calibration) -> dict[Pair, float]:
    """Of each listed edge, in its better direction. It is 1 if the edge does not work."""
    on, works = machine.coupler_on, machine.edge_costs
    pairs = sorted((a, b) for a, b in on if a < b)
    return {(a, b): min(on[a, b].error, on[b, a].error) if (a, b) in works else 1 for a, b in pairs}


def machine_text(machine: Calibration, used: InUse) -> str:
    """A table of the qubits, each with its couplers."""
    errors = {e: "dead" if k == 1 else f"{k:.2%}" for e, k in _edge_errors(machine).items()}
    lines = ["  qubit  holds  readout  gate     couplers (* is in use)"]
    for wire, rates in enumerate(machine.qubits):
        joined = (
            f"{sum(edge) - wire}: {error}{'*' * (edge in used.edges)}"
            for edge, error in errors.items()
            if wire in edge
        )
        own = f"{rates.readout_error:<8.2%} {rates.gate_error:<8.3%}"
        own = f"{'dead':17}" if wire in machine.dead_qubits else own
        holds = "" if (qubit := used.qubits.get(wire)) is None else qubit
        mark = "*" if wire in used.qubits else " "
        lines.append(f"{mark} {wire:<6} {holds:<6} {own} {', '.join(joined)}".rstrip())
    return "\n".join([*lines, ""])


def machine_scene(machine: Calibration, used: InUse) -> Scene:
    """What is in use has a thick outline, and what is dead is thin or empty, and grey."""
    if machine.num_qubits > _MOST_QUBITS:
        raise InputError(f"a machine of over {_MOST_QUBITS} qubits is drawn only as text")
    errors, readouts = _edge_errors(machine), [rates.readout_error for rates in machine.qubits]
    points = _positions(Topology.from_edges(errors, machine.num_qubits)) * _EDGE + _MARGIN
    width, height = (math.ceil(side) + _MARGIN for side in points.max(axis=0))
    at = points.round(1).tolist()
    usual = [median([e for e in each if e < 1] or [0]) for each in (errors.values(), readouts)]
    shapes: list[Shape] = []
    for (a, b), error in errors.items():
        ends = at[a][0], at[a][1], at[b][0], at[b][1]
        shapes += [Line(*ends, INK, 12)] * ((a, b) in used.edges)
        shapes.append(Line(*ends, GREY) if error == 1 else Line(*ends, _colour(error, usual[0]), 6))
    for wire, (x, y) in enumerate(at):
        is_dead = wire in machine.dead_qubits
        shapes += [Disc(x, y, _RADIUS + 3, INK)] * (wire in used.qubits)
        shapes.append(Disc(x, y, _RADIUS, PAPER if is_dead else _colour(readouts[wire], usual[1])))
        shapes.append(Text(x, y, str(wire), 10, "middle", GREY if is_dead else INK))
    for row, name in enumerate(("two-qubit error", "readout error")):
        y = height + 22 * row + 10
        shapes.append(Text(_MARGIN, y, name))
        labels = [f"to {step * usual[row]:.2%}" for step in _STEPS] + ["more"]
        for column, (colour, label) in enumerate(zip(_COLOURS, labels, strict=True)):
            x = 170 + 105 * column
            shapes += [Disc(x, y, 7, colour), Text(x + 12, y, label)]
    shapes.append(Text(_MARGIN, height + 54, "outlined: in use; thin or empty: dead", fill=GREY))
    return Scene(max(width, _LEGEND_WIDTH), height + _LEGEND_HEIGHT, shapes)


def _colour(error: float, usual: float) -> str:
    return _COLOURS[sum(error > step * usual for step in _STEPS)]


def _positions(graph: Topology) -> NDArray[np.float64]:
    """[qubit, 2], from 0 up, with neighbours about 1 apart. It starts from classical scaling."""
    n = graph.num_qubits
    apart = np.full((n, n), -1.0)
    for qubit in range(n):
        for distance, shell in enumerate(graph.shells(1 << qubit)):
            apart[qubit, list(set_bits(shell))] = distance
    apart[apart < 0] = apart.max() + 2
    centring = np.eye(n) - 1 / n
    values, vectors = np.linalg.eigh(-centring @ apart**2 @ centring / 2)
    points = np.zeros((n, 2))
    points[:, : min(n, 2)] = (vectors * np.sqrt(np.abs(values)))[:, :-3:-1]
    # Qubits with the same neighbours start on one point, from which they could not part.
    points += 0.05 * np.array([np.cos(np.arange(n)), np.sin(np.arange(n))]).T
    weights = (1 - np.eye(n)) / np.maximum(apart, 1) ** 2
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_ROUNDS):
        lengths = np.linalg.norm(points[:, None] - points, axis=2)
        pulls = weights * apart / np.maximum(lengths, 1e-9)
        points = solver @ (np.diag(pulls.sum(axis=1)) - pulls) @ points
    nearest = np.linalg.norm(points[:, None] - points, axis=2)[~np.eye(n, dtype=bool)]
    scaled: NDArray[np.float64] = (points - points.min(axis=0)) / np.clip(
        nearest.min(initial=1), 0.2, 1
    )
    return scaled
