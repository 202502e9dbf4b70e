"""The conditional estimate: conditional.py [references] [large]; both by default.

Needs EERGM_DATA and numpy. Run nothing else meanwhile.
"""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
from accuracy import column, misses
from common import data, eergm, print_table
from intervals import simulate

CONDITIONAL = ["--estimate", "conditional"]
FILES = {"usair": "files/USAir97.net", "epinions": "networks/soc-Epinions1.txt.gz"}
LARGE_GROUP, LARGE_SWEEPS = 50, 30


def files(name: str) -> list[object]:
    table = data(f"networks/{name}.csv")
    nodes: list[object] = ["--nodes", table] if table.exists() else []
    return ["--network", data(FILES.get(name, f"networks/{name}.net")), *nodes]


def references(options: argparse.Namespace) -> None:
    rows = []
    for reference in json.loads(data("reference/conditional.json").read_text()):
        name, terms = reference["network"], " + ".join(reference["terms"])
        if options.only and name not in options.only:
            continue
        seeds = range(1, options.seeds + 1)
        runs = [eergm("fit", *files(name), "--terms", terms, *CONDITIONAL, "--seed", seed) for seed in seeds]
        off = [abs(x) for run in runs for x in misses(run.json, reference["estimate"], reference["slack"])]
        ratios = np.array([column(run.json, "std_error") for run in runs]) / reference["std_error"]
        verdicts = sorted({run.json["verdict"] for run in runs})
        most = [max(run.seconds for run in runs), max(run.megabytes for run in runs)]
        errors = f"{ratios.min():.2f} to {ratios.max():.2f}"
        rows.append(
            [name, ", ".join(verdicts), f"{max(off):.2f}", errors, f"{most[0]:.1f}", f"{most[1]:.0f}"]
        )
    header = ["network", "verdict", "worst miss, in slacks", "errors' ratios", "most seconds", "most MB"]
    print_table(header, rows)


def large(options: argparse.Namespace) -> None:
    """A mean degree of 20, about half of it within groups."""
    between = np.log(10 / options.nodes)
    truth = {"Edge": between, "AltKTriangles(2)": 0.5, "Matching(group)": -2.5 - between}
    with tempfile.TemporaryDirectory() as scratch:
        burn_in = LARGE_SWEEPS * 10 * options.nodes
        flags = ["--undirected", "--samples", 1, "--burn-in", burn_in, "--interval", 1]
        model, [network] = simulate(Path(scratch), options.nodes, LARGE_GROUP, truth, *flags)
        run = eergm("fit", "--network", network, *model, *CONDITIONAL, "--seed", 2)
    off = ", ".join(f"{z:.2f}" for z in misses(run.json, list(truth.values()), column(run.json, "std_error")))
    figures = [options.nodes, column(run.json, "observed")[0], run.seconds, run.megabytes]
    row = [*(f"{figure:,.0f}" for figure in figures), run.json["verdict"], off]
    print_table(["nodes", "ties", "seconds", "MB", "verdict", "misses, in standard errors"], [row])


def main() -> None:
    parts = {part.__name__: part for part in (references, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--only", nargs="+", metavar="NETWORK", help="of the references")
    parser.add_argument("--seeds", type=int, default=3, help="for each reference")
    parser.add_argument("--nodes", type=int, default=10**6, help="of the large network")
    options = parser.parse_args()
    if not set(options.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    for name in options.parts or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
