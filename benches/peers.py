"""Whole default fits beside those of other programs: peers.py [ergmx] [statnet]; both by default.

Needs EERGM_DATA; ergmx, igraph and pandas from PyPI; and Rscript with ergm and jsonlite.
Run nothing else meanwhile. Our time has loading and the report in it; a peer's is that of its fit alone.
"""

import json
import math
import statistics
import sys
from collections.abc import Iterator
from typing import Any

import accuracy
import statnet
from common import ROOT, data, eergm, measure, print_table, run_parts

# A fit's name, its flags for eergm, and the peer's command.
Pairing = tuple[str, list[object], list[object]]

# Our time is the median of so many seeds, since the length of a check is a matter of chance.
SEEDS = 3
# The reference fits that statnet took longer over are timed.
LEAST_SECONDS = 5
SCHOOLS = "edges + nodematch('grade') + nodematch('race') + gwesp(0.25, fixed=TRUE)"

HALF = f"{math.log(2)}, fixed=TRUE"
# The reference fits' models in statnet's terms.
ERGMX_FORMULAS = {
    "mesa": f"edges + nodematch('grade') + nodematch('race') + gwesp({HALF})",
    "magnolia": "edges + nodematch('grade') + nodematch('race') + nodematch('sex')"
    f" + gwesp({math.log(1.3)}, fixed=TRUE)",
    "pnet-undirected": f"edges + gwdegree({HALF}) + gwesp({HALF}) + gwdsp({HALF})"
    " + nodecov('b') + nodematch('b')",
    "pnet-directed": f"edges + mutual + gwidegree({HALF}) + gwodegree({HALF}) + gwesp({HALF}) + gwdsp({HALF})"
    " + nodeocov('b') + nodeicov('b') + nodematch('b')",
}


def with_ergmx() -> Iterator[Pairing]:
    terms = {fit["network"]: " + ".join(fit["terms"]) for fit in accuracy.reference_fits()}
    for name, formula in ERGMX_FORMULAS.items():
        files = accuracy.files(name)
        peer = [sys.executable, ROOT / "benches/ergmx_fit.py", files[1], files[3], formula]
        yield name, [*files, "--terms", terms[name]], peer


def with_statnet(references: list[Any]) -> Iterator[Pairing]:
    for reference in references:
        files = statnet.files(reference["network"])
        request = {key: reference[key] for key in ("terms", "constraints", "options")}
        request |= dict(zip(["network", "nodes"], map(str, files[1::2]), strict=False))
        peer = ["Rscript", ROOT / "benches/statnet_fit.R", json.dumps(request)]
        yield reference["name"], [*files, *statnet.flags(reference)], peer


def mc_error(fit: Any) -> float:
    """The greatest among the terms, in standard errors."""
    return max(float(term["mc_error"] / term["std_error"]) for term in fit["terms"] if term["std_error"])


def compare(pairings: Iterator[Pairing]) -> None:
    rows, ratios = [], []
    for name, flags, command in pairings:
        peer = measure(command)
        runs = [eergm("fit", *flags, "--seed", 1 + seed) for seed in range(SEEDS)]
        own = sorted(runs, key=lambda run: run.seconds)[SEEDS // 2]
        ratios.append(peer.json["seconds"] / own.seconds)
        times = [f"{own.seconds:.2f}", f"{peer.json['seconds']:.1f}", f"{ratios[-1]:.1f}"]
        errors = [f"{error:.3f}" for error in (mc_error(own.json), peer.json["mc_error"])]
        memory = [f"{run.megabytes:.0f}" for run in (own, peer)]
        rows.append([name, *times, *errors, *memory, ", ".join({run.json["verdict"] for run in runs})])
    header = [
        "fit",
        "seconds",
        "the peer's",
        "ratio",
        "MC error",
        "the peer's",
        "MB",
        "the peer's",
        "verdict",
    ]
    print_table(header, rows)
    print(f"The geometric mean of the ratios is {statistics.geometric_mean(ratios):.1f}.\n")


def against_ergmx() -> None:
    compare(with_ergmx())


def against_statnet() -> None:
    references = json.loads(data("reference/statnet/fits.json").read_text())
    compare(with_statnet([each for each in references if (each["seconds"] or 0) > LEAST_SECONDS]))
    plain = {"terms": SCHOOLS, "constraints": "", "options": {}}
    compare(with_statnet([{"name": name, "network": name, **plain} for name in ("mesa", "magnolia")]))


if __name__ == "__main__":
    run_parts({"ergmx": against_ergmx, "statnet": against_statnet}, __doc__)
