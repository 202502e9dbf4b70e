//! Running work on threads: chains side by side, and a whole call behind a front end.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError};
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
    let next = AtomicUsize::new(0);
    let by_thread = rayon::broadcast(|thread| {
        let indices =
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < numbers.len());
        if thread.index() < at_once {
            indices.map(|index| (index, work(numbers[index]))).collect()
        } else {
            vec![]
        }
    });
    let mut done: Vec<(usize, T)> = by_thread.into_iter().flatten().collect();
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, outcome)| outcome).collect()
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
    let (messages, inbox) = mpsc::channel();
    let relay = Arc::new(Relay { messages, progress: Mutex::default(), cancelled: AtomicBool::new(false) });
    let (pool, worker) = (own_pool(threads)?, relay.clone());
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&*worker))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Error::Failed(format!("a fault in eergm: {}", text.unwrap_or("no message"))))
        });
        worker.send(Message::Ended(outcome));
    });

    let mut cancelled_at: Option<Instant> = None;
    loop {
        let message = inbox.recv_timeout(BETWEEN_REPORTS).ok();
        let latest = relay.latest();
        latest.iter().for_each(|&progress| monitor.progress(progress));
        match message {
            Some(Message::Notice(text)) => monitor.notice(&text),
            Some(Message::Warning(text)) => monitor.warning(&text),
            Some(Message::Ended(outcome)) => return outcome,
            None => {}
        }
        let is_saving = latest.iter().any(|progress| progress.activity == Progress::SAVING);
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

enum Message<T> {
    Notice(String),
    Warning(String),
    Ended(Result<T>),
}

/// The monitor that supervised work sees.
struct Relay<T> {
    messages: Sender<Message<T>>,
    /// Each chain's latest report.
    progress: Mutex<BTreeMap<usize, Progress>>,
    cancelled: AtomicBool,
}

impl<T> Relay<T> {
    fn send(&self, message: Message<T>) {
        // Nobody listens to work that was left to end by itself.
        let _ = self.messages.send(message);
    }

    /// A chain's last report is given once.
    fn latest(&self) -> Vec<Progress> {
        let mut by_chain = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let latest = by_chain.values().copied().collect();
        by_chain.retain(|_, progress| !progress.is_done());
        latest
    }
}

impl<T: Send> Monitor for Relay<T> {
    fn progress(&self, progress: Progress) {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).insert(progress.chain, progress);
    }

    fn notice(&self, text: &str) {
        self.send(Message::Notice(text.into()));
    }

    fn warning(&self, text: &str) {
        self.send(Message::Warning(text.into()));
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
