//! The commands and their examples. Each one's options are the fields of its request.

use clap::{Parser, Subcommand};
use clap_complete::Shell;
use mixloc_analysis::{
    Chart, Compare, Describe, Dist, Hotelling, Manova, OneSample, Permute, Power, Stepdown,
};

use crate::{
    commands::{Alone, Draw, OnFiles},
    described::Described,
};

/// Exact tests for data with both categorical and continuous outcomes
#[derive(Parser)]
#[command(version, max_term_width = 100, after_help = AFTER_HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// Threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "Computing")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

const AFTER_HELP: &str = "\
Example:
  mixloc compare penguins.csv --by species --categorical sex --continuous body_mass_g

The exit status is 0 with a result, 1 for a problem with the data and 2 for wrong usage.";

// Only the options of the command that is run are built, which saves a millisecond or two.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Test whether groups differ in categorical and continuous outcomes together
    ///
    /// This is de Leon and Zhu's likelihood ratio test, with an exact p-value, and its forms for
    /// centres, baselines, pairs, gaps and unequal spread. With neither --categorical nor
    /// --continuous, all other columns are used, and the report gives their roles.
    #[command(after_help = "\
Examples:
  mixloc compare penguins.csv --by species --categorical sex --continuous bill_length_mm,body_mass_g
  mixloc compare trial.xlsx --by arm --pairwise --html trial.html
  mixloc compare trial.sav --by arm --categorical cured,rash --continuous walk \\
      --strata centre --covariates baseline --effects main")]
    Compare(Described<OnFiles<Compare>>),

    /// Test one mixed sample against a standard of state probabilities and means
    ///
    /// This is de Leon and Carrière's likelihood ratio test, with an exact p-value.
    #[command(after_help = "\
Example:
  mixloc one-sample parts.csv --categorical grade --continuous strength \\
      --state pass:0.7:50 --state fail:0.3:25")]
    OneSample(Described<OnFiles<OneSample>>),

    /// Hotelling's T2 test of means for one sample, pairs or two groups; profile analysis
    #[command(after_help = "\
Examples:
  mixloc hotelling trial.csv --vars height,weight --by arm
  mixloc hotelling parts.csv --vars length,offset --mu 48.5,-2
  mixloc hotelling visits.csv --vars sbp_after,dbp_after --minus sbp_before,dbp_before
  mixloc hotelling visits.csv --vars sbp,dbp --by visit --subject patient
  mixloc hotelling growth.csv --vars week1..week6 --by diet --profile")]
    Hotelling(Described<OnFiles<Hotelling>>),

    /// Test means in blocks of variables, ordered by importance
    ///
    /// Each block is tested given those before it, and the independent p-values are combined
    /// (Mudholkar and Subbaiah). Fix the order before seeing the data.
    #[command(after_help = "\
Examples:
  mixloc stepdown trial.csv --by arm --block survival --block pain,mobility
  mixloc stepdown trial.csv --by arm --block survival --block pain,mobility --levels 0.04,0.01")]
    Stepdown(Described<OnFiles<Stepdown>>),

    /// Test whether responses depend on groups, regressors or the terms of a model, by MANOVA
    ///
    /// Wilks', Pillai's, Hotelling and Lawley's and Roy's criteria have exact p-values. The
    /// permutation moments of Pillai's trace show whether normal theory is safe.
    #[command(after_help = "\
Examples:
  mixloc manova penguins.csv --vars bill_length_mm..body_mass_g --by species
  mixloc manova field.csv --vars yield,protein --on nitrogen,rainfall
  mixloc manova field.csv --vars yield,protein --model 'variety*soil+rainfall'
  mixloc manova visits.csv --vars pain --model arm --within week --subject patient")]
    Manova(Described<OnFiles<Manova>>),

    /// Test by rearranging the rows, with no assumption of normality
    ///
    /// Every arrangement is listed if there are at most B, and the p-value is then exact.
    #[command(after_help = "\
Examples:
  mixloc permute trial.csv --vars pest,size,mass --by arm
  mixloc permute trial.csv --vars pest,size,mass --by arm --statistic sum --reverse pest
  mixloc permute genes.csv --vars g1..g20000 --by arm --statistic max-t --strata batch")]
    Permute(Described<OnFiles<Permute>>),

    /// Draw a control chart for a process with categorical and continuous outcomes
    ///
    /// Each subgroup or row, in file order, is tested against a standard or a baseline, with an
    /// exact limit for its size. The exit status is 0 whether or not there are signals.
    #[command(after_help = "\
Examples:
  mixloc chart parts.csv --subgroup day --categorical grade --continuous strength \\
      --state pass:0.9:50 --state fail:0.1:25 --html chart.html
  mixloc chart june.csv --subgroup day --categorical grade --continuous strength --baseline may.csv")]
    Chart(Described<OnFiles<Chart>>),

    /// Show how a file is read: each column's kind, levels or range, and missing values
    #[command(after_help = "\
Example:
  mixloc describe trial.sav")]
    Describe(Described<OnFiles<Describe>>),

    /// Find the power of a planned study, or the sample size that reaches a target
    ///
    /// Power is exact where that is possible within the time budget, and is otherwise simulated.
    #[command(after_help = "\
Examples:
  mixloc power --n 40,40 --rate cured=0.3,0.5 --mean pain=5,4 --sd pain=2 --correlation 0.3
  mixloc power --n 20,20 --dim 3 --distance 0.8 --target 0.8
  mixloc power design.toml --test all --curve --html power.html

A design (one [[group]] and a [null] with probabilities and means make the one-sample problem):
  covariance = [[1.0]]
  [[group]]
  n = 20
  probabilities = [0.5, 0.5]
  means = [[0.0], [5.0]]
  [[group]]
  n = 20
  probabilities = [0.8, 0.2]
  means = [[0.8], [5.8]]")]
    Power(Described<Alone<Power>>),

    /// Draw one data set from a design, and print it as CSV
    ///
    /// The columns are any pair, the group, the state or each yes/no outcome, the continuous outcomes,
    /// and any covariates.
    #[command(after_help = "\
Examples:
  mixloc simulate --n 40 --rate cured=0.3,0.5 --mean pain=5,4 --sd pain=2 > study.csv
  mixloc simulate design.toml --seed 7 > study.csv
  mixloc simulate design.toml --n 200 | mixloc compare - --by group")]
    Simulate(Described<Draw>),

    /// Tail probabilities and quantiles of a distribution, accurate far into both tails
    #[command(
        subcommand_required = true,
        arg_required_else_help = true,
        after_help = "\
Examples:
  mixloc dist wilks --dim 4 --df-hypothesis 3 --df-error 20 --at 0.3
  mixloc dist lrt --groups 20,20,20 --states 31,29 --dim 2 --quantile 0.95
  mixloc dist noncentral-f --df1 3 --df2 40 --noncentrality 5 --at 200"
    )]
    Dist(Described<Alone<Dist>>),

    /// Print a script that completes commands and options in a shell
    #[command(after_help = "\
Example:
  mixloc completions bash > ~/.local/share/bash-completion/completions/mixloc")]
    Completions {
        /// The shell
        shell: Shell,
    },

    /// Print the manual page, with every command
    #[command(after_help = "\
Examples:
  mixloc man | man -l -
  mixloc man > ~/.local/share/man/man1/mixloc.1")]
    Man,
}
