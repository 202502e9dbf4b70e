"""What the benchmarks share: the release binary, the data folder, and timed runs."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAPER_TERMS = "Arc + AltInStars(2) + AltOutStars(2) + AltKTrianglesT(2)"


def required(variable: str, meaning: str) -> Path:
    if not os.environ.get(variable):
        sys.exit(f"set {variable} to {meaning}")
    return Path(os.environ[variable]).resolve()


def data(path: str) -> Path:
    return required("EERGM_DATA", "the folder of benchmark data") / path


@cache
def binary() -> Path:
    """The binary that EERGM_BINARY names, or else a fresh release build."""
    if os.environ.get("EERGM_BINARY"):
        return Path(os.environ["EERGM_BINARY"]).resolve()
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return ROOT / "target/release/eergm"


@dataclass
class Measured:
    code: int
    output: str
    seconds: float
    megabytes: float

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def measure(command: Sequence[object], folder: Path | None = None) -> Measured:
    """Wall time and peak resident memory of a command, run in a scratch folder unless one is given."""
    with tempfile.TemporaryDirectory() as scratch:
        # GNU time starts small; a child of this process would inherit its peak.
        peak = Path(scratch) / "peak"
        timed = ["time", "--quiet", "-f", "%M", "-o", str(peak), *map(str, command)]
        began = time.perf_counter()
        done = subprocess.run(timed, cwd=folder or scratch, stdout=subprocess.PIPE, text=True, check=False)
        seconds = time.perf_counter() - began
        return Measured(done.returncode, done.stdout, seconds, int(peak.read_text()) * 1024 / 1e6)


def eergm(*arguments: object, folder: Path | None = None) -> Measured:
    """A run with --json that must give a result, whatever its verdict."""
    run = measure([binary(), *arguments, "--json", "--quiet"], folder)
    if run.code not in (0, 3):
        sys.exit(f"eergm {arguments[0]} failed with exit code {run.code}")
    return run


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def run_parts(parts: Mapping[str, Callable[[], None]], usage: str | None) -> None:
    """Those that the command line names, or else all."""
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(usage)
    for name in sys.argv[1:] or parts:
        parts[name]()
