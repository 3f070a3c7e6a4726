"""The version, the changelog, the wheel's data and the citation agree with the project."""

import re
import tomllib
from pathlib import Path

import yaml

import refsynth as rs

ROOT = Path(__file__).parents[1]


def test_the_version_has_one_source_and_heads_the_changelog():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert "version" not in project["project"]
    assert project["tool"]["setuptools"]["dynamic"]["version"] == {"attr": "refsynth.__version__"}
    versions = re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)
    assert versions[0] == rs.__version__
    numbers = [tuple(map(int, version.split("."))) for version in versions]
    assert numbers == sorted(set(numbers), reverse=True)


def test_every_data_file_of_the_package_goes_into_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    package = ROOT / "refsynth"
    listed = {path for each in settings["package-data"]["refsynth"] for path in package.glob(each)}
    files = {path for path in package.rglob("*") if path.is_file()}
    assert {path for path in files if path.suffix not in (".py", ".pyc")} == listed


def test_the_citation_credits_the_five_papers_and_names_no_author_of_its_own():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert "version" not in citation
    (author,) = citation["authors"]
    assert author["name"].lower() in (ROOT / "LICENSE").read_text().lower()
    assert [(p["authors"][0]["family-names"], p["year"]) for p in citation["references"]] == [
        ("Kutin", 2007),
        ("Jiang", 2020),
        ("Goubault de Brugière", 2021),
        ("Goubault de Brugière", 2023),
        ("Maslov", 2023),
    ]
