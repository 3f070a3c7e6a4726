"""Runs that are killed, signalled and interrupted. Each test ends only what it has started."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import refsynth as rs

pty = pytest.importorskip("pty", reason="these tests send POSIX signals")

SLOW = ["-t", "line", "-m", "line-search", "--effort", "best"]
"""On 96 qubits this has a circuit at once, and then searches for minutes."""
MATRICES = {"tiny": rs.random_invertible(3, 1), "mid": rs.random_invertible(8, 1)}
MATRICES |= {name: rs.random_invertible(96, seed) for seed, name in enumerate("abc")}
PATIENCE = 120
# A test runner in the background ignores SIGINT, and its children would too.
LAUNCH = """import fcntl, os, signal, sys, termios
signal.signal(signal.SIGINT, signal.SIG_DFL)
if os.isatty(2):
    fcntl.ioctl(2, termios.TIOCSCTTY, 0)
os.execv(sys.executable, [sys.executable, "-m", "refsynth", *sys.argv[1:]])"""


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "this never happened"
        time.sleep(0.02)
    return value


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Command:
    """The command in a session of its own, with standard error on a pipe or a terminal."""

    def __init__(self, arguments, terminal):
        self.ours, theirs = pty.openpty() if terminal else os.pipe()
        self.child = subprocess.Popen(
            [sys.executable, "-S", "-c", LAUNCH, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=theirs,
            start_new_session=True,
            env={**os.environ, "TERM": "xterm", "COLUMNS": "200"},
        )
        os.close(theirs)
        self.process, self.heard = psutil.Process(self.child.pid), b""
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()

    def _listen(self):
        with suppress(OSError):
            while data := os.read(self.ours, 1 << 16):
                self.heard += data

    @property
    def err(self):
        return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", self.heard.decode(errors="replace"))

    def workers(self, seconds=0.0):
        """Those that have had so much of the processor, which a loaded machine does not change."""
        found = []
        for child in self.process.children():
            with suppress(psutil.Error):
                if "spawn_main" in " ".join(child.cmdline()) and child.cpu_times().user >= seconds:
                    found.append(child)
        return found

    def busy_workers(self, count, seconds=0.0):
        return until(lambda: len(found := self.workers(seconds)) >= count and found)

    def press_ctrl_c(self):
        os.write(self.ours, b"\x03")

    def finish(self):
        self.out = self.child.communicate(timeout=PATIENCE)[0]
        self.listener.join(PATIENCE)
        assert "Traceback" not in self.err, self.err
        return self.child.returncode


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(rs.__file__).parents[1]))
    for name, matrix in MATRICES.items():
        Path(name).write_text(str(matrix))
    started = []

    def call(*arguments, terminal=False):
        started.append(Command(arguments, terminal))
        return started[-1]

    yield call
    for command in started:
        command.child.kill()
        command.child.communicate()
        os.close(command.ours)


@pytest.fixture
def cluster():
    """A scheduler on this machine. Its workers are threads of the test's own process."""
    distributed = pytest.importorskip("distributed")
    local = distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=100,
    )
    yield local
    local.close()


def written():
    """The names of the files in the folder, each of which must be whole and right."""
    paths = sorted(Path("out").iterdir())
    for path in paths:
        assert rs.read_circuit(path).matrix() == MATRICES[path.stem]
    return [path.stem for path in paths]


def test_the_task_of_a_killed_worker_is_redone(start, cli):
    command = start("synth", "mid", "-t", "line", "--effort", "fast", "-j", 2)
    command.busy_workers(1)[0].kill()
    assert command.finish() == 0
    assert "a worker was killed by signal 9; another takes over" in command.err
    assert command.out.decode() == cli("synth", "mid", "-t", "line", "--effort", "fast").out


def test_a_task_that_loses_every_worker_ends_with_one_line_and_status_4(start):
    command = start("synth", "tiny", "a", *SLOW, "-j", 2, "-o", "out")
    until(Path("out/tiny.qasm").exists)

    def has_given_up():
        with suppress(psutil.Error):
            for worker in command.workers():
                worker.kill()
        return command.child.poll() is not None

    until(has_given_up)
    assert (command.finish(), written()) == (4, ["tiny"])
    assert command.err.splitlines()[-1].startswith("error: a: 3 workers were lost on one task")


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_no_worker_outlives_the_command(start, name):
    number = getattr(signal, name)
    command = start("synth", "a", "b", *SLOW, "-j", 2, "-o", "out")
    workers = command.busy_workers(2, 0.3)
    command.child.send_signal(number)
    status = command.child.wait(PATIENCE)
    if name == "SIGKILL":
        until(lambda: not any(map(is_alive, workers)))
    else:
        assert (status, any(map(is_alive, workers))) == (128 + number, False)
    command.finish()
    assert (command.err, written()) == ("", [])


@pytest.mark.parametrize(("jobs", "kept"), [(1, ["a", "tiny"]), (2, ["a", "b", "tiny"])])
def test_ctrl_c_stops_a_batch_and_keeps_the_best_so_far(start, jobs, kept):
    line = ["synth", "tiny", "a", "b", "c", *SLOW, "-j", jobs, "-o", "out", "--json"]
    command = start(*line, terminal=True)
    until(lambda: re.search("files .* 25%", command.err))
    workers = command.busy_workers(2, 1.5) if jobs > 1 else []
    until(lambda: workers or command.process.cpu_times().user > 1.5)
    command.press_ctrl_c()
    assert (command.finish(), written()) == (130, kept)
    assert f"1 finished, {jobs} written with the best so far, {3 - jobs} not written" in command.err
    results = json.loads(command.out)["results"]
    assert [result.get("interrupted") for result in results[:2]] == [False, True]
    assert results[-1] == {"input": "c", "error": "interrupted"}
    assert not any(map(is_alive, workers))


def test_ctrl_c_in_a_batch_of_circuits_keeps_the_best_so_far(start):
    circuit = rs.synthesize(MATRICES["a"], method="pmh").circuit
    for name in ("a.qasm", "b.qasm"):
        Path(name).write_text(rs.format_circuit(circuit))
    command = start("optimize", "a.qasm", "b.qasm", "--effort", "best", "-o", "out", terminal=True)
    until(lambda: re.search("optimize .*%", command.err))
    command.press_ctrl_c()
    assert (command.finish(), written()) == (130, ["a"])
    assert "0 finished, 1 written with the best so far, 1 not written" in command.err


def test_ctrl_c_while_the_workers_start_is_quiet(start):
    command = start("synth", "a", "b", *SLOW, "-j", 2, "-o", "out", terminal=True)
    command.busy_workers(1)
    command.press_ctrl_c()
    assert command.finish() == 130
    assert "interrupted: of 2 files, 0 finished" in command.err


def test_ctrl_c_with_nothing_to_keep_says_so(start):
    os.mkfifo("pipe")
    command = start("synth", "pipe", terminal=True)
    with open("pipe", "w"):
        command.press_ctrl_c()
        assert command.finish() == 130
    assert command.err.strip().endswith("interrupted")


def test_a_scheduler_waits_for_workers_and_its_closing_is_one_line(start, cluster):
    line = ["synth", "tiny", *SLOW, "--scheduler", cluster.scheduler_address, "-o", "out/"]
    first = start(*line)
    until(lambda: "has no workers: waiting for one" in first.err)
    cluster.scale(1)
    assert (first.finish(), written()) == (0, ["tiny"])
    cluster.scale(0)
    until(lambda: not cluster.scheduler.workers)
    second = start(*line, "a", "b")
    until(lambda: len(cluster.scheduler.tasks) == 3)
    cluster.close()
    assert (second.finish(), written()) == (4, ["tiny"])
    *waiting, last = second.err.splitlines()
    assert all("waiting" in line for line in waiting)
    assert re.match("error: .* and 2 other files: the scheduler .* has closed", last)


def test_ctrl_c_reaches_the_tasks_on_a_cluster(start, cluster):
    def is_searching():
        frames = sys._current_frames().values()
        return any("search/labels" in frame.f_code.co_filename for frame in frames)

    cluster.scale(1)
    line = ["synth", "a", "b", *SLOW, "--scheduler", cluster.scheduler_address, "-o", "out"]
    command = start(*line, terminal=True)
    until(is_searching)
    command.press_ctrl_c()
    assert (command.finish(), len(written()), is_searching()) == (130, 1, False)
    assert "0 finished, 1 written with the best so far, 1 not written" in command.err


def test_more_jobs_than_windows_can_wait_for(monkeypatch):
    """No call may wait on many workers at once: Windows refuses above 63 handles."""
    from multiprocessing import connection

    from refsynth.driver.parallel import in_task_order, workers

    real = connection.wait

    def wait_for_one(handles, timeout=None):
        assert len(handles) == 1
        return real(handles, timeout)

    monkeypatch.setattr(connection, "wait", wait_for_one)
    with workers(200) as pool:
        assert list(in_task_order(abs, [-1, -2], pool)) == [1, 2]
        with pytest.raises(ValueError, match="invalid literal"):
            pool.submit(int, "x").result()


def test_standard_output_is_utf_8_in_any_locale(start, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    Path("greek.qc").write_bytes(".v λ ψ\nBEGIN\ntof λ ψ\nEND\n".encode())
    command = start("optimize", "greek.qc", "--format", "qc", "--effort", "fast")
    assert command.finish() == 0
    assert "tof λ ψ".encode() in command.out


@pytest.mark.parametrize("command", ["synth", "optimize"])
def test_a_name_that_ends_in_a_slash_is_a_directory(cli, command):
    Path("pair.stim").write_text("CX 0 1")
    assert cli(command, "pair.stim", "-o", "new.d/er/").status == 0
    assert rs.read_circuit("new.d/er/pair.qasm").cnots() == [(0, 1)]
    assert "cannot make this directory" in cli(command, "pair.stim", "-o", "pair.stim/").err
    assert "it is a directory" in cli("random", 2, "-o", "other/").err
    assert not Path("other").exists()
