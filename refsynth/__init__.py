"""The reference implementation of depth-optimised CNOT and Clifford circuit synthesis.

refsynth is fully typed and passes `mypy --strict`. The names that `import refsynth` offers, and
their arguments, keep working in every later release. So do the module paths of earlier releases,
though mypy knows only the present ones. Names are loaded on first use, so the import is quick.

## Conventions

They are Qiskit's, so that matrices and tableaux pass unchanged.

- A CNOT circuit takes the bits x to y = Mx. Row i of a `BitMatrix` is an int whose bit j is
  M[i][j]. `cx c,t` adds row c into row t.
- A tableau is 2n x (2n+1): the images of X_0..X_n-1, then of Z_0..Z_n-1, each as x bits, z bits and
  a sign. Unlike Qiskit's labels, a Pauli string has qubit 0 first.
- A *wire* is a qubit of the device. The target's qubit k starts and ends on wire k, unless you give
  `place` or `allow_permutation`.
- *Size* counts two-qubit gates, and *depth* their layers, with each gate as early as its wires
  allow. A SWAP is three CNOTs. Only `optimize` also has a depth of all gates.
- The same input, arguments and seed give the same circuit on every machine. The exceptions are a
  result that is `interrupted`, and a circuit from Z3, which may vary with its version.

## Common arguments

These mean the same in `synthesize`, `optimize`, `prepare`, `encode`, `evolve` and `solve_exactly`,
wherever the signature has them.

- `topology`: the device's coupling map. It is a `Topology`, a file of edges, or a name: "full",
  "line", "ring", "ladder:W", "grid:RxC", "blocks:P" or "heavy-hex:D". Where the type lists
  `Backend`, a Qiskit backend or `Target` serves too. The default is the device of the
  `calibration`, or else all-to-all.
- `effort`: "fast", "default" or "best". It sets how much work the searches may do, not a time. More
  effort never gives a worse circuit.
- `seed`: the seed of the random choices in the searches.
- `metric`: what to minimise first. Of "depth" (or "two-qubit-depth") and "size", the other breaks
  ties. "error" puts the estimated `success` first, and needs a `calibration`.
- `max_depth`: the greatest two-qubit depth to accept. If no circuit is found within it, the call
  raises `UndecidedError`.
- `ancillas`: the most extra wires to use. They follow the first n, and start and end at zero. An
  all-to-all device grows to hold them.
- `allow_permutation`: lets the outputs end on other wires. Output k is then on wire
  `output_permutation[k]` of the result.
- `place`: lets refsynth choose the layout. Qubit k then starts on wire `input_layout[k]` of the
  result, and the device's other wires start and end at zero.
- `timeout`: the seconds after which the best circuit so far is returned, with `interrupted` set.
  Ctrl-C does the same. The first circuit and the final check are always waited for.
- `calibration`: a machine's error rates, as a `Calibration`, the name of its file, or a Qiskit
  backend or `Target`. The result then has a `success`.
- `basis`: the gates of the result's `written` circuit, such as "cz,rz,sx,x". "machine" means those
  of the calibration.
- `faults`: the number of faults that the circuit must tolerate. It cannot be combined with
  `calibration` or `basis`.
- `observer`: an `Observer`, which is told of the progress of the work.
- `executor`: any `concurrent.futures.Executor`, to share out the work. It never changes the
  circuit.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from refsynth._moved import keep_released_imports
from refsynth.notebook import Pictured

__version__ = "0.2.0"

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
