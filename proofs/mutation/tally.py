"""The score of a run, and its record, from which a run that was cut short goes on."""

import json
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path

from proofs.claim import SCOPES, Scope
from proofs.mutation.judges import Bench, Catch, Judge, Runs, measured
from proofs.mutation.mutants import Mutant


def share_caught(
    mutants: Sequence[Mutant],
    runs: Runs,
    seconds: float,
    record: Path | None = None,
    scopes: Mapping[str, Scope] | None = None,
    judges: Sequence[Judge] = (),
) -> float:
    """Print each survivor, and the counts by module.

    Each catch is added to `record`. A mutant that is there already is not tried again. Given the
    `scopes` of the judges, the strongest are tried first, and the catches are counted by scope.
    `judges` are the runs, if they have been measured already.
    """
    known = _recorded(record) if record else {}
    catches = {mutant: known.get(_key(mutant)) for mutant in mutants}
    left = [mutant for mutant in mutants if not catches[mutant]]
    bench = Bench(
        judges or (measured(runs, left) if left else []),
        seconds,
        lambda name: SCOPES.index(scopes[name]) if scopes else 0,
    )
    with open(record or os.devnull, "a", buffering=1) as file:
        for mutant in left:
            catches[mutant] = catch = bench.catch(mutant)
            if catch:
                print(json.dumps([_key(mutant), *catch, str(mutant)]), file=file)
            else:
                print(f"survives: {mutant}\n    {mutant.line}", flush=True)
    caught = Counter(mutant.place[0] for mutant in mutants if catches[mutant])
    for module, count in Counter(mutant.place[0] for mutant in mutants).items():
        print(f"{caught[module]:5} of {count:4}  {module}")
    if scopes:
        found = [catch for catch in catches.values() if catch]
        by_scope = Counter(scopes.get(catch.judge) for catch in found)
        print("first caught by a claim that is", ", ".join(f"{k}: {by_scope[k]}" for k in SCOPES))
        print(f"{sum(catch.is_refused for catch in found)} were refused as not modelled")
    endless = sum(catch.is_endless for catch in catches.values() if catch)
    share = caught.total() / len(mutants)
    print(
        f"{caught.total():5} of {len(mutants):4}  caught, {share:.1%}: {endless} by the time limit,"
        f" {len(mutants) - len(left)} on record"
    )
    return share


def _key(mutant: Mutant) -> str:
    """It changes with any edit to the mutant's function, and with no other."""
    return sha256(f"{mutant.place[0]}\n{mutant.source}".encode()).hexdigest()[:16]


def _recorded(record: Path) -> dict[str, Catch]:
    try:
        record.touch()
        lines = map(json.loads, record.read_text().splitlines())
        return {key: Catch(*catch) for key, *catch, _ in lines}
    except OSError as error:
        raise SystemExit(f"no record can be kept in {record}: {error.strerror}") from None
    except (TypeError, ValueError):
        raise SystemExit(f"{record} is not the record of a mutation run") from None
