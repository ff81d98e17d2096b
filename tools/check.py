"""All the checks of `make test`: lint, types, the export, the README, links, quoted text, and every notebook.

nbdev_test does not export first, prints no count, and passes when nothing ran or a `!` line failed. This guards each.
"""

import argparse
import difflib
import filecmp
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from tools.notebooks import NOTEBOOKS, ROOT, directives, notebooks
from tools.render import broken_links, readme
from tools.runner import run_notebook

BIN = Path(sys.executable).parent
MOST_AT_ONCE = 8  # Each check is a process with its own memory, so a machine with many cores does not use them all.

# The notebooks that store text from the package, and a pattern for the code of the cells that do.
QUOTING = {"guide/reference.ipynb": r".", "guide/command_line.ipynb": r"--help"}


def command(*words: str | Path, cwd: Path = ROOT) -> str:
    """Nothing if a tool of this environment succeeds, and otherwise what it printed."""
    done = subprocess.run([BIN / words[0], *words[1:]], cwd=cwd, capture_output=True, text=True)
    return f"{done.stdout}{done.stderr}\nexit status {done.returncode}" if done.returncode else ""


def stale_export() -> str:
    """The modules that differ from a fresh export, or that no notebook makes."""
    with tempfile.TemporaryDirectory() as scratch:
        fresh = Path(scratch)
        shutil.copytree(NOTEBOOKS, fresh / "nbs")
        shutil.copy(ROOT / "settings.ini", fresh)
        failure = command("nbdev_export", cwd=fresh)
        names = {path.relative_to(top) for top in (ROOT, fresh) for path in (top / "refprior_nb").rglob("*.py")}
        _, differ, missing = filecmp.cmpfiles(ROOT, fresh, map(str, names), shallow=False)
    return failure or "".join(f"{name} does not match the notebooks: run `make export`.\n" for name in differ + missing)


def stale_readme() -> str:
    """The files of the README that differ from index.ipynb."""
    stale = [path.name for path, content in readme().items() if not path.exists() or path.read_bytes() != content]
    return "".join(f"{name} does not match nbs/index.ipynb: run `make export`.\n" for name in stale)


def _words(cell: Any) -> list[str]:
    """The words of a cell's outputs, apart from what depends on the version of Python."""
    texts = []
    for output in cell.outputs:
        if output.get("name") == "stdout":
            texts.append(output.text)
        elif "data" in output:
            texts.append(output.data.get("text/markdown") or output.data.get("text/plain", ""))
    # From Python 3.13, argparse breaks its lines elsewhere, and writes `-o OUT, --output OUT` as `-o, --output OUT`.
    return re.sub(r"(-\w) (\S+), (--\S+) \2", r"\1, \3 \2", "".join(texts)).split()


def stale_text(name: str, pattern: str) -> str:
    """How the stored text of the cells that match differs from a fresh run, after the opening hidden cells."""
    path = NOTEBOOKS / name
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    opening = list(takewhile(lambda cell: "hide" in directives(cell), code))
    stored = [cell for cell in code if "hide" not in directives(cell) and re.search(pattern, cell.source)]
    if not stored:
        return f"No cell of {name} matches {pattern!r}, so nothing was compared."
    fresh = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell.source) for cell in opening + stored])
    try:
        NotebookClient(fresh, timeout=None).execute(cwd=path.parent)
    except CellExecutionError as error:
        return str(error)

    changes = []
    for old_cell, new_cell in zip(stored, fresh.cells[len(opening) :], strict=True):
        old, new = _words(old_cell), _words(new_cell)
        for kind, old_start, old_end, new_start, new_end in difflib.SequenceMatcher(None, old, new).get_opcodes():
            if kind != "equal":
                changes.append(
                    f"  stored {' '.join(old[old_start:old_end])!r}, fresh {' '.join(new[new_start:new_end])!r}"
                )
    if not changes:
        return ""
    return "\n".join([f"The stored text of {name} is stale: run `make refresh NAMES={name}`.", *changes])


def absent_needs() -> dict[str, str]:
    """For each flag whose data or program is not at hand, why."""
    from refprior_nb import InputError, datasets

    probes: dict[str, Callable[[], object]] = {
        "data": partial(datasets.fetch, download=False),
        "tables": lambda: (datasets.fetch(download=False), datasets.table_path("s100.csv")),
    }
    absent = {}
    for flag, probe in probes.items():
        try:
            probe()
        except InputError as error:
            absent[flag] = str(error)
    if not (shutil.which("google-chrome") or shutil.which("chromium")):
        absent["browser"] = "Neither chromium nor google-chrome is on the path."
    return absent


def all_checks(flags: list[str]) -> dict[str, Callable[[], str]]:
    """Each check by name. It returns nothing if it passes, and otherwise what is wrong."""
    checks: dict[str, Callable[[], str]] = {
        "ruff check": partial(command, "ruff", "check"),
        "ruff format": partial(command, "ruff", "format", "--check", "nbs", "tools", "setup.py"),
        "export": stale_export,
        "README": stale_readme,
        "links": lambda: "\n".join(broken_links()),
        "mypy": partial(command, "mypy"),
    }
    for name, pattern in QUOTING.items():
        checks[f"stored text of {name}"] = partial(stale_text, name, pattern)
    return checks | {path.relative_to(ROOT).as_posix(): partial(run_notebook, path, flags) for path in notebooks()}


def _timed(check: Callable[[], str]) -> tuple[str, float]:
    """What a check finds wrong, and the seconds that it takes."""
    start = time.perf_counter()
    return check(), time.perf_counter() - start


def run_checks(checks: dict[str, Callable[[], str]]) -> int:
    """Run the checks side by side with an empty Numba cache, print each result, and count the failures."""
    failed = 0
    with tempfile.TemporaryDirectory() as cache, ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_AT_ONCE)) as pool:
        os.environ |= {"NUMBA_CACHE_DIR": cache, "REFPRIOR_OFFLINE": "1", "OPENBLAS_NUM_THREADS": "1"}
        for name, (problem, seconds) in zip(checks, pool.map(_timed, checks.values()), strict=True):
            print(f"{'FAILED' if problem else 'ok':7}{seconds:4.0f} s  {name}\n{problem}".rstrip(), flush=True)
            if problem:
                failed += 1
    return failed


def skipped_cells(flags: set[str]) -> Counter[str]:
    """How many cells have each of these flags."""
    cells = [cell for path in notebooks() for cell in nbformat.read(path, 4).cells]
    return Counter(flag for cell in cells for flag in directives(cell) & flags)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--notebooks", nargs="*", metavar="PATH", help="run only the notebooks, or those in these paths"
    )
    paths = parser.parse_args().notebooks
    folder = os.environ.get("REFPRIOR_DATA")
    if folder:  # Notebooks run in their own folders.
        os.environ["REFPRIOR_DATA"] = str(Path(folder).resolve())
    absent = absent_needs()
    flags = [flag for flag in ("data", "tables", "browser") if flag not in absent] + os.environ.get("FLAGS", "").split()
    checks = all_checks(flags)
    if paths is not None:  # Under other versions or systems, the types and the stored text may rightly differ.
        for path in paths:
            if not any(Path(name).is_relative_to(path) for name in checks):
                parser.error(f"There is no notebook in {path}.")
        chosen = [name for name in checks if any(Path(name).is_relative_to(path) for path in paths or ["nbs"])]
        checks = {name: checks[name] for name in chosen}
    failed = run_checks(checks)
    passed = len(checks) - failed
    skipped = skipped_cells(set(absent))
    for flag, count in skipped.items():
        print(f"Skipped {count} cells flagged `{flag}`: {absent[flag]}")
    required = set(skipped) & set(os.environ.get("REQUIRE", "").split())
    if required:
        print(f"FAILED cells flagged {sorted(required)} may not be skipped here.")
        failed += len(required)
    summary = f"{passed} passed, {failed} failed"
    if skipped:
        summary += f", {skipped.total()} skipped"
    print(summary)
    return 1 if failed or not notebooks() else 0


if __name__ == "__main__":
    sys.exit(main())
