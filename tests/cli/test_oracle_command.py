"""Ports that misbehave. Each is a few lines of shell or Python, started by the test itself."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from refsynth.cli.oracle_options import parse_depth_bound
from refsynth.errors import InputError

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
EMPTY = """echo '{"gates": []}'"""
PYTHON = shlex.quote(sys.executable)


def answering(body):
    return f"while read -r request; do {body}; done"


def is_gone(pid):
    """Whether the process has ended, given a moment to die. A zombie has."""
    for _ in range(200):
        try:
            os.kill(pid, 0)
            if Path("/proc/self").exists() and ") Z" in Path(f"/proc/{pid}/stat").read_text():
                return True
        except (ProcessLookupError, FileNotFoundError):
            return True
        time.sleep(0.02)
    return False


def test_a_good_port_is_started_once_and_gets_the_documented_requests(cli):
    port = "echo >> starts; " + answering(f'echo "$request" >> requests; echo; {EMPTY}')
    run = cli("oracle", "--command", port, "--sizes", "0-1", "--json")
    assert (run.status, run.json["ok"], run.json["cases"]) == (0, True, 2)
    assert Path("starts").read_text() == "\n"
    assert Path("requests").read_text().splitlines() == [
        '{"kind": "linear", "n": 0, "matrix": [], "edges": []}',
        '{"kind": "linear", "n": 1, "matrix": ["1"], "edges": []}',
    ]


def test_a_wrong_port_gets_its_input_in_every_form(cli):
    run = cli("oracle", "-c", answering(EMPTY), "-t", "line", "--json", "--save", "bad.json")
    assert (run.status, run.json["ok"], run.json["witness"]["invariant"]) == (1, False, "function")
    request = {"kind": "linear", "n": 2, "matrix": ["10", "11"], "edges": [[0, 1]]}
    assert run.json["request"] == json.loads(Path("bad.json").read_text()) == request
    assert "\n  10\n  11\n" in run.err
    assert cli("synth", "bad.json", "-m", "kms").status == 0


def test_requests_carry_ancillas_flags_and_one_way_edges(cli):
    Path("arcs.txt").write_text("1 -> 0\n1 -> 2\n")
    flags = ["--ancillas", 1, "--trace", "--allow-permutation", "--json"]
    request = cli("oracle", "-c", "true", "-t", "arcs.txt", *flags).json["request"]
    assert request["edges"] == [[1, 0], [1, 2]]
    assert [request[key] for key in ("n", "ancillas", "directed", "trace")] == [2, 1, True, True]


@pytest.mark.parametrize(
    ("port", "verdict"),
    [
        ("true", "exited with status 0 without a reply"),
        (
            "read x; echo oops >&2; exit 3",
            "status 3 without a reply; its standard error ends: oops",
        ),
        ("read x; kill -SEGV $$", "crashed with SIGSEGV"),
        ("""read x; printf '{"gates": ['""", "before the end of its line"),
        ("exec >&-; sleep 30", "closed its output"),
        ("sleep 30 & exit 4", "status 4"),
        ("yes", "is not JSON"),
        ("yes | tr -d '\\n'", "with no line end"),
        ("""yes '{"gates": []}'""", "more than one line"),
        (answering(f"{EMPTY}; sleep 0.05; {EMPTY}"), "more than one line"),
        (answering("printf '\\377\\033[2J\\n'"), "\\x1b[2J' is not JSON"),
        (answering("echo '[]'"), "must be an object"),
        (answering("echo '{}'"), "gates is missing"),
        (answering("""echo '{"error": "too hard"}'"""), "gave up: 'too hard'"),
        (answering("""echo '{"gates": [["cx", 0, 1], ["cx", 0, true]]}'"""), "gate 1: a qubit"),
        (answering("""echo '{"gates": [["cx", 0, 1], ["t", 0]]}'"""), "gate 1: unknown gate"),
        (answering("""echo '{"gates": [], "trace": 5}'"""), "must be an object"),
    ],
)
def test_a_broken_port_gets_a_clear_verdict_with_its_input(cli, port, verdict):
    run = cli("oracle", "--command", port, "--sizes", 2)
    assert run.status == 1
    assert verdict in run.err
    assert '"matrix": ["' in run.err
    assert len(run.err) < 1000


@pytest.mark.parametrize("port", ["cat > /dev/null", "yes >&2", "yes ''", "printf x; sleep 30"])
def test_a_port_that_never_replies_is_timed_out(cli, port):
    run = cli("oracle", "--command", port, "--timeout", 0.2)
    assert run.status == 1
    assert "no reply within 0.2 s" in run.err


def test_a_port_that_does_not_read_cannot_block_the_oracle(cli):
    run = cli("oracle", "-c", "sleep 30", "--sizes", 200, "--examples", 0, "--timeout", 0.2)
    assert (run.status, "hangs" in run.err) == (1, True)


@pytest.mark.parametrize(("then", "status"), [(answering(EMPTY), 0), ("trap '' TERM; sleep 60", 1)])
def test_no_process_is_left_behind(cli, then, status):
    port = f"sleep 60 & echo $! $$ >> pids; {then}"
    assert cli("oracle", "-c", port, "--sizes", 1, "--timeout", 1).status == status
    assert all(is_gone(int(pid)) for pid in Path("pids").read_text().split())


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs /proc")
@pytest.mark.parametrize("status", [0, 1])
def test_a_child_in_a_session_of_its_own_is_ended_too(cli, status):
    Path("port.py").write_text(
        "import subprocess, sys\n"
        "child = subprocess.Popen(['sleep', '60'], start_new_session=True)\n"
        "print(child.pid, file=open('pids', 'a'), flush=True)\n"
        f"for line in sys.stdin: print('{'?' * status}' + '{{\"gates\": []}}', flush=True)\n"
    )
    assert cli("oracle", "-c", f"{PYTHON} -S port.py", "--sizes", 1).status == status
    assert all(is_gone(int(pid)) for pid in Path("pids").read_text().split())


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_ending_the_oracle_ends_the_port(tmp_path, number):
    port = "read x; echo $$ > new; mv new pid; sleep 60"
    command = [sys.executable, "-m", "refsynth", "oracle", "-c", port, "--timeout", "60"]

    def hear_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=hear_interrupts) as oracle:
        while not (tmp_path / "pid").exists() and oracle.poll() is None:
            time.sleep(0.02)
        oracle.send_signal(number)
        assert oracle.wait() == 128 + number
    assert is_gone(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-c", "./absent"], "cannot run './absent'"),
        (["-c", " "], "empty"),
        (["-c", "true", "--timeout", "nan"], "timeout"),
        (["-c", "true", "--sizes", "5-2"], "--sizes"),
        (["-c", "true", "--sizes", "0-99999999"], "limit"),
        (["-c", "true", "--max-depth", "n^2"], "--max-depth"),
        (["-c", "true", "--save", "no/where.json"], "does not exist"),
    ],
)
def test_bad_usage_is_one_line(cli, arguments, cause):
    run = cli("oracle", *arguments)
    assert (run.status, cause in run.err, run.err.count("\n")) == (2, True, 1)


def test_depth_bounds():
    texts = ["40", "n", "5n", "7n - 4", "2*n+2", "n-99"]
    assert [parse_depth_bound(text)(10) for text in texts] == [40, 10, 50, 66, 22, 0]
    texts = ["15n/4+7", "11n/3 + 8", "(2 + 3/4)n + 14", "2ceil(n/4)+3", "2n(n-1)", "0.3n"]
    assert [parse_depth_bound(text)(10) for text in texts] == [44, 44, 41, 9, 180, 3]


@pytest.mark.parametrize("text", ["", "n**2", "n//2", "(n", "nn2", "ceil()", "m", "...", "n/0"])
def test_what_is_no_depth_bound(text):
    with pytest.raises(InputError, match="--max-depth"):
        parse_depth_bound(text)
