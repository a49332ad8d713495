//! Designs of continuous outcomes that have a given effect size.

use super::{
    checked::Design,
    parts::{MOST_LEVELS, MOST_VARIABLES, Matrix},
};
use crate::{Error, Result};

/// The largest effect size that is taken.
const LARGEST: f64 = 1e6;

impl Design {
    /// Two groups of `dim` independent standard normal outcomes, whose means are a Mahalanobis
    /// `distance` apart. With one outcome that is Cohen's d.
    ///
    /// # Errors
    /// If a number is out of its range, which the message gives.
    pub fn from_distance(sizes: [u64; 2], dim: usize, distance: f64) -> Result<Self> {
        check("--distance", distance, dim, 2)?;
        let each = distance / (dim as f64).sqrt();
        standard(&sizes, dim, |group, _| group as f64 * each)
    }

    /// Groups of `dim` independent standard normal outcomes with Cohen's (1988) `f² = V / (s − V)`,
    /// where V is Pillai's trace in the population and `s` is the lesser of `dim` and the groups less
    /// one. The effect is spread evenly over `s` directions.
    ///
    /// # Errors
    /// If a number is out of its range, which the message gives.
    pub fn from_f2(sizes: &[u64], dim: usize, f2: f64) -> Result<Self> {
        check("--f2", f2, dim, sizes.len())?;
        let total: f64 = sizes.iter().map(|&n| n as f64).sum();
        let shares: Vec<f64> = sizes.iter().map(|&n| n as f64 / total).collect();
        let before: Vec<f64> = (1..=dim.min(sizes.len() - 1))
            .map(|count| shares[..count].iter().sum())
            .collect();
        // Variable j sets group j + 1 against those before it, so the means are uncorrelated.
        standard(sizes, dim, |group, j| {
            let Some(before) = before.get(j).filter(|_| group <= j + 1) else {
                return 0.0;
            };
            let own = shares[j + 1];
            let contrast = if group > j { *before } else { -own };
            contrast * (f2 / (before * own * (before + own))).sqrt()
        })
    }
}

fn check(option: &str, effect: f64, dim: usize, groups: usize) -> Result<()> {
    let problem = if !(0.0..=LARGEST).contains(&effect) {
        format!("{option} is {effect}, but must be from 0 to {LARGEST:e}")
    } else if !(1..=MOST_VARIABLES).contains(&dim) {
        format!("--dim is {dim}, but must be from 1 to {MOST_VARIABLES}")
    } else if groups > MOST_LEVELS {
        format!("there are {groups} groups; the limit is {MOST_LEVELS}")
    } else if groups < 2 {
        format!("{option} needs two or more groups; give the size of each, as in --n 20,20,20")
    } else {
        return Ok(());
    };
    Err(Error::Argument(problem))
}

/// One state, the identity covariance matrix, and a mean by group and variable.
fn standard(sizes: &[u64], dim: usize, mean: impl Fn(usize, usize) -> f64) -> Result<Design> {
    let row = |i| (0..dim).map(|j| f64::from(i == j)).collect();
    let mut builder = Design::builder().covariance(&(0..dim).map(row).collect::<Matrix>());
    for (group, &n) in sizes.iter().enumerate() {
        builder = builder.group(n, &[1.0], &[(0..dim).map(|j| mean(group, j)).collect()]);
    }
    builder.build()
}
