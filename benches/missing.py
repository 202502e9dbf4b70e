"""Coverage of 95% intervals with a fifth of the pairs hidden: missing.py [--networks N] [MODEL...].

Networks are simulated from known parameters, and each is fitted with its hidden pairs as NA. Times play no
part, so this may share the machine.
"""

import argparse
import random
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import eergm, print_table

HIDDEN_SHARE = 0.2
GROUPS = 3


@dataclass
class Truth:
    nodes: int
    directed: bool
    formula: str
    theta: list[float]


MODELS = {
    "mutual": Truth(40, True, "edges + mutual + nodematch('group')", [-3, 2, 1]),
    "closure": Truth(50, False, "edges + nodematch('group') + gwesp(0.25, fixed=TRUE)", [-3.6, 0.8, 0.6]),
}


def with_hidden_pairs(pajek: Path, truth: Truth, generator: random.Random) -> str:
    """A simulated network as a matrix."""
    lines = pajek.read_text().lower().splitlines()
    first = next(number for number, line in enumerate(lines) if line.startswith(("*arcs", "*edges")))
    ties = {(int(line.split()[0]) - 1, int(line.split()[1]) - 1) for line in lines[first + 1 :]}
    nodes = range(truth.nodes)
    pairs = [(i, j) for i in nodes for j in nodes if i < j or (i > j and truth.directed)]
    cells = dict.fromkeys(ties, "1") | dict.fromkeys(
        generator.sample(pairs, round(HIDDEN_SHARE * len(pairs))), "NA"
    )
    if not truth.directed:
        cells |= {(j, i): cell for (i, j), cell in cells.items()}
    return "".join(",".join(cells.get((i, j), "0") for j in nodes) + "\n" for i in nodes)


def fits(truth: Truth, options: argparse.Namespace, scratch: Path) -> list[Any]:
    table, matrix, generator = scratch / "nodes.csv", scratch / "ties.csv", random.Random(1)
    table.write_text("id,group\n" + "".join(f"{node + 1},{node % GROUPS}\n" for node in range(truth.nodes)))
    model = ["--nodes", table, "--directed" if truth.directed else "--undirected", "--formula", truth.formula]
    sampling = [f"--theta={','.join(map(str, truth.theta))}", "--samples", options.networks, "--seed", 1]
    found = []
    for seed, path in enumerate(
        eergm("simulate", *model, *sampling, "--out", scratch / "networks").json["networks"]
    ):
        matrix.write_text(with_hidden_pairs(Path(path), truth, generator))
        found.append(
            eergm("fit", "--network", matrix, *model, "--chains", options.chains, "--seed", seed).json
        )
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help=" or ".join(MODELS))
    parser.add_argument("--networks", type=int, default=200)
    parser.add_argument("--chains", type=int, default=1)
    options = parser.parse_args()
    for name in options.models or MODELS:
        with tempfile.TemporaryDirectory() as scratch:
            found = fits(MODELS[name], options, Path(scratch))
        converged = [fit["terms"] for fit in found if fit["verdict"] == "converged"]
        rows = []
        for true, terms in zip(MODELS[name].theta, zip(*converged, strict=True), strict=True):
            misses = [(term["estimate"] - true) / term["std_error"] for term in terms]
            covered = statistics.mean(abs(miss) < 1.96 for miss in misses)
            rows.append([terms[0]["term"], true, f"{covered:.1%}", f"{statistics.mean(misses):.2f}"])
        print_table(["term", "truth", "in the 95% interval", "mean miss, in standard errors"], rows)
        print(f"{len(converged)} of {len(found)} fits of {name} converged.\n")


if __name__ == "__main__":
    main()
