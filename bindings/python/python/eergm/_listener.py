"""Shows the progress of a call into the library, and passes on its notices and warnings."""

import logging
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import NamedTuple

from ._errors import EergmWarning, InputError

LOG = logging.getLogger("eergm")
# In seconds. A call that ends before its first line is due shows nothing.
BETWEEN_REDRAWS = 0.25
BETWEEN_LOG_LINES = 30.0
LINE_WIDTH = 79


class Progress(NamedTuple):
    """What one chain is doing; `fraction` is how much of that activity is over, from 0 to 1."""

    chain: int
    activity: str
    fraction: float
    proposals: int


ProgressOption = bool | Callable[[Progress], object] | None


def warn(text: str, category: type[Warning] = EergmWarning) -> None:
    """Warns at the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


class Listener:
    """Follows calls within a `with` block. Warnings wait for its end, so that none can cancel the work."""

    def __init__(self, progress: ProgressOption = None, threads: int | None = None) -> None:
        if threads is not None and (not isinstance(threads, int) or threads < 1):
            raise InputError(f"`threads` must be a whole number from 1, not {threads!r}")
        self.threads = threads
        self.notices: list[str] = []
        self.warnings: list[str] = []
        # The start of a path that means nothing to the user.
        self.scratch = ""
        self._progress = progress
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._redraws = progress is True or is_terminal or "ipykernel" in sys.modules
        self._chains: dict[int, Progress] = {}
        self._shown_at = time.monotonic()
        self._has_line = False

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._has_line:
            print("\r" + " " * LINE_WIDTH, end="\r", file=sys.stderr, flush=True)
        for text in dict.fromkeys(self.warnings):
            warn(text)

    def notice(self, text: str) -> None:
        self.notices.append(text.replace(self.scratch, ""))
        LOG.info("%s", self.notices[-1])

    def warning(self, text: str) -> None:
        self.warnings.append(text.replace(self.scratch, ""))

    def progress(self, chain: int, activity: str, fraction: float, proposals: int) -> None:
        self._chains[chain] = Progress(chain, activity, fraction, proposals)
        if callable(self._progress):
            self._progress(self._chains[chain])
        elif self._progress is not False and sys.stderr is not None:
            self._show()

    def _show(self) -> None:
        if time.monotonic() - self._shown_at < (BETWEEN_REDRAWS if self._redraws else BETWEEN_LOG_LINES):
            return
        self._shown_at = time.monotonic()
        running = [chain for chain in self._chains.values() if chain.activity != "done"]
        parts = [f"{sum(chain.proposals for chain in self._chains.values()):,} proposals"]
        parts += [f"chain {chain.chain} {chain.activity} {chain.fraction:.0%}" for chain in running]
        line = "eergm: " + ", ".join(parts)
        if self._redraws:
            print("\r" + line[:LINE_WIDTH].ljust(LINE_WIDTH), end="", file=sys.stderr, flush=True)
            self._has_line = True
        else:
            print(line, file=sys.stderr, flush=True)
