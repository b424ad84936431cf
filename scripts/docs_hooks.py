"""MkDocs hooks. The manual is written to be read in the repository, and these make a site of it.

They add the README, CONTRIBUTING.md and a reference page, copy the files outside docs/ that pages link to,
and turn LaTeX into MathML, which browsers draw with no script and no network.
"""

import html
import os
import re
from pathlib import Path

import griffe
from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

import frpexp

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
PAGES_OUTSIDE = {ROOT / "README.md": "index.md", ROOT / "CONTRIBUTING.md": "contributing.md"}

_CODE_OR_LINK = re.compile(r"(?ms)^ *```.*?^ *```$|\]\((?!https?:|#)([^)\s#]+)(#[^)\s]*)?\)")
_FORMULA = re.compile(r'(?s)<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>')


class ExampleSections(griffe.Extension):
    """Shows the `Example:` of a docstring as code. Griffe does so only under the plural heading."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^Example:$", "Examples:", obj.docstring.value)


def on_config(config: MkDocsConfig) -> None:
    """List the pages that `nav` omits, so that a new page needs no registration."""
    listed = {page for section in config.nav for pages in section.values() for page in pages}
    if others := sorted({page.name for page in DOCS.glob("*.md")} - listed):
        config.nav.append({"More": others})


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the pages and files from outside docs/, and point every link at their new places."""
    sources = {DOCS / file.src_uri: file for file in files.documentation_pages()}
    for path, name in PAGES_OUTSIDE.items():
        sources[path] = File.generated(config, name, content=path.read_text("utf-8"))
        files.append(sources[path])
    for path, page in sources.items():
        page.content_string = _relinked(page.content_string, path.parent, files, config)
    files.append(File.generated(config, "reference.md", content=_reference()))


def on_page_content(content: str, **_: object) -> str:
    """Replace each formula that the extension arithmatex has marked by MathML."""
    return _FORMULA.sub(
        lambda found: convert(html.unescape(found[2]), display="block" if found[1] == "div" else "inline"),
        content,
    )


def _relinked(text: str, folder: Path, files: Files, config: MkDocsConfig) -> str:
    def link(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        return f"]({_place(Path(os.path.normpath(folder / found[1])), files, config)}{found[2] or ''})"

    return _CODE_OR_LINK.sub(link, text)


def _place(target: Path, files: Files, config: MkDocsConfig) -> str:
    """Where a file of the repository is in the site. One from outside docs/ becomes a page of its source."""
    if target in PAGES_OUTSIDE:
        return PAGES_OUTSIDE[target]
    if target.is_relative_to(DOCS):
        return target.relative_to(DOCS).as_posix()
    name = target.relative_to(ROOT).as_posix()
    if not target.exists():
        raise PluginError(f"a page links to {name}, which does not exist")
    place = f"source/{name.replace('.', '_')}.md"
    if files.get_file_from_path(place) is None:
        shown = [target] if target.is_file() else sorted(filter(Path.is_file, target.iterdir()))
        blocks = [
            f'````{file.suffix[1:] or "text"} title="{file.name}"\n{_text(file)}\n````' for file in shown
        ]
        files.append(File.generated(config, place, content="\n\n".join([f"# {name}", *blocks])))
    return place


def _text(file: Path) -> str:
    return file.read_text("utf-8", errors="replace").rstrip()


def _reference() -> str:
    """A page with the docstring of every public name."""
    lines = [
        "# Python reference",
        "The docstrings of the public names. [The Python API](python.md) is the shorter introduction. "
        "The examples run in a folder that holds `examples/`. They assume that `frpexp`, the name that is "
        "described, `Path`, NumPy as `np` and pandas as `pd` are imported.",
    ]
    for module in (frpexp, frpexp.analysis):
        lines.append(f"## {module.__name__}")
        for name in sorted(module.__all__, key=str.lower):
            if module is frpexp or name not in frpexp.__all__:
                # The packages import their names lazily, so each is looked up where it is defined.
                value = getattr(module, name)
                lines.append(f"::: {value.__module__}.{value.__name__}")
    return "\n\n".join(lines)
