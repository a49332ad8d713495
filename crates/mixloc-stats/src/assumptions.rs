//! From the checks of the assumptions to advice that works.

use mixloc_dist::Method;
use mixloc_linalg::Scatter;

use crate::{Cells, Checks, Remedy, Result, Warning, spread::Spread};

/// The ways out that a test has.
#[derive(Clone, Copy)]
pub(crate) struct Remedies {
    /// For spread that differs between groups.
    pub(crate) unequal: Remedy,
    /// For data that is not normal, or whose spread differs between states.
    pub(crate) permute: Remedy,
}

impl Remedies {
    pub(crate) const OF_COMPARISON: Self = Self {
        unequal: Remedy::UnequalComparison,
        permute: Remedy::PermuteComparison,
    };

    pub(crate) fn with_permute(unequal: Remedy) -> Self {
        Self {
            unequal,
            permute: Remedy::Permute,
        }
    }

    /// The warnings for a test of groups that pools the covariance of all the variables of `cells`.
    pub(crate) fn warnings(
        self,
        cells: &Cells,
        checks: &Checks,
        method: Method,
    ) -> Result<Vec<Warning>> {
        let spread = Spread::of(cells)?;
        if let Spread::ByGroup(found) = spread {
            // A mixture of spreads also looks non-normal, and the remedy for that would not help.
            return Ok(vec![Warning::UnequalSpread {
                finding: found.to_string(),
                remedy: self.unequal,
            }]);
        }
        let is_by_state = spread == Spread::ByState;
        // Box's M cannot tell states from groups, and heavy tails upset it.
        let covariance = if cells.states().len() > 1 || checks.is_not_normal() {
            self.permute
        } else {
            self.unequal
        };
        let mut warnings = checks.warnings(method, Some(covariance), self.permute);
        if is_by_state && warnings.is_empty() {
            let finding = "the spread differs between the states".to_owned();
            warnings.push(Warning::UnequalSpread {
                finding,
                remedy: self.permute,
            });
        }
        Ok(warnings)
    }

    /// A warning for each variable that has no spread of its own in one state, or else in one group,
    /// though it has elsewhere. Box's M cannot see that, as it leaves out singular cells.
    pub(crate) fn flat_spots(self, cells: &Cells, columns: &[usize]) -> Result<Vec<Warning>> {
        let two_valued = cells.two_valued()?;
        let cells = cells.select(&Vec::from_iter(
            columns.iter().copied().filter(|&j| !two_valued[j]),
        ))?;
        let (all, mut warnings, mut named) = (cells.df_error(), Vec::new(), Vec::new());
        for (is_state, labels, remedy) in [
            (true, cells.states(), self.permute),
            (false, cells.groups(), self.unequal),
        ] {
            let mut parts = vec![
                (0, Scatter::new(cells.dim()));
                if labels.len() > 1 { labels.len() } else { 0 }
            ];
            for (group, state, cell) in cells.iter() {
                if let Some((df, scatter)) = parts.get_mut(if is_state { state } else { group }) {
                    *df += cell.count() - 1;
                    scatter.add(cell.scatter())?;
                }
            }
            // A few rounded values can agree by chance, and then weigh little in the pooled spread.
            for ((df, scatter), label) in parts
                .iter()
                .zip(labels)
                .filter(|((df, _), _)| *df >= 5 || (*df >= 2 && 5 * df >= all))
            {
                for relation in scatter.cholesky().dropped() {
                    let sources = cells.names(&relation.sources());
                    if (sources.is_empty() || *df > cells.dim() as u64 + 2)
                        && !named.contains(&relation.column())
                    {
                        named.push(relation.column());
                        let variable = cells.variables()[relation.column()].clone();
                        warnings.push(Warning::NoSpread {
                            variable,
                            sources,
                            is_state,
                            label: label.clone(),
                            remedy,
                        });
                    }
                }
            }
        }
        Ok(warnings)
    }
}

/// Normal theory cannot be exact if a variable has no spread in some state.
pub(crate) fn weakened(method: Method, flat_spots: &[Warning]) -> Method {
    let is_broken = flat_spots
        .iter()
        .any(|warning| matches!(warning, Warning::NoSpread { is_state: true, .. }));
    if is_broken {
        Method::Approximate
    } else {
        method
    }
}
