"""The ports that were written from docs/specification/ give the reference's gates and traces."""

import shutil
import subprocess
from pathlib import Path

import pytest

import refsynth as rs
from refsynth.cli.app import run
from refsynth.testing import Contract, PortError, RunningPort, check_command

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
EXAMPLES = Path(__file__).parents[2] / "examples"
STRICT = {"gate_for_gate": True, "trace": True}
PAPER = {"options": {"layout": "paper", "breadth": 0}, **STRICT}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ports")
    for name in ("blocks_port", "maslov_yang_port"):
        flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-o", folder / name]
        subprocess.run(["cc", *flags, EXAMPLES / f"{name}.c"], check=True)
    for size in "23":
        assert run(["tables", "--size", size, "-o", str(folder)]) == 0
    return folder


def blocks(folder, table, *more):
    return [str(folder / "blocks_port"), str(folder / f"{table}.json"), *more]


@pytest.mark.parametrize(
    ("topology", "table", "sizes"),
    [
        ("ladder:2", "width-2-ladder", [0, 2, 8]),
        ("ladder:2+diag", "width-2-ladder-diagonals", [6]),
        ("blocks:2", "width-2-ladder-diagonals", [6]),
        ("ladder:3", "width-3-ladder", [9]),
        ("ladder:3+diag", "width-3-ladder-diagonals", [9]),
        ("blocks:3", "3-qubit-all-to-all", [9]),
    ],
)
def test_the_port_of_blocks(built, topology, table, sizes):
    contract = Contract("blocks", topology, sizes=sizes, **PAPER)
    assert check_command(blocks(built, table), contract, aim=False).sizes == tuple(sizes)


@pytest.mark.parametrize("allow_permutation", [False, True])
def test_the_port_of_maslov_yang(built, allow_permutation):
    kind, sizes = ("hadamard-free", [1, 5]) if allow_permutation else ("clifford", [0, 1, 4, 7])
    contract = Contract(
        "maslov-yang", "line", kind, sizes=sizes, allow_permutation=allow_permutation, **STRICT
    )
    assert check_command([str(built / "maslov_yang_port")], contract, examples=1).cases > 30


def test_both_ports_cross_the_edge_of_a_word(built):
    contract = Contract("blocks", "ladder:2", **PAPER)
    with RunningPort(blocks(built, "width-2-ladder"), contract) as port:
        assert port(rs.random_invertible(66, 1)).depth <= 4 * 66 + 3
    with RunningPort(
        [str(built / "maslov_yang_port")], Contract("maslov-yang", "line", **STRICT)
    ) as port:
        assert port(rs.random_clifford(33, 1)).depth <= 7 * 33 - 6


def test_a_wrong_entry_in_the_loaded_table_is_caught(built):
    lines = (built / "width-3-ladder.json").read_text().split("\n")
    lines[700] = lines[700].replace("[[[", "[[[0,3],[", 1)
    (built / "wrong.json").write_text("\n".join(lines))
    contract = Contract("blocks", "ladder:3", sizes=[6], options=PAPER["options"])
    assert check_command(blocks(built, "wrong"), contract, aim=False).cases
    with pytest.raises(PortError):
        check_command(blocks(built, "wrong"), contract)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("topology", "arguments"),
    [
        ("ladder:4", ["width-4-ladder"]),
        ("ladder:4+diag", ["width-4-ladder-diagonals"]),
        ("blocks:4", ["4-qubit-all-to-all"]),
        ("grid:6x4", ["grid", "4"]),
        ("grid:4x6+diag", ["grid-diagonals", "6"]),
    ],
)
def test_the_port_of_blocks_with_blocks_of_four(built, topology, arguments):
    if not (built / "grid.json").exists():
        assert run(["tables", "--size", "4", "-o", str(built)]) == 0
    contract = Contract("blocks", topology, sizes=[24], **PAPER)
    assert check_command(blocks(built, *arguments), contract, examples=3).cases > 10


@pytest.mark.slow
def test_both_ports_with_every_aimed_case(built):
    contract = Contract("blocks", "ladder:3", sizes=[*range(19), 33, 66], **PAPER)
    assert check_command(blocks(built, "width-3-ladder"), contract).cases > 1900
    contract = Contract("maslov-yang", "line", sizes=[*range(10), 17, 33], **STRICT)
    assert check_command([str(built / "maslov_yang_port")], contract).cases > 700
