#!/usr/bin/env python3
"""Gathers the public data that benches/ reads, in a folder for EERGM_DATA to name.

    soc-Epinions1    SNAP; Richardson, Agrawal and Domingos 2003
    hippie           Schaefer et al. 2012; from the examples of EstimNetDirected (Alex Stivala)
    pnet-*, bpnet    simulated with PNet and BPNet; from the same examples
    ising-8x8        the example of Borisenko, Byshkin and Lomi; from Byshkin/EquilibriumExpectation
    mesa, magnolia   statnet's simulated Add Health schools (Resnick et al. 1997; Goodreau et al. 2008);
                     from R's package ergm, which must be installed
    florentine, sampson, and ergmx's reference fits    from this repository

The data are other people's, under their own terms. Files that are already there are kept.
"""

import argparse
import functools
import http.client
import itertools
import subprocess
import sys
import urllib.request
from collections.abc import Callable
from pathlib import Path

import download_epinions

ROOT = Path(__file__).resolve().parent.parent
GITHUB = "https://raw.githubusercontent.com"
ESTIMNET = "stivalaa/EstimNetDirected/32a4120a2e9c8d8b6faec9a2417d7f0919323766"
ISING = "Byshkin/EquilibriumExpectation/7b57435d6cc241ec30e512fe08247d5a471a44d9/8x8pixels.txt"
# Each network's file, and its number of ties.
NETWORKS = {
    "hippie": ("examples/undirected/hippie_ppi_high_edgelist.txt", 47_184),
    "bpnet": ("examples/bipartite/simulated/bpnet_A6000_B750_sparse_sim100000000.net", 8_957),
    "pnet-directed": ("pythonDemo/sample_statistics_n1000_directed_binattr_sim620000000.txt", 4_895),
    "pnet-undirected": ("examples/undirected/sample_statistics_n1000_binattr_50_50_sim272500000.txt", 3_453),
}
ATTRIBUTES = {
    "pnet-directed": "pythonDemo/binaryAttributes_50_50_n1000.txt",
    "pnet-undirected": "examples/undirected/binaryAttributes_n1000_50_50.txt",
}
SCHOOLS = {"mesa": "faux.mesa.high", "magnolia": "faux.magnolia.high"}
R_PAJEK = 'cat("*Vertices ", network.size(x), "\\n*Edges\\n", sep = ""); write(t(as.edgelist(x)), "", 2)'
R_TABLE = (
    "write.csv(data.frame(id = seq_len(network.size(x)), grade = x %v% 'Grade', race = x %v% 'Race',"
    " sex = x %v% 'Sex'), row.names = FALSE, quote = FALSE)"
)


def download(url: str) -> bytes:
    with urllib.request.urlopen(url, timeout=60) as response:
        content: bytes = response.read()
    return content


def pajek(url: str, ties: int) -> bytes:
    """The file's ties in order, without the list of nodes, and without the summary that PNet appends."""
    lines = download(url).decode().splitlines()
    start = next((at for at, line in enumerate(lines) if line.lower().startswith(("*arcs", "*edges"))), 0)
    heading = lines[start].strip().title()
    rows = itertools.takewhile(lambda row: row and row[0].isdigit(), map(str.split, lines[start + 1 :]))
    pairs = ([int(node) for node in row[:2]] for row in rows)
    found = sorted(
        {tuple(pair if heading == "*Arcs" else sorted(pair)) for pair in pairs if pair[0] != pair[1]}
    )
    if len(found) != ties:
        raise ValueError(f"{url} has {len(found):,} ties, not {ties:,}")
    return "\n".join([lines[0].strip().title(), heading, *(f"{a} {b}" for a, b in found), ""]).encode()


def node_table(url: str) -> bytes:
    values = download(url).decode().split()[1:]
    if len(values) != 1000 or set(values) != {"0", "1"}:
        raise ValueError(f"{url} is not a binary attribute of 1,000 nodes")
    return "".join(["id,b\n", *(f"{node},{value}\n" for node, value in enumerate(values, 1))]).encode()


def from_r(name: str, code: str) -> bytes:
    program = f"suppressMessages(library(ergm)); data({name}); x <- {name}; {code}"
    done = subprocess.run(["Rscript", "-e", program], capture_output=True, check=False)
    if done.returncode:
        raise ValueError(f"R could not give {name}; install.packages('ergm') gets it")
    return done.stdout


def sources(github: str) -> dict[str, Callable[[], bytes]]:
    """How to get each file but Epinions."""
    getters: dict[str, Callable[[], bytes]] = {
        "networks/ising-8x8.txt": lambda: download(f"{github}/{ISING}")
    }
    for name, (path, ties) in NETWORKS.items():
        getters[f"networks/{name}.net"] = functools.partial(pajek, f"{github}/{ESTIMNET}/{path}", ties)
    for name, path in ATTRIBUTES.items():
        getters[f"networks/{name}.csv"] = functools.partial(node_table, f"{github}/{ESTIMNET}/{path}")
    for name, in_r in SCHOOLS.items():
        getters[f"networks/{name}.net"] = functools.partial(from_r, in_r, R_PAJEK)
        getters[f"networks/{name}.csv"] = functools.partial(from_r, in_r, R_TABLE)
    for name in ("florentine.net", "florentine.csv", "sampson.net", "sampson.csv"):
        getters[f"networks/{name}"] = (ROOT / "networks" / name).read_bytes
    return getters | {"reference/fits.json": (ROOT / "benches/reference/fits.json").read_bytes}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--github", default=GITHUB, help="a mirror of %(default)s")
    parser.add_argument("--epinions", default=download_epinions.URL, help="a mirror of %(default)s")
    arguments = parser.parse_args()
    epinions = functools.partial(download_epinions.download, arguments.epinions)
    failed = []
    for name, get in (sources(arguments.github) | {"networks/soc-Epinions1.txt.gz": epinions}).items():
        path: Path = arguments.folder / name
        try:
            if not path.exists():
                download_epinions.save(path, get())
            print(path)
        except (OSError, ValueError, IndexError, http.client.HTTPException, SystemExit) as error:
            failed.append(f"cannot get {name}: {error}")
    if failed:
        sys.exit("\n".join(failed))


if __name__ == "__main__":
    main()
