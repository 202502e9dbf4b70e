//! Running work on threads: chains side by side, and a whole call behind a front end.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::launcher::allotted_cpus;
use super::{Monitor, Progress};
use crate::error::{Error, Result, refuse};

/// Far above any machine's CPUs; a larger number is a slip.
const MOST_THREADS: usize = 4096;
/// In bytes, as on Linux and macOS.
const MAIN_STACK: usize = 8 << 20;
/// Often enough for a progress bar to look smooth, and for a key press to seem heard at once.
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// How long cancelled work is waited for. With [`BETWEEN_REPORTS`] it stays under a second.
const GRACE: Duration = Duration::from_millis(600);

/// `work` for each number, in order, with at most `at_once` under way: memory holds only those.
pub(crate) fn in_parallel<T: Send>(
    numbers: &[usize],
    at_once: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let mut outcomes: Vec<Option<T>> = numbers.iter().map(|_| None).collect();
    let waiting = Mutex::new(numbers.iter().zip(&mut outcomes));
    rayon::broadcast(|thread| {
        let turns = std::iter::from_fn(|| (thread.index() < at_once).then(|| locked(&waiting).next())?);
        turns.for_each(|(&number, outcome)| *outcome = Some(work(number)));
    });
    outcomes.into_iter().flatten().collect()
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// So many threads, or one for each CPU that this job was given.
fn builder(threads: Option<usize>) -> Result<ThreadPoolBuilder> {
    let threads = threads.unwrap_or_else(allotted_cpus);
    if !(1..=MOST_THREADS).contains(&threads) {
        refuse!("`threads` must be from 1 to {MOST_THREADS}, not {threads}");
    }
    Ok(ThreadPoolBuilder::new().num_threads(threads))
}

/// For work that also reads files and formulas, whose limits on nesting assume a main thread's stack.
fn own_pool(threads: Option<usize>) -> Result<ThreadPool> {
    let pool = builder(threads)?.stack_size(MAIN_STACK).build();
    pool.map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))
}

/// Runs `work` here with so many threads as the process's global pool, or if it has one, in a pool of its own.
pub(crate) fn with_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    match builder(threads)?.build_global() {
        Ok(()) => work(),
        Err(_) => own_pool(threads)?.install(work),
    }
}

/// Runs `work` on threads of its own, while `monitor` is called on this thread alone, ten times a second.
///
/// This is for a front end that has one thread, such as an interpreter or a window. By default there is a
/// thread for each CPU that the job was given.
///
/// Once the monitor cancels, this returns within a second, unless a checkpoint is still being written.
/// Work that cannot stop so soon, such as reading a large file, ends in the background.
///
/// # Errors
/// Those of `work`; [`Error::Stopped`] if it was cancelled; and [`Error::Failed`] if it panics.
pub fn supervise<T: Send + 'static>(
    threads: Option<usize>,
    monitor: &dyn Monitor,
    work: impl FnOnce(&dyn Monitor) -> Result<T> + Send + 'static,
) -> Result<T> {
    let ((ending, end), relay) = (mpsc::channel(), Arc::new(Relay::default()));
    let (pool, worker) = (own_pool(threads)?, relay.clone());
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&*worker))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Error::Failed(format!("a fault in eergm: {}", text.unwrap_or("no message"))))
        });
        // Nobody listens to work that was left to end by itself.
        let _ = ending.send(outcome);
    });

    let mut cancelled_at: Option<Instant> = None;
    loop {
        let outcome = end.recv_timeout(BETWEEN_REPORTS);
        let is_saving = relay.deliver(monitor);
        if let Ok(outcome) = outcome {
            return outcome;
        }
        match cancelled_at {
            Some(time) if time.elapsed() >= GRACE && !is_saving => return Err(Error::cancelled()),
            None if monitor.is_cancelled() => {
                relay.cancelled.store(true, Relaxed);
                cancelled_at = Some(Instant::now());
            }
            _ => {}
        }
    }
}

enum Message {
    Notice(String),
    Warning(String),
}

/// The monitor that supervised work sees.
#[derive(Default)]
struct Relay {
    messages: Mutex<Vec<Message>>,
    /// Each chain's latest report.
    progress: Mutex<BTreeMap<usize, Progress>>,
    cancelled: AtomicBool,
}

impl Relay {
    /// Passes on what has come, and a chain's last report only once. Returns whether some chain is saving.
    fn deliver(&self, monitor: &dyn Monitor) -> bool {
        let mut by_chain = locked(&self.progress);
        let (latest, messages) = (by_chain.clone(), std::mem::take(&mut *locked(&self.messages)));
        by_chain.retain(|_, progress| !progress.is_done());
        drop(by_chain);
        latest.values().for_each(|&progress| monitor.progress(progress));
        messages.iter().for_each(|message| match message {
            Message::Notice(text) => monitor.notice(text),
            Message::Warning(text) => monitor.warning(text),
        });
        latest.values().any(|progress| progress.activity == Progress::SAVING)
    }
}

impl Monitor for Relay {
    fn progress(&self, progress: Progress) {
        locked(&self.progress).insert(progress.chain, progress);
    }

    fn notice(&self, text: &str) {
        locked(&self.messages).push(Message::Notice(text.into()));
    }

    fn warning(&self, text: &str) {
        locked(&self.messages).push(Message::Warning(text.into()));
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use std::thread::{ThreadId, current};

    use super::*;

    #[derive(Default)]
    struct Listener(Mutex<Vec<(ThreadId, String)>>);

    impl Monitor for Listener {
        fn notice(&self, text: &str) {
            self.0.lock().unwrap().push((current().id(), text.into()));
        }
    }

    #[test]
    fn the_monitor_is_called_on_the_callers_thread() {
        let listener = Listener::default();
        let work = |monitor: &dyn Monitor| {
            monitor.notice("read");
            Ok(rayon::current_num_threads())
        };
        assert_eq!(supervise(Some(3), &listener, work).unwrap(), 3);
        assert_eq!(*listener.0.lock().unwrap(), [(current().id(), "read".into())]);
    }

    #[test]
    fn a_panic_becomes_an_error() {
        let error = supervise::<()>(Some(1), &(), |_| panic!("out of {}", "range")).unwrap_err();
        assert!(matches!(error, Error::Failed(text) if text.ends_with("out of range")));
    }

    #[test]
    fn work_that_does_not_listen_is_left_behind() {
        let (release, wait) = mpsc::channel::<()>();
        let outcome = supervise(Some(1), &AtomicBool::new(true), move |_| Ok(wait.recv().is_ok()));
        assert!(matches!(outcome, Err(Error::Stopped(_))));
        release.send(()).expect("the work is still waiting");
    }
}
