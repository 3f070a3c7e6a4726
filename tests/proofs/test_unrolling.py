"""A comprehension that is written as loops gives what it gave, or is refused."""

import ast

import pytest

from proofs.claim import NotModelledError
from proofs.loops import source_of
from proofs.vc.unrolling import unrolled
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import random_hadamard_free
from refsynth.model.layers import graph_form
from refsynth.synth.clifford import cz_line, gates, runs
from refsynth.synth.line.fixed import reversal_round

TARGET, PHASES = random_clifford(6, 1), random_hadamard_free(6, 1).phases
TAIL = cz_line.graph_state_on_line(graph_form(TARGET.rows[6:]))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (reversal_round, (7, 3, 1)),
        (cz_line.interval_exponents, (PHASES,)),
        (cz_line.phased_reversal_rounds, (PHASES, 1)),
        (cz_line.synthesize_reversal_with_cz, (PHASES,)),
        (cz_line.graph_state_on_line, (graph_form(TARGET.rows[6:]), 1)),
        (gates.layer_of, ("h", [3, 1])),
        (gates.inverted, (TAIL,)),
        (gates.signed, (TAIL, TARGET)),
        (runs.merge_pair_runs, (TAIL + TAIL[::-1],)),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_the_loops_compute_what_the_shipped_function_does(function, arguments):
    text, names = ast.unparse(unrolled(ast.parse(source_of(function)).body[0])), {}
    exec(text, function.__globals__, names)
    assert "collected" in text and names[function.__name__](*arguments) == function(*arguments)


@pytest.mark.parametrize(
    "body",
    [
        "return items",
        "return [x for x in items][:5]",
        "return items and [x for x in items]",
        "return g(items.pop(), [x for x in items])",
        "x = 1\n y = [x for x in items]\n return x",
        "collected = 1\n return [x + collected for x in items]",
        "return [y for x in items if (y := x)]",
    ],
)
def test_what_would_change_its_meaning_is_refused(body):
    with pytest.raises(NotModelledError):
        unrolled(ast.parse(f"def f(items):\n {body}").body[0])
