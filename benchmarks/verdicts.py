"""The table of examples/qiskit_verdicts.py: Qiskit's synthesis functions before the oracle."""

from benchmarks.common import Run, main
from benchmarks.tables import publish
from examples.qiskit_verdicts import SUBJECTS, judge
from refsynth.testing import PortError
from refsynth.testing.contract import SIZES

LARGEST = 65


def row(subject: str, sizes: list[int]) -> list[object]:
    """The function, the depth that it is held to, and the verdict."""
    function, _, limit = subject.partition(", depth ")
    outcome = judge(subject, sizes)
    if isinstance(outcome, PortError):
        return [f"`{function}`", limit, f"fails at n = {outcome.case.n}"]
    return [f"`{function}`", limit, f"passes {outcome.cases} cases"]


def verdicts(run: Run) -> None:
    """The functions with a bound on depth. A long run has all, at all of the oracle's sizes."""
    sizes = [n for n in SIZES if run.long or n <= LARGEST]
    rows = (row(subject, sizes) for subject in SUBJECTS if run.long or ", depth " in subject)
    header, samples = ["Function", "Depth", "Verdict"], f"up to {sizes[-1]} qubits"
    publish("qiskit-verdicts", header, rows, peers=["Qiskit"], samples=samples, write=run.write)


if __name__ == "__main__":
    main(__doc__, verdicts)
