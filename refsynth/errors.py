"""The errors that refsynth raises on purpose, and the limits that it states."""

from collections.abc import Iterable
from numbers import Real

MAX_QUBITS = 16_384
"""The most qubits that an input may have. Larger ones are refused before any allocation."""

TIMED_OUT, CTRL_C = "the time ran out", "Ctrl-C was pressed"
"""The two reasons for which a search is interrupted."""

_CONVERTERS = {
    "qiskit.LinearFunction": ("matrix",),
    "qiskit.PermutationGate": ("matrix",),
    "qiskit.Clifford": ("clifford",),
    "qiskit.QuantumCircuit": ("program", "circuit"),
    "qiskit.CouplingMap": ("topology",),
    "stim.Tableau": ("clifford",),
    "stim.Circuit": ("circuit",),
}
"""The kinds that interop/ makes of another package's classes, which this layer cannot import."""
_HOLDERS = {
    "refsynth.BaseResult": ("circuit", ("circuit", "program")),
    "refsynth.Encoder": ("circuit", ("circuit",)),
    "refsynth.LoadedTarget": ("target", ("matrix", "clifford")),
}
"""The field in which a class holds what a call may want, and the kinds that it can be."""


class RefsynthError(Exception):
    """The base of every error that refsynth raises on purpose."""


class InputError(RefsynthError, ValueError):
    """An input or an option is wrong. The command line exits with status 2."""


class SingularMatrixError(InputError):
    """A matrix has no inverse. The rows in `dependent_rows` add up to zero."""

    def __init__(self, size: int, rank: int, dependent_rows: tuple[int, ...]) -> None:
        super().__init__(size, rank, dependent_rows)
        self.size, self.rank, self.dependent_rows = size, rank, dependent_rows

    def __str__(self) -> str:
        rows = self.dependent_rows
        cause = (
            f"row {rows[0]} is zero" if len(rows) == 1 else f"rows {listed(rows)} add up to zero"
        )
        return f"the matrix is singular: its rank is {self.rank}, not {self.size}; {cause}"


class UndecidedError(RefsynthError):
    """The answer was not reached within the limit. The command line exits with status 3."""


class NotConvergedError(UndecidedError):
    """A heuristic without a guarantee gave up on this input."""


class WorkerLostError(RefsynthError):
    """A lost worker's task could not be redone. The command line exits with status 4."""


class InputWarning(UserWarning):
    """A file was read, but could also be read another way. The message says which was taken."""


class MissingExtraError(RefsynthError, ImportError):
    """An optional dependency is not installed. The command line exits with status 2."""

    def __init__(self, package: str, extra: str) -> None:
        super().__init__(package, extra)
        self.package, self.extra = package, extra

    def __str__(self) -> str:
        command = f'pip install ".[{self.extra}]"'
        wheel = ", or with the path of its wheel in place of the dot"
        return f"this needs {self.package}: run {command} in a clone of refsynth{wheel}"


def require_qubit_count(count: int, what: str) -> int:
    """Return `count` if it is a whole number of qubits within the stated limit."""
    if isinstance(count, bool) or not hasattr(count, "__index__") or count < 0:
        raise InputError(f"{what} needs a whole number of qubits, 0 or more, not {shown(count)}")
    if count > MAX_QUBITS:
        raise InputError(f"{what} has {shown(count)} qubits, but the limit is {MAX_QUBITS:,}")
    return int(count)


def require_seed(seed: int) -> int:
    """Return `seed` if it is a whole number."""
    if not hasattr(seed, "__index__"):
        raise InputError(f"the seed must be a whole number, not {shown(seed)}")
    return int(seed)


def require_seconds(timeout: float | None) -> float:
    """Return `timeout` if it is a number of seconds, or infinity for None."""
    if timeout is None:
        return float("inf")
    if isinstance(timeout, bool) or not (isinstance(timeout, Real) and timeout >= 0):
        raise InputError(f"the time-out must be 0 seconds or more, not {shown(timeout)}")
    return float(timeout)


def counted(number: int, one: str, several: str = "") -> str:
    """A number with its noun, as "1 qubit" or "2 qubits"."""
    return f"{number} {one if number == 1 else several or one + 's'}"


def listed(values: tuple[int, ...] | list[int], most: int = 12) -> str:
    """Numbers for a message, cut short when there are many."""
    text = ", ".join(map(str, values[:most]))
    return text if len(values) <= most else f"{text} and {len(values) - most} more"


def shown(value: object, most: int = 40) -> str:
    """A user's value for a message: quoted, on one line, and cut short when it is long."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "over 10^38" if value > 0 else "under -10^38"
    text = repr(value)
    return text if len(text) <= most else text[: most - 3] + "..."


def way_out(value: object, *kinds: str) -> str | None:
    """What a refused value is and how to make one of the `kinds` of it, if that is known.

    The kinds are "matrix", "clifford", "circuit", "program" and "topology".
    """
    for cls in type(value).__mro__:
        package = cls.__module__.partition(".")[0]
        name = f"{package}.{cls.__name__}"
        for kind in _CONVERTERS.get(name, ()):
            if kind in kinds:
                converter = f"refsynth.interop.{package}.{kind}_from_{package}"
                return f"{package.title()}'s {cls.__name__}: convert it with {converter}"
        field, held = _HOLDERS.get(name, ("", ()))
        if set(held) & set(kinds):
            return f"the whole {type(value).__name__}: pass its .{field}"
    if "topology" in kinds and hasattr(value, "coupling_map"):
        return (
            "a backend: convert its coupling_map with refsynth.interop.qiskit.topology_from_qiskit"
        )
    if "topology" in kinds and isinstance(value, Iterable) and not isinstance(value, str):
        return f"{shown(value)}: pass a list of edges through Topology.from_edges"
    return None


def refused(value: object, *kinds: str) -> str:
    """The end of a message "this takes ..., not ": the `way_out`, or else the value."""
    return way_out(value, *kinds) or shown(value)


def option(keyword: str, value: str = "...") -> str:
    """An option in both spellings, for a message that the command and the library share."""
    return f"--{keyword.replace('_', '-')} (in Python, {keyword}={value})"
