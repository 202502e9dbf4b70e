"""The tests run the installed package, and compare it with the command that EERGM_BINARY names."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[3]
Command = Callable[..., Any]
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def desk(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """A working directory that has the repository's networks."""
    (tmp_path / "networks").symlink_to(ROOT / "networks")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command() -> Command:
    """Gives the JSON of a command. Without EERGM_BINARY, the package's own stands in."""
    program = (
        [os.environ["EERGM_BINARY"]] if "EERGM_BINARY" in os.environ else [sys.executable, "-m", "eergm"]
    )

    def run(*arguments: object) -> Any:
        done = subprocess.run(
            [*program, *map(str, arguments), "--json"], capture_output=True, text=True, check=False
        )
        assert done.returncode in (0, 3), done.stderr
        return json.loads(done.stdout)

    return run
