"""What builds the manual.

reference.py writes the three generated pages of docs/reference/, from command_page.py and
library_page.py. hooks.py is loaded by MkDocs, and fits the plain Markdown pages to the site.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
