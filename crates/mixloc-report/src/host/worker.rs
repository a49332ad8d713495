//! Work on other threads, while the caller's own stays free to notice an interrupt.

use std::{
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    time::Duration,
};

use mixloc_analysis::{Error, ErrorKind, Result, Session, Spelling, Watcher};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::failure::{Failure, usage};

const POLL: Duration = Duration::from_millis(50);
/// The stack of a main thread, on which the command line does the same work.
const STACK_BYTES: usize = 8 << 20;

/// The language that calls.
pub struct Host<'p> {
    spelling: Spelling,
    poll: &'p mut dyn FnMut(&[String]) -> bool,
}

impl<'p> Host<'p> {
    /// During long work `poll` is called on the caller's thread, about 20 times a second, with any
    /// new notices of how long it will take. Once it returns `false` the work is given up.
    pub fn new(spelling: Spelling, poll: &'p mut dyn FnMut(&[String]) -> bool) -> Self {
        Self { spelling, poll }
    }

    /// Does some work on `threads` threads, or on all cores with 0. They have ended when it returns,
    /// so none is missing from a process that is forked later, and none reads a lent buffer.
    pub(super) fn attend<T: Send>(
        &mut self,
        threads: usize,
        work: impl FnOnce(Session) -> Result<T> + Send,
    ) -> std::result::Result<T, Failure> {
        let signals = Arc::new(Signals::default());
        let mut session = Session::default();
        session.spelling = self.spelling;
        session.watcher = Some(signals.clone());
        let mut outcome = None;
        let watch = |pool: &ThreadPool| {
            let (alive, ended) = mpsc::channel::<()>();
            pool.in_place_scope(|scope| {
                scope.spawn(|_| {
                    outcome = Some(catch_unwind(AssertUnwindSafe(|| work(session))));
                    drop(alive);
                });
                while !signals.is_interrupted()
                    && ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout)
                {
                    let goes_on = (self.poll)(&signals.take_notices());
                    signals.stop.store(!goes_on, Ordering::Relaxed);
                }
            });
        };
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build_scoped(ThreadBuilder::run, watch)
            .map_err(|error| usage(format!("threads cannot be started: {error}")))?;
        match outcome.filter(|_| !signals.is_interrupted()) {
            Some(Ok(result)) => Ok(result?),
            Some(Err(payload)) => Err(Failure::of_panic(payload.as_ref())),
            None => Err(Error::new(ErrorKind::Interrupted, "interrupted").into()),
        }
    }
}

impl fmt::Debug for Host<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Host({:?})", self.spelling)
    }
}

/// What passes between the caller's thread and the work.
#[derive(Default)]
struct Signals {
    stop: AtomicBool,
    notices: Mutex<Vec<String>>,
}

impl Signals {
    fn take_notices(&self) -> Vec<String> {
        let notices = self.notices.lock();
        notices.map_or_else(|_| Vec::new(), |mut notices| std::mem::take(&mut *notices))
    }
}

impl Watcher for Signals {
    fn notice(&self, message: &str) {
        if let Ok(mut notices) = self.notices.lock() {
            notices.push(message.to_owned());
        }
    }

    fn is_interrupted(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_any_thread_becomes_a_failure() {
        let work = |_| Ok(rayon::join(|| 1, || -> u8 { panic!("row {}", 7) }));
        let failure = Host::new(Spelling::R, &mut |_| true).attend(2, work);
        let Failure { kind, message, .. } = failure.unwrap_err();
        assert_eq!(kind, "internal");
        assert!(message.ends_with(": row 7"), "{message}");
    }

    #[test]
    fn a_notice_reaches_the_caller_who_may_stop_the_work() {
        let work = |session: Session| {
            let watcher = session.watcher.unwrap();
            watcher.notice("long");
            while !watcher.is_interrupted() {
                std::thread::sleep(POLL);
            }
            Ok(())
        };
        let failure = Host::new(Spelling::R, &mut |notices| notices != ["long"]).attend(1, work);
        assert_eq!(failure.unwrap_err().kind, "interrupted");
    }
}
