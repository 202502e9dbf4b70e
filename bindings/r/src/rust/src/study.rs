//! Models, and what needs no fit.

use eergm::{Covariate, Monitor, Network, Result, Settings, Simulated, Source, Study};

use crate::network::{self, dyads, dyads_to_r};
use crate::value::Value;

pub fn with_options(mut settings: Settings, options: &Value) -> Result<Settings> {
    for (name, value) in options.items() {
        settings.set(name, value)?;
    }
    Ok(settings)
}

/// From a request's `config`, `options` and `covariates`. Its `default_seed` stands in for any that they lack.
pub fn settings(request: &Value) -> Result<Settings> {
    let config = request["config"].unless_null(|path| Settings::read(path.text()?))?;
    let mut settings = with_options(config.unwrap_or_default(), &request["options"])?;
    for (name, cells) in request["covariates"].items() {
        let cells =
            dyads(cells)?.zip(cells["values"].numbers()?).map(|((from, to), &value)| (from, to, value));
        settings.model.covariates.insert(name.clone(), Covariate::sparse(cells));
    }
    let seed = request["default_seed"].unless_null(Value::count)?.map(|seed| seed as u64);
    settings.estimation.seed = settings.estimation.seed.or(seed);
    settings.simulation.seed = settings.simulation.seed.or(seed);
    Ok(settings)
}

/// `load` reads the files, if the request has no `network`.
pub fn study(
    request: &Value,
    mut settings: Settings,
    load: impl FnOnce(Settings) -> Result<Study>,
    monitor: &dyn Monitor,
) -> Result<Study> {
    let study = match request["network"].unless_null(network::from_r)? {
        Some(network) => {
            settings.network = Source::default();
            Study::new(network, settings)?
        }
        None => load(settings)?,
    };
    study.tell(monitor);
    Ok(study)
}

pub fn statistics(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let statistics = study(request, settings(request)?, Study::load, monitor)?.model().observed_statistics();
    Ok(Value::list(statistics.into_iter().map(|(name, value)| (name, Value::Numbers(vec![value])))))
}

pub fn simulate(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let study = study(request, settings(request)?, Study::load_or_empty, monitor)?;
    drawn(request, study.model().network(), &study.simulate(monitor)?)
}

/// A simulation's figures and, if the request `wants_networks`, the one that it started from and each one's ties.
pub fn drawn(request: &Value, start: &Network, simulated: &Simulated) -> Result<Value> {
    let mut found = vec![("figures", Value::of(simulated)?)];
    if request["wants_networks"].is_true() {
        let ties = simulated.networks.iter().map(|network| ("", dyads_to_r(network.ties())));
        found.extend([("start", network::to_r(start)?), ("ties", Value::list(ties))]);
    }
    Ok(Value::list(found))
}
