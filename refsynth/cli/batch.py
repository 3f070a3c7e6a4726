"""Commands that take several inputs: where each result goes, and going on past a bad file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from refsynth.cli.console import (
    INTERRUPTED,
    Product,
    emit,
    note,
    print_json,
    report_error,
    suffix_of,
)
from refsynth.errors import InputError, RefsynthError, WorkerLostError, counted

if TYPE_CHECKING:
    from refsynth.cli.batch_answers import Answer, Make
    from refsynth.driver.pools.pool import Pool
    from refsynth.model.calibration import Calibration

__all__ = [
    "Product",
    "is_batch",
    "require_circuit_destination",
    "require_destinations",
    "run_batch",
]


def require_destinations(outputs: Sequence[str | None], inputs: Sequence[str]) -> None:
    """Refuse, before any work, files that cannot be written or that would overwrite another."""
    from refsynth.formats.source import file_identity, require_no_input, require_writable

    named, taken = set(map(file_identity, inputs)), set()
    for path in outputs:
        if path is not None and path != "-":
            require_writable(path)
            require_no_input(path, named)
            if os.path.realpath(path) in taken:
                raise InputError(f"{path}: writing it would overwrite another output")
            taken.add(os.path.realpath(path))


def read_machine(
    calibration: str | None, basis: str | None, suffix: str, *others: str | None
) -> Calibration | None:
    """What --calibration names, read once. `others` are the other files that the command reads."""
    if basis is not None and suffix not in ("", ".qasm", ".qasm3"):
        raise InputError(f"a {suffix} file has gates of its own: with --basis, write OpenQASM")
    if calibration is None:
        return None
    if calibration == "-" and "-" in others:
        raise InputError("only one file can come from standard input")
    from refsynth.formats.calibration_file import read_calibration

    return read_calibration(calibration)


def require_circuit_destination(output: str | None) -> None:
    """Refuse an output file whose extension names no circuit format."""
    from refsynth.formats.circuit_file import require_circuit_suffix

    try:
        require_circuit_suffix(suffix_of(output))
    except InputError as error:
        raise InputError(f"{output}: {error}") from None


def is_batch(inputs: Sequence[str], output: str | None) -> bool:
    """Whether there are several inputs, or the output is a directory."""
    from refsynth.formats.source import names_directory

    return len(inputs) > 1 or (output is not None and names_directory(output))


def run_batch(
    make: Make,
    inputs: Sequence[str],
    folder: str | None,
    suffix: str,
    pool: Pool | None,
    as_json: bool,
) -> int:
    """Write one file into `folder` for each input, and return the highest exit status."""
    from refsynth.cli.batch_answers import answers_from, answers_here
    from refsynth.cli.progress import progress_bars
    from refsynth.cli.signals import CtrlC

    report, ctrl_c = _Report(inputs, _outputs(inputs, folder, suffix)), CtrlC()
    with ctrl_c.caught(), progress_bars() as bars:
        if bars:
            bars.progress("files", 0, len(inputs))
        answers = (
            answers_from(pool, make, inputs, ctrl_c)
            if pool
            else answers_here(make, inputs, ctrl_c, bars)
        )
        try:
            for done, (index, answer) in enumerate(answers, 1):
                report.enter(index, answer)
                if bars:
                    bars.progress("files", done, len(inputs))
        except KeyboardInterrupt:
            ctrl_c.pressed = True
    status = report.close(ctrl_c.pressed)
    if as_json:
        print_json({"results": report.results, "interrupted": ctrl_c.pressed})
    return status


def _outputs(inputs: Sequence[str], folder: str | None, suffix: str) -> list[str]:
    from refsynth.cli.batch_answers import read_whole
    from refsynth.formats.source import make_directory, names_directory

    if (
        not folder
        or "-" in (folder, *inputs)
        or (suffix_of(folder) and not names_directory(folder))
    ):
        raise InputError("a batch reads named files and needs -o DIRECTORY for its results")
    make_directory(folder)
    stems = [os.path.splitext(os.path.basename(path))[0] for path in inputs]
    outputs = [os.path.join(folder, stem + suffix) for stem in stems]
    if any(map(os.path.exists, outputs)):  # One may be a file that a later input includes.
        for path in filter(os.path.isfile, inputs):
            read_whole(path)
    require_destinations(outputs, inputs)
    return outputs


class _Report:
    """Writes and reports each answer as it comes. `results` are in the order of the inputs."""

    def __init__(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        self.inputs, self.outputs, self.status = inputs, outputs, 0
        self.results: list[dict[str, object]] = [
            {"input": path, "error": "interrupted"} for path in inputs
        ]
        self.losses: dict[str, list[str]] = {}

    def enter(self, index: int, answer: Answer) -> None:
        path, output, outcome = self.inputs[index], self.outputs[index], answer.outcome
        for line in answer.notices:
            note(line)
        if isinstance(outcome, Product):
            try:
                emit(outcome.text, output)
            except RefsynthError as error:
                outcome = error
        if isinstance(outcome, Product):
            self.results[index] = {"input": path, "output": output, **outcome.fields}
            self.status = max(self.status, outcome.status)
            for line in outcome.summary:
                note(f"{path}: {line}")
            return
        self.results[index] = {"input": path, "error": str(outcome) or "out of memory"}
        if isinstance(outcome, WorkerLostError):
            self.losses.setdefault(str(outcome), []).append(path)
        else:
            place = "" if str(outcome).startswith(path) else f"{path}: "
            self.status = max(self.status, report_error(outcome, place))

    def close(self, interrupted: bool) -> int:
        """Say what is missing, in one line for each cause, and give the exit status."""
        for cause, paths in self.losses.items():
            place = paths[0] + f" and {counted(len(paths) - 1, 'other file')}" * (len(paths) > 1)
            self.status = max(self.status, report_error(WorkerLostError(cause), f"{place}: "))
        if not interrupted:
            return self.status
        written = [result for result in self.results if "output" in result]
        early = sum(bool(result.get("interrupted")) for result in written)
        note(
            f"interrupted: of {counted(len(self.inputs), 'file')}, {len(written) - early} finished,"
            f" {early} written with the best so far, {len(self.inputs) - len(written)} not written"
        )
        return INTERRUPTED
