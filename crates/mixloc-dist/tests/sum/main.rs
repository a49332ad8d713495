//! The sum over tables against independent values, brute force, and its three algorithms in turn.

mod agreement;
mod brute_force;
mod budget;
mod clusters;
mod limits;
mod quantiles;
mod reference;

use mixloc_dist::{Algorithm, LikelihoodRatio, SumOptions};
use proptest::{prelude::ProptestConfig, test_runner::RngSeed};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// `law`, summed by `algorithm` within a budget of `seconds`.
fn forced(law: &LikelihoodRatio, algorithm: Algorithm, seconds: f64) -> LikelihoodRatio {
    let mut options = SumOptions::default();
    options.algorithm = Some(algorithm);
    options.time_budget = std::time::Duration::from_secs_f64(seconds);
    law.clone().with_options(options)
}

/// The group sizes and state totals of a table.
fn margins(table: &[Vec<u64>]) -> (Vec<u64>, Vec<u64>) {
    let states = (0..table[0].len())
        .map(|s| table.iter().map(|row| row[s]).sum())
        .collect();
    (table.iter().map(|row| row.iter().sum()).collect(), states)
}
