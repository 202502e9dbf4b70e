"""The fits of reference/statnet/fits.json, with defaults: statnet.py [--seed N] [NAME...]; all by default.

Needs EERGM_DATA. A fit agrees if its names and infinities are statnet's, its estimates are within 0.25
standard errors, and its standard errors are within 20%. The exit code is 1 if one does not.
"""

import argparse
import json
import sys
from typing import Any

from common import data, eergm, print_table

IN_ERRORS, OF_ERRORS = 0.25, 0.2


def files(name: str) -> list[object]:
    own, common = data("reference/statnet"), data("networks")
    stem, _, variant = name.partition("-")
    if name == "sorority":
        return ["--network", common / "sorority.csv"]
    if variant == "missing":
        kind = "--undirected" if stem == "lazega" else "--directed"
        return ["--network", own / f"{name}.csv", "--nodes", common / f"{stem}.csv", kind]
    folder = own if variant else common
    return ["--network", folder / f"{name}.net", "--nodes", folder / f"{name}.csv"]


def flags(reference: Any) -> list[str]:
    given = [f"--formula={reference['terms']}"]
    if reference["constraints"]:
        given.append(f"--constraints={reference['constraints']}")
    for option, value in reference["options"].items():
        text = ",".join(map(str, value)) if isinstance(value, list) else value.lower()
        given.append(f"--{option.replace('.', '-')}={text}")
    return given


def compare(reference: Any, seed: int) -> list[object]:
    run = eergm("fit", *files(reference["network"]), *flags(reference), "--seed", seed)
    terms = run.json["terms"]
    signs = [{"Inf": 1, "-Inf": -1}.get(estimate) for estimate in reference["estimate"]]
    alike = [(term["term"], term.get("infinite")) for term in terms] == list(
        zip(reference["names"], signs, strict=True)
    )
    furthest = worst = 0.0
    for term, estimate, error in zip(terms, reference["estimate"], reference["std_error"], strict=True):
        if error is not None and term["std_error"] is None:
            alike = False
        elif error is not None:
            furthest = max(furthest, abs(term["estimate"] - estimate) / error)
            worst = max(worst, abs(term["std_error"] / error - 1))
    agrees = run.code == 0 and alike and furthest < IN_ERRORS and worst < OF_ERRORS
    figures = [f"{furthest:.3f}", f"{worst:.1%}", f"{run.seconds:.2f}", reference["seconds"]]
    return [reference["name"], run.json["verdict"], *figures, "yes" if agrees else "no"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args()
    references = json.loads(data("reference/statnet/fits.json").read_text())
    if unknown := set(asked.names) - {reference["name"] for reference in references}:
        sys.exit(f"there is no reference fit {', '.join(sorted(unknown))}")
    rows = [
        compare(each, asked.seed) for each in references if each["name"] in asked.names or not asked.names
    ]
    header = [
        "fit",
        "verdict",
        "furthest estimate, in errors",
        "furthest error",
        "seconds",
        "statnet's",
        "agrees",
    ]
    print_table(header, rows)
    sys.exit(any(row[-1] == "no" for row in rows))


if __name__ == "__main__":
    main()
