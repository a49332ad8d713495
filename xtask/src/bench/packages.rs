//! The Python and R packages on a frame in memory, beside statsmodels and R's `manova`.

use std::{fs, process::Command};

use serde::Deserialize;

use super::{
    program::Bench,
    timing::{Timing, duration},
};
use crate::{
    Result,
    package::{builder, run, succeeds, wheel},
    root,
};

/// What a script of `xtask/peers` prints. Each pair is mixloc's and then the peer's.
#[derive(Deserialize)]
struct Race {
    peer: String,
    seconds: [f64; 2],
    wilks: [f64; 2],
}

pub(super) fn section(bench: &Bench) -> Result<String> {
    Ok(format!(
        "## Python and R\n\n\
         One-way MANOVA of a data frame in memory, with 1,000,000 rows, 10 outcomes and 3 groups labelled by text. \
         Our time has the exact p-values, the checks and the permutation moments. Each is the median of five calls \
         in one process.\n\n\
         | From | mixloc | Peer | Its time | Ratio | Target |\n|---|--:|---|--:|--:|---|\n{}{}",
        row("Python", python(bench)?, 10.0)?,
        row("R", r(bench)?, 5.0)?
    ))
}

/// The command that times Python, if the peer is installed.
fn python(bench: &Bench) -> Result<Option<Command>> {
    if !succeeds(Command::new("python3").args(["-c", "import pandas, statsmodels"])) {
        return Ok(None);
    }
    let (wheels, site) = (bench.folder.join("wheels"), bench.folder.join("python"));
    wheel(&wheels)?;
    run(Command::new("python3")
        .args("-m pip install --quiet --upgrade --no-deps --no-index mixloc".split(' '))
        .args(["--find-links".as_ref(), wheels.as_os_str()])
        .args(["--target".as_ref(), site.as_os_str()]))?;
    let mut script = Command::new("python3");
    script.arg(root().join("xtask/peers/packages.py"));
    script.env("PYTHONPATH", site);
    Ok(Some(script))
}

/// The same for R.
fn r(bench: &Bench) -> Result<Option<Command>> {
    if !succeeds(Command::new("Rscript").arg("--version")) {
        return Ok(None);
    }
    let library = bench.folder.join("r");
    fs::create_dir_all(&library)?;
    run(builder("R")?
        .args(["CMD", "INSTALL", "--clean", "-l"])
        .args([&library, &root().join("crates/mixloc-r")]))?;
    let mut script = Command::new("Rscript");
    script.args([root().join("xtask/peers/packages.R"), library]);
    Ok(Some(script))
}

fn row(language: &str, script: Option<Command>, target: f64) -> Result<String> {
    let Some(mut script) = script else {
        return Ok(format!("| {language} | | not installed | | | |\n"));
    };
    // Left to itself, OpenBLAS picks its fastest kernel.
    script
        .env_remove("OPENBLAS_CORETYPE")
        .env_remove("OPENBLAS_L2_SIZE");
    let race: Race = serde_json::from_str(&Timing::once(&mut script)?.output)?;
    if (race.wilks[0] - race.wilks[1]).abs() > 1e-10 {
        return Err(format!("Wilks' ratios differ in {language}: {:?}", race.wilks).into());
    }
    let [ours, theirs] = race.seconds;
    let ratio = (10.0 * theirs / ours).floor() / 10.0;
    Ok(format!(
        "| {language} | {} | {} | {} | {ratio:.1} | {target}: {} |\n",
        duration(ours),
        race.peer,
        duration(theirs),
        if ratio >= target { "met" } else { "**missed**" }
    ))
}
