//! One call of the library on threads of its own, and what it has to tell R.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use eergm::{Error, Monitor, Progress, Result};

use crate::value::Value;

/// R notices Ctrl-C only between two waits.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

pub struct Job(Arc<Shared>);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    ended: Condvar,
    cancelled: AtomicBool,
}

#[derive(Default)]
struct State {
    notices: Vec<String>,
    warnings: Vec<String>,
    /// Each chain's latest report.
    progress: BTreeMap<usize, Progress>,
    outcome: Option<Result<Value>>,
    has_ended: bool,
}

impl Job {
    pub fn start(request: Value, work: fn(&Value, &dyn Monitor) -> Result<Value>) -> std::io::Result<Self> {
        let job = Self(Arc::default());
        let shared = job.0.clone();
        std::thread::Builder::new().spawn(move || {
            let outcome = request["threads"].unless_null(Value::count).and_then(|threads| {
                eergm::supervise(threads, &*shared, move |monitor| work(&request, monitor))
            });
            let mut state = shared.state();
            (state.outcome, state.has_ended) = (Some(outcome), true);
            shared.ended.notify_all();
        })?;
        Ok(job)
    }

    /// What has happened since the last call, after a short wait for the end.
    pub fn news(&self) -> Value {
        let waited = self.0.ended.wait_timeout_while(self.0.state(), LONGEST_WAIT, |state| !state.has_ended);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let numbers = |of: fn(&Progress) -> f64| Value::Numbers(state.progress.values().map(of).collect());
        let progress = Value::list([
            ("chain", numbers(|progress| progress.chain as f64)),
            ("activity", Value::texts(state.progress.values().map(|progress| progress.activity))),
            ("fraction", numbers(|progress| progress.fraction)),
            ("proposals", numbers(|progress| progress.proposals as f64)),
        ]);
        let (value, failure) = match state.outcome.take() {
            None => (Value::Null, Value::Null),
            Some(Ok(value)) => (value, Value::Null),
            Some(Err(error)) => {
                let kind = match error {
                    Error::Input(_) => "input",
                    Error::Stopped(_) => "stopped",
                    _ => "failed",
                };
                (Value::Null, Value::list([("kind", kind.into()), ("text", error.to_string().into())]))
            }
        };
        Value::list([
            ("notices", Value::texts(state.notices.drain(..))),
            ("warnings", Value::texts(state.warnings.drain(..))),
            ("progress", progress),
            ("ended", state.has_ended.into()),
            ("value", value),
            ("failure", failure),
        ])
    }

    /// Returns once the job has ended, so that its checkpoints are whole. That takes under a second.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
        drop(self.0.ended.wait_while(self.0.state(), |state| !state.has_ended));
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.0.cancelled.store(true, Relaxed);
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for Shared {
    fn progress(&self, progress: Progress) {
        self.state().progress.insert(progress.chain, progress);
    }

    fn notice(&self, text: &str) {
        self.state().notices.push(text.into());
    }

    fn warning(&self, text: &str) {
        self.state().warnings.push(text.into());
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
