//! What the two forms of the joint test share.

use std::fmt;

use mixloc_dist::{ChiSquared, LikelihoodRatio};

use super::{
    layout::Layout,
    responses::Responses,
    study::{States, Study, renumbered},
};
use crate::{Error, PValue, Statistic, Warning, WilksTest, table::Table, warning::Names};

/// The statistic of a joint test. Displays as `likelihood-ratio` or `score`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// De Leon and Zhu's statistic, with the means adjusted for covariates.
    LikelihoodRatio,
    /// Cochran, Mantel and Haenszel's Q, plus Wilks' test on the scale of chi-square.
    Score,
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::LikelihoodRatio => "likelihood-ratio",
            Self::Score => "score",
        })
    }
}

/// The law that a p-value came from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum NullLaw {
    /// A sum over tables.
    LikelihoodRatio(LikelihoodRatio),
    /// Q plus an independent chi-square.
    #[non_exhaustive]
    Score {
        /// Values of Q, gathered in narrow bins, with their probabilities.
        atoms: Vec<(f64, f64)>,
        /// The rank of Q's covariance matrix.
        rank: u64,
        /// The degrees of freedom of the chi-square.
        df: u64,
        /// The number of arrangements that were drawn; 0 for an exact law.
        draws: u64,
    },
}

impl NullLaw {
    /// The tail at `x` of the score form's law, good enough for a plot; `None` for the other form.
    pub fn binned_sf(&self, x: f64) -> Option<f64> {
        let Self::Score { atoms, df, .. } = self else {
            return None;
        };
        let added = ChiSquared::new(*df as f64).ok();
        let given = |q: f64| added.map_or(Some(f64::from(q >= x)), |law| law.sf(x - q).ok());
        atoms.iter().map(|&(q, mass)| Some(mass * given(q)?)).sum()
    }
}

/// The main test, with the fit behind it.
pub(super) struct Joint<'a> {
    pub(super) statistic: Statistic,
    pub(super) p_value: PValue,
    pub(super) law: NullLaw,
    pub(super) means: Option<WilksTest>,
    /// The fit of the continuous outcomes, if there are any.
    pub(super) fitted: Option<(Layout<'a>, Responses)>,
    pub(super) warnings: Vec<Warning>,
}

/// The table of groups by states, and each row's cell.
pub(super) struct Crossing {
    pub(super) states: States,
    pub(super) table: Table,
    pub(super) cells: Vec<usize>,
    /// The state of each cell that has rows, in order of state and then group.
    pub(super) states_of_cells: Vec<usize>,
}

impl Crossing {
    pub(super) fn new(study: &Study) -> crate::Result<Self> {
        let (states, groups) = (study.states()?, study.group_names.len());
        Table::check_size(groups, states.names.len())?;
        let mut counts = vec![vec![0; states.names.len()]; groups];
        let places = || study.groups.iter().zip(&states.of_rows);
        places().for_each(|(&group, &state)| counts[group][state] += 1);
        let (cells, keys) = renumbered(&Vec::from_iter(
            places().map(|(group, state)| state * groups + group),
        ));
        Ok(Self {
            states,
            table: Table::new(counts),
            cells,
            states_of_cells: keys.iter().map(|key| key / groups).collect(),
        })
    }
}

/// The error for a study in which no outcome varies after adjustment.
pub(super) fn nothing_to_test(study: &Study) -> Error {
    let names = study.categorical.iter().map(|outcome| &outcome.name);
    let names: Vec<String> = names
        .chain(study.continuous.iter().map(|column| &column.name))
        .cloned()
        .collect();
    match &study.strata_name {
        Some(strata) if !names.is_empty() => Error::Unsuitable(format!(
            "there is nothing to test: after adjustment there is no variation in {} within any stratum of '{strata}' that holds two groups",
            Names(&names)
        )),
        _ => Error::NothingToTest { constant: names },
    }
}
