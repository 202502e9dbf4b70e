"""The reference fits with every degree fixed. Needs EERGM_DATA."""

import argparse
import json
from typing import Any

from accuracy import column, misses, worst_share
from common import data, eergm, print_table


def reference_fits() -> Any:
    return json.loads(data("reference/fixed-degrees.json").read_text())


def model(reference: Any) -> list[object]:
    name = reference["network"]
    table = data(f"networks/{name}.csv")
    nodes: list[object] = ["--nodes", table] if table.exists() else []
    file = data(f"networks/{name}.net")
    return ["--network", file, *nodes, "--terms", " + ".join(reference["terms"]), "--fix", "degrees"]


def references(options: argparse.Namespace) -> None:
    """Each reference model from several seeds: the worst of each figure."""
    rows = []
    for reference in reference_fits():
        if options.only and reference["network"] not in options.only:
            continue
        runs = [eergm("fit", *model(reference), "--seed", seed) for seed in options.seeds]
        fits = [run.json for run in runs]
        errors = reference["std_error"]
        miss = max(abs(miss) for fit in fits for miss in misses(fit, reference["estimate"], errors))
        rows.append(
            [
                reference["network"],
                f"{sum(fit['verdict'] == 'converged' for fit in fits)} of {len(fits)}",
                f"{miss:.2f}",
                f"{max(worst_share(column(fit, 'std_error'), errors) for fit in fits):.0%}",
                f"{max(fit['proposals'] for fit in fits) / 1e6:.0f}",
                f"{max(run.seconds for run in runs):.0f}",
            ]
        )
    header = ["network", "converged", "estimate, in standard errors", "standard error", "million proposals"]
    print_table([*header, "seconds"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--only", nargs="+", metavar="NETWORK", help="of the reference fits")
    references(parser.parse_args())


if __name__ == "__main__":
    main()
