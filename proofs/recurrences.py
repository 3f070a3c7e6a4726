"""Each depth recurrence implies the guarantee in the registry.

The shipped functions are run on sympy symbols. For a halving construction the proof is an
induction: level(n) + guarantee(half of n) <= guarantee(n), with n split by its residue so that
every floor is exact.
"""

from collections.abc import Callable, Mapping
from functools import partial
from types import SimpleNamespace
from typing import TypeAlias, cast
from unittest.mock import patch

import sympy

from proofs.claim import Claim, require
from refsynth.driver.registry import method_named
from refsynth.engine.task import Task
from refsynth.synth.full import recurrences
from refsynth.synth.full.permutation import PERMUTATION_DEPTH

Depth: TypeAlias = Callable[[int], int]
MODULUS = 24
q, t, spare = sympy.symbols("q t spare", integer=True, nonnegative=True)


def guarantee(name: str, n: int, allow_permutation: bool = True) -> int:
    """What the registry promises. These entries read nothing else of a request."""
    request = cast(Task, SimpleNamespace(n=n, allow_permutation=allow_permutation))
    return cast(int, method_named(name).guarantee(request))


def on_symbols(depth: Depth, n: sympy.Expr, logs: Mapping[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """Run shipped code on a symbol, with ceil(log x) taken from `logs`."""
    symbolic = {"ceil_log2": lambda x: logs[sympy.expand(x)], "min": sympy.Min, "max": sympy.Max}
    with patch.dict(vars(recurrences), symbolic):
        return sympy.sympify(depth(cast(int, n)))


def is_nonnegative(slack: sympy.Expr) -> bool:
    """A minimum that only lowers the slack may be replaced by either of its arguments."""
    for least in slack.atoms(sympy.Min):
        if sympy.expand(slack.subs({least: spare}).diff(spare)).is_nonpositive:
            return any(is_nonnegative(slack.subs({least: value})) for value in least.args)
    return bool(sympy.expand(slack).is_nonnegative)


def halving_meets_guarantee(name: str, level: Depth) -> None:
    promised = partial(guarantee, name)
    for size in range(2 * MODULUS):
        require(recurrences.halving_depth(size, level) <= promised(size), f"it fails at n = {size}")
    log = t + 3
    for residue in range(MODULUS):
        n = MODULUS * q + MODULUS + residue
        larger, smaller = sympy.expand((n + 1) // 2), sympy.expand(n // 2)
        whole = on_symbols(promised, n, {n: log})
        spent = on_symbols(level, n, {n: log, larger: log - 1})
        # Halving lowers ceil(log n) by one, or by two if it rounds down.
        for half, half_log in ((larger, log - 1), (smaller, log - 1), (smaller, log - 2)):
            slack = whole - spent - on_symbols(promised, half, {half: half_log})
            require(is_nonnegative(slack), f"the step from {half} to {n} leaves {slack}")
        in_place = on_symbols(partial(promised, allow_permutation=False), n, {n: log})
        require(is_nonnegative(in_place - whole - PERMUTATION_DEPTH), "no room to reorder outputs")


def _halving(name: str, level: Depth) -> Claim:
    return Claim(
        f"The recurrence of {name} implies its guarantee",
        "all n",
        partial(halving_meets_guarantee, name, level),
        # This passes every base case, so that only the induction can refute it.
        partial(halving_meets_guarantee, name, lambda n: level(n) + n // (2 * MODULUS) * 8),
    )


CLAIMS = (
    _halving("dacsynth", recurrences.flip_level),
    _halving("dacsynth-flip", recurrences.flip_level),
    _halving("dacsynth-block", recurrences.tile_level),
    _halving("maslov-zindorf", recurrences.maslov_zindorf_level),
)
