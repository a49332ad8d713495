//! The noncentral beta law.

use rand::Rng;

use crate::{
    continuous::{ContinuousLaw, ln_density_at_end},
    distribution::Distribution,
    error::{self, Error, Result, argument, positive},
    moments::{Central, Moments},
    numeric::{
        incomplete_beta::{beta_tails, beta_tails_with_kernel, ln_kernel},
        mixture::{LARGE_TAIL, Tail, plain_tail},
        root::Support,
        split::Split,
        stirling::ln_poisson,
        variates::{beta_variate, poisson_variate},
    },
    tails::Tails,
};

/// Terms below this share of the sum end it.
const NEGLIGIBLE: f64 = 1e-16;
/// The terms that matter number some 16 times the root of the largest one's index.
const LAST_PEAK: f64 = 1e13;

/// The noncentral beta law: Beta(a + J, b), where J is Poisson with half the noncentrality as mean.
///
/// Each tail is summed in the direction in which the recurrence between terms only adds, from the
/// far side of its largest term. Nothing cancels, so both keep a relative error below 1e-11.
///
/// ```
/// use mixloc_dist::{Distribution, NoncentralBeta};
///
/// // With b = 1 the distribution function is x^a exp(−noncentrality (1 − x) / 2).
/// let ln_cdf = NoncentralBeta::new(2.0, 1.0, 8.0)?.ln_cdf(0.5)?;
/// assert!((ln_cdf - (0.25_f64.ln() - 2.0)).abs() < 1e-13);
/// # Ok::<(), mixloc_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NoncentralBeta {
    pub(super) a: f64,
    pub(super) b: f64,
    /// The mean of the Poisson variable.
    pub(super) rate: f64,
}

impl NoncentralBeta {
    /// The law with shapes `a` and `b`.
    ///
    /// # Errors
    /// If a shape is not positive and finite, or the noncentrality is outside `[0, 1e12]`.
    pub fn new(a: f64, b: f64, noncentrality: f64) -> Result<Self> {
        Ok(Self {
            a: positive("the first shape", a)?,
            b: positive("the second shape", b)?,
            rate: 0.5 * error::noncentrality(noncentrality)?,
        })
    }

    pub(super) fn tails_at(&self, at: Split) -> Result<Tails> {
        if self.rate == 0.0 || at.is_zero() || at.swapped().is_zero() {
            return beta_tails(self.a, self.b, at);
        }
        match plain_tail(self.a, self.b, self.rate, at) {
            Some(Tail::Lower(cdf)) => return Ok(Tails::lower(cdf.ln())),
            Some(Tail::Upper(sf)) if sf < LARGE_TAIL => return Ok(Tails::upper(sf.ln())),
            _ => {}
        }
        let lower = || self.ln_lower_tail(at).map(Tails::lower);
        let upper = || self.ln_upper_tail(at).map(Tails::upper);
        // Tiny shapes can put nearly all the mass on one side of the mean.
        let is_large = |ln_tail: f64| ln_tail > -0.05;
        if at.x * self.b < at.y * (self.a + self.rate) {
            lower().and_then(|tails| {
                if is_large(tails.ln_cdf()) {
                    upper()
                } else {
                    Ok(tails)
                }
            })
        } else {
            upper().and_then(|tails| {
                if is_large(tails.ln_sf()) {
                    lower()
                } else {
                    Ok(tails)
                }
            })
        }
    }

    /// The same as the upper of [`tails_at`](Self::tails_at), but without a log where none is needed.
    #[inline]
    pub(super) fn sf_at(&self, at: Split) -> Result<f64> {
        match plain_tail(self.a, self.b, self.rate, at) {
            Some(Tail::Lower(cdf)) => Ok(1.0 - cdf),
            Some(Tail::Upper(sf)) => Ok(sf),
            None => self.tails_at(at).map(Tails::sf),
        }
    }

    /// The index at which a Poisson weight times the step between successive betas is largest.
    fn steepest(&self, x: f64) -> f64 {
        let half = 0.5 * (self.rate * x - self.a);
        let product = self.rate * x * (self.a + self.b);
        let root = (half * half + product).sqrt();
        if half > 0.0 {
            half + root
        } else {
            product / (root - half)
        }
    }

    /// The log of the density of `ln(x / (1 − x))`, summed outwards from its largest term.
    pub(super) fn ln_density_of_log_odds(&self, at: Split) -> Result<f64> {
        let Self { a, b, rate } = *self;
        if rate * at.x == 0.0 {
            return Ok(ln_kernel(a, b, at) - rate);
        }
        let peak = self.steepest(at.x).floor();
        if peak > LAST_PEAK {
            return Err(Error::NoConvergence("a Poisson mixture"));
        }
        let ratio = |j: f64| rate * at.x * (a + b + j) / ((j + 1.0) * (a + j));
        let (mut sum, mut term, mut j) = (1.0, 1.0, peak);
        while term > NEGLIGIBLE * sum {
            term *= ratio(j);
            sum += term;
            j += 1.0;
        }
        (term, j) = (1.0, peak);
        while j > 0.0 && term > NEGLIGIBLE * sum {
            j -= 1.0;
            term /= ratio(j);
            sum += term;
        }
        Ok(ln_poisson(peak, rate) + ln_kernel(a + peak, b, at) + sum.ln())
    }

    fn ln_upper_tail(&self, at: Split) -> Result<f64> {
        let Self { a, b, rate } = *self;
        let peak = self.steepest(at.x).max(rate);
        if peak > LAST_PEAK {
            return Err(Error::NoConvergence("a Poisson mixture"));
        }
        let first = (peak - 8.0 * peak.sqrt() - 2.0).max(0.0) as u64 as f64;
        let kernel = ln_kernel(a + first, b, at);
        let ln_first = beta_tails_with_kernel(a + first, b, at, kernel)?.ln_sf();
        // `term` is a weight times its tail, and `step` the same weight times the next increase.
        let (mut term, mut step) = (1.0, (kernel - ln_first).exp() / (a + first));
        let (mut sum, mut j) = (term, first);
        while j < peak || term > NEGLIGIBLE * sum {
            let shape = a + j + 1.0;
            let shared = rate / ((j + 1.0) * shape);
            term = (term + step) * (shared * shape);
            step *= shared * at.x * (a + b + j);
            sum += term;
            j += 1.0;
        }
        Ok(ln_poisson(first, rate) + ln_first + sum.ln())
    }

    fn ln_lower_tail(&self, at: Split) -> Result<f64> {
        let Self { a, b, rate } = *self;
        let peak = self.steepest(at.x).min(rate);
        // No term is more than `decay` times the one before it.
        let decay = rate * (at.x * ((a + b) / (a + 1.0)).max(1.0)).min(1.0);
        let last = if decay < 0.01 {
            NEGLIGIBLE.ln() / decay.ln()
        } else {
            peak + 7.5 * peak.sqrt() + 11.0
        } as u64 as f64;
        let kernel = ln_kernel(a + last, b, at);
        let ln_last = beta_tails_with_kernel(a + last, b, at, kernel)?.ln_cdf();
        let (mut term, mut step) = (1.0, (kernel - ln_last).exp() / (a + last));
        let (mut sum, mut j) = (term, last);
        let per_rate = 1.0 / rate;
        while j > 0.0 && (j > peak || term > NEGLIGIBLE * sum) {
            let weight = j * per_rate;
            step *= weight * (a + j) / (at.x * (a + b + (j - 1.0)));
            term = term * weight + step;
            sum += term;
            j -= 1.0;
        }
        Ok(ln_poisson(last, rate) + ln_last + sum.ln())
    }
}

impl Distribution for NoncentralBeta {
    fn tails(&self, x: f64) -> Result<Tails> {
        self.tails_at(Split::from_x(argument(x)?))
    }

    fn sf(&self, x: f64) -> Result<f64> {
        self.sf_at(Split::from_x(argument(x)?))
    }

    fn inverse(&self, tails: Tails) -> Result<f64> {
        let shape = self.a + self.rate;
        Support::Unit.invert(self, tails, shape / (shape + self.b))
    }
}

impl ContinuousLaw for NoncentralBeta {
    fn ln_density(&self, x: f64) -> Result<f64> {
        let Self { a, b, rate } = *self;
        Ok(match argument(x)? {
            _ if !(0.0..=1.0).contains(&x) => f64::NEG_INFINITY,
            0.0 => ln_density_at_end(a - 1.0).unwrap_or(b.ln() - rate),
            1.0 => ln_density_at_end(b - 1.0).unwrap_or((a + rate).ln()),
            _ => self.ln_density_of_log_odds(Split::from_x(x))? - x.ln() - (-x).ln_1p(),
        })
    }

    fn moments(&self) -> Result<Moments> {
        let Self { a, b, rate } = *self;
        // Means next to 1 would lose their differences, so those are taken from the other end.
        let moments = if a + rate < b {
            Central::of_poisson_mixture(rate, |j| Central::of_beta(a + j, b))
        } else {
            Central::of_poisson_mixture(rate, |j| Central::of_beta(b, a + j)).affine(1.0, -1.0)
        };
        Ok(moments.all())
    }

    fn support(&self) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        beta_variate(self.a + poisson_variate(self.rate, rng), self.b, rng)[0]
    }
}
