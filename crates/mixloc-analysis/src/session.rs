//! Who is asking: how they spell options, and how they follow or stop long work.

use std::{
    fmt,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, Mutex, Once},
    time::Instant,
};

use mixloc_dist::Progress;

use crate::{
    error::{Error, ErrorKind, Result},
    notes::Analysis,
    pace::Pace,
    spelling::Spelling,
};

/// Work that is expected to take longer than this says so first.
const LONG_SECONDS: f64 = 60.0;

/// Follows long work. Its methods are called from any thread, and often.
pub trait Watcher: Send + Sync {
    /// Hears how far the work is, such as `rearranging: 40%`. Call `words` only to show them.
    fn status(&self, words: &dyn Fn() -> String) {
        let _ = words;
    }

    /// Hears, at its start, of work that will take over a minute.
    fn notice(&self, message: &str) {
        let _ = message;
    }

    /// Whether to give up, with [`ErrorKind::Interrupted`]. That takes unwinding, so it must stay
    /// `false` in a program that is built with `panic = "abort"`.
    fn is_interrupted(&self) -> bool {
        false
    }
}

/// The settings that belong to a front end, not to a request. Start from the default and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Session {
    /// How messages name an option.
    pub spelling: Spelling,
    /// Who follows long work.
    pub watcher: Option<Arc<dyn Watcher>>,
    /// Whether a page will be made, so that what only its plots need is worth computing.
    pub wants_page: bool,
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session")
            .field("spelling", &self.spelling)
            .field("wants_page", &self.wants_page)
            .finish_non_exhaustive()
    }
}

/// What unwinds the stack of work that was interrupted.
struct Interruption;

impl Session {
    /// Does the work of one request, and puts its messages in the caller's spelling.
    pub(crate) fn attend<T>(
        &self,
        work: impl FnOnce(&Job) -> Result<Analysis<T>>,
    ) -> Result<Analysis<T>> {
        let job = Job {
            session: self,
            reading: Mutex::default(),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&job))).unwrap_or_else(|payload| {
            if !payload.is::<Interruption>() {
                resume_unwind(payload);
            }
            Err(Error::new(ErrorKind::Interrupted, "interrupted"))
        });
        let respell = |texts: &mut [String]| {
            for text in texts {
                *text = self.spelling.apply(text);
            }
        };
        match outcome {
            Ok(mut analysis) => {
                analysis.notes.spelling = self.spelling;
                respell(&mut analysis.notes.warnings);
                Ok(analysis)
            }
            Err(mut error) => {
                let reading = job.reading.into_inner().unwrap_or_default();
                if let (ErrorKind::Data, Some(dropped)) = (error.kind(), reading.dropped) {
                    error.message += &format!("; {dropped}");
                }
                error.message = self.spelling.apply(&error.message);
                error.warnings = reading.warnings;
                respell(&mut error.warnings);
                Err(error)
            }
        }
    }

    fn foresee(&self, seconds: f64, work: &str, way_out: &str) {
        let Some(watcher) = self.watcher.as_ref().filter(|_| seconds > LONG_SECONDS) else {
            return;
        };
        let units = [
            (31_557_600.0, "years"),
            (86_400.0, "days"),
            (3_600.0, "hours"),
        ];
        let fitting = units.into_iter().find(|&(size, _)| seconds >= 2.0 * size);
        let (size, unit) = fitting.unwrap_or((60.0, "minute(s)"));
        let message = format!(
            "{work} may take about {:.0} {unit} on two cores; {way_out}",
            seconds / size
        );
        watcher.notice(&self.spelling.apply(&message));
    }
}

/// One request at work.
pub(crate) struct Job<'a> {
    pub(crate) session: &'a Session,
    reading: Mutex<Reading>,
}

/// What reading found, which may explain an error that comes in place of the result.
#[derive(Default)]
struct Reading {
    warnings: Vec<String>,
    dropped: Option<String>,
}

impl Job<'_> {
    /// Says how far the work is, and stops it if the watcher asks.
    pub(crate) fn status(&self, words: impl Fn() -> String) {
        if let Some(watcher) = &self.session.watcher {
            tell(watcher.as_ref(), &words);
        }
    }

    /// A listener that does the same with the share done of some `work`.
    pub(crate) fn progress(&self, work: &'static str) -> Progress {
        let Some(watcher) = self.session.watcher.clone() else {
            return Progress::default();
        };
        Progress::new(move |share| {
            tell(watcher.as_ref(), &|| {
                format!("{work}: {:.0}%", 100.0 * share)
            })
        })
    }

    /// The same for work that has no price beforehand. Its first seconds show whether it will take
    /// over a minute. The clock serves only that notice.
    pub(crate) fn paced(&self, work: &'static str, way_out: &'static str) -> Progress {
        let (progress, forecast) = (self.progress(work), self.forecast(work, way_out));
        let (start, pace) = (Instant::now(), Mutex::new(Pace::default()));
        Progress::new(move |share| {
            progress.report(share);
            let now = start.elapsed().as_secs_f64();
            if let Some(seconds) = pace.lock().ok().and_then(|mut pace| pace.end(now, share)) {
                forecast(seconds);
            }
        })
    }

    /// Says so if some `work`, priced for two cores, will take over a minute.
    pub(crate) fn foresee(&self, seconds: f64, work: &str, way_out: &str) {
        self.session.foresee(seconds, work, way_out);
    }

    /// A listener that does the same, at most once.
    pub(crate) fn forecast(
        &self,
        work: &'static str,
        way_out: &'static str,
    ) -> impl Fn(f64) + Send + Sync + use<> {
        let (session, once) = (self.session.clone(), Once::new());
        move |seconds| {
            if seconds > LONG_SECONDS {
                once.call_once(|| session.foresee(seconds, work, way_out));
            }
        }
    }

    /// Keeps warnings to be shown if the request ends with an error.
    pub(crate) fn warn_on_error(&self, warnings: &[String]) {
        if let Ok(mut reading) = self.reading.lock() {
            for warning in warnings {
                if !reading.warnings.contains(warning) {
                    reading.warnings.push(warning.clone());
                }
            }
        }
    }

    /// Keeps a clause on the rows that were dropped, to end any later refusal of the data.
    pub(crate) fn explain_on_error(&self, dropped: String) {
        if let Ok(mut reading) = self.reading.lock() {
            let clauses: Vec<String> = reading.dropped.take().into_iter().collect();
            reading.dropped = Some(match &clauses[..] {
                [earlier] if !earlier.contains(&dropped) => format!("{earlier}; {dropped}"),
                [earlier] => earlier.clone(),
                _ => dropped,
            });
        }
    }
}

fn tell(watcher: &dyn Watcher, words: &dyn Fn() -> String) {
    if watcher.is_interrupted() {
        // Unlike a panic, this prints nothing. Rayon carries it to the thread that waits.
        resume_unwind(Box::new(Interruption));
    }
    watcher.status(words);
}
