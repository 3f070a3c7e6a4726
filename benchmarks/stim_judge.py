"""Stim's verdict on a preparation or an encoder, from the written file alone."""

import stim

from refsynth.formats.circuit_file import format_encoder
from refsynth.model.code import Code, Encoder


def stim_confirms(encoder: Encoder, code: Code) -> bool:
    """Whether each input, paired with a reference, ends so as a logical qubit of the code."""
    circuit, n = encoder.circuit, code.num_qubits
    width, k = circuit.num_qubits, len(encoder.input_wires)
    simulator = stim.TableauSimulator()
    for index, wire in enumerate(encoder.input_wires):
        simulator.do(stim.Circuit(f"H {width + index}\nCX {width + index} {wire}"))
    simulator.do(stim.Circuit(format_encoder(encoder, ".stim")))
    ends = circuit.output_wires()

    def holds(text: str, reference: int = 0, letter: str = "I") -> bool:
        string = stim.PauliString(width + k + 1)
        for wire, pauli in zip(ends, text[1:], strict=False):
            string[wire] = pauli
        string[width + reference] = letter
        return simulator.peek_observable_expectation(string) == (-1 if text[0] == "-" else 1)

    xs = code.texts(code.logical_x) or encoder.logical_x
    zs = code.texts(code.logical_z) or encoder.logical_z
    return (
        k == code.num_logical == len(xs) == len(zs)
        and all(map(holds, code.texts(code.stabilizers)))
        and all(holds(xs[i], i, "X") and holds(zs[i], i, "Z") for i in range(k))
        and all(simulator.peek_z(wire) == 1 for wire in ends[n:])
    )
