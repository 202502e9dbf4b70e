"""The package's functions: one for each of the command's."""

import json
import os
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import _core, _inputs, _values
from ._analyses import Simulated, Table, checked_output
from ._covariates import covariate
from ._errors import InputError
from ._fit import Fit, fresh_seed
from ._listener import Listener, ProgressOption
from ._network import Network

AnyPath = str | os.PathLike[str]
READING = _inputs.SHAPING | _inputs.JOINING | _inputs.PARSING
SAMPLING = {"burn_in", "interval", "sampler", "ties", "max_ties", "chains", "size", "first_mode"}


class Request(NamedTuple):
    """All that a model is made from."""

    config: AnyPath | None
    options: list[tuple[str, Any]]
    network: _core.Network | None
    covariates: list[tuple[str, bytes, bytes, bytes]]
    fresh_seed: int


class Folder(NamedTuple):
    out: AnyPath | None
    force: bool
    resume: bool
    chain: str | None
    checkpoint_every: float | None


def _request(
    data: Any,
    nodes: Any,
    covariates: Mapping[str, Any] | None,
    config: AnyPath | None,
    options: Mapping[str, Any],
    listener: Listener,
) -> tuple[Request, Sequence[Hashable] | None]:
    """Also returns a graph's own nodes. Files are left to the library if possible, so a folder names them."""
    if options.get("terms") is not None and options.get("formula") is not None:
        raise InputError("give `terms` or `formula`, not both")
    tables = nodes if isinstance(nodes, list | tuple) else [nodes]
    if not covariates and all(given is None or _values.is_path(given) for given in (data, *tables)):
        settings = _values.settings({"network": data, "nodes": nodes, **options})
        return Request(config, settings, None, [], fresh_seed()), None
    if data is None:
        raise InputError(
            "a node table or a covariate that is in memory needs the network as the first argument"
        )
    reading = {name: value for name, value in options.items() if name in READING}
    network, positions = _inputs.to_network(data, nodes, reading, listener)
    dyadic = [
        (name, *covariate(name, values, network, positions)) for name, values in (covariates or {}).items()
    ]
    settings = _values.settings({name: value for name, value in options.items() if name not in READING})
    return Request(config, settings, network._core, dyadic, fresh_seed()), network._keys


def _check_direction(data: Any, network: _core.Network | None, options: Mapping[str, Any]) -> None:
    """A list or a matrix does not say whether ties have a direction, and a fit would count edges twice."""
    is_stated = options.get("directed") is not None or isinstance(data, Network) or _values.is_graph(data)
    if not is_stated and network and network.returns_every_arc():
        raise InputError(
            "every arc is returned, so ties may have no direction: give "
            "directed=False if each tie is there both ways, or directed=True if all are mutual"
        )


def _output_like(data: Any) -> str:
    return next(
        (library for library in ("networkx", "igraph") if _values.is_a(data, library, "Graph")), "eergm"
    )


def fit(
    network: Any = None,
    terms: str | Sequence[str] | None = None,
    *,
    formula: str | None = None,
    nodes: Any = None,
    covariates: Mapping[str, Any] | None = None,
    config: AnyPath | None = None,
    seed: int | None = None,
    out: AnyPath | None = None,
    force: bool = False,
    resume: bool = False,
    chain: int | str | None = None,
    max_time: float | None = None,
    checkpoint_every: float | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    **options: Any,
) -> Fit:
    """Fits a model. Any verdict but `converged` or `conditional` raises a `VerdictWarning`.

    Parameters
    ----------
    network
        A networkx or igraph graph; a pandas or polars frame, an array or a list of ties; a NumPy or SciPy
        matrix; a `Network`; or a path.
    terms, formula
        The model: as `"Edge + Matching(grade)"`, or exactly as in statnet, `"edges + nodematch('grade')"`.
    nodes
        Node attributes: a frame, a dict of columns or a path, or a list of these.
    covariates
        Matrices or graphs, by the names that terms such as `edgecov` give them.
    config
        A settings file, TOML or EstimNetDirected's. The other arguments override it.
    seed
        The seed of all chains. By default a fresh one, which the fit records.
    out, force, resume, chain, checkpoint_every
        A run folder to keep the chains in while they run, and the command's flags for it.
    max_time
        Raises `Stopped` after so many seconds. That exception, like a `KeyboardInterrupt` once the
        chains have started, has the unfinished fit as its `fit`.
    threads
        How many chains run at a time. By default, the CPUs that the job was given.
    progress
        False shows none. A function is called with each `Progress`.
    **options
        Any other flag of `eergm fit`, with underscores: `fix="degrees"`, `estimate="conditional"`.
    """
    folder = Folder(out, force, resume, None if chain is None else str(chain), checkpoint_every)
    if out is None and (force or resume or chain is not None or checkpoint_every is not None):
        raise InputError("`force`, `resume`, `chain` and `checkpoint_every` need `out`, the run folder")
    if out is not None and resume and network is None and config is None:
        config = Path(out, "settings.toml")
    with Listener(progress, threads) as listener:
        options = {"terms": terms, "formula": formula, "seed": seed, **options}
        request, keys = _request(network, nodes, covariates, config, options, listener)
        _check_direction(network, request.network, options)
        run = _core.Run(request, None if out is None else folder, listener)
    begun = Fit(run, _output_like(network), keys, listener.notices)
    return begun.resume(max_time=max_time, threads=threads, progress=progress)


def load(folder: AnyPath) -> Fit:
    """The fit in a run folder, whoever wrote it. If it is not `finished`, `resume` goes on with it there."""
    loaded = Fit(_core.Run.open(folder))
    return loaded._with_warning() if loaded.finished else loaded


def pool(folder: AnyPath, *, partial: bool = False) -> Fit:
    """Combines the chains that jobs have run in a folder. Unless `partial`, all must have finished."""
    return Fit(_core.Run.open(folder)).pool(partial=partial)


def read(network: Any, nodes: Any = None, **options: Any) -> Network:
    """Anything that `fit` takes, as a `Network`. `options` are the keys of `[network]`."""
    with Listener() as listener:
        return _inputs.to_network(network, nodes, options, listener)[0]


def stats(
    network: Any = None,
    terms: str | Sequence[str] | None = None,
    *,
    formula: str | None = None,
    nodes: Any = None,
    covariates: Mapping[str, Any] | None = None,
    config: AnyPath | None = None,
    **options: Any,
) -> Any:
    """The observed statistics. The arguments are those of `fit`."""
    if network is None and config is None:
        raise InputError("give a network, or a settings file as `config`")
    with Listener() as listener:
        request, _ = _request(
            network, nodes, covariates, config, {"terms": terms, "formula": formula, **options}, listener
        )
        found = _core.Study(request, listener).statistics()
    return _values.series([name for name, _ in found], [value for _, value in found])


def simulate(
    network: Any = None,
    terms: str | Sequence[str] | None = None,
    theta: Sequence[float] | None = None,
    *,
    formula: str | None = None,
    samples: int | None = None,
    nodes: Any = None,
    covariates: Mapping[str, Any] | None = None,
    config: AnyPath | None = None,
    seed: int | None = None,
    output: str | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    **options: Any,
) -> Simulated:
    """Draws networks from a model with the parameters `theta`, one for each statistic that is not an offset.

    Chains start from `network`, or from `size` nodes without ties. `options` are the flags of
    `eergm simulate`, and the other arguments are those of `fit` and `Fit.simulate`.
    """
    output = checked_output(output or _output_like(network))
    if network is None and nodes is not None and not _values.is_path(nodes):
        network = _inputs.without_ties(nodes, options)
    sampling = {"samples": samples, "seed": seed} | {
        name: options.pop(name) for name in SAMPLING & set(options)
    }
    options |= {"terms": terms, "formula": formula, "theta": theta}
    options |= {f"simulation.{name}": value for name, value in sampling.items()}
    with Listener(progress, threads) as listener:
        request, keys = _request(network, nodes, covariates, config, options, listener)
        return Simulated(*_core.Study(request, listener).simulate(listener), output, keys)


def table(
    *fits: Fit,
    labels: Sequence[str] | None = None,
    likelihood: bool = False,
    precision: float | None = None,
    max_proposals: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Table:
    """Fits side by side. `likelihood` adds what `Fit.likelihood` finds."""
    if not fits or not all(isinstance(fit, Fit) for fit in fits):
        raise TypeError("give one or more fits, as in table(first, second)")
    labels = [f"model {number + 1}" for number in range(len(fits))] if labels is None else labels
    if len(labels) != len(fits):
        raise InputError(f"there are {len(fits)} fits and {len(labels)} labels")
    runs = list(dict.fromkeys(fit._run for fit in fits))

    def sampling(fit: Fit) -> str | None:
        options = {
            "precision": precision,
            "max_proposals": max_proposals,
            "seed": fit.seed if seed is None else seed,
        }
        return _values.to_json(options) if likelihood else None

    columns = [(label, runs.index(fit._run), sampling(fit)) for label, fit in zip(labels, fits, strict=True)]
    with Listener(progress, threads) as listener:
        return Table(_core.table(runs, columns, listener))


def terms(word: str | None = None, kind: str | None = None) -> Any:
    """The terms that mention this word, for `directed`, `undirected` or `two-mode` networks."""
    return _values.records(json.loads(_core.terms(word or "", kind))["terms"])


def convert(config: AnyPath) -> str:
    """An EstimNetDirected settings file as TOML."""
    return _core.convert(config)
