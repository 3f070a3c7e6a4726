"""Known-answer vectors: inputs, the reference's circuits, and the states in between."""

from collections.abc import Iterator
from random import Random

from refsynth import __version__
from refsynth.check import CheckError, Witness, audit_circuit
from refsynth.errors import InputError
from refsynth.formats.json.oracle import Case, Vector, Vectors
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford
from refsynth.testing.compare import check_trace
from refsynth.testing.contract import Contract
from refsynth.testing.samples import random_target

VECTOR_SIZES = (0, 1, 2, 3, 4, 5, 8, 9, 16, 17)


def make_vectors(contract: Contract, *, examples: int = 2, seed: int = 0) -> Vectors:
    """At each size of the contract: the identity, the reversal and `examples` random inputs."""
    if contract.method is None:
        raise InputError("vectors need a method")
    if contract.allow_permutation:
        raise InputError("vectors keep every output on its wire")
    if min(examples, seed) < 0:
        raise InputError("the number of examples and the seed must be 0 or more")
    vectors = tuple(_vector(contract, case) for case in _cases(contract, examples, seed))
    device = str(vectors[-1].case.topology if vectors else contract.topology)
    return Vectors(__version__, contract.method, device, seed, vectors).with_options(
        contract.options
    )


def _cases(contract: Contract, examples: int, seed: int) -> Iterator[Case]:
    for n in contract.sizes_to_try(VECTOR_SIZES):
        generator, device = Random(f"{seed} {n}"), contract.device(n).induced(range(n))
        fixed = [BitMatrix.identity(n), BitMatrix.from_permutation(range(n - 1, -1, -1))]
        random = [random_target(contract.input_kind, device, generator) for _ in range(examples)]
        yield from dict.fromkeys(filter(None, map(contract.case, [*fixed, *random])))


def _vector(contract: Contract, case: Case) -> Vector:
    is_linear = isinstance(case.target, BitMatrix)
    result = contract.reference(case, trace=True)
    circuit = Circuit(case.topology.num_qubits, result.circuit.gates)
    tableaux = () if is_linear else _tableaux(circuit)
    return Vector(case, circuit, result.guaranteed_depth, result.trace, tableaux)


def _tableaux(circuit: Circuit) -> tuple[tuple[str, ...], ...]:
    """The operator of the first layer, of the first two, and so on."""
    states, operator = [], Clifford.identity(circuit.num_qubits)
    for layer in circuit.layers():
        operator = operator.then(Clifford.from_circuit(Circuit(circuit.num_qubits, layer)))
        states.append(tuple(operator.to_tableau().to_strings()))
    return tuple(states)


def check_vectors(vectors: Vectors) -> None:
    """Raise `CheckError` unless every circuit, bound and intermediate state is right."""
    for index, vector in enumerate(vectors.vectors):
        try:
            audit_circuit(vector.circuit, *vector.case, vector.guaranteed_depth)
            is_linear = isinstance(vector.case.target, BitMatrix)
            if is_linear or vector.trace is not None:
                check_trace(vector.trace, vector.circuit)
            if not is_linear and vector.tableaux != _tableaux(vector.circuit):
                raise CheckError(Witness("replay", "the tableaux are not those of the layers"))
        except CheckError as error:
            when = f"in vector {index} {error.witness.when}".strip()
            raise CheckError(error.witness._replace(when=when)) from None
