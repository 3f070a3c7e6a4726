"""A trace is the named tuple of three fields that the first release had."""

import copy
import dataclasses
import pickle

import pytest

import refsynth as rs
from refsynth import Trace


@pytest.fixture(scope="module")
def trace():
    return rs.synthesize(rs.random_invertible(4, 1), "line", "kms", trace=True).trace


def test_it_behaves_as_a_tuple(trace):
    matrix, stages, qubits = plain = trace.matrix, trace.stages, trace.qubits
    assert isinstance(trace, tuple) and len(trace) == 3 and (*trace,) == plain
    assert trace == plain and plain == trace and hash(trace) == hash(plain)
    assert trace != plain[:2] and trace[1:] == (stages, qubits) and trace[-1] == qubits
    assert trace.index(stages) == trace.count(matrix) == 1 and qubits in trace
    match trace:
        case Trace(first, _, last):
            assert (first, last) == (matrix, qubits)
    with pytest.raises(AttributeError):
        trace.qubits = ()


def test_it_has_the_members_of_a_named_tuple(trace):
    assert Trace._fields == ("matrix", "stages", "qubits") and Trace._field_defaults == {}
    assert [*trace._asdict().items()] == [*zip(Trace._fields, trace, strict=True)]
    assert Trace._make(iter(trace)) == trace
    assert trace._replace(stages=())[1] == dataclasses.replace(trace, stages=())[1] == ()


def test_the_further_fields_are_compared_and_never_lost(trace):
    wider = trace._replace(num_qubits=9)
    assert wider != trace and len({wider, trace}) == 2
    for same in (Trace(**wider._asdict()), copy.deepcopy(wider), pickle.loads(pickle.dumps(wider))):
        assert same == wider and same.num_qubits == 9
