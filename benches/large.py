"""Simulated networks whose heavy-tailed degrees are held fixed: time, memory, and the miss of the true θ."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from accuracy import column, misses, theta_flag
from common import eergm, print_table
from generate import TAIL

TRUTH = {"AltKTriangles(2)": 0.5, "Matching(group)": 2.0}
TIES_PER_NODE, GROUPS, WITHIN_SHARE = 10, 20, 0.25
# At these parameters the statistics relax within about five sweeps.
BURN_IN_SWEEPS = 50
HEADER = ["nodes", "ties", "largest degree", "verdict", "misses", "million proposals", "seconds", "MB"]


def simulate(nodes: int, folder: Path) -> None:
    """Joins nodes in proportion to Pareto weights, then runs the model from there. A size has one result."""
    random = np.random.default_rng(1)
    weights = random.pareto(TAIL, nodes) + 0.1
    ties = TIES_PER_NODE * nodes
    ends = random.choice(nodes, size=(ties + ties // 10, 2), p=weights / weights.sum())
    group = random.integers(GROUPS, size=nodes)
    # Pairing some of the ends in the order of their groups starts the run near the model's homophily.
    within = ends[: int(WITHIN_SHARE * len(ends))].ravel()
    within[:] = within[np.argsort(group[within], kind="stable")]
    ends.sort()
    keys = np.unique(ends[ends[:, 0] < ends[:, 1]] @ [nodes, 1])
    ends = np.column_stack(np.divmod(random.choice(keys, ties, replace=False), nodes))
    folder.mkdir(parents=True, exist_ok=True)
    np.savetxt(folder / "start.net", ends + 1, "%d", header=f"*Vertices {nodes}\n*Edges", comments="")
    np.savetxt(
        folder / "nodes.csv",
        np.column_stack([np.arange(nodes) + 1, group]),
        "%d,g%d",
        header="id,group",
        comments="",
    )
    (folder / "largest-degree").write_text(str(np.bincount(ends.ravel()).max()))
    sampling = [
        "--samples",
        1,
        "--burn-in",
        BURN_IN_SWEEPS * ties,
        "--interval",
        1,
        "--out",
        folder / "drawn",
    ]
    eergm("simulate", *model(folder, "start.net"), theta_flag(list(TRUTH.values())), *sampling, "--seed", 1)


def model(folder: Path, network: str) -> list[object]:
    files = ["--network", folder / network, "--nodes", folder / "nodes.csv"]
    return [*files, "--terms", " + ".join(TRUTH), "--fix", "degrees"]


def fit(nodes: int, folder: Path, flags: list[str]) -> list[object]:
    network = "drawn/network-1.net"
    if not (folder / network).exists():
        simulate(nodes, folder)
    run = eergm("fit", *model(folder, network), "--seed", 2, *flags)
    off = misses(run.json, list(TRUTH.values()), column(run.json, "std_error"))
    return [
        f"{nodes:,}",
        f"{TIES_PER_NODE * nodes:,}",
        f"{int((folder / 'largest-degree').read_text()):,}",
        run.json["verdict"],
        ", ".join(f"{miss:.2f}" for miss in off),
        *(f"{figure:,.0f}" for figure in (run.json["proposals"] / 1e6, run.seconds, run.megabytes)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to `eergm fit`.")
    parser.add_argument("--sizes", type=int, nargs="+", default=[10**4, 10**5, 10**6], help="in nodes")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to leave and find the networks")
    options, flags = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, rows = (options.keep or Path(scratch)).resolve(), []
        for nodes in options.sizes:
            rows.append(fit(nodes, folder / str(nodes), flags))
            print_table(HEADER, rows)


if __name__ == "__main__":
    main()
