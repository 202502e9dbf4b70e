"""The observed side of `eergm gof` against igraph, on the reference networks."""

import json
import math
import os
import statistics
import subprocess
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import igraph
import pytest

DATA = Path(os.environ["EERGM_DATA"])
NETWORKS = [f"reference/terms/{name}.net" for name in ["directed", "undirected", "two-mode"]] + [
    f"networks/{name}.net" for name in ["florentine", "sampson", "mesa", "dixon", "polblogs", "netscience"]
]


def measures(network: Path, folder: Path) -> dict[str, Any]:
    def eergm(*arguments: object) -> Any:
        command = [os.environ["EERGM_BINARY"], *map(str, arguments), "--json", "--quiet"]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    eergm("fit", "--network", network, "--terms", "edges", "--out", folder)
    gof = eergm("gof", folder, "--samples", 20, "--burn-in", 100, "--interval", 1, "--sources", 10**6)
    return {measure["measure"]: measure["rows"] for measure in gof["measures"]}


def shared(graph: igraph.Graph, sources: Iterable[int]) -> Counter[tuple[int, int]]:
    successors = graph.get_adjlist("out")
    paths = ((a, b) for a in sources for via in successors[a] for b in successors[via])
    return Counter((a, b) for a, b in paths if a < b or a != b and graph.is_directed())


def expectations(graph: igraph.Graph) -> tuple[dict[str, Counter[int]], dict[str, list[float]]]:
    """The distributions, and the measures that are lists of figures."""
    nodes, sizes = graph.vcount(), graph.connected_components("weak").sizes()
    lengths = Counter({int(start): count for start, _, count in graph.path_length_hist().bins()})
    pairs = nodes * (nodes - 1) / (1 if graph.is_directed() else 2)
    counts = {"component size": Counter(sizes), "geodesic distance": lengths}
    figures = {
        "model statistics": [graph.ecount()],
        "largest component": [max(sizes) / nodes],
        "reach": [lengths.total() / pairs, graph.average_path_length()],
    }
    if "type" in graph.vs.attributes():
        for name, kind, projection in zip(
            ["first", "second"], [False, True], graph.bipartite_projection(), strict=True
        ):
            counts[f"{name}-mode degree"] = Counter(graph.vs.select(type=kind).degree())
            counts[f"{name}-mode shared partners"] = Counter(projection.es["weight"])
        cycles = graph.count_subisomorphisms_vf2(igraph.Graph.Ring(4))
        figures["clustering"] = [
            cycles / graph.count_subisomorphisms_vf2(igraph.Graph.Ring(4, circular=False))
        ]
        ends = [[graph.degree(end) for end in sorted(tie)] for tie in graph.get_edgelist()]
        figures["assortativity"] = [statistics.correlation(*zip(*ends, strict=True))]
        return counts, figures

    partners, plain = shared(graph, range(nodes)), graph.as_undirected()
    counts["dyadwise shared partners"] = Counter(partners.values())
    counts["edgewise shared partners"] = Counter(partners[tie] for tie in graph.get_edgelist())
    figures["clustering"] = [plain.transitivity_undirected(), plain.transitivity_avglocal_undirected()]
    figures["assortativity"] = [graph.assortativity_degree()]
    local = list(zip(plain.degree(), plain.transitivity_local_undirected(), strict=True))
    figures["clustering by degree"] = [
        statistics.fmean([value for degree, value in local if degree.bit_length() == bits] or [0])
        for bits in range(2, plain.maxdegree().bit_length() + 1)
    ]
    census = list(graph.as_directed().triad_census())
    if graph.is_directed():
        counts |= {"in-degree": Counter(graph.indegree()), "out-degree": Counter(graph.outdegree())}
        figures |= {"reciprocity": [graph.reciprocity()], "triad census": census}
    else:
        counts["degree"] = Counter(graph.degree())
        figures["triad census"] = [census[place] for place in (0, 2, 10, 15)]
    return counts, figures


@pytest.mark.parametrize("network", NETWORKS)
def test_summaries_equal_igraphs(network: str, tmp_path: Path) -> None:
    found = measures(DATA / network, tmp_path / "run")
    counts, figures = expectations(igraph.Graph.Read_Pajek(str(DATA / network)).simplify())
    assert set(found) == set(counts) | set(figures)
    for name, expected in counts.items():
        binned = [
            sum(expected[value] for value in range(row["range"][0], row["range"][1] + 1))
            for row in found[name]
        ]
        assert [row["observed"] for row in found[name]] == binned, name
        assert sum(binned) == expected.total(), name
    for name, values in figures.items():
        for row, value in zip(found[name], values, strict=True):
            assert math.isclose(row["observed"], value, rel_tol=1e-10), (name, row["label"])
