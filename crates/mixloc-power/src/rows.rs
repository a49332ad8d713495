//! Simulated subjects, one at a time.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Design, model::Roots};

/// The generator behind every draw.
pub(crate) type Generator = Xoshiro256PlusPlus;

/// One row of a simulated data set.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Subject {
    /// An index into [`Design::groups`].
    pub group: usize,
    /// An index into [`Design::states`].
    pub state: usize,
    /// A value for each of [`Design::variables`].
    pub values: Vec<f64>,
}

/// Draws one data set from a design, group after group, without holding it in memory.
///
/// ```
/// use mixloc_power::{Design, simulate};
///
/// let design = Design::builder()
///     .covariance(&[vec![1.0]])
///     .group(20, &[0.5, 0.5], &[vec![0.0], vec![5.0]])
///     .group(30, &[0.8, 0.2], &[vec![0.8], vec![5.8]])
///     .build()?;
/// assert_eq!(simulate(&design, 1).filter(|subject| subject.group == 1).count(), 30);
/// # Ok::<(), mixloc_power::Error>(())
/// ```
pub fn simulate(design: &Design, seed: u64) -> impl Iterator<Item = Subject> + '_ {
    let outcomes = Outcomes::new(design);
    let mut rng = Generator::seed_from_u64(seed);
    let running = |shares: Vec<f64>| {
        let add = |sum: &mut f64, p| {
            *sum += p;
            Some(*sum)
        };
        shares.into_iter().scan(0.0, add).collect()
    };
    let cumulative: Vec<Vec<f64>> = design
        .groups
        .iter()
        .map(|g| running(g.population.shares()))
        .collect();
    let groups = design.sizes().into_iter().enumerate();
    groups
        .flat_map(|(group, n)| (0..n).map(move |_| group))
        .map(move |group| {
            let sums = &cumulative[group];
            let uniform = rng.random::<f64>() * sums[sums.len() - 1];
            let state = sums[..sums.len() - 1].partition_point(|&sum| sum <= uniform);
            let mut values = Vec::new();
            outcomes.draw(group, state, &mut rng, &mut values);
            Subject {
                group,
                state,
                values,
            }
        })
}

/// The continuous outcomes of a design, in its own units.
pub(crate) struct Outcomes<'a> {
    design: &'a Design,
    roots: Roots,
}

impl<'a> Outcomes<'a> {
    pub(crate) fn new(design: &'a Design) -> Self {
        Self {
            design,
            roots: Roots::of(design),
        }
    }

    /// Appends those of one subject to `values`.
    pub(crate) fn draw(
        &self,
        group: usize,
        state: usize,
        rng: &mut Generator,
        values: &mut Vec<f64>,
    ) {
        let means = &self.design.groups[group].population.means;
        let start = values.len();
        values.extend(
            means[state]
                .iter()
                .map(|_| rng.sample::<f64, _>(StandardNormal)),
        );
        let new = &mut values[start..];
        self.roots
            .of_cell(group * means.len() + state)
            .multiply(new);
        new.iter_mut()
            .zip(&means[state])
            .for_each(|(x, mean)| *x += mean);
    }
}
