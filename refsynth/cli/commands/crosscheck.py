"""`refsynth crosscheck`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from refsynth.cli import options as shared
from refsynth.cli.console import note, print_json, table_text

if TYPE_CHECKING:
    from refsynth.driver.crosscheck import Row

_ENUMERATE_UP_TO = 4


def command(
    n: Annotated[int, typer.Argument(metavar="N", min=0, max=16, help="The number of qubits.")],
    topology: shared.TopologyOption = "full",
    samples: Annotated[int, typer.Option(min=1, max=10**6, help="How many random targets.")] = 10,
    clifford: Annotated[
        bool, typer.Option("--clifford", help="Draw Cliffords, not matrices.")
    ] = False,
    effort: shared.EffortOption = "default",
    seed: shared.SeedOption = 0,
    ancillas: shared.AncillasOption = 0,
    allow_permutation: shared.PermutationOption = False,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="Give up after this long; inf never does.")
    ] = 600,
    as_json: shared.JsonOption = False,
) -> None:
    """Compare every method that applies with the optimum and the bounds, on random targets.

    It exits with 1 if bound <= optimum <= heuristic <= guarantee ever breaks. Up to 4 qubits, the
    optima from Z3 are also compared with those from enumeration.

    \b
    Example:
      refsynth crosscheck 5 --topology line --samples 20
    """
    from random import Random

    from refsynth.cli.progress import progress_bars
    from refsynth.driver.arguments import make_task
    from refsynth.driver.crosscheck import crosscheck
    from refsynth.exact.budget import Budget
    from refsynth.exact.enumeration import OptimumTable
    from refsynth.formats.topology_file import parse_topology
    from refsynth.gf2 import random_invertible
    from refsynth.model.clifford import random_clifford

    budget, generator = Budget(seconds=timeout), Random(seed)
    device = parse_topology(topology, n + ancillas)
    sample = random_clifford if clifford else random_invertible
    requests = [
        make_task(sample(n, generator), device, effort, seed, ancillas, allow_permutation)
        for _ in range(samples)
    ]
    enumerable = device.num_qubits == n <= _ENUMERATE_UP_TO and not (clifford or allow_permutation)
    with progress_bars() as observer:
        report = crosscheck(
            requests, budget, OptimumTable(device) if enumerable else None, observer
        )
    rows = sorted(map(_fields, report.rows.values()), key=lambda row: float(str(row["mean_gap"])))
    if as_json:
        print_json({"ok": not report.violations, "rows": rows, "violations": report.violations})
    else:
        header = [name.replace("_", " ") for name in rows[0]]
        print(table_text(header, [["-" if v is None else v for v in r.values()] for r in rows]))
    for line in report.violations:
        note(f"crosscheck fails {line}")
    if report.violations:
        raise typer.Exit(1)
    note(f"bound <= optimum <= heuristic <= guarantee holds on {samples} of {samples} targets")


def _fields(row: Row) -> dict[str, object]:
    return {
        "method": row.name,
        "targets": len(row.gaps),
        "mean_depth": round(sum(row.depths) / len(row.depths), 2),
        "mean_gap": round(sum(row.gaps) / len(row.gaps), 2),
        "widest_gap": max(row.gaps, key=abs),
        "times_optimal": row.gaps.count(0),
        "guarantee": row.guarantee,
    }
