"""A network as eergm holds it."""

import importlib
import math
import os
from collections.abc import Hashable, Sequence
from typing import Any

from . import _core, _values


class Network:
    """Nodes, their attributes and their ties. `eergm.read` makes one, and any function here takes one.

    Nodes are counted from 0, and in a two-mode network the first mode comes first.
    """

    def __init__(self, core: _core.Network, keys: Sequence[Hashable] | None = None) -> None:
        self._core = core
        self._keys = keys

    @property
    def directed(self) -> bool:
        return self._core.directed()

    @property
    def first_mode(self) -> int | None:
        """The number of nodes in the first mode, if there are two."""
        return self._core.first_mode()

    @property
    def labels(self) -> list[str]:
        return self._core.labels()

    @property
    def ties(self) -> list[tuple[int, int]]:
        return self._core.ties()

    @property
    def unobserved(self) -> list[tuple[int, int]]:
        """The dyads whose state is unknown."""
        return self._core.unobserved()

    @property
    def attributes(self) -> dict[str, list[Any]]:
        """Each attribute's value for each node; None is missing."""
        return {name: _values.cells(values) for name, values in self._core.attributes()}

    def number_of_nodes(self) -> int:
        return self._core.node_count()

    def number_of_edges(self) -> int:
        return self._core.tie_count()

    def to_networkx(self) -> Any:
        """With the nodes of the graph that it came from, or else their labels, if those are distinct."""
        networkx = importlib.import_module("networkx")
        keys = self._keys or self.labels
        if len(set(keys)) < len(keys):
            keys = range(len(keys))
        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(keys)
        for name, cells in self._with_modes("bipartite", 0, 1).items():
            values = {key: cell for key, cell in zip(keys, cells, strict=True) if cell is not None}
            networkx.set_node_attributes(graph, values, name)
        graph.add_edges_from((keys[sender], keys[receiver]) for sender, receiver in self.ties)
        return graph

    def to_igraph(self) -> Any:
        """With the labels as `name`."""
        attributes = {"name": self.labels} | self._with_modes("type", False, True)
        graph = importlib.import_module("igraph").Graph
        return graph(self.number_of_nodes(), self.ties, directed=self.directed, vertex_attrs=attributes)

    def to_pandas(self) -> Any:
        """The ties, by their nodes' labels, in the columns `source` and `target`."""
        labels = self.labels
        ends = [(labels[sender], labels[receiver]) for sender, receiver in self.ties]
        return importlib.import_module("pandas").DataFrame(ends, columns=["source", "target"])

    def write(self, path: str | os.PathLike[str], format: str = "pajek") -> None:
        """As `pajek`, or as an `edge-list`, which also keeps the attributes."""
        self._core.write(os.fspath(path), format)

    def _with_modes(self, name: str, first: object, second: object) -> dict[str, list[Any]]:
        if self.first_mode is None:
            return self.attributes
        return {
            name: [first] * self.first_mode + [second] * (self.number_of_nodes() - self.first_mode)
        } | self.attributes

    def __repr__(self) -> str:
        kind = "two-mode" if self.first_mode else "directed" if self.directed else "undirected"
        return f"<eergm.Network: {self.number_of_nodes():,} nodes, {self.number_of_edges():,} ties, {kind}>"

    def __reduce__(self) -> tuple[Any, ...]:
        ties, unobserved = self.ties, self.unobserved
        senders, receivers = (_values.integers([pair[end] for pair in ties + unobserved]) for end in (0, 1))
        weights = _values.floats([1.0] * len(ties) + [math.nan] * len(unobserved), "weights")
        shape = (self.number_of_nodes(), self.directed, self.first_mode)
        pairs = _values.Pairs(*shape, senders, receivers, weights, self.labels)
        return _rebuild, (tuple(pairs), self._core.loops(), self._core.attributes(), self._keys)


def _rebuild(
    pairs: tuple[Any, ...],
    loops: bool,
    attributes: list[tuple[str, _values.Values]],
    keys: Sequence[Hashable] | None,
) -> Network:
    core, _ = _core.Network.of_pairs(_values.Pairs(*pairs), loops, None, [])
    return Network(core.with_attributes(attributes, True), keys)
