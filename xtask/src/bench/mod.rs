//! Times the release build, beside its peers where they are installed.

mod data;
mod designs;
mod growth;
mod laws;
mod models;
mod packages;
mod peer;
mod planning;
mod program;
mod reading;
mod resampling;
mod rivals;
mod sums;
mod timing;
mod words;

use std::{fs, process::Command, thread};

use self::{program::Bench, timing::Timing};
use crate::{Result, fill, root};

const PAGE: &str = "docs/performance.md";

type Part = fn(&Bench) -> Result<String>;

/// What fills each slot of the page.
const PARTS: [(&str, Part); 10] = [
    ("{rivals}", rivals::sections),
    ("{sums}", sums::rows),
    ("{growth}", growth::rows),
    ("{designs}", designs::section),
    ("{laws}", laws::section),
    ("{models}", models::section),
    ("{packages}", packages::section),
    ("{planning}", planning::section),
    ("{reading}", reading::section),
    ("{resampling}", resampling::section),
];

pub(crate) fn run() -> Result<()> {
    let bench = Bench::build()?;
    let mut parts = vec![("{machine}", machine()?)];
    for (slot, part) in PARTS {
        parts.push((slot, part(&bench)?));
    }
    fs::remove_dir_all(&bench.folder)?;
    fs::write(root().join(PAGE), fill(include_str!("page.md"), &parts))?;
    println!("wrote {PAGE}");
    Ok(())
}

pub(crate) fn run_part(name: &str) -> Result<()> {
    let names = PARTS.map(|(slot, _)| slot.trim_matches(['{', '}']));
    let found = names.iter().position(|&part| part == name);
    let (_, part) = PARTS[found.ok_or(format!("the parts are {}", names.join(", ")))?];
    println!("{}", part(&Bench::build()?)?);
    Ok(())
}

fn machine() -> Result<String> {
    let about = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = about
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let vectors = [("avx512f", " with AVX-512"), ("avx2", " with AVX2")];
    let vectors = vectors.iter().find(|(flag, _)| about.contains(flag));
    let compiler = Timing::once(Command::new("rustc").arg("--version"))?.output;
    Ok(format!(
        "{} cores of an {}{}, under {}, with {}",
        thread::available_parallelism()?,
        name.map_or(std::env::consts::ARCH, |(_, name)| name),
        vectors.map_or("", |(_, words)| words),
        std::env::consts::OS,
        compiler.split(" (").next().unwrap_or_default(),
    ))
}
