"""The errors that refsynth raises on purpose, and the limits that it states."""

from numbers import Real

MAX_QUBITS = 16_384
"""The most qubits that an input may have. Larger ones are refused before any allocation."""

TIMED_OUT, CTRL_C = "the time ran out", "Ctrl-C was pressed"
"""The two reasons for which a search is interrupted."""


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
        return f"this needs {self.package}: run {command} in a clone of refsynth"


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
