//! Calls into the library without the GIL, while Python shows progress and listens for Ctrl-C.

use std::sync::OnceLock;

use eergm::{Error, Monitor, Progress, Settings};
use pyo3::prelude::*;
use serde::Serialize;

pyo3::import_exception!(eergm._errors, EergmError);
pyo3::import_exception!(eergm._errors, InputError);
pyo3::import_exception!(eergm._errors, Stopped);

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Input(text) => InputError::new_err(text),
        Error::Stopped(text) => Stopped::new_err(text),
        other => EergmError::new_err(other.to_string()),
    }
}

/// Runs `work` on the threads that `listener`, an `eergm._listener.Listener`, asks for. An exception that
/// Python raises meanwhile, such as `KeyboardInterrupt`, cancels the work and is raised in its place.
pub fn call<T: Send + 'static>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Monitor) -> eergm::Result<T> + Send + 'static,
) -> PyResult<T> {
    let threads = listener.getattr("threads")?.extract()?;
    let monitor = PythonMonitor { listener: listener.clone().unbind(), exception: OnceLock::new() };
    let outcome = listener.py().detach(|| eergm::supervise(threads, &monitor, work));
    monitor.exception.into_inner().map_or_else(|| outcome.map_err(raised), Err)
}

struct PythonMonitor {
    listener: Py<PyAny>,
    exception: OnceLock<PyErr>,
}

impl PythonMonitor {
    fn attached<T>(&self, act: impl FnOnce(Python) -> PyResult<T>) {
        if let Err(exception) = Python::attach(act) {
            // The first one is the cause.
            let _ = self.exception.set(exception);
        }
    }
}

impl Monitor for PythonMonitor {
    fn progress(&self, Progress { chain, activity, fraction, proposals, .. }: Progress) {
        self.attached(|py| {
            self.listener.call_method1(py, "progress", (chain, activity, fraction, proposals))
        });
    }

    fn notice(&self, text: &str) {
        self.attached(|py| self.listener.call_method1(py, "notice", (text,)));
    }

    fn warning(&self, text: &str) {
        self.attached(|py| self.listener.call_method1(py, "warning", (text,)));
    }

    fn is_cancelled(&self) -> bool {
        self.attached(|py| py.check_signals());
        self.exception.get().is_some()
    }
}

/// The value of a setting.
#[derive(FromPyObject, Serialize)]
#[serde(untagged)]
pub enum Value {
    Switch(bool),
    Whole(i64),
    Number(f64),
    Text(String),
    List(Vec<Value>),
}

/// Settings by name, in order.
pub type Options = Vec<(String, Value)>;

pub fn settings(mut settings: Settings, options: Options) -> eergm::Result<Settings> {
    for (name, value) in options {
        settings.set(&name, value)?;
    }
    Ok(settings)
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}
