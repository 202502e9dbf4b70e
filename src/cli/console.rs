//! Results go to standard output; notices and errors go to standard error.

use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use serde::Serialize;

use super::progress::Bars;
use crate::error::{Error, Result};
use crate::machine::{Monitor, Progress};
use crate::report::plain;

pub(super) struct Console {
    json: bool,
    quiet: bool,
    pub started: Instant,
    bars: Bars,
    stop: Arc<AtomicBool>,
}

impl Console {
    pub fn new(json: bool, quiet: bool) -> Self {
        Self { json, quiet, started: Instant::now(), bars: Bars::new(), stop: Arc::default() }
    }

    /// From now on SIGTERM, SIGINT and SIGUSR1 cancel the work. A second SIGINT ends the process at once.
    pub fn stop_on_signals(&self) -> Result<()> {
        use signal_hook::{consts, flag};
        let interrupted = Arc::new(AtomicBool::new(false));
        let register = || {
            flag::register_conditional_default(consts::SIGINT, interrupted.clone())?;
            flag::register(consts::SIGINT, interrupted.clone())?;
            #[cfg(unix)]
            flag::register(consts::SIGUSR1, self.stop.clone())?;
            // Past a limit on file size a write then fails, as on a full disk, and does not kill the process.
            #[cfg(unix)]
            flag::register(consts::SIGXFSZ, Arc::default())?;
            flag::register(consts::SIGINT, self.stop.clone())?;
            flag::register(consts::SIGTERM, self.stop.clone())
        };
        register().map(drop).map_err(|error| Error::Failed(format!("cannot listen for signals: {error}")))
    }

    pub fn notices(&self, texts: &[String]) {
        texts.iter().for_each(|text| self.notice(text));
    }

    /// The command's result, as JSON or as text.
    pub fn result(&self, json: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        self.bars.clear();
        let text =
            if self.json { serde_json::to_string_pretty(json).unwrap_or_default() + "\n" } else { text() };
        let mut out = std::io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            // A reader that has seen enough, such as `head`, is no fault.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::Failed(format!("cannot write the result: {error}")))
            }
            _ => Ok(()),
        }
    }

    pub fn fail(&self, error: &Error, code: u8) {
        self.bars.clear();
        let lead = if matches!(error, Error::Stopped(_)) { "" } else { "error: " };
        to_standard_error(&format!("{lead}{}", plain(&error.to_string())));
        // If even this cannot be written, the exit code still tells.
        let _ = self.result(&serde_json::json!({"error": error.to_string(), "exit_code": code}), String::new);
    }
}

impl Monitor for Console {
    fn progress(&self, progress: Progress) {
        if let Some(line) = (!self.quiet).then(|| self.bars.show(progress)).flatten() {
            self.notice(&line);
        }
    }

    fn notice(&self, text: &str) {
        if !self.quiet {
            self.bars.print_above(|| to_standard_error(&plain(text)));
        }
    }

    /// Shown even when quiet.
    fn warning(&self, text: &str) {
        self.bars.print_above(|| to_standard_error(&format!("warning: {}", plain(text))));
    }

    fn is_cancelled(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

/// A closed or full log must not end a run.
fn to_standard_error(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
