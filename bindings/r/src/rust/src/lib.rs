//! The compiled part of the R package. R starts a job, asks for its news until it ends, and may cancel it.
//!
//! A job's arguments are copied out of R before it starts, and its outcome is copied back, so no thread but
//! R's own touches R. Between two calls R is free to show progress and to notice Ctrl-C.

mod job;
mod network;
mod run;
mod study;
mod value;

use std::panic::{AssertUnwindSafe, catch_unwind};

use eergm::{Error, Monitor, Result, Settings, TermList};
use savvy::ffi::SEXP;
use savvy::{IntoExtPtrSexp, Sexp, savvy_err};

use job::Job;
use value::Value;

/// The library's calls, by the names that `R/core.R` is given.
fn perform(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    match request["operation"].text()? {
        "read" => network::read(request, monitor),
        "write" => network::write(request),
        "statistics" => study::statistics(request, monitor),
        "simulate" => study::simulate(request, monitor),
        "fit" => run::fit(request, monitor),
        "resume" => run::resume(request, monitor),
        "pool" => run::pool(request, monitor),
        "load" => run::load(request),
        "save" => run::save(request),
        "gof" => run::goodness_of_fit(request, monitor),
        "suggest" => run::suggest(request, monitor),
        "simulate_fit" => run::simulate(request, monitor),
        "likelihood" => run::likelihood(request, monitor),
        "table" => run::table(request, monitor),
        "network" => network::to_r(run::open(&request["run"])?.study()?.model().network()),
        "traces" => Value::of(&run::open(&request["run"])?.traces()?),
        "report" => run::open(&request["run"])?.write_report(request["path"].text()?).map(|()| Value::Null),
        "terms" => {
            Value::of(&TermList::new(request["word"].text()?, request["kind"].unless_null(Value::text)?)?)
        }
        "convert" => Ok(Settings::read(request["config"].text()?)?.to_toml()?.into()),
        other => Err(Error::Failed(format!("there is no operation `{other}`"))),
    }
}

/// A failure, or a panic, is returned in the form that `init.c` raises.
fn guarded(call: impl FnOnce() -> savvy::Result<Sexp>) -> SEXP {
    let outcome =
        catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|_| Err(savvy_err!("a fault in eergm")));
    outcome.map_or_else(savvy::handle_error, |result| result.0)
}

impl IntoExtPtrSexp for Job {}

/// # Safety
/// `pointer` must be what [`eergm_start`] returned, and R must hold it while the job is in use.
unsafe fn job_at<'a>(pointer: SEXP) -> savvy::Result<&'a Job> {
    Sexp(pointer).assert_external_pointer()?;
    // SAFETY: it points to a job, which only its finalizer frees; savvy refuses one that was cleared.
    unsafe { Ok(&*savvy::get_external_pointer_addr(pointer)?.cast::<Job>()) }
}

#[unsafe(no_mangle)]
extern "C" fn eergm_start(request: SEXP) -> SEXP {
    guarded(|| Ok(Job::start(Value::from_r(Sexp(request))?, perform)?.into_external_pointer()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eergm_wait(job: SEXP) -> SEXP {
    // SAFETY: `R/core.R` passes the pointer that it was given, as an argument.
    guarded(|| unsafe { job_at(job) }?.news().to_r())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eergm_cancel(job: SEXP) -> SEXP {
    guarded(|| {
        // SAFETY: as in `eergm_wait`.
        unsafe { job_at(job) }?.cancel();
        Value::Null.to_r()
    })
}
