"""The label search: dense CNOT operators and Cliffords along an order of a device's qubits.

Start with echelon.py for the idea and search.py for the loop. Each of its rounds (rounds.py) sets
prices (prices.py) and plans a few layers by sweep.py, which takes the edges in the order of
decisions.py. settings.py spends the budget.

The order (device/lineup.py) is a path that keeps most edges short: on a grid of 5 x 5 or more, a
zigzag along a spiral two lines wide, whose corners lose fewer edges than the turns of a snake.
Without a Hamiltonian path it is a long path, with each other qubit just before its neighbour; a
qubit for which no neighbour has room is eliminated first. An edge that spans at most 5 places is a
move. Cuts that few edges cross count for more, and the cut between a qubit off the path and its
neighbour counts only once nothing else has to pass them. benchmarks/fit_labels.py fits the weights.

A round plans 2 to 8 layers and keeps the first few. Spare work goes to a population of states, each
planned from both ends of the circuit. As n grows, plans get shorter, and then segments of the wires
are planned side by side. In a race, the search gives up once it is a quarter deeper than the best.

Where no edge spans more than one place, a Clifford takes the quicker search of
synth/clifford/label_sorting.py. Labels can stall beside the qubits off a path, so if an operator is
not dense, or its circuit is deep, those qubits are also eliminated and the path is searched alone.
"""
