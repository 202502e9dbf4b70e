"""Matrices, dense, sparse or in frames: their cells, and which nodes their rows and columns are."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from ._errors import InputError
from ._listener import Listener
from ._values import Pairs, floats, integers, is_a, is_frame, is_missing, plain, spelt

# A first column of one of these names holds the receivers, or the senders, of a list of ties.
RECEIVERS = {"target", "to", "receiver", "alter", "head", "dst"}
SENDERS = {"source", "from", "sender", "ego", "tail", "src"}


class Matrix(NamedTuple):
    shape: tuple[int, int]
    # Of the cells that are not 0.
    rows: Any
    columns: Any
    values: Any
    # Those of the rows and those of the columns, where a frame has them.
    labels: tuple[list[str] | None, list[str] | None] = (None, None)


def to_matrix(data: Any) -> Matrix:
    if hasattr(data, "tocoo") and len(data.shape) == 2:
        sparse = data.tocoo(copy=True)
        sparse.sum_duplicates()
        return Matrix(sparse.shape, sparse.row, sparse.col, sparse.data)
    if is_a(data, "numpy", "ndarray") and data.ndim == 2 and data.dtype.kind in "biuf":
        dense = data.astype(float).filled(float("nan")) if hasattr(data, "filled") else data.__array__()
        rows, columns = dense.nonzero()
        return Matrix(dense.shape, rows, columns, dense[rows, columns])
    if is_frame(data):
        return _of_frame(data)
    table = plain(data)
    if not isinstance(table, list | tuple) or not all(isinstance(row, list | tuple) for row in table):
        raise TypeError(f"expected a graph, a frame, a matrix or a path, not {type(data).__name__}")
    if len({len(row) for row in table}) != 1:
        raise InputError("a matrix needs rows, all of one length")
    found = [
        (i, j, cell) for i, row in enumerate(table) for j, cell in enumerate(row) if is_missing(cell) or cell
    ]
    rows, columns, values = ([cell[part] for cell in found] for part in range(3))
    return Matrix((len(table), len(table[0])), rows, columns, values)


def _of_frame(frame: Any) -> Matrix:
    """The rows are labelled by a pandas index, or by a first column of text."""
    is_pandas = is_a(frame, "pandas", "DataFrame")
    rows = [spelt(key) for key in frame.index] if is_pandas else None
    keys = list(frame.columns)
    if keys and (rows is None or (only_count(rows) and frame.index.name is None)):
        first = plain(frame.iloc[:, 0] if is_pandas else frame[keys[0]])
        if all(isinstance(cell, str) for cell in first):
            rows, keys, frame = first, keys[1:], frame.iloc[:, 1:] if is_pandas else frame[:, 1:]
        elif len(frame) == len(keys) and all(isinstance(key, str) for key in keys):
            # As a file with a header alone is read.
            rows = None
    columns = None if keys == [f"column_{at}" for at in range(len(keys))] else [spelt(key) for key in keys]
    if (
        is_pandas
        and frame.columns.name is None
        and len(rows or []) == len(keys)
        and only_count(columns or [])
    ):
        # Numbers that are not the rows' labels are only what pandas made up.
        columns = columns if set(columns or []) == set(rows or []) else None
    for side in (rows or [], columns or []):
        if repeated := [label for label, count in Counter(side).items() if count > 1]:
            raise InputError(f"the label `{repeated[0]}` is on several rows or columns of the matrix")
    if rows and columns and rows[-1] == columns[-1] == "All":
        raise InputError("the last row and column, `All`, look like totals: leave the margins out")
    return to_matrix(frame.to_numpy() if is_pandas else frame.rows())._replace(labels=(rows, columns))


def only_count(labels: list[str]) -> bool:
    """Whether they are what pandas gives a frame that has none."""
    return labels == [str(number) for number in range(len(labels))]


def is_binary(cells: Any) -> bool:
    return all(is_missing(cell) or cell in (0, 1) for cell in cells)


def is_matrix_frame(frame: Any, two_mode: bool) -> bool:
    """Whether it is a matrix, and not a list of ties."""
    names, is_pandas = [spelt(name) for name in frame.columns], is_a(frame, "pandas", "DataFrame")
    if is_pandas and len(frame) == len(names) and set(map(spelt, frame.index)) == set(names):
        return True
    kinds = [
        kind.kind in "biuf" if is_pandas else kind.is_numeric() or is_a(kind, "polars", "Boolean")
        for kind in frame.dtypes
    ]
    if not all(kinds) or not len(frame) or {name.lower() for name in names} & (SENDERS | RECEIVERS):
        return False
    if is_pandas:
        # `crosstab` and `pivot` name the columns as a whole.
        has_labelled_rows = frame.index.dtype.kind not in "iu" or frame.index.name is not None
        if frame.columns.name is not None or (has_labelled_rows and (two_mode or len(names) != 2)):
            return True
    rows = frame.itertuples(index=False) if is_pandas else frame.iter_rows()
    # Three rows of 0 and 1 would be a list with a loop or a repeat.
    return len(frame) > 2 and all(map(is_binary, rows))


def matrix_pairs(data: Any, reading: Mapping[str, Any], listener: Listener) -> Pairs:
    (height, width), rows, columns, values, (senders, receivers) = to_matrix(data)
    two_mode, weights = reading.get("two_mode"), floats(values, "a matrix's cells")
    if two_mode:
        sides = ((senders, height), (receivers, width))
        both = [label for side, count in sides for label in side or map(str, range(count))]
        ends = integers(rows), integers([column + height for column in plain(columns)])
        labels = both if senders or receivers else None
        return Pairs(height + width, reading.get("directed", False), height, *ends, weights, labels)
    labels = senders or receivers
    if senders and receivers:
        labels = list(dict.fromkeys(senders + receivers))
        # Two modes can share numbers, and share no names.
        is_one_mode = any(not label.isdigit() for label in set(senders) & set(receivers))
        if set(senders) != set(receivers) and not is_one_mode and two_mode is None:
            raise InputError(
                "the matrix's rows and columns have different labels: give two_mode=True if they are two "
                "kinds of node, or two_mode=False if they are one"
            )
        node = {label: node for node, label in enumerate(labels)}
        columns = [node[receivers[column]] for column in plain(columns)]
    elif height != width:
        raise InputError(
            f"a matrix of {height} rows and {width} columns needs two_mode=True, or format='edge-list'"
        )
    if "directed" not in reading:
        listener.notice("a matrix is taken as directed, unless directed=False")
    count, directed = len(labels) if labels else height, reading.get("directed", True)
    return Pairs(count, directed, None, integers(rows), integers(columns), weights, labels)
