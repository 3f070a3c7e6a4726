"""States and encoders of stabilizer codes. Start with remainder.py, then portfolio.py.

Every search offers its reductions to the race of race.py, and assembly.py makes the signed circuit.

All-to-all (portfolio.py): descent.py takes the edges of the code's graph away, greedily or by
beam.py on the arrays of graph_batches.py. fan_outs.py begins with GHZ trees and sparse checks.

On a device (on_device.py): the same beam, with distances or on the batches of strings.py; the same
fan-outs; and elimination.py, which always ends, and leads to the search along a path.
"""
