//! The program under test, and the release that it is held against.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;

use super::timing::Timing;
use crate::{RELEASE, Result, cargo, root};

/// The program under test, and the folder of its data.
pub(super) struct Bench {
    pub(super) program: PathBuf,
    pub(super) folder: PathBuf,
}

impl Bench {
    /// Builds the program, unless `MIXLOC` names one.
    pub(super) fn build() -> Result<Self> {
        let program = built("MIXLOC", || build(root()))?;
        let folder = root().join("target/bench-data");
        fs::create_dir_all(&folder)?;
        Ok(Self { program, folder })
    }

    /// The same bench for the released commit, which is built unless `MIXLOC_RELEASED` names it.
    pub(super) fn released(&self) -> Result<Self> {
        let program = built("MIXLOC_RELEASED", || {
            let checkout = root().join("target/released");
            if !checkout.exists() {
                let git = || Command::new("git");
                Timing::once(git().args(["clone", "--quiet"]).args([root(), &checkout]))?;
                Timing::once(
                    git()
                        .args(["checkout", "--quiet", RELEASE])
                        .current_dir(&checkout),
                )?;
            }
            build(&checkout)
        })?;
        Ok(Self {
            program,
            folder: self.folder.clone(),
        })
    }

    /// Times `mixloc` with the words of `line` and `--json`.
    pub(super) fn time(&self, line: &str) -> Result<Timing> {
        let mut command = Command::new(&self.program);
        command
            .args(line.split(' '))
            .arg("--json")
            .current_dir(&self.folder);
        let timing = Timing::median(&mut command)?;
        println!("{timing}: mixloc {line}");
        Ok(timing)
    }
}

fn built(variable: &str, build: impl FnOnce() -> Result<PathBuf>) -> Result<PathBuf> {
    env::var_os(variable).map_or_else(build, |path| Ok(fs::canonicalize(path)?))
}

fn build(workspace: &Path) -> Result<PathBuf> {
    let mut build = cargo();
    build.current_dir(workspace).args([
        "build",
        "--release",
        "--package=mixloc",
        "--message-format=json-render-diagnostics",
    ]);
    let messages = Timing::once(&mut build)?.output;
    let executable = |line| {
        Some(PathBuf::from(
            serde_json::from_str::<Value>(line).ok()?["executable"].as_str()?,
        ))
    };
    Ok(messages
        .lines()
        .find_map(executable)
        .ok_or("cargo built no program")?)
}
