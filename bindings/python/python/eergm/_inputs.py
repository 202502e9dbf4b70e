"""Graphs, frames and matrices as networks, by the rules that files are read by.

A graph, a matrix or a plain list of ties crosses as arrays. What takes judgement, such as a frame with
further columns or the join of a node table, goes through the library's readers by way of a scratch file, so
that Python and the command line read the same data alike.
"""

import csv
import os
import tempfile
from collections.abc import Hashable, Mapping, Sequence, Set, Sized
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from . import _core
from ._errors import InputError
from ._listener import Listener
from ._matrices import RECEIVERS, is_binary, is_matrix_frame, matrix_pairs
from ._network import Network
from ._values import (
    Pairs,
    Values,
    attribute,
    cells,
    floats,
    integers,
    is_a,
    is_frame,
    is_graph,
    is_missing,
    is_path,
    plain,
    reordered,
    settings,
    spelt,
)

# The options that say how a network's own data are read, and those that are about its node tables.
SHAPING = {"directed", "two_mode", "loops", "format", "weight_column", "min_weight", "missing"}
JOINING = {"id_column", "nodes_sheet", "nonrespondents", "encoding", "spelling"}
# The rest of `[network]`.
PARSING = {"header", "relation", "pick", "ends", "where", "sheet"}
# A node table's rows take their numbers through the join in a column of this name.
ROW = "eergm row"
# The value of an attribute that an edge does not have.
ABSENT = object()


@dataclass
class Draft:
    pairs: Pairs
    attributes: list[tuple[str, Values]] = field(default_factory=list)
    # The graph's own nodes.
    keys: list[Hashable] | None = None
    # For each node, its position in the graph, if that is not the same.
    positions: list[int] | None = None


def to_network(
    data: Any, nodes: Any, reading: Mapping[str, Any], listener: Listener
) -> tuple[Network, Sequence[int] | None]:
    """Also returns each node's position in `data`, unless those only list named nodes as they come."""
    reading = {name: value for name, value in reading.items() if value is not None}
    tables = [] if nodes is None else list(nodes) if isinstance(nodes, list | tuple) else [nodes]
    columns = None if is_path(data) else _edge_columns(data, reading)
    network, positions = data, None
    if is_path(data) or (columns is not None and (tables or not _is_plain(columns, reading))):
        network = Network(_read(data if columns is None else columns, tables, reading, listener))
    else:
        if unknown := set(reading) - JOINING - (set() if isinstance(data, Network) else SHAPING):
            raise InputError(f"`{min(unknown)}` does not apply to a {type(data).__name__}")
        if not isinstance(data, Network):
            draft = _draft(data, columns, reading, listener)
            network, positions = _finish(draft, reading, listener), draft.positions
        joining = {name: reading[name] for name in JOINING & set(reading)}
        if joining or tables:
            network = Network(_read(network, tables, joining, listener), network._keys)
    if (is_path(data) or columns is not None) and not all(map(str.isdigit, network.labels)):
        return network, None
    return network, positions or range(network.number_of_nodes())


def _draft(
    data: Any, columns: Mapping[str, Any] | None, reading: Mapping[str, Any], listener: Listener
) -> Draft:
    if columns is not None:
        return _edge_list(columns, reading)
    return graph_draft(data, reading) if is_graph(data) else Draft(matrix_pairs(data, reading, listener))


def without_ties(table: Any, options: dict[str, Any]) -> Network:
    """A node for each row of a table. The options that this settles are taken out."""
    count, first_mode = len(next(iter(_table_columns(table).values()), [])), options.pop("first_mode", None)
    pairs = Pairs(options.pop("size", count), options.pop("directed", True), first_mode, b"", b"", None, None)
    options.setdefault("id_column", "none")
    return Network(_core.Network.of_pairs(pairs, options.pop("loops", False), None, [])[0])


def _finish(draft: Draft, reading: Mapping[str, Any], listener: Listener) -> Network:
    missing = plain(reading.get("missing", []))
    codes = [float(code) for code in (missing if isinstance(missing, list | tuple) else [missing])]
    loops = bool(reading.get("loops"))
    core, dropped = _core.Network.of_pairs(draft.pairs, loops, reading.get("min_weight"), codes)
    if dropped:
        listener.warning(f"dropped {dropped:,} ties from a node to itself; loops=True keeps them")
    network = Network(core.with_attributes(draft.attributes, True) if draft.attributes else core, draft.keys)
    listener.notice(f"took {repr(network).removeprefix('<eergm.Network: ').removesuffix('>')}")
    return network


def graph_draft(data: Any, reading: Mapping[str, Any]) -> Draft:
    weight = reading.get("weight_column", "weight")
    if is_a(data, "networkx", "Graph"):
        keys, position = list(data), {key: position for position, key in enumerate(data)}
        names = dict.fromkeys(name for _, values in data.nodes(data=True) for name in values)
        columns = {str(name): [values.get(name) for _, values in data.nodes(data=True)] for name in names}
        edges = list(data.edges(data=weight, default=ABSENT))
        ties = [(position[sender], position[receiver]) for sender, receiver, _ in edges]
        weights = [value for _, _, value in edges]
    else:
        columns = {name: data.vs[name] for name in data.vs.attributes()}
        keys, ties = columns.get("name", list(range(data.vcount()))), data.get_edgelist()
        weights = data.es[weight] if weight in data.es.attributes() else []

    has_weights = weight != "none" and any(value is not None and value is not ABSENT for value in weights)
    if not has_weights and (weight not in ("weight", "none") or "min_weight" in reading):
        raise InputError(f"the graph's edges have no attribute `{weight}`")
    # To networkx an edge without a `weight` has the weight 1. Any other gap is a value that is not known.
    default = 1 if weight == "weight" and "min_weight" not in reading else None
    weights = [default if value is ABSENT else value for value in weights]
    directed = reading.get("directed", data.is_directed())
    if directed and not data.is_directed():
        returned = [at for at, (sender, receiver) in enumerate(ties) if sender != receiver]
        weights += [weights[at] for at in returned if has_weights]
        ties += [(ties[at][1], ties[at][0]) for at in returned]
    modes = _modes(columns, ties, directed, reading.get("two_mode"))
    # Numbered nodes are in numeric order, as in a file, and the first mode comes first.
    is_numbered = all(isinstance(key, Integral) for key in keys)
    order = sorted(range(len(keys)), key=lambda at: (modes and modes[at], keys[at] if is_numbered else at))
    index = dict(zip(order, range(len(order)), strict=True))
    pairs = Pairs(
        len(keys),
        directed and not modes,
        modes.count(False) if modes else None,
        integers([index[sender] for sender, _ in ties]),
        integers([index[receiver] for _, receiver in ties]),
        floats(weights, "weights") if has_weights else None,
        [spelt(keys[at]) for at in order],
    )
    attributes = [(name, reordered(attribute(column), order)) for name, column in columns.items()]
    return Draft(pairs, attributes, [keys[at] for at in order], order)


def _modes(
    columns: Mapping[str, list[Any]], ties: list[tuple[int, int]], directed: bool, two_mode: bool | None
) -> list[bool] | None:
    """Whether each node is in the second mode, by networkx's `bipartite` or igraph's `type`."""
    for name in () if two_mode is False else ("bipartite", "type", "mode"):
        marks = [plain(mark) for mark in columns.get(name, [])]
        if any(is_missing(mark) for mark in marks) or len(set(map(str, marks))) != 2:
            continue
        second = max(map(str, marks))
        modes = [str(mark) == second for mark in marks]
        is_conventional = name == "bipartite" or (name == "type" and isinstance(marks[0], bool))
        if two_mode or (is_conventional and not directed and all(modes[a] != modes[b] for a, b in ties)):
            return modes
    if two_mode:
        raise InputError("two_mode=True needs a node attribute `bipartite`, `type` or `mode` with two values")
    return None


def _edge_columns(data: Any, reading: Mapping[str, Any]) -> dict[str, Any] | None:
    """The columns by name, if the data are a list of ties. Two columns are, unless they are a square."""
    form = str(reading.get("format", "")).replace("_", "-")
    if form == "matrix" or hasattr(data, "tocoo"):
        return None
    if is_frame(data):
        is_matrix = not form and is_matrix_frame(data, bool(reading.get("two_mode")))
        return None if is_matrix else {str(name): data[name] for name in data.columns}
    if isinstance(data, Mapping):
        if not form and any(_is_among(data, column) for column in _dict_columns(data).values()):
            raise InputError("this dict lists each node's neighbours, and not columns: make a graph of it")
        return _dict_columns(data)
    if is_a(data, "numpy", "ndarray") and data.ndim == 2:
        (height, width), columns = data.shape, list(data.__array__().T) if form or data.shape[1] == 2 else []
    elif isinstance(data, list | tuple) and data and all(isinstance(row, list | tuple) for row in data):
        if len({len(row) for row in data}) > 1:
            raise InputError("the rows differ in length")
        height, width, columns = len(data), len(data[0]), list(zip(*data, strict=True))
    else:
        return None
    if not form and (width != 2 or (height == 2 and not isinstance(data[0], tuple))):
        return None
    if not form and reading.get("two_mode") and height > 2 and all(map(is_binary, columns)):
        return None
    names = ["source", "target", "weight", *(f"column {number}" for number in range(4, width + 1))]
    return dict(zip(names, columns, strict=False))


def _dict_columns(table: Mapping[Any, Any]) -> dict[str, Any]:
    for name, column in table.items():
        if isinstance(column, Mapping | Set | str) or not isinstance(column, Sized):
            raise InputError(f"a dict must hold columns, but `{name}` is a {type(column).__name__}")
    return {str(name): column for name, column in table.items()}


def _is_among(keys: Mapping[Any, Any], column: Any) -> bool:
    """Whether the column is a list of other keys, as a node's neighbours are."""
    return 0 < len(column) < len(keys) and all(isinstance(cell, Hashable) and cell in keys for cell in column)


def _is_plain(columns: Mapping[str, Any], reading: Mapping[str, Any]) -> bool:
    """Whether these are two full columns of ends, senders first, perhaps with weights, and no more."""
    names = [name.lower() for name in columns]
    weight = str(reading.get("weight_column", "weight")).lower()
    if len(names) < 2 or names[2:] not in ([], [weight]) or names[0] in RECEIVERS or set(reading) - SHAPING:
        return False
    if not names[2:] and (weight not in ("weight", "none") or {"min_weight", "missing"} & set(reading)):
        return False
    return not any(map(_has_gaps, list(columns.values())[:2]))


def _has_gaps(column: Any) -> bool:
    """Whether a cell is missing, or is a negative number, which may be a survey's code for no answer."""
    if is_a(column, "polars", "Series"):
        is_coded = column.dtype.is_numeric() and not ((column >= 0) & (column.cast(float).is_not_nan())).all()
        return bool(column.has_nulls() or is_coded)
    if is_a(column, "pandas", "Series"):
        return bool(column.hasnans or (column.dtype.kind in "if" and (column < 0).any()))
    if is_a(column, "numpy", "ndarray") and column.dtype.kind in "iuf":
        return not (column >= 0).all()
    return any(is_missing(cell) or (isinstance(cell, Real) and cell < 0) for cell in plain(column))


def _ids(column: Any) -> bytes | list[str]:
    try:
        values = column.to_numpy() if hasattr(column, "to_numpy") else column
    except ImportError:
        # polars without NumPy
        values = column
    if is_a(values, "numpy", "ndarray") and values.dtype.kind in "iuf" and len(values):
        if abs(values).max() < 2**63 and (values.dtype.kind != "f" or (values == values.round()).all()):
            return integers(values)
    return [cell if type(cell) is str else spelt(cell) for cell in plain(values)]


def _edge_list(columns: Mapping[str, Any], reading: Mapping[str, Any]) -> Draft:
    ends, further = list(columns.values())[:2], list(columns.values())[2:]
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError("the columns differ in length")
    first_mode = None
    if reading.get("two_mode"):
        labels, (senders,) = _core.number_nodes([_ids(ends[0])], 0)
        first_mode = len(labels)
        second, (receivers,) = _core.number_nodes([_ids(ends[1])], first_mode)
        # Each mode may count from 1, but a name belongs to one node.
        if shared := [label for label in set(labels) & set(second) if not label.isdigit()]:
            raise InputError(f"`{min(shared)}` stands in both columns, and with two_mode each is one mode")
        labels += second
    else:
        labels, (senders, receivers) = _core.number_nodes([_ids(column) for column in ends], 0)
    weights = floats(further[0], "weights") if further else None
    return Draft(
        Pairs(len(labels), reading.get("directed", True), first_mode, senders, receivers, weights, labels)
    )


def _read(data: Any, tables: Sequence[Any], reading: Mapping[str, Any], listener: Listener) -> _core.Network:
    """`data` is a path, a network or the columns of an edge list; a table is a path, a frame or a dict."""
    frames = {number: _table_columns(table) for number, table in enumerate(tables) if not is_path(table)}
    with tempfile.TemporaryDirectory() as folder:
        listener.scratch = folder + os.sep
        path, paths = data if is_path(data) else Path(folder, "network"), list(tables)
        if isinstance(data, Network):
            data.write(path, "edge-list")
        elif not is_path(data):
            _write(path, data)
            reading = {**reading, "header": True}
        for number, columns in frames.items():
            rows = [f"{ROW} {row}" for row in range(len(next(iter(columns.values()), [])))]
            paths[number] = Path(folder, f"nodes-{number + 1}" if number else "nodes")
            _write(paths[number], columns | {f"{ROW} {number}": rows})
        try:
            core = _core.Network.read(settings({**reading, "network": path, "nodes": paths}), listener)
        except InputError as error:
            raise InputError(str(error).replace(listener.scratch, "")) from None
    return _with_types(core, frames) if frames else core


def _table_columns(table: Any) -> dict[str, Any]:
    """A pandas index names the nodes, unless it only counts the rows or a column has ids."""
    if isinstance(table, Mapping):
        return _dict_columns(table)
    if not is_frame(table):
        raise TypeError(f"`nodes` must be a frame, a dict of columns or a path, not {type(table).__name__}")
    columns, index = {str(name): table[name] for name in table.columns}, getattr(table, "index", None)
    has_ids = any(name.lower() in ("id", "node", "name", "label") for name in columns)
    if index is None or (index.name is None and (has_ids or list(index) == list(range(len(index))))):
        return columns
    return {str(index.name or "id"): index} | columns


def _write(path: Path, columns: Mapping[str, Any]) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError("the columns differ in length")
    texts = [
        ["" if is_missing(cell) else spelt(cell) for cell in plain(column)] for column in columns.values()
    ]
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([columns, *zip(*texts, strict=True)])


def _with_types(core: _core.Network, frames: Mapping[int, Mapping[str, Any]]) -> _core.Network:
    """Takes the frames' columns again, with their types, now that the join has found each node's row."""
    attributes = dict(core.attributes())
    for number, columns in frames.items():
        marks = cells(attributes.pop(f"{ROW} {number}"))
        rows = [mark and int(mark.removeprefix(ROW)) for mark in marks]
        for name, column in columns.items():
            # The readers have merged a column that the tables of two modes share.
            if None not in rows or sum(name in other for other in frames.values()) == 1:
                attributes[name] = reordered(attribute(column), rows)
    return core.with_attributes(list(attributes.items()), False)
