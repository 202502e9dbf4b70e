"""Matrices and graphs as dyadic covariates."""

from collections.abc import Sequence
from typing import Any

from ._errors import InputError
from ._inputs import matrix_cells, to_draft
from ._listener import Listener
from ._network import Network
from ._values import floats, integers, is_a, plain, spelt


def covariate(
    name: str, data: Any, network: Network, positions: list[int] | None
) -> tuple[bytes, bytes, bytes]:
    """The senders, receivers and values of the dyads whose value is not 0.

    A graph or a pandas frame finds its nodes by label. A bare matrix has them in the order of the network's
    data, in which each node has its place in `positions`.
    """
    if is_a(data, "networkx", "Graph") or is_a(data, "igraph", "Graph"):
        pairs = to_draft(data, {"directed": network.directed, "two_mode": False}, Listener(False)).pairs
        rows, columns = (memoryview(end).cast("q") for end in (pairs.senders, pairs.receivers))
        values: Any = memoryview(pairs.weights).cast("d") if pairs.weights else [1] * len(rows)
        sides = _by_label(name, [pairs.labels or []] * 2, network)
    else:
        shape, rows, columns, values = matrix_cells(data)
        if is_a(data, "pandas", "DataFrame") and not is_a(data.index, "pandas", "RangeIndex"):
            sides = _by_label(name, [list(map(spelt, side)) for side in (data.index, data.columns)], network)
        else:
            sides = _by_position(name, shape, network, positions)
    senders, receivers = (
        [side[at] for at in plain(end)] for side, end in zip(sides, (rows, columns), strict=True)
    )
    return integers(senders), integers(receivers), floats(values, f"covariate `{name}`")


def _modes(network: Network, is_square: bool) -> list[range]:
    """The nodes that the rows stand for, and those that the columns do."""
    count, first = network.number_of_nodes(), network.first_mode
    return [range(count)] * 2 if is_square or first is None else [range(first), range(first, count)]


def _by_label(name: str, labels: Sequence[list[str]], network: Network) -> list[list[int]]:
    known, sides = network.labels, []
    for side, mode in zip(labels, _modes(network, labels[0] == labels[1]), strict=True):
        nodes = {known[node]: node for node in mode}
        if len(nodes) < len(mode):
            raise InputError(f"covariate `{name}` cannot find its nodes by label, as the network's repeat")
        if stray := [label for label in side if label not in nodes]:
            raise InputError(f"covariate `{name}` has the node {stray[0]}, which the network lacks")
        sides.append([nodes[label] for label in side])
    return sides


def _by_position(
    name: str, shape: tuple[int, int], network: Network, positions: list[int] | None
) -> list[list[int]]:
    count = network.number_of_nodes()
    modes = _modes(network, shape == (count, count))
    if shape != tuple(map(len, modes)):
        raise InputError(f"covariate `{name}` has {shape[0]} rows and {shape[1]} columns, for {count} nodes")
    return [sorted(mode, key=(positions or range(count)).__getitem__) for mode in modes]
