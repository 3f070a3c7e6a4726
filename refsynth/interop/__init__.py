"""Qiskit and Stim, which no other package imports.

qiskit.py and stim.py are the entry points, and `transpile` loads qiskit_plugins.py. Behind them,
qiskit_objects.py, program_reader.py and program_writer.py convert, by the exact definitions of
qiskit_definitions.py. qiskit_synthesis.py serves one operation, and transpiler/ whole circuits.
"""

from refsynth.errors import InputError, refused

_KINDS = {"BitMatrix": "matrix"}
_OTHER_CONVERTER = {
    ("Program", "Circuit"): "for Qiskit, use program_to_qiskit; for Stim, format_circuit",
    ("Circuit", "Program"): "use circuit_to_qiskit",
}


def require_own(value: object, *wanted: type) -> None:
    """Refuse to convert an object of none of refsynth's `wanted` classes."""
    if isinstance(value, wanted):
        return
    names, found = [cls.__name__ for cls in wanted], type(value)
    given = refused(value, *(_KINDS.get(name, name.lower()) for name in names))
    advice = _OTHER_CONVERTER.get((found.__name__, names[0]))
    if advice and found.__module__.startswith("refsynth."):
        given = f"a {found.__name__}: {advice}"
    raise InputError(f"this takes refsynth's {' or '.join(names)}, not {given}")
