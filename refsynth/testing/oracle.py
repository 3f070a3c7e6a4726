"""The oracle for a port that is a Python callable, and for one that is a program."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from refsynth.check import CheckError, Witness
from refsynth.driver.result import Result
from refsynth.errors import InputError, shown
from refsynth.formats.json.oracle import Case, case_to_json, reply_from_json
from refsynth.model import Circuit, Clifford, Observer, Trace
from refsynth.testing.contract import Contract
from refsynth.testing.process import LineProcess
from refsynth.testing.search import Passed, search

Answer: TypeAlias = Circuit | Result | Trace | Iterable[Sequence[int | str]]
"""What a callable may return. A gate is a pair (control, target), or as ("cx", 0, 1)."""


def check_port(
    port: Callable[[Case], Answer],
    contract: Contract | None = None,
    *,
    examples: int = 10,
    seed: int = 0,
    observer: Observer | None = None,
) -> Passed:
    """Hold a callable to a contract, or raise `PortError` with the smallest failing input.

    `examples` is the number of uniformly random inputs at each size, beside the special ones.
    """
    return search(_CallablePort(port), _given(contract), examples, seed, observer)


def check_command(
    command: str | Sequence[str],
    contract: Contract | None = None,
    *,
    examples: int = 10,
    seed: int = 0,
    timeout: float = 10,
    observer: Observer | None = None,
) -> Passed:
    """As `check_port`, for a program that speaks JSON Lines. `timeout` is in seconds a request.

    The program is started once, and again only after it has failed. It is always ended.
    """
    if not 0 < timeout < float("inf"):
        raise InputError(f"the timeout must be a number of seconds above 0, not {timeout}")
    port = _CommandPort(command, _given(contract), timeout)
    try:
        passed = search(port, port.contract, examples, seed, observer)
        with suppress(CheckError):
            port.reset()
    finally:
        port.kill()
    return passed


def _given(contract: object) -> Contract:
    if contract is not None and not isinstance(contract, Contract):
        raise InputError(f'give a contract, as Contract("kms", "line"), not {shown(contract)}')
    return contract or Contract()


def request_json(case: Case, contract: Contract) -> dict[str, object]:
    """The request that a program gets for `case`."""
    flags = {"trace": contract.trace, "allow_permutation": contract.allow_permutation}
    return case_to_json(case) | {name: True for name, is_set in flags.items() if is_set}


class _CallablePort:
    def __init__(self, function: Callable[[Case], Answer]) -> None:
        self.function = function
        self.reply: str | None = None

    def answer(self, case: Case) -> tuple[Circuit, Trace | None]:
        try:
            answer = self.function(case)
            if isinstance(answer, Iterable) and not isinstance(answer, Circuit | Trace | str):
                answer = list(answer)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # A panic in an extension is no `Exception`.
            reason = f"the port raised {type(error).__name__}: {str(error)[:300]}"
            raise CheckError(Witness("run", reason)) from error
        try:
            return _understood(answer, case.topology.num_qubits)
        except (InputError, TypeError, IndexError) as error:
            reason = f"the port returned {shown(answer, 80)}, which is no circuit: {error}"
            raise CheckError(Witness("protocol", reason)) from None

    def reset(self) -> None:
        pass


def _understood(answer: Answer, width: int) -> tuple[Circuit, Trace | None]:
    if isinstance(answer, Circuit):
        return answer, None
    if isinstance(answer, Result):
        return answer.circuit, answer.trace
    if isinstance(answer, Trace):
        return replace(answer, num_qubits=width).written(), answer
    return Circuit(width, [_gate(*entry) for entry in answer]), None


def _gate(first: object, *rest: object) -> tuple[str, tuple[int, ...]]:
    """A gate from (0, 1), ("cx", 0, 1) or ("cx", (0, 1)). `Circuit` validates it."""
    name, qubits = (first, rest) if isinstance(first, str) else ("cx", (first, *rest))
    if len(qubits) == 1 and isinstance(qubits[0], Iterable):
        qubits = tuple(qubits[0])
    return name, qubits  # type: ignore[return-value]


class _CommandPort:
    def __init__(self, command: str | Sequence[str], contract: Contract, timeout: float) -> None:
        self.command, self.contract, self.timeout = command, contract, timeout
        self.process: LineProcess | None = None
        self.has_replied = False
        self.reply: str | None = None

    def answer(self, case: Case) -> tuple[Circuit, Trace | None]:
        process = self.process = self.process or LineProcess(self.command)
        width = case.topology.num_qubits
        # Room for ten times the gates of the deepest method, or for a trace.
        most_bytes = (1 << 20) + width * width * (500 + 10 * width * self.contract.trace)
        most_bytes *= 6 if self.contract.trace and isinstance(case.target, Clifford) else 1
        self.reply = None
        request = json.dumps(request_json(case, self.contract)).encode()
        try:
            line = process.exchange(request, self.timeout, most_bytes)
            self.has_replied, self.reply = True, line.decode(errors="replace").strip()
            reply = _parsed(line, width)
            process.require_silence()
        except CheckError:
            not_run = not self.has_replied and process.status in (126, 127)
            self.kill()
            if not_run:
                cause = process.last_errors
                raise InputError(f"cannot run {shown(self.command, 200)}: {cause}") from None
            raise
        return reply

    def reset(self) -> None:
        try:
            if self.process:
                self.process.finish()
                self.process.require_silence()
        finally:
            self.kill()

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process = None


def _parsed(line: bytes, width: int) -> tuple[Circuit, Trace | None]:
    text = shown(line[:200].decode(errors="replace").strip(), 80)
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        raise CheckError(Witness("protocol", f"the reply {text} is not JSON")) from None
    if isinstance(value, dict) and "error" in value and "gates" not in value:
        raise CheckError(Witness("run", f"the port gave up: {shown(value['error'], 300)}"))
    try:
        return reply_from_json(value, width)
    except InputError as error:
        raise CheckError(Witness("protocol", f"in the reply {text}: {error}")) from None
