"""`refsynth methods`."""

from typing import Annotated

import typer

from refsynth.cli.console import print_json, table_text
from refsynth.cli.options import JsonOption

_BEAM = "The number of partial circuits that the search keeps. The default follows the effort."
OPTION_HELP = {
    "pmh": {"section_size": "The number of columns in a section. The default is half of log2 n."},
    "jiang": {
        "layover": "How the intermediate matrix of Lemma 3.4 is chosen: `derandomised` (the "
        "default) or `random`."
    },
    "greedy": {
        "cost": "What each step lowers. `h_sum` counts ones, and `h_prod` sums log2 of "
        "the row weights; `H_sum` and `H_prod` add the same for the inverse. The "
        "default, `both`, runs those last two.",
        "variant": "`direct` (the default) descends on the matrix; `lu` and `sparse-lu` on "
        "two triangular factors.",
        "restarts": "The number of seeded descents for each cost. The default follows the "
        "effort, and falls with n.",
        "max_resets": "A descent gives up after starting new layers so many times. The default "
        "is n + 8.",
    },
    "blocks": {
        "size": "Use only blocks of this many qubits; 1 is a path.",
        "layout": "`any` (the default); `plain`, with one size of block; `mixed`, with "
        "blocks of 4 and then of 2; or `paper`, the one layout of the "
        "specification.",
        "boxes": "`layouts` (the default) takes the tables of the best of the ten shipped "
        "layouts that fits. `every-edge` builds tables for the blocks' own "
        "graphs, which takes up to two minutes each for blocks of 4. `matchings` "
        "and `flips` are the constructions of section 4.3.",
        "breadth": "The width of the search for gates that can run while a box waits for its"
        " other wires. 0 turns it off.",
    },
    "kms": {"network": "The sorting network: `odd-even` (the default), `even-odd` or `bubble`."},
    "steiner": {
        "finish": "`networks` (the default) hands over to the sorting networks on a device "
        "without a Hamiltonian path, which guarantees 10n to 12n on heavy-hex. "
        "`trees` eliminates every qubit along Steiner trees."
    },
    "clifford-layers": {
        "cnot": "Any CNOT method. The default is `dacsynth` all-to-all (with `greedy` up "
        "to 32 qubits; `maslov-zindorf` above 256), `kms` on a line, `steiner` on"
        " a list of edges, and otherwise `blocks`. With n ancillas or more, "
        "`clifford-ancilla` is tried too, unless this names a method other than "
        "`ancilla`.",
        "completion": "How to add the CZs that the CNOT circuit cannot make: `depth` (Algorithm"
        " 3), `size` (the missing CZs go first) or `none` (a separate CZ stage). "
        "Completing takes time O(n^6), so the default is `depth` only up to 48, "
        "96 or 192 qubits, by effort.",
    },
    "clifford-greedy": {
        "beam": _BEAM,
        "max_layers": "After so many layers, elimination finishes the circuit.",
    },
    "clifford-line-search": {"beam": _BEAM},
    "full-search": {
        "work": "The work of the searches, in place of the effort, which gives 1, 32 or "
        "800 (at most 200 for a matrix with structure)."
    },
    "size-search": {
        "work": "The work of the search in nominal milliseconds, in place of the effort, "
        "which gives 100, 3,000 or 48,000. Operators of under 75 gates get less."
    },
    "size-sweeps": {
        "work": "The work of the search in nominal milliseconds, in place of the effort."
    },
    "exact": {
        "conflicts": "A limit on the solver's work. The default follows the effort.",
        "timeout": "A limit on the solver's time, in whole seconds.",
    },
}
"""By method, what each of its options means."""


def command(
    as_json: JsonOption = False,
    options: Annotated[
        bool, typer.Option("--options", help="Explain the options of each method instead.")
    ] = False,
) -> None:
    """List the methods, with their devices, depth guarantees and sources.

    A guarantee bounds the two-qubit depth for n qubits and m ancillas. A result has the exact
    number for its own case as `guaranteed_depth`. A method for Cliffords also takes a matrix, and
    may then use one-qubit gates; `auto` does so only with --one-qubit-gates.

    \b
    Example:
      refsynth methods --json
    """
    from refsynth.driver.registry import methods

    if options:
        meanings = [[name, *each] for name, own in OPTION_HELP.items() for each in own.items()]
        if as_json:
            print_json({"options": OPTION_HELP})
        else:
            print(table_text(["method", "option", "meaning"], meanings))
        return
    entries = [
        {
            "name": method.name,
            "targets": list(method.targets),
            "guarantee": method.guarantee_text,
            "topologies": method.topologies,
            "options": list(method.options),
            "source": method.source,
            "summary": method.summary,
        }
        for method in methods().values()
    ]
    if as_json:
        print_json({"methods": entries})
        return
    header = list(entries[0])[:-1]
    rows = [[e[k] if isinstance(e[k], str) else ", ".join(e[k]) for k in header] for e in entries]
    print(table_text(header, rows))
