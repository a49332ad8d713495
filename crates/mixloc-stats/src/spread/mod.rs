//! Whether spread differs between groups in the way that upsets a test with a pooled covariance.
//!
//! Such a test is too liberal when its smaller groups have the larger spread, and too cautious in
//! the opposite case. Box's M looks in every direction, and so misses much of that. This check,
//! which is ours, looks in that one direction. It gives each row its squared Mahalanobis residual,
//! relative to the others of its state, and tests their trend against one over the group's size.
//! Its levels were chosen by simulation, so that clean normal data is seldom flagged.

mod distances;
mod residuals;

pub use self::distances::UnequalSpread;
use self::{distances::Distances, residuals::Residuals};
use crate::{cells::Cells, error::Result};

/// The levels of the trend of all variables together: towards smaller groups, and towards larger.
const LIBERAL_LEVEL: f64 = 0.02;
const CAUTIOUS_LEVEL: f64 = 0.002;
/// The level of the trends of single variables towards smaller groups, as a family.
const SINGLE_LEVEL: f64 = 0.003;
/// The level of the single variables' differences between states, as a family.
const STATE_LEVEL: f64 = 0.001;

/// How the spread of the continuous variables differs between cells.
///
/// Two-valued variables take no part, since groups with equal means have equal variances in those.
///
/// ```
/// use mixloc_stats::{Cells, Summary, spread::Spread};
///
/// let mut cells = Cells::new(&["yield"], &["control", "treated"], &[""])?;
/// cells.add(0, 0, &Summary::from_parts(40, &[4.1], &[vec![39.0]])?)?;
/// cells.add(1, 0, &Summary::from_parts(10, &[5.3], &[vec![36.0]])?)?;
/// let Spread::ByGroup(found) = Spread::of(&cells)? else { panic!() };
/// assert!(found.is_liberal && found.wider == "treated" && (found.ratio - 2.0).abs() < 1e-9);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Spread {
    /// Nothing was found that would upset a pooled test.
    Alike,
    /// It differs between groups of unequal size. A studentised test helps; permuting a pooled
    /// statistic does not.
    ByGroup(UnequalSpread),
    /// It differs between states, or the tails are heavy enough to make it seem so, and it does not
    /// go with the size of the groups. Permuting helps.
    ByState,
}

impl Spread {
    /// Checks the cells. Their [sample of rows](Cells::set_rows), if any, keeps heavy tails from
    /// passing for unequal spread.
    ///
    /// # Errors
    /// If there are no rows.
    pub fn of(cells: &Cells) -> Result<Self> {
        let two_valued = cells.two_valued()?;
        let columns: Vec<_> = (0..cells.dim()).filter(|&j| !two_valued[j]).collect();
        let cells = cells.observed()?.select(&columns)?;
        let residuals = Residuals::new(&cells)?;
        let kept = residuals.factor.kept();
        // With no more degrees of freedom than variables, all residuals are equally far out.
        if !kept.is_empty() && residuals.df > kept.len() as f64 + 1.0 {
            let levels = [LIBERAL_LEVEL, CAUTIOUS_LEVEL];
            if let Some(found) = Distances::new(&residuals, None)?.trend(levels)? {
                return Ok(Self::ByGroup(found));
            }
        }
        let (mut by_state, count) = (false, kept.len() as f64);
        for &column in kept {
            let distances = Distances::new(&residuals, Some(column))?;
            if kept.len() > 1
                && let Some(found) = distances.trend([SINGLE_LEVEL / count, 0.0])?
            {
                return Ok(Self::ByGroup(found));
            }
            by_state |= distances.differ_by_state(STATE_LEVEL / count)?;
        }
        Ok(if by_state { Self::ByState } else { Self::Alike })
    }
}

#[cfg(test)]
mod tests {
    use mixloc_linalg::Summary;

    use super::*;

    /// One variable, from each cell's group, state, rows and standard deviation.
    fn check(parts: &[(usize, usize, u64, f64)]) -> Spread {
        let mut cells = Cells::new(&["y"], &["a", "b", "c"], &["no", "yes"]).unwrap();
        for &(group, state, n, sd) in parts {
            let scatter = vec![(n - 1) as f64 * sd * sd];
            let summary = Summary::from_parts(n, &[(group + 3 * state) as f64], &[scatter]);
            cells.add(group, state, &summary.unwrap()).unwrap();
        }
        Spread::of(&cells).unwrap()
    }

    #[test]
    fn the_side_and_the_group_are_named() {
        let words = |parts| match check(parts) {
            Spread::ByGroup(found) => found.to_string(),
            other => panic!("{other:?}"),
        };
        let liberal = words(&[(0, 0, 50, 1.0), (1, 0, 12, 1.0), (2, 0, 12, 3.0)]);
        assert!(
            liberal.contains("smaller group 'c' is 3.0 times") && liberal.ends_with("too small")
        );
        let cautious = words(&[(0, 0, 90, 2.0), (1, 0, 30, 0.0)]);
        assert!(
            cautious.contains("larger group 'a' is over 1000") && cautious.ends_with("too large")
        );
    }

    #[test]
    fn equal_sizes_and_slight_differences_are_harmless() {
        assert_eq!(check(&[(0, 0, 50, 1.0), (1, 0, 51, 3.0)]), Spread::Alike);
        assert_eq!(
            check(&[(0, 0, 900_000, 1.0), (1, 0, 100_000, 1.03)]),
            Spread::Alike
        );
        assert_eq!(
            check(&[(0, 0, 1, 0.0), (1, 1, 1, 0.0), (2, 1, 2, 1.0)]),
            Spread::Alike
        );
        assert_eq!(check(&[(0, 0, 9, 0.0), (1, 0, 30, 0.0)]), Spread::Alike);
    }

    #[test]
    fn a_group_is_not_blamed_for_the_spread_of_its_states() {
        let parts = [
            (0, 0, 150, 1.0),
            (0, 1, 20, 3.0),
            (1, 0, 8, 1.0),
            (1, 1, 30, 3.0),
        ];
        assert_eq!(check(&parts), Spread::ByState);
    }
}
