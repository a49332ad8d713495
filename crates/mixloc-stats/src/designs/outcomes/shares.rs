//! Differences and ratios of the share of one level.

use mixloc_dist::{
    Distribution, StandardNormal,
    strata::{CochranMantelHaenszel, Count},
};

use super::results::{Estimate, GroupSummary, Ratio, pairs};
use crate::{
    Interval, Result,
    designs::{follow_up::side_test, options::DesignOptions},
};

/// The rows of one group in one stratum, and how many of them have the level.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub(super) stratum: usize,
    pub(super) rows: u64,
    pub(super) hits: u64,
}

/// Two groups in one stratum: the rows of each, and those with the level.
#[derive(Clone, Copy)]
struct Fourfold {
    n: [f64; 2],
    y: [f64; 2],
}

/// The differences from each group's tallies, in order of stratum, as part of a `family` of tests.
pub(super) fn differences(
    groups: &[Vec<Tally>],
    is_stratified: bool,
    family: usize,
    options: &DesignOptions,
) -> Result<Vec<Estimate>> {
    let (z, mut estimates) = (StandardNormal.inverse_sf(options.alpha / 2.0)?, Vec::new());
    for (a, b) in pairs(groups.len()) {
        let partner = |own: &Tally| {
            let found = groups[b].binary_search_by_key(&own.stratum, |other| other.stratum);
            Some([*own, groups[b][found.ok()?]])
        };
        let shared: Vec<[Tally; 2]> = groups[a].iter().filter_map(partner).collect();
        if shared.is_empty() {
            continue;
        }
        let fourfold = |both: &[Tally; 2]| Fourfold {
            n: both.map(|own| own.rows as f64),
            y: both.map(|own| own.hits as f64),
        };
        let tables: Vec<Fourfold> = shared.iter().map(fourfold).collect();
        let counts = shared
            .iter()
            .flat_map(|both| both.iter().enumerate())
            .flat_map(|(group, own)| {
                [(0, own.rows - own.hits), (1, own.hits)].map(|(state, rows)| Count {
                    stratum: own.stratum,
                    group,
                    state,
                    rows,
                })
            });
        let law = CochranMantelHaenszel::new(&[vec![], vec![0]], counts.collect())?;
        estimates.push(Estimate {
            pair: (a, b),
            interval: if is_stratified {
                mantel_haenszel(&tables, z)
            } else {
                newcombe(tables[0], z)
            },
            p_value: side_test(&law, &options.sum, family)?,
            ratios: [risk_ratio(&tables, z), odds_ratio(&tables, z)],
        });
    }
    Ok(estimates)
}

pub(super) fn summary(tallies: &[Tally]) -> GroupSummary {
    let (n, hits) = tallies
        .iter()
        .fold((0, 0), |(n, hits), own| (n + own.rows, hits + own.hits));
    GroupSummary {
        n,
        mean: (n > 0).then(|| hits as f64 / n as f64),
        sd: None,
    }
}

/// Newcombe's (1998) interval, from Wilson's score interval of each share.
fn newcombe(Fourfold { n, y }: Fourfold, z: f64) -> Interval {
    let [(first, below_1, above_1), (second, below_2, above_2)] = [0, 1].map(|i| {
        let (share, pull) = (y[i] / n[i], z * z / n[i]);
        let centre = (share + pull / 2.0) / (1.0 + pull);
        let half = (pull * share * (1.0 - share) + pull * pull / 4.0).sqrt() / (1.0 + pull);
        (share, share - (centre - half), centre + half - share)
    });
    let estimate = first - second;
    Interval {
        estimate,
        standard_error: (first * (1.0 - first) / n[0] + second * (1.0 - second) / n[1]).sqrt(),
        lower: (estimate - below_1.hypot(above_2)).max(-1.0),
        upper: (estimate + above_1.hypot(below_2)).min(1.0),
    }
}

/// The sum over the tables of a term in their counts and their total.
fn total(tables: &[Fourfold], term: impl Fn([f64; 2], [f64; 2], f64) -> f64) -> f64 {
    tables
        .iter()
        .map(|table| term(table.n, table.y, table.n[0] + table.n[1]))
        .sum()
}

/// Mantel and Haenszel's weighted difference, with Sato's (1989) variance, which holds for many small
/// strata as for a few large ones. Where that is 0, as when every row agrees, Newcombe's interval of the
/// pooled table is used, so that the interval keeps a width.
fn mantel_haenszel(tables: &[Fourfold], z: f64) -> Interval {
    let weight = total(tables, |n, _, all| n[0] * n[1] / all);
    let estimate = total(tables, |n, y, all| (y[0] * n[1] - y[1] * n[0]) / all) / weight;
    let p = total(tables, |n, y, all| {
        (n[0] * n[0] * y[1] - n[1] * n[1] * y[0] + n[0] * n[1] * (n[1] - n[0]) / 2.0) / (all * all)
    });
    let q = total(tables, |n, y, all| {
        (y[0] * (n[1] - y[1]) + y[1] * (n[0] - y[0])) / (2.0 * all)
    });
    let variance = estimate * p + q;
    let (below, above, standard_error) = if variance > 1e-12 * q {
        let error = variance.sqrt() / weight;
        (z * error, z * error, error)
    } else {
        let pooled = Fourfold {
            n: [0, 1].map(|i| total(tables, |n, _, _| n[i])),
            y: [0, 1].map(|i| total(tables, |_, y, _| y[i])),
        };
        let own = newcombe(pooled, z);
        (own.estimate - own.lower, own.upper - own.estimate, 0.0)
    };
    Interval {
        estimate,
        standard_error,
        lower: (estimate - below).max(-1.0),
        upper: (estimate + above).min(1.0),
    }
}

/// Mantel and Haenszel's risk ratio, with Greenland and Robins's (1985) variance.
fn risk_ratio(tables: &[Fourfold], z: f64) -> Option<Ratio> {
    let (r, s) = (
        total(tables, |n, y, all| y[0] * n[1] / all),
        total(tables, |n, y, all| y[1] * n[0] / all),
    );
    let p = total(tables, |n, y, all| {
        (n[0] * n[1] * (y[0] + y[1]) - y[0] * y[1] * all) / (all * all)
    });
    ratio(r / s, p / (r * s), z)
}

/// Mantel and Haenszel's odds ratio, with Robins, Breslow and Greenland's (1986) variance.
fn odds_ratio(tables: &[Fourfold], z: f64) -> Option<Ratio> {
    let with = |n: [f64; 2], y: [f64; 2], all: f64| y[0] * (n[1] - y[1]) / all;
    let against = |n: [f64; 2], y: [f64; 2], all: f64| y[1] * (n[0] - y[0]) / all;
    let (r, s) = (total(tables, with), total(tables, against));
    let variance = total(tables, |n, y, all| {
        let agreeing = (y[0] + n[1] - y[1]) / all;
        (agreeing / r + (1.0 - agreeing) / s) * (with(n, y, all) / r + against(n, y, all) / s) / 2.0
    });
    ratio(r / s, variance, z)
}

fn ratio(estimate: f64, variance_of_log: f64, z: f64) -> Option<Ratio> {
    let factor = (z * variance_of_log.sqrt()).exp();
    (estimate > 0.0 && estimate.is_finite() && factor > 1.0 && factor.is_finite()).then(|| Ratio {
        estimate,
        lower: estimate / factor,
        upper: estimate * factor,
    })
}
