"""The reference implementation of depth-optimised CNOT and Clifford circuit synthesis.

Public names are loaded on first use, so that the command and the Qiskit plugins start at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from refsynth._moved import keep_released_imports
from refsynth.notebook import Pictured

__version__ = "0.1.0"

if TYPE_CHECKING:
    from refsynth.bounds import Bound, lower_bound, lower_bounds
    from refsynth.check import CheckError, Witness, audit_circuit, replay_trace
    from refsynth.driver.audit import Verdict, audit
    from refsynth.driver.evolve import Evolution, evolve
    from refsynth.driver.exact import solve_exactly
    from refsynth.driver.machine import estimate
    from refsynth.driver.optimize import optimize
    from refsynth.driver.registry import Method, methods
    from refsynth.driver.result import BaseResult, CodeResult, ExactResult, Optimization, Result
    from refsynth.driver.states import encode, prepare, prepare_state
    from refsynth.driver.synthesize import synthesize
    from refsynth.errors import (
        InputError,
        InputWarning,
        MissingExtraError,
        NotConvergedError,
        RefsynthError,
        UndecidedError,
        WorkerLostError,
    )
    from refsynth.formats.calibration_file import read_calibration
    from refsynth.formats.circuit_file import (
        format_circuit,
        format_encoder,
        parse_program,
        read_circuit,
        read_program,
    )
    from refsynth.formats.drawing import draw_machine, draw_png, draw_svg, draw_text
    from refsynth.formats.hamiltonian_file import read_hamiltonian
    from refsynth.formats.json.certificate import read_certificate
    from refsynth.formats.json.trace import read_trace
    from refsynth.formats.target_file import read_target
    from refsynth.formats.topology_file import read_topology
    from refsynth.gf2 import BitMatrix, random_invertible
    from refsynth.model import Circuit, Clifford, Gate, Observer, Topology, Trace
    from refsynth.model.calibration import Calibration, Estimate
    from refsynth.model.clifford import random_clifford
    from refsynth.model.code import Code, Encoder
    from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
    from refsynth.model.hamiltonian import Hamiltonian
    from refsynth.model.program import Operation, Program
    from refsynth.model.stabilizers import code_of_checks, code_of_strings

__all__ = [
    "BaseResult",
    "BitMatrix",
    "Bound",
    "Calibration",
    "CheckError",
    "Circuit",
    "Clifford",
    "Code",
    "CodeResult",
    "Encoder",
    "Estimate",
    "Evolution",
    "ExactResult",
    "Gate",
    "HadamardFree",
    "Hamiltonian",
    "InputError",
    "InputWarning",
    "Method",
    "MissingExtraError",
    "NotConvergedError",
    "Observer",
    "Operation",
    "Optimization",
    "Program",
    "RefsynthError",
    "Result",
    "Topology",
    "Trace",
    "UndecidedError",
    "Verdict",
    "Witness",
    "WorkerLostError",
    "audit",
    "audit_circuit",
    "code_of_checks",
    "code_of_strings",
    "draw_machine",
    "draw_png",
    "draw_svg",
    "draw_text",
    "encode",
    "estimate",
    "evolve",
    "format_circuit",
    "format_encoder",
    "lower_bound",
    "lower_bounds",
    "methods",
    "optimize",
    "parse_program",
    "prepare",
    "prepare_state",
    "random_clifford",
    "random_hadamard_free",
    "random_invertible",
    "read_calibration",
    "read_certificate",
    "read_circuit",
    "read_hamiltonian",
    "read_program",
    "read_target",
    "read_topology",
    "read_trace",
    "replay_trace",
    "solve_exactly",
    "synthesize",
]

_HOMES = {
    "errors": "InputError InputWarning MissingExtraError NotConvergedError RefsynthError"
    " UndecidedError WorkerLostError",
    "gf2": "BitMatrix random_invertible",
    "model": "Circuit Clifford Gate Observer Topology Trace",
    "model.clifford": "random_clifford",
    "model.hadamard_free": "HadamardFree random_hadamard_free",
    "model.program": "Operation Program",
    "check": "CheckError Witness audit_circuit replay_trace",
    "bounds": "Bound lower_bound lower_bounds",
    "formats.circuit_file": "format_circuit format_encoder parse_program read_circuit read_program",
    "formats.json.certificate": "read_certificate",
    "formats.json.trace": "read_trace",
    "formats.target_file": "read_target",
    "formats.topology_file": "read_topology",
    "formats.drawing": "draw_machine draw_png draw_svg draw_text",
    "driver.audit": "Verdict audit",
    "driver.registry": "Method methods",
    "driver.result": "BaseResult CodeResult ExactResult Optimization Result",
    "driver.synthesize": "synthesize",
    "driver.optimize": "optimize",
    "driver.evolve": "Evolution evolve",
    "formats.hamiltonian_file": "read_hamiltonian",
    "model.hamiltonian": "Hamiltonian",
    "driver.exact": "solve_exactly",
    "driver.states": "encode prepare prepare_state",
    "driver.machine": "estimate",
    "formats.calibration_file": "read_calibration",
    "model.calibration": "Calibration Estimate",
    "model.code": "Code Encoder",
    "model.stabilizers": "code_of_checks code_of_strings",
}


def _paint(subject: object) -> str:
    from refsynth.formats.drawing import notebook_svg

    return notebook_svg(subject)


Pictured.painter = _paint
keep_released_imports()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(f"refsynth.{home}"), name))
        raise AttributeError(f"module 'refsynth' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()})
