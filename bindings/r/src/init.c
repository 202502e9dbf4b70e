/* Registers the three calls of rust/src/lib.rs, and raises their errors once Rust's frames are gone. */

#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <Rinternals.h>

SEXP eergm_start(SEXP request);
SEXP eergm_wait(SEXP job);
SEXP eergm_cancel(SEXP job);

/* savvy marks a failure in the pointer's lowest bit: it is a message, or an R error that was held up. */
static SEXP checked(SEXP result) {
    if (((uintptr_t)result & 1) == 0) return result;
    SEXP failure = (SEXP)((uintptr_t)result - 1);
    if (TYPEOF(failure) == CHARSXP) Rf_errorcall(R_NilValue, "%s", CHAR(failure));
    R_ContinueUnwind(failure);
}

static SEXP start_job(SEXP request) { return checked(eergm_start(request)); }

static SEXP wait_for_job(SEXP job) {
    R_CheckUserInterrupt();
    return checked(eergm_wait(job));
}

static SEXP cancel_job(SEXP job) { return checked(eergm_cancel(job)); }

static const R_CallMethodDef calls[] = {
    {"start_job", (DL_FUNC)&start_job, 1},
    {"wait_for_job", (DL_FUNC)&wait_for_job, 1},
    {"cancel_job", (DL_FUNC)&cancel_job, 1},
    {NULL, NULL, 0},
};

void R_init_eergm(DllInfo *dll) {
    R_registerRoutines(dll, NULL, calls, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
}
