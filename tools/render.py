"""Render the notebooks: `readme` writes README.md from index.ipynb, and `docs` writes linked HTML pages to _docs."""

import copy
import html
import re
import shutil
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter, MarkdownExporter

from tools.notebooks import NOTEBOOKS, ROOT, directives, notebooks

FIGURES = "nbs/figures"
LOCAL_LINK = re.compile(r"\]\((?!https?:|#)([^)]+)\)")
STYLE = """<style>
body.jp-Notebook { max-width: 62rem; margin: auto; padding: 1rem; }
.jp-InputPrompt, .jp-OutputPrompt, .jp-Collapser { display: none !important; }
.jp-RenderedHTMLCommon table { margin-left: 0; table-layout: auto; }
.jp-RenderedMarkdown td, .jp-RenderedMarkdown th { text-align: left; max-width: none !important; }
.jp-RenderedText pre, .highlight pre { white-space: pre !important; overflow-x: auto; }
nav { font-family: sans-serif; padding: 0.5rem 1rem; border-bottom: 1px solid #ddd; }
nav a { margin-right: 1.5rem; color: #0b5cad; }
</style>"""


def for_readers(path: Path) -> Any:
    """A notebook without its hidden cells and its directives."""
    book = nbformat.read(path, 4)
    book.cells = [
        copy.copy(cell) for cell in book.cells if not any(re.match("hide|default_exp", d) for d in directives(cell))
    ]
    for cell in book.cells:
        if cell.cell_type == "code":
            cell.source = re.sub(r"(?m)^# ?\|.*\n?", "", cell.source)
    book.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    return book


def readme() -> dict[Path, bytes]:
    """The README and its pictures, by path."""
    book = for_readers(NOTEBOOKS / "index.ipynb")
    for cell in book.cells:
        if cell.cell_type == "markdown":
            cell.source = LOCAL_LINK.sub(r"](nbs/\1)", cell.source)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("text/html", None)
    text, resources = MarkdownExporter().from_notebook_node(book, {"output_files_dir": FIGURES, "unique_key": "readme"})
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m) +$", "", text)).strip()
    note = "<!-- Written by `make export` from nbs/index.ipynb. Edit that notebook, not this file. -->"
    return {ROOT / "README.md": f"{note}\n\n{text}\n".encode()} | {
        ROOT / name: data for name, data in resources["outputs"].items()
    }


def broken_links() -> list[str]:
    """The links between notebooks that lead nowhere."""
    texts = {
        path: "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")
        for path in notebooks()
    }
    links = [
        (path, target) for path, text in texts.items() for target in LOCAL_LINK.findall(re.sub(r"\$[^$]*\$", "", text))
    ]
    return [f"{path.name}: {target}" for path, target in links if not (path.parent / target.split("#")[0]).exists()]


def docs(folder: Path, mathjax: str | None) -> None:
    """Write a page for every notebook. `mathjax` is the address of another copy of MathJax 2, for reading offline."""
    shutil.rmtree(folder, ignore_errors=True)
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True, require_js_url="")
    exporter.mathjax_url = mathjax or exporter.mathjax_url
    for path in notebooks():
        book, page = for_readers(path), path.relative_to(NOTEBOOKS).with_suffix(".html")
        title = book.cells[0].source.splitlines()[0].lstrip("# ")
        text, _ = exporter.from_notebook_node(book, {"metadata": {"name": html.escape(title)}})
        up = "../" * (len(page.parts) - 1)
        links = {
            "refprior_nb": "index",
            "The paper": "guide/paper_map",
            "Reference": "guide/reference",
            "Limits": "guide/limits",
        }
        bar = "".join(f'<a href="{up}{target}.html">{label}</a>' for label, target in links.items())
        text = re.sub(r'(href="[^":]+)\.ipynb', r"\1.html", text).replace("</head>", STYLE + "</head>", 1)
        text = text.replace("automatic: true", "automatic: false")  # MathJax's line breaking ruins tables.
        (folder / page).parent.mkdir(parents=True, exist_ok=True)
        (folder / page).write_text(text.replace("<main>", f"<nav>{bar}</nav><main>", 1), encoding="utf-8")
    print(f"Wrote {len(notebooks())} pages. Start at {(folder / 'index.html').relative_to(ROOT)}.")


if __name__ == "__main__":
    if sys.argv[1] == "docs":
        docs(ROOT / "_docs", sys.argv[2] if len(sys.argv) > 2 else None)
    else:
        shutil.rmtree(ROOT / FIGURES, ignore_errors=True)
        for target, content in readme().items():
            target.parent.mkdir(exist_ok=True)
            target.write_bytes(content)
