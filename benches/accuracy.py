"""How right the default fit is: accuracy.py [errors] [recovery]; both by default.

Needs EERGM_DATA. Times play no part, so this may share the machine.
"""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from common import PAPER_TERMS, data, eergm, print_table, run_parts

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


def errors() -> None:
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


def large_network(folder: Path) -> list[object]:
    """Simulates a network of Epinions' size, and returns the flags that fit it."""
    model: list[object] = ["--terms", PAPER_TERMS, "--seed", 1]
    sampling = ["--size", 75_879, theta_flag(LARGE_TRUTH), "--samples", 1, "--out", folder / "network"]
    return ["--network", eergm("simulate", *model, *sampling).json["networks"][0], *model]


def recovery() -> None:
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


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (errors, recovery)}, __doc__)
