//! Runs: fitting, saving, and the analyses of a fit.
//!
//! R holds a run as bytes, so a fit is a plain value that `saveRDS` can keep.

use std::fmt::Display;
use std::time::Duration;

use eergm::{Error, Fit, FolderOptions, Monitor, PathSampling, Result, Run, Study};
use serde::Serialize;
use serde_json::json;

use crate::study::{drawn, settings, study};
use crate::value::Value;

/// From bytes, or from a folder's path.
pub fn open(run: &Value) -> Result<Run> {
    if let Value::Bytes(bytes) = run { Run::from_bytes(bytes) } else { Run::open(run.text()?) }
}

/// An older folder whose data are gone gives no bytes, but still has its result, traces and report.
fn kept(run: &Run) -> Result<Value> {
    run.to_bytes().map(Value::Bytes).or_else(|error| run.folder().map(path).ok_or(error))
}

fn path(folder: &std::path::Path) -> Value {
    folder.to_string_lossy().into_owned().into()
}

fn duration(seconds: &Value) -> Result<Option<Duration>> {
    Ok(seconds.unless_null(Value::number)?.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
}

fn shown(run: &Run, fit: &Fit) -> Result<Value> {
    let inference = fit.terms.iter().map(|term| json!({"p_value": term.p_value(), "range": term.range()}));
    Ok(Value::list([
        ("result", Value::of(fit)?),
        ("inference", Value::of(&inference.collect::<Vec<_>>())?),
        ("text", fit.to_string().into()),
        ("changes", Value::of(&run.changes_to_try().unwrap_or_default())?),
        ("seed", Value::of(&run.seed())?),
        ("folder", run.folder().map_or(Value::Null, path)),
        ("is_one_chain", run.chain().is_some().into()),
        ("run", kept(run)?),
    ]))
}

fn folder_options(folder: &Value) -> Result<FolderOptions> {
    let mut options = FolderOptions::new(folder["out"].text()?);
    (options.force, options.resume) = (folder["force"].is_true(), folder["resume"].is_true());
    options.chain = folder["chain"].unless_null(|chain| chain.text()?.parse())?;
    options.checkpoint_every = duration(&folder["checkpoint_every"])?;
    Ok(options)
}

fn finish(mut run: Run, request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let fit = run.fit(duration(&request["max_time"])?, monitor)?;
    shown(&run, &fit)
}

pub fn fit(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let (settings, folder) = (settings(request)?, request["folder"].unless_null(folder_options)?);
    let load = |settings| Study::load_for(settings, &folder.clone().unwrap_or_default());
    let study = study(request, settings, load, monitor)?;
    let run = match folder {
        Some(folder) => Run::in_folder(study, &folder)?,
        None => Run::new(study)?,
    };
    finish(run, request, monitor)
}

pub fn resume(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    finish(open(&request["run"])?, request, monitor)
}

pub fn pool(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let mut run = open(&request["run"])?;
    let fit = if request["partial"].is_true() { run.pool_partial(monitor) } else { run.pool(monitor) }?;
    shown(&run, &fit)
}

pub fn load(request: &Value) -> Result<Value> {
    let run = open(&request["run"])?;
    shown(&run, &run.result()?)
}

pub fn save(request: &Value) -> Result<Value> {
    open(&request["run"])?.save(request["path"].text()?, request["force"].is_true())?;
    Ok(Value::Null)
}

/// With the run, which now holds the analysis for its report.
fn analysed(run: &Run, found: &(impl Serialize + Display)) -> Result<Value> {
    Ok(Value::list([("found", Value::of(found)?), ("text", found.to_string().into()), ("run", kept(run)?)]))
}

pub fn goodness_of_fit(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let mut run = open(&request["run"])?;
    let goodness = run.goodness_of_fit(&settings(request)?.simulation, monitor)?;
    analysed(&run, &goodness)
}

pub fn suggest(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let mut run = open(&request["run"])?;
    let suggestions = run.suggest(&settings(request)?.simulation, monitor)?;
    analysed(&run, &suggestions)
}

/// At the request's `theta`, or else at the estimates.
pub fn simulate(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let (run, simulation) = (open(&request["run"])?, settings(request)?.simulation);
    let model = run.study()?.model();
    let simulated = match request["theta"].unless_null(Value::numbers)? {
        Some(theta) => eergm::simulate_at(model, theta, &simulation, monitor)?,
        None => eergm::simulate_fit(model, &run.result()?, &simulation, monitor)?,
    };
    drawn(request, model.network(), &simulated)
}

fn path_sampling(options: &Value) -> Result<PathSampling> {
    let whole = |value: &Value| Ok(value.number()? as u64);
    let mut sampling = PathSampling::default();
    sampling.seed = options["seed"].unless_null(whole)?.unwrap_or(sampling.seed);
    sampling.precision = options["precision"].unless_null(Value::number)?.unwrap_or(sampling.precision);
    sampling.max_proposals = options["max_proposals"].unless_null(whole)?.unwrap_or(sampling.max_proposals);
    Ok(sampling)
}

pub fn likelihood(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let (run, sampling) = (open(&request["run"])?, path_sampling(&request["sampling"])?);
    Value::of(&eergm::likelihood(run.study()?.model(), &run.result()?, &sampling, monitor)?)
}

/// `columns` are named by their labels. Each has a `run` and, if its likelihood is wanted, a `sampling`.
pub fn table(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let asked = request["columns"].items();
    let runs = asked.iter().map(|(_, column)| open(&column["run"])).collect::<Result<Vec<_>>>()?;
    let mut columns = vec![];
    for ((label, column), run) in asked.iter().zip(&runs) {
        columns.push((label.as_str(), run, column["sampling"].unless_null(path_sampling)?));
    }
    let format = serde_json::from_value(request["format"].text()?.into());
    let format = format.map_err(|error| Error::Input(error.to_string()))?;
    Ok(Run::table(&columns, monitor)?.render(format).into())
}
