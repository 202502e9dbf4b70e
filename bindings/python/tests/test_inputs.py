"""Each kind of input gives the network that its file gives."""

import math
import pickle
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import eergm

TIES = [(3, 0), (0, 1), (1, 0), (2, 3), (1, 3), (4, 2)]
NAMED = [("cy", "al"), ("al", "bo"), ("bo", "al"), ("di", "cy")]


def matrix() -> Any:
    cells = np.zeros((5, 5), dtype=int)
    cells[tuple(zip(*TIES, strict=True))] = 1
    return cells


def labelled_ties(network: eergm.Network) -> set[tuple[str, str]]:
    return {(network.labels[a], network.labels[b]) for a, b in network.ties}


@pytest.mark.parametrize(
    "make",
    [
        lambda: TIES,
        lambda: np.array(TIES),
        lambda: np.array(TIES, dtype=float),
        lambda: np.array(TIES, dtype=np.uint8),
        lambda: np.array(TIES).astype(str),
        lambda: pd.DataFrame(TIES),
        lambda: pd.DataFrame(TIES, columns=["a", "b"], dtype="Int64"),
        lambda: pd.DataFrame(TIES, columns=["a", "b"], dtype="category"),
        lambda: pd.DataFrame([(b, a) for a, b in TIES], columns=["target", "source"]),
        lambda: pd.DataFrame([("x", *tie) for tie in TIES], columns=["kind", "from", "to"]),
        lambda: pd.DataFrame([(*tie, 2) for tie in TIES] + [(4, 0, 0)], columns=["from", "to", "weight"]),
        lambda: pl.DataFrame(TIES, schema=["a", "b"], orient="row"),
        lambda: {"from": [a for a, _ in TIES], "to": [b for _, b in TIES]},
        lambda: nx.DiGraph(TIES),
        lambda: nx.MultiDiGraph(TIES + TIES),
        lambda: igraph.Graph(TIES, directed=True),
        matrix,
        lambda: matrix().astype(bool),
        lambda: matrix().tolist(),
        lambda: np.asfortranarray(matrix()),
        lambda: pd.DataFrame(matrix()),
        lambda: pd.DataFrame(matrix(), index=list("abcde"), columns=list("abcde"))[list("edcba")],
        lambda: scipy.sparse.csr_array(matrix()),
        *(
            partial(getattr(scipy.sparse, f"{form}_{kind}"), matrix())
            for form in ("bsr", "coo", "csc", "dia", "dok", "lil")
            for kind in ("array", "matrix")
        ),
        lambda: pd.DataFrame(matrix(), columns=list("abcde")),
        lambda: pd.DataFrame(matrix()).astype("Int64"),
        lambda: pl.DataFrame(matrix(), schema=list("abcde"), orient="row"),
        lambda: pd.DataFrame(matrix(), index=list("abcde")),
        lambda: pd.DataFrame(TIES, index=range(10, 16), columns=["a", "b"]),
    ],
)
def test_every_form_of_one_network(make: Callable[[], Any]) -> None:
    network = eergm.read(make())
    assert (network.ties, network.directed, network.number_of_nodes()) == (sorted(TIES), True, 5)
    undirected = eergm.read(make(), directed=False)
    assert undirected.ties == sorted({(min(tie), max(tie)) for tie in TIES}) and not undirected.directed


@pytest.mark.parametrize(
    ("ties", "two_mode"),
    [
        (NAMED, None),
        ([(70, 8), (8, 1000), (9, 70)], None),
        ([(70, 8), (8, 1000), (9, 70)], True),
        ([("cy", "go"), ("al", "chess"), ("cy", "chess")], True),
    ],
)
def test_nodes_are_in_the_order_of_a_files(ties: list[Any], two_mode: bool | None) -> None:
    frame = pd.DataFrame(ties, columns=["source", "target"])
    frame.to_csv("ties.csv", index=False)
    networks = [eergm.read(data, two_mode=two_mode, format="edge-list") for data in (frame, Path("ties.csv"))]
    assert len({repr((network.labels, network.ties, network.first_mode)) for network in networks}) == 1


def test_a_node_table_adds_isolates_and_keeps_its_types() -> None:
    people = pd.DataFrame(
        {
            "rank": pd.Categorical(["low", "high", "high", None, "low"], ["low", "high"]),
            "land": ["NA", "DE", "NA", "007", "DE"],
            "age": [1.5, 2, 3, 4, 5],
            "keen": [True, False, True, True, False],
        },
        index=["ed", "di", "cy", "bo", "al"],
    )
    network = eergm.read(NAMED, people)
    assert network.labels == ["cy", "al", "bo", "di", "ed"]
    assert network.attributes["land"] == ["NA", "DE", "007", "DE", "NA"]
    assert network.attributes["rank"] == ["high", "low", None, "high", "low"]
    assert set(network.attributes) == {"id", *people}
    counts = eergm.stats(NAMED, formula="nodeocov('age') + nodeofactor('keen')", nodes=people)
    assert dict(counts) == {"nodeocov.age": 14, "nodeofactor.keen.TRUE": 2}
    whole = eergm.stats(NAMED, formula="nodefactor('rank')", nodes=people.fillna({"rank": "low"}))
    assert dict(whole) == {"nodefactor.rank.high": 3}

    graph = nx.DiGraph(NAMED)
    nx.set_node_attributes(graph, {"al": 1, "di": 2}, "own")
    table = pl.DataFrame({"name": ["al", "bo", "cy", "di"], "age": [5, 4, None, 2]})
    table.write_csv("people.csv")
    for nodes in (table, "people.csv", table.to_dict(as_series=False)):
        found = eergm.read(graph, nodes).attributes
        assert (found["age"], found["own"]) == ([None, 5, 4, 2], [None, 1, None, 2])
    with pytest.raises(eergm.InputError, match="di"):
        eergm.read(graph, table.head(3))


def test_a_graphs_numbered_nodes_meet_their_rows_and_covariates_whatever_their_order() -> None:
    graph = nx.DiGraph(TIES)
    assert list(graph) != sorted(graph)
    ages = pd.DataFrame({"age": [10, 20, 30, 40, 50]})
    cells = np.array([[10.0 * a + b for b in graph] for a in graph])
    frame = pd.DataFrame(cells, index=list(graph), columns=list(graph))
    weighted = nx.DiGraph((a, b, {"weight": 10 * a + b}) for a in range(5) for b in range(5) if a != b)
    covariates = {
        "a": cells,
        "b": scipy.sparse.coo_array(cells),
        "c": frame.sort_index(ascending=False),
        "d": weighted,
    }
    terms = "ContinuousSender(age) + " + " + ".join(f"edgecov({name})" for name in covariates)
    counts = eergm.stats(graph, terms, nodes=ages, covariates=covariates)
    assert list(counts) == [sum(10 * a + 10 for a, _ in TIES)] + [sum(10 * a + b for a, b in TIES)] * 4
    with pytest.raises(eergm.InputError, match="4 rows"):
        eergm.stats(graph, "edgecov(a)", covariates={"a": cells[:4]})


def test_two_modes() -> None:
    graph = nx.Graph([("chess", "al"), ("bo", "chess"), ("bo", "choir"), ("cy", "choir")])
    nx.set_node_attributes(graph, {node: int(node.startswith("ch")) for node in graph}, "bipartite")
    cells = pd.DataFrame([[1, 0], [1, 1], [0, 1]], index=["al", "bo", "cy"], columns=["chess", "choir"])
    networks = [eergm.read(graph), eergm.read(cells, two_mode=True)]
    networks += [eergm.read(networks[0].to_igraph()), eergm.read(networks[1].to_networkx())]
    for network in networks:
        assert network.first_mode == 3
        assert labelled_ties(network) == {("al", "chess"), ("bo", "chess"), ("bo", "choir"), ("cy", "choir")}
    assert eergm.read(graph, two_mode=False).first_mode is None
    assert eergm.read(cells.to_numpy().T, two_mode=True).ties == [(0, 2), (0, 3), (1, 3), (1, 4)]
    assert eergm.stats(graph, "edgecov(x)", covariates={"x": cells * 2.5}).item() == 10


def test_weights_gaps_and_loops() -> None:
    cells = np.array([[1, 3, math.nan], [1, 0, 9], [0, 2, math.nan]])
    with pytest.warns(eergm.EergmWarning, match="loops=True") as caught:
        network = eergm.read(cells, missing=9)
    assert caught[0].filename == __file__
    assert (network.ties, network.unobserved) == ([(0, 1), (1, 0), (2, 1)], [(0, 2), (1, 2)])
    assert eergm.read(cells, min_weight=2).ties == [(0, 1), (1, 2), (2, 1)]
    kept = pickle.loads(pickle.dumps(eergm.read(np.ma.masked_equal(cells, 9), loops=True)))
    assert ((0, 0) in kept.ties, kept.unobserved) == (True, [(0, 2), (1, 2), (2, 2)])
    graph = nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": 5, "hours": 1}), (0, 2, {"hours": 3})])
    assert eergm.read(graph).ties == [(0, 2), (1, 2)]
    assert eergm.read(graph, weight_column="none").number_of_edges() == 3
    assert eergm.read(graph, weight_column="hours", min_weight=2).ties == [(0, 2)]
    assert eergm.read(graph, directed=True).ties == [(0, 2), (1, 2), (2, 0), (2, 1)]
    waves = pd.DataFrame(
        [(*tie, 1 + number % 2) for number, tie in enumerate(NAMED)], columns=["ego", "alter", "wave"]
    )
    assert labelled_ties(eergm.read(waves, where={"wave": 2})) == {NAMED[1], NAMED[3]}


@pytest.mark.parametrize("gap", [None, math.nan, pd.NA, np.float32("nan")])
def test_a_weight_that_is_not_known_leaves_its_pair_unobserved(gap: Any) -> None:
    ties = [(0, 1, 1), (1, 2, gap), (2, 3, 2)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(ties)
    frame = pd.DataFrame(ties, columns=["from", "to", "weight"])
    for data in (
        graph,
        nx.MultiDiGraph(graph.to_directed()),
        igraph.Graph.TupleList(ties, weights=True),
        frame,
    ):
        network = eergm.read(data, directed=False)
        assert (network.ties, network.unobserved) == ([(0, 1), (2, 3)], [(1, 2)])


def test_a_crosstab_keeps_its_labels() -> None:
    people = ["101", "102", "103", "104"]
    for clubs in (["go", "go", "chess", "go"], ["go", "art", "chess", "go"], ["1", "2", "1", "2"]):
        table = pd.crosstab(pd.Series(map(int, people)), pd.Series(clubs))
        for frame in (table, table.rename_axis(index=None, columns=None), table.astype(bool), 3 * table):
            assert labelled_ties(eergm.read(frame, two_mode=True)) == set(zip(people, clubs, strict=True))
    arcs = pd.DataFrame({"ego": list("aabc"), "alter": list("bccd")})
    assert labelled_ties(eergm.read(pd.crosstab(arcs.ego, arcs.alter))) == set(map(tuple, arcs.to_numpy()))
    numbered = eergm.read(pd.crosstab(pd.Series([1, 2, 3]), pd.Series([0, 1, 2])), two_mode=False)
    assert labelled_ties(numbered) == {("1", "0"), ("2", "1"), ("3", "2")}
    assert eergm.read(np.array([[1, 0], [1, 1], [0, 1]]), two_mode=True).first_mode == 3


def test_a_covariate_goes_by_its_labels_and_is_not_read_on_a_hope() -> None:
    def total(network: Any, values: Any) -> Any:
        return eergm.stats(network, "edgecov(x)", covariates={"x": values}).item()

    cells = np.array([[10 * a + b for b in range(4)] for a in range(4)])
    assert total(nx.DiGraph([(2, 0), (0, 1), (1, 3)]), pd.DataFrame(cells)) == 20 + 1 + 13
    from_one = pd.DataFrame(cells, index=range(1, 5), columns=range(1, 5))
    assert total(nx.DiGraph([(3, 1), (1, 2), (2, 4)]), from_one) == 20 + 1 + 13
    names = ["al", "bo", "cy", "di"]
    frame, headed = pd.DataFrame(cells, names, names), pl.DataFrame(cells, schema=names, orient="row")
    for values in (frame, frame.reset_index(), frame.reset_index(drop=True), headed):
        assert total(NAMED, values) == 20 + 1 + 10 + 32
    for values, cause in [
        (cells, "no labels"),
        (pd.DataFrame(cells), "no labels"),
        (frame.drop(index="bo", columns="bo"), "lacks the node bo"),
        (frame[["al"]], "lacks the node bo"),
        (nx.DiGraph(NAMED[:2]), "lacks the node di"),
        (frame.rename(index={"bo": "al"}), "several rows"),
        (pd.DataFrame({"age": range(4)}, names), "the node age"),
    ]:
        with pytest.raises(eergm.InputError, match=cause):
            total(NAMED, values)


def test_a_fit_asks_whether_ties_that_are_all_returned_have_a_direction() -> None:
    for data in (matrix() | matrix().T, TIES + [(b, a) for a, b in TIES]):
        with pytest.raises(eergm.InputError, match="directed=False"):
            eergm.fit(data, formula="edges")
        assert eergm.fit(data, formula="edges", directed=False).network.number_of_edges() == 5
    Path("both.txt").write_text("0 1\n1 0\n1 2\n2 1\n")
    with pytest.raises(eergm.InputError, match="directed=False"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        eergm.fit("both.txt", formula="edges", nodes={"id": [0, 1, 2], "age": [5, 6, 6]})


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        (7, {}, TypeError, "not int"),
        (np.zeros((3, 4)), {}, eergm.InputError, "two_mode=True"),
        (np.zeros((2, 2, 2)), {}, eergm.InputError, "must be numbers"),
        ([], {}, eergm.InputError, "needs rows"),
        ([(1, 2), (3,)], {}, eergm.InputError, "differ in length"),
        ([["a", "b", "c"]] * 3, {}, eergm.InputError, "must be numbers"),
        (nx.path_graph(3), {"two_mode": True}, eergm.InputError, "bipartite"),
        (nx.path_graph(3), {"weight_column": "w"}, eergm.InputError, "no attribute `w`"),
        (nx.path_graph(3), {"sheet": 2}, eergm.InputError, "does not apply"),
        (NAMED, {"two_mode": True}, eergm.InputError, "`al` stands in both"),
        ([*TIES, (4, -9)], {}, eergm.InputError, "-9"),
        (np.array([*TIES, (4, -9)]), {}, eergm.InputError, "-9"),
        (pd.DataFrame([*TIES, (4, -9)], columns=["from", "to"]), {}, eergm.InputError, "-9"),
        (pl.DataFrame([*TIES, (4, -9)], schema=["from", "to"], orient="row"), {}, eergm.InputError, "-9"),
        ({"a": ["b", "c"], "b": ["a", "c"], "c": ["a", "b"]}, {}, eergm.InputError, "neighbours"),
        (nx.to_dict_of_dicts(nx.cycle_graph(3)), {}, eergm.InputError, "must hold columns"),
        (TIES, {"nodes": {"age": dict.fromkeys(range(5), 7)}}, eergm.InputError, "must hold columns"),
        (-matrix(), {}, eergm.InputError, "negative"),
        (pd.crosstab(pd.Series([1, 2, 3]), pd.Series([2, 3, 4])), {}, eergm.InputError, "two_mode"),
        (pd.crosstab(pd.Series([1, 2]), pd.Series([2, 1]), margins=True), {}, eergm.InputError, "totals"),
        (TIES, {"nodes": 3}, TypeError, "`nodes`"),
        ("absent.net", {}, eergm.InputError, "absent.net"),
    ],
)
def test_what_is_no_network_is_refused(
    data: Any, options: dict[str, Any], error: type[Exception], message: str
) -> None:
    with pytest.raises(error, match=message):
        eergm.read(data, **options)
