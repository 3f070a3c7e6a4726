"""Calibrations from refsynth's own file and from IBM's properties."""

import json
import math
from pathlib import Path

import pytest

import refsynth as rs

SAMPLE = Path(__file__).parents[1] / "samples" / "calibration-v1.json"


def read(tmp_path, fields):
    (path := tmp_path / "machine.json").write_text(json.dumps(fields))
    return rs.read_calibration(path)


def stated(**values):
    units = {"T1": "us", "T2": "µs", "gate_length": "ns", "readout_length": "ns"}
    return [{"name": k, "unit": units.get(k, ""), "value": value} for k, value in values.items()]


def properties():
    qubit = stated(T1=100, T2=50, readout_error=0.02, readout_length=900, frequency=5)
    single = [("sx", [q], error) for q, error in enumerate((1e-4, 2e-4, 3e-4, 1))]
    joint = [("ecr", [1, 0], 0.01), ("ecr", [1, 2], 1), ("ecr", [2, 3], 0.01), ("rzz", [1, 0], 1)]
    gates = [
        {"gate": name, "qubits": qubits, "parameters": stated(gate_error=error, gate_length=60)}
        for name, qubits, error in single + joint
    ]
    return {"qubits": [qubit] * 4, "gates": gates}


def test_the_sample_and_its_estimate_worked_out_by_the_formula():
    machine = rs.read_calibration(SAMPLE)
    assert machine.topology.edges == ((0, 1), (1, 2))
    steps = [("sx", (0,)), ("rz", (0,), ("1",)), ("cz", (0, 1)), ("cz", (1, 2))]
    steps += [("measure", (0,), (), (0,)), ("measure", (2,), (), (1,))]
    found = rs.estimate(rs.Program(3, tuple(rs.Operation(*step) for step in steps)), machine)
    kept = 0.9998 * 0.996 * 0.992 * 0.99 * 0.97
    # Qubit 0 waits for the second CZ, and qubit 1 for the readout.
    idle = 7e-8 * (1 / 12e-4 + 1 / 3e-4) + 1e-6 * (1 / 6e-4 + 1 / 3e-4)
    assert found == pytest.approx((-math.log(kept), idle))
    assert found.success == pytest.approx(kept * math.exp(-idle))


def test_ibm_properties_keep_units_directions_and_what_is_dead(tmp_path):
    machine = read(tmp_path, properties())
    assert machine.basis == ("ecr", "rz", "sx", "x")
    assert machine.qubits[1][:6] == pytest.approx((2e-4, 0.02, 6e-8, 9e-7, 1e-4, 5e-5))
    assert (machine.topology.arcs, machine.dead_qubits) == ({(1, 0)}, {3})


def test_a_missing_rate_is_the_median_of_the_working_ones_and_says_so(tmp_path):
    couplers = [{"qubits": [k, k + 1], "error": e} for k, e in enumerate((0.01, None, 0.03, 1))]
    with pytest.warns(rs.InputWarning, match=r"no error is given for the coupler \[1, 2\]"):
        machine = read(tmp_path, {"couplers": couplers})
    assert machine.coupler_on[1, 2].error == pytest.approx(0.02)
    assert machine.qubits[4][:2] == (0, 0)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        *(
            ({"couplers": [{"qubits": [0, 1], "error": bad}]}, r"coupler \[0, 1\]: error is")
            for bad in (-0.1, 1.5, "0.1", True, math.nan, [], 10**400)
        ),
        ({"couplers": [], "qubits": [{"t1": -1}]}, "qubit 0: t1 is -1"),
        ({"couplers": [], "qubits": [{"gate_time": 35}]}, "number of seconds"),
        ({"couplers": [], "qubits": [{"readout": 0.1}]}, "the key 'readout'"),
        ({"couplers": [{"qubits": [0, 0]}]}, "joined to itself"),
        ({"couplers": [{"qubits": [0, 1]}, {"qubits": [1, 0]}]}, "a coupler already"),
        ({"couplers": [{"qubits": [0, 2]}], "qubits": [{}]}, "not among the 1"),
        ({"couplers": []}, "no qubit"),
        ({"couplers": [], "version": 2}, "up to version 1"),
        ({"edges": [[0, 1]]}, "no calibration"),
        (properties() | {"qubits": [stated(T1=-5)] * 4}, "-5"),
        (properties() | {"qubits": []}, "there are 0 qubits"),
    ],
)
def test_bad_files_are_refused_with_the_place(tmp_path, fields, message):
    with pytest.raises(rs.InputError, match=rf"machine\.json: .*{message}"):
        read(tmp_path, fields)
