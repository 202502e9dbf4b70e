//! How a long call reports to its caller, and learns that it should stop.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, Result};

/// Follows a long call, such as a fit or a simulation, and can cancel it.
///
/// Every method does nothing by default, so `&()` is a silent monitor, and an [`AtomicBool`] is one that
/// cancels once it is set. The methods are called from the threads that do the work, and
/// [`progress`](Self::progress) and [`is_cancelled`](Self::is_cancelled) thousands of times a second: keep
/// those two cheap. A monitor never changes a result.
pub trait Monitor: Sync {
    /// How far one chain has come.
    fn progress(&self, _progress: Progress) {}

    /// Something worth knowing, such as what was read or merged.
    fn notice(&self, _text: &str) {}

    /// Something that bears on whether the result can be used.
    fn warning(&self, _text: &str) {}

    /// Once this is true, the call soon ends with [`Error::Stopped`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Monitor for () {}

impl Monitor for AtomicBool {
    fn is_cancelled(&self) -> bool {
        self.load(Relaxed)
    }
}

impl dyn Monitor + '_ {
    /// Fails if the call was cancelled. Work asks at least every tenth of a second.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }
}

/// What one chain of a long call is doing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The chain's number, from 0. Work that has no chains is chain 0.
    pub chain: usize,
    /// A word or two, such as `estimating`. It is `done` in a chain's last report.
    pub activity: &'static str,
    /// How much of that activity is over, from 0 to 1, as far as the chain can tell.
    pub fraction: f64,
    /// The chain's proposals so far.
    pub proposals: u64,
}

impl Progress {
    /// The activity of a chain that is writing its checkpoint.
    pub(crate) const SAVING: &str = "saving";

    /// Whether this is the chain's last report.
    pub fn is_done(&self) -> bool {
        self.activity == "done"
    }
}
