"""The oracle for a port that is a Python callable, and for one that is a program."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Self, TypeAlias

from refsynth.check import CheckError, Witness
from refsynth.driver.placement import require_connection
from refsynth.driver.result import Result
from refsynth.errors import InputError, shown
from refsynth.formats.json.oracle import Case, reply_from_json, saved_to_json
from refsynth.formats.topology_file import parse_topology
from refsynth.model import Circuit, Clifford, Observer, Target, Topology, Trace
from refsynth.model.target import as_target, require_valid
from refsynth.testing.contract import Contract
from refsynth.testing.plan import Settings
from refsynth.testing.process import LineProcess
from refsynth.testing.samples import in_kind
from refsynth.testing.search import Passed, ask_once, search

Answer: TypeAlias = Circuit | Result | Trace | Iterable[Sequence[int | str]]
"""What a callable may return. A gate is a pair (control, target), or as ("cx", 0, 1)."""


def check_port(
    port: Callable[[Case], Answer],
    contract: Contract | None = None,
    *,
    examples: int = 10,
    seed: int = 0,
    observer: Observer | None = None,
    aim: bool = True,
    largest_block: int = 3,
) -> Passed:
    """Test a function against a contract, and raise `PortError` with the smallest failing input.

    - `port`: takes a `Case`. It returns a `Circuit`, a `Result`, a `Trace`, or a list of gates,
      each as (control, target) or as ("cx", 0, 1). It has no time limit.
    - `contract`: what the port promises. The default is a correct CNOT circuit, all-to-all.
    - `examples`: the number of uniformly random inputs at each size, beside the special ones. It
      also scales the search for inputs that give long circuits.
    - `aim`: adds that search, inputs with bits at the boundaries of machine words, and inputs that
      reach each case of the contract's method.
    - `largest_block`: for "blocks", every table entry is reached for blocks up to this size.
    - `seed`, `observer`: the seed of the random inputs, and an `Observer` of the progress.
    """
    settings = Settings(examples, seed, aim, largest_block)
    if not isinstance(port, RunningPort):
        return search(_CallablePort(port), _given(contract), settings, observer)
    if contract not in (None, port.contract):
        raise InputError("a RunningPort has its own contract: give this one to its constructor")
    return search(port, port.contract, settings, observer)


def check_command(
    command: str | Sequence[str],
    contract: Contract | None = None,
    *,
    examples: int = 10,
    seed: int = 0,
    timeout: float = 10,
    observer: Observer | None = None,
    aim: bool = True,
    largest_block: int = 3,
) -> Passed:
    """As `check_port`, for a program that reads one JSON request a line and prints one reply.

    `command` is a shell command or a list of arguments, and `timeout` the seconds to wait for each
    reply. The program is started once, and again only after it has failed. It is always ended.
    """
    with RunningPort(command, contract, timeout=timeout) as port:
        return search(port, port.contract, Settings(examples, seed, aim, largest_block), observer)


def _given(contract: object) -> Contract:
    if contract is not None and not isinstance(contract, Contract):
        raise InputError(f'give a contract, as Contract("kms", "line"), not {shown(contract)}')
    return contract or Contract()


def request_json(case: Case, contract: Contract) -> dict[str, object]:
    """The request that a program gets for `case`."""
    fields = saved_to_json(contract.saved(case))
    fields.pop("contract", None)
    return fields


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


class RunningPort:
    """A program that speaks JSON Lines, as a callable. Use it in a `with` block, which ends it.

        with RunningPort("./my-port", Contract("kms", "line")) as port:
            circuit = port(matrix)

    A call takes a matrix, a `Clifford`, a `Circuit` or a `Case`, and optionally a topology. It
    returns the program's circuit if that keeps the contract, and otherwise raises `PortError`.
    The program is started by the first call, and again after it has crashed, hung or printed
    nonsense.
    """

    def __init__(
        self, command: str | Sequence[str], contract: Contract | None = None, *, timeout: float = 10
    ) -> None:
        if not 0 < timeout < float("inf"):
            raise InputError(f"the timeout must be a number of seconds above 0, not {timeout}")
        self.command, self.contract, self.timeout = command, _given(contract), timeout
        self.process: LineProcess | None = None
        self.has_replied = False
        self.reply: str | None = None
        """The line that the program printed last."""

    def __call__(
        self, target: Case | Target | Circuit, topology: Topology | str | None = None
    ) -> Circuit:
        """The program's circuit, which has kept the contract. Otherwise this raises `PortError`.

        The device is `topology`, or else that of the case or the contract.
        """
        if isinstance(target, Case):
            return self(target.target, topology or target.topology)
        require_valid(operator := as_target(target))
        n, kind = operator.num_qubits, self.contract.input_kind
        if (fitted := in_kind(operator, kind)) is None:
            raise InputError(f"the contract is for {kind} inputs, but this operator is not one")
        width = n + self.contract.ancillas
        device = self.contract.device(n) if topology is None else parse_topology(topology, width)
        require_connection(fitted, device)
        return ask_once(self, self.contract, Case(fitted, device))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with suppress(CheckError):
            (self.kill if kind else self.reset)()

    def answer(self, case: Case) -> tuple[Circuit, Trace | None]:
        """The circuit and the trace in the reply for `case`, with nothing checked."""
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
            reply = parse_reply(line, width)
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
        """Let the program finish, so that the next call starts it afresh."""
        try:
            if self.process:
                self.process.finish()
                self.process.require_silence()
        finally:
            self.kill()

    def kill(self) -> None:
        """End the program, and all that it started, at once."""
        if self.process:
            self.process.kill()
            self.process = None


def parse_reply(line: bytes, width: int) -> tuple[Circuit, Trace | None]:
    """The circuit and the trace in a line. Anything else is the port's fault: a `CheckError`."""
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
