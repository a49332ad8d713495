//! Random values of the statistic under the null.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{aim::aim, draws::Draws, proposal::Proposal};
use crate::{
    account::Account,
    error::{Error, Result},
    numeric::log_sum::ln_sum,
    seed::stream_seed,
    sum::{cells::tilt::Tilt, problem::Problem},
};

const SECONDS: f64 = 0.3;

pub(in crate::sum) fn null_draws(problem: &Problem, count: usize, seed: u64) -> Result<Vec<f64>> {
    let account = Account::unlimited();
    let tilt = if problem.excludes {
        aim(
            problem,
            0.0,
            stream_seed(seed, 0),
            &Account::new(3.0 * SECONDS),
        )?
    } else {
        Tilt::default()
    };
    let proposal = Proposal::new(problem, tilt, &Account::new(SECONDS));
    let mut tables = Draws::new(proposal, problem, stream_seed(seed, 1));
    tables.grow(1, &account)?;
    let each = tables.seconds / tables.atoms.len() as f64 + 1e-7 * problem.dim as f64;
    let count = count.min(tables.atoms.len().max((SECONDS / each) as usize));
    tables.grow(count, &account)?;
    let ln_total = ln_sum(tables.atoms.iter().map(|atom| atom.ln_weight));
    if !ln_total.is_finite() {
        return Err(Error::OutOfReach(
            "the tables of the reference set are too rare to be drawn".into(),
        ));
    }
    // Systematic resampling, which takes each table once if the weights are even.
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(stream_seed(seed, 2));
    let (mut due, mut values) = (rng.random::<f64>(), Vec::with_capacity(count));
    for atom in &tables.atoms {
        due += count as f64 * (atom.ln_weight - ln_total).exp();
        let law = problem.wilks(atom.filled)?;
        while values.len() < count.min(due as usize) {
            let ln_u = law.as_ref().map_or(0.0, |law| law.draw_ln(0.0, &mut rng));
            values.push(atom.g2 - problem.total as f64 * ln_u);
        }
    }
    Ok(values)
}
