"""What the analyses of a fit return."""

import html
import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from . import _core, _plots, _values
from ._errors import InputError
from ._network import Network


class Printed:
    """Shows as the command line prints it."""

    _text: str

    def as_text(self) -> str:
        return self._text

    def as_html(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        return self.as_html()


class Table(Printed):
    """Fits side by side, ready for a paper."""

    def __init__(self, formats: Mapping[str, str]) -> None:
        self._text, self._formats = formats["text"], formats

    def as_markdown(self) -> str:
        return self._formats["markdown"]

    def as_latex(self) -> str:
        return self._formats["latex"]

    def as_csv(self) -> str:
        return self._formats["csv"]

    def to_dict(self) -> dict[str, Any]:
        """What `eergm table --json` prints."""
        return dict(json.loads(self._formats["json"]))


class Summary(Table):
    """A fit's estimates and its verdict. Its other formats are those of a `Table` with one column."""


class Likelihood(NamedTuple):
    """With degrees or ties fixed it is `relative`: only differences between models count."""

    log_likelihood: float
    mc_error: float
    aic: float
    bic: float
    relative: bool


class Goodness(Printed):
    """How the networks of a fitted model compare with the observed one."""

    def __init__(self, found: str, text: str) -> None:
        self._found, self._text = json.loads(found), text

    @property
    def flagged(self) -> list[str]:
        """The measures that differ by more than chance explains."""
        return list(self._found["flagged"])

    @property
    def gaps(self) -> Any:
        """For a conditional estimate, each measure's largest gap, in the simulations' standard deviations."""
        measures = self._found["measures"]
        return _values.series([of["measure"] for of in measures], [of.get("gap") for of in measures])

    @property
    def distances(self) -> Any:
        """How far off each measure is, from 0 to 1; NaN if the constraints fix it."""
        measures = self._found["measures"]
        return _values.series(
            [measure["measure"] for measure in measures], [measure["distance"] for measure in measures]
        )

    def to_frame(self) -> Any:
        """A row for each value of each measure."""
        measures = self._found["measures"]
        return _values.records(
            [{"measure": measure["measure"]} | row for measure in measures for row in measure["rows"]]
        )

    def to_dict(self) -> dict[str, Any]:
        """What `eergm gof --json` prints."""
        return dict(self._found)

    def plot(self) -> Any:
        """A matplotlib figure with a panel for each measure."""
        return _plots.goodness(self._found["measures"])


class Suggestion(NamedTuple):
    """A term that a model lacks: `z` is standard normal if it is not needed, and `estimate` a first guess."""

    term: str
    z: float
    estimate: float


class Suggestions(Printed, list[Suggestion]):
    """A list of the terms that a fitted model lacks, best first."""

    def __init__(self, found: str, text: str) -> None:
        self._found, self._text = json.loads(found), text
        self.extend(Suggestion(row["term"], row["z"], row["estimate"]) for row in self._found["suggestions"])

    def to_frame(self) -> Any:
        return _values.records(self._found["suggestions"], index="term")

    def to_dict(self) -> dict[str, Any]:
        """What `eergm suggest --json` prints."""
        return dict(self._found)


class Simulated(list[Any]):
    """A list of simulated networks, which also knows their `statistics` and how they were drawn."""

    def __init__(
        self, found: str, cores: Iterable[_core.Network], output: str, keys: Sequence[Hashable] | None
    ) -> None:
        figures, networks = json.loads(found), (Network(core, keys) for core in cores)
        self.extend(
            network if output == "eergm" else getattr(network, f"to_{output}")() for network in networks
        )
        self.statistics = _values.frame({term["term"]: term["values"] for term in figures["statistics"]})
        self.seed: int = figures["seed"]
        self.burn_in: int = figures["burn_in"]
        self.interval: int = figures["interval"]


def checked_output(output: str) -> str:
    if output not in ("eergm", "networkx", "igraph", "pandas"):
        raise InputError(f"`output` must be eergm, networkx, igraph or pandas, not {output!r}")
    return output
