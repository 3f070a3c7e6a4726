"""Every name that the manual and the examples of a release showed is still there."""

import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import refsynth as rs

RELEASED = Path(__file__).with_name("released_imports.txt").read_text().splitlines()


@pytest.mark.parametrize("line", RELEASED)
def test_the_name_resolves_and_takes_the_same_arguments(line):
    name, *arguments = line.split()
    value = pkgutil.resolve_name(name)
    if arguments:
        parameters = inspect.signature(value).parameters
        assert [p for p in parameters if p in arguments] == arguments
        positional = [n for n, p in parameters.items() if p.kind is not p.KEYWORD_ONLY]
        kept = [p for p in positional if p in arguments]
        assert positional[: len(kept)] == kept
        assert all(p.default is not p.empty for n, p in parameters.items() if n not in arguments)


def test_the_old_path_of_the_block_algorithm_keeps_its_early_gates_and_leftover_qubits():
    from refsynth.synth.blocks.algorithm import BoxSource, synthesize_blocks
    from refsynth.synth.layout.lines import block_lines

    device, matrix = rs.Topology.grid(5, 5), rs.random_invertible(25)
    line = next(line for line in block_lines(device) if line.leftover)
    plain, early = (synthesize_blocks(matrix, device, line, BoxSource(breadth=b)) for b in (0, 2))
    rs.audit_circuit(early, matrix, device)
    assert early.depth < plain.depth


def test_a_module_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import refsynth.synth.layout.nothing  # noqa: F401


def test_every_module_that_has_moved_can_be_imported():
    table = Path(rs.__file__).with_name("_moved.txt").read_text().splitlines()[1:]
    for old, *homes in map(str.split, table):
        module = import_module(f"refsynth.{old}")
        assert all(hasattr(module, home.partition("=")[0]) for home in homes if "=" in home)
