"""Every law that the verification conditions assume holds for Python's ints and real gate lists."""

import operator
from functools import reduce
from math import prod
from random import Random

import pytest
import z3

from proofs.vc import theory

WIRES = range(-3, 9)


def run(gates, bits):
    for name, a, b in gates:
        if name == "cx" and min(a, b) >= 0:
            bits ^= (bits >> a & 1) << b
        if name == "x" and a >= 0:
            bits ^= 1 << a
    return bits


def bit(row, place):
    return place >= 0 and bool(row >> place & 1)


def phase(gates, bits):
    phased = [(k, gate) for k, gate in enumerate(gates) if gate[0] == "s"]
    return sum(power * bit(run(gates[:k], bits), wire) for k, (_, wire, power) in phased)


def finish(gates, wire):
    times = dict.fromkeys(WIRES, 0)
    for name, a, b in gates:
        if name == "cx":
            times[a] = times[b] = max(times[a], times[b]) + 1
    return times[wire]


def on_line(gates, n):
    return all(0 <= a < n and (g != "cx" or (0 <= b < n and abs(a - b) == 1)) for g, a, b in gates)


MEANING = {
    "zero": lambda: 0,
    "unit": lambda k: 1 << k if k >= 0 else 0,
    "ones": lambda k: (1 << max(k, 0)) - 1,
    "bit": bit,
    "bit_length": int.bit_length,
    "bit_count": int.bit_count,
    "row_xor": operator.xor,
    "row_or": operator.or_,
    "row_and": operator.and_,
    "shifted": lambda row, k: row << k if k >= 0 else row >> -k,
    "dot": lambda a, b: (a & b).bit_count() % 2 == 1,
    "shared_bit": lambda a, b: (a & b).bit_length() - 1,
    "residue": lambda k: k % 4,
    "no_gates": tuple,
    "cnot": lambda control, target: (("cx", control, target),),
    "phase_gate": lambda power, wire: (("s", wire, power),),
    "flip": lambda wire: (("x", wire, 0),),
    "then": operator.add,
    "backwards": lambda gates: gates[::-1],
    "size": len,
    "first_gates": lambda gates, k: gates[: max(k, 0)],
    "control": lambda gates, k: gates[k][1] if 0 <= k < len(gates) else 0,
    "target": lambda gates, k: gates[k][2] if 0 <= k < len(gates) else 0,
    "is_linear": lambda gates: all(gate[0] == "cx" for gate in gates),
    "cnots_of": lambda gates: tuple(gate for gate in gates if gate[0] == "cx"),
    "run": run,
    "phase": phase,
    "on_line": on_line,
    "finish": finish,
    "depth": lambda gates: max(finish(gates, wire) for wire in WIRES),
    "busiest_wire": lambda gates: max(WIRES, key=lambda wire: finish(gates, wire)),
    "true": lambda: True,
    "false": lambda: False,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "not": operator.not_,
    "xor": operator.xor,
    "=>": lambda a, b: b or not a,
    "if": lambda condition, a, b: a if condition else b,
    "=": operator.eq,
    "distinct": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": lambda *parts: sum(parts),
    "*": lambda *parts: prod(parts),
    "-": lambda *parts: reduce(operator.sub, parts),
    "bvadd": lambda *parts: sum(parts) % 4,
}


def compiled(term):
    if z3.is_int_value(term) or z3.is_bv_value(term):
        value = term.as_long()
        return lambda _: value
    name, parts = term.decl().name(), [compiled(part) for part in term.children()]
    if name not in MEANING:
        return lambda values: values[name]
    return lambda values: MEANING[name](*(part(values) for part in parts))


def drawn(sort, random):
    if sort == theory.INT:
        return random.randrange(-1, 6)
    if sort == theory.ROW:
        return random.getrandbits(random.randrange(6))
    starts = [random.randrange(3) for _ in range(random.randrange(6))]
    kinds = [[("cx", w, w + 1), ("cx", w + 1, w), ("s", w, w + 1), ("x", w, 0)] for w in starts]
    choices = random.choice((2, 4))
    return tuple(random.choice(gates[:choices]) for gates in kinds)


def counterexample(law):
    variables, random = theory.variables(law), Random(0)
    stated = law(*variables)
    holds = compiled(stated[0] if isinstance(stated, tuple) else stated)
    sorts = {str(variable): variable.sort() for variable in variables}
    samples = ({name: drawn(sort, random) for name, sort in sorts.items()} for _ in range(150))
    return next((values for values in samples if not holds(values)), None)


LAWS = (
    *theory.ROW_LAWS,
    *theory.GATE_LAWS,
    theory.equal_if_bits_are,
    theory.dot_needs_a_shared_bit,
)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: f"line {law.__code__.co_firstlineno}")
def test_a_law_holds(law):
    assert counterexample(law) is None


def test_a_wrong_law_is_noticed():
    assert counterexample(lambda g, s: theory.run(g, theory.run(g, s)) == s)
