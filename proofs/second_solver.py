"""cvc5's answer to an SMT-LIB script, by a small portfolio of its options.

If the first try gives no answer, Z3 names the assertions that it needs, and cvc5 skips the others.
That trusts Z3 with nothing: if some assertions cannot all hold, then neither can all of them.
"""

from collections.abc import Collection, Mapping
from importlib import import_module
from itertools import count, product
from typing import Any

import z3

from refsynth.errors import UndecidedError

_COMMON = {"incremental": "false", "bv-solver": "bitblast-internal"}
_BY_TRIGGERS = {"user-pat": "strict", "cbqi": "false"}
_FOR_CLAUSES = {"decision": "internal", "sat-solver": "cadical", "simplification": "none"}
_STRATEGIES: tuple[Mapping[str, str], ...] = (
    _BY_TRIGGERS | {"decision": "internal"},
    {"user-pat": "use", "multi-trigger-when-single": "true", "term-db-mode": "all"},
    {"enum-inst": "true"},
    {"mbqi": "true"},
)
_WORK = (100_000, 1_000_000, 10_000_000)
"""Limits in cvc5's own units, so that no answer depends on the machine's speed."""
_MOST_WORK_FOR_CLAUSES = 2_000_000_000
_MOST_WORK_FOR_A_CORE = 10_000_000


def cvc5_answer(text: str) -> str:
    """`sat`, `unsat` or `unknown`, for a script with one `check-sat`."""
    if "(set-logic QF_UF)" in text:
        return _answer(text, _FOR_CLAUSES, _MOST_WORK_FOR_CLAUSES)
    first = _BY_TRIGGERS if "(forall " in text else _STRATEGIES[0]
    if (answer := _answer(text, first, _WORK[0])) != "unknown":
        return answer
    core = _needed_by_z3(text)
    for work, options in product(_WORK, _STRATEGIES):
        if (answer := _answer(text, options, work, core)) == "sat" and core is not None:
            answer, core = "unknown", None  # Those that were skipped may contradict the rest.
        if answer != "unknown":
            break
    return answer


def _answer(
    text: str, options: Mapping[str, str], work: int, kept: Collection[int] | None = None
) -> str:
    cvc5: Any = import_module("cvc5")
    solver, places = cvc5.Solver(cvc5.TermManager()), count()
    for name, value in {**_COMMON, **options, "rlimit-per": str(work)}.items():
        solver.setOption(name, value)
    # The status in the script is Z3's answer, which cvc5 is not to see.
    script = text.replace("(set-info :status unsat)", "").replace("(check-sat)", "")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "query")
    while not (command := parser.nextCommand()).isNull():
        if kept is not None and command.getCommandName() == "assert" and next(places) not in kept:
            continue
        if complaint := command.invoke(solver, parser.getSymbolManager()).strip():
            raise UndecidedError(f"cvc5 cannot read a query: {complaint}")
    result = solver.checkSat()
    return "unsat" if result.isUnsat() else "sat" if result.isSat() else "unknown"


def _needed_by_z3(text: str) -> set[int] | None:
    """The places of the assertions in an unsatisfiable core, or None if Z3 finds none."""
    context = z3.Context()
    assertions = z3.parse_smt2_string(text, ctx=context)
    switches = [z3.FreshBool(ctx=context) for _ in assertions]
    for by_models in (False, True):
        solver = z3.SimpleSolver(ctx=context)
        solver.set("rlimit", _MOST_WORK_FOR_A_CORE)
        solver.set("mbqi", by_models)
        solver.set("auto_config", False)
        solver.add(*map(z3.Implies, switches, assertions))
        if solver.check(*switches) == z3.unsat:
            core = {switch.get_id() for switch in solver.unsat_core()}
            return {place for place, switch in enumerate(switches) if switch.get_id() in core}
    return None
