"""A Hamiltonian's file, with one term a line, and the file of a circuit for its evolution."""

import os
import re

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_file import format_circuit
from refsynth.formats.source import Source
from refsynth.model.hamiltonian import Hamiltonian, ProductFormula, valid_term
from refsynth.model.program import Program

EVOLUTION_SUFFIXES = (".qasm", ".qasm3")
"""The formats that have rotations by any angle."""

_FIELD = r"""["']?([^\s,;*"']+)["']?"""
_TERM = re.compile(rf"{_FIELD}[\s,;*]+{_FIELD}[\s,;]*")
_LETTERS = re.compile("[IXYZ_]+")


def read_hamiltonian(path: str | os.PathLike[str]) -> Hamiltonian:
    """The terms in a file, or on standard input for "-"."""
    return parse_hamiltonian(Source.read(path))


def parse_hamiltonian(source: Source) -> Hamiltonian:
    """Each line is a coefficient and a string with qubit 0 first, as `0.25 XZIY`, or is empty.

    They may stand in either order, with a comma, a semicolon or `*` between. `#` opens a comment.
    """
    terms: list[tuple[float, str]] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        if (text := line.partition("#")[0].strip()).strip(",; \t"):
            with source.blamed(number):
                terms.append(valid_term(_term(text), len(terms[0][1]) if terms else None))
    if not terms:
        raise source.error("there is no term; a line should read like 0.25 XZIY")
    return Hamiltonian(terms)


def _term(text: str) -> tuple[complex, str]:
    if not (match := _TERM.fullmatch(re.sub(r"^([-+])\s+", r"\1", text.replace("\u2212", "-")))):
        raise InputError(f"a term is a coefficient and a string, as 0.25 XZIY, not {shown(text)}")
    number, letters = match.groups()[:: -1 if _LETTERS.fullmatch(match[1]) else 1]
    try:
        return complex(re.sub(r"i(?=\)?$)", "j", number)), letters
    except ValueError:
        raise InputError(f"the coefficient {shown(number)} is not a number") from None


def format_evolution(circuit: Program, formula: ProductFormula, suffix: str = ".qasm") -> str:
    """The text of an OpenQASM file, with comments that declare the product that it applies."""
    if suffix not in EVOLUTION_SUFFIXES:
        raise InputError(f"an evolution is written as .qasm or .qasm3, not as {shown(suffix)}")
    version, include, rest = format_circuit(circuit, suffix).split("\n", 2)
    declared = [f"// {key}: {value}" for key, value in formula_fields(formula).items()]
    return "\n".join([version, include, *declared, rest])


def formula_fields(formula: ProductFormula) -> dict[str, object]:
    """What a file or a JSON object declares."""
    _, order, time, steps, trotter_order = formula
    return {"time": time, "steps": steps, "trotter_order": trotter_order, "order": list(order)}
