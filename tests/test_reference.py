"""The generated pages are current and complete, as plain Markdown and on the site."""

import html
import inspect
import json
import os
import pkgutil
import re
import subprocess
import sys

import pytest
import typer.main

import refsynth as rs
from doctools import DOCS, ROOT, reference
from doctools.library_page import MODULES, public_names
from refsynth.cli.app import build_app
from refsynth.cli.commands.methods import OPTION_HELP

LIBRARY = (DOCS / "reference" / "library.md").read_text()
ENTRIES = {path: pkgutil.resolve_name(path) for path in re.findall(r"(?m)^### `(.*)`", LIBRARY)}


@pytest.mark.parametrize("page", reference.PAGES, ids=lambda page: page.name)
def test_a_generated_page_is_current(page):
    assert page.read_text() == reference.text_of(page), "run `make reference`"


def test_every_public_name_has_an_entry():
    for module in ("refsynth", "refsynth.bounds", *MODULES.values()):
        for name in public_names(module):
            value = pkgutil.resolve_name(f"{module}.{name}")
            assert any(value is each for each in ENTRIES.values()), f"{module}.{name}"


def test_every_error_has_an_entry():
    kinds = {"RefsynthError"}
    sources = "".join(path.read_text() for path in (ROOT / "refsynth").rglob("*.py"))
    classes = re.findall(r"(?m)^class (\w+)\((\w+)", sources)
    while more := {name for name, base in classes if base in kinds} - kinds:
        kinds |= more
    assert "SingularMatrixError" in kinds
    assert kinds - {path.rpartition(".")[2] for path in ENTRIES} == set()


@pytest.mark.parametrize(
    "name",
    ["synthesize", "optimize", "prepare", "encode", "evolve", "solve_exactly", "audit"],
)
def test_every_argument_of_an_entry_point_is_explained(name):
    function = ENTRIES[f"refsynth.{name}"]
    text = function.__doc__ + rs.__doc__ * ("help(refsynth)" in function.__doc__)
    explained = re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^ *- (`[^:]*):", text)))
    assert set(inspect.signature(function).parameters) - set(explained) == set()


def test_every_option_of_a_command_is_on_the_page_with_its_help():
    page = (DOCS / "reference" / "command.md").read_text()
    for name, command in typer.main.get_command(build_app()).commands.items():
        section = page.split(f"\n## {name}\n")[1].split("\n## ")[0]
        for option in command.params:
            assert option.help, f"{name} {option.name}"
            assert all(f"`{flag}" in section for flag in option.opts if flag[0] == "-")


def test_every_option_of_a_method_is_explained(cli):
    options = {name: list(each.options) for name, each in rs.methods().items() if each.options}
    assert {name: list(own) for name, own in OPTION_HELP.items()} == options
    assert cli("methods", "--options", "--json").json == {"options": OPTION_HELP}
    assert OPTION_HELP["kms"]["network"] in cli("methods", "--options").out


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    environment = os.environ | {"NO_MKDOCS_2_WARNING": "1"}
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return folder


def test_the_site_shows_every_name_with_its_signature_and_stands_alone(site):
    """One test, so that one worker builds the site."""
    page = (site / "reference" / "library.html").read_text()
    index = (site / "search" / "search_index.js").read_text()
    for path, value in ENTRIES.items():
        entry = page.split(f'<h3 id="{path}"')[1].split("<h3 ")[0]
        text = html.unescape(re.sub(r"<[^>]*>", "", entry))
        assert f"library.html#{path}" in index
        if inspect.isfunction(value):
            signature = text[text.index(f"{path.rpartition('.')[2]}(") :].partition("->")[0]
            assert all(f"{p}:" in signature for p in inspect.signature(value).parameters), path

    words = html.unescape(re.sub(r"<[^>]*>", "", page))
    inner = r"\bTask\b|Pictured|Bases: _|check/|the driver|help\(refsynth\)"
    assert re.findall(inner, words) == re.findall(inner, LIBRARY) == []
    assert "Bases: InputError" in words
    assert "glossary.html#northwest" in page and "glossary.html#problems-1-2-and-3" in page

    weights = {
        each["location"]: each.get("boost", 1)
        for each in json.loads((site / "search" / "search_index.json").read_text())["docs"]
    }
    generated = [weights[f"reference/{each.stem}.html"] for each in reference.PAGES]
    assert min(weights["guides/synth.html"], weights["tutorials/port.html"]) > 1 > max(generated)

    for path in site.rglob("*.html"):
        if path.name != "404.html":  # It is for a server.
            loaded = re.findall(
                r'<(?:script|img|link)\b[^>]*(?:src|href)="([^"]*)', path.read_text()
            )
            assert loaded and all((path.parent / each).is_file() for each in loaded), path
