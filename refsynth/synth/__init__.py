"""The papers' algorithms, with all that decides their circuits, which are frozen gate for gate.

line/      Kutin, Moulton and Smithline (2007); start with kms.py
blocks/    de Brugière and Martiel (2023); start with algorithm_1.py
full/      de Brugière et al. (2021) and Jiang et al. (2020); start with dacsynth.py or jiang.py
ancilla/   the same two papers, with extra wires; start with trade_off.py
clifford/  Maslov and Yang (2023); start with hadamard_free_line.py

Where a released circuit rests on a choice of ours, that code sits beside the paper's, and its
docstring says that it is ours. The paper's function takes that step as an argument. The numbers in
that code and in effort.py are those of release 0.1.0, and may not change.
"""
