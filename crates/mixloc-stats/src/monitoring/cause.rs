//! The variable behind a signal.

use std::collections::BTreeMap;

use mixloc_linalg::Cholesky;

use crate::{Result, fit::Deviation, formulas::Lower};

/// A whole state is named only if it stands out this many times more than any level of one variable.
const COMBINATION: f64 = 2.0;

/// What best explains one part of a signal. It was picked after the fact, so it has no p-value.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The level that is most in excess, by its standardised count.
    #[non_exhaustive]
    Share {
        /// The categorical variable, or several joined by `/`.
        variable: String,
        /// Its level.
        level: String,
        /// The subgroup's rows with that level.
        count: u64,
        /// The number that the reference leads one to expect.
        expected: f64,
    },
    /// The variable without which the means would agree best. If one variable has moved, this is
    /// its maximum likelihood estimate.
    #[non_exhaustive]
    Mean {
        /// The continuous variable.
        variable: String,
        /// How far its mean is above the reference's, within states, in standard deviations.
        shift: f64,
    },
}

impl Cause {
    /// The name of the variable.
    pub fn variable(&self) -> &str {
        match self {
            Self::Share { variable, .. } | Self::Mean { variable, .. } => variable,
        }
    }
}

/// The cause in a subgroup's counts, from each state's label, count and share in the reference.
pub(crate) fn of_counts<'a>(
    names: &[String],
    states: impl Iterator<Item = (&'a str, u64, f64)>,
) -> Option<Cause> {
    // By variable and level; no variable stands for all together.
    let mut sums = BTreeMap::<(Option<usize>, &str), (u64, f64)>::new();
    let (mut n, mut splits) = (0.0, names.len() > 1);
    for (label, count, share) in states {
        n += count as f64;
        splits &= label.split('/').count() == names.len() && !label.contains('"');
        let levels = (0..).map(Some).zip(label.split('/'));
        for key in levels.chain([(None, label)]) {
            let sum = sums.entry(key).or_default();
            *sum = (sum.0 + count, sum.1 + share);
        }
    }
    let excess = |variable: Option<usize>, (count, share): (u64, f64)| {
        let weight = variable.map_or(1.0, |_| COMBINATION);
        weight * (count as f64 - n * share) / (n * share * (1.0 - share)).max(1e-200).sqrt()
    };
    let ((variable, level), (count, share)) = sums
        .into_iter()
        .filter(|&((variable, _), (count, share))| {
            count > 0 && share < 1.0 - 1e-12 && (splits || variable.is_none())
        })
        .max_by(|a, b| excess(a.0.0, a.1).total_cmp(&excess(b.0.0, b.1)))?;
    Some(Cause::Share {
        variable: match (variable, names) {
            (Some(index), _) => names[index].clone(),
            (None, []) => "state".to_owned(),
            (None, _) => names.join("/"),
        },
        level: level.to_owned(),
        count,
        expected: n * share,
    })
}

/// The kept column whose Wilks ratio, given all the others, is smallest. `factor` is that of the
/// error matrix `E`, and that ratio is the column's diagonal entry of `(E + H)⁻¹` over that of `E⁻¹`.
pub(crate) fn strongest(factor: &Cholesky, deviations: &[Deviation]) -> Result<Option<usize>> {
    let (kept, mut total) = (factor.kept(), Lower::default());
    total.reset(kept.len());
    (0..kept.len()).for_each(|j| total.column_mut(j)[j] = 1.0);
    for deviation in deviations {
        total.add_outer(&mut factor.whiten(&deviation.vector)?);
    }
    let mut best: Option<(usize, f64)> = None;
    let mut axis = vec![0.0; kept.len() + factor.dropped().len()];
    for &column in kept {
        axis[column] = 1.0;
        let mut u = factor.whiten(&axis)?;
        axis[column] = 0.0;
        let largest = u.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        u.iter_mut().for_each(|x| *x /= largest);
        let before: f64 = u.iter().map(|x| x * x).sum();
        total.solve(&mut u);
        let ratio = u.iter().map(|x| x * x).sum::<f64>() / before;
        if best.is_none_or(|(_, least)| ratio < least) {
            best = Some((column, ratio));
        }
    }
    Ok(best.map(|(column, _)| column))
}
