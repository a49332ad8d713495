//! Chores of the workspace: `cargo xtask TASK`. Each task is one module.

mod bench;
mod figures;
mod package;
mod verify;

use std::{
    env,
    path::Path,
    process::{Command, ExitCode},
};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The commit whose functions, flags, JSON and design files must keep working.
const RELEASE: &str = "b4f045e";

const USAGE: &str = "\
usage: cargo xtask TASK

  verify          recompute the papers' tables, simulate the levels, write the figures in docs/
  verify --check  the same, but write nothing and fail if a page is stale
  verify PART     run one part of the simulations, and write its figures
  bench           time the release build beside its peers, and write docs/performance.md
  bench PART      time one part, and write its figures
  package         build the wheel, the sdist and the R source package, in target/packages/dist
  package LANG    build only those for python or r";

/// The root of the workspace.
fn root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own)
}

/// Cargo, in the root of the workspace.
fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root());
    cargo
}

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["verify"] => verify::run(verify::Page::Write),
        ["verify", "--check"] => verify::run(verify::Page::Check),
        ["verify", part] => verify::run_part(part),
        ["bench"] => bench::run(None),
        ["bench", part] => bench::run(Some(part)),
        ["package"] => package::python().and_then(|()| package::r()),
        ["package", "python"] => package::python(),
        ["package", "r"] => package::r(),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
