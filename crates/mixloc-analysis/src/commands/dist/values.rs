//! A law's functions over many values, its moments and its draws: what a host language wraps.

use mixloc_dist::{ContinuousLaw, Distribution, Method, Moments, Tails, Wilks, WilksGrid};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    built::{Built, ONLY_A_BOUND, PAST_EXACT},
    law::Law,
};
use crate::{
    error::{Result, usage},
    notes::{Analysis, Notes},
    options::Seed,
    session::{Job, Session},
};

/// From this many values on, Wilks' law is quicker from its grid.
const WORTH_A_GRID: usize = 1000;
const TAILS_IN_A_QUANTILE: f64 = 8.0;
const MOST_DRAWS: usize = 100_000_000;

/// A function of a law. In JSON it is its name in snake case, such as `log_sf`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LawFunction {
    /// The density. The sums over tables have none.
    Pdf,
    /// Its natural logarithm.
    LogPdf,
    /// The probability below a point.
    Cdf,
    /// Its natural logarithm.
    LogCdf,
    /// The probability above a point.
    Sf,
    /// Its natural logarithm.
    LogSf,
    /// The point with a given [`Cdf`](Self::Cdf): the quantile.
    InverseCdf,
    /// The point with a given [`LogCdf`](Self::LogCdf).
    InverseLogCdf,
    /// The point with a given [`Sf`](Self::Sf): the critical value.
    InverseSf,
    /// The point with a given [`LogSf`](Self::LogSf).
    InverseLogSf,
}

/// What [`Law::evaluate`] finds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LawValues {
    /// The law with its parameters, in words.
    pub law: String,
    /// One value for each argument.
    pub values: Vec<f64>,
    /// How each was obtained. There is a warning if any is not exact.
    pub methods: Vec<Method>,
}

impl Law {
    /// `function` at each of `arguments`. A NaN stands for a missing argument, and is passed on as
    /// it is. `seed` serves the sums over tables, where they are sampled.
    ///
    /// ```
    /// use mixloc_analysis::{Law, LawFunction, Seed, Session, WishartDegrees};
    ///
    /// let law = Law::Pillai(WishartDegrees { dim: 4, df_hypothesis: 2, df_error: 27 });
    /// let session = Session::default();
    /// let tails = law.evaluate(LawFunction::Sf, &[0.4978, f64::NAN], Seed::default(), &session)?;
    /// assert!((tails.result.values[0] - 0.0502974196).abs() < 1e-10);
    /// assert!(tails.result.values[1].is_nan());
    /// assert_eq!(law.draws(5, Seed { value: 1 }, &session)?.len(), 5);
    /// assert!((law.moments(&session)?.result.mean.unwrap() - 8.0 / 29.0).abs() < 1e-15);
    /// # Ok::<(), mixloc_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a parameter or a probability is out of range, or the law has no such function.
    pub fn evaluate(
        &self,
        function: LawFunction,
        arguments: &[f64],
        seed: Seed,
        session: &Session,
    ) -> Result<Analysis<LawValues>> {
        session.attend(|job| {
            let (name, built) = self.build(seed, job)?;
            let grid = self.grid(arguments.len())?;
            let each = match grid {
                Some(_) => 0.0,
                _ => {
                    self.tail_seconds()
                        * if function.is_inverse() {
                            TAILS_IN_A_QUANTILE
                        } else {
                            1.0
                        }
                }
            };
            job.foresee(
                each * arguments.len() as f64,
                "so many values",
                "fewer take less",
            );
            let value = |(index, &argument): (usize, &f64)| {
                job.status(|| format!("value {} of {}", index + 1, arguments.len()));
                if argument.is_nan() {
                    return Ok((argument, Method::Exact));
                }
                function.of(&built, grid.as_ref(), argument)
            };
            let found: Vec<Result<_>> = match built {
                // One sum takes every thread, and much memory.
                Built::Sum(_) => {
                    let values = arguments.iter().enumerate().map(value);
                    values
                        .collect::<Result<Vec<_>>>()?
                        .into_iter()
                        .map(Ok)
                        .collect()
                }
                Built::Continuous(_) if arguments.len() < 16 => {
                    arguments.iter().enumerate().map(value).collect()
                }
                Built::Continuous(_) => {
                    let arguments = arguments.par_iter().enumerate().panic_fuse();
                    arguments.map(value).collect()
                }
            };
            let (values, methods): (_, Vec<Method>) = found.into_iter().collect::<Result<_>>()?;
            let mut notes = Notes {
                seed: seed.value,
                ..Notes::default()
            };
            notes.warn(methods.iter().filter_map(|&method| built.warning(method)));
            Ok(Analysis::new(
                LawValues {
                    law: name,
                    values,
                    methods,
                },
                notes,
            ))
        })
    }

    /// The mean, variance and skewness.
    ///
    /// # Errors
    /// If a parameter is out of range, or the law is a sum over tables.
    pub fn moments(&self, session: &Session) -> Result<Analysis<Moments>> {
        session.attend(|job| {
            let (_, built) = self.build(Seed::default(), job)?;
            let moments = built.continuous("moments")?.moments()?;
            let mut notes = Notes::default();
            notes.warn(built.warning(moments.method));
            Ok(Analysis::new(moments, notes))
        })
    }

    /// `count` random values. A longer series from the same seed starts with a shorter one.
    ///
    /// # Errors
    /// If a parameter is out of range, the law is a sum over tables, or `count` is over 1e8.
    pub fn draws(&self, count: usize, seed: Seed, session: &Session) -> Result<Vec<f64>> {
        let draw = |job: &Job| {
            if count > MOST_DRAWS {
                return usage(format!(
                    "{count} draws are over the limit of {MOST_DRAWS}; draw them in parts, each with its own seed"
                ));
            }
            let (_, built) = self.build(seed, job)?;
            job.foresee(
                self.draw_seconds() * count as f64,
                "so many draws",
                "fewer take less",
            );
            let progress = job.progress("drawing");
            let draws = built
                .continuous("draws")?
                .draws_with_progress(count, seed.value, &progress);
            Ok(Analysis::new(draws, Notes::default()))
        };
        session.attend(draw).map(|analysis| analysis.result)
    }

    fn grid(&self, count: usize) -> Result<Option<WilksGrid>> {
        Ok(match *self {
            Self::Wilks {
                dim,
                df_hypothesis,
                df_error,
                noncentrality: None,
            } if count >= WORTH_A_GRID => {
                Some(WilksGrid::new(&Wilks::new(dim, df_hypothesis, df_error)?)?)
            }
            _ => None,
        })
    }
}

impl Built {
    fn continuous(&self, wanted: &str) -> Result<&(dyn ContinuousLaw + Sync)> {
        match self {
            Self::Continuous(law) => Ok(law.as_ref()),
            Self::Sum(_) => usage(format!(
                "a sum over tables has tails and quantiles, but no {wanted}"
            )),
        }
    }

    fn warning(&self, method: Method) -> Option<&'static str> {
        match (method, self) {
            (Method::Exact, _) => None,
            (_, Self::Continuous(_)) => Some(PAST_EXACT),
            (Method::Sampled, _) => Some(
                "a value is sampled, as there are too many tables for an exact sum within --time-budget",
            ),
            _ => Some(ONLY_A_BOUND),
        }
    }
}

impl LawFunction {
    fn is_inverse(self) -> bool {
        matches!(
            self,
            Self::InverseCdf | Self::InverseLogCdf | Self::InverseSf | Self::InverseLogSf
        )
    }

    fn of(self, law: &Built, grid: Option<&WilksGrid>, x: f64) -> Result<(f64, Method)> {
        let tail = |pick: fn(Tails) -> f64| {
            let (tails, method) = match (grid, law) {
                (Some(grid), _) => (grid.tails(x)?, Method::Exact),
                (_, Built::Continuous(law)) => {
                    law.labelled_tails(x).map(|at| (at.tails, at.method))?
                }
                (_, Built::Sum(law)) => law.evaluate(x).map(|at| (at.tails, at.method))?,
            };
            Ok((pick(tails), method))
        };
        let point = |tails: mixloc_dist::Result<Tails>| {
            let tails = tails?;
            Ok(match (grid, law) {
                (Some(grid), _) => (grid.inverse(tails)?, Method::Exact),
                (_, Built::Continuous(law)) => labelled_inverse(law.as_ref(), tails)?,
                (_, Built::Sum(law)) => law.locate(tails).map(|at| (at.value, at.method))?,
            })
        };
        match self {
            Self::Pdf | Self::LogPdf => {
                let at = law.continuous("density")?.labelled_density(x)?;
                let value = if self == Self::Pdf {
                    at.ln_density.exp()
                } else {
                    at.ln_density
                };
                Ok((value, at.method))
            }
            Self::Cdf => tail(Tails::cdf),
            Self::LogCdf => tail(Tails::ln_cdf),
            Self::Sf => tail(Tails::sf),
            Self::LogSf => tail(Tails::ln_sf),
            Self::InverseCdf => point(Tails::from_cdf(x)),
            Self::InverseLogCdf => point(Tails::from_ln_cdf(x)),
            Self::InverseSf => point(Tails::from_sf(x)),
            Self::InverseLogSf => point(Tails::from_ln_sf(x)),
        }
    }
}

/// A quantile is as exact as the tails there.
pub(super) fn labelled_inverse(law: &dyn ContinuousLaw, tails: Tails) -> Result<(f64, Method)> {
    let point = law.inverse(tails)?;
    Ok((point, law.labelled_tails(point)?.method))
}
