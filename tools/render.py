"""Render the notebooks: `readme` writes README.md from index.ipynb, and `docs` has Sphinx write the site to _docs."""

import argparse
import ast
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import MarkdownExporter

from tools.notebooks import NOTEBOOKS, ROOT, directives, notebooks

FIGURES = "nbs/figures"
LOCAL_LINK = re.compile(r"\]\((?!https?:|#)([^)]+)\)")
SITE = ROOT / "_docs"
MATHJAX_SCRIPT = "tex-mml-chtml.js"

# This sets only the order and the labels of the sidebar. A folder that is not named comes last.
LAYERS = {
    "cli": "The command line",
    "api": "The public functions",
    "report": "Summaries and reports",
    "maps": "Maps and zones",
    "files": "Files",
    "kriging": "Kriging",
    "inference": "Inference",
    "solvers": "Solvers",
    "priors": "Priors",
    "model": "Parts of a model",
    "survey": "Surveys",
    "numerics": "Numerics",
    "base": "Foundations",
}


def _outputs_alone(cell: Any) -> Any:
    """A cell without its code. Markdown that it wrote becomes text, so that its headings are among the page's."""
    written = [output.get("data", {}).get("text/markdown") for output in cell.outputs]
    if written and all(written):
        return nbformat.v4.new_markdown_cell("\n\n".join(written))
    cell.metadata["tags"] = ["remove-input"]
    return cell


def _bound_name(alias: ast.alias) -> str:
    return alias.asname or alias.name.split(".")[0]


def _names_in(node: ast.AST) -> set[str]:
    """The name that a node is, or those in its annotation, which may be in quotes."""
    if isinstance(node, ast.Name):
        return {node.id}
    annotation = getattr(node, "annotation", None) or getattr(node, "returns", None)
    return set(re.findall(r"\w+", ast.unparse(annotation))) if annotation else set()


def _imports(statements: list[ast.stmt]) -> Iterator[ast.Import | ast.ImportFrom]:
    """The imports among some statements, with those under an `if` or a `try`."""
    for statement in statements:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            yield statement
        elif isinstance(statement, ast.If | ast.Try):
            yield from _imports(statement.body)


def _hidden_imports(hidden: list[str], shown: list[str]) -> str:
    """The imports of the hidden cells' code that the shown cells' code needs, and does not make itself."""
    cells = [ast.parse(source) for source in shown]
    needed = {name for cell in cells for node in ast.walk(cell) for name in _names_in(node)}
    needed -= {_bound_name(alias) for cell in cells for statement in _imports(cell.body) for alias in statement.names}
    lines = []
    for statement in _imports(ast.parse("\n".join(hidden)).body):
        statement.names = [alias for alias in statement.names if _bound_name(alias) in needed]
        if statement.names:
            lines.append(ast.unparse(statement))
    return "\n".join(dict.fromkeys(lines))


def for_readers(path: Path) -> Any:
    """A notebook without its hidden cells, its directives, and the code of the cells marked `echo: false`.

    The imports that it would lose with the hidden cells come in a cell before the first code.
    """
    book = nbformat.read(path, 4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    shown = [cell for cell in code if not directives(cell) & {"hide", "echo: false"}]
    imports = _hidden_imports([cell.source for cell in code if cell not in shown], [cell.source for cell in shown])
    cells = []
    for cell in book.cells:
        marks = directives(cell)
        if cell.cell_type == "code":
            cell.source = re.sub(r"(?m)^# ?\|.*\n?", "", cell.source)
        if "hide" in marks or not cell.source.strip():
            continue
        if imports and cell in shown:
            cells.append(nbformat.v4.new_code_cell(imports))
            imports = ""
        cells.append(_outputs_alone(cell) if "echo: false" in marks else cell)
    book.cells = cells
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


def _in_order(names: set[str], order: list[str]) -> list[str]:
    """The names in the given order, and then the rest alphabetically."""
    return [name for name in order if name in names] + sorted(names - set(order))


def _toctree(entries: list[str], *options: str) -> str:
    """Sphinx's directive for a list of pages."""
    return "\n".join(["```{toctree}", *options, "", *entries, "```", ""])


def _chapter_entry(name: str) -> str:
    """A chapter's line in the sidebar, with its number before its title."""
    title = for_readers(NOTEBOOKS / "paper" / f"{name}.ipynb").cells[0].source.splitlines()[0].lstrip("# ")
    return f"{name.split('_')[0]} {title} <paper/{name}>"


def _pages(folder: str) -> list[str]:
    """The notebooks under a folder of `nbs`, as Sphinx names them from that folder."""
    top = NOTEBOOKS / folder
    return [path.relative_to(top).with_suffix("").as_posix() for path in notebooks() if top in path.parents]


def _in_reading_order(folder: str) -> list[str]:
    """The pages of a folder, in the order in which the contents link them."""
    contents = NOTEBOOKS / "guide" / "contents.ipynb"
    text = "\n".join(cell.source for cell in nbformat.read(contents, 4).cells)
    linked = [contents, *((contents.parent / target.split("#")[0]).resolve() for target in LOCAL_LINK.findall(text))]
    order = dict.fromkeys(path.stem for path in linked if path.parent == NOTEBOOKS / folder)
    return [f"{folder}/{name}" for name in _in_order(set(_pages(folder)), list(order))]


def _sidebar(source: Path) -> str:
    """The lists that make the sidebar, from the notebooks that exist. Writes each layer's contents page to `source`."""
    library = {page.split("/")[0] for page in _pages("library")}
    layers = []
    for name in _in_order(library, list(LAYERS)):
        folder = f"library/{name}"
        if (NOTEBOOKS / folder).is_dir():
            heading = f"# {LAYERS.get(name, name)}\n\nThe notebooks in `nbs/{folder}`.\n\n"
            (source / folder / "_contents.md").write_text(heading + _toctree(_pages(folder), ":maxdepth: 1"), "utf-8")
            folder += "/_contents"
        layers.append(folder)

    sections = {
        "The manual": _in_reading_order("guide"),
        "The paper": [_chapter_entry(name) for name in _pages("paper")],
        "Beyond the paper": _in_reading_order("beyond"),
        "The library's code": layers,
    }
    return "\n".join(_toctree(entries, ":hidden:", f":caption: {caption}") for caption, entries in sections.items())


def write_sources(source: Path) -> None:
    """Write what Sphinx reads: the readers' copy of every notebook, the examples' files and the sidebar."""
    for path in notebooks():
        target = source / path.relative_to(NOTEBOOKS)
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(for_readers(path), target)
    shutil.copytree(NOTEBOOKS / "examples", source / "examples")  # The site offers them for download.
    index = nbformat.read(source / "index.ipynb", 4)
    index.cells.append(nbformat.v4.new_markdown_cell(_sidebar(source)))
    nbformat.write(index, source / "index.ipynb")


def docs(mathjax: Path | None) -> int:
    """Build the site, and fail on any warning. `mathjax` is a copy of MathJax 3 to include, for reading offline."""
    if mathjax and not (mathjax / "es5" / MATHJAX_SCRIPT).is_file():
        sys.exit(f"{mathjax} has no es5/{MATHJAX_SCRIPT}. Give the folder that `npm install mathjax@3` makes.")
    shutil.rmtree(SITE, ignore_errors=True)
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(ROOT / "tools" / "site_config")]
    if mathjax:
        shutil.copytree(mathjax / "es5", SITE / "_static" / "mathjax")
        options += ["--define", f"mathjax_path=mathjax/{MATHJAX_SCRIPT}"]
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch) / "source", Path(scratch) / "built"
        write_sources(source)
        # MyST-NB leaves a folder of its own beside the output, so the site is built elsewhere and copied.
        words = [sys.executable, "-m", "sphinx", *options, "--doctree-dir", f"{scratch}/trees", str(source), str(built)]
        status = subprocess.run(words).returncode
        if built.exists():
            shutil.copytree(built, SITE, dirs_exist_ok=True)
    if status == 0:
        print(f"Wrote the pages of {len(notebooks())} notebooks. Start at {SITE.name}/index.html.")
    return status


def write_readme() -> None:
    """Write the README and its pictures."""
    shutil.rmtree(ROOT / FIGURES, ignore_errors=True)
    for target, content in readme().items():
        target.parent.mkdir(exist_ok=True)
        target.write_bytes(content)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["readme", "docs"])
    parser.add_argument("--mathjax", type=Path, metavar="FOLDER", help="a copy of MathJax 3 to put in the site")
    args = parser.parse_args()
    if args.what == "docs":
        return docs(args.mathjax)
    write_readme()
    return 0


if __name__ == "__main__":
    sys.exit(main())
