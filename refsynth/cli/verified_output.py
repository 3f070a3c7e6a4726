"""What `prepare --faults` prints."""

from dataclasses import replace

from refsynth.cli.console import emit, note, print_json, suffix_of
from refsynth.driver.result import CodeResult
from refsynth.errors import InputError, counted
from refsynth.formats.circuit_file import format_circuit
from refsynth.model.program import Program


def suffix_for(output: str | None) -> str:
    """The format to write. It must be one that has measurements."""
    suffix = suffix_of(output) or ".stim"
    if suffix not in (".stim", ".qasm", ".qasm3"):
        raise InputError(f"a {suffix} file cannot hold verifying measurements: use .stim or .qasm")
    return suffix


def report(result: CodeResult, output: str | None, as_json: bool) -> None:
    """The circuit or the JSON object, and a summary on standard error. Only Stim has detectors."""
    suffix, fields = suffix_for(output), result.to_json()
    program: Program = result.circuit  # type: ignore[assignment]
    kept = tuple(op for op in program if suffix == ".stim" or op.name != "DETECTOR")
    text = format_circuit(replace(program, operations=kept), suffix)
    if not as_json or output not in (None, "-"):
        emit(text, output)
    if as_json:
        print_json({**fields, "format": suffix[1:], "circuit": text})
    checks, faults = (int(str(fields[key])) for key in ("measurements", "faults"))
    figures = f"depth {result.depth}, {counted(result.size, 'two-qubit gate')}"
    note(f"{figures}, {counted(checks, 'measurement')}; the state is checked")
    note(
        f"it tolerates {counted(faults, 'fault')}"
        + ", if a run is kept only when all measurements give 0" * bool(checks)
    )
    if program.input_layout is not None:
        note(f"the qubits end on wires {list(program.input_layout)}")
    if result.interrupted:
        note("interrupted: this is the best circuit so far")
