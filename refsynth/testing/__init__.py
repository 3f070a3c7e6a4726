"""Testing a port: another implementation of a synthesis method, in Python or any other language.

A `Contract` says what the port promises. `check_port` tests a Python function against it, and
`check_command` a program. Only `refsynth.testing.strategies` needs Hypothesis.

In the source, start with oracle.py, which tests a port against contract.py on the cases of plan.py.
"""

from refsynth.formats.json.oracle import Case, Vector, Vectors, format_vectors, read_vectors
from refsynth.testing.aims import Reach
from refsynth.testing.contract import Contract
from refsynth.testing.oracle import RunningPort, check_command, check_port
from refsynth.testing.search import Passed, PortError
from refsynth.testing.vectors import check_vectors, make_vectors

__all__ = [
    "Case",
    "Contract",
    "Passed",
    "PortError",
    "Reach",
    "RunningPort",
    "Vector",
    "Vectors",
    "check_command",
    "check_port",
    "check_vectors",
    "format_vectors",
    "make_vectors",
    "read_vectors",
]
