"""The trusted core: small checkers that share no logic with the algorithms.

A checker returns quietly, or raises `CheckError` with a `Witness`.

What a gate does is worked out here from the tables of matrices.py and operations.py, and model/
only gives plain data. Start with audit.py, for a finished circuit; replay.py follows the invariants
box by box, and program_audit.py compares circuits of any gates. drat.py and propagation.py are not
trusted: they only find the hints that lrat.py follows.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from refsynth.check.audit import audit_circuit, check_connectivity, check_depth, check_function
from refsynth.check.block_invariants import (
    check_block_diagonal,
    check_block_northwest,
    check_invariant_3,
    check_invariant_4,
)
from refsynth.check.certificate import check_certificate
from refsynth.check.cz_basis import CzSpan, check_cz_basis, cz_span
from refsynth.check.encoder import check_encoder, check_state
from refsynth.check.invariants import (
    check_identity,
    check_invariant_1,
    check_invariant_2,
    check_northwest,
)
from refsynth.check.program_audit import check_program_connectivity
from refsynth.check.replay import InvariantAuditor, replay_trace
from refsynth.check.witness import CheckError, Witness

if TYPE_CHECKING:
    from refsynth.check.program_audit import check_equivalent
else:

    def __getattr__(name: str) -> object:
        """`check_equivalent` was released here with its search, which now lives in hints/."""
        if name != "check_equivalent":
            raise AttributeError(f"module 'refsynth.check' has no attribute {name!r}")
        return import_module("refsynth.hints").check_equivalent


__all__ = [
    "CheckError",
    "CzSpan",
    "InvariantAuditor",
    "Witness",
    "audit_circuit",
    "check_block_diagonal",
    "check_block_northwest",
    "check_certificate",
    "check_connectivity",
    "check_cz_basis",
    "check_depth",
    "check_encoder",
    "check_equivalent",
    "check_function",
    "check_identity",
    "check_invariant_1",
    "check_invariant_2",
    "check_invariant_3",
    "check_invariant_4",
    "check_northwest",
    "check_program_connectivity",
    "check_state",
    "cz_span",
    "replay_trace",
]
