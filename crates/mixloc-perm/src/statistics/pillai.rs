//! The permutation test of Pillai's trace.

use mixloc_stats::Result;

use crate::{
    counting::{Job, Statistic, reaching},
    data::{columns::Columns, whitened::Basis},
    design::Design,
    kernels::row_sums::Tiles,
    notes,
    options::Options,
    refusal,
    results::{Kind, PermutationTest},
    statistics::correlations::{Correlations, Scratch},
};

/// Tests whether the responses depend on the groups or regressors, by Pillai's trace
/// `tr(H (H + E)⁻¹)`, the sum of the squared canonical correlations.
///
/// The null hypothesis is that rows are exchangeable within strata; nothing is assumed of their
/// distribution. For two groups this is the permutation test of Hotelling's T². A response that is
/// constant, or a linear function of earlier ones, is left out with a warning.
///
/// # Errors
/// If the numbers of rows differ; if the responses or the design have as many degrees of freedom
/// as the rows, so that every arrangement has the same trace; if there are over 2,000 responses;
/// or if the options ask for no permutations, one side or the bootstrap.
///
/// ```
/// use mixloc_perm::{Columns, Design, Options, pillai};
///
/// let rows = [1.0, 0.0, 2.0, 1.0, 3.0, 0.0, 11.0, 1.0, 12.0, 0.0, 13.0, 0.0];
/// let responses = Columns::new(&["size", "pest"], &rows)?;
/// let test = pillai(&responses, &Design::groups(&[0, 0, 0, 1, 1, 1])?, &Options::default())?;
/// assert_eq!((test.extreme, test.permutations), (2, 20));
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
pub fn pillai(responses: &Columns, design: &Design, options: &Options) -> Result<PermutationTest> {
    options.check_omnibus()?;
    design.check_rows("rows of responses", responses.rows()?)?;
    design.df_error()?;
    let basis = Basis::new(responses)?;
    if basis.rank() + 1 >= design.rows() {
        return Err(refusal::too_wide(responses.dim(), design.rows()));
    }
    let trace = Trace::new(&basis, design);
    let job = Job::new(&design.layout, options);
    let tally = job.run(&trace);
    let mut warnings = basis.warnings;
    warnings.extend(notes::coarse(basis.blur + design.blur, design.rows()));
    let observed = trace.observed;
    Ok(job.conclude(Kind::Pillai, observed, &tally, design, warnings))
}

pub(crate) struct Trace<'a> {
    fit: Correlations<'a>,
    observed: f64,
    threshold: f64,
}

impl<'a> Trace<'a> {
    pub(crate) fn new(basis: &Basis, design: &'a Design) -> Self {
        let tiles = Tiles::new(design.rows(), basis.rank(), |i, j| basis.row(i)[j]);
        let mut trace = Self {
            fit: Correlations::new(design, tiles),
            observed: 0.0,
            threshold: 0.0,
        };
        let mut value = [0.0];
        let rows = design.layout.observed();
        trace.score(&rows, &mut Scratch::default(), &mut value, &mut [0]);
        trace.observed = value[0];
        // The root of the trace is a norm, so rounding moves it by at most the blur, even at zero.
        let root = value[0].sqrt() - 2.0 * (basis.blur + design.blur);
        trace.threshold = root.max(0.0).powi(2);
        trace
    }
}

impl Statistic for Trace<'_> {
    type Scratch = Scratch;

    fn columns(&self) -> usize {
        self.fit.tiles.columns()
    }

    #[inline(always)]
    fn score(&self, batch: &[u32], scratch: &mut Scratch, values: &mut [f64], counts: &mut [u64]) {
        values.fill(0.0);
        for tile in 0..self.fit.tiles.len() {
            for column in self.fit.explain(tile, batch, values.len(), scratch) {
                for (value, explained) in values.iter_mut().zip(column) {
                    *value += *explained;
                }
            }
        }
        counts[0] += reaching(values, self.threshold);
    }
}
