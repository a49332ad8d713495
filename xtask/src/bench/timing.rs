//! The time and peak memory of a whole process.

use std::{
    fmt, fs, io,
    process::{Command, Stdio},
    time::Instant,
};

use serde_json::Value;
use wait4::Wait4;

use crate::Result;

/// A job is run five times, and again until this many seconds are spent.
const SECONDS: f64 = 1.0;

pub(super) struct Timing {
    pub(super) seconds: f64,
    pub(super) megabytes: f64,
    pub(super) output: String,
}

impl Timing {
    pub(super) fn once(command: &mut Command) -> Result<Self> {
        // On Linux a child starts with its parent's peak of memory, unless that is reset.
        fs::write("/proc/self/clear_refs", "5").ok();
        let start = Instant::now();
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        let output = io::read_to_string(child.stdout.take().ok_or("no pipe")?)?;
        let used = child.wait4()?;
        if !used.status.success() {
            return Err(format!("{command:?} failed: {}", used.status).into());
        }
        let (seconds, megabytes) = (
            start.elapsed().as_secs_f64(),
            used.rusage.maxrss as f64 / 1e6,
        );
        Ok(Self {
            seconds,
            megabytes,
            output,
        })
    }

    /// The median time and the most memory of several runs.
    pub(super) fn median(command: &mut Command) -> Result<Self> {
        // Warnings are in the JSON too, and would only repeat here.
        let mut last = Self::once(command.stderr(Stdio::null()))?;
        let (mut times, mut megabytes) = (Vec::new(), last.megabytes);
        while times.len() < 5 || times.iter().sum::<f64>() < SECONDS {
            last = Self::once(command)?;
            times.push(last.seconds);
            megabytes = megabytes.max(last.megabytes);
        }
        Ok(Self {
            seconds: median(times),
            megabytes,
            ..last
        })
    }

    pub(super) fn json(&self) -> Result<Value> {
        Ok(serde_json::from_str(&self.output)?)
    }

    /// A number in the JSON output, by its pointer.
    pub(super) fn number(&self, pointer: &str) -> Result<f64> {
        let found = self.json()?.pointer(pointer).and_then(Value::as_f64);
        Ok(found.ok_or(format!("the JSON has no number at {pointer}"))?)
    }
}

/// Two cells of a table.
impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} | {:.0} MB", duration(self.seconds), self.megabytes)
    }
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// A time to two or three digits.
pub(super) fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units
        .into_iter()
        .find(|&(size, _)| seconds >= size)
        .unwrap_or((1e-9, "ns"));
    let value = seconds / size;
    format!("{value:.*} {unit}", usize::from(value < 10.0))
}
