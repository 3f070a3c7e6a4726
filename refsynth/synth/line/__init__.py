"""CNOT circuits on a line: Kutin, Moulton and Smithline (2007).

Start with kms.py, depth 5n for any matrix, which runs on the sorting networks of networks.py.
fixed.py and gather.py are the special operations of sections 2 to 6.
"""
