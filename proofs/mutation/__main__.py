"""The share of small faults that the proofs and tests catch. Each survivor is printed, to be read.

parts:
  algorithms  steps of kms, blocks and maslov-yang, against the quick proofs; the goal is 80%
  sizes       the three lists sizes*.json, against the quick proofs; 95% of each
  core        all of check/ and bounds/, against those, tests/check and tests/bounds; 95%

A mutant of `algorithms` or `core` changes one operator, number or condition in a function, or drops
one statement. Tables and constants outside functions, and the text of messages, are left alone.
A listed mutant acts only above some size or on one value. A list is a JSON array such as

  [{"file": "refsynth/synth/line/kms.py", "old": "enumerate(network)",
    "new": "enumerate(network[:90])", "note": "the rounds stop at 90"}]

where the text `old` occurs once in the file, and the edit changes one function.

A mutant is caught if a proof or a test fails on it, refuses its code as not modelled, or runs far
beyond its usual time. The exit status is 1 if a part misses its goal.
"""

import argparse
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from proofs import whole_runs
from proofs.claim import Claim, Theorem
from proofs.mutation.judges import Runs, measured
from proofs.mutation.listed import listed_mutants
from proofs.mutation.mutants import Mutant, functions_in, mutants_of
from proofs.mutation.suite import with_tests
from proofs.mutation.tally import share_caught
from proofs.theorems import THEOREMS
from refsynth.errors import UndecidedError
from refsynth.gf2 import upl
from refsynth.synth.blocks.algorithm_1 import BlockReduction, _merge_split
from refsynth.synth.clifford import hadamard_free_line, line, phase_schedule
from refsynth.synth.line import kms, networks

STEPS: tuple[Any, ...] = (
    *(upl, networks.odd_even_network, kms._sort_labels, kms._placed),
    *(BlockReduction._sort_labels, _merge_split, BlockReduction._apply_box),
    *(phase_schedule.initial_schedule, phase_schedule.add_swap_plus),
    *(phase_schedule.layer_order, phase_schedule.phase_schedule),
    *(hadamard_free_line.phased_box, hadamard_free_line.phased_network),
    *(line.synthesize_clifford_line, line._merged_around, line.last_round_parity),
)
LISTS = [Path(__file__).with_name(f"sizes{end}.json") for end in ("_later", "_blind", "")]
METHODS = ("kms", "maslov-yang", "blocks")
TESTS = [str(Path(__file__).parents[2] / "tests" / folder) for folder in ("check", "bounds")]


def _prove(claim: Claim) -> None:
    """Without its control, which fails on a mutant merely since the text has changed.

    An undecided solver catches nothing: that can depend on what it was asked before.
    """
    with suppress(UndecidedError):
        claim.proof()


def _quick_claims(theorems: Iterable[Theorem]) -> list[Claim]:
    lemmas = (lemma for theorem in theorems for lemma in theorem.lemmas)
    return [claim for claim in (*lemmas, *whole_runs.CLAIMS) if not claim.slow]


def _score_lists(lists: dict[str, list[Mutant]], seconds: float, record: Path | None) -> list[bool]:
    """Whether 95% of each list are caught, by the claims on the three methods."""
    claims = _quick_claims(each for each in THEOREMS if each.name.startswith(METHODS))
    runs = {claim.name: partial(_prove, claim) for claim in claims}
    judges = measured(runs, [mutant for mutants in lists.values() for mutant in mutants])
    scopes, verdicts = {claim.name: claim.scope for claim in claims}, []
    for name, mutants in lists.items():
        print(name)
        verdicts.append(share_caught(mutants, runs, seconds, record, scopes, judges) >= 0.95)
    return verdicts


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m proofs.mutation",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("part", nargs="?", choices=["algorithms", "sizes", "core"], help="only this part")
    add("--file", type=Path, metavar="JSON", help="run the mutants listed here, as in sizes.json")
    add(
        "--only",
        default="",
        metavar="TEXT",
        help="only mutants whose name holds this, such as check.lrat",
    )
    add("--sample", type=int, metavar="N", help="only so many mutants of each part")
    add("--seed", type=int, default=0, help="of the sample")
    add("--tests", nargs="+", metavar="PATH", help="judge the core by these tests alone")
    add(
        "--seconds",
        type=float,
        help="processor time after which a mutant has survived (default 4, or 30 for a list)",
    )
    add(
        "--record",
        type=Path,
        metavar="FILE",
        help="note each catch and skip those noted, to resume; start anew after removing a test",
    )
    arguments = parser.parse_args()
    if arguments.file and arguments.part not in (None, "sizes"):
        parser.error("--file goes with the part sizes")
    if not all(limit is None or limit > 0 for limit in (arguments.sample, arguments.seconds)):
        parser.error("--sample and --seconds must be more than 0")
    return arguments


def main() -> int:
    """Returns 1 if under 80% are caught in the algorithms, or under 95% in another part."""
    arguments = _arguments()
    verdicts: list[bool] = []
    part = "sizes" if arguments.file else arguments.part
    proofs = {claim.name: partial(_prove, claim) for claim in _quick_claims(THEOREMS)}

    def chosen(*groups: Iterable[Mutant]) -> list[Mutant]:
        mutants = [mutant for group in groups for mutant in group if arguments.only in str(mutant)]
        count = min(arguments.sample or len(mutants), len(mutants))
        return [
            mutants[k] for k in sorted(Random(arguments.seed).sample(range(len(mutants)), count))
        ]

    def score(mutants: list[Mutant], runs: Runs, goal: float) -> None:
        verdicts.append(
            share_caught(mutants, runs, arguments.seconds or 4, arguments.record) >= goal
        )

    if part in (None, "algorithms") and (steps := chosen(*map(mutants_of, STEPS))):
        score(steps, proofs, 0.8)
    files = [arguments.file] if arguments.file else LISTS if part in (None, "sizes") else []
    lists = {file.name: listed for file in files if (listed := chosen(listed_mutants(file)))}
    if lists:
        verdicts += _score_lists(lists, arguments.seconds or 30, arguments.record)
    functions = (f for package in ("check", "bounds") for f in functions_in(f"refsynth.{package}"))
    if part in (None, "core") and (core := chosen(*map(mutants_of, functions))):
        others = {} if arguments.tests else proofs
        with_tests(arguments.tests or TESTS, lambda tests: score(core, {**tests, **others}, 0.95))
    if not verdicts:
        raise SystemExit(f"no mutant has {arguments.only!r} in its name")
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
