"""`audit`, through files, against a simulator of channels that shares no code with refsynth."""

import random
from collections import Counter, defaultdict
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from refsynth.check.simulation import state as simulated_state

ROOT = 2**-0.5
MATRICES = {
    "h": [[ROOT, ROOT], [ROOT, -ROOT]],
    "x": [[0, 1], [1, 0]],
    "z": np.diag([1, -1]),
    "s": np.diag([1, 1j]),
    "t": np.diag([1, 1j**0.5]),
    "tdg": np.diag([1, 1j**-0.5]),
    "ry(0.8)": [[np.cos(0.4), -np.sin(0.4)], [np.sin(0.4), np.cos(0.4)]],
    "cx": np.eye(4)[[0, 1, 3, 2]],
    "cz": np.diag([1, 1, 1, -1]),
    "swap": np.eye(4)[[0, 2, 1, 3]],
    "ccx": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
}
KRAUS = {"measure": [np.diag([1, 0]), np.diag([0, 1])], "reset": [np.diag([1, 0]), np.eye(2, k=1)]}
SIZES = {"syn": 2, "out": 1, "flag": 1}


class Op(NamedTuple):
    name: str
    qubits: tuple
    bit: tuple | None = None
    condition: tuple | None = None


def channel(ops, width, starts, free, ends):
    """The Choi matrix for each value of the registers. Qubit k starts on `starts[k]`, at zero
    unless it is among `free`, and is read from `ends[k]`. Other wires are read in rising order."""
    vector = np.zeros([2] * width + [1 << len(free)], complex)
    for value in range(1 << len(free)):
        ones = {starts[qubit] for k, qubit in enumerate(free) if value >> k & 1}
        vector[(*(int(wire in ones) for wire in range(width)), value)] = 1
    states = {frozenset(): np.multiply.outer(vector, vector.conj())}

    def conjugated(matrix, rho, wires):
        k, gate = len(wires), np.reshape(matrix, [2, 2] * len(wires))
        for factor, axes in ((gate, wires), (gate.conj(), [width + 1 + w for w in wires])):
            rho = np.moveaxis(np.tensordot(factor, rho, (range(k, 2 * k), axes)), range(k), axes)
        return rho

    for name, qubits, bit, condition in ops:
        after = defaultdict(int)
        for ones, rho in states.items():
            if condition and sum(1 << i for r, i in ones if r == condition[0]) != condition[1]:
                after[ones] += rho
                continue
            for result, matrix in enumerate(KRAUS.get(name) or [MATRICES[name]]):
                key = ones - {bit} | ({bit} if bit and result else set())
                after[key] = after[key] + conjugated(matrix, rho, qubits)
        states = {ones: rho for ones, rho in after.items() if abs(rho).max() > 1e-13}
    order = [*ends, *(wire for wire in range(width + 1) if wire not in ends)]
    return {k: rho.transpose(order + [width + 1 + w for w in order]) for k, rho in states.items()}


def same(first, second):
    return all(np.allclose(first.get(k, 0), second.get(k, 0), atol=1e-9) for k in {*first, *second})


def random_op(generator, wires, dynamic):
    names = [name for name, matrix in MATRICES.items() if len(matrix) <= 1 << len(wires)]
    name = generator.choice([*names, "cx", "h", *["measure", "measure", "reset"] * dynamic])
    qubits = generator.sample(wires, len(MATRICES.get(name, "01")).bit_length() - 1)
    written, tested = generator.choices(list(SIZES), k=2)
    bit = (written, generator.randrange(SIZES[written])) if name == "measure" else None
    condition = (tested, generator.choice([0, 1, 1, 2])) if generator.random() < 0.25 else None
    return Op(name, tuple(qubits), bit, condition if dynamic else None)


def changed(generator, ops, wires, dynamic):
    """One change, of a kind that often keeps the channel and often does not."""
    index = generator.randrange(len(ops) - 1)
    op, later = ops[index : index + 2]
    wire, other = op.qubits[-1:], random_op(generator, wires, dynamic)
    flipped = [Op("h", wire), op._replace(name="cz"), Op("h", wire)] if op.name == "cx" else [op]
    piece = generator.choice(
        [
            [later, op],
            [later],
            [op, other, later],
            [op, Op(generator.choice("zt"), wire), later],
            [op, op, later],
            [*flipped, later],
            [Op("t", wire), op, Op("tdg", wire), later],
            [op._replace(condition=other.condition, bit=op.bit and (other.bit or op.bit)), later],
        ]
    )
    return ops[:index] + piece + ops[index + 2 :]


def routed(generator, ops, starts, width):
    """The operations on the wires `starts`, with SWAPs between them, and where the qubits end."""
    places, moved = list(starts), []
    for op in ops:
        if generator.random() < 0.25:
            a, b = generator.sample(range(width), 2)
            moved += [Op("cx", (a, b)), Op("cx", (b, a)), Op("cx", (a, b))]
            places = [{a: b, b: a}.get(wire, wire) for wire in places]
        moved.append(op._replace(qubits=tuple(places[qubit] for qubit in op.qubits)))
    return moved, places


def write(path, generator, ops, registers, operands, **declared):
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";']
    lines += [f"qreg {name}[{size}];" for name, size in registers]
    lines += [f"creg {name}[{SIZES[name]}];" for name in generator.sample(list(SIZES), 3)]
    lines += [f"// {key}: {wires}" for key, wires in declared.items() if wires]
    for name, qubits, bit, condition in ops:
        text = f"{name} {','.join(operands[qubit] for qubit in qubits)}"
        text += f" -> {bit[0]}[{bit[1]}]" if bit else ""
        lines.append(f"if({condition[0]}=={condition[1]}) {text};" if condition else f"{text};")
    Path(path).write_text("\n".join(lines))


def one_case(cli, seed):
    """Returns the style of the case and the exit status, once they agree with the simulator."""
    generator = random.Random(seed)
    style = ("names", "declared", "found", "placed")[seed % 4]
    n, dynamic = generator.choice([2, 3, 3]), generator.random() < 0.75
    width, qubits = n + (style != "names" and generator.random() < 0.5), list(range(n))
    old = [random_op(generator, qubits, dynamic) for _ in range(generator.randint(4, 12))]
    new = old
    for _ in range(generator.choice([0, 1, 1, 2])):
        new = changed(generator, new, qubits, dynamic)
    zeros = [qubit for qubit in qubits if generator.random() < 0.25]
    registers, operands = [("a", 1), ("b", n - 1)], ["a[0]", "b[0]", "b[1]"]
    write("old.qasm", generator, old, registers, operands, zero_wires=zeros)
    starts = ends = generator.sample(range(width), n) if style == "placed" else qubits
    if style == "names":
        write("new.qasm", generator, new, registers[::-1], operands)
    else:
        new, ends = routed(generator, new, starts, width)
        if style == "declared" and generator.random() < 0.2:
            ends = generator.sample(range(width), n)
        declared = {
            "declared": {"output_permutation": ends + [w for w in range(width) if w not in ends]},
            "placed": {"input_layout": starts, "output_permutation": ends},
        }.get(style, {})
        wires = [f"q[{wire}]" for wire in range(width)]
        write("new.qasm", generator, new, [("q", width)], wires, **declared)

    def holds(outputs, zero):
        free = [qubit for qubit in qubits if qubit not in zero]
        wanted = channel(old, width, qubits, free, qubits)
        return same(channel(new, width, starts, free, outputs), wanted)

    flags = ["--allow-permutation"] * (style == "found")
    run = cli("audit", "new.qasm", "--target", "old.qasm", "--json", *flags)
    if run.status == 0:
        # The yes must be true on no more than the conditions that it states.
        stated = {each["kind"]: each.get("wires") for each in run.json["conditions"]}
        assert set(stated) <= {"permutation", "layout", "zero wires", "ancillas", "simulation"}
        zero = [q for q in qubits if starts[q] in stated.get("zero wires", ())]
        if style == "names":
            zero = [q for q in qubits if (q - 1) % n in stated.get("zero wires", ())]
        assert set(zero) <= set(zeros), seed
        assert holds(stated.get("permutation", starts)[:n], zero), seed
    else:
        assert run.status == 1, (seed, run.err)
        choices = permutations(range(width), n) if style == "found" else [ends]
        assert not any(holds(list(outputs), zeros) for outputs in choices), seed
    return style, run.status


@pytest.mark.parametrize(
    "seeds", [range(160), pytest.param(range(160, 3000), marks=pytest.mark.slow)]
)
def test_every_verdict_is_that_of_the_channels(cli, seeds):
    counts = Counter(one_case(cli, seed) for seed in seeds)
    assert len(counts) == 8 and min(counts.values()) > len(seeds) / 20


def test_so_is_every_verdict_by_random_states(cli, monkeypatch):
    """The states that wider circuits get."""
    for name, value in (("_FEW", 0), ("_MOST_FOR_EVERY", 0), ("_PROBED", 1)):
        monkeypatch.setattr(simulated_state, name, value)
    assert {one_case(cli, seed)[1] for seed in range(3000, 3060)} == {0, 1}
