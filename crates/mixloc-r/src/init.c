// Registers the functions of rust/src/lib.rs.

#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <Rinternals.h>

SEXP savvy_call_command__ffi(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP savvy_evaluate_law__ffi(SEXP, SEXP, SEXP, SEXP);
SEXP savvy_command_keywords__ffi(SEXP);

// R must not jump over Rust's frames. So savvy returns an error's message, or a jump that it has
// held up, with the pointer's lowest bit set, and it is raised here.
static SEXP finish(SEXP returned) {
    if (((uintptr_t)returned & 1) == 0) {
        return returned;
    }
    SEXP cause = (SEXP)((uintptr_t)returned - 1);
    if (TYPEOF(cause) != CHARSXP) {
        R_ContinueUnwind(cause);
    }
    Rf_errorcall(R_NilValue, "%s", CHAR(cause));
}

static SEXP call_command(SEXP command, SEXP options, SEXP tables, SEXP wants_plots, SEXP poll) {
    return finish(savvy_call_command__ffi(command, options, tables, wants_plots, poll));
}

static SEXP evaluate_law(SEXP options, SEXP name, SEXP arguments, SEXP poll) {
    return finish(savvy_evaluate_law__ffi(options, name, arguments, poll));
}

static SEXP command_keywords(SEXP command) {
    return finish(savvy_command_keywords__ffi(command));
}

static const R_CallMethodDef routines[] = {
    {"call_command", (DL_FUNC)&call_command, 5},
    {"evaluate_law", (DL_FUNC)&evaluate_law, 4},
    {"command_keywords", (DL_FUNC)&command_keywords, 1},
    {NULL, NULL, 0},
};

void R_init_mixloc(DllInfo *library) {
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
