import io
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import refsynth as rs
from refsynth.formats.drawing import draw_png, draw_svg, draw_text
from refsynth.formats.drawing.frames import cell_marks, frames_of
from refsynth.formats.json.trace import trace_to_json
from refsynth.model.program import Operation, Program

BELL = rs.Circuit(3, [("h", (0,)), ("cx", (0, 2)), ("cz", (1, 2))])


def traced(n, topology="line", method="kms"):
    return rs.synthesize(rs.random_invertible(n, 1), topology, method, trace=True).trace


def elements(svg, tag):
    return ElementTree.fromstring(svg).findall(f"{{http://www.w3.org/2000/svg}}{tag}")


def test_a_circuit_as_text():
    assert draw_text(BELL).splitlines() == [
        "     1   2   3",
        "q0: -H---@-----",
        "         |",
        "q1: -----|---@-",
        "         |   |",
        "q2: ----(+)--@-",
    ]


def test_gates_whose_lines_would_cross_share_a_layer_but_not_a_column():
    heading, *lines = draw_text(rs.Circuit.from_cnots(4, [(0, 2), (1, 3)])).splitlines()
    assert heading.split() == ["1"]
    assert lines[0].index("@") < lines[2].index("@")


def test_folding_loses_no_gate():
    circuit = traced(6).circuit()
    text = draw_text(circuit, width=40)
    assert max(map(len, text.splitlines())) <= 40
    assert text.count("@") == text.count("(+)") == circuit.size


def test_a_general_circuit_keeps_its_classical_order(cli):
    qasm = (
        'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[1];'
        " tdg q[0]; rz(pi/8) q[0]; measure q[0] -> c[0]; if(c==1) x q[1];"
    )
    _, top, _, bottom = cli("draw", "-", stdin=qasm).out.splitlines()
    assert top.index("Tdg") < top.index("RZ(pi/8)") < top.index("M>c0") < bottom.index("X if c0=1")


def test_a_gate_of_stim_that_a_result_controls_says_so(cli):
    assert "X if rec[-1]" in cli("draw", "-", stdin="M 0\nCX rec[-1] 1\n").out


def test_svg_is_well_formed_whatever_the_names():
    program = Program(1, (Operation("<a&\x1b$é", (0,)),), wire_names=("</svg>",))
    assert {"</svg>", "<a&?$é"} <= {text.text for text in elements(draw_svg(program), "text")}
    assert draw_png(program).startswith(b"\x89PNG")


def test_a_notebook_shows_a_circuit_and_cuts_a_huge_one_short():
    assert [c.get("r") for c in elements(BELL._repr_svg_(), "circle")] == ["3.5", "8", "3.5", "3.5"]
    huge = rs.Circuit.from_cnots(2000, [(q, q + 1) for q in range(1999)] * 60 + [(0, 1999)])
    svg = huge._repr_svg_()
    assert len(svg) < 500_000
    assert "the first 32 of 2,000 wires" in svg
    assert f"cut short in layer 100 of {huge.depth:,}" in svg


def test_permuted_outputs_are_stated():
    assert "outputs end on wires 1, 0" in draw_text(rs.Circuit(2, [], [1, 0]))


@pytest.mark.parametrize("n", [0, 1, 2])
def test_the_smallest_sizes(n):
    for subject in (rs.Circuit(n), traced(n)):
        assert draw_text(subject).endswith("\n")
        assert elements(draw_svg(subject), "rect")
        assert draw_png(subject).startswith(b"\x89PNG")


def test_a_png_has_the_control_where_the_svg_has_it():
    from matplotlib.image import imread

    pixels = imread(io.BytesIO(draw_png(BELL)))
    control, target = elements(draw_svg(BELL), "circle")[:2]
    for circle, is_dark in ((control, True), (target, False)):
        x, y = (round(2 * float(circle.get(axis))) + 3 for axis in ("cx", "cy"))
        assert (pixels[y, x, 0] < 0.5) == is_dark


@pytest.mark.parametrize(
    "arguments",
    [(7,), (8, "ladder:2", "blocks"), (7, "ladder:2", "blocks"), (9, "grid:3x3", "blocks")],
)
def test_a_true_trace_has_constrained_cells_and_breaks_none(arguments):
    stages = frames_of(traced(*arguments))
    for _, stage, frames in stages:
        for frame in frames if stage.name != "elimination" else ():
            marks = "".join(cell_marks(stage, frame))
            assert {"0", "#"} <= set(marks) <= set("01.#+")
    assert stages[-1].frames[-1].rows == rs.BitMatrix.identity(arguments[0]).rows


def test_the_marks_are_those_of_the_checker():
    """Flipping a cell is marked as a fault exactly if the checker rejects it."""
    checkers = (rs.check.check_invariant_1, rs.check.check_invariant_2)
    for (_, stage, frames), check in zip(frames_of(traced(5)), checkers, strict=True):
        for cell in range(25):
            rows = list(frames[2].rows)
            rows[cell // 5] ^= 1 << cell % 5
            marks = "".join(cell_marks(stage, frames[2]._replace(rows=rows)))
            if marks[cell] in "!?":
                with pytest.raises(rs.CheckError):
                    check(rs.BitMatrix(rows), frames[2].labels)
            else:
                check(rs.BitMatrix(rows), frames[2].labels)


def test_a_large_trace_shows_evenly_spaced_rounds():
    title, _, frames = frames_of(traced(100))[1]
    assert "(15 of 101 states)" in title
    assert (frames[0].round, frames[-1].round) == (0, 100)


def test_the_command_picks_the_format_and_the_subject(cli):
    Path("t.json").write_text(json.dumps(trace_to_json(traced(3))))
    assert "invariant 2" in cli("draw", "t.json").out == cli("draw", "--trace", "t.json").out
    assert cli("draw", "t.json", "--format", "svg").out.startswith("<svg")
    assert cli("draw", "t.json", "-o", "t.PNG").status == 0
    assert Path("t.PNG").read_bytes().startswith(b"\x89PNG")
    for arguments in ([], ["t.json", "-o", "t.gif"], ["t.PNG"], ["absent"]):
        run = cli("draw", *arguments)
        assert (run.status, run.err.count("\n")) == (2, 1)


@pytest.mark.parametrize("change", [{"wires": [0, 9]}, {"rows": []}, {"labels": [0, 10**9]}])
def test_a_malformed_trace_is_refused(cli, change):
    fields = trace_to_json(traced(3))
    fields["stages"][1]["boxes"][0].update(change)
    run = cli("draw", "-", stdin=json.dumps(fields))
    assert (run.status, "standard input: stage 'reversal'" in run.err) == (2, True)
