"""Stim's chains of correlated errors, whose links exclude one another only if adjacent."""

from dataclasses import replace

from refsynth.model.program import Operation, Program

_FIRST, _LINK = "E", "ELSE_CORRELATED_ERROR"


class ErrorChains:
    """`joined` is the program with each chain as one operation, which no rewriting takes apart."""

    def __init__(self, program: Program) -> None:
        self.joined = program
        self._links: dict[str, tuple[tuple[int, ...], list[Operation]]] = {}
        if all(operation.name != _LINK for operation in program.distinct_operations):
            return
        runs: list[list[Operation]] = []
        for operation in program.operations:
            if operation.name == _LINK and runs and runs[-1][0].name == _FIRST:
                runs[-1].append(operation)
            else:
                runs.append([operation])
        self.joined = replace(program, operations=tuple(map(self._as_one, runs)))

    def _as_one(self, run: list[Operation]) -> Operation:
        if len(run) == 1:
            return run[0]
        qubits = tuple(dict.fromkeys(qubit for link in run for qubit in link.qubits))
        self._links[name := f"chain {len(self._links)}"] = qubits, run
        return Operation(_FIRST, qubits, run[0].parameters, targets=name)

    def split(self, program: Program) -> Program:
        """A rewriting of `joined`, with each chain written out on the wires that it has there."""
        operations: list[Operation] = []
        for operation in program.operations if self._links else ():
            qubits, run = self._links.get(operation.targets, (operation.qubits, [operation]))
            wires = dict(zip(qubits, operation.qubits, strict=True))
            operations += [link.on(tuple(wires[qubit] for qubit in link.qubits)) for link in run]
        return replace(program, operations=tuple(operations)) if self._links else program
