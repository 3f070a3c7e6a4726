"""What whole_branches.py assumes of tableaux, and what it promises, hold of the real classes."""

import ast
from itertools import product
from random import Random
from types import SimpleNamespace

import pytest
import z3

from proofs.claim import NotModelledError
from proofs.vc import operations
from proofs.vc.path import Path
from proofs.vc.theory import ROW, fresh, unit
from proofs.vc.values import Record, Seq, Table
from proofs.whole_branches import is_odd, phased_entry, renamed
from proofs.whole_kinds import moves
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Observer
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
from refsynth.synth.clifford.cz_line import synthesize_reversal_with_cz
from tests.proofs import test_laws

CASES = pytest.mark.parametrize(("n", "seed"), [*product(range(1, 5), range(3))])
K, J = z3.Ints("k j")


def rows_of(n, entry):
    return tuple(sum(entry(k, j) << j for j in range(2 * n)) for k in range(2 * n))


@pytest.fixture
def phased_rows(monkeypatch):
    def rows(phases, before, after):
        n = phases.num_qubits
        exponent = z3.Function("exponent", z3.IntSort(), z3.IntSort())
        czs = z3.Function("czs", z3.IntSort(), ROW)
        meanings = {
            "exponent": lambda a: phases.exponents[a % n],
            "czs": lambda a: phases.cz_rows[a % n],
            is_odd.name(): lambda power: power % 2 == 1,
        }
        monkeypatch.setattr(test_laws, "MEANING", test_laws.MEANING | meanings)
        terms = SimpleNamespace(exponents=Seq(Table(n, exponent)), cz_rows=Seq(Table(n, czs)))
        entry = test_laws.compiled(phased_entry(terms, before, after, K, J))
        return rows_of(n, lambda k, j: entry({"k": k, "j": j}))

    return rows


def places(n, wires):
    given = Seq(tuple(wires))
    return [z3.simplify(renamed(n, given, z3.IntVal(j))).as_long() for j in range(2 * n)]


@CASES
def test_phases_have_the_assumed_rows(n, seed, phased_rows):
    phases, (keep, reverse) = random_hadamard_free(n, seed).phases, moves(n)
    assert phases.to_clifford().rows == phased_rows(phases, keep, keep)
    circuit = synthesize_reversal_with_cz(phases)
    assert Clifford.from_circuit(circuit).rows == phased_rows(phases, reverse, keep)


@CASES
def test_a_tableau_that_moves_each_z_has_the_assumed_layers(n, seed, phased_rows):
    drawn = random_hadamard_free(n, seed)
    for move in moves(n):
        matrix = BitMatrix(1 << move(k) for k in range(n))
        target = HadamardFree(drawn.phases, matrix, drawn.flips).to_clifford()
        found = HadamardFree.from_clifford(target)
        assert found.matrix == matrix
        assert target.rows == phased_rows(found.phases, moves(n)[0], move)


@CASES
def test_renaming_and_declared_outputs_are_read_as_the_model_reads_them(n, seed):
    wires, target = Random(seed).sample(range(n), n), random_clifford(n, seed)
    place = places(n, wires)
    assert target.restricted(wires).rows == rows_of(
        n, lambda k, j: target.rows[place[k]] >> place[j] & 1
    )
    gates = synthesize_reversal_with_cz(random_hadamard_free(n, seed).phases).gates
    plain, declared = (Clifford.from_circuit(Circuit(n, gates, ends)) for ends in (None, wires))
    assert declared.rows == rows_of(n, lambda k, j: plain.rows[k] >> place[j] & 1)
    assert declared.signs == plain.signs


def test_a_row_modulo_a_power_of_two_keeps_its_low_bits():
    row = fresh("row", ROW)
    low = test_laws.compiled(operations.binary(Path([], []), ast.Mod, row, unit(K)))
    assert all(low({str(row): r, "k": k}) == r % (1 << k) for r in range(40) for k in range(7))


def test_only_the_equality_of_a_dataclass_is_modelled():
    wide, narrow = (Record(BitMatrix, rows=(1,), num_columns=width) for width in (2, 1))
    assert z3.is_true(z3.simplify(operations.equal(wide, wide)))
    assert z3.is_false(z3.simplify(operations.equal(wide, narrow)))
    with pytest.raises(NotModelledError):
        operations.equal(Record(Observer), Record(Observer))
