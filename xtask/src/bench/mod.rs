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
mod release;
mod resampling;
mod rivals;
mod sums;
mod timing;
mod words;

use std::{fs, process::Command, thread};

use self::{program::Bench, timing::Timing};
use crate::{Result, figures::Figures, root};

const PAGE: &str = "docs/performance.md";

type Part = fn(&Bench) -> Result<String>;

/// The parts of the page.
const PARTS: [(&str, Part); 11] = [
    ("reading", reading::section),
    ("rivals", rivals::sections),
    ("resampling", resampling::section),
    ("designs", designs::section),
    ("models", models::section),
    ("packages", packages::section),
    ("sums", sums::rows),
    ("laws", laws::section),
    ("planning", planning::section),
    ("release", release::rows),
    ("growth", growth::rows),
];

/// Times one part, or all. Each is written as soon as it is measured.
pub(crate) fn run(only: Option<&str>) -> Result<()> {
    let names = PARTS.map(|(name, _)| name);
    if only.is_some_and(|name| !names.contains(&name)) {
        return Err(format!("the parts are {}", names.join(", ")).into());
    }
    let bench = Bench::build()?;
    write("machine", format!("The machine has {}.", machine()?))?;
    for (name, part) in PARTS
        .into_iter()
        .filter(|(name, _)| only.is_none_or(|only| only == *name))
    {
        write(name, part(&bench)?)?;
    }
    Ok(fs::remove_dir_all(&bench.folder)?)
}

fn write(name: &'static str, text: String) -> Result<()> {
    println!("{text}");
    let (figures, path) = (
        Figures {
            page: PAGE,
            name,
            text,
        },
        root().join(PAGE),
    );
    Ok(fs::write(
        &path,
        figures.placed_in("bench", &fs::read_to_string(&path)?)?,
    )?)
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
