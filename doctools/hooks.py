"""Hooks for MkDocs. The pages are written as plain Markdown, with links as in the repository.

The site holds only docs/, so the pages at the root and the files that a page links to are added to
it, and the links are turned to where they then are.
"""

import json
import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from mkdocs_autorefs import AutorefsExtension

_ROOT_PAGES = {
    "README.md": "overview.md",  # MkDocs would take its own name for a second index.
    "CHANGELOG.md": "CHANGELOG.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
}
_LINK = re.compile(r"^```.*?^```|(?<=\]\()(?!\w+:)([^)#\s]+)", re.DOTALL | re.MULTILINE)
"""A fenced block, which is left alone, or else the path of a relative link."""
_LIBRARY = "reference/library.md"
_LIBRARY_ENTRY = re.compile(r"^### `([\w.]+)`\n.*?(?=^##|\Z)", re.DOTALL | re.MULTILINE)
_INTERNAL_BASES = re.compile(
    r'<p class="doc doc-class-bases">(?:(?!</p>).)*>(?:_[A-Z]\w*|Pictured)<.*?</p>', re.DOTALL
)
_SEARCH_WEIGHTS = {
    "tutorials/": 3,
    "guides/": 4,
    "guides/synth.md": 12,
    "glossary.md": 2,
    _LIBRARY: 0.001,
    "reference/command.md": 0.5,
    "reference/methods.md": 0.5,
}
"""Factors on a page's score; the last that matches holds. A word in a title counts 1,000 times as
much as one in the text, and every name in the library is a title. Most readers want `synth`."""
_SEARCH_WORKER = """\
{
  const copy = URL.createObjectURL(new Blob([%s], { type: "text/javascript" }));
  window.Worker = class extends Worker {
    // Browsers start no worker from a local file, so there the search runs from a copy of it.
    constructor(address) {
      super(location.protocol === "file:" ? copy : address);
    }
    // The search would take the dashes of "--timeout" for operators, and find nothing.
    postMessage(message) {
      const { data } = message;
      const isQuery = typeof data === "string";
      super.postMessage(isQuery ? { ...message, data: data.replaceAll("--", "") } : message);
    }
  };
}
"""


@event_priority(-100)
def on_config(config: MkDocsConfig) -> None:
    """Keep M[i][j] as text, which the plugin autorefs would take for a link to the name j."""
    config.markdown_extensions[:] = [
        each for each in config.markdown_extensions if not isinstance(each, AutorefsExtension)
    ]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages at the root, each other file that a page links to, and the search's script."""
    root = Path(config.docs_dir).parent
    for name, address in _ROOT_PAGES.items():
        files.append(File.generated(config, address, abs_src_path=str(root / name)))
    for page in files.documentation_pages():
        for link in filter(None, _LINK.findall(page.content_string)):
            target = _target(page, link)
            if _address(target) not in files.src_uris and (root / target).is_file():
                added = File.generated(config, _address(target), abs_src_path=str(root / target))
                files.append(added)
    (worker,) = (each for each in files if re.search(r"workers/search\..*\.js$", each.src_uri))
    script = _SEARCH_WORKER % json.dumps(worker.content_string)
    files.append(File.generated(config, config.extra["polyfills"][0], content=script))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Turn each link to its address on the site, and hand the library's entries to mkdocstrings."""
    folder = posixpath.dirname(page.file.src_uri) or "."

    def on_site(link: re.Match[str]) -> str:
        if link[1] is None:
            return link[0]
        return posixpath.relpath(_address(_target(page.file, link[1])), folder)

    if page.file.src_uri == _LIBRARY:
        markdown = _LIBRARY_ENTRY.sub(_directive, markdown)
    for start, weight in _SEARCH_WEIGHTS.items():
        if page.file.src_uri.startswith(start):
            page.meta["search"] = {"boost": weight}
    return _LINK.sub(on_site, markdown)


def _directive(entry: re.Match[str]) -> str:
    """An entry for mkdocstrings, without what the plain page leaves out, and with its links."""
    options: dict[str, object] = {"merge_init_into_class": "```text" in entry[0]}
    if internal := re.search(r"<!-- Left out: (.*) -->", entry[0]):
        options["filters"] = ["!^_", f"!^({internal[1].replace(' ', '|')})$"]
    links = "".join(re.findall(r"(?m)^In the glossary: .*\n", entry[0]))
    return f"::: {entry[1]}\n    options: {json.dumps(options)}\n\n{links}\n"


def on_page_content(html: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """In the library's entries, link each mention of the package's help, and hide inner bases."""
    if page.file.src_uri != _LIBRARY:
        return html
    link = '<a href="#common-arguments">The list above</a>'
    return _INTERNAL_BASES.sub("", html.replace("<code>help(refsynth)</code>", link))


def _target(page: File, link: str) -> str:
    """The path in the repository to which a link leads."""
    is_at_root = page.src_uri in _ROOT_PAGES.values()
    folder = "" if is_at_root else posixpath.dirname(f"docs/{page.src_uri}")
    return posixpath.normpath(posixpath.join(folder, link))


def _address(path: str) -> str:
    """Where a file of the repository is on the site. Source files are named so as to be shown."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return _ROOT_PAGES.get(path, f"source/{path.lstrip('.')}.txt")
