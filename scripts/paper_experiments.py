#!/usr/bin/env python3
# /// script
# requires-python = ">=3.10"
# dependencies = ["matplotlib>=3.7", "numpy"]
# ///
"""Repeats the four experiments of Borisenko, Byshkin and Lomi (arXiv:1901.00533).

    pipx run scripts/paper_experiments.py --out runs/paper

The folder gets the data, a run folder and a figure for each fit, and the tables in results.md. The
same command goes on from where it was stopped.
"""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import spin_models
from spin_models import Array

SCRIPTS = Path(__file__).resolve().parent
EPINIONS = SCRIPTS.parent / "networks/soc-Epinions1.txt.gz"
# Not the paper's image, but with its statistics. So it has the same exact estimates.
STAND_IN = ".##....# .####### ####.##. .######. .#.#.... ..#.#### .##.#### ..#####."
# A step has as many proposals as there are samples.
MACHINE = "--learning-rate 0.005 --min-theta 0.001 --proposals-per-step 1000 --steps 40000 --chains 1"
SIGNATURE = "Written by scripts/paper_experiments.py."


class Failure(Exception):
    """Why an experiment cannot be made."""


@dataclass
class Laboratory:
    eergm: str
    folder: Path
    seed: int
    image: Path | None
    epinions: Path

    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def save(self, name: str, values: Array) -> str:
        """A file of other data stays, since a run may have been fitted to it."""
        path, text = self.folder / name, io.StringIO()
        np.savetxt(text, values, fmt="%.5g")
        if not path.exists():
            path.write_text(text.getvalue(), encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text.getvalue():
            raise Failure(f"{path} holds other data; choose another --out")
        return name

    def fit(self, name: str, options: str, *files: object) -> Any:
        """The result of a run, whatever its verdict. Its traces are drawn in NAME.png."""
        print(f"{name} …", file=sys.stderr)
        running = ["--seed", str(self.seed), "--out", name, "--resume", "--json", "--quiet"]
        command = [self.eergm, *options.split(), *map(str, files), *running]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8", check=False)
        if done.returncode not in (0, 3):
            raise Failure(done.stderr.strip().removeprefix("error: "))
        drawing = [name, "--out", f"{name}.png", "--stages", "estimate", "--most", "8", "--title", name]
        plot = [sys.executable, str(SCRIPTS / "plot.py"), *drawing]
        drawn = subprocess.run(plot, cwd=self.folder, capture_output=True, text=True, check=False)
        if drawn.returncode:
            print(f"{name} has no figure: {drawn.stderr.strip()}", file=sys.stderr)
        return json.loads(done.stdout)


def column(fit: Any, key: str) -> Array:
    return np.array([term[key] for term in fit["terms"]], dtype=float)


def shown(values: Array) -> str:
    return ", ".join(f"{value:.4f}" for value in values)


def table(header: str, rows: Sequence[Sequence[object]]) -> str:
    names = header.split(" | ")
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [names, ["---"] * len(names), *rows])


def ising(lab: Laboratory) -> str:
    if lab.image:
        grid = np.loadtxt(lab.image, ndmin=2)
        if max(grid.shape) > 10:
            raise Failure("the exact estimate needs an image of at most 10 × 10 pixels")
    else:
        grid = np.array([[pixel == "#" for pixel in row] for row in STAND_IN.split()], dtype=float)
    file, spins = lab.save("image.txt", grid), np.where(grid > grid.min(), 1.0, -1.0)
    rows = []
    for name, options in [
        ("paper", "--learning-rate 0.001 --proposals-per-step 1 --steps 2e6"),
        ("defaults", ""),
        ("precise", "--precision 0.01"),
        ("field", "--precision 0.01 --field"),
        ("periodic", "--precision 0.01 --boundary periodic"),
    ]:
        fit = lab.fit(f"ising-{name}", f"field ising {file} {options}")
        exact, errors = spin_models.ising_exact(spins, name == "field", name == "periodic")
        figures = [
            column(fit, "ee_estimate"),
            column(fit, "estimate"),
            exact,
            column(fit, "std_error"),
            errors,
        ]
        rows.append([name, fit["verdict"], *map(shown, figures)])
    note = "The paper's EE gives 0.189." + ("" if lab.image else " This image is a stand-in; see --image.")
    return (
        table("settings | verdict | EE | estimate | exact | std. error | exact std. error", rows)
        + f"\n{note}\n"
    )


def boltzmann(lab: Laboratory) -> str:
    strong = spin_models.machine_samples(15, 1, 1000, lab.random())
    file, rows = lab.save("strong.txt", strong), []
    for name, pairs in [("all", spin_models.all_pairs(15)), ("ring", spin_models.ring(15))]:
        fit = lab.fit(f"boltzmann-{name}", f"field boltzmann {file} --pairs {name} {MACHINE}")
        machine = spin_models.Machine(strong, pairs)
        thetas = [column(fit, "cd_estimate"), column(fit, "ee_estimate"), machine.maximise()]
        rows.append([name, fit["verdict"], *(f"{machine.log_likelihood(theta):.4f}" for theta in thetas)])

    weak = spin_models.machine_samples(15, 0.3, 1000, lab.random())
    fit = lab.fit("boltzmann-weak", f"field boltzmann {lab.save('weak.txt', weak)}")
    machine = spin_models.Machine(weak, spin_models.all_pairs(15))
    exact = machine.maximise()
    errors = machine.standard_errors(exact)
    off, ratios = abs(column(fit, "estimate") - exact) / errors, column(fit, "std_error") / errors
    return (
        "Exact log-likelihood per sample:\n\n"
        + table("pairs | verdict | CD | EE | supremum", rows)
        + f"\nWith weak couplings and the defaults ({fit['verdict']}), the estimates are within "
        f"{off.max():.2f} standard errors of the exact ones. The standard errors are {ratios.min():.2f} to "
        f"{ratios.max():.2f} times the exact ones.\n"
    )


def crf(lab: Laboratory) -> str:
    letter, random = spin_models.letter_x(40), lab.random()
    noisy = [lab.save(f"noisy-{n}.txt", letter + random.normal(size=letter.shape)) for n in range(15)]
    labels = lab.save("letter.txt", letter)
    files = [*noisy[:10], "--labels", labels, "--denoise", *noisy[10:], "--truth", labels]
    paper = "--learning-rate 0.01 --final-learning-rate 0.001 --min-theta 0.001 --steps 10000"
    fit = lab.fit("crf", f"field crf {paper} --proposals-per-step 1600 --chains 1", *files)
    wrong = fit["field"]["wrong"]
    rows = [
        ["threshold", "", f"{wrong['threshold']:.1%}"],
        ["CD", shown(column(fit, "cd_estimate")), f"{wrong['cd']:.1%}"],
        [f"EE ({fit['verdict']})", shown(column(fit, "estimate")), f"{wrong['model']:.1%}"],
    ]
    return table("method | Field, Intensity, Coupling, Contrast | wrong test pixels", rows)


def epinions(lab: Laboratory) -> str:
    if not lab.epinions.exists():
        raise Failure(f"{lab.epinions} is missing; run scripts/download_epinions.py, or give --epinions")
    fit = lab.fit("epinions", "fit", SCRIPTS.parent / "config/epinions.toml", "--network", lab.epinions)
    figures = np.transpose([column(fit, key) for key in ["cd_estimate", "ee_estimate", "t_ratio"]])
    rows = [
        [term["term"], *(f"{x:.3f}" for x in row)] for term, row in zip(fit["terms"], figures, strict=True)
    ]
    return table("term | CD | EE | t-ratio", rows) + f"\nVerdict: {fit['verdict']}.\n"


EXPERIMENTS = {"ising": ising, "boltzmann": boltzmann, "crf": crf, "epinions": epinions}


def find_eergm() -> str:
    choices = [os.environ["EERGM_BINARY"]] if os.environ.get("EERGM_BINARY") else []
    for choice in choices or [str(SCRIPTS.parent / "target/release/eergm"), "eergm"]:
        if found := shutil.which(choice):
            return os.path.abspath(found)
    sys.exit("error: cannot find eergm; run `cargo build --release`, or set EERGM_BINARY")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS), help="[default: all four]")
    add("--out", type=Path, default=Path("runs/paper"), help="[default: runs/paper]")
    add("--seed", type=int, default=1, help="of the data and the chains [default: 1]")
    add("--image", type=Path, help="the paper's 8 × 8 grid [default: one with the same statistics]")
    add("--epinions", type=Path, default=EPINIONS, help="[default: where download_epinions.py puts it]")
    given = parser.parse_args()
    lab = Laboratory(find_eergm(), given.out, given.seed, given.image, given.epinions.resolve())
    lab.folder.mkdir(parents=True, exist_ok=True)
    results, sections, failed = lab.folder / "results.md", [], False
    if results.exists() and not results.read_bytes().endswith(SIGNATURE.encode()):
        sys.exit(
            f"error: {results} was not written by this script, or has been added to; choose another --out"
        )
    for name in given.only:
        try:
            text = EXPERIMENTS[name](lab)
        except (Failure, OSError, ValueError) as error:
            text, failed = f"Not run: {error}\n", True
        sections.append(f"## {name}\n\n{text}")
        print(sections[-1], flush=True)
        results.write_text("\n".join([*sections, SIGNATURE]), encoding="utf-8")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
