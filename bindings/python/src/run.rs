//! Runs: fitting, saving, and the analyses of a fit.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use eergm::{Error, FolderOptions, Monitor, PathSampling, Settings, TableFormat};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use serde_json::json;

use crate::call::{Options, call, json, raised, settings};
use crate::network::Network;
use crate::study::{Request, drawn};

/// The fields of `eergm._api.Folder`.
#[derive(FromPyObject)]
pub struct Folder {
    out: Option<PathBuf>,
    force: bool,
    resume: bool,
    chain: Option<String>,
    checkpoint_every: Option<f64>,
}

impl Folder {
    fn options(self) -> eergm::Result<FolderOptions> {
        let mut options = FolderOptions::default();
        (options.path, options.force, options.resume) = (self.out, self.force, self.resume);
        options.chain = self.chain.as_deref().map(str::parse).transpose()?;
        options.checkpoint_every = duration("checkpoint_every", self.checkpoint_every)?;
        Ok(options)
    }
}

fn duration(name: &str, seconds: Option<f64>) -> eergm::Result<Option<Duration>> {
    let refusal = |_| Error::Input(format!("`{name}` must be a number of seconds"));
    seconds.map(Duration::try_from_secs_f64).transpose().map_err(refusal)
}

fn path_sampling(text: &str) -> eergm::Result<PathSampling> {
    serde_json::from_str(text).map_err(|error| Error::Input(error.to_string()))
}

/// Work that was cancelled may hold the run for a while yet, so only supervised work waits for it.
#[pyclass(frozen, module = "eergm._core")]
pub struct Run(Arc<Mutex<eergm::Run>>);

fn locked(run: &Mutex<eergm::Run>) -> MutexGuard<'_, eergm::Run> {
    run.lock().unwrap_or_else(PoisonError::into_inner)
}

impl From<eergm::Run> for Run {
    fn from(run: eergm::Run) -> Self {
        Self(Arc::new(Mutex::new(run)))
    }
}

impl Run {
    fn with<T: Send + 'static>(
        &self,
        listener: &Bound<PyAny>,
        work: impl FnOnce(&mut eergm::Run, &dyn Monitor) -> eergm::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let run = self.0.clone();
        call(listener, move |monitor| work(&mut locked(&run), monitor))
    }
}

/// The fit's JSON, each term's inference if the verdict allows any, and the fit as text.
type Shown = (String, String, String);

fn shown(fit: eergm::Fit) -> Shown {
    let inference = |term: &eergm::Estimate| json!({"p_value": term.p_value(), "range": term.range()});
    (json(&fit), json(&fit.terms.iter().map(inference).collect::<Vec<_>>()), fit.to_string())
}

/// The same from a fit's JSON.
#[pyfunction]
pub fn show(result: &str) -> PyResult<Shown> {
    serde_json::from_str(result).map(shown).map_err(|error| raised(Error::Input(error.to_string())))
}

#[pymethods]
impl Run {
    #[new]
    fn new(request: Request, folder: Option<Folder>, listener: &Bound<PyAny>) -> PyResult<Self> {
        call(listener, |monitor| {
            let folder = folder.map(Folder::options).transpose()?;
            let load = |settings| eergm::Study::load_for(settings, &folder.clone().unwrap_or_default());
            let study = request.study(folder.as_ref(), load)?;
            study.tell(monitor);
            match folder {
                Some(folder) => eergm::Run::in_folder(study, &folder).map(Self::from),
                None => eergm::Run::new(study).map(Self::from),
            }
        })
    }

    #[staticmethod]
    fn open(folder: PathBuf) -> PyResult<Self> {
        eergm::Run::open(folder).map(Self::from).map_err(raised)
    }

    #[staticmethod]
    fn from_bytes(bytes: PyBackedBytes, listener: &Bound<PyAny>) -> PyResult<Self> {
        call(listener, move |_| eergm::Run::from_bytes(&bytes).map(Self::from))
    }

    fn as_bytes<'py>(&self, listener: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(listener.py(), &self.with(listener, |run, _| run.to_bytes())?))
    }

    fn save(&self, folder: PathBuf, force: bool, listener: &Bound<PyAny>) -> PyResult<()> {
        self.with(listener, move |run, _| run.save(folder, force))
    }

    /// The seed, the folder, and the one chain of one job of many.
    fn facts(&self, listener: &Bound<PyAny>) -> PyResult<(u64, Option<PathBuf>, Option<usize>)> {
        self.with(listener, |run, _| Ok((run.seed(), run.folder().map(PathBuf::from), run.chain())))
    }

    fn fit(&self, max_time: Option<f64>, listener: &Bound<PyAny>) -> PyResult<Shown> {
        self.with(listener, move |run, monitor| run.fit(duration("max_time", max_time)?, monitor).map(shown))
    }

    fn pool(&self, partial: bool, listener: &Bound<PyAny>) -> PyResult<Shown> {
        self.with(listener, move |run, monitor| {
            if partial { run.pool_partial(monitor) } else { run.pool(monitor) }.map(shown)
        })
    }

    fn result(&self, listener: &Bound<PyAny>) -> PyResult<Shown> {
        self.with(listener, |run, _| run.result().map(shown))
    }

    fn changes_to_try(&self, listener: &Bound<PyAny>) -> PyResult<Vec<BTreeMap<String, Option<String>>>> {
        self.with(listener, |run, _| run.changes_to_try())
    }

    fn network(&self, listener: &Bound<PyAny>) -> PyResult<Network> {
        self.with(listener, |run, _| Ok(run.study()?.model().network().clone().into()))
    }

    fn traces(&self, listener: &Bound<PyAny>) -> PyResult<String> {
        self.with(listener, |run, _| run.traces().map(|traces| json(&traces)))
    }

    fn report(&self, path: Option<PathBuf>, listener: &Bound<PyAny>) -> PyResult<String> {
        self.with(listener, move |run, _| {
            path.map_or(Ok(()), |path| run.write_report(path)).and_then(|()| run.report())
        })
    }

    /// As JSON, and as text.
    fn goodness_of_fit(&self, options: Options, listener: &Bound<PyAny>) -> PyResult<(String, String)> {
        self.with(listener, |run, monitor| {
            let goodness =
                run.goodness_of_fit(&settings(Settings::default(), options)?.simulation, monitor)?;
            Ok((json(&goodness), goodness.to_string()))
        })
    }

    /// As JSON, and as text.
    fn suggest(&self, options: Options, listener: &Bound<PyAny>) -> PyResult<(String, String)> {
        self.with(listener, |run, monitor| {
            let found = run.suggest(&settings(Settings::default(), options)?.simulation, monitor)?;
            Ok((json(&found), found.to_string()))
        })
    }

    fn simulate(&self, options: Options, listener: &Bound<PyAny>) -> PyResult<(String, Vec<Network>)> {
        self.with(listener, |run, monitor| {
            let simulation = settings(Settings::default(), options)?.simulation;
            eergm::simulate_fit(run.study()?.model(), &run.result()?, &simulation, monitor).map(drawn)
        })
    }

    fn likelihood(&self, options: String, listener: &Bound<PyAny>) -> PyResult<String> {
        self.with(listener, move |run, monitor| {
            Ok(json(&eergm::likelihood(
                run.study()?.model(),
                &run.result()?,
                &path_sampling(&options)?,
                monitor,
            )?))
        })
    }
}

/// The table in each of its formats, and as `json`. A run must not stand twice among `runs`; a column has its
/// label, its run's index, and how to find its likelihood.
#[pyfunction]
pub fn table(
    runs: Vec<Py<Run>>,
    columns: Vec<(String, usize, Option<String>)>,
    listener: &Bound<PyAny>,
) -> PyResult<BTreeMap<&'static str, String>> {
    let runs: Vec<_> = runs.iter().map(|run| run.get().0.clone()).collect();
    call(listener, move |monitor| {
        let runs: Vec<_> = runs.iter().map(|run| locked(run)).collect();
        let mut chosen = vec![];
        for (label, index, sampling) in &columns {
            chosen.push((
                label.as_str(),
                &*runs[*index],
                sampling.as_deref().map(path_sampling).transpose()?,
            ));
        }
        let table = eergm::Run::table(&chosen, monitor)?;
        let formats = [
            ("text", TableFormat::Text),
            ("markdown", TableFormat::Markdown),
            ("csv", TableFormat::Csv),
            ("latex", TableFormat::Latex),
        ];
        Ok(formats
            .map(|(name, format)| (name, table.render(format)))
            .into_iter()
            .chain([("json", json(&table))])
            .collect())
    })
}
