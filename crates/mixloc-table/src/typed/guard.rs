//! What a damaged binary file becomes: an error that says so.

use std::cell::Cell;
use std::fmt::Display;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Error, ErrorKind, Result};

pub(crate) fn damaged(detail: impl Display) -> Error {
    let message =
        format!("the file is cut short or damaged ({detail}); copy it again, or save it anew");
    Error::new(ErrorKind::Format, message)
}

/// A failure to read, which is the file's own fault unless the system reports it.
pub(crate) fn failed(cause: io::Error) -> Error {
    match cause.kind() {
        _ if cause.raw_os_error().is_some() => Error::reading(cause),
        io::ErrorKind::UnexpectedEof => damaged("it ends too early"),
        _ => damaged(cause),
    }
}

pub(crate) fn wrong_count(claimed: u64, found: u64) -> Error {
    damaged(format_args!(
        "it should have {claimed} rows, but has {}",
        match found > claimed {
            true => "more".to_owned(),
            false => found.to_string(),
        }
    ))
}

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

pub(crate) fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    caught(read).unwrap_or_else(|| Err(damaged("its parts do not fit together")))
}

/// The crates that read binary formats index by offsets from the file, and can panic on damaged
/// ones. Such a panic gives `None` and prints nothing; any other goes to the earlier hook.
pub(crate) fn caught<T>(read: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                earlier(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    outcome.ok()
}
