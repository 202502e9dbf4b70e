"""Matrices and graphs as dyadic covariates."""

from collections.abc import Sequence
from typing import Any

from ._errors import InputError
from ._inputs import graph_draft
from ._matrices import Matrix, only_count, to_matrix
from ._network import Network
from ._values import floats, integers, is_graph, plain


def covariate(
    name: str, data: Any, network: Network, positions: Sequence[int] | None
) -> tuple[bytes, bytes, bytes]:
    """The senders, receivers and values of the dyads whose value is not 0.

    A graph or a frame finds its nodes by label. A bare matrix has them in the order of the network's data, in
    which each node has its place in `positions`, if the data have an order.
    """
    try:
        matrix = _of_graph(data, network) if is_graph(data) else to_matrix(data)
        sides = _sides(matrix, network, positions, may_count=not is_graph(data))
        senders, receivers = (
            [side[at] for at in plain(end)] for side, end in zip(sides, matrix[1:3], strict=True)
        )
        return integers(senders), integers(receivers), floats(matrix.values, "its values")
    except InputError as error:
        raise InputError(f"covariate `{name}`: {error}") from None


def _of_graph(graph: Any, network: Network) -> Matrix:
    pairs = graph_draft(graph, {"directed": network.directed, "two_mode": False}).pairs
    rows, columns = (memoryview(end).cast("q") for end in (pairs.senders, pairs.receivers))
    values = memoryview(pairs.weights).cast("d") if pairs.weights else [1] * len(rows)
    return Matrix((pairs.nodes, pairs.nodes), rows, columns, values, (pairs.labels, pairs.labels))


def _sides(
    matrix: Matrix, network: Network, positions: Sequence[int] | None, may_count: bool
) -> list[list[int]]:
    """The nodes that the rows stand for, and those that the columns do."""
    count, first, known = network.number_of_nodes(), network.first_mode, network.labels
    is_square = first is None or matrix.shape == (count, count) or not may_count
    modes = [range(count)] * 2 if is_square else [range(first or 0), range(first or 0, count)]
    found: list[list[int] | None] = []
    for labels, mode in zip(matrix.labels, modes, strict=True):
        nodes = {known[node]: node for node in mode}
        if labels is None or (may_count and only_count(labels) and set(labels) != set(nodes)):
            found.append(None)
        elif len(nodes) < len(mode):
            raise InputError("it cannot find its nodes by label, as the network's labels repeat")
        elif stray := [label for label in labels if label not in nodes]:
            raise InputError(f"it has the node {stray[0]}, which the network lacks")
        elif lacking := set(nodes) - set(labels):
            raise InputError(f"it lacks the node {min(lacking)}; add every node, with 0 if that is meant")
        else:
            found.append([nodes[label] for label in labels])
    if matrix.shape != tuple(map(len, modes)):
        raise InputError(f"it has {matrix.shape[0]} rows and {matrix.shape[1]} columns, for {count} nodes")
    if is_square:
        found = [found[0] or found[1], found[1] or found[0]]
    if positions is None and None in found:
        raise InputError(
            "it has no labels, and the network's nodes have names in no order that it could follow: give a "
            "pandas frame with the names as its index and columns"
        )
    place = (positions or range(count)).__getitem__
    return [side or sorted(mode, key=place) for side, mode in zip(found, modes, strict=True)]
