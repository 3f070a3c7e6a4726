"""`python -m doctools.reference` rewrites the generated pages. A test holds them current."""

from pathlib import Path

from doctools import DOCS
from doctools.command_page import command_page, methods_page
from doctools.library_page import library_page

PAGES = {
    DOCS / "reference" / "command.md": (command_page, "the help texts"),
    DOCS / "reference" / "methods.md": (methods_page, "the entries of the registry"),
    DOCS / "reference" / "library.md": (library_page, "the docstrings"),
}


def text_of(page: Path) -> str:
    """What one of the `PAGES` must hold."""
    blocks, source = PAGES[page]
    notice = f"<!-- `python -m doctools.reference` writes this page from {source}. -->"
    title, *rest = blocks()
    return "\n\n".join([title, notice, *rest]) + "\n"


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(text_of(path), encoding="utf-8")
