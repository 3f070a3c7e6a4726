"""What `auto` loses without each search of the registry, on the rows of cases.py.

One run finds the winner of each row. Each search is then kept out of the race on the rows that it
won, the quickest first, until one of them is more than 2% worse. A search is kept if there is such
a row. `greedy` is a paper's method, and is kept whatever it wins.

The parts inside a search can be switched off only by changing the source. The rows of the family
`special` name the part that each is there for. For an input on which each other part gains, see
`git show 954327d:docs/measurements/ablation.md`. A random search draws other numbers once a part is
off, so one gate or one layer may be chance: the orbits, and the stretches descended afresh, show no
steady gain.
"""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import refsynth as rs
from benchmarks.cases import Case, Figures, add_selection, measure, selected
from benchmarks.releases import read_rows
from benchmarks.tables import show

WORTH_KEEPING = 1.02
NOT_RACED = ("auto", "exact", "route")
"""`auto` calls the last two by rules of its own, whatever their `races` says."""


def searches() -> list[rs.Method]:
    """The entries of the registry that are searches and take part in the race."""
    listed = rs.methods().values()
    return [method for method in listed if method.searches and method.name not in NOT_RACED]


@contextmanager
def out_of_the_race(method: rs.Method) -> Iterator[None]:
    """`auto` does not enter the method. Another method may still call it by name."""
    races = method.races
    object.__setattr__(method, "races", lambda _: False)
    try:
        yield
    finally:
        object.__setattr__(method, "races", races)


def worst_row(method: rs.Method, usual: Sequence[tuple[Case, Figures]]) -> list[object]:
    """One line of the table."""
    won = [(case, figures) for case, figures in usual if figures.method == method.name]
    worst, cells = 0.0, ["", "", "", ""]
    for case, figures in sorted(won, key=lambda row: row[1].seconds):
        with out_of_the_race(method):
            cost, without = case.cost(figures), case.cost(measure(case))
        if (ratio := without / max(cost, 1)) > worst:
            worst, cells = ratio, [case.name, cost, without, f"{ratio - 1:+.0%}"]
        if worst > WORTH_KEEPING:
            break
    return [f"`{method.name}`", len(won), *cells]


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_selection(parser)
    parser.add_argument("--rows", type=Path, help="this tree's rows, as releases.py saves them")
    options = parser.parse_args()
    saved = read_rows(options.rows) if options.rows else {}
    usual = [
        (case, known if isinstance(known := saved.get(case.name), Figures) else measure(case))
        for case in selected(options)
        if case.entry == "synthesize"
    ]
    header = ["Search", "Rows won", "Row", "With", "Without", "Change"]
    show(header, (worst_row(m, usual) for m in searches()))


if __name__ == "__main__":
    main()
