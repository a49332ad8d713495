//! Simulated subjects, one at a time.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Design, design::Matrix, model::Roots};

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
    /// A standard normal value for each of the design's [covariates](Design::covariates).
    pub covariates: Vec<f64>,
    /// The number of its pair, from 1, if the design has pairs.
    pub pair: Option<u64>,
}

/// Draws one data set from a design, group after group or pair after pair, without holding it in
/// memory. The subjects who are expected to drop out are left out.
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
    let (outcomes, mut rng) = (Outcomes::new(design), Generator::seed_from_u64(seed));
    let running = |shares: Vec<f64>| {
        let add = |sum: &mut f64, p| {
            *sum += p;
            Some(*sum)
        };
        shares.into_iter().scan(0.0, add).collect()
    };
    // A unit is a subject of a group, or a pair.
    let cumulative: Vec<Vec<f64>> = match design.pair_probabilities() {
        Some(table) => vec![running(table)],
        None => Vec::from_iter(design.groups.iter().map(|g| running(g.population.shares()))),
    };
    let sizes = design.completers(&design.sizes()).into_iter();
    let units = sizes.take(cumulative.len()).enumerate();
    let units = units.flat_map(|(group, n)| (1..=n).map(move |number| (group, number)));
    units
        .flat_map(move |(group, number)| {
            let sums = &cumulative[group];
            let uniform = rng.random::<f64>() * sums[sums.len() - 1];
            let kind = sums[..sums.len() - 1].partition_point(|&sum| sum <= uniform);
            let errors = outcomes.errors(&mut rng);
            let Some(correlation) = design.conduct().pair_correlation else {
                return [Some(outcomes.subject(group, kind, None, errors)), None];
            };
            let (states, own) = (design.states().len(), (1.0 - correlation.powi(2)).sqrt());
            let others = errors.iter().zip(outcomes.errors(&mut rng));
            let others = others.map(|(x, y)| correlation * x + own * y).collect();
            [(0, kind / states, errors), (1, kind % states, others)].map(
                |(group, state, errors)| Some(outcomes.subject(group, state, Some(number), errors)),
            )
        })
        .flatten()
}

/// The continuous outcomes of a design, in its own units.
pub(crate) struct Outcomes<'a> {
    design: &'a Design,
    roots: Roots,
    /// By outcome, on the first covariates.
    slopes: Matrix,
}

impl<'a> Outcomes<'a> {
    pub(crate) fn new(design: &'a Design) -> Self {
        Self {
            design,
            roots: Roots::of(design),
            slopes: design.explained().slopes,
        }
    }

    /// Appends those of one subject to `values`, without any covariates' part.
    pub(crate) fn draw(
        &self,
        group: usize,
        state: usize,
        rng: &mut Generator,
        values: &mut Vec<f64>,
    ) {
        let start = values.len();
        values.extend(
            self.slopes
                .iter()
                .map(|_| rng.sample::<f64, _>(StandardNormal)),
        );
        self.place(group, state, &mut values[start..]);
    }

    /// A standard normal value for each outcome, and then for each covariate.
    fn errors(&self, rng: &mut Generator) -> Vec<f64> {
        let count = self.slopes.len() + self.design.covariates();
        (0..count).map(|_| rng.sample(StandardNormal)).collect()
    }

    fn subject(
        &self,
        group: usize,
        state: usize,
        pair: Option<u64>,
        mut values: Vec<f64>,
    ) -> Subject {
        let covariates = values.split_off(self.slopes.len());
        self.place(group, state, &mut values);
        for (value, slopes) in values.iter_mut().zip(&self.slopes) {
            slopes
                .iter()
                .zip(&covariates)
                .for_each(|(slope, z)| *value += slope * z);
        }
        Subject {
            group,
            state,
            values,
            covariates,
            pair,
        }
    }

    /// Gives standard normal values the means and the covariance matrix of a cell.
    fn place(&self, group: usize, state: usize, values: &mut [f64]) {
        let means = &self.design.groups[group].population.means;
        self.roots
            .of_cell(group * means.len() + state)
            .multiply(values);
        values
            .iter_mut()
            .zip(&means[state])
            .for_each(|(x, mean)| *x += mean);
    }
}
