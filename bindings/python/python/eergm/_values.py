"""Python's values as the library takes them, and its results as pandas objects where pandas is installed.

No library is imported to recognise its objects: whoever holds one has imported it already.
"""

import importlib
import json
import math
import os
import sys
from array import array
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from types import ModuleType
from typing import Any, NamedTuple

from ._errors import InputError

# The values of an attribute, under `numbers`, `logical` or `text`, or under `levels` and `codes`.
Values = dict[str, list[Any]]


class Pairs(NamedTuple):
    """The dyads that have a value. Each column is the bytes of `integers` or `floats`."""

    nodes: int
    directed: bool
    first_mode: int | None
    senders: bytes
    receivers: bytes
    weights: bytes | None
    labels: list[str] | None


def is_a(value: object, library: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), name, ()))


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "DataFrame")


def is_graph(value: object) -> bool:
    return is_a(value, "networkx", "Graph") or is_a(value, "igraph", "Graph")


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_missing(value: object) -> bool:
    return (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, Real) and value != value)
    )


def plain(value: Any) -> Any:
    """A NumPy scalar, array or series as Python's own."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return value.to_list() if hasattr(value, "to_list") else value


def spelt(value: Any) -> str:
    """As a file would have it: 7.0 is 7."""
    value = plain(value)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def setting(name: str, value: Any) -> Any:
    value = plain(value)
    if isinstance(value, Mapping) and name == "where":
        return [f"{column}={spelt(wanted)}" for column, wanted in value.items()]
    if isinstance(value, list | tuple):
        return [setting(name, item) for item in value]
    if is_path(value):
        return os.fspath(value)
    if isinstance(value, bool | int | float):
        return value
    raise TypeError(f"`{name}` must be a number, a text, a switch or a list, not {type(value).__name__}")


def settings(options: Mapping[str, Any], table: str = "") -> list[tuple[str, Any]]:
    """Those that are set, each under its name in `table`."""
    return [(table + name, setting(name, value)) for name, value in options.items() if value is not None]


def to_json(options: Mapping[str, Any]) -> str:
    """Those that are set. A count may be written as 1e8."""
    return json.dumps(
        {name: int(value) if value == int(value) else value for name, value in settings(options)}
    )


def integers(values: Any) -> bytes:
    if is_a(values, "numpy", "ndarray"):
        return bytes(values.astype("int64", copy=False).tobytes())
    return array("q", values).tobytes()


def floats(values: Any, what: str) -> bytes:
    """A missing value is NaN."""
    try:
        if is_a(values, "numpy", "ndarray") and values.dtype.kind in "biuf":
            return bytes(values.astype("float64", copy=False).tobytes())
        return array(
            "d", (math.nan if is_missing(value) else float(value) for value in plain(values))
        ).tobytes()
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers: {error}") from None


def attribute(column: Any) -> Values:
    """A series or a list with its type. A pandas categorical or a polars enum keeps its order."""
    cells = [None if is_missing(cell) else plain(cell) for cell in plain(column)]
    present = [cell for cell in cells if cell is not None]
    dtype = getattr(column, "dtype", None)
    if is_a(dtype, "pandas", "CategoricalDtype") or is_a(dtype, "polars", "Enum"):
        codes = {level: code for code, level in enumerate(plain(column.dtype.categories))}
        return {"levels": [spelt(level) for level in codes], "codes": [codes.get(cell) for cell in cells]}
    if present and all(isinstance(cell, bool) for cell in present):
        return {"logical": cells}
    # A float would merge large whole numbers, which are ids in any case.
    if all(
        isinstance(cell, Real) and not (isinstance(cell, Integral) and abs(int(cell)) > 2**53)
        for cell in present
    ):
        if all(math.isfinite(cell) for cell in present):
            return {"numbers": [math.nan if cell is None else float(cell) for cell in cells]}
    return {"text": [None if cell is None else _text(cell) for cell in cells]}


def _text(cell: object) -> str:
    if isinstance(cell, list | tuple | set | frozenset):
        return ",".join(sorted(map(spelt, cell))) or "none"
    return spelt(cell)


def cells(values: Values) -> list[Any]:
    """Each node's value, or None."""
    if "levels" in values:
        return [None if code is None else values["levels"][code] for code in values["codes"]]
    (column,) = values.values()
    if "numbers" in values and all(cell != cell or cell.is_integer() for cell in column):
        return [None if cell != cell else int(cell) for cell in column]
    return [None if is_missing(cell) else cell for cell in column]


def reordered(values: Values, rows: Iterable[int | None]) -> Values:
    key = "codes" if "codes" in values else next(iter(values))
    nothing = math.nan if key == "numbers" else None
    return values | {key: [nothing if row is None else values[key][row] for row in rows]}


def _pandas() -> ModuleType | None:
    try:
        return importlib.import_module("pandas")
    except ImportError:
        return None


def number(value: float | None) -> float:
    return math.nan if value is None else value


def series(names: Sequence[str], values: Iterable[float | None]) -> Any:
    """A pandas Series, or a dict without pandas."""
    numbers, pandas = [number(value) for value in values], _pandas()
    return (
        pandas.Series(numbers, index=names, dtype=float) if pandas else dict(zip(names, numbers, strict=True))
    )


def frame(columns: Mapping[Any, Sequence[Any]], index: Sequence[Any] | None = None) -> Any:
    """A pandas DataFrame. Without pandas, a dict of its columns: lists, or with an index dicts."""
    if pandas := _pandas():
        return pandas.DataFrame(columns, index=index)
    if index is None:
        return {name: list(column) for name, column in columns.items()}
    return {name: dict(zip(index, column, strict=True)) for name, column in columns.items()}


def records(rows: Sequence[Mapping[str, Any]], index: str | None = None) -> Any:
    """As `frame`, from rows."""
    names = dict.fromkeys(name for row in rows for name in row if name != index)
    columns = {name: [number(row.get(name)) for row in rows] for name in names}
    return frame(columns, [row[index] for row in rows] if index else None)
