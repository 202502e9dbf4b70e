"""Whether `eergm suggest` finds a term that was left out, and whether z is standard normal if none was."""

import argparse
import random
import statistics
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import eergm, print_table

NODES = 300
LEAST_FOUND = 0.9


@dataclass
class Truth:
    """A model by its terms' parameters, and the terms to leave out in turn."""

    flags: list[str]
    theta: dict[str, float]
    omitted: list[str]


TRUTHS = [
    Truth(
        ["--undirected"],
        {"Edge": -5.0, "AltKTriangles(2)": 0.6, "Matching(team)": 1.0, "Activity(senior)": 0.4},
        ["AltKTriangles(2)", "Matching(team)", "Activity(senior)"],
    ),
    Truth(
        ["--undirected"],
        {"Edge": -1.0, "AltStars(2)": -0.8, "Diff(age)": -0.03},
        ["AltStars(2)", "Diff(age)"],
    ),
    Truth(["--undirected"], {"Edge": -2.5, "AltTwoPaths(2)": -0.15}, ["AltTwoPaths(2)"]),
    Truth(
        ["--directed"],
        {"Arc": -5.2, "Reciprocity": 2.5, "AltKTrianglesT(2)": 0.6, "Receiver(senior)": 0.6},
        ["Reciprocity", "AltKTrianglesT(2)", "Receiver(senior)"],
    ),
    Truth(
        ["--directed"],
        {"Arc": -6.0, "AltInStars(2)": 0.9, "ContinuousSender(age)": -0.02, "Matching(team)": 1.0},
        ["AltInStars(2)", "ContinuousSender(age)"],
    ),
]


def write_nodes(folder: Path) -> Path:
    """With a column, `floor`, that no true model uses."""
    draw = random.Random(1)
    rows = [
        f"{node},{draw.choice('abcde')},{int(draw.random() < 0.3)},"
        f"{draw.randint(20, 60)},{draw.choice('xyz')}"
        for node in range(1, NODES + 1)
    ]
    path = folder / "nodes.csv"
    path.write_text("\n".join(["id,team,senior,age,floor", *rows, ""]))
    return path


def simulated(truth: Truth, nodes: Path, count: int) -> list[str]:
    theta = ",".join(map(str, truth.theta.values()))
    model = ["--terms", " + ".join(truth.theta), f"--theta={theta}", *truth.flags, "--nodes", nodes]
    where = ["--out", nodes.parent / "networks", "--force", "--seed", 1]
    return list(eergm("simulate", "--size", NODES, "--samples", count, *model, *where).json["networks"])


def suggestions(network: str, nodes: Path, terms: list[str], seed: int) -> list[dict[str, Any]]:
    """The tests allow for a fit's Monte Carlo error, so a rough fit will do."""
    run = nodes.parent / "run"
    model = ["--network", network, "--nodes", nodes, "--terms", " + ".join(terms)]
    eergm("fit", *model, "--out", run, "--force", "--seed", seed, "--chains", 1)
    return list(eergm("suggest", run, "--seed", seed).json["suggestions"])


def power(nodes: Path, count: int) -> bool:
    rows, found = [], 0
    for truth in TRUTHS:
        networks = simulated(truth, nodes, count)
        for omitted in truth.omitted:
            rest = [term for term in truth.theta if term != omitted]
            firsts = [suggestions(network, nodes, rest, seed)[0] for seed, network in enumerate(networks)]
            right = [first for first in firsts if first["term"] == omitted]
            others = Counter(first["term"] for first in firsts if first["term"] != omitted)
            step = f"{statistics.median(first['estimate'] for first in right):.3g}" if right else "-"
            rows.append([omitted, truth.theta[omitted], step, f"{len(right)} of {count}", ", ".join(others)])
            found += len(right)
    print_table(["left out", "parameter", "median one-step estimate", "first", "first instead"], rows)
    print(f"first in {found} of {len(rows) * count}\n")
    return found >= LEAST_FOUND * len(rows) * count


def calibration(nodes: Path, count: int) -> bool:
    truth, by_term = TRUTHS[0], defaultdict(list)
    for seed, network in enumerate(simulated(truth, nodes, count)):
        for suggestion in suggestions(network, nodes, list(truth.theta), seed):
            by_term[suggestion["term"]].append(suggestion)
    rows, is_normal = [], True
    for term, tests in sorted(by_term.items()):
        z = [test["z"] for test in tests]
        mean, sd, rare = statistics.fmean(z), statistics.pstdev(z), sum(test["rare"] for test in tests)
        rows.append([term, f"{mean:.2f}", f"{sd:.2f}", sum(abs(value) > 1.96 for value in z), rare])
        # Four standard errors of a normal sample's mean, and of its standard deviation.
        if 2 * rare < len(tests):
            is_normal &= abs(mean) < 4 / count**0.5 and abs(sd - 1) < 4 / (2 * count) ** 0.5
    print_table(["term", "mean z", "sd of z", f"beyond 1.96, of {count}", "marked rare"], rows)
    return is_normal


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=10, help="for each term left out [default: 10]")
    parser.add_argument("--null", type=int, default=100, help="from the true model [default: 100]")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        nodes = write_nodes(Path(scratch))
        if options.networks and not power(nodes, options.networks):
            sys.exit(f"the missing term was first in under {LEAST_FOUND:.0%} of the networks")
        if options.null and not calibration(nodes, options.null):
            sys.exit("some z is not standard normal")


if __name__ == "__main__":
    main()
