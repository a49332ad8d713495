//! The commands. Each parses its flags, calls a library and shows the report.

mod chart;
mod compare;
mod dist;
mod hotelling;
mod manova;
mod manual;
mod one_sample;
mod permute;
mod power;
mod simulate;
mod stepdown;

use clap::Subcommand;

use crate::failure::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
    Compare(compare::Compare),
    OneSample(one_sample::OneSample),
    Hotelling(hotelling::Hotelling),
    Stepdown(stepdown::Stepdown),
    Manova(manova::Manova),
    Permute(permute::Permute),
    Chart(chart::Chart),
    Power(power::Power),
    Simulate(simulate::Simulate),
    Dist(dist::Dist),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Compare(command) => command.run(),
            Self::OneSample(command) => command.run(),
            Self::Hotelling(command) => command.run(),
            Self::Stepdown(command) => command.run(),
            Self::Manova(command) => command.run(),
            Self::Permute(command) => command.run(),
            Self::Chart(command) => command.run(),
            Self::Power(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Dist(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
