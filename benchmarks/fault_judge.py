"""Stim's own view of a verified preparation: its error model, and samples of its noisy runs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations, product
from operator import xor

import numpy as np
import stim

from refsynth.formats.circuit_file import format_circuit
from refsynth.model.program import Program


def in_stim(program: Program) -> stim.Circuit:
    return stim.Circuit(format_circuit(program, ".stim"))


def noisy(circuit: stim.Circuit, p: float) -> stim.Circuit:
    """Each start, gate and reset depolarises with probability p, and each result flips with p."""
    result = stim.Circuit()
    result.append("DEPOLARIZE1", range(circuit.num_qubits), p)
    for instruction in circuit.flattened():
        name, data = instruction.name, stim.gate_data(instruction.name)
        if not (data.is_unitary or data.is_reset or data.produces_measurements):
            result.append(instruction)
            continue
        for group in instruction.target_groups():
            result.append(name, group, [p] * data.produces_measurements)
            if data.is_unitary or data.is_reset:
                result.append(f"DEPOLARIZE{len(group)}", group, p)
    return result


def with_syndrome(
    circuit: stim.Circuit, strings: Sequence[str], wires: Sequence[int]
) -> stim.Circuit:
    """Every measurement is a detector, and string k, measured without noise, is observable k."""
    result = stim.Circuit()
    for instruction in circuit:
        if instruction.name != "DETECTOR":
            result.append(instruction)
    for back in range(circuit.num_measurements):
        result.append("DETECTOR", [stim.target_rec(-1 - back)])
    for k, text in enumerate(strings):
        letters = zip(text.lstrip("+-"), wires, strict=True)
        factors = "*".join(f"{p}{wire}" for p, wire in letters if p not in "I_")
        result += stim.Circuit(
            f"MPP {'!' * (text[0] == '-')}{factors}\nOBSERVABLE_INCLUDE({k}) rec[-1]"
        )
    return result


def light_errors(strings: Sequence[str], letters: str, most: int) -> dict[int, int]:
    """The least weight of each syndrome, up to `most`, for errors made of `letters`."""
    rows = [text.lstrip("+-") for text in strings]
    singles = [
        [sum((row[q] not in ("I", "_", p)) << k for k, row in enumerate(rows)) for p in letters]
        for q in range(len(rows[0]) if rows else 0)
    ]
    weights = {0: 0}
    for weight in range(1, most + 1):
        for qubits in combinations(singles, weight):
            for chosen in product(*qubits):
                weights.setdefault(reduce(xor, chosen), weight)
    return weights


def of_type(strings: Iterable[str], letter: str) -> list[str]:
    return [text for text in strings if set(text) <= set("+-I_" + letter)]


def fewest_harmful(program: Program, strings: Sequence[str], most: int) -> int | None:
    """By Stim's error model, the fewest faults that are not tolerated, or None if `most` are."""
    wires = program.output_wires()[: len(strings[0].lstrip("+-"))]
    circuit = in_stim(program)
    if with_syndrome(circuit, strings, wires).compile_sampler(seed=0).sample(32).any():
        raise ValueError("without faults, a measurement or a stabilizer does not give 0")
    xs, zs = of_type(strings, "X"), of_type(strings, "Z")
    sides = [(zs, "X"), (xs, "Z")] if len(xs + zs) == len(strings) else [(strings, "XYZ")]
    for size in range(1, most + 1):
        for rows, letters in sides:
            model = with_syndrome(noisy(circuit, 0.001), rows, wires).detector_error_model()
            errors, syndromes = [], defaultdict(list)
            for targets in (e.targets_copy() for e in model.flattened() if e.type == "error"):
                flips = sum(1 << t.val for t in targets if t.is_relative_detector_id())
                syndrome = sum(1 << t.val for t in targets if t.is_logical_observable_id())
                errors.append(flips << len(rows) | syndrome)
                syndromes[flips].append(syndrome)
            light, low = light_errors(rows, letters, size), (1 << len(rows)) - 1
            for chosen in combinations(errors, size - 1):
                total = reduce(xor, chosen, 0)
                for last in syndromes.get(total >> len(rows), ()):
                    if total & low ^ last not in light:
                        return size
    return None


def sampled_rates(
    program: Program, checks: Sequence[str], logicals: Sequence[str], p: float, most_shots: int
) -> tuple[int, int, int]:
    """Shots, kept runs and logical errors of a logical zero with the Z `checks` and `logicals`.

    A kept run is read without noise, and corrected by a lightest X error with its syndrome.
    """
    rows = [*checks, *logicals]
    wires = program.output_wires()[: len(rows[0].lstrip("+-"))]
    circuit = with_syndrome(noisy(in_stim(program), p), rows, wires)
    sampler, low = circuit.compile_detector_sampler(seed=1), (1 << len(checks)) - 1
    singles = [syndrome for syndrome in light_errors(rows, "X", 1) if syndrome]
    corrections, queue = {0: 0}, [0]
    for known in queue:
        for error in (known ^ single for single in singles):
            if error & low not in corrections:
                corrections[error & low] = error
                queue.append(error)
    corrected = np.array(queue)
    shots = kept = failed = 0
    while shots < most_shots and failed < 400:
        flips, read = sampler.sample(1 << 18, separate_observables=True, bit_packed=True)
        read = read[~flips.any(axis=1)]
        errors = read[read.any(axis=1)].astype(np.int64) @ (256 ** np.arange(read.shape[1]))
        shots, kept = shots + (1 << 18), kept + len(read)
        failed += int((~np.isin(errors, corrected)).sum())
    return shots, kept, failed
