"""The classes of refsynth that the proven functions take and return. Their source is not read."""

from typing import Any

import z3

from proofs.vc import operations
from proofs.vc.contract import Assumed
from proofs.vc.interpreter import Frame
from proofs.vc.theory import below, bit_length, every, on_line
from proofs.vc.values import (
    BITS,
    CNOTS,
    NUMBER,
    Ops,
    Record,
    Seq,
    gates,
    list_of,
    named_gates,
    record_of,
)
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Observer

_ROWS = list_of(BITS, "fixed")
MATRIX = record_of(BitMatrix, rows=_ROWS, num_columns=NUMBER)
CIRCUIT = record_of(Circuit, num_qubits=NUMBER, gates=CNOTS)
OBSERVER = record_of(Observer, is_given=NUMBER)
"""An observer, or None if `is_given` is 0."""


def _matrix(frame: Frame, rows: Any) -> Record:
    kept = _ROWS.cast(operations.read(rows))
    fits = every(lambda i: z3.Implies(below(kept.length, i), bit_length(kept[i]) <= kept.length))
    frame.path.check(fits, "the rows fit a square matrix")
    return Record(BitMatrix, rows=kept, num_columns=kept.length)


def _circuit(frame: Frame, num_qubits: Any, cnots: Any) -> Record:
    kept = gates(operations.read(cnots))
    frame.path.check(on_line(kept, NUMBER.cast(num_qubits)), "the gates are on the line")
    return Record(Circuit, num_qubits=num_qubits, gates=Seq(kept))


def _named_circuit(frame: Frame, num_qubits: Any, named: Any) -> Record:
    kept = named_gates(operations.read(named))
    frame.path.check(on_line(kept, NUMBER.cast(num_qubits)), "the gates are on the line")
    return Record(Circuit, num_qubits=num_qubits, gates=Seq(Ops(kept)))


def _report(frame: Frame, observer: Record, *_: Any) -> None:
    frame.path.check(observer.is_given != 0, "there is an observer")


MATRICES = Assumed((BitMatrix,), _matrix, "`BitMatrix(rows)` holds the rows that it is given")
CIRCUITS = Assumed(
    (Circuit.from_cnots,), _circuit, "`Circuit.from_cnots` holds the gates that it is given"
)
NAMED_CIRCUITS = Assumed((Circuit,), _named_circuit, "`Circuit` holds the gates that it is given")
OBSERVERS = Assumed(
    tuple(getattr(Observer, name) for name in vars(Observer) if not name.startswith("_")),
    _report,
    "an observer changes nothing that it is shown",
)
