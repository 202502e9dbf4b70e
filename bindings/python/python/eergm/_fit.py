"""A fit, with the names that statsmodels gives to results."""

import json
import math
import os
import secrets
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from statistics import NormalDist
from typing import Any

from . import _core, _plots, _values
from ._analyses import Goodness, Likelihood, Simulated, Suggestions, Summary, checked_output
from ._errors import InputError, Stopped, VerdictWarning
from ._listener import Listener, ProgressOption, warn
from ._network import Network


def fresh_seed() -> int:
    """Short enough to type."""
    return secrets.randbelow(10**9)


def _sampling(options: Mapping[str, Any], samples: int | None, seed: int | None) -> list[tuple[str, Any]]:
    return _values.settings(
        {"samples": samples, "seed": fresh_seed() if seed is None else seed, **options}, "simulation."
    )


class Fit:
    """A fitted model. Look at its `verdict` before using its estimates.

    `eergm.fit` and `eergm.load` make one. Vectors and tables are pandas objects if pandas is installed, and
    otherwise dicts. A number that does not exist is NaN.
    """

    def __init__(
        self,
        run: _core.Run,
        output: str = "eergm",
        keys: Sequence[Hashable] | None = None,
        notices: Sequence[str] = (),
    ) -> None:
        self._run, self._output, self._keys = run, output, keys
        self._shown: tuple[dict[str, Any], list[dict[str, Any]], str] | None = None
        self._likelihood: Likelihood | None = None
        self.seed, folder, self._chain = run.facts(Listener())
        #: The run folder, unless the fit is only in memory.
        self.folder = None if folder is None else Path(folder)
        #: What was read, merged and dropped.
        self.notices = list(notices)

    # Running

    def resume(
        self, *, max_time: float | None = None, threads: int | None = None, progress: ProgressOption = None
    ) -> "Fit":
        """Runs the chains to their end, with the result of an undisturbed fit. Returns this fit."""
        try:
            with Listener(progress, threads) as listener:
                self._keep(self._run.fit(max_time, listener))
        except (KeyboardInterrupt, Stopped) as stop:
            stop.fit = self  # type: ignore[union-attr]
            if isinstance(stop, Stopped):
                stop.args = ("the fit ran out of time; this exception's `fit.resume()` goes on with it",)
            raise
        return self._with_warning()

    def pool(self, *, partial: bool = False) -> "Fit":
        """Pools the chains, and returns this fit. Unless `partial`, all must have finished."""
        with Listener() as listener:
            self._keep(self._run.pool(partial, listener))
        self._chain = None
        return self._with_warning()

    def _keep(self, shown: tuple[str, str, str]) -> None:
        self._shown, self._likelihood = (json.loads(shown[0]), json.loads(shown[1]), shown[2]), None

    def _with_warning(self) -> "Fit":
        if self.verdict not in ("converged", "conditional") and self._chain is None:
            changes = [f"{name}={value}" for name, value in next(iter(self._changes()), {}).items()]
            advice = f" Worth trying next: {', '.join(changes)}." if changes else ""
            warn(f"the fit's verdict is {self.verdict}. {' '.join(self.reasons)}{advice}", VerdictWarning)
        return self

    def _changes(self) -> list[dict[str, str | None]]:
        try:
            return self._run.changes_to_try(Listener(False))
        except InputError:
            # A run folder whose data are gone still has its verdict.
            return []

    @property
    def _parts(self) -> tuple[dict[str, Any], list[dict[str, Any]], str]:
        if self._shown is None:
            try:
                self._keep(self._run.result(Listener()))
            except InputError as error:
                if "no result yet" not in str(error):
                    raise
                raise InputError(
                    "the fit has not finished: resume() runs the rest, and pool() uses what there is"
                ) from None
        assert self._shown is not None
        return self._shown

    @property
    def finished(self) -> bool:
        """Whether there is a result. If not, `resume` gets one."""
        try:
            return bool(self._parts)
        except InputError:
            return False

    # The result

    def to_dict(self) -> dict[str, Any]:
        """What `result.json` holds."""
        return dict(self._parts[0])

    @property
    def verdict(self) -> str:
        """`converged`, `conditional`, `local`, `pseudo`, `not-converged`, `degenerate` or `no-mle`."""
        return str(self._parts[0]["verdict"])

    @property
    def converged(self) -> bool:
        return self.verdict == "converged"

    @property
    def folds(self) -> int | None:
        """The number of folds, if the estimates are conditional ones."""
        folds: int | None = self._parts[0].get("folds")
        return folds

    @property
    def reasons(self) -> list[str]:
        """Why the verdict is what it is, and what to try."""
        return list(self._parts[0]["reasons"])

    @property
    def next(self) -> list[list[str]]:
        """The commands worth running next, as arguments after `eergm`. Data in memory have none."""
        return list(self._parts[0].get("next", []))

    @property
    def terms(self) -> Any:
        """Every figure of every term, with the range over which its parameter moved."""
        rows = zip(self._parts[0]["terms"], self._parts[1], strict=True)
        return _values.records([term | {"range": more["range"]} for term, more in rows], index="term")

    def _series(self, values: Sequence[float | None]) -> Any:
        return _values.series([term["term"] for term in self._parts[0]["terms"]], values)

    def _inference(self) -> list[tuple[float, float]]:
        """Each estimate and standard error, where the verdict lets them be tested."""
        return [
            (math.nan, math.nan) if more["p_value"] is None else (term["estimate"], term["std_error"])
            for term, more in zip(self._parts[0]["terms"], self._parts[1], strict=True)
        ]

    @property
    def params(self) -> Any:
        """The estimates, with offsets at their values. It is ±inf if infinite, and NaN if constant."""
        terms = self._parts[0]["terms"]
        return self._series(
            [term["infinite"] * math.inf if term.get("infinite") else term["estimate"] for term in terms]
        )

    @property
    def bse(self) -> Any:
        """The standard errors; like the tests, NaN unless it is `converged`, `conditional` or `pseudo`."""
        return self._series([error for _, error in self._inference()])

    @property
    def tvalues(self) -> Any:
        """Each estimate over its standard error."""
        return self._series([estimate / (error or math.nan) for estimate, error in self._inference()])

    @property
    def pvalues(self) -> Any:
        """Of the two-sided Wald tests that a parameter is 0."""
        return self._series([more["p_value"] for more in self._parts[1]])

    def conf_int(self, alpha: float = 0.05) -> Any:
        """The lower and upper ends of the intervals, in columns 0 and 1."""
        if not 0 < alpha < 1:
            raise InputError(f"`alpha` must be between 0 and 1, not {alpha}")
        reach = NormalDist().inv_cdf(1 - alpha / 2)
        ends = [
            [estimate + sign * reach * error for estimate, error in self._inference()] for sign in (-1, 1)
        ]
        return _values.frame(dict(enumerate(ends)), [term["term"] for term in self._parts[0]["terms"]])

    def cov_params(self) -> Any:
        """The covariance matrix of `params`; NaN wherever `bse` is."""
        terms, matrix = self._parts[0]["terms"], self._parts[0]["covariance"]
        estimated = [
            term["term"] for term in terms if not any(map(term.get, ("fixed", "infinite", "constant")))
        ]
        known = matrix and any(more["p_value"] is not None for more in self._parts[1])
        index = {name: index for index, name in enumerate(estimated) if known}
        names = [term["term"] for term in terms]

        def cell(row: str, column: str) -> float:
            return (
                _values.number(matrix[index[row]][index[column]])
                if row in index and column in index
                else math.nan
            )

        return _values.frame({column: [cell(row, column) for row in names] for column in names}, names)

    def summary(self) -> Summary:
        """The estimates and the verdict, as the command line prints them."""
        formats = (
            {} if self._chain is not None else _core.table([self._run], [("estimate", 0, None)], Listener())
        )
        return Summary(formats | {"text": self._parts[2]})

    @property
    def network(self) -> Network:
        """The observed network."""
        return Network(self._run.network(Listener()), self._keys)

    # Analyses

    def likelihood(
        self,
        *,
        precision: float | None = None,
        max_proposals: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
    ) -> Likelihood:
        """The log-likelihood of a converged fit, by path sampling unless it is exact."""
        options = {
            "precision": precision,
            "max_proposals": max_proposals,
            "seed": self.seed if seed is None else seed,
        }
        with Listener(progress, threads) as listener:
            found = json.loads(self._run.likelihood(_values.to_json(options), listener))
        self._likelihood = Likelihood(*(found[name] for name in Likelihood._fields))
        return self._likelihood

    @property
    def llf(self) -> float:
        """The log-likelihood, from the last call of `likelihood`, which is made if there was none."""
        return (self._likelihood or self.likelihood()).log_likelihood

    @property
    def aic(self) -> float:
        return (self._likelihood or self.likelihood()).aic

    @property
    def bic(self) -> float:
        return (self._likelihood or self.likelihood()).bic

    def gof(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
        **options: Any,
    ) -> Goodness:
        """Compares simulated networks with the observed one. `options` are the keys of `[simulation]`."""
        with Listener(progress, threads) as listener:
            return Goodness(*self._run.goodness_of_fit(_sampling(options, samples, seed), listener))

    def suggest(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
        **options: Any,
    ) -> Suggestions:
        """Ranks the terms that the model lacks. `options` are the keys of `[simulation]`."""
        with Listener(progress, threads) as listener:
            return Suggestions(*self._run.suggest(_sampling(options, samples, seed), listener))

    def simulate(
        self,
        samples: int = 1,
        *,
        seed: int | None = None,
        output: str | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
        **options: Any,
    ) -> Simulated:
        """Draws networks from the fitted model. `options` are the keys of `[simulation]`.

        They are networkx or igraph graphs if the data were, and otherwise `Network`s, unless `output` is
        `networkx`, `igraph`, `pandas` or `eergm`.
        """
        output = checked_output(output or self._output)
        with Listener(progress, threads) as listener:
            return Simulated(
                *self._run.simulate(_sampling(options, samples, seed), listener), output, self._keys
            )

    def traces(self) -> Any:
        """Every chain's path, with the columns of `trace.csv` after `chain`."""
        names, rows = json.loads(self._run.traces(Listener()))
        columns = {
            key: [row[key] for row in rows] for key in ("chain", "stage", "step", "proposals", "acceptance")
        }
        for prefix, part in (("theta", "theta"), ("dz", "difference")):
            columns |= {
                f"{prefix}:{name}": [row[part][index] for row in rows] for index, name in enumerate(names)
            }
        return _values.frame(columns)

    def plot(self) -> Any:
        """A matplotlib figure of the chains' paths."""
        names, rows = json.loads(self._run.traces(Listener()))
        if not rows:
            raise InputError("nothing was sampled, so there are no paths to plot")
        return _plots.traces(names, rows)

    # Keeping

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """The HTML report, with the last `gof` and `suggest`.

        It is also written to any `path`, where it replaces only an earlier report.
        """
        return self._run.report(path, Listener())

    def save(self, folder: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes the run and its data, for `eergm.load` and the command. `force` replaces another run."""
        self._run.save(folder, force, Listener())

    def __reduce__(self) -> tuple[Any, ...]:
        kept = {"_shown": self._shown, "_likelihood": self._likelihood, "_chain": self._chain}
        return _unpickle, (self._run.as_bytes(Listener()), self._output, self._keys, self.notices), kept

    def __setstate__(self, kept: dict[str, Any]) -> None:
        self.__dict__.update(kept)
        # What follows from the result is this version's to say, whichever made the pickle.
        if self._shown is not None:
            _, inference, text = _core.show(json.dumps(self._shown[0]))
            self._shown = (self._shown[0], json.loads(inference), text)

    def __repr__(self) -> str:
        if not self.finished:
            return "<eergm.Fit: unfinished>"
        folds = "" if self.folds is None else f" ({self.folds} folds)"
        terms = " + ".join(term["term"] for term in self._parts[0]["terms"])
        return f"<eergm.Fit: {self.verdict}{folds}, {terms}>"


def _unpickle(run: bytes, output: str, keys: Sequence[Hashable] | None, notices: Sequence[str]) -> Fit:
    return Fit(_core.Run.from_bytes(run, Listener()), output, keys, notices)
