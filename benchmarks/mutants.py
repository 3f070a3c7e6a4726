"""How many seeded faults in the example ports the oracle finds, with and without aimed cases.

The oracle runs once on each sound port, and its requests are recorded. A mutant is then asked the
same requests, and each reply that differs is judged by the contract. Up to the first reply that
differs, that is just what the oracle would do.

A mutant has one fault: in the source an operator, a constant, a narrow type or a lost statement,
and in a table one gate of one box. It changes an output if any reply differs from the sound port's,
on the oracle's cases or on further random ones. "Unaimed" is `--no-aim`. A mutant can pass because
its circuits are still right, or because it fails only above the oracle's default sizes.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.common import FIRST_SEED, Run, main
from benchmarks.tables import show
from refsynth.check import CheckError
from refsynth.cli.app import run as run_command
from refsynth.model import Circuit, Trace
from refsynth.testing import Case, Contract, RunningPort, check_port
from refsynth.testing.contract import SIZES
from refsynth.testing.oracle import parse_reply, request_json
from refsynth.testing.process import LineProcess
from refsynth.testing.samples import varied_targets

EXAMPLES = Path(__file__).parents[1] / "examples"
PAPER: dict[str, int | str] = {"layout": "paper", "breadth": 0}
CHANGES = {
    r" < ": " <= ",
    r" <= ": " < ",
    r" > ": " >= ",
    r" >= ": " > ",
    r" == ": " != ",
    r" != ": " == ",
    r" \+ ": " - ",
    r" - ": " + ",
    r" && ": " || ",
    r" \|\| ": " && ",
    r" \^= ": " |= ",
    r" \+= ": " = ",
    r" -= ": " += ",
    r" [+-] 1\b": "",
    r"\b0\b": "1",
    r"\b2\b": "3",
    r"\b3\b": "2",
    r"\b64\b": "32",
    r"\bint\b(?= \w+ =)": "signed char",
    r"\buint64_t(?= \w|\))": "uint32_t",
    r"(?<=    )[a-z_]+(\(|\[).*;$": ";",
}
"""Operators, constants, narrow types, and a statement that is left out."""


class Subject(NamedTuple):
    """A port, its contract, and the number of its mutants in the source and in the table."""

    source: str
    contract: Contract
    table: str | None
    in_source: int
    in_table: int


SUBJECTS = [
    Subject("kms_port.c", Contract("kms", "line"), None, 30, 0),
    Subject("blocks_port.c", Contract("blocks", "ladder:2", options=PAPER), "width-2", 40, 30),
    Subject("blocks_port.c", Contract("blocks", "ladder:3", options=PAPER), "width-3", 30, 60),
    Subject("maslov_yang_port.c", Contract("maslov-yang", "line"), None, 80, 0),
]


class Exchange(NamedTuple):
    """A case, the sound port's reply, and the runs that ask for it."""

    case: Case
    reply: bytes
    runs: set[str]


class Recorder(RunningPort):
    """Keeps each exchange under its request."""

    run = ""
    exchanges: dict[bytes, Exchange]

    def answer(self, case: Case) -> tuple[Circuit, Trace | None]:
        answer = super().answer(case)
        request = json.dumps(request_json(case, self.contract)).encode()
        reply = (self.reply or "").encode()
        self.exchanges.setdefault(request, Exchange(case, reply, set())).runs.add(self.run)
        return answer


def contracts_of(contract: Contract) -> dict[str, Contract]:
    """The four runs. The unaimed ones have no size in place of one that the method refuses."""
    unaimed = replace(contract, sizes=SIZES)
    return {
        "unaimed": unaimed,
        "aimed": contract,
        "unaimed, gates": replace(unaimed, gate_for_gate=True),
        "aimed, gates": replace(contract, gate_for_gate=True),
    }


def record(command: str, contract: Contract) -> dict[bytes, Exchange]:
    """The exchanges of each run, and then further ones that only tell whether an output changes."""
    with Recorder(command, contract, timeout=60) as port:
        port.exchanges = {}
        for run, each in sorted(contracts_of(contract).items(), reverse=True):
            port.run, port.contract = run, each
            if run.startswith("aimed"):
                check_port(port)
            else:
                for case in each.cases():
                    port.answer(case)
        port.run, generator = "", Random(FIRST_SEED)
        for n in (*range(2, 25), 42, 48, 72, 102, 138, 264):
            targets = varied_targets(contract.input_kind, contract.device(n), generator)
            for target in islice(targets, 80 if n < 25 else 8 if n < 100 else 2):
                if further := contract.case(target):
                    port.answer(further)
        return port.exchanges


def verdicts(command: str, contract: Contract, exchanges: dict[bytes, Exchange]) -> set[str]:
    """The runs that fail the mutant, and "changed" if any reply differs."""
    contracts, found, process = contracts_of(contract), set[str](), None
    for request, (case, sound, runs) in exchanges.items():
        if "changed" in found and not (runs & contracts.keys()) - found:
            continue
        process = process or LineProcess(f"ulimit -v 2000000; ulimit -t 30; exec {command}")
        try:
            if (reply := process.exchange(request, 8, 1 << 25).strip()) == sound:
                continue
            circuit, _ = parse_reply(reply, case.n)
            found.add("changed")
            contract.check(case, circuit)
        except CheckError:
            found |= {"changed", *filter(None, runs)}
            process.kill()
            process = None
            continue
        if gated := {run for run in runs - found if run.endswith("gates")}:
            try:
                contracts["aimed, gates"].check(case, circuit)
            except CheckError:
                found |= gated
    if process:
        process.kill()
    return found


def source_mutants(subject: Subject, folder: Path, generator: Random) -> Iterator[str]:
    """Build mutants that compile, one after the other, and say what each changed.

    Left alone are comments, the lines that refuse bad input, and the functions that write a trace.
    """
    texts = {subject.source: (EXAMPLES / subject.source).read_text()}
    texts |= (
        {"port.h": (EXAMPLES / "port.h").read_text()} if "port.h" in texts[subject.source] else {}
    )
    idle = r"/\*.*?\*/|\"(\\.|[^\"\n])*\"|^#[^\n]*|^[^\n]*fail\([^\n]*"
    idle += r"|^static[^\n]* (write_(?!gates)|open_trace)[^\n]*\{\n.*?^\}"
    sites = []
    for name, text in texts.items():
        code = re.sub(idle, lambda m: re.sub("[^\n]", "#", m[0]), text, flags=re.DOTALL | re.M)
        for pattern, new in CHANGES.items():
            sites += [(name, *found.span(), new) for found in re.finditer(pattern, code, re.M)]
    for name, start, stop, new in generator.sample(sites, len(sites)):
        text = texts[name]
        for each, content in (texts | {name: text[:start] + new + text[stop:]}).items():
            (folder / each).write_text(content)
        if build(folder / subject.source, folder / "mutant"):
            line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
            yield f"{name}:{line}:{column}: {new!r} for {text[start:stop]!r}"


def table_mutants(table: Path, mutant: Path, generator: Random) -> Iterator[str]:
    """Write tables in which one box has a gate turned round, left out, or moved on by one."""
    lines = table.read_text().split("\n")
    places = [place for place, line in enumerate(lines) if re.match(r'"[01]+":\[\[\[', line)]
    while True:
        place = generator.choice(places)
        key, _, rest = lines[place].partition(":")
        boxes = json.loads(rest.rstrip(","))
        box = boxes[number := generator.randrange(len(boxes))]
        k, change = generator.randrange(len(box)), generator.choice(["turned", "lost", "moved"])
        if change == "turned":
            box[k].reverse()
        elif change == "lost" or not set(box[k]) & set(box[k + 1] if box[k + 1 :] else ()):
            change, _ = "lost", box.pop(k)
        else:
            box[k : k + 2] = box[k + 1], box[k]
        line = f"{key}:{json.dumps(boxes, separators=(',', ':'))}" + "," * rest.endswith(",")
        mutant.write_text("\n".join([*lines[:place], line, *lines[place + 1 :]]))
        yield f"{table.name}:{place + 1}: gate {k} of box {number} of {key} is {change}"


def build(source: Path, program: Path) -> bool:
    """Whether the source compiled."""
    command = ["cc", "-std=c11", "-O1", "-w", "-o", str(program), str(source)]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def rows_of(subject: Subject, folder: Path) -> Iterator[tuple[str, list[set[str]]]]:
    """For each kind of mutant, its name and the verdicts. Survivors go to standard error."""
    contract, generator = subject.contract, Random(f"{FIRST_SEED} {subject.source} {subject.table}")
    table, wrong = folder / f"{subject.table}-ladder.json", folder / "mutant.json"

    def command(program: str, boxes: Path) -> str:
        return shlex.join(map(str, [folder / program, *[boxes] * bool(subject.table)]))

    build(EXAMPLES / subject.source, folder / "sound")
    exchanges = record(command("sound", table), contract)
    kinds = [("source", subject.in_source, source_mutants(subject, folder, generator))]
    kinds += [("table", subject.in_table, table_mutants(table, wrong, generator))]
    for kind, count, mutants in kinds:
        outcomes, program = [], ("mutant", table) if kind == "source" else ("sound", wrong)
        for mutant in islice(mutants, count):
            outcomes.append(found := verdicts(command(*program), contract, exchanges))
            if len(found) < 5:
                print(f"{mutant}: {sorted(found) or 'no change'}", file=sys.stderr, flush=True)
        if count:
            yield f"`{contract.method}` on `{contract.topology}`, {kind}", outcomes


def mutants(run: Run) -> None:
    """Each row counts the mutants that the oracle fails."""
    if not shutil.which("cc"):
        raise SystemExit("this benchmark needs a C compiler")
    columns = ["changed", "unaimed", "aimed", "unaimed, gates", "aimed, gates"]

    def rows(folder: Path) -> Iterator[list[object]]:
        every: list[set[str]] = []
        for subject in SUBJECTS:
            for name, outcomes in rows_of(subject, folder):
                every += outcomes
                yield [name, len(outcomes), *(sum(c in o for o in outcomes) for c in columns)]
        changed, *failed = (sum(column in each for each in every) for column in columns)
        yield ["All", len(every), changed, *(f"{k} ({k / changed:.1%})" for k in failed)]

    header = ["Port", "Mutants", "Change an output", "Unaimed", "Default"]
    header += ["Unaimed, gate for gate", "Default, gate for gate"]
    with tempfile.TemporaryDirectory() as folder:
        for size in "23":
            run_command(["tables", "--size", size, "-o", folder])
        show(header, rows(Path(folder)))


if __name__ == "__main__":
    main(__doc__, mutants)
