//! Standard output and standard error.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Arc, LazyLock, Mutex},
    time::{Duration, Instant},
};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use mixloc_analysis::{Error, ErrorKind, Session, Watcher};
use mixloc_report::{Report, printable};
use terminal_size::terminal_size_of;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// The ways in which a command ends without a result.
pub(crate) enum Failure {
    Refused(Error),
    /// The reader of standard output has gone, which is no fault.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// The width of a report in a file or a pipe, and the most on a terminal.
const WIDTH: usize = 100;
/// Work that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// The line of progress on standard error, if that is a terminal.
static STATUS: LazyLock<Option<Mutex<Status>>> = LazyLock::new(|| {
    io::stderr().is_terminal().then(|| {
        Mutex::new(Status {
            due: Instant::now() + PATIENCE,
            length: 0,
        })
    })
});

struct Status {
    due: Instant,
    length: usize,
}

impl Status {
    fn show(&mut self, text: &str) {
        // Progress that cannot be shown is no reason to stop.
        let _ = write!(io::stderr(), "\r{text:width$}\r", width = self.length);
        self.length = text.len();
    }
}

struct Terminal;

impl Watcher for Terminal {
    /// Shows how far the work is, once it has taken a second.
    fn status(&self, words: &dyn Fn() -> String) {
        if let Some(Ok(mut status)) = STATUS.as_ref().map(Mutex::try_lock)
            && Instant::now() >= status.due
        {
            status.show(&words());
            status.due = Instant::now() + REFRESH;
        }
    }

    fn notice(&self, message: &str) {
        diagnose("note", AnsiColor::Cyan.on_default(), message);
    }
}

/// A session that reports to standard error.
pub(crate) fn session() -> Session {
    // This starts the clock for the line of progress.
    LazyLock::force(&STATUS);
    let mut session = Session::default();
    session.watcher = Some(Arc::new(Terminal));
    session
}

fn clear_status() {
    if let Some(Ok(mut status)) = STATUS.as_ref().map(Mutex::lock)
        && status.length > 0
    {
        status.show("");
    }
}

/// Lets `write` write to standard output.
pub(crate) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    clear_status();
    let mut out = io::BufWriter::new(io::stdout().lock());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Error::new(
                ErrorKind::Data,
                format!("cannot write to standard output: {error}"),
            )
            .into(),
        })
}

pub(crate) fn print(text: &str) -> Result<()> {
    print_with(|out| out.write_all(text.as_bytes()))
}

/// The text of a report, coloured and fitted if standard output is a terminal.
pub(crate) fn text_of(report: &Report) -> String {
    let width =
        terminal_size_of(io::stdout()).map_or(WIDTH, |(width, _)| WIDTH.min(width.0.into()));
    let is_coloured = AutoStream::auto(io::stdout()).current_choice() == ColorChoice::AlwaysAnsi;
    if is_coloured {
        report.to_coloured_text(width)
    } else {
        report.to_text(width)
    }
}

pub(crate) fn warning(message: &str) {
    diagnose("warning", AnsiColor::Yellow.on_default(), message);
}

pub(crate) fn error(error: &Error) {
    error.warnings().iter().for_each(|message| warning(message));
    diagnose("error", AnsiColor::Red.on_default(), &error.to_string());
}

fn diagnose(kind: &str, colour: Style, message: &str) {
    clear_status();
    let style = colour.bold();
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(
        anstream::stderr(),
        "{style}{kind}:{style:#} {}",
        printable(message)
    );
}
