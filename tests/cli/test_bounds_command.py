"""`bounds` on codes, placed targets and approximate circuits, and certificates of version 3."""

import json
from pathlib import Path

import pytest

GHZ = "XXXXXX\nZZIIII\nIZZIII\nIIZZII\nIIIZZI\nIIIIZZ\n"
FAN = "1000\n1100\n1010\n1001\n"
SAMPLES = Path(__file__).parents[1] / "samples"


def test_bounds_reads_stabilizers_and_check_matrices(cli):
    for options, depth in (([], 3), (["-t", "line"], 3), (["-t", "line", "--place"], 3)):
        assert cli("bounds", "-", *options, "--json", stdin=GHZ).json["lower_bound"] == depth
    Path("h.txt").write_text("1010101\n0110011\n0001111\n")
    fields = cli("bounds", "--hx", "h.txt", "--hz", "h.txt", "--state", "zero", "--json").json
    assert (fields["lower_bound"], fields["size_lower_bound"]) == (2, 6)


def test_the_three_scopes_are_told_apart_in_words(cli):
    fields = cli("bounds", "-", "-t", "line", "--json", stdin=FAN).json
    worst, typical, this = cli("bounds", "-", "-t", "line", stdin=FAN).out.splitlines()[-3:]
    for line, start, key in (
        (this, "this target", "lower_bound"),
        (typical, "all but 1 in 1,000", "typical_lower_bound"),
        (worst, "the worst target", "worst_lower_bound"),
    ):
        assert line.startswith(start) and f"depth at least {fields[key]} " in line
    assert fields["worst_lower_bound"] == 9 > fields["lower_bound"]


def test_a_free_layout_lowers_the_bound_and_may_join_a_device_in_pieces(cli):
    assert cli("bounds", "-", "-t", "line", "--place", "--json", stdin=FAN).json["lower_bound"] == 2
    Path("apart.txt").write_text("0 2\n1 3\n")
    for text in ("10\n11\n", "XX\nZZ\n"):
        assert "no path joins" in cli("bounds", "-", "-t", "apart.txt", stdin=text).err
        placed = cli("bounds", "-", "-t", "apart.txt", "--place", "--json", stdin=text)
        assert placed.json["lower_bound"] == 1
    swap = cli("bounds", "-", "-t", "apart.txt", "--allow-permutation", "--json", stdin="01\n10\n")
    assert swap.json["lower_bound"] == 0


def test_the_calculator_takes_a_size_or_a_matrix(cli):
    fields = cli("bounds", "--qubits", 100000, "--epsilon", 0.1, "--json").json
    assert fields["typical_lower_bound"] == 436 and "lower_bound" not in fields
    assert cli("bounds", "-", "--epsilon", 0.1, "--json", stdin=FAN).json["lower_bound"] == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "give either"),
        (["--qubits", 5], "needs --epsilon"),
        (["-", "--qubits", 5, "--epsilon", 0], "in place of an INPUT"),
        (["--qubits", 5, "--epsilon", 0, "--state", "zero"], "in place of an INPUT"),
        (["--qubits", 5, "--epsilon", 0.8], "below sqrt(2) / 2"),
        (["--qubits", 5, "--epsilon", 0, "-t", "line"], "takes no --topology"),
        (["-", "--epsilon", 0.1], "not a Clifford or a code"),
        (["-", "-t", "grid:2x2"], "needs 6"),
    ],
)
def test_what_cannot_be_answered_is_refused(cli, options, cause):
    run = cli("bounds", *options, stdin=GHZ)
    assert run.status == 2 and cause in run.err


@pytest.mark.parametrize("kind", ["ones", "growth"])
def test_a_certificate_with_a_new_witness_is_of_version_3(cli, kind):
    fields = json.loads((sample := SAMPLES / f"certificate-{kind}-v3.json").read_text())
    assert "is optimal, by a bound from" in cli("audit", "--certificate", sample).out
    Path("m.txt").write_text("\n".join(fields["problem"]["matrix"]))
    device = "line" if kind == "growth" else "full"
    cli("exact", "m.txt", "-t", device, "--allow-permutation", "--certificate", "c.json")
    written = json.loads(Path("c.json").read_text())
    assert written["version"] == 3 and written["proof"] == fields["proof"]
    fields["circuit"]["gates"] += [fields["circuit"]["gates"][-1]] * 2
    fields["optimum"] += 2
    assert cli("audit", "--certificate", "-", stdin=json.dumps(fields)).status == 1
