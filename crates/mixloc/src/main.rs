#![doc = include_str!("../README.md")]

mod commands;
mod console;
mod data;
mod failure;
mod flags;

use std::process::ExitCode;

use clap::Parser;

use crate::{
    commands::Command,
    failure::{Failure, Result},
};

/// Exact tests for data with both categorical and continuous outcomes
#[derive(Parser)]
#[command(version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "Computing")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const AFTER_HELP: &str = "\
Example:
  mixloc compare penguins.csv --by species --categorical sex --continuous body_mass_g

The exit status is 0 with a result, 1 for a problem with the data and 2 for wrong usage.";

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Data(message)) => {
            console::error(&message);
            ExitCode::from(1)
        }
        Err(Failure::Usage(message)) => {
            console::error(&message);
            ExitCode::from(2)
        }
    }
}

fn run(cli: Cli) -> Result<()> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global()
            .map_err(|error| Failure::Usage(format!("--threads {threads}: {error}")))?;
    }
    cli.command.run()
}
