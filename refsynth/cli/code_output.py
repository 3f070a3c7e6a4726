"""What `prepare` and `encode` print."""

from refsynth.cli.console import emit, note, print_json, suffix_of
from refsynth.driver.result import CodeResult, Result
from refsynth.errors import counted
from refsynth.formats.circuit_file import format_circuit, format_encoder
from refsynth.formats.json.circuit import circuit_to_json
from refsynth.model.code import Encoder


def report(result: CodeResult, output: str | None, as_json: bool) -> None:
    """The circuit or the JSON object, and a summary on standard error."""
    if not as_json or output not in (None, "-"):
        emit(format_encoder(result.encoder, suffix_of(output), result.written), output)
    if as_json:
        print_json(result_fields(result))
    metric, kind = result.goal.metric, "encoder" if result.input_wires else "state"
    bound = f"the {metric} is optimal" if result.optimal else f"{metric} >= {result.lower_bound}"
    figures = f"depth {result.depth}, {counted(result.size, 'two-qubit gate')}"
    note(f"{figures}, by {result.method}; {bound}; the {kind} is checked")
    if result.estimate:
        note(str(result.estimate))
    note_wires(result.encoder, with_logicals=not result.code.logical_x)
    if result.interrupted:
        note("interrupted: this is the best circuit so far")


def result_fields(result: Result | CodeResult) -> dict[str, object]:
    """What --json prints. With a basis, `written` is the circuit in it, as OpenQASM."""
    fields = {**result.to_json(), "circuit": circuit_to_json(result.circuit)}
    return fields | ({"written": format_circuit(result.written)} if result.request.basis else {})


def note_wires(encoder: Encoder, *, with_logicals: bool) -> None:
    """Where the qubits end and the inputs start, and the logical operators if we chose them."""
    circuit = encoder.circuit
    if circuit.input_layout is not None:
        note(f"the qubits end on wires {list(circuit.output_permutation or circuit.input_layout)}")
    if encoder.input_wires:
        note(f"the inputs start on wires {list(encoder.input_wires)}, and all other wires at zero")
    pairs = enumerate(zip(encoder.logical_x, encoder.logical_z, strict=True))
    for index, (x, z) in pairs if with_logicals else ():
        note(f"logical qubit {index}: X is {x}, Z is {z}")
