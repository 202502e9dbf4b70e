"""Fits with every degree fixed: fixed.py [references] [coverage]; both by default. Needs EERGM_DATA."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path
from typing import Any

from accuracy import column, misses, theta_flag, worst_share
from common import data, eergm, print_table


def reference_fits() -> Any:
    return json.loads(data("reference/fixed-degrees.json").read_text())


def model(reference: Any, network: Path | None = None) -> list[object]:
    name = reference["network"]
    table = data(f"networks/{name}.csv")
    nodes: list[object] = ["--nodes", table] if table.exists() else []
    file = network or data(f"networks/{name}.net")
    return ["--network", file, *nodes, "--terms", " + ".join(reference["terms"]), "--fix", "degrees"]


def references(options: argparse.Namespace) -> None:
    """Each reference model from several seeds: the worst of each figure."""
    rows = []
    for reference in reference_fits():
        if options.only and reference["network"] not in options.only:
            continue
        runs = [eergm("fit", *model(reference), "--seed", seed) for seed in options.seeds]
        fits = [run.json for run in runs]
        errors = reference["std_error"]
        miss = max(abs(miss) for fit in fits for miss in misses(fit, reference["estimate"], errors))
        rows.append(
            [
                reference["network"],
                f"{sum(fit['verdict'] == 'converged' for fit in fits)} of {len(fits)}",
                f"{miss:.2f}",
                f"{max(worst_share(column(fit, 'std_error'), errors) for fit in fits):.0%}",
                f"{max(fit['proposals'] for fit in fits) / 1e6:.0f}",
                f"{max(run.seconds for run in runs):.0f}",
            ]
        )
    header = ["network", "converged", "estimate, in standard errors", "standard error", "million proposals"]
    print_table([*header, "seconds"], rows)


def coverage(options: argparse.Namespace) -> None:
    """Networks with cora's degrees are simulated from known parameters, and each is fitted."""
    reference = next(fit for fit in reference_fits() if fit["network"] == "cora")
    truth = reference["estimate"]
    with tempfile.TemporaryDirectory() as scratch:
        sampling = ["--samples", options.networks, "--seed", 1, "--out", scratch]
        files = eergm("simulate", *model(reference), theta_flag(truth), *sampling).json["networks"]
        fits = [
            eergm("fit", *model(reference, file), "--seed", seed, *options.flags).json
            for seed, file in enumerate(files, 1)
        ]
    print(f"{sum(fit['verdict'] == 'converged' for fit in fits)} of {len(fits)} converged")
    by_term = zip(*(misses(fit, truth, column(fit, "std_error")) for fit in fits), strict=True)
    rows = [
        [
            name,
            true,
            f"{statistics.mean(abs(miss) < 1.96 for miss in own):.1%}",
            f"{statistics.mean(own):.2f}",
        ]
        for name, true, own in zip(reference["terms"], truth, by_term, strict=True)
    ]
    print_table(["term", "truth", "in the 95% interval", "mean miss, in standard errors"], rows)


def main() -> None:
    parts = {"references": references, "coverage": coverage}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--only", nargs="+", metavar="NETWORK", help="of the reference fits")
    parser.add_argument("--networks", type=int, default=200, help="for the coverage")
    parser.add_argument("--flags", nargs=argparse.REMAINDER, default=[], help="for the coverage's fits")
    options = parser.parse_args()
    for name in options.parts or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
