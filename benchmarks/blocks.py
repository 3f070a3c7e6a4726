"""The block algorithm of de Brugière and Martiel (2023) on ladders and grids."""

import refsynth as rs
from benchmarks.common import SAMPLES, Run, main, seeds, spread
from benchmarks.tables import publish

DEVICES = (rs.Topology.ladder(64, 2), rs.Topology.grid(8, 8), rs.Topology.blocks(64, 8))
MORE_DEVICES = (
    rs.Topology.ladder(64, 4),
    rs.Topology.ladder(64, 4, diagonals=True),
    rs.Topology.grid(7, 7),
    rs.Topology.ladder(63, 2),
    rs.Topology.ladder(63, 3),
    rs.Topology.ladder(62, 4),
    rs.Topology.grid(8, 8, diagonals=True),
    rs.Topology.grid(32, 32),
)


def layouts(run: Run) -> None:
    """Default effort adds early gates and further layouts."""

    def row(device: rs.Topology) -> list[object]:
        n, cells = device.num_qubits, []
        matrices = [rs.random_invertible(n, seed) for seed in seeds(20 if run.long else SAMPLES)]
        for effort in ("fast", "default"):
            results = [rs.synthesize(matrix, device, "blocks", effort) for matrix in matrices]
            cells.append(spread([result.depth for result in results]))
        return [f"`{device}`, {n}", *cells, results[0].guaranteed_depth]

    header = ["Device, qubits", "Fast", "Default", "Guarantee"]
    rows = map(row, DEVICES + MORE_DEVICES * run.long)
    publish("blocks", header, rows, samples=f"{SAMPLES} inputs", write=run.write)


if __name__ == "__main__":
    main(__doc__, layouts)
