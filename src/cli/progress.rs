//! A bar for each running chain on a terminal, and a plain line now and then in a batch log.

use std::collections::HashMap;
use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::machine::Progress;
use crate::words::thousands;

const BAR_LENGTH: u64 = 1000;
const BETWEEN_REDRAWS: Duration = Duration::from_millis(80);
const BETWEEN_LOG_LINES: Duration = Duration::from_secs(30);

pub(super) struct Bars {
    /// `None` in a log.
    terminal: Option<MultiProgress>,
    /// For each running chain: when it was last shown, and its bar.
    shown: Mutex<HashMap<usize, (Instant, ProgressBar)>>,
}

impl Bars {
    pub fn new() -> Self {
        Self { terminal: std::io::stderr().is_terminal().then(MultiProgress::new), shown: Mutex::default() }
    }

    pub fn print_above(&self, print: impl FnOnce()) {
        match &self.terminal {
            Some(bars) => bars.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&self) {
        if let Ok(mut shown) = self.shown.lock() {
            shown.clear();
        }
    }

    /// Moves the chain's bar. Returns a line for the log, if one is due.
    pub fn show(&self, progress: Progress) -> Option<String> {
        let Progress { chain, activity, fraction, proposals } = progress;
        let done = progress.is_done();
        // A chain that finds another one here has no need to wait: it will be back in a moment.
        let mut shown = if done { self.shown.lock().ok() } else { self.shown.try_lock().ok() }?;
        let (last, bar) = shown.entry(chain).or_insert_with(|| (Instant::now(), self.bar(chain)));
        let pause = if self.terminal.is_some() { BETWEEN_REDRAWS } else { BETWEEN_LOG_LINES };
        if !done && last.elapsed() < pause {
            return None;
        }
        *last = Instant::now();
        let message = format!("{activity}, {} proposals", thousands(proposals));
        let line = (done || self.terminal.is_none()).then(|| format!("chain {chain}: {message}"));
        bar.set_position((fraction.min(1.0) * BAR_LENGTH as f64) as u64);
        bar.set_message(message);
        if done {
            shown.remove(&chain);
        }
        line
    }

    fn bar(&self, chain: usize) -> ProgressBar {
        let Some(bars) = &self.terminal else { return ProgressBar::hidden() };
        let style = ProgressStyle::with_template("{prefix} [{bar:30}] {elapsed:>4} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        bars.add(ProgressBar::new(BAR_LENGTH).with_style(style).with_prefix(format!("chain {chain}")))
    }
}
