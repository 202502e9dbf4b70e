"""Fits small models from many seeds. Each must be `converged`, or `pseudo` if that is asked for, and agree.

Usage: seeds.py [lazega] [tutorial] [ergmx] [statnet]
"""

import json
from collections.abc import Sequence
from typing import Any

import accuracy
import statnet
from common import ROOT, data, eergm, print_table, run_parts

SEEDS = 20
HEADER = [
    "fit",
    "verified",
    "worst estimate, in standard errors",
    "worst standard error",
    "worst Monte Carlo error",
]
TUTORIAL = "Arc + Reciprocity + Matching(team) + Receiver(senior)"


def row(name: str, arguments: Sequence[object], reference: Any, seeds: int = SEEDS) -> list[object]:
    """Against a reference's `estimate` and `std_error`, or else a fit that is five times as precise."""
    fits = [eergm("fit", *arguments, "--seed", seed).json for seed in range(1, seeds + 1)]
    if reference is None:
        precise = eergm("fit", *arguments, "--seed", 0, "--precision", 0.011).json
        reference = {field: accuracy.column(precise, field) for field in ("estimate", "std_error")}
    verified = [fit for fit in fits if fit["verdict"] in ("converged", "pseudo")]
    figures = [
        (
            abs(term["estimate"] - estimate) / error,
            abs(term["std_error"] / error - 1),
            term["mc_error"] / error,
        )
        for fit in verified
        for term, estimate, error in zip(
            fit["terms"], reference["estimate"], reference["std_error"], strict=True
        )
        if error is not None
    ]
    miss, share, noise = map(max, zip(*figures, strict=True))
    return [name, f"{len(verified)} of {seeds}", f"{miss:.2f}", f"{share:.0%}", f"{noise:.3f}"]


def lazega() -> None:
    model = [*accuracy.files("lazega"), "--terms", "Edge + AltKTriangles(2) + Matching(office)"]
    reference = {"estimate": [-4.235, 1.094, 0.769], "std_error": [0.302, 0.158, 0.167]}
    print_table(HEADER, [row("lazega", model, reference, 100)])


def tutorial() -> None:
    files = [
        "--network",
        ROOT / "networks/tutorial-ties.csv",
        "--nodes",
        ROOT / "networks/tutorial-people.csv",
    ]
    closure = [*files, "--terms", f"{TUTORIAL} + AltKTrianglesT(2)"]
    models = {
        "pairs": [*files, "--terms", TUTORIAL],
        "closure": closure,
        "degrees": [*closure, "--fix", "degrees"],
    }
    print_table(HEADER, [row(name, model, None) for name, model in models.items()])


def of_ergmx() -> None:
    def model(fit: Any) -> list[object]:
        return [*accuracy.files(fit["network"]), "--terms", " + ".join(fit["terms"])]

    print_table(HEADER, [row(fit["network"], model(fit), fit) for fit in accuracy.reference_fits()])


def of_statnet() -> None:
    fits = json.loads(data("reference/statnet/fits.json").read_text())
    print_table(
        HEADER, [row(fit["name"], [*statnet.files(fit["network"]), *statnet.flags(fit)], fit) for fit in fits]
    )


if __name__ == "__main__":
    run_parts({"lazega": lazega, "tutorial": tutorial, "ergmx": of_ergmx, "statnet": of_statnet}, __doc__)
