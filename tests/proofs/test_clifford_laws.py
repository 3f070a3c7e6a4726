"""The laws that the contracts of the Clifford method assume hold for real ints and gate lists."""

from inspect import signature
from random import Random

import pytest

from proofs import clifford_terms, reversal_labels
from proofs.vc import theory
from refsynth.model.pauli import conjugate_columns
from tests.proofs import test_laws
from tests.proofs.test_laws import compiled, drawn, finish, run
from tests.proofs.test_laws import on_line as fits_line


def conjugation(n, gates, string):
    """The image of a Pauli string and whether it changes sign. Gates off the line do nothing."""
    xs, zs = ([string >> half + q & 1 for q in range(n)] for half in (0, n))
    named = [
        (name, (a, b)) if name == "cx" else (name, (a,))
        for name, a, b in gates
        for _ in range(b % 4 if name == "s" else 1)
        if fits_line([(name, a, b)], n)
    ]
    sign, rest = conjugate_columns(xs, zs, named), string >> 2 * max(n, 0) << 2 * max(n, 0)
    return rest | sum(value << k for k, value in enumerate(xs + zs)), bool(sign)


def replaces(n, new, old):
    def images(gates):
        return [conjugation(n, gates, 1 << k)[0] for k in range(2 * n)]

    def times(gates):
        waits = ([("cx", late, -3)] * 30 for late in range(n))
        return [finish([*wait, *gates], wire) for wait in waits for wire in range(n)]

    is_same = fits_line(new + old, n) and images(new) == images(old)
    return is_same and all(a <= b for a, b in zip(times(new), times(old), strict=True))


MEANING = {
    "hadamard": lambda wire: (("h", wire, 0),),
    "y_gate": lambda wire: (("y", wire, 0),),
    "gates_between": lambda gates, start, stop: gates[start:stop],
    "on_line": lambda gates, n: fits_line(gates, n) and all(g[0] not in "hy" for g in gates),
    "fits_line": fits_line,
    "conjugated": lambda *given: conjugation(*given)[0],
    "negates": lambda *given: conjugation(*given)[1],
    "are_hadamards": lambda gates: all(gate[0] == "h" for gate in gates),
    "turned_wires": lambda gates: run([("x", w, 0) for name, w, _ in gates if name == "h"], 0),
    "replaces": replaces,
}


@pytest.fixture(autouse=True)
def meanings(monkeypatch):
    monkeypatch.setattr(test_laws, "MEANING", test_laws.MEANING | MEANING)


def sample(variables, random):
    """A list of gates is often the last one with a gate put in twice, so that it replaces it."""
    values, last = {}, None
    for variable in variables:
        value = drawn(variable.sort(), random)
        if variable.sort() == theory.GATES:
            kinds = random.choice((("", "", "h", "y"), ("",), ("",), ("h",)))
            value = tuple((k, g[1], 0) if (k := random.choice(kinds)) else g for g in value)
            value = last = last + last[-1:] * 2 if last and random.randrange(3) else value
        values[str(variable)] = value
    return values


def counterexample(law):
    names, random = signature(law).parameters, Random(0)
    variables = [
        theory.fresh(name, theory.GATES) if name[0] in "gh" else plain
        for name, plain in zip(names, theory.variables(law), strict=True)
    ]
    stated = law(*variables)
    holds = compiled(stated[0] if isinstance(stated, tuple) else stated)
    samples = (sample(variables, random) for _ in range(150))
    return next((values for values in samples if not holds(values)), None)


LAWS = (
    *(fact.statement for fact in reversal_labels.LAWS),
    *clifford_terms.LINE_LAWS,
    *clifford_terms.PAULI_LAWS,
    clifford_terms.is_cut,
    clifford_terms.is_whole,
    clifford_terms.replaces_itself,
    clifford_terms.replaces_in_parts,
    clifford_terms.replaces_in_turn,
    *theory.GATE_LAWS,
)


@pytest.mark.parametrize("law", LAWS, ids=lambda f: f"{f.__module__} {f.__code__.co_firstlineno}")
def test_a_law_holds_with_hadamards(law):
    assert counterexample(law) is None


def test_a_wrong_law_is_noticed():
    holds = clifford_terms.replaces
    assert counterexample(lambda n, g, h: holds(n, g, h) == holds(n, h, g))
