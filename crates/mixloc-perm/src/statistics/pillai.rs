//! The permutation test of Pillai's trace.

use mixloc_stats::Result;

use super::{masked_trace::MaskedTrace, partial_trace};
use crate::{
    counting::{Job, Source, Statistic, reaching},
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
/// constant, or a linear function of earlier ones, is left out with a warning. With covariates or
/// blocks in the design, `H` and `E` are those of the model that holds them.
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
    let design = &*design.adjusted()?;
    let df_error = design.df_error()?;
    let basis = if design.adjusts {
        design.nuisance.residuals(responses)?
    } else {
        Basis::new(responses)?
    };
    if basis.rank() >= df_error + design.model.rank() {
        return Err(refusal::too_wide(
            responses.dim(),
            design.rows() >> u8::from(design.signs),
        ));
    }
    let trace = Trace::new(&basis, design);
    let job = Job::new(&design.layout, options);
    let draws = if job.source == Source::Shuffle {
        job.total
    } else {
        0
    };
    let tally = match MaskedTrace::new(&basis, design, trace.threshold, draws) {
        Some(masked) => job.run_on_masks(&masked),
        None => job.run(&trace),
    };
    let rank = Some(basis.rank());
    let mut warnings = basis.warnings;
    warnings.extend(notes::coarse(basis.blur + design.blur, design.rows()));
    let test = job.conclude(Kind::Pillai, trace.observed, &tally, design, warnings);
    Ok(PermutationTest { rank, ..test })
}

pub(crate) struct Trace<'a> {
    fit: Correlations<'a>,
    observed: f64,
    pub(super) threshold: f64,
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
        trace.score(&rows, &mut Default::default(), &mut value, &mut [0]);
        trace.observed = value[0];
        // The root of the trace is a norm, so rounding moves it by at most the blur, even at zero.
        let root = value[0].sqrt() - 2.0 * (basis.blur + design.blur);
        trace.threshold = root.max(0.0).powi(2);
        trace
    }
}

impl Statistic for Trace<'_> {
    type Scratch = (Scratch, partial_trace::Scratch);

    fn work(&self) -> f64 {
        self.fit.work()
    }

    #[inline(always)]
    fn score(
        &self,
        batch: &[u32],
        scratch: &mut Self::Scratch,
        values: &mut [f64],
        counts: &mut [u64],
    ) {
        let sums = &self.fit.sums;
        if sums.design.model.untested > 0 {
            partial_trace::write(sums, batch, &mut scratch.1, values);
        } else {
            values.fill(0.0);
            for tile in 0..sums.tiles.len() {
                for column in self.fit.explain(tile, batch, values.len(), &mut scratch.0) {
                    for (value, explained) in values.iter_mut().zip(column) {
                        *value += *explained;
                    }
                }
            }
        }
        counts[0] += reaching(values, self.threshold);
    }
}
