"""The cost of toggling a random pair at a hub, for a model of stars.

One node of the first mode is tied to half of the second. Uniform proposals at θ = 0 are all accepted,
and keep it so.
"""

import tempfile
from pathlib import Path

from common import eergm, print_table

TOGGLES = 10_000_000
REPEATS = 3
TERMS = "Edge + BipartiteAltStarsA(2) + BipartiteAltStarsB(2)"


def nanoseconds(ties: int) -> float:
    """For one toggle: the difference between a long simulation and one that only loads and writes."""
    with tempfile.TemporaryDirectory() as scratch:
        network = Path(scratch) / "hub.net"
        edges = "".join(f"1 {2 + 2 * tie}\n" for tie in range(ties))
        network.write_text(f"*Vertices {1 + 2 * ties} 1\n*Edges\n{edges}")
        model = ["--network", network, "--terms", TERMS, "--theta=0,0,0", "--sampler", "uniform"]
        once = ["--samples", 1, "--chains", 1, "--interval", 1, "--seed", 1]

        def seconds(toggles: int) -> float:
            return min(eergm("simulate", *model, *once, "--burn-in", toggles).seconds for _ in range(REPEATS))

        return (seconds(1 + TOGGLES) - seconds(1)) / TOGGLES * 1e9


def main() -> None:
    costs = {ties: nanoseconds(ties) for ties in (1_000, 30_000, 1_000_000)}
    rows = [[f"{ties:,}", f"{cost:.0f}", f"{cost / costs[1_000]:.1f}"] for ties, cost in costs.items()]
    print_table(["ties at the hub", "nanoseconds a toggle", "over the smallest"], rows)


if __name__ == "__main__":
    main()
