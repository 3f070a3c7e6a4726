"""Rebuilding a circuit as rotations about Pauli strings and one Clifford, for its two-qubit gates.

resynthesis.py  the entry point: searches on each piece, and on windows of it
strings.py      gates as rotations, and signed Pauli strings
merging.py      merging rotations about the same axis
network.py      a piece without its one-qubit Cliffords, which is what the searches change
windows.py      the steps on a few wires of a network that can be brought side by side
form.py         a window of a network as a table of Pauli strings
beam.py         the search for gates that reduce that table
table_beam.py   the same search on a few wires, by tables
moves.py        what each gate would gain, and the choice of gates and layers

Three more sources of candidates stand on those:

pair_stages.py       finding a Fourier transform, or a dense layer of ZZ rotations, in any gates
pair_networks.py     writing such stages into the networks of rewrite/all_pairs.py
two_qubit_blocks.py  the fewest CNOTs for a run of gates on two qubits
products.py          circuits for a product of rotations, such as a Trotter step

The beam runs forwards and backwards on pieces of up to 600 two-qubit gates and 48 wires. A state
pays for the length of the next 56 strings and of the Clifford's rows, less for those that wait or
have slack. If it stalls on a dense Clifford, the synthesis methods race on the rest. Windows have
up to 12 wires, mostly on the critical path; on a device up to 8, and a string costs the gates along
its Steiner tree. The work is proportional to the two-qubit gates up to 1,500. More gates share that
work, until each has a 24th of its due.
"""
