"""eergm beside EstimNetDirected: speed.py [epinions] [models] [cores] [degrees] [earlier]; all by default.

Needs EERGM_DATA and ESTIMNET (see estimnet.py). `earlier` needs only EERGM_EARLIER, another build of eergm.
Run nothing else meanwhile.
"""

import subprocess
import tempfile
from pathlib import Path

import estimnet
from accuracy import large_network
from common import PAPER_TERMS, ROOT, Measured, binary, data, eergm, measure, print_table, required, run_parts
from estimnet import Case, PeerRun
from peers import mc_error

EPINIONS = "soc-Epinions1.txt.gz"
STARS = "AltInStars(2), AltOutStars(2)"
TRIANGLES = ", ".join(f"AltKTriangles{kind}(2)" for kind in "TCDU")
TWO_MODE = ", ".join(f"Bipartite{term}{mode}(2)" for term in ["AltStars", "AltKCycles"] for mode in "AB")
PAPER = Case(
    "Epinions, the paper's model",
    EPINIONS,
    f"{STARS}, AltKTrianglesT(2)",
    "directed",
    2e-5,
    1000,
    300,
    100_000,
)
OTHERS = [
    Case(
        "Epinions, nine terms",
        EPINIONS,
        f"Reciprocity, {STARS}, {TRIANGLES}, AltTwoPathsT(2)",
        "directed",
        2e-5,
        10,
        30,
        2000,
    ),
    Case(
        "hippie",
        "hippie.net",
        "AltStars(2), AltKTriangles(2), AltTwoPaths(2)",
        "undirected",
        1e-3,
        10,
        200,
        5000,
    ),
    Case("bpnet", "bpnet.net", TWO_MODE, "two-mode", 1e-3, 100, 1000, 10_000),
]
# With the paper's rule the statistics match on Epinions after this many proposals.
PEER_MATCHES_AFTER = 39e6


def side_by_side(case: Case, builds: list[Path]) -> tuple[PeerRun, float, list[object]]:
    """The fastest build's run, our rate, and a row for `print_rates`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        peer = max((estimnet.run(build, case, folder) for build in builds), key=lambda run: run.rate)
        settings = estimnet.write_settings(case, case.own_steps, folder)
        # The budget cuts short the check that follows the steps, which the peer does not make.
        options = ["--max-proposals", 800_000, "--chains", 1, "--threads", 1, "--seed", 1]
        own = eergm("fit", settings, *options, folder=folder)
    phase = next(phase for phase in own.json["phases"] if phase["name"] == "estimate")
    rate: float = phase["proposals"] / phase["seconds"]
    figures = [rate, peer.rate, rate / peer.rate, own.megabytes, peer.megabytes]
    return peer, rate, [case.name, *(f"{figure:,.0f}" for figure in figures), peer.build]


def print_rates(rows: list[list[object]]) -> None:
    print_table(["model", "proposals/s", "the peer's", "ratio", "MB", "the peer's", "its build"], rows)


def default_epinions(*options: object) -> Measured:
    return eergm(
        "fit", "--network", data(f"networks/{EPINIONS}"), "--terms", PAPER_TERMS, "--seed", 1, *options
    )


def seconds_to_match(peer: PeerRun) -> float:
    return peer.seconds_before + PEER_MATCHES_AFTER / peer.rate


def epinions() -> None:
    peer, rate, row = side_by_side(PAPER, estimnet.builds()[:1])
    print_rates([row])
    limit = float(subprocess.check_output(["cargo", "bench", "--quiet", "--bench", "limit"], cwd=ROOT))
    print(f"Memory alone would allow {limit:,.0f} proposals/s; we make {rate / limit:.0%} of that.\n")

    fit = default_epinions("--chains", 1)
    sampling = sum(phase["seconds"] for phase in fit.json["phases"])
    # All the time outside the phases counts as loading, though some of it comes after them.
    own = fit.seconds - sampling + fit.json["by_chain"][0]["matched_after_seconds"]
    theirs = seconds_to_match(peer)
    print(f"The statistics match after {own:.2f} s, {theirs / own:,.0f} times sooner.")
    print(f"The peer needs {theirs:,.0f} s, of which {peer.seconds_before:.0f} to load and start.\n")


def models() -> None:
    # On Epinions the peer's two-path tables need tens of gigabytes as arrays, and are slower when hashed.
    builds = estimnet.builds()
    print_rates(
        [side_by_side(case, builds[:1] if case.network == EPINIONS else builds)[2] for case in OTHERS]
    )


def cores() -> None:
    one, two = (default_epinions("--chains", count, "--threads", count).seconds for count in (1, 2))
    print(f"One chain takes {one:.1f} s, and two on two cores {two:.1f} s: {two / one:.2f} times as long.\n")


def degrees() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        theirs = seconds_to_match(estimnet.run(estimnet.builds()[0], PAPER, Path(scratch)))
    network = data(f"networks/{EPINIONS}")
    own = eergm("fit", ROOT / "config/epinions-degrees.toml", "--network", network)
    print(f"With fixed degrees the verdict is {own.json['verdict']} after {own.seconds:.0f} s.")
    print(f"The peer matches the statistics after {theirs:,.0f} s, {theirs / own.seconds:.1f} times that.\n")


def earlier() -> None:
    """Default fits of one simulated network of Epinions' size."""
    builds = {"earlier": required("EERGM_EARLIER", "an earlier build of eergm"), "this": binary()}
    with tempfile.TemporaryDirectory() as scratch:
        fit = ["fit", *large_network(Path(scratch)), "--json", "--quiet"]
        runs = {name: measure([build, *fit]) for name, build in builds.items()}
    rows = [
        [name, run.json["verdict"], f"{run.seconds:.0f}", run.json["proposals"], f"{mc_error(run.json):.3f}"]
        for name, run in runs.items()
    ]
    print_table(["build", "verdict", "seconds", "proposals", "MC error"], rows)


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (epinions, models, cores, degrees, earlier)}, __doc__)
