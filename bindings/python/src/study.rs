//! Models, and what needs no fit.

use std::path::PathBuf;
use std::sync::Arc;

use eergm::{Covariate, FolderOptions, Settings, Simulated, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::{Options, call, json, raised, settings};
use crate::network::{Network, floats, indices};

/// The fields of `eergm._api.Request`: all that a model is made from.
#[derive(FromPyObject)]
pub struct Request {
    config: Option<PathBuf>,
    options: Options,
    network: Option<Py<Network>>,
    /// Each one's name, senders, receivers and values.
    covariates: Vec<(String, PyBackedBytes, PyBackedBytes, PyBackedBytes)>,
    /// The seed, unless the settings or a run folder have one.
    fresh_seed: u64,
}

impl Request {
    /// `load` reads the files, if the network is not in memory.
    pub fn study(
        self,
        folder: Option<&FolderOptions>,
        load: impl FnOnce(Settings) -> eergm::Result<eergm::Study>,
    ) -> eergm::Result<eergm::Study> {
        let mut settings =
            settings(self.config.map_or(Ok(Settings::default()), Settings::read)?, self.options)?;
        for (name, senders, receivers, values) in self.covariates {
            let cells = indices(&senders).zip(indices(&receivers)).zip(floats(&values));
            let covariate = Covariate::sparse(cells.map(|((from, to), value)| (from, to, value)));
            settings.model.covariates.insert(name, covariate);
        }
        settings.simulation.seed.get_or_insert(self.fresh_seed);
        if folder.is_none() {
            settings.estimation.seed.get_or_insert(self.fresh_seed);
        }
        let Some(network) = self.network else { return load(settings) };
        settings.network = Source::default();
        eergm::Study::new((*network.get().0).clone(), settings)
    }
}

/// A simulation's figures as JSON, and its networks.
pub fn drawn(mut simulated: Simulated) -> (String, Vec<Network>) {
    let networks = std::mem::take(&mut simulated.networks);
    (json(&simulated), networks.into_iter().map(Network::from).collect())
}

#[pyclass(frozen, module = "eergm._core")]
pub struct Study(Arc<eergm::Study>);

#[pymethods]
impl Study {
    #[new]
    fn new(request: Request, listener: &Bound<PyAny>) -> PyResult<Self> {
        call(listener, |monitor| {
            let study = request.study(None, eergm::Study::load_or_empty)?;
            study.tell(monitor);
            Ok(Self(Arc::new(study)))
        })
    }

    fn statistics(&self) -> Vec<(String, f64)> {
        self.0.model().observed_statistics()
    }

    fn simulate(&self, listener: &Bound<PyAny>) -> PyResult<(String, Vec<Network>)> {
        let study = self.0.clone();
        call(listener, move |monitor| study.simulate(monitor).map(drawn))
    }
}

#[pyfunction]
pub fn convert(path: PathBuf) -> PyResult<String> {
    Settings::read(path).and_then(|settings| settings.to_toml()).map_err(raised)
}
