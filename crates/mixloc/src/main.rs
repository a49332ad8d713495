#![doc = include_str!("../README.md")]

mod cli;
mod commands;
mod console;
mod described;
mod manual;
mod output;

use std::process::ExitCode;

use clap::Parser;
use mixloc_analysis::{Error, ErrorKind};

use crate::{
    cli::{Cli, Command},
    console::{Failure, Result},
};

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Refused(error)) => {
            console::error(&error);
            ExitCode::from(if error.kind() == ErrorKind::Usage {
                2
            } else {
                1
            })
        }
    }
}

fn run(cli: Cli) -> Result<()> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|error| {
            Error::new(ErrorKind::Usage, format!("--threads {threads}: {error}"))
        })?;
    }
    match cli.command {
        Command::Compare(command) => command.0.run(),
        Command::OneSample(command) => command.0.run(),
        Command::Hotelling(command) => command.0.run(),
        Command::Stepdown(command) => command.0.run(),
        Command::Manova(command) => command.0.run(),
        Command::Permute(command) => command.0.run(),
        Command::Chart(command) => command.0.run(),
        Command::Describe(command) => command.0.run(),
        Command::Power(command) => command.0.run(),
        Command::Simulate(command) => command.0.run(),
        Command::Dist(command) => command.0.run(),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man(),
    }
}
