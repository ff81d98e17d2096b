"""Run a notebook's cells as tests, with nbdev, in a process of its own so that no state carries over from another.

Importing the libraries takes longer than most notebooks do. So one process imports them, and each notebook gets a fork
of it. The package itself is not imported there: a notebook that forgets an import still fails.
"""

import gc
import multiprocessing
import os
import re
import sys
import tempfile
import warnings
from pathlib import Path

import nbformat
from nbdev.config import get_config
from nbdev.test import test_nb

from tools.notebooks import ROOT

OURS = r"refprior_nb|__main__"
OUR_ARITHMETIC = r"refprior_nb|numpy|scipy|pandas"  # A warning may name the library's function that we called.
SHARED_IMPORTS = [
    "tools.runner",
    "matplotlib.pyplot",
    "matplotlib_inline.backend_inline",
    "numba.np.arrayobj",
    "numba.np.linalg",
    "pandas",
    "scipy.interpolate",
    "scipy.stats",
    "hypothesis.strategies",
    "pytest",
]


def _run_cells(path: Path, flags: list[str], log: Path) -> None:
    """In the notebook's process: run its cells, and exit with the result.

    A deprecated call of ours is an error, and so is a RuntimeWarning, such as NumPy gives for an overflow.
    """
    with log.open("w") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
        os.dup2(file.fileno(), sys.stderr.fileno())
    for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
        warnings.filterwarnings("error", category=category, module=OURS)
    warnings.filterwarnings("error", category=RuntimeWarning, module=OUR_ARITHMETIC)
    gc.freeze()  # Collections would otherwise walk, and so copy, all the objects of the shared imports.
    passed, _ = test_nb(path, skip_flags=get_config().tst_flags.split(), force_flags=flags, basepath=ROOT)
    sys.exit(0 if passed else 1)


def run_notebook(path: Path, flags: list[str]) -> str:
    """Nothing if every cell of the notebook passes, and otherwise what it printed. `flags` adds the cells so marked."""
    code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    if any(re.search(r"(?m)^\s*!\w", source) for source in code):
        return "A `!` line cannot fail a test. Use subprocess.run(..., check=True)."
    if sys.platform == "linux":
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(SHARED_IMPORTS)
    else:  # Windows cannot fork, and the libraries of macOS are not safe in a fork.
        context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch) / "log"
        log.touch()
        process = context.Process(target=_run_cells, args=(path, flags, log))
        process.start()
        process.join()
        if process.exitcode == 0:
            return ""
        return f"{log.read_text('utf-8', 'replace')}It did not pass (exit status {process.exitcode})."
