"""Fits: their numbers, their warnings, and their run folders."""

import math
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, Command

import eergm

TERMS = "Edge + Sum(wealth) + AltKTriangles(2)"
FILES = ["--network", "networks/florentine.net", "--nodes", "networks/florentine.csv"]
QUICK: dict[str, Any] = {"seed": 3, "chains": 2, "precision": 0.2}
FLAGS = [*FILES, "--terms", TERMS, *(f"--{name}={value}" for name, value in QUICK.items())]
ENDLESS: dict[str, Any] = {"seed": 1, "chains": 1, "steps": 10**9}


def florentine() -> Any:
    return eergm.read(ROOT / "networks/florentine.net", ROOT / "networks/florentine.csv").to_networkx()


@pytest.fixture(scope="module")
def fit() -> eergm.Fit:
    return eergm.fit(florentine(), TERMS, **QUICK)


def test_python_and_the_command_give_the_same_numbers(fit: eergm.Fit, command: Command) -> None:
    printed = command("fit", *FLAGS, "--out", "shell")
    assert fit.to_dict()["terms"] == printed["terms"] == eergm.load("shell").to_dict()["terms"]
    from_files = eergm.fit(FILES[1], TERMS, nodes=pd.read_csv(FILES[3]), **QUICK)
    assert from_files.params.equals(fit.params)

    table = pd.read_csv("shell/estimates.csv", index_col="term")
    ours = pd.concat([fit.params, fit.bse, fit.pvalues, fit.conf_int()], axis=1)
    np.testing.assert_allclose(
        ours, table[["estimate", "std_error", "p_value", "lower_95", "upper_95"]], rtol=1e-12
    )
    np.testing.assert_allclose(np.sqrt(np.diag(fit.cov_params())), fit.bse)
    assert fit.gof(20, seed=4).to_dict() == command("gof", "shell", "--samples", 20, "--seed", 4)
    found = command("suggest", "shell", "--seed", 4)["suggestions"]
    assert fit.suggest(seed=4) == [(row["term"], row["z"], row["estimate"]) for row in found]
    means = [term["mean"] for term in command("simulate", "shell", "--samples", 5, "--seed", 4)["statistics"]]
    np.testing.assert_allclose(fit.simulate(5, seed=4).statistics.mean(), means)
    columns = command("table", "shell", "--label", "a", "--likelihood", "--precision", 0.5)
    assert eergm.table(fit, labels=["a"], likelihood=True, precision=0.5).to_dict() == columns
    assert fit.likelihood(precision=0.5).aic == fit.aic == columns["models"][0]["likelihood"]["aic"]


def test_a_conditional_estimate_says_what_it_is(command: Command) -> None:
    fit = eergm.fit(florentine(), TERMS, estimate="conditional", hold_out=True, **QUICK)
    assert fit.to_dict()["terms"] == command("fit", *FLAGS, "--estimate=conditional", "--hold-out")["terms"]
    assert (fit.verdict, fit.folds, fit.converged) == ("conditional", 8, False)
    assert "8 folds" in repr(fit) and fit.pvalues.notna().all()
    assert pickle.loads(pickle.dumps(fit)).gof(20, seed=4).gaps.max() > 0
    assert eergm.table(fit, likelihood=True).to_dict()["models"][0]["likelihood"]["held_out"]


def test_an_exact_fit_is_a_logistic_regression() -> None:
    exact = eergm.fit(florentine(), "Edge")
    share = 20 / 120
    assert exact.params["Edge"] == pytest.approx(math.log(share / (1 - share)))
    assert exact.bse["Edge"] == pytest.approx((120 * share * (1 - share)) ** -0.5)
    assert exact.llf == pytest.approx(20 * math.log(share) + 100 * math.log(1 - share))
    assert exact.bic == pytest.approx(math.log(120) - 2 * exact.llf)
    low, high = exact.conf_int(alpha=0.3173105).loc["Edge"]
    assert (high - low) / 2 == pytest.approx(exact.bse["Edge"])
    assert exact.seed != eergm.fit(florentine(), "Edge").seed


def test_offsets_and_infinite_estimates_keep_their_places() -> None:
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (4, 0)])
    held = eergm.fit(graph, formula="offset(mutual) + edges", offset_coef=-math.inf)
    assert held.params.iloc[0] == -math.inf and math.isfinite(held.params["edges"])
    assert held.cov_params().isna().to_numpy().tolist() == [[True, True], [True, False]]
    assert eergm.fit(graph, formula="mutual + edges").params.tolist() == pytest.approx(held.params.tolist())


def test_a_fit_survives_pickle_and_a_folder(fit: eergm.Fit, command: Command) -> None:
    copy = pickle.loads(pickle.dumps(fit))
    assert copy.to_dict() == fit.to_dict() and copy.traces().equals(fit.traces())
    drawn, again = fit.simulate(2, seed=1), copy.simulate(2, seed=1)
    assert list(drawn[1].edges) == list(again[1].edges) and drawn[1].nodes["9"]["wealth"] == 103
    copy.save("saved")
    assert command("pool", "saved")["terms"] == fit.to_dict()["terms"]
    assert (
        command("gof", "saved", "--samples", 20, "--seed", 1) == eergm.load("saved").gof(20, seed=1).to_dict()
    )
    with pytest.raises(eergm.InputError, match="already holds a run"):
        fit.save("saved")
    fit.save("saved", force=True)
    assert eergm.load("saved").params.equals(fit.params)


def test_each_side_finishes_what_the_other_began(fit: eergm.Fit, command: Command) -> None:
    with pytest.raises(eergm.Stopped) as stop:
        eergm.fit(florentine(), TERMS, max_time=1e-6, **QUICK)
    with pytest.raises(eergm.InputError, match="resume"):
        _ = stop.value.fit.params
    stop.value.fit.save("begun")
    assert not eergm.load("begun").finished
    assert command("fit", "--out", "begun", "--resume")["terms"] == fit.to_dict()["terms"]
    assert pickle.loads(pickle.dumps(stop.value.fit)).resume().params.equals(fit.params)

    command("fit", *FLAGS, "--out", "jobs", "--chain", 0)
    with pytest.raises(eergm.InputError, match="chain 1 is missing"):
        eergm.pool("jobs")
    with pytest.warns(eergm.EergmWarning, match="chain 1 is missing"):
        eergm.pool("jobs", partial=True)
    assert eergm.fit(out="jobs", resume=True, chain=1).to_dict()["chains"] == 1
    assert eergm.pool("jobs").params.equals(fit.params)


def test_any_other_verdict_warns_and_claims_nothing(command: Command) -> None:
    with pytest.warns(eergm.VerdictWarning, match="Worth trying next: update=None") as caught:
        rough = eergm.fit(florentine(), TERMS, update="cd", **QUICK)
    assert caught[0].filename == __file__
    assert not rough.converged and rough.params.notna().all() and rough.next == []
    assert rough.pvalues.isna().all() and rough.bse.isna().all() and rough.conf_int().isna().all(axis=None)
    assert rough.cov_params().isna().all(axis=None) and rough.tvalues.isna().all()
    assert {term["p_value"] for term in eergm.table(rough).to_dict()["models"][0]["terms"]} == {None}
    # An older version's pickle holds p-values.
    rough._parts[1][0]["p_value"] = 0.5
    assert pickle.loads(pickle.dumps(rough)).pvalues.isna().all()
    rough.save("rough")
    with pytest.warns(eergm.VerdictWarning):
        assert command(*eergm.load("rough").next[0])["verdict"] == "converged"


def test_summaries_and_plots(fit: eergm.Fit) -> None:
    summary = fit.summary()
    assert "verdict: converged" in str(summary) and r"\begin{tabular}" in summary.as_latex()
    assert eergm.table(fit, fit).as_markdown().count("model ") == 2
    goodness = fit.gof(20, seed=1)
    panels = goodness.plot().axes
    assert [panel.get_title().removesuffix(" (flagged)") for panel in panels] == list(
        goodness.distances.index
    )
    degrees = next(panel for panel in panels if panel.get_title().startswith("degree"))
    assert degrees.lines[1].get_ydata()[:7].tolist() == nx.degree_histogram(florentine())
    assert len(fit.plot().axes) == 6
    assert "AltKTriangles" in set(eergm.terms("triangle", "undirected")["name"])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"terms": "Edge + Triangel"}, eergm.InputError, "did you mean"),
        ({"terms": None}, eergm.InputError, "no terms"),
        ({"formula": "edges"}, eergm.InputError, "not both"),
        ({"chians": 2}, eergm.InputError, "did you mean chains"),
        ({"chains": 0}, eergm.InputError, "`chains` must be"),
        ({"seed": -1}, eergm.InputError, "`seed`"),
        ({"seed": object()}, TypeError, "`seed`"),
        ({"threads": 0}, eergm.InputError, "`threads`"),
        ({"max_time": -1}, eergm.InputError, "`max_time`"),
        ({"resume": True}, eergm.InputError, "need `out`"),
    ],
)
def test_bad_arguments_are_named(options: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        eergm.fit(florentine(), options.pop("terms", "Edge"), **options)


def test_other_threads_run_and_ctrl_c_keeps_the_chains() -> None:
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sampling = threading.Event()

    def press() -> None:
        sampling.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as stop:
        eergm.fit(
            florentine(), TERMS, progress=lambda chain: sampling.set() if chain.proposals else None, **ENDLESS
        )
    unfinished = stop.value.fit  # type: ignore[attr-defined]
    assert not unfinished.finished and unfinished.traces()["proposals"].max() > 0


def test_an_error_in_a_progress_function_ends_the_call() -> None:
    with pytest.raises(ZeroDivisionError):
        eergm.fit(florentine(), TERMS, progress=lambda _: 1 / 0, **ENDLESS)


def test_progress_is_one_line_that_is_cleared(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(eergm.Stopped):
        eergm.fit(florentine(), TERMS, progress=True, max_time=1, **ENDLESS)
    shown = capsys.readouterr().err
    assert "proposals, chain 0" in shown and "\n" not in shown and shown.endswith(" \r")


def test_no_other_package_is_needed() -> None:
    script = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "pandas", "polars", "scipy", "networkx", "igraph", "matplotlib"]))
import eergm
fit = eergm.fit([(1, 2), (2, 3), (3, 4)], "Arc", nodes={"id": [1, 2, 3, 4, 5]})
print(round(fit.params["Arc"], 4), list(fit.conf_int()[0]), fit.simulate(2).statistics.keys())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.stdout == f"{math.log(3 / 17):.4f} ['Arc'] dict_keys(['Arc'])\n", done.stderr


def test_the_package_installs_the_command() -> None:
    program = Path(sysconfig.get_path("scripts"), "eergm")
    for arguments, code in [
        (["--version"], 0),
        (["fit", "--nonsense"], 2),
        (["fit", *FILES, "--terms", "Edge + Edge"], 3),
    ]:
        assert subprocess.run([program, *arguments], capture_output=True, check=False).returncode == code
