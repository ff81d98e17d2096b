"""Run notebooks and store their outputs. Cells under a flag that is not asked for keep the outputs they have."""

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


def _tidy(outputs: list[Any]) -> list[Any]:
    """The outputs without counters, and without the error stream, where progress bars and paths go."""
    for output in outputs:
        if "execution_count" in output:
            output["execution_count"] = None
    return [output for output in outputs if output.get("name") != "stderr"]


def refresh(path: Path, left_out: set[str], show: bool) -> bool:
    """Run one notebook in a fresh kernel, and say whether it passed."""
    book = nbformat.read(path, 4)
    cells = [cell for cell in book.cells if cell.cell_type == "code" and not directives(cell) & left_out]
    scratch = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell.source) for cell in cells])
    start, failure = time.perf_counter(), ""
    try:
        NotebookClient(scratch, timeout=None, coalesce_streams=True).execute(cwd=path.parent)
    except CellExecutionError as error:
        failure = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    print(f"{'FAILED' if failure else 'ok'} {path.relative_to(NOTEBOOKS)} {time.perf_counter() - start:.0f} s")
    for cell, run in zip(cells, scratch.cells, strict=True):
        for output in run.outputs if show else []:
            if output.output_type != "error" and "\r" not in output.get("text", ""):
                print(output.get("text") or output["data"].get("text/plain", ""))
        cell.outputs = [] if "hide" in directives(cell) else _tidy(run.outputs)
    if failure:
        print(failure if len(failure) < 1500 else f"{failure[:150]}\n...\n{failure[-1300:]}")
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
    chosen = [path for path in notebooks() if any(name in path.as_posix() for name in args.names or [""])]
    passed = [refresh(path, left_out, args.show) for path in chosen]
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
