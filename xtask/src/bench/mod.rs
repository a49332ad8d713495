//! Times the release build, beside its peers where they are installed.

mod data;
mod growth;
mod peer;
mod rivals;
mod sums;
mod timing;

use std::{fs, path::PathBuf, process::Command, thread};

use serde_json::Value;

use self::timing::Timing;
use crate::{Result, cargo, fill, root};

const PAGE: &str = "docs/performance.md";

/// The program under test, and the folder of its data.
struct Bench {
    program: PathBuf,
    folder: PathBuf,
}

impl Bench {
    fn build() -> Result<Self> {
        let mut build = cargo();
        build.args([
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
        let program = messages
            .lines()
            .find_map(executable)
            .ok_or("cargo built no program")?;
        let folder = program.with_file_name("bench-data");
        fs::create_dir_all(&folder)?;
        Ok(Self { program, folder })
    }

    /// Times `mixloc` with the words of `line` and `--json`.
    fn time(&self, line: &str) -> Result<Timing> {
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

pub(crate) fn run() -> Result<()> {
    let bench = Bench::build()?;
    let parts = [
        ("{machine}", machine()?),
        ("{rivals}", rivals::sections(&bench)?),
        ("{sums}", sums::rows(&bench)?),
        ("{growth}", growth::rows(&bench)?),
    ];
    fs::remove_dir_all(&bench.folder)?;
    fs::write(root().join(PAGE), fill(include_str!("page.md"), &parts))?;
    println!("wrote {PAGE}");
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

/// What the page says of a target.
fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "**missed**" }
}

/// A whole number with commas between its thousands.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
