#!/usr/bin/env python3
# /// script
# requires-python = ">=3.10"
# dependencies = ["matplotlib>=3.7", "numpy"]
# ///
"""Draws each parameter, and each statistic less its observed value, against the step.

    pipx run scripts/plot.py RUN --out traces.pdf
    pipx run scripts/plot.py theta_*.txt --out traces.pdf

RUN is a run folder of eergm, finished or not. EstimNetDirected's theta files may be given instead, as
files, a folder or their prefix; the dzA files are looked for beside them.
"""

import argparse
import csv
import json
import math
import re
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
SHADE = "#e8e8e8"
STAGES = ["estimate", "settle", "check", "evidence"]
# A figure names its maker, so that only this script's own are replaced.
MAKER = "eergm plot.py"
FORMATS = [".png", ".pdf", ".svg"]
# For each panel, over all chains; more would only swell a PDF.
MOST_POINTS = 16_000
STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "text.parse_math": False,
    "pdf.fonttype": 42,
}


class Refusal(Exception):
    """Input that cannot be drawn."""


@dataclass
class Curves:
    """A row of values for each place on the horizontal axis, and a column for each term."""

    x: Array
    values: Array


@dataclass
class Chain:
    number: int
    theta: Curves
    difference: Curves | None


@dataclass
class Run:
    terms: list[str]
    chains: list[Chain]
    verdict: str | None = None
    estimates: dict[str, float] = field(default_factory=dict)
    # On the horizontal axis: where the burn-in ends, and where EE with ordinary proposals does.
    burn_in: float | None = None
    ordinary_until: float = math.inf


def whole_lines(path: Path) -> list[str]:
    """Without a last line that is still being written."""
    return path.read_text(encoding="utf-8-sig", errors="replace").split("\n")[:-1]


def numbers(rows: Iterable[Sequence[str]], width: int, path: Path) -> Array:
    rows = list(rows)
    if any(len(row) != width for row in rows):
        raise Refusal(f"{path} has a line without a value for each of its columns")
    try:
        table = np.array(rows, dtype=float).reshape(-1, width)
    except ValueError as error:
        raise Refusal(f"{path}: {error}") from error
    return np.where(np.isfinite(table), table, np.nan)


def chain_number(name: str) -> int:
    found = re.search(r"(\d+)(\.txt)?$", name)
    return int(found[1]) if found else 0


def read_result(folder: Path) -> dict[str, Any]:
    path = folder / "result.json"
    try:
        return dict(json.loads(path.read_text(encoding="utf-8-sig"))) if path.exists() else {}
    except (ValueError, TypeError) as error:
        raise Refusal(f"{path} is damaged ({error}); `eergm pool` writes it again") from error


def read_run_folder(folder: Path, stages: Sequence[str], against: str) -> Run:
    result = read_result(folder)
    windows = {chain["chain"]: chain["window"] for chain in result.get("by_chain", [])}
    run = Run([], [], result.get("verdict"))
    run.estimates = {t["term"]: t["estimate"] for t in result.get("terms", []) if t["estimate"] is not None}
    burn_ins, ends = [], []
    for path in sorted(folder.glob("chain-*/trace.csv"), key=lambda path: chain_number(path.parent.name)):
        rows = [row for row in csv.reader(line + "\n" for line in whole_lines(path)) if row]
        kept = [row for row in rows[1:] if row[0] in stages or row[0] == "start" and "estimate" in stages]
        if len(kept) < 2:
            continue
        terms = [name.removeprefix("theta:") for name in rows[0] if name.startswith("theta:")]
        if not terms or run.terms not in ([], terms):
            raise Refusal(f"{path} does not have the columns of this run's traces")
        run.terms, width = terms, len(terms)
        table = numbers((row[1:] for row in kept), 3 + 2 * width, path)
        x, number = table[:, 0 if against == "step" else 1], chain_number(path.parent.name)
        run.chains.append(Chain(number, Curves(x, table[:, 3:-width]), Curves(x, table[:, -width:])))
        estimating = x[[row[0] == "estimate" for row in kept]]
        if estimating.size:
            window = windows.get(number)
            burn_ins.append(np.interp(window[0], table[:, 1], x) if window else estimating[-1] / 2)
            ends.append(estimating[-1] if estimating[-1] < x[-1] else math.inf)
    if not run.chains:
        raise Refusal(
            f"{folder} has no trace of {' or '.join(stages)} to draw. An exact fit has none, and a running "
            "fit writes its traces with each checkpoint (see --checkpoint-every)"
        )
    if burn_ins:
        run.burn_in, run.ordinary_until = float(np.median(burn_ins)), float(np.median(ends))
    return run


def read_estimnet_file(path: Path) -> tuple[list[str], Curves]:
    header, *rows = [line.split() for line in whole_lines(path) if line.strip()] or [["t"]]
    if header[0] != "t":
        raise Refusal(f"{path} is not a theta or dzA file of EstimNetDirected: its first column is not `t`")
    table = numbers(rows, len(header), path)
    terms = header[1:-1] if header[-1] == "AcceptanceRate" else header[1:]
    return terms, Curves(table[:, 0], table[:, 1 : 1 + len(terms)])


def estimnet_paths(given: Path) -> list[Path]:
    if given.is_file():
        return [given]
    folder, prefix = (given, "(theta|dzA).*") if given.is_dir() else (given.parent, re.escape(given.name))
    paths = [path for path in folder.glob("*.txt") if re.fullmatch(prefix + r"_\d+\.txt", path.name)]
    if not paths:
        raise Refusal(f"{given} is neither a run folder nor EstimNetDirected's theta files")
    return paths


def read_estimnet(given: Sequence[Path]) -> Run:
    thetas: dict[int, Path] = {}
    differences: dict[int, Path] = {}
    for path in sorted({path for name in given for path in estimnet_paths(name)}):
        with path.open(errors="replace") as file:
            header = file.readline()
        kind = thetas if "AcceptanceRate" in header or path.name.startswith("theta") else differences
        if (other := kind.setdefault(chain_number(path.name), path)) != path:
            raise Refusal(f"{other} and {path} are of different runs; name the files of one")
    run = Run([], [])
    for number, path in sorted(thetas.items()):
        terms, theta = read_estimnet_file(path)
        if theta.x.size < 2:
            continue
        beside = differences.get(number, path.with_name(path.name.replace("theta", "dzA", 1)))
        named, difference = read_estimnet_file(beside) if beside != path and beside.exists() else ([], None)
        if run.terms not in ([], terms) or named not in ([], terms):
            raise Refusal(f"{path} does not have the same terms as the other files")
        run.terms = terms
        run.chains.append(Chain(number, theta, difference if named else None))
    if not run.chains:
        for path in differences.values():
            read_estimnet_file(path)
        raise Refusal("there is no theta file with steps in it yet")
    run.burn_in = max(0.0, float(np.median([chain.theta.x[-1] for chain in run.chains])) / 2)
    return run


def means_after_burn_in(run: Run) -> dict[str, float]:
    """What stands in for the estimates where there is no result."""
    if run.burn_in is None:
        return {}
    kept = [
        chain.theta.values[(chain.theta.x >= run.burn_in) & (chain.theta.x <= run.ordinary_until)]
        for chain in run.chains
    ]
    means = [values.mean(axis=0) for values in kept if values.size]
    return dict(zip(run.terms, np.mean(means, axis=0), strict=True)) if means else {}


def short(value: float, _: object = None) -> str:
    """2500000 as 2.5M."""
    for size, unit in [(1e9, "G"), (1e6, "M"), (1e3, "k")]:
        if size <= abs(value) < 1e12:
            return f"{value / size:.6g}{unit}".replace("-", "−")
    return f"{0 if abs(value) < 1e-12 else value:.6g}".replace("-", "−")


def draw_panel(axes: Axes, run: Run, curves: Sequence[Curves | None], place: int, level: float) -> None:
    few = len(curves) <= len(COLOURS)
    for order, curve in enumerate(curves):
        if curve is not None and curve.x.size:
            count = min(curve.x.size, max(200, min(2000, MOST_POINTS // len(curves))))
            rows = np.linspace(0, curve.x.size - 1, count).round().astype(int)
            colour, alpha = (COLOURS[order], 0.85) if few else (COLOURS[0], max(0.15, 3 / len(curves)))
            axes.plot(curve.x[rows], curve.values[rows, place], color=colour, alpha=alpha, linewidth=0.6)
    if run.burn_in is not None:
        axes.axvspan(min(chain.theta.x[0] for chain in run.chains), run.burn_in, color=SHADE, linewidth=0)
    if math.isfinite(run.ordinary_until):
        axes.axvline(run.ordinary_until, color="#555555", linewidth=0.8, linestyle=":")
    if math.isfinite(level):
        axes.axhline(level, color="black", linewidth=0.9, linestyle="--")
    axes.margins(x=0)
    for axis, ticks in [(axes.xaxis, 5), (axes.yaxis, 4)]:
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], min_n_ticks=3))
        axis.set_major_formatter(FuncFormatter(short))


def legend_entries(run: Run, level: str) -> list[Artist]:
    names = [f"chain {chain.number}" for chain in run.chains]
    if len(names) > len(COLOURS):
        names = [f"{len(names)} chains"]
    entries: list[Artist] = [Line2D([], [], color=c, label=n) for c, n in zip(COLOURS, names, strict=False)]
    if run.burn_in is not None:
        entries.append(Patch(color=SHADE, label="burn-in"))
    if level:
        entries.append(Line2D([], [], color="black", linewidth=0.9, linestyle="--", label=level))
    if math.isfinite(run.ordinary_until):
        entries.append(Line2D([], [], color="#555555", linestyle=":", label="later stages"))
    return entries


def draw(run: Run, terms: Sequence[str], against: str, title: str | None = None) -> Figure:
    """A row for each term, in as many blocks side by side as keep the figure in shape."""
    levels = run.estimates or means_after_burn_in(run)
    meaning = f"estimate ({run.verdict})" if run.estimates else "mean after burn-in"
    if run.verdict in ("degenerate", "no-mle"):
        levels = {}
        title = title if title is not None else f"Verdict: {run.verdict}; there is no estimate"
    differences = [chain.difference for chain in run.chains]
    parts = 2 if any(differences) else 1
    blocks = math.ceil(math.sqrt(len(terms) / 9))
    rows = math.ceil(len(terms) / blocks)
    figure = Figure(figsize=(7.2 * blocks, 0.9 + 1.35 * rows), layout="constrained")
    for order, term in enumerate(terms):
        (block, row), place = divmod(order, rows), run.terms.index(term)
        name = textwrap.fill(term, 44, max_lines=2, placeholder="…")
        level = levels.get(term, math.nan)
        panels: list[tuple[Sequence[Curves | None], float, str]] = [
            ([chain.theta for chain in run.chains], level, "θ"),
            (differences, 0.0, "simulated − observed"),
        ]
        for part, (curves, line, label) in enumerate(panels[:parts]):
            axes = figure.add_subplot(rows, blocks * parts, (row * blocks + block) * parts + part + 1)
            draw_panel(axes, run, curves, place, line)
            axes.set_title(name, loc="left")
            axes.set_ylabel(label, fontsize=9 if part == 0 else 7)
            if part == 0 and math.isfinite(level):
                axes.set_title(f"{level:#.4g}".replace("-", "−"), loc="right", color="#555555")
            if row == rows - 1 or order == len(terms) - 1:
                axes.set_xlabel(against)
            if part == 1:
                axes.set_xlim(figure.axes[-2].get_xlim())
    entries = legend_entries(run, meaning if levels else "")
    figure.legend(
        handles=entries,
        loc="outside lower center",
        ncols=len(entries) if len(entries) <= 7 else 5,
        frameon=False,
        columnspacing=1.2,
        handlelength=1.6,
    )
    if title:
        figure.suptitle(title)
    figure.align_ylabels()
    return figure


def chosen_terms(run: Run, wanted: Sequence[str], most: int) -> list[str]:
    for name in wanted:
        if not any(name.lower() in term.lower() for term in run.terms):
            raise Refusal(f"no term has `{name}` in its name; there are {', '.join(run.terms[:20])}")
    terms = [t for t in run.terms if not wanted or any(name.lower() in t.lower() for name in wanted)]
    if not 1 <= most <= 400:
        raise Refusal(f"--most must be from 1 to 400, not {most}")
    if len(terms) <= most:
        return terms
    print(f"drawing {most} of {len(terms)} terms, evenly spread; see --most and --terms", file=sys.stderr)
    return [terms[place * len(terms) // most] for place in range(most)]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("sources", nargs="+", type=Path, metavar="RUN", help="a run folder, or EstimNetDirected's files")
    add("--out", "-o", type=Path, help="a .png, .pdf or .svg file [default: traces.png, in a run's folder]")
    add("--terms", nargs="+", default=[], metavar="NAME", help="only terms with one of these in their name")
    add("--most", type=int, default=36, metavar="N", help="the most terms to draw [default: 36]")
    add("--stages", nargs="+", choices=STAGES, default=STAGES[:2], help="[default: estimate settle]")
    add("--against", choices=["step", "proposals"], default="step", help="[default: step]")
    add("--burn-in", type=float, metavar="X", help="where to mark its end [default: the run's, or halfway]")
    add("--title", help="a line above the panels")
    return parser.parse_args()


def plot(arguments: argparse.Namespace) -> Path:
    first, in_folder = arguments.sources[0], (arguments.sources[0] / "run.json").exists()
    out: Path = arguments.out or (first if in_folder else Path()) / "traces.png"
    if out.suffix.lower() not in FORMATS:
        raise Refusal(f"--out must end in {', '.join(FORMATS)}, and {out} does not")
    if out.exists() and MAKER.encode() not in out.read_bytes():
        raise Refusal(f"{out} was not drawn by this script, so it is not replaced; choose another --out")
    if in_folder and len(arguments.sources) > 1:
        raise Refusal("give one run folder at a time")
    if in_folder:
        run = read_run_folder(first, arguments.stages, arguments.against)
    elif arguments.against != "step":
        raise Refusal("EstimNetDirected's files count steps, not proposals")
    else:
        run = read_estimnet(arguments.sources)
    if arguments.burn_in is not None:
        run.burn_in = arguments.burn_in
    terms = chosen_terms(run, arguments.terms, arguments.most)
    with matplotlib.rc_context(STYLE):
        figure = draw(run, terms, arguments.against, arguments.title)
        figure.savefig(out, dpi=200 if len(terms) <= 36 else 100, metadata={"Creator": MAKER})
    return out


def main() -> int:
    try:
        print(plot(parse_arguments()))
    except (Refusal, OSError, csv.Error) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
