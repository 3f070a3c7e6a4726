"""CZ, Hadamard-free and Clifford circuits: Maslov and Yang (2023).

On a line, start with hadamard_free_line.py (Theorem 1), which places phases by phase_schedule.py;
line.py (Lemma 4) adds the tail of cz_line.py. Over any CNOT method, start with layered.py
(section IV), which uses completion.py and cz_stage.py. All work on gates.py and runs.py.

The rest is ours. searched_steps.py gives layered.py better steps: local_frame.py, cz_greedy.py, and
label_sorting.py, which searches over labelled_rows.py with pauli_gates.py.
"""
