//! Khamis, Singh and Higgins (2004): the level of T² with one binary and one normal variable.

use mixloc_dist::{DEFAULT_SEED, Distribution, FisherSnedecor, stream_seed};
use mixloc_power::{Design, Options, Test, power, simulate};
use mixloc_stats::Summary;
use rayon::prelude::*;
use serde::Deserialize;

use super::{by_table, map_rows};
use crate::{
    Result,
    verify::table::{Cell, Claim, Printed, Table},
};

const TABLES: &str = include_str!("../../../papers/khamis-singh-higgins-2004-tables-1-6.csv");
/// The standard deviation in state 0, which the paper does not give. It cannot move T².
const SIGMA: f64 = 2.0;
/// The studies behind each level of the altered estimator, which needs rows.
const ROW_REPLICATES: u64 = 1_000;

const ALPHA_B: Claim = Claim::Unreproduced {
    reason: "As printed, estimator (6) is the pooled covariance matrix, so statistic (7) is T² and \
             Alpha_B should equal Alpha_UB. It does not, and any other estimator needs the standard \
             deviation in state 0, which the paper does not give. Our values are those of the printed formula.",
    within: f64::INFINITY,
};

#[derive(Deserialize)]
struct Row {
    table: u8,
    n_per_group: u64,
    p: f64,
    sd_ratio: f64,
    mean_difference: f64,
    alpha_ub: f64,
    alpha_b: f64,
}

impl Row {
    fn design(&self) -> Result<Design> {
        let (shares, means) = (
            [1.0 - self.p, self.p],
            [vec![0.0], vec![self.mean_difference]],
        );
        let variances = [SIGMA, SIGMA * self.sd_ratio].map(|sd| vec![vec![sd * sd]]);
        let builder =
            Design::builder()
                .covariances(&variances)
                .group(self.n_per_group, &shares, &means);
        Ok(builder.group(self.n_per_group, &shares, &means).build()?)
    }
}

pub(super) fn tables() -> Result<Vec<Table>> {
    let cells = |row: Row, options: Options| {
        let ours = power(&row.design()?, Test::Hotelling, &options)?;
        let cell = |column, printed| {
            let label = format!(
                "{column}, ratio {}, difference {}",
                row.sd_ratio, row.mean_difference
            );
            Cell::new(label, Printed::simulated(printed, 3, 5_000), ours.clone())
        };
        Ok([
            cell("Alpha_UB", row.alpha_ub),
            cell("Alpha_B", row.alpha_b).claiming(ALPHA_B),
        ]
        .map(|cell| (row.table, cell)))
    };
    Ok(by_table(
        "Khamis and others 2004",
        map_rows(TABLES, cells)?.into_iter().flatten(),
    ))
}

/// Levels averaged over the 18 rows of the six tables that share a difference in means.
pub(in crate::verify) struct Pattern {
    pub(in crate::verify) difference: f64,
    /// The printed Alpha_UB and Alpha_B, then ours for T² and for the altered estimator.
    pub(in crate::verify) levels: [f64; 4],
}

/// Shows that an altered estimator gives the pattern of Alpha_B.
pub(in crate::verify) fn alpha_b_pattern() -> Result<Vec<Pattern>> {
    let rows = map_rows(TABLES, |row: Row, _| Ok(row))?;
    let levels = |(index, row): (usize, &Row)| {
        let [pooled, altered] = levels_from_rows(row, index as u64)?;
        Ok([row.alpha_ub, row.alpha_b, pooled, altered])
    };
    let levels = rows
        .par_iter()
        .enumerate()
        .map(levels)
        .collect::<Result<Vec<_>>>()?;
    let pattern = |difference| {
        let same = || {
            rows.iter()
                .zip(&levels)
                .filter(|(row, _)| row.mean_difference == difference)
        };
        let mean = |column: usize| {
            same().map(|(_, levels)| levels[column]).sum::<f64>() / same().count() as f64
        };
        Pattern {
            difference,
            levels: [0, 1, 2, 3].map(mean),
        }
    };
    Ok([0.0, 5.0, 10.0, 20.0, 30.0].map(pattern).into())
}

/// The level of T², and its level if only the continuous variance is divided by `n + m - 2`, the other
/// entries by `n + m`.
fn levels_from_rows(row: &Row, stream: u64) -> Result<[f64; 2]> {
    let (design, n) = (row.design()?, 2.0 * row.n_per_group as f64);
    let limit = FisherSnedecor::new(2.0, n - 3.0)?.inverse_sf(0.05)? * 2.0 * (n - 2.0) / (n - 3.0);
    let mut rejected = [0.0; 2];
    for replicate in 0..ROW_REPLICATES {
        let mut groups = [Summary::new(2), Summary::new(2)];
        for subject in simulate(
            &design,
            stream_seed(DEFAULT_SEED, stream * ROW_REPLICATES + replicate),
        ) {
            groups[subject.group].push(&[subject.state as f64, subject.values[0]])?;
        }
        let (d, mut scatter) = (
            groups[0].mean_difference(&groups[1])?,
            groups[0].scatter().clone(),
        );
        scatter.add(groups[1].scatter())?;
        let w = scatter.divided_by(1.0);
        for (count, divisor) in rejected.iter_mut().zip([n - 2.0, n]) {
            let (xx, xy, yy) = (w[0][0] / divisor, w[0][1] / divisor, w[1][1] / (n - 2.0));
            let form = (yy * d[0] * d[0] - 2.0 * xy * d[0] * d[1] + xx * d[1] * d[1])
                / (xx * yy - xy * xy);
            *count += f64::from(0.25 * n * form > limit);
        }
    }
    Ok(rejected.map(|count| count / ROW_REPLICATES as f64))
}
