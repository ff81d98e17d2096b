"""Install the package as a user would, outside the checkout, and run it: from a wheel, and from git.

Usage: python -m tools.wheel [PYTHON], where PYTHON is the interpreter to install for.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.notebooks import ROOT

SETUP = """
import numpy as np, pandas as pd, refprior_nb as rp
table = pd.DataFrame(np.random.default_rng(0).uniform(size=(40, 2)), columns=["x", "y"])
table["z"] = rp.simulate_field(table, range=0.2, rng=0)
table.to_csv("table.csv", index=False)
rp.fit(table[["x", "y"]], table.z).save("fit.npz")
"""
WRITE = """
import pandas as pd, rdata
table = pd.read_csv("table.csv")
table.to_excel("table.xlsx", index=False)
rdata.write_rds("table.rds", table)
"""
CLUSTER = """
import sys, distributed
from refprior_nb.cli.main import main
options = {"n_workers": 1, "processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
with distributed.LocalCluster(**options) as cluster:
    assert main([*sys.argv[1:-1], cluster.scheduler_address]) == 0
"""
REGRESSOR = """
regressor = rp.KrigingRegressor(family=rp.Matern(0.5), anisotropy=None, transform=None)
print(regressor.fit(table[["x", "y"]], table.z).predict(table[["x", "y"]]).shape)
"""
FIT = ["--x", "x", "--y", "y", "--value", "z"]
EXTRAS = {
    "excel": ["fit", "table.xlsx", *FIT],
    "data": ["fit", "table.rds", *FIT],
    "geo": ["predict", "fit.npz", "--step", "0.1", "--crs", "EPSG:28992", "-o", "map.tif"],
    "dask": ["fit", "table.csv", *FIT, "--scheduler", "tcp://127.0.0.1:1"],
}


def run(*words: str | Path, folder: Path, status: int = 0) -> str:
    """Run a command, and return what it printed if it ends with `status`."""
    hidden = ("PYTHONPATH", "REFPRIOR_DATA", "NUMBA_CACHE_DIR")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    environment |= {"MPLBACKEND": "agg", "XDG_CACHE_HOME": str(folder / "cache")}
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"{words} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def expect(condition: object, what: str) -> None:
    """Report one check, and stop if it fails."""
    print(f"{'ok' if condition else 'FAILED':7}{what}", flush=True)
    if not condition:
        sys.exit(1)


def readme_examples() -> list[str]:
    """The README's blocks of Python. The first needs no extra."""
    return re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)


def install(python: str, source: str, folder: Path) -> Path:
    """Install into a new environment, run the demo and the README's example, and return the environment's programs."""
    folder.mkdir()
    run(python, "-m", "venv", "env", folder=folder)
    programs = folder / "env" / "bin"
    run(programs / "pip", "install", "--quiet", source, folder=folder)
    listed = run(programs / "pip", "list", "--format=json", folder=folder).splitlines()[0]  # Notices may follow.
    names = {package["name"] for package in json.loads(listed)}
    expect(not names & {"nbdev", "fastcore"}, f"{folder.name}: installs without nbdev")
    # Permissions do not stop root, so a plain file takes the place of each cache folder: nothing can be written there.
    for cache in (folder / "env").glob("lib/*/site-packages/refprior_nb/**/__pycache__"):
        shutil.rmtree(cache)
        cache.touch()
    first_demo = run(programs / "refprior", "demo", folder=folder)
    expect("Compiling" in first_demo, f"{folder.name}: first demo, read-only install")
    second_demo = run(programs / "refprior", "demo", folder=folder)
    expect("Compiling" not in second_demo, f"{folder.name}: second demo uses the user's cache")
    shutil.copy(ROOT / "nbs" / "examples" / "samples.csv", folder)
    script = f"from refprior_nb import *\n{readme_examples()[0]}\nprint(fit)"
    expect("smoothness" in run(programs / "python", "-c", script, folder=folder), f"{folder.name}: the README's fit")
    return programs


def check_extras(programs: Path, wheel: Path, folder: Path) -> None:
    """Each extra's absence gives one line of advice, and installing it makes the same command work."""
    run(programs / "python", "-c", SETUP, folder=folder)
    run(sys.executable, "-c", WRITE, folder=folder)
    for extra, words in EXTRAS.items():
        hint = run(programs / "refprior", *words, folder=folder, status=2)
        expect(f".[{extra}]" in hint and hint.count("\n") == 1, f"without {extra}: a one-line hint")
        run(programs / "pip", "install", "--quiet", f"{wheel}[{extra}]", folder=folder)
        program: list[str | Path] = [programs / "python", "-c", CLUSTER] if extra == "dask" else [programs / "refprior"]
        expect(re.search("practical_range|Wrote map", run(*program, *words, folder=folder)), f"with {extra}: it works")
    script = "\n".join([*readme_examples(), "print(*axes[0].collections)"])
    expect("QuadMesh" in run(programs / "python", "-c", script, folder=folder), "with geo: the README's map")


def check_regressor(programs: Path, wheel: Path, folder: Path) -> None:
    """The one extra that no command uses."""
    hint = run(programs / "python", "-c", SETUP + REGRESSOR, folder=folder, status=1).splitlines()[-1]
    expect(".[sklearn]" in hint, "without sklearn: a one-line hint")
    run(programs / "pip", "install", "--quiet", f"{wheel}[sklearn]", folder=folder)
    expect("(40,)" in run(programs / "python", "-c", SETUP + REGRESSOR, folder=folder), "with sklearn: it works")


def main(python: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch)
        run("git", "clone", "--quiet", ROOT, "clone", folder=top)
        # This builds the wheel from the sdist, and so tests both.
        run(sys.executable, "-m", "build", "--outdir", "dist", "clone", folder=top)
        wheel = next((top / "dist").glob("*.whl"))
        programs = install(python, str(wheel), top / "wheel")
        check_extras(programs, wheel, top / "wheel")
        check_regressor(programs, wheel, top / "wheel")
        install(python, f"git+{(top / 'clone').as_uri()}", top / "git")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else sys.executable)
