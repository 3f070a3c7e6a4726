"""The audit of a finished circuit: three separate claims, for function, connectivity and depth."""

from collections.abc import Iterable

from refsynth.check.tableau import (
    Listing,
    ends_of,
    listing_of,
    matrix_rows,
    operator_of,
    string_text,
    tableau_rows,
    widened,
)
from refsynth.check.witness import CheckError, Witness, wrong_cell
from refsynth.errors import InputError, shown, way_out
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import invert_rows, lowest_bit, transpose_rows
from refsynth.model import Circuit, Clifford, Gate, Target, Topology
from refsynth.model.topology import TOPOLOGY_NAMES, named_topology


def audit_circuit(
    circuit: Circuit,
    target: Target | Circuit | Iterable[Iterable[object]] | None = None,
    topology: Topology | str | None = None,
    max_depth: int | None = None,
    *,
    ancillas: int | None = None,
) -> None:
    """Raise `CheckError` unless a CNOT or Clifford circuit keeps each claim that is given.

    `topology` may be a name, such as "line", which then has the circuit's width. For `ancillas`,
    see `check_function`. `refsynth.audit` takes any circuit, and gives a `Verdict` instead.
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
        advice = way_out(circuit, "circuit") or way_out(topology, "topology")
        raise InputError(f"an audit takes a Circuit and a Topology, not {advice or kinds}")
    listing = listing_of(circuit)
    if target is not None:
        if not isinstance(target, BitMatrix | Clifford | Circuit):
            if advice := way_out(target, "matrix", "clifford", "circuit"):
                raise InputError(f"a target is a matrix, a Clifford or a Circuit, not {advice}")
            target = BitMatrix.from_rows(target)
        _check_function(listing, target, ancillas)
    if topology is not None:
        _check_connectivity(listing, topology)
    if max_depth is not None:
        _check_depth(listing, max_depth)


def check_function(
    circuit: Circuit, target: Target | Circuit, *, ancillas: int | None = None
) -> None:
    """The circuit computes `target`, with its outputs on the wires that it declares.

    The first `ancillas` wires after the target's (by default all of them) start at zero and must
    end at zero. Any wire after those may start in any state, and must end in it. In a placed
    circuit, every wire that holds no qubit starts at zero and must end at zero.
    """
    _check_function(listing_of(circuit), target, ancillas)


def _check_function(listing: Listing, target: Target | Circuit, ancillas: int | None) -> None:
    circuit = listing.circuit
    target = operator_of(target) if isinstance(target, Circuit) else target
    n = len(target.rows) // 2 if isinstance(target, Clifford) else target.num_qubits
    width = circuit.num_qubits
    if ancillas is not None and ancillas < 0:
        raise InputError(f"the number of ancillas must be 0 or more, not {ancillas}")
    if width < n:
        reason = f"the circuit has {width} qubits, but the target has {n}"
        raise CheckError(Witness("function", reason, expected=n, found=width))
    if circuit.input_layout is not None:
        if len(circuit.input_layout) != n:
            reason = f"the layout has {len(circuit.input_layout)} qubits, but the target has {n}"
            raise CheckError(Witness("function", reason, None, None, n, len(circuit.input_layout)))
        ancillas = None
    clean = range(n, width if ancillas is None else min(width, n + ancillas))
    if circuit.input_layout is None:
        moved = [(k, wire) for k, wire in enumerate(ends_of(circuit)[1]) if wire != k >= n]
        if not all(k in clean and wire in clean for k, wire in moved):
            reason = "an output is declared on a wire beyond the target's"
            raise CheckError(Witness("function", reason))
    if isinstance(target, Clifford):
        _compare_tableaux(listing, target, clean)
    elif (rows := matrix_rows(listing)) is not None:
        _compare_matrices(rows, target, clean)
    else:
        z_images = (row << n for row in invert_rows(target.rows))
        _compare_tableaux(listing, Clifford((*transpose_rows(target.rows, n), *z_images)), clean)


def _compare_matrices(found: list[int], target: BitMatrix, clean: range) -> None:
    zero_inputs, wanted = (1 << clean.stop) - (1 << clean.start), target.rows
    for index, row in enumerate(found):
        if (
            difference := (row ^ (wanted[index] if index < len(wanted) else 1 << index))
            & ~zero_inputs
        ):
            column = lowest_bit(difference)
            if index in clean:
                raise wrong_cell("clean ancillas", index, column, 1, "so it does not end at zero")
            bit = row >> column & 1
            raise wrong_cell("function", index, column, bit, f"where the target has a {1 - bit}")


def _compare_tableaux(listing: Listing, target: Clifford, clean: range) -> None:
    """A Z on a clean ancilla acts as +1, so it is ignored; X on one is never an input."""
    n, width = len(target.rows) // 2, listing.circuit.num_qubits
    ignored = ((1 << clean.stop) - (1 << clean.start)) << width
    (rows, signs), wanted_signs = tableau_rows(listing), widened(target.signs, n, width)
    for index, row in enumerate(rows):
        half, qubit = divmod(index, width)
        wanted = widened(target.rows[half * n + qubit], n, width) if qubit < n else 1 << index
        sign, wanted_sign = signs >> index & 1, wanted_signs >> index & 1
        if ((row ^ wanted) & ~ignored or sign != wanted_sign) and index not in clean:
            claim = "clean ancillas" if qubit in clean else "function"
            image, right = string_text(row, sign, width), string_text(wanted, wanted_sign, width)
            reason = f"{'XZ'[half]}{qubit} goes to {image}, not to {right}"
            raise CheckError(Witness(claim, reason, index, None, right, image))


def check_connectivity(circuit: Circuit, topology: Topology) -> None:
    """Every gate is on the device. A CZ may take a one-way edge either way; a SWAP needs both."""
    _check_connectivity(listing_of(circuit), topology)


def _check_connectivity(listing: Listing, topology: Topology) -> None:
    off_device = {gate for gate in listing.distinct if not _is_allowed(gate, topology)}
    if off_device:
        step, gate = next((i, g) for i, g in enumerate(listing.circuit.gates) if g in off_device)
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
    """The two-qubit depth, with a SWAP as three CNOTs, is at most `max_depth`."""
    _check_depth(listing_of(circuit), max_depth)


def _check_depth(listing: Listing, max_depth: int) -> None:
    times = [0] * listing.circuit.num_qubits
    for a, b in listing.pairs:
        first, second = times[a], times[b]
        times[a] = times[b] = (first if first > second else second) + 1
    if (depth := max(times, default=0)) > max_depth:
        reason = f"the circuit has depth {depth}, above the limit of {max_depth}"
        raise CheckError(Witness("depth", reason, expected=max_depth, found=depth))
