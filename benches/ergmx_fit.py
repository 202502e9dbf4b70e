"""One default fit by ergmx: ergmx_fit.py NETWORK.net NODES.csv FORMULA. Prints JSON."""

import csv
import json
import sys
import time
from typing import Any

import ergmx
import igraph


def main() -> None:
    network, nodes, formula = sys.argv[1:]
    graph = igraph.Graph.Read_Pajek(network)
    with open(nodes, newline="") as table:
        rows = list(csv.DictReader(table))
    for column in rows[0]:
        values = [row[column] for row in rows]
        graph.vs[column] = list(map(int, values)) if all(map(str.isdigit, values)) else values
    began = time.perf_counter()
    # eergm computes no log-likelihood unless asked, so neither does the peer.
    fit: Any = ergmx.ergm(graph, formula, seed=1, eval_loglik=False)
    seconds = time.perf_counter() - began
    if not fit.converged:
        sys.exit("ergmx did not converge")
    # Its standard errors include the Monte Carlo error, whose share of their squares it gives in percent.
    share = max(fit.to_frame()["MCMC %"]) / 100
    print(json.dumps({"seconds": seconds, "mc_error": (share / (1 - share)) ** 0.5}))


if __name__ == "__main__":
    main()
