"""Goodness of fit and suggestions beside their fit, with default settings. They should take no longer."""

import sys
import tempfile
from pathlib import Path

from common import PAPER_TERMS, data, eergm, print_table
from fixed import model, reference_fits

WITH_FIXED_DEGREES = ["cora", "lastfm", "email-eu"]
# Goodness of fit alone fails the benchmark if it takes more than so many times the fit.
MOST_RATIO = 3


def timed(name: str, fitting: list[object]) -> list[object]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "run"
        fit = eergm("fit", *fitting, "--seed", 1, "--out", folder)
        gof, suggest = (eergm(command, folder, "--seed", 1).seconds for command in ("gof", "suggest"))
    if gof > MOST_RATIO * fit.seconds:
        sys.exit(f"{name}: gof takes {gof / fit.seconds:.2f} times the fit, which is more than {MOST_RATIO}")
    times = [f"{seconds:.1f}" for seconds in (fit.seconds, gof, suggest)]
    return [name, fit.json["verdict"], *times, f"{(gof + suggest) / fit.seconds:.2f}"]


def main() -> None:
    models = {fit["network"]: model(fit) for fit in reference_fits() if fit["network"] in WITH_FIXED_DEGREES}
    models["Epinions"] = ["--network", data("networks/soc-Epinions1.txt.gz"), "--terms", PAPER_TERMS]
    header = ["network", "verdict", "fit seconds", "gof", "suggest", "both, over the fit"]
    print_table(header, [timed(name, fitting) for name, fitting in models.items()])


if __name__ == "__main__":
    main()
