"""Run notebooks and store their outputs. Cells under a flag that is not asked for keep the outputs they have.

What is stored is always from the long run, so a notebook's switch `LONG` is turned on here.
"""

import argparse
import re
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from tools.notebooks import NOTEBOOKS, directives, notebooks

# A long traceback is cut to its start, which shows the cell, and its end, which shows the error. In characters:
TRACEBACK_START = 150
TRACEBACK_END = 1300


def _tidy(outputs: list[Any]) -> list[Any]:
    """The outputs without counters, and without the error stream, where progress bars and paths go."""
    for output in outputs:
        if "execution_count" in output:
            output["execution_count"] = None
    return [output for output in outputs if output.get("name") != "stderr"]


def _print_text(outputs: list[Any]) -> None:
    """Print the text of a cell's outputs, apart from errors and progress bars."""
    for output in outputs:
        if output.output_type != "error" and "\r" not in output.get("text", ""):
            print(output.get("text") or output["data"].get("text/plain", ""))


def _readable(error: CellExecutionError) -> str:
    """A traceback without its colours, and without its middle if it is long."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    if len(text) <= TRACEBACK_START + TRACEBACK_END:
        return text
    return f"{text[:TRACEBACK_START]}\n...\n{text[-TRACEBACK_END:]}"


def refresh(path: Path, left_out: set[str], show: bool) -> bool:
    """Run one notebook in a fresh kernel, and say whether it passed."""
    book = nbformat.read(path, 4)
    cells = [cell for cell in book.cells if cell.cell_type == "code" and not directives(cell) & left_out]
    sources = ["LONG = True" if cell.source == "LONG = False" else cell.source for cell in cells]
    scratch = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    start = time.perf_counter()
    failure = ""
    try:
        NotebookClient(scratch, timeout=None, coalesce_streams=True).execute(cwd=path.parent)
    except CellExecutionError as error:
        failure = _readable(error)
    print(f"{'FAILED' if failure else 'ok'} {path.relative_to(NOTEBOOKS)} {time.perf_counter() - start:.0f} s")
    for cell, run in zip(cells, scratch.cells, strict=True):
        if show:
            _print_text(run.outputs)
        cell.outputs = [] if "hide" in directives(cell) else _tidy(run.outputs)
    if failure:
        print(failure)
    else:
        nbformat.write(book, path)
    return not failure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="parts of the notebooks' paths; all notebooks by default")
    parser.add_argument("--flags", default="", help="also run the cells under these flags: slow, bench")
    parser.add_argument("--show", action="store_true", help="print the outputs too")
    args = parser.parse_args()
    left_out = {"slow", "bench", "eval: false"} - set(args.flags.split())
    chosen = notebooks()
    if args.names:
        chosen = [path for path in chosen if any(name in path.as_posix() for name in args.names)]
    passed = [refresh(path, left_out, args.show) for path in chosen]
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
