"""How right the default fit is: accuracy.py [errors] [coverage] [recovery]; all by default.

Needs EERGM_DATA and numpy. Times play no part, so this may share the machine.
"""

import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from common import PAPER_TERMS, data, eergm, print_table
from numpy.typing import NDArray

Figures = NDArray[np.float64]

# What pnet-directed was simulated from.
TRUTH = {
    "Arc": -1,
    "Reciprocity": 4.25,
    "AltInStars(2)": -2,
    "AltOutStars(2)": -1.5,
    "AltKTrianglesT(2)": 0.6,
    "AltTwoPathsTD(2)": -0.15,
    "Sender(b)": 1.5,
    "Receiver(b)": 1,
    "Interaction(b)": 2,
}
LARGE_TRUTH = [-8.6, -0.2, -0.3, 1.0]


def reference_fits() -> Any:
    return json.loads(data("reference/fits.json").read_text())


def files(name: str) -> list[object]:
    return ["--network", data(f"networks/{name}.net"), "--nodes", data(f"networks/{name}.csv")]


def refit(reference: Any, *options: object) -> Any:
    return eergm(
        "fit", *files(reference["network"]), "--terms", " + ".join(reference["terms"]), *options
    ).json


def column(fit: Any, field: str) -> list[float]:
    return [term[field] for term in fit["terms"]]


def worst_share(values: Sequence[float], against: Sequence[float]) -> float:
    return max(abs(value / other - 1) for value, other in zip(values, against, strict=True))


def misses(fit: Any, truth: Sequence[float], errors: Sequence[float]) -> list[float]:
    """In standard errors."""
    return [
        (got - true) / error for got, true, error in zip(column(fit, "estimate"), truth, errors, strict=True)
    ]


def theta_flag(theta: Sequence[float]) -> str:
    return "--theta=" + ",".join(map(str, theta))


def errors(_: argparse.Namespace) -> None:
    rows = []
    for reference in reference_fits():
        one, eight = (refit(reference, "--chains", chains, "--seed", chains) for chains in (1, 8))
        if one["proposals"] == 0:
            continue  # Solved exactly: there is no run to lengthen.
        reached = min(column(one, "effective_size")) ** -0.5
        longer = refit(reference, "--chains", 1, "--seed", 2, "--precision", reached / 10**0.5)
        shares = [
            worst_share(column(one, "std_error"), column(other, "std_error")) for other in (eight, longer)
        ]
        rows.append([reference["network"], len(reference["terms"]), *(f"{share:.0%}" for share in shares)])
    print_table(["network", "terms", "1 chain against 8", "against a check ten times longer"], rows)


def expected_misses(simulating: list[object], folder: Path, draws: int) -> tuple[Figures, Figures]:
    """The mean miss that the exact MLE would have on the networks in `folder`, in two parts, with no fit.

    With d = g - E g, the MLE misses by V d - V K(V d, V d) / 2 to second order, where V is the inverse of the
    statistics' covariance and K their third cumulant. The first part has the mean 0, and is chance.
    """
    sampling = ["--samples", draws, "--seed", 2, "--write", "none", "--out", folder / "long"]
    eergm("simulate", *simulating, *sampling)
    long, fitted = (
        np.loadtxt(folder / name / "statistics.csv", delimiter=",", skiprows=1)[:, 2:]
        for name in ("long", "networks")
    )
    deviations, inverse = long - long.mean(axis=0), np.linalg.inv(np.cov(long.T))
    linear = (fitted - long.mean(axis=0)) @ inverse
    squares = np.einsum("ni,ij,nj->n", deviations, linear.T @ linear / len(linear), deviations)
    return linear.mean(axis=0), -inverse @ deviations.T @ squares / len(long) / 2


def coverage(options: argparse.Namespace) -> None:
    model, truth = ["--terms", " + ".join(TRUTH)], list(TRUTH.values())
    simulating = [*files("pnet-directed"), *model, theta_flag(truth)]
    with tempfile.TemporaryDirectory() as scratch:
        sampling = ["--samples", options.networks, "--seed", 1, "--out", Path(scratch) / "networks"]
        drawn = eergm("simulate", *simulating, *sampling).json
        chance, bias = expected_misses(simulating, Path(scratch), options.draws)
        fitting = [*model, "--nodes", data("networks/pnet-directed.csv"), "--chains", options.chains]
        fits = []
        for seed, path in enumerate(drawn["networks"]):
            fits.append(eergm("fit", "--network", path, *fitting, "--seed", seed).json)
            print(f"network {seed}: {fits[-1]['verdict']}", file=sys.stderr)
    converged = [fit for fit in fits if fit["verdict"] == "converged"]
    by_term = zip(*(misses(fit, truth, column(fit, "std_error")) for fit in converged), strict=True)
    errors = np.mean([column(fit, "std_error") for fit in converged], axis=0)
    mean_misses = np.mean([misses(fit, truth, errors) for fit in converged], axis=0)
    parts = np.column_stack(
        [mean_misses, chance / errors, bias / errors, mean_misses - (chance + bias) / errors]
    )
    rows = [
        [term, TRUTH[term], f"{statistics.mean(abs(z) < 1.96 for z in zs):.1%}", *(f"{x:.2f}" for x in own)]
        for term, zs, own in zip(TRUTH, by_term, parts, strict=True)
    ]
    header = ["term", "truth", "in the 95% interval", "mean miss", "chance", "the MLE's own bias", "the rest"]
    print_table(header, rows)
    print(f"{len(converged)} of {len(fits)} fits converged.\n")


def large_network(folder: Path) -> list[object]:
    """Simulates a network of Epinions' size, and returns the flags that fit it."""
    model: list[object] = ["--terms", PAPER_TERMS, "--seed", 1]
    sampling = ["--size", 75_879, theta_flag(LARGE_TRUTH), "--samples", 1, "--out", folder / "network"]
    return ["--network", eergm("simulate", *model, *sampling).json["networks"][0], *model]


def recovery(_: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        fit = eergm("fit", *large_network(Path(scratch))).json
    figures = [
        column(fit, "estimate"),
        column(fit, "std_error"),
        misses(fit, LARGE_TRUTH, column(fit, "std_error")),
    ]
    rows = [
        [term["term"], true, *(f"{figure:.3f}" for figure in own)]
        for term, true, *own in zip(fit["terms"], LARGE_TRUTH, *figures, strict=True)
    ]
    print_table(["term", "truth", "estimate", "standard error", "miss, in standard errors"], rows)
    print(f"The verdict is {fit['verdict']}, after {fit['proposals']:,} proposals.\n")


def main() -> None:
    parts = {part.__name__: part for part in (errors, coverage, recovery)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--networks", type=int, default=200, help="for coverage")
    parser.add_argument("--draws", type=int, default=10_000, help="for the misses that are to be expected")
    parser.add_argument("--chains", type=int, default=2, help="for each of those networks")
    options = parser.parse_args()
    if not set(options.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    for name in options.parts or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
