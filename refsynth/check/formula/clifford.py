"""The formulas for Clifford circuits and encoders, without signs: Pauli gates set those for free.

Move all one-qubit gates to the end. Each CX, CY or CZ then becomes a gate with a Pauli axis at
either end, which multiplies a Pauli string by one end's axis if it anticommutes with the other's. A
one-qubit Pauli is the number x + 2z, so X, Z and Y are 1, 2 and 3.

The formula for a state or an encoder runs the circuit backwards: step 0 is the last layer. After
all the steps, each wire must be an input or start in a state of its own. The stabilizers have
nothing on an input, and on any other wire only one kind of Pauli. They are as many as those wires,
so they then fix each of them.
"""

from itertools import pairwise, permutations

from refsynth.check.formula.clauses import FALSE, TRUE, Formula, add_step, literal_if
from refsynth.model import Clifford, Pair
from refsynth.model.code import Code
from refsynth.model.problem import AnyProblem, CodeProblem, Problem

RELABELLINGS = tuple((0, *images) for images in permutations((1, 2, 3)))
"""What one-qubit gates can do. Entry p of a choice is the Pauli that they turn into p."""


def clifford_formula(problem: Problem, target: Clifford, steps: int) -> Formula:
    """Follow X and Z on every wire through the steps, except X on a wire that starts at zero."""
    formula, width = Formula(), problem.width
    busy = add_steps(formula, problem, steps)
    permuted = problem.n if problem.allow_permutation else 0
    for output in range(width):
        wires = range(permuted) if output < permuted else [output]
        choices = range(len(RELABELLINGS))
        formula.endings.append({(w, c): formula.variable() for w in wires for c in choices})
        formula.require(*formula.endings[-1].values())
    for generator, image in enumerate(target.padded(width).rows):
        if generator not in problem.clean:
            string = [_bits(_pauli_on(1 << generator, wire, width)) for wire in range(width)]
            _require_image(formula, problem, after_steps(formula, busy, string), image)
    return formula


def add_steps(formula: Formula, problem: AnyProblem, steps: int) -> list[list[int]]:
    """Add the gates and their axes. Returns, for each step and wire, whether it has a gate."""
    busy, edges = [], problem.topology.edges
    for _ in range(steps):
        ends = add_step(formula, edges, problem.width, problem.metric, are_cnots=False)
        busy.append([formula.any_of(list(roles)) for roles in zip(*ends, strict=True)])
        _add_axes(formula, busy[-1])
    return busy


def after_steps(formula: Formula, busy: list[list[int]], string: list[Pair]) -> list[Pair]:
    """What all the steps make of a string, given as the x and z bits on each wire."""
    for step, wires in enumerate(busy):
        string = _after_step(formula, step, wires, string)
    return string


def _add_axes(formula: Formula, busy: list[int]) -> None:
    """A wire has an axis exactly if it has a gate.

    Two gates in a row on one edge that share an axis are one gate, or none, up to one-qubit gates.
    """
    axes = [(formula.variable(), formula.variable()) for _ in busy]
    for (x, z), has_gate in zip(axes, busy, strict=True):
        formula.require(-has_gate, x, z)
        formula.require(has_gate, -x)
        formula.require(has_gate, -z)
    for before in formula.axes[-1:]:
        for edge, gate in formula.gates[-1].items():
            for wire in edge:
                for pauli in (1, 2, 3):
                    differs = (*is_not(axes[wire], pauli), *is_not(before[wire], pauli))
                    formula.require(-gate, -formula.gates[-2][edge], *differs)
    formula.axes.append(axes)


def _after_step(formula: Formula, step: int, busy: list[int], string: list[Pair]) -> list[Pair]:
    anticommutes, multiplied = ([formula.variable() for _ in string] for _ in range(2))
    for (a, b), gate in formula.gates[step].items():
        formula.equal_if(gate, multiplied[a], anticommutes[b])
        formula.equal_if(gate, multiplied[b], anticommutes[a])
    after = [(formula.variable(), formula.variable()) for _ in string]
    for wire, ((x, z), (axis_x, axis_z)) in enumerate(zip(string, formula.axes[step], strict=True)):
        formula.require(busy[wire], -multiplied[wire])
        for axis, old, new in zip((axis_x, axis_z), (x, z), after[wire], strict=True):
            formula.sum_if(axis, new, old, multiplied[wire])
            formula.equal_if(-axis, new, old)
        # The symplectic product axis_x z + axis_z x, for each of the four values of the axis.
        product = anticommutes[wire]
        formula.require(axis_x, axis_z, -product)
        for present, absent, bit in ((axis_x, axis_z, z), (axis_z, axis_x, x)):
            formula.require(-present, absent, -bit, product)
            formula.require(-present, absent, bit, -product)
        for pauli in range(4):
            result = literal_if(product, pauli.bit_count())
            formula.require(-axis_x, -axis_z, *is_not((x, z), pauli), result)
    return after


def _require_image(formula: Formula, problem: Problem, string: list[Pair], image: int) -> None:
    """On a wire that ends at zero, a Z is as good as nothing."""
    for output, places in enumerate(formula.endings):
        for (wire, choice), is_there in places.items():
            before = RELABELLINGS[choice]
            if output in problem.clean:
                formula.require(-is_there, *is_not(string[wire], before[1]))
                formula.require(-is_there, *is_not(string[wire], before[3]))
            else:
                wanted = before[_pauli_on(image, output, problem.width)]
                for differs in is_not(string[wire], wanted):
                    formula.require(-is_there, -differs)


def _pauli_on(row: int, wire: int, width: int) -> int:
    return (row >> wire & 1) + 2 * (row >> width + wire & 1)


def _bits(pauli: int) -> Pair:
    return TRUE if pauli & 1 else FALSE, TRUE if pauli & 2 else FALSE


def is_not(bits: Pair, pauli: int) -> Pair:
    """Two literals, one of which holds unless the x and z `bits` spell `pauli`."""
    return -literal_if(bits[0], pauli), -literal_if(bits[1], pauli >> 1)


def code_formula(problem: CodeProblem, steps: int) -> Formula:
    """`endings[k][wire, 0]` says that qubit k ends on that wire."""
    formula, width = Formula(), problem.width
    code = problem.target.on_wires(range(problem.n), width)
    busy = add_steps(formula, problem, steps)
    for qubit in range(width):
        places = {(w, 0): formula.variable() for w in range(width * problem.place)}
        formula.endings.append(places or {(qubit, 0): TRUE})
        formula.require(*formula.endings[-1].values())
    for wire in range(width * problem.place):
        formula.at_most_one(places[wire, 0] for places in formula.endings)
    for places in formula.endings:
        formula.at_most_one(places.values())

    def at_the_start(bits: int) -> list[Pair]:
        return after_steps(formula, busy, _at_the_end(formula, bits, width))

    inputs = _add_inputs(formula, code)
    # Entry p - 1 says that a wire's stabilizers may have the Pauli p.
    kinds = [[formula.variable() for _ in range(3)] for _ in range(width)]
    for wire, allowed in enumerate(kinds):
        formula.at_most_one([*allowed, *(places[wire] for places in inputs)])
    for stabilizer in code.generators:
        for bits, allowed in zip(at_the_start(stabilizer.bits), kinds, strict=True):
            for pauli in (1, 2, 3):
                formula.require(*is_not(bits, pauli), allowed[pauli - 1])
    for index, pair in enumerate(zip(code.logical_x, code.logical_z, strict=True)):
        # On the other inputs both are the identity. That they anticommute on their own, as they
        # must, then leaves just one-qubit gates there.
        for operator in pair:
            for wire, bits in enumerate(at_the_start(operator.bits)):
                for other, there in enumerate(inputs):
                    for bit in bits if other != index else ():
                        formula.require(-there[wire], -bit)
    return formula


def _at_the_end(formula: Formula, bits: int, width: int) -> list[Pair]:
    """A string on the code's qubits, as literals for each wire."""

    def on(wire: int, half: int) -> int:
        there = (places.get((wire, 0), FALSE) for places in formula.endings)
        chosen = [v for qubit, v in enumerate(there) if bits >> half + qubit & 1 and v != FALSE]
        return formula.any_of(chosen)

    return [(on(wire, 0), on(wire, width)) for wire in range(width)]


def _add_inputs(formula: Formula, code: Code) -> list[list[int]]:
    """Entry [i][wire] says that input i is there. Free logical qubits are taken in order."""
    wires = range(code.num_qubits)
    inputs = [[formula.variable() for _ in wires] for _ in range(code.num_logical)]
    for places in inputs:
        formula.require(*places)
    for earlier, later in pairwise([] if code.logical_x else inputs):
        for wire in wires:
            formula.require(-later[wire], *earlier[:wire])
    return inputs
