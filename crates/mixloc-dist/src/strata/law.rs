//! The public face of the law, and the choice of a way to sum it.

use super::{
    listing::Listing,
    moments::{Count, Sums},
    sampling,
    tail::{Bins, Event, Found},
    transform,
};
use crate::{
    account::Account,
    distribution::Distribution,
    error::{Error, Result, require},
    laws::chi_squared::ChiSquared,
    method::Method,
    sum::{Algorithm, SumOptions},
};

/// A listing of no more steps than this is done without trying the transform.
const FEW_STEPS: f64 = 2e6;
/// The relative errors that a listing aims for, and that an exact result may have.
const FINE: f64 = 1e-10;
const TOLERANCE: f64 = 1e-6;
/// A listing first leaves out what is this far, in logs, below the tail that chi-square suggests.
const MARGIN: f64 = 42.0;

/// The generalised Cochran-Mantel-Haenszel statistic Q (Landis, Heyman and Koch 1978), with its
/// exact law when the groups are permuted within strata.
///
/// Each state scores 1 on some indicators. T holds the sum of each indicator in each group, and
/// `Q = (T − μ)′ V⁺ (T − μ)`, with the exact mean μ and covariance V. The law of T is a convolution
/// over states and strata. The limit is 2,000 sums: indicators times groups less one.
///
/// ```
/// use mixloc_dist::{SumOptions, strata::{CochranMantelHaenszel, Count}};
///
/// // Six pairs that all favour the first group: McNemar's exact test.
/// let count = |stratum, group| Count { stratum, group, state: 1 - group, rows: 1 };
/// let counts = (0..6).flat_map(|pair| [count(pair, 0), count(pair, 1)]).collect();
/// let law = CochranMantelHaenszel::new(&[vec![], vec![0]], counts)?;
/// assert!((law.statistic() - 6.0).abs() < 1e-12);
/// assert!((law.tail(0.0, 0, &SumOptions::default())?.ln_p.exp() - 2.0 / 64.0).abs() < 1e-14);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct CochranMantelHaenszel(Sums);

/// The probability of a statistic as large as the one observed, and how it was got.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScoreTail {
    /// The natural logarithm of the probability.
    pub ln_p: f64,
    /// `Exact`; `Sampled`; or `Approximate` for the bound that the transform gives in the far tail.
    pub method: Method,
    /// The way that it was summed.
    pub algorithm: Algorithm,
    /// Its numerical or standard error, relative to itself.
    pub relative_error: f64,
    /// The number of arrangements that were drawn.
    pub draws: u64,
    /// Whether the true probability may be far smaller, as the sum did not reach so far.
    pub is_bound: bool,
    /// The law of Q for a plot: the mean and the probability in each of some narrow bins.
    pub atoms: Vec<(f64, f64)>,
}

impl ScoreTail {
    fn new(found: &Found, method: Method, algorithm: Algorithm) -> Self {
        Self {
            ln_p: found.ln_p.min(0.0),
            method,
            algorithm,
            relative_error: (found.ln_error - found.ln_p).exp(),
            draws: 0,
            is_bound: false,
            atoms: found.bins.atoms(),
        }
    }
}

impl CochranMantelHaenszel {
    /// The statistic of some counts. `indicators` lists, for each state, those that are 1 in it.
    ///
    /// # Errors
    /// If a state has no list, or there are too many sums.
    pub fn new(indicators: &[Vec<usize>], counts: Vec<Count>) -> Result<Self> {
        Sums::new(indicators, counts).map(Self)
    }

    /// The observed Q.
    pub fn statistic(&self) -> f64 {
        self.0.observed
    }

    /// The rank of V, which is Q's degrees of freedom in large samples.
    pub fn rank(&self) -> usize {
        self.0.rank()
    }

    /// The probability that Q plus an independent chi-square on `df` degrees of freedom reaches the
    /// observed Q plus `added`.
    ///
    /// It is exact if the convolution fits the time budget. Otherwise it is the mean over drawn
    /// arrangements and the observed one, which is a valid p-value for any number of draws.
    ///
    /// # Errors
    /// If `added` is negative or not finite, or a forced algorithm cannot do the job.
    pub fn tail(&self, added: f64, df: u64, options: &SumOptions) -> Result<ScoreTail> {
        let event = self.event(added, df)?;
        let (mut bound, account) = (None, options.account());
        let for_exact = account.leaving(0.25 * account.left());
        if let Some(exact) = self.convolve(&event, df, options, &for_exact, &mut bound)? {
            return Ok(exact);
        }
        if let Some(forced @ (Algorithm::Enumerate | Algorithm::Transform)) = options.algorithm {
            return Err(Error::OutOfReach(format!(
                "these strata are out of the reach of `{forced}` within the time budget; let the algorithm be chosen"
            )));
        }
        let draws = sampling::draws(&self.0, options.time_budget.as_secs_f64(), &account);
        let (found, is_bound) = sampling::sum(&self.0, &event, draws, options)?;
        let sampled = ScoreTail {
            draws,
            is_bound,
            ..ScoreTail::new(&found, Method::Sampled, Algorithm::Sample)
        };
        Ok(bound
            .filter(|bound| bound.ln_p < sampled.ln_p)
            .unwrap_or(sampled))
    }

    /// The same if it can be exact within the time budget, with no draws.
    ///
    /// # Errors
    /// If `added` is negative or not finite.
    pub fn exact_tail(
        &self,
        added: f64,
        df: u64,
        options: &SumOptions,
    ) -> Result<Option<ScoreTail>> {
        self.convolve(
            &self.event(added, df)?,
            df,
            options,
            &options.account(),
            &mut None,
        )
    }

    fn event(&self, added: f64, df: u64) -> Result<Event> {
        let is_valid = (0.0..f64::INFINITY).contains(&added) && (df > 0 || added == 0.0);
        require(
            "the added part",
            added,
            is_valid,
            "finite, not negative, and 0 without degrees of freedom",
        )?;
        Ok(Event {
            x: self.0.observed + added,
            added: (df > 0).then(|| ChiSquared::new(df as f64)).transpose()?,
        })
    }

    /// Tries a short listing, the transform and a long listing. A transform that cannot resolve the
    /// tail leaves a `bound`.
    fn convolve(
        &self,
        event: &Event,
        df: u64,
        options: &SumOptions,
        account: &Account,
        bound: &mut Option<ScoreTail>,
    ) -> Result<Option<ScoreTail>> {
        let (sums, seconds) = (&self.0, options.time_budget.as_secs_f64());
        let exact =
            |found: &Found, algorithm| Ok(Some(ScoreTail::new(found, Method::Exact, algorithm)));
        if sums.rank() == 0 {
            let mut bins = Bins::new(0);
            bins.add(0.0, 1.0);
            return exact(
                &Found {
                    ln_p: event.ln_given(0.0)?,
                    ln_error: f64::NEG_INFINITY,
                    bins,
                },
                Algorithm::Enumerate,
            );
        }
        let allows = |algorithm| options.algorithm.is_none_or(|forced| forced == algorithm);
        let ln_guess = ChiSquared::new(sums.rank() as f64 + df as f64)?.ln_sf(event.x)?;
        let Some(mut listing) =
            Listing::new(sums, ln_guess - MARGIN, seconds, account, &options.progress)
        else {
            return Ok(None);
        };
        let mut may_transform = allows(Algorithm::Transform)
            && transform::is_affordable(sums, event, seconds.min(account.left()));
        loop {
            let may_list = allows(Algorithm::Enumerate) && !listing.is_hopeless();
            let Some(strata) = (may_list || may_transform)
                .then(|| listing.strata())
                .flatten()
            else {
                return Ok(None);
            };
            let (steps, lost) = (listing.steps, listing.lost);
            let mut atoms = None;
            if std::mem::take(&mut may_transform) {
                listing.steps = steps.min(FEW_STEPS);
                atoms = may_list.then(|| listing.convolve(&strata)).flatten();
                listing.steps = steps;
                if atoms.is_none() {
                    listing.lost = lost;
                    match transform::sum(
                        sums,
                        &listing,
                        &strata,
                        event,
                        &account.at_most(seconds),
                        &options.progress,
                    )? {
                        Some(found) if found.ln_error - found.ln_p <= TOLERANCE.ln() => {
                            return exact(&found, Algorithm::Transform);
                        }
                        Some(found) => *bound = Some(beyond_rounding(found)),
                        None => {}
                    }
                }
            }
            let Some(atoms) =
                atoms.or_else(|| may_list.then(|| listing.convolve(&strata)).flatten())
            else {
                return Ok(None);
            };
            if account
                .afford(atoms.len() as f64 * event.seconds(sums.rank()))
                .is_none()
            {
                return Ok(None);
            }
            let found = listing.sum(&atoms, event)?;
            if found.ln_error - found.ln_p <= FINE.ln() {
                return exact(&found, Algorithm::Enumerate);
            }
            // The tail is smaller than chi-square suggested, so too much was left out.
            (listing.ln_floor, listing.lost) = (1.5 * listing.ln_floor, Default::default());
        }
    }
}

/// What a transform still knows of a tail that is near its rounding: the tail plus that error.
fn beyond_rounding(mut found: Found) -> ScoreTail {
    let is_bound = found.ln_p < found.ln_error + 2.0;
    found.ln_p = (found.ln_p.exp() + found.ln_error.exp()).ln();
    ScoreTail {
        is_bound,
        ..ScoreTail::new(&found, Method::Approximate, Algorithm::Transform)
    }
}
