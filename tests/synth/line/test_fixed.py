from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refsynth as rs
from refsynth.search.shortcuts import half_width, synthesize_band
from refsynth.synth.line.fixed import (
    add_across,
    permute,
    reverse,
    rotate,
    rotation_cascade,
    swap_across,
)
from refsynth.synth.line.gather import apply_at_distance, gather

permutation = rs.BitMatrix.from_permutation


def figures(circuit, target):
    rs.audit_circuit(circuit, target, rs.Topology.line(circuit.num_qubits))
    return circuit.depth, circuit.size


@pytest.mark.parametrize("n", range(2, 41))
def test_the_exact_depths_and_sizes_of_the_paper(n):
    k, shift = (n + 1) // 2, permutation([*range(1, n), 0])
    added = rs.Circuit.from_cnots(n, [(0, n - 1)]).matrix()
    swapped = permutation([n - 1, *range(1, n - 1), 0])
    assert figures(add_across(n), added) == ({2: 1, 3: 5, 4: 5}.get(n, 2 * k + 3), 4 * n - 7)
    assert figures(swap_across(n), swapped) == ({2: 3, 3: 9, 4: 9}.get(n, 2 * k + 7), 6 * n - 9)
    assert figures(rotate(n), shift) == ({2: 3, 3: 6, 4: 8}.get(n, n + 5), max(4 * n - 6, 3))
    cascade = rs.Circuit.from_cnots(n, rotation_cascade(0, n - 1))
    assert figures(cascade, shift) == (3 if n == 2 else 2 * n + 1, 4 * n - 5)
    for parity in (0, 1):
        found = figures(reverse(n, parity), permutation(range(n)[::-1]))
        assert found == (3 if n == 2 else 2 * n + 2, n * n - 1)


def test_too_few_wires():
    assert [len(f(n)) for f in (rotate, reverse) for n in (0, 1)] == [0] * 4
    with pytest.raises(rs.InputError, match="2 wires or more"):
        add_across(1)


@given(st.integers(0, 20).flatmap(lambda n: st.permutations(range(n))))
def test_any_permutation_in_depth_3n(pattern):
    depth, size = figures(permute(pattern), permutation(pattern))
    assert depth <= 3 * len(pattern)
    assert size == 3 * sum(a > b for i, a in enumerate(pattern) for b in pattern[i:])


@given(st.integers(1, 120), st.integers(1, 6), st.integers(0, 999))
def test_gathering(n, m, seed):
    wires = Random(seed).sample(range(n), m := min(m, n))
    circuit, places = gather(n, wires)
    rows = circuit.matrix().rows
    assert [rows[place] for place in places] == [1 << wire for wire in wires]
    assert not any(rows[w] >> wire & 1 for w in range(n) if w not in places for wire in wires)
    operation = rs.synthesize(rs.random_clifford(m, seed), "line", "maslov-yang").circuit
    wanted = rs.Clifford.from_circuit(operation.on_wires(wires, n))
    depth, _ = figures(apply_at_distance(n, wires, operation), wanted)
    assert depth <= n + 14 * m + operation.depth


@given(st.integers(1, 90), st.integers(0, 4), st.integers(0, 999))
def test_a_band_costs_its_width_and_not_the_length(n, layers, seed):
    coin = Random(seed).random
    edges = [w for t in range(layers) for w in range(t % 2, n - 1, 2)]
    matrix = rs.Circuit.from_cnots(
        n, [(w, w + 1) if coin() < 0.5 else (w + 1, w) for w in edges]
    ).matrix()
    b = max(half_width(matrix), half_width(matrix.inverse()), 1)
    circuit = synthesize_band(matrix)
    assert circuit is None if 4 * b >= n else figures(circuit, matrix)[0] <= 20 * b
