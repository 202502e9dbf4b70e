//! Results go to standard output. Notices and errors go to standard error, with a bar for each running chain on a
//! terminal, and a plain line now and then in a batch log.

use std::collections::HashMap;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::machine::{Monitor, Progress};
use crate::report::plain;
use crate::store::to_json;
use crate::words::thousands;

const BAR_LENGTH: u64 = 1000;
const BETWEEN_REDRAWS: Duration = Duration::from_millis(80);
const BETWEEN_LOG_LINES: Duration = Duration::from_secs(30);

pub(super) struct Console {
    json: bool,
    quiet: bool,
    pub started: Instant,
    /// Standard error is no terminal, so the bars are hidden.
    is_log: bool,
    bars: MultiProgress,
    /// For each running chain: when it was last shown, and its bar.
    shown: Mutex<HashMap<usize, (Instant, ProgressBar)>>,
    stop: Arc<AtomicBool>,
}

impl Console {
    pub fn new(json: bool, quiet: bool) -> Self {
        let (bars, shown, stop) = Default::default();
        Self {
            json,
            quiet,
            started: Instant::now(),
            is_log: !std::io::stderr().is_terminal(),
            bars,
            shown,
            stop,
        }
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
        self.clear_bars();
        let text = if self.json { to_json(json) } else { text() };
        let mut out = std::io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            // A reader that has seen enough, such as `head`, is no fault.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::Failed(format!("cannot write the result: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Returns the exit code.
    pub fn fail(&self, error: &Error) -> u8 {
        self.clear_bars();
        let (lead, code) = match error {
            Error::Failed(_) => ("error: ", 1),
            Error::Input(_) => ("error: ", 2),
            Error::Stopped(_) => ("", 4),
        };
        self.log(&format!("{lead}{}", plain(&error.to_string())));
        // If even this cannot be written, the exit code still tells.
        let _ = self.result(&serde_json::json!({"error": error.to_string(), "exit_code": code}), String::new);
        code
    }

    /// A closed or full log must not end a run.
    fn log(&self, line: &str) {
        let _ = self.bars.suspend(|| writeln!(std::io::stderr(), "{line}"));
    }

    fn clear_bars(&self) {
        self.shown.lock().into_iter().for_each(|mut shown| shown.clear());
    }

    fn bar(&self, chain: usize) -> ProgressBar {
        let style = ProgressStyle::with_template("{prefix} [{bar:30}] {elapsed:>4} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        self.bars.add(ProgressBar::new(BAR_LENGTH).with_style(style).with_prefix(format!("chain {chain}")))
    }
}

impl Monitor for Console {
    fn progress(&self, progress: Progress) {
        let (Progress { chain, activity, fraction, proposals }, done) = (progress, progress.is_done());
        // A chain that finds another one here has no need to wait: it will be back in a moment.
        let shown = if done { self.shown.lock().ok() } else { self.shown.try_lock().ok() };
        let Some(mut shown) = shown.filter(|_| !self.quiet) else { return };
        let (last, bar) = shown.entry(chain).or_insert_with(|| (Instant::now(), self.bar(chain)));
        if !done && last.elapsed() < if self.is_log { BETWEEN_LOG_LINES } else { BETWEEN_REDRAWS } {
            return;
        }
        *last = Instant::now();
        let message = format!("{activity}, {} proposals", thousands(proposals));
        bar.set_position((fraction.min(1.0) * BAR_LENGTH as f64) as u64);
        bar.set_message(message.clone());
        if done {
            shown.remove(&chain);
        }
        if done || self.is_log {
            self.notice(&format!("chain {chain}: {message}"));
        }
    }

    fn notice(&self, text: &str) {
        if !self.quiet {
            self.log(&plain(text));
        }
    }

    /// Shown even when quiet.
    fn warning(&self, text: &str) {
        self.log(&format!("warning: {}", plain(text)));
    }

    fn is_cancelled(&self) -> bool {
        self.stop.load(Relaxed)
    }
}
