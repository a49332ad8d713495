//! Running another program on the same job.

use std::process::{Command, Stdio};

use super::{program::Bench, timing::Timing};
use crate::{Result, root};

/// A package, whose job is in `xtask/peers`.
#[derive(Clone, Copy)]
pub(super) enum Peer {
    Python(&'static str),
    R(&'static str),
}

pub(super) struct Answer {
    pub(super) version: String,
    pub(super) seconds: f64,
    pub(super) values: Vec<f64>,
}

impl Peer {
    pub(super) fn name(self) -> String {
        match self {
            Self::Python(package) => package.to_owned(),
            Self::R(package) => format!("R {package}"),
        }
    }

    /// Does the job `count` times on `file`; `None` if the peer is not installed.
    pub(super) fn run(self, bench: &Bench, file: &str, count: u64) -> Result<Option<Answer>> {
        self.run_script(bench, "peers", file, count)
    }

    /// The same with another script of `xtask/peers`, named without its ending.
    pub(super) fn run_script(
        self,
        bench: &Bench,
        script: &str,
        file: &str,
        count: u64,
    ) -> Result<Option<Answer>> {
        let (interpreter, ending, package, probe) = match self {
            Self::Python(package) => (
                "python3",
                "py",
                package,
                ["-c", &format!("import numpy, {package}")],
            ),
            Self::R(package) => (
                "Rscript",
                "R",
                package,
                ["-e", &format!("library({package})")],
            ),
        };
        let probed = Command::new(interpreter)
            .args(probe)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        if !probed.is_ok_and(|status| status.success()) {
            return Ok(None);
        }
        let mut command = Command::new(interpreter);
        command.arg(
            root()
                .join("xtask/peers")
                .join(script)
                .with_extension(ending),
        );
        command
            .args([package, file, &count.to_string()])
            .current_dir(&bench.folder);
        // Left to itself, OpenBLAS picks its fastest kernel.
        command
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE");
        let output = Timing::once(&mut command)?.output;
        let [version, seconds, values] = output.lines().collect::<Vec<_>>()[..] else {
            return Err(format!("{} printed\n{output}", self.name()).into());
        };
        Ok(Some(Answer {
            version: version.to_owned(),
            seconds: seconds.parse()?,
            values: values
                .split(' ')
                .map(str::parse)
                .collect::<std::result::Result<_, _>>()?,
        }))
    }
}
