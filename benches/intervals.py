"""How often the 95% intervals cover the truth: intervals.py [free] [fixed] [conditional]; all by default.

The same simulated networks are fitted in each way. Needs numpy. Times play no part.
"""

import argparse
import statistics
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from accuracy import theta_flag
from common import eergm, print_table

# Each with the verdict that it should have.
ESTIMATES = {
    "free": ([], "converged"),
    "fixed": (["--fix", "degrees"], "converged"),
    "conditional": (["--estimate", "conditional"], "conditional"),
}
TRUTHS = {
    "undirected": {"Edge": -3.8, "AltStars(2)": -0.2, "AltKTriangles(2)": 0.5, "Matching(group)": 1.6},
    "directed": {
        "Arc": -4.2,
        "Reciprocity": 1.5,
        "AltInStars(2)": -0.2,
        "AltKTrianglesT(2)": 0.4,
        "Matching(group)": 1.3,
    },
}
NODES, GROUP = 200, 20


def simulate(folder: Path, nodes: int, group: int, truth: Mapping[str, float], *flags: object) -> Any:
    """Returns the flags of the model, and the paths of its networks. The nodes are in groups of one size."""
    rows = np.column_stack([np.arange(nodes) + 1, np.arange(nodes) // group])
    np.savetxt(folder / "nodes.csv", rows, "%d,g%d", header="id,group", comments="")
    model: list[object] = ["--nodes", folder / "nodes.csv", "--terms", " + ".join(truth)]
    sampling = ["--size", nodes, theta_flag(list(truth.values())), "--seed", 1, "--out", folder / "drawn"]
    return model, eergm("simulate", *model, *sampling, *flags).json["networks"]


def rows_of(fits: list[Any], truth: Mapping[str, float]) -> list[list[Any]]:
    """For each term that has an estimate: the share covered, and the mean and the spread of the misses."""
    rows = []
    for index, (name, true) in enumerate(truth.items()):
        terms = [fit["terms"][index] for fit in fits if not fit["terms"][index]["constant"]]
        if misses := [(term["estimate"] - true) / term["std_error"] for term in terms]:
            covered = statistics.mean(abs(miss) < 1.96 for miss in misses)
            rows.append([name, covered, statistics.mean(misses), statistics.stdev(misses)])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--networks", type=int, default=200, help="of each kind")
    options = parser.parse_args()
    if not set(options.parts) <= set(ESTIMATES):
        parser.error(f"the parts are {', '.join(ESTIMATES)}")
    for part in options.parts or ESTIMATES:
        flags, verdict = ESTIMATES[part]
        rows: list[list[Any]] = []
        for kind, truth in TRUTHS.items():
            with tempfile.TemporaryDirectory() as scratch:
                sampling = [f"--{kind}", "--samples", options.networks]
                model, paths = simulate(Path(scratch), NODES, GROUP, truth, *sampling)
                runs = [
                    eergm("fit", "--network", path, *model, *flags, "--seed", n)
                    for n, path in enumerate(paths)
                ]
            fits = [run.json for run in runs if run.json["verdict"] == verdict]
            rows += [[f"{kind}, {len(fits)} of {len(runs)}", *row] for row in rows_of(fits, truth)]
        shown = [[*row[:2], f"{row[2]:.1%}", f"{row[3]:.2f}", f"{row[4]:.2f}"] for row in rows]
        print(
            f"{part}: on average over the terms, {statistics.mean(row[2] for row in rows):.1%} are covered."
        )
        print_table([f"`{verdict}`", "term", "in the 95% interval", "mean miss", "its sd"], shown)


if __name__ == "__main__":
    main()
