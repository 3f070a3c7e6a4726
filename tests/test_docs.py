"""Every example in the manual runs and prints what is shown, and every link and name exists."""

import io
import os
import pkgutil
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from doctools import reference

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
ROOT_PAGES = [ROOT / name for name in ("README.md", "CHANGELOG.md", "CONTRIBUTING.md")]
PAGES = [*filter(Path.exists, ROOT_PAGES), *sorted(DOCS.rglob("*.md"))]
MOST_WORDS = 25_000
FENCED = r"(?:(?!^```).)*"
OUTPUT = '```text title="Output"'
EXAMPLE = re.compile(
    rf"^```(python|sh)(?: [^\n]*)?\n({FENCED})^```(?:\s*^{OUTPUT}\n({FENCED})^```)?",
    re.DOTALL | re.MULTILINE,
)


def examples(page):
    """The language, the code and the output shown, which may be empty, of each example."""
    return EXAMPLE.findall(page.read_text())


def page_id(page):
    return page.relative_to(ROOT).as_posix()


def first_unprinted(shown, printed):
    """The first line shown that matches no whole printed line after the last match, or None."""
    lines = (" ".join(line.split()) for line in printed.splitlines())
    for line in (" ".join(line.split()) for line in shown.splitlines()):
        pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
        if line not in ("", "...") and not any(re.fullmatch(pattern, each) for each in lines):
            return line
    return None


def printed_by(language, code, namespace):
    """Standard output and standard error together, in the order in which a terminal shows them."""
    if language == "python":
        with redirect_stdout(printed := io.StringIO()), redirect_stderr(printed):
            exec(compile(code, "example", "exec"), namespace)
        return printed.getvalue()
    run = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", code],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PYTHONUNBUFFERED": "1"},
        text=True,
    )
    assert run.returncode == 0, f"{code}\n{run.stdout}"
    return run.stdout


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=page_id)
def test_examples_run_and_print_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    namespace = {"__name__": "example"}
    for language, code, shown in examples(page):
        printed = printed_by(language, code, namespace)
        assert first_unprinted(shown, printed) is None, f"{code}\nprinted:\n{printed}"


def test_every_output_follows_an_example():
    for page in PAGES:
        compared = sum(bool(shown.strip(". \n")) for *_, shown in examples(page))
        assert page.read_text().count(f"\n{OUTPUT}") == compared, page_id(page)


@pytest.mark.parametrize(
    ("shown", "unprinted"),
    [
        ("depth 12, size 30\nok (a+b)", None),
        ("depth   12, ...\n...\n\nok ...\n...", None),
        ("depth 1", "depth 1"),
        ("depth 13, ...", "depth 13, ..."),
        ("ok (a+b)\nnote", "note"),
        ("note\nnote", "note"),
    ],
)
def test_an_output_is_compared_line_by_line(shown, unprinted):
    assert first_unprinted(shown, "  depth 12,   size 30\nnote\nok (a+b)\n") == unprinted


@pytest.mark.parametrize(
    ("language", "code"),
    [("python", "import sys; print(1); print(2, file=sys.stderr)"), ("sh", "echo 1; echo 2 >&2")],
)
def test_an_example_is_found_with_its_output_on_both_streams(language, code):
    page = f"```{language}\n{code}\n```\n\n{OUTPUT}\n1\n2\n```\n\n```text\n3\n```\n"
    assert EXAMPLE.findall(page) == [(language, f"{code}\n", printed_by(language, code, {}))]


def test_python_blocks_pass_mypy_strict(tmp_path):
    """Without a search path, so that mypy also has to find the package as it is installed."""
    for page in PAGES:
        if blocks := [code for language, code, _ in examples(page) if language == "python"]:
            name = re.sub(r"\W", "_", page_id(page))
            (tmp_path / f"{name}.py").write_text("\n".join(blocks))
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\n[mypy-qiskit.*,stim]\nfollow_untyped_imports = true\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "."]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


@pytest.mark.slow
def test_the_advice_on_mypy_passes_what_qiskit_exports(tmp_path):
    (guide,) = (page for page in PAGES if page.match("guides/interop.md"))
    (settings,) = re.findall(r"```ini\n(.*?)```", guide.read_text(), re.DOTALL)
    (tmp_path / "mypy.ini").write_text(f"[mypy]\n{settings}")
    (tmp_path / "use.py").write_text(
        "import stim\nfrom qiskit.quantum_info import Clifford, random_clifford\n"
        "from refsynth.interop.qiskit import clifford_from_qiskit\n"
        "clifford_from_qiskit(Clifford(random_clifford(2)))\nstim.Tableau(2)\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "."]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_links_lead_to_files_and_headings():
    """In the pages as plain Markdown. The strict build holds the same on the site."""
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page_id(page)}: {path}#{anchor}")
    assert broken == []


def test_every_page_is_in_the_navigation_once():
    assert all(page.exists() for page in ROOT_PAGES)
    nav = (ROOT / "mkdocs.yml").read_text().partition("\nnav:\n")[2]
    pages = [page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md")]
    pages += ["overview.md", "CHANGELOG.md", "CONTRIBUTING.md"]
    assert sorted(re.findall(r"\S+\.md$", nav, re.MULTILINE)) == sorted(pages)


def test_the_manual_is_short_enough():
    """As `wc -w` counts, with tables and code. The specification and the reference may grow."""
    counted = [p for p in PAGES if p not in reference.PAGES and p.parent != DOCS / "specification"]
    words = {page_id(page): len(page.read_text().split()) for page in counted}
    assert sum(words.values()) <= MOST_WORDS, words


def test_the_table_of_theorems_names_real_code():
    text = "".join(page.read_text() for page in (DOCS / "papers").glob("*.md"))
    names = set(
        re.findall(
            r"`((?:gf2|model|check|bounds|device|synth|exact|rewrite|driver|proofs)\.[\w.]+)`", text
        )
    )
    assert len(names) > 60
    for name in names:
        pkgutil.resolve_name(name if name.startswith("proofs") else f"refsynth.{name}")


def test_every_stored_format_is_specified_with_its_versions():
    page = (DOCS / "specification" / "stored-formats.md").read_text()
    source = "".join(path.read_text() for path in (ROOT / "refsynth").rglob("*.py"))
    formats = re.findall(r'^FORMAT, VERSION = "([\w-]+)", (\d+)', source, re.MULTILINE)
    assert len(formats) >= 7
    for name, newest in formats:
        assert f"| `{name}` | {', '.join(map(str, range(1, int(newest) + 1)))} |" in page
