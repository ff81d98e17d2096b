"""Save a fit of every kind with one release's code, for nbs/guide/compatibility.ipynb to open with later code.

Run it as a script, with a checkout of the release first on the path:

    PYTHONPATH=path/to/checkout python tools/release.py nbs/guide/releases/VERSION

Add a case for each new kind of model first. Never change a folder that has been recorded.
"""

import argparse
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import refprior_nb as rp

PLANE = ["east", "north"]
INPUTS = ["east", "north", "depth", "slope"]
LEVELS = [0.1, 0.5, 0.9]  # A parameter is recorded by these quantiles.
POINTS = 4  # The last rows of the made-up table, which are predicted and not fitted.
COARSE = 0.1  # The precision of sampled posteriors, which keeps their files small.


def make_up_data() -> pd.DataFrame:
    """Forty rows with coordinates, covariates, and values of every kind."""
    rng, count = np.random.default_rng(1), 40
    data = pd.DataFrame(rng.uniform(0, [100, 80, 20, 10], (count, 4)), columns=INPUTS)
    field = np.sin(data.east / 18) * np.cos(data.north / 25) + rng.normal(0, 0.1, count)
    data["lon"], data["lat"] = 170 + data.east / 5, data.north / 5 - 50  # Across the date line.
    data["soil"] = rng.choice(["clay", "loam", "sand"], count)
    data["lead"] = np.exp(1 + field)
    data["counts"] = rng.poisson(data.lead * (1 + data.slope))
    data["positives"] = rng.binomial(12, 1 / (1 + np.exp(-2 * field)))
    data["dose"] = 10 ** (data.slope / 2)
    data["output"] = field + np.sin(data.depth / 4) + np.cos(data.slope / 2)

    # The same ten places four times over, as stations or as boreholes.
    station, visit = np.arange(count) % 10, np.arange(count) // 10
    data["station_east"], data["station_north"] = data[PLANE].to_numpy()[station].T
    data["year"] = 2020 + visit
    data["date"] = [f"2024-{1 + 3 * each:02}-15" for each in visit]
    data["level"] = np.exp(1 + field.to_numpy()[station] + 0.2 * np.sin(2 * visit) + rng.normal(0, 0.1, count))
    return data.round(4)


def cases(data: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """The arguments of each fit. They are for `rp.fit`, unless they name another `function`."""
    named = data.set_axis(pd.Index([f"well {row}" for row in data.index], name="well"))
    plane = {"coords": data[PLANE], "values": data.lead}
    logged, noisy = plane | {"transform": "log"}, plane | {"transform": "log", "nugget": True}
    automatic = plane | {"function": rp.autofit}
    stations = {"coords": data[["station_east", "station_north"]], "values": data.level, "transform": "log"}
    counts = plane | {"values": data.counts, "observations": "counts", "exposure": 1 + data.slope}
    runs = {"coords": data[INPUTS], "values": data.output, "family": rp.Matern(2.5)}
    vecchia = {"likelihood": "vecchia", "neighbors": 8}
    clipped = data.lead.clip(1.6, 5.0)
    sides = np.select([data.lead < 1.6, data.lead > 5.0], ["<", ">"], "")
    return {
        "defaults": plane,
        "exact_prior": logged | {"prior": "exact", "family": rp.Matern(1.5)},
        "joint_robust": logged | {"prior": "joint-robust"},
        "given_grid": plane | {"family": rp.LagaKleiber(1.5, 0.05, 0.5), "grid": rp.SpectralGrid((12, 10), 9.0)},
        "unknown_smoothness": logged | {"family": rp.Matern("unknown")},
        "covariates": logged | {"covariates": data[["soil", "slope"]], "trend": "linear"},
        "text_labels_and_crs": {"coords": named[PLANE], "values": named.lead, "crs": "EPSG:3857"},
        "transect": plane | {"coords": data[["east"]], "nugget": True},
        "globe": logged | {"coords": data[["lon", "lat"]], "lonlat": True},
        "repeated_sites_with_weights": stations | {"nugget": True, "weights": 1 + data.slope},
        "boreholes": stations | {"coords": data[["station_east", "station_north", "depth"]], "function": rp.autofit},
        "vecchia": noisy | vecchia,
        "local_spread": logged | {"spread": "local"},
        "autofit": automatic,
        "autofit_two_scales": automatic | {"scales": 2},
        "autofit_globe": automatic | {"coords": data[["lon", "lat"]], "lonlat": True},
        "autofit_negative_value": automatic | {"values": data.lead.mask(data.lead == data.lead.min(), -0.05)},
        "censored": logged | {"values": clipped, "censored": sides},
        "censored_inferred_power": plane | {"values": clipped, "censored": sides, "transform": "infer"},
        "censored_vecchia": noisy | vecchia | {"values": clipped, "censored": sides},
        "zeros": plane | {"values": (data.lead - 1.6).clip(lower=0), "transform": "infer", "nugget": True},
        "at_both_bounds": plane | {"values": clipped, "bounds": (1.6, 5.0)},
        "counts": counts,
        "counts_nugget": counts | {"nugget": True},
        "binomial": plane | {"values": data.positives, "observations": "binomial", "trials": 12, "nugget": True},
        "presence": plane | {"values": (data.positives > 6).astype(int), "observations": "binomial"},
        "errors": plane | {"errors": 0.2},
        "errors_log": noisy | {"errors": 0.1 * data.lead},
        "errors_inferred_power": plane | {"errors": 0.1 * data.lead, "transform": "infer"},
        "time_numbers": stations | {"time": data.year},
        "time_dates": stations | {"time": pd.to_datetime(data.date)},
        "time_counts": counts | {"time": data.year},
        "batches": noisy | {"batches": data.soil},
        "batches_vecchia": noisy | vecchia | {"batches": data.soil},
        "inputs_elliptical": runs,
        "inputs_separable": runs | {"anisotropy": "separable", "prior": "exact"},
        "inputs_blended": {"function": rp.autofit, "coords": data[INPUTS], "values": data.output},
        "inputs_over_decades": runs | {"coords": data[["east", "north", "depth", "dose"]]},
        "two_inputs": runs | {"coords": data[["east", "dose"]], "anisotropy": "elliptical", "nugget": True},
        "inputs_weights": runs | {"nugget": True, "weights": 1 + data.lead},
    }


def recorded(fit: rp.Analysis, points: pd.DataFrame) -> dict[str, Any]:
    """A fit's readings, the quantiles of its parameters, and its prediction at some points, as JSON holds them."""
    readings = fit.cross_validate().table.observed
    return {
        "labels": [str(label) for label in readings.index],
        "values": readings.tolist(),
        "quadrature_error": fit.quadrature_error,
        "quantiles": {name: fit[name].ppf(LEVELS).tolist() for name in fit},
        "points": points.to_dict("list"),
        "prediction": fit.predict(points, target="observation")[["lower", "median", "upper"]].to_dict("list"),
    }


def write_records(folder: Path, records: dict[str, Any]) -> None:
    """One line for each fit."""
    lines = [f"{json.dumps(name)}: {json.dumps(record, separators=(',', ':'))}" for name, record in records.items()]
    (folder / "fits.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record_release(folder: Path) -> None:
    """Write the saved fits of the package that is on the path, and what they hold."""
    folder.mkdir(parents=True)
    data, records = make_up_data(), {}
    for name, case in cases(data[:-POINTS]).items():
        arguments = dict(case)
        function = arguments.pop("function", rp.fit)
        fit = function(**arguments, precision=COARSE)
        fit.save(folder / f"{name}.npz")
        columns = [*arguments["coords"], *arguments.get("covariates", [])]
        if "time" in arguments:
            columns.append(arguments["time"].name)
        records[name] = recorded(fit, data[columns][-POINTS:])
    write_records(folder, records)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Record the release of refprior_nb that is on the path.")
    parser.add_argument("folder", type=Path, help="a new folder, named after the version")
    print(f"Recording the package in {Path(rp.__file__).parent}")
    warnings.simplefilter("ignore", rp.RefPriorWarning)
    record_release(parser.parse_args().folder)
