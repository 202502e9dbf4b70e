"""Figures, for which matplotlib is imported."""

import importlib
import math
from collections.abc import Mapping, Sequence
from typing import Any

PANELS_ACROSS = 3
MOST_TICKS = 16
# These colours can be told apart with any kind of colour blindness.
SIMULATED, FLAGGED = "#0072b2", "#d55e00"


def _figure(rows: int, columns: int, size: tuple[float, float], **options: Any) -> tuple[Any, Any]:
    try:
        pyplot = importlib.import_module("matplotlib.pyplot")
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install matplotlib") from error
    whole = (size[0] * columns, size[1] * rows)
    figure, axes = pyplot.subplots(
        rows, columns, figsize=whole, squeeze=False, layout="constrained", **options
    )
    return figure, axes


def _text(name: str) -> str:
    """A name from the data must not be taken for mathematics."""
    return name.replace("$", r"\$")


def goodness(measures: Sequence[Mapping[str, Any]]) -> Any:
    measures = [measure for measure in measures if measure["rows"]]
    figure, axes = _figure(math.ceil(len(measures) / PANELS_ACROSS), PANELS_ACROSS, (4.2, 3.2))
    for panel, measure in zip(axes.flat, measures, strict=False):
        _measure(panel, measure)
    for panel in axes.flat[len(measures) :]:
        panel.remove()
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    return figure


def _measure(panel: Any, measure: Mapping[str, Any]) -> None:
    rows, is_counted = measure["rows"], measure["scale"] in ("distribution", "census")

    def column(name: str) -> list[float]:
        values = [math.nan if row[name] is None else row[name] for row in rows]
        if is_counted:
            return values
        # Statistics have no common unit.
        return [
            (value - (row["mean"] or 0)) / (row["sd"] or 1) for value, row in zip(values, rows, strict=True)
        ]

    at = range(len(rows))
    panel.vlines(
        at, column("lower"), column("upper"), color=SIMULATED, alpha=0.35, lw=7, label="95% of simulations"
    )
    panel.plot(at, column("mean"), "_", color=SIMULATED)
    panel.plot(
        at,
        column("observed"),
        "o-" if measure["scale"] == "distribution" else "o",
        color="black",
        ms=3,
        lw=1,
        label="observed",
    )
    if is_counted:
        panel.set_yscale("symlog", linthresh=1)
        panel.set_ylim(bottom=0)
    step = math.ceil(len(rows) / MOST_TICKS)
    labels = [_text(row["label"]) for row in rows[::step]]
    slant = {"rotation": 45, "ha": "right"} if sum(map(len, labels)) > 36 else {}
    panel.set_xticks(at[::step], labels, fontsize="small", **slant)
    panel.set_ylabel((measure["counts"] or "count") if is_counted else "standard deviations")
    title = measure["measure"] + " (flagged)" * measure["flagged"]
    panel.set_title(_text(title), color=FLAGGED if measure["flagged"] else "black")


def traces(names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> Any:
    figure, axes = _figure(len(names), 2, (5.0, 1.7), sharex=True)
    for chain in dict.fromkeys(row["chain"] for row in rows):
        path = [row for row in rows if row["chain"] == chain]
        proposals = [row["proposals"] for row in path]
        for index in range(len(names)):
            for panel, part in zip(axes[index], ("theta", "difference"), strict=True):
                panel.plot(proposals, [row[part][index] for row in path], lw=0.6)
    for name, (left, right) in zip(names, axes, strict=True):
        left.set_ylabel(_text(name), fontsize="small")
        right.axhline(0, color="black", lw=0.6)
    for top, bottom, title in zip(
        axes[0], axes[-1], ("parameter", "statistic less its observed value"), strict=True
    ):
        top.set_title(title)
        bottom.set_xlabel("proposals")
    return figure
