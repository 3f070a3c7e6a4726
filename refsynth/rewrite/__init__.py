"""A circuit in, a better circuit out.

passes/    cancelling, scheduling and optimal windows for a finished CNOT or Clifford circuit
routing/   putting a circuit on a device; device_gates.py then fits it to one-way edges
parities/  rebuilding all the CNOTs between the other gates of a circuit
rotations/ rebuilding all its gates, for the fewest or shallowest two-qubit gates
shrinking/ a random walk among equal CNOT circuits, for fewer gates or fewer layers

For circuits of any gates, start with attempts.py. replacement.py cuts them into pieces, and
takes the best of what parities/, cnot_blocks.py and zero_wires.py propose for each.
global_phase.py finds the phase by which a rewriting differs.

Sums of zero wires that no gate disturbs stay zero, so a CNOT block only has to take one table of
parities to another. A new block is judged by when it frees each wire and by what is still to come
there, and may permute its outputs only if no later gate joins its wires. A circuit that has to be
routed races with forms of it that were improved all-to-all, and on the graph of its own gates.
"""
