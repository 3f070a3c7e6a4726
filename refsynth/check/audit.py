"""The audit of a finished circuit: three separate claims, for function, connectivity and depth."""

from collections.abc import Iterable

from refsynth.check.witness import CheckError, Witness, wrong_cell
from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import lowest_bit
from refsynth.model import Circuit, Clifford, Gate, Target, Topology
from refsynth.model.target import as_clifford, as_target, busy_wires, operator_of
from refsynth.model.topology import TOPOLOGY_NAMES, named_topology

_NARROW = 256


def audit_circuit(
    circuit: Circuit,
    target: Target | Circuit | Iterable[Iterable[object]] | None = None,
    topology: Topology | str | None = None,
    max_depth: int | None = None,
    *,
    ancillas: int | None = None,
) -> None:
    """Check each claim that is given. For `ancillas`, see `check_function`.

    `topology` may be a name, such as "line", which then has the circuit's width.
    """
    if isinstance(topology, str) and isinstance(circuit, Circuit):
        name, topology = topology, named_topology(topology, circuit.num_qubits)
        if topology is None:
            raise InputError(
                f"the topology {shown(name, 200)} is none of {TOPOLOGY_NAMES};"
                " for a file of edges, pass read_topology(path)"
            )
    if not isinstance(circuit, Circuit) or not isinstance(topology, Topology | None):
        kinds = f"{type(circuit).__name__} and {type(topology).__name__}"
        raise InputError(f"an audit takes a Circuit and a Topology, not {kinds}")
    if target is not None:
        check_function(circuit, as_target(target), ancillas=ancillas)
    if topology is not None:
        check_connectivity(circuit, topology)
    if max_depth is not None:
        check_depth(circuit, max_depth)


def check_function(circuit: Circuit, target: Target, *, ancillas: int | None = None) -> None:
    """The circuit computes `target`, with its outputs on the wires that it declares.

    The first `ancillas` wires after the target's (by default all of them) start at zero and must
    end at zero. Any wire after those may start in any state, and must end in it. In a placed
    circuit, every wire that holds no qubit starts at zero and must end at zero.
    """
    n, width = target.num_qubits, circuit.num_qubits
    if ancillas is not None and ancillas < 0:
        raise InputError(f"the number of ancillas must be 0 or more, not {ancillas}")
    if width < n:
        reason = f"the circuit has {width} qubits, but the target has {n}"
        raise CheckError(Witness("function", reason, expected=n, found=width))
    if circuit.input_layout is not None:
        if len(circuit.input_layout) != n:
            reason = f"the layout has {len(circuit.input_layout)} qubits, but the target has {n}"
            raise CheckError(Witness("function", reason, None, None, n, len(circuit.input_layout)))
        circuit, ancillas = circuit.unplaced(), None
    elif circuit.output_wires()[n:] != tuple(range(n, width)):
        raise CheckError(Witness("function", "an output is declared on a wire beyond the target's"))
    clean = range(n, width if ancillas is None else min(width, n + ancillas))
    if not clean and width > _NARROW and _is_equal_where_busy(circuit, target):
        return
    found = operator_of(circuit)
    if isinstance(found, BitMatrix) and isinstance(target, BitMatrix):
        _compare_matrices(found, target.padded(width), clean)
    else:
        _compare_tableaux(as_clifford(found), as_clifford(target).padded(width), clean)


def _is_equal_where_busy(circuit: Circuit, target: Target) -> bool:
    """A short cut to yes for a wide circuit: on the other wires, both sides are the identity."""
    busy = sorted({*circuit.busy_wires(), *busy_wires(target)})
    if 2 * len(busy) > circuit.num_qubits:
        return False
    own = target.restricted([wire for wire in busy if wire < target.num_qubits]).padded(len(busy))
    return as_clifford(operator_of(circuit.restricted(busy))) == as_clifford(own)


def _compare_matrices(found: BitMatrix, wanted: BitMatrix, clean: range) -> None:
    zero_inputs = (1 << clean.stop) - (1 << clean.start)
    for index, (row, wanted_row) in enumerate(zip(found.rows, wanted.rows, strict=True)):
        if difference := (row ^ wanted_row) & ~zero_inputs:
            column = lowest_bit(difference)
            if index in clean:
                raise wrong_cell("clean ancillas", index, column, 1, "so it does not end at zero")
            bit = row >> column & 1
            raise wrong_cell("function", index, column, bit, f"where the target has a {1 - bit}")


def _compare_tableaux(found: Clifford, wanted: Clifford, clean: range) -> None:
    """A Z on a clean ancilla acts as +1, so it is ignored; X on one is never an input."""
    width = found.num_qubits
    ignored = ((1 << clean.stop) - (1 << clean.start)) << width
    for index, (row, wanted_row) in enumerate(zip(found.rows, wanted.rows, strict=True)):
        differs = (row ^ wanted_row) & ~ignored or (found.signs ^ wanted.signs) >> index & 1
        if differs and index not in clean:
            claim = "clean ancillas" if index - width in clean else "function"
            image, wanted_image = found.image_text(index), wanted.image_text(index)
            reason = f"{found.generator_name(index)} goes to {image}, not to {wanted_image}"
            raise CheckError(Witness(claim, reason, index, None, wanted_image, image))


def check_connectivity(circuit: Circuit, topology: Topology) -> None:
    """Every gate is on the device. A CZ may take a one-way edge either way; a SWAP needs both."""
    off_device = {gate for gate in circuit.distinct_gates if not _is_allowed(gate, topology)}
    if off_device:
        step, gate = next((i, g) for i, g in enumerate(circuit.gates) if g in off_device)
        reason = f"{gate} is not allowed on the device ({topology}, {topology.num_qubits} qubits)"
        witness = Witness(
            "connectivity", reason, found=str(gate), step=step, when=f"at gate {step}"
        )
        raise CheckError(witness)


def _is_allowed(gate: Gate, topology: Topology) -> bool:
    if len(gate.qubits) == 1:
        return gate.qubits[0] < topology.num_qubits
    a, b = gate.qubits
    if gate.name == "cz":
        return topology.allows(a, b) or topology.allows(b, a)
    return topology.allows(a, b) and (gate.name != "swap" or topology.allows(b, a))


def check_depth(circuit: Circuit, max_depth: int) -> None:
    """The two-qubit depth is at most `max_depth`."""
    if circuit.depth > max_depth:
        reason = f"the circuit has depth {circuit.depth}, above the limit of {max_depth}"
        raise CheckError(Witness("depth", reason, expected=max_depth, found=circuit.depth))
