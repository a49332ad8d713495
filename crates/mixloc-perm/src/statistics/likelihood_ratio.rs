//! The permutation test of the mixed-data likelihood ratio.

use mixloc_stats::Result;

use crate::{
    counting::{Job, Statistic, reaching},
    data::{classes::Classes, columns::Columns, whitened::Basis},
    design::Design,
    kernels::{determinant::Complement, row_sums::add},
    notes::{self, Within},
    options::Options,
    refusal,
    results::{Kind, PermutationTest},
};

/// The most values that the sums of all cells may take up.
const MOST_SUMS: usize = 1 << 24;

type Lane = [f64; 4];

/// Tests whether groups differ in their states or their continuous variables, by de Leon and Zhu's
/// (2008) statistic `-2 ln λ = G² - N ln(|W| / |W + B|)`.
///
/// `states` labels each row's combination of categorical values. Each arrangement has its own
/// table and its own non-empty cells, and one whose `W` is singular counts as most extreme. The
/// null hypothesis is that rows are exchangeable within strata: unlike the exact test, this one
/// needs neither normality nor the same covariance in every state.
///
/// # Errors
/// If the design has regressors, covariates or blocks;
/// if the numbers of rows differ; if there are over 2,000 continuous
/// variables or too many cells; or if the options ask for no permutations, one side or the bootstrap.
///
/// ```
/// use mixloc_perm::{Columns, Design, Options, likelihood_ratio};
///
/// // Fisher's tea tasting, with no continuous variable.
/// let design = Design::groups(&[0, 0, 0, 0, 1, 1, 1, 1])?;
/// let states = [0, 0, 0, 1, 0, 1, 1, 1];
/// let test = likelihood_ratio(&Columns::none(), &states, &design, &Options::default())?;
/// assert_eq!((test.extreme, test.permutations), (34, 70));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
pub fn likelihood_ratio(
    continuous: &Columns,
    states: &[usize],
    design: &Design,
    options: &Options,
) -> Result<PermutationTest> {
    options.check_omnibus()?;
    if !design.model.has_groups() {
        return Err(refusal::needs_groups());
    }
    if design.adjusts {
        return Err(refusal::unadjusted_ratio());
    }
    design.check_rows("state labels", states.len())?;
    if continuous.dim() > 0 {
        design.check_rows("rows of continuous variables", continuous.rows()?)?;
    }
    let states = Classes::of_labels(states);
    let basis = Basis::within(continuous, &states, Within::States)?;
    let ratio = Ratio::new(&basis, &states, design)?;
    let job = Job::new(&design.layout, options);
    let tally = job.run(&ratio);
    let mut warnings = basis.warnings;
    warnings.extend(notes::coarse(basis.blur, design.rows()));
    warnings.extend(ratio.observed.is_infinite().then(notes::singular));
    Ok(job.conclude(
        Kind::LikelihoodRatio,
        ratio.observed,
        &tally,
        design,
        warnings,
    ))
}

/// The continuous variables are whitened within states, which makes `W + B` the identity.
pub(crate) struct Ratio<'a> {
    design: &'a Design,
    states: &'a Classes,
    rank: usize,
    /// Each row is a 1, which counts it, then its whitened values, padded to `lanes` lanes.
    rows: Vec<Lane>,
    lanes: usize,
    /// The sums of the cells, by group and state, with every row in its stratum's largest group.
    base: Vec<Lane>,
    blur: f64,
    observed: f64,
    threshold: f64,
}

#[derive(Default)]
pub(crate) struct Scratch {
    cells: Vec<Lane>,
    moved: Vec<Lane>,
    within: Complement,
}

impl<'a> Ratio<'a> {
    pub(crate) fn new(basis: &Basis, states: &'a Classes, design: &'a Design) -> Result<Self> {
        let (n, rank) = (design.rows(), basis.rank());
        let (groups, levels) = (design.classes.sizes.len(), states.sizes.len());
        let lanes = (rank + 1).div_ceil(4);
        if groups.saturating_mul(levels) > MOST_SUMS / (4 * lanes) {
            return Err(refusal::too_many_cells(
                groups,
                levels,
                MOST_SUMS / (4 * lanes),
            ));
        }
        let mut rows = vec![[0.0; 4]; n * lanes];
        let mut base = vec![[0.0; 4]; groups * levels * lanes];
        for (i, row) in rows.chunks_exact_mut(lanes).enumerate() {
            row[0][0] = 1.0;
            row.as_flattened_mut()[1..=rank].copy_from_slice(basis.row(i));
            let cell = design.layout.rest[i] as usize * levels + states.of_row[i] as usize;
            add_lanes(&mut base[cell * lanes..], 1.0, row);
        }
        let mut ratio = Self {
            design,
            states,
            rank,
            rows,
            lanes,
            base,
            blur: basis.blur,
            observed: 0.0,
            threshold: 0.0,
        };
        let mut scratch = Scratch::default();
        ratio.observed = ratio.of(&design.layout.observed(), &mut scratch);
        ratio.threshold = ratio.observed;
        if ratio.observed.is_finite() {
            let error = scratch.within.error(basis.blur) + 64.0 * f64::EPSILON;
            ratio.threshold -= 2.0 * n as f64 * error + 1e-12 * ratio.observed;
        }
        Ok(ratio)
    }

    #[inline(always)]
    fn of(&self, drawn: &[u32], scratch: &mut Scratch) -> f64 {
        self.sum_cells(drawn, scratch);
        let n = self.design.rows() as f64;
        let (groups, states) = (&self.design.classes.sizes, &self.states.sizes);
        let mut half_g2 = 0.0;
        scratch.within.reset(self.rank);
        let by_group = scratch.cells.chunks_exact(states.len() * self.lanes);
        for (cells, &group) in by_group.zip(groups) {
            for (cell, &state) in cells.chunks_exact(self.lanes).zip(states) {
                let count = cell[0][0];
                if count > 0.0 {
                    half_g2 += count * (count * n / (group as f64 * state as f64)).ln();
                    scratch
                        .within
                        .subtract(&cell.as_flattened()[1..=self.rank], 1.0 / count);
                }
            }
        }
        (2.0 * half_g2 - n * scratch.within.ln_det(self.blur)).max(0.0)
    }

    #[inline(always)]
    fn sum_cells(&self, drawn: &[u32], Scratch { cells, moved, .. }: &mut Scratch) {
        let (lanes, group) = (self.lanes, self.states.sizes.len() * self.lanes);
        cells.clone_from(&self.base);
        for run in &self.design.layout.runs {
            moved.clear();
            moved.resize(group, [0.0; 4]);
            let mut add_row = |row: u32, state: u32| {
                let row = &self.rows[row as usize * lanes..][..lanes];
                add_lanes(&mut moved[state as usize * lanes..], 1.0, row);
            };
            let state = |row: u32| self.states.of_row[row as usize];
            // Looking up several states first spares each row a wait for the last one's address.
            let (chunks, rest) = drawn[run.span.clone()].as_chunks::<4>();
            for &[a, b, c, d] in chunks {
                for (row, state) in [(a, state(a)), (b, state(b)), (c, state(c)), (d, state(d))] {
                    add_row(row, state);
                }
            }
            rest.iter().for_each(|&row| add_row(row, state(row)));
            add_lanes(&mut cells[run.class * group..], 1.0, moved);
            add_lanes(&mut cells[run.rest * group..], -1.0, moved);
        }
    }
}

impl Statistic for Ratio<'_> {
    type Scratch = Scratch;

    fn work(&self) -> f64 {
        let layout = &self.design.layout;
        let sums = (layout.drawn() + 3 * layout.runs.len() * self.states.sizes.len()) * self.lanes;
        let cells = (self.base.len() / self.lanes) as f64;
        let rank = self.rank as f64;
        12.0 * sums as f64 + cells * (60.0 + 3.0 * rank * rank) + rank * rank * (rank + 40.0)
    }

    #[inline(always)]
    fn score(&self, batch: &[u32], scratch: &mut Scratch, values: &mut [f64], counts: &mut [u64]) {
        let arrangements = batch.chunks_exact(self.design.layout.drawn());
        for (value, drawn) in values.iter_mut().zip(arrangements) {
            *value = self.of(drawn, scratch);
        }
        counts[0] += reaching(values, self.threshold);
    }
}

#[inline(always)]
fn add_lanes(sums: &mut [Lane], weight: f64, lanes: &[Lane]) {
    for (sum, lane) in sums.iter_mut().zip(lanes) {
        add(sum, weight, lane);
    }
}
