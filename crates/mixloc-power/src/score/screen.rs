//! A quick look at a study, which settles all but those near the critical value.

use mixloc_dist::{ChiSquared, Distribution};
use mixloc_stats::{
    designs::chi_squared_point,
    formulas::{Lower, WilksRatio},
};

use super::{
    question::{LEAST_LN_P, Means, Question, Table},
    regression::{Columns, Fit},
    scoring::Scoring,
    units::{Sample, Units},
};
use crate::{
    Result, Test,
    job::Job,
    sim::{Law, Limits, Shared, check_width},
};

/// A test of a design, ready for any of its studies.
pub(super) struct Plan<'a> {
    pub(super) job: Job<'a>,
    pub(super) units: Units,
    /// For each test of counts.
    pub(super) scorings: Vec<Scoring>,
    of_counts: Vec<Columns>,
    of_means: Columns,
    /// The level of each test.
    pub(super) level: f64,
    limits: Shared,
}

/// One thread's room to apply a plan in.
pub(super) struct Screen<'a> {
    plan: &'a Plan<'a>,
    pub(super) sample: Sample,
    fit: Fit,
    ratio: WilksRatio,
    limits: Limits<'a>,
    /// For each test of counts that can be done: its index, the rank of Q, and Q.
    counts: Vec<(usize, u64, f64)>,
    /// In the score test, the part of the means and its degrees of freedom.
    means: Option<Means>,
    df: u64,
}

impl<'a> Plan<'a> {
    pub(super) fn new(job: Job<'a>) -> Result<Self> {
        let (scorings, given) = Scoring::of(job);
        let widths = scorings.iter().chain([&given]);
        let widest = widths.map(|own| Columns::width(job.sizes.len(), own)).max();
        check_width(
            job,
            widest.unwrap_or(0),
            "columns for its groups and states",
        )?;
        let units = Units::new(job.design, job.sizes);
        let tests = match job.test {
            Test::Separate => scorings.len() + units.dim,
            _ => 1,
        };
        Ok(Self {
            job,
            of_counts: Vec::from_iter(scorings.iter().map(|own| Columns::new(&units, own))),
            of_means: Columns::new(&units, &given),
            level: job.options.alpha / tests as f64,
            units,
            scorings,
            limits: Shared::default(),
        })
    }

    /// The seconds that drawing and screening one study take on the two-core reference machine.
    pub(super) fn price(&self) -> f64 {
        let (units, width) = (&self.units, self.of_means.width as f64);
        let (kinds, dim) = (
            units.kinds.len() as f64,
            (units.covariates + units.dim) as f64,
        );
        let filled = kinds.min(units.n as f64);
        let factorise = |own: &Columns| 15.0 * filled + 0.15 * (own.width as f64 + 5.0).powi(3);
        let solve = (filled + width) * dim * (20.0 + 0.5 * dim) + 0.5 * width * width * dim;
        let counts: f64 = self.of_counts.iter().map(factorise).sum();
        1e-9 * (400.0 + 30.0 * kinds + counts + solve + 0.3 * dim.powi(3))
    }
}

impl<'a> Screen<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            sample: Sample::default(),
            fit: Fit::default(),
            ratio: WilksRatio::default(),
            limits: Limits::new(plan.job, &plan.limits),
            counts: Vec::new(),
            means: None,
            df: 0,
        }
    }

    /// How far the sample's statistic lies above chi-square's critical value, by the test in which
    /// that is most. It is infinite if the verdict is certain, and `None` if no test can be done.
    pub(super) fn excess(&mut self) -> Result<Option<f64>> {
        let plan = self.plan;
        self.counts.clear();
        for (index, columns) in plan.of_counts.iter().enumerate() {
            self.fit.factorise(columns, &self.sample);
            let (q, rank) = self.fit.counts(columns, &plan.units);
            self.counts.push((index, rank, q));
        }
        let mut most = match plan.job.test {
            _ if plan.units.dim == 0 => None,
            Test::Separate => self.test_each_mean()?,
            _ => {
                self.test_all_means();
                None
            }
        };
        let added = self
            .means
            .map_or(Ok(0.0), |means| bartlett(means, self.df))?;
        let has_means = self.means.is_some();
        self.counts.retain(|&(_, rank, _)| rank > 0 || has_means);
        for &(_, rank, q) in &self.counts {
            let limit = self
                .limits
                .get(Law::ChiSquared(rank + self.df), plan.level)?;
            most = Some((q + added - limit).max(most.unwrap_or(f64::NEG_INFINITY)));
        }
        Ok(most)
    }

    /// What settles the sample whose [`excess`](Self::excess) was last found, if that was finite.
    pub(super) fn questions(&self) -> Vec<Question> {
        let Plan {
            units, scorings, ..
        } = self.plan;
        let question = |&(index, rank, _): &(usize, u64, f64)| Question {
            table: Table::new(units, &self.sample, scorings, index),
            rank,
            df: self.df,
            means: self.means,
        };
        self.counts.iter().map(question).collect()
    }

    /// Wilks' test in the model that Q was just found in.
    fn test_all_means(&mut self) {
        let Plan {
            units,
            of_means,
            scorings,
            ..
        } = self.plan;
        let (hypothesis, error) = self.fit.solve(of_means, units, &self.sample);
        let (dim, groups) = (units.dim as u64, units.groups as u64);
        self.ratio.reset(&self.fit.error);
        for contrast in self.fit.contrasts(of_means) {
            self.ratio.add(contrast);
        }
        self.means = (hypothesis > 0 && error >= dim).then(|| Means {
            dim,
            hypothesis,
            error,
            ln_wilks: self.ratio.ln_step(units.covariates..self.ratio.dim()),
        });
        self.df = dim * (groups - 1);
        if scorings[0].is_crossed {
            let mut totals = vec![0; scorings[0].classes.len()];
            for &index in &self.sample.filled {
                let kind = units.kinds[index];
                for state in kind.partner.into_iter().chain([kind.state]) {
                    totals[state] += self.sample.counts[index];
                }
            }
            let contrasts = |total: u64| total.min(groups).saturating_sub(1);
            self.df = dim * totals.into_iter().map(contrasts).sum::<u64>();
        }
    }

    /// The F test of each continuous outcome, whatever the states.
    fn test_each_mean(&mut self) -> Result<Option<f64>> {
        let Plan {
            units,
            of_means,
            level,
            ..
        } = self.plan;
        self.fit.factorise(of_means, &self.sample);
        let (hypothesis, error) = self.fit.solve(of_means, units, &self.sample);
        if error == 0 {
            return Ok(None);
        }
        let mut total = self.fit.error.clone();
        for contrast in self.fit.contrasts(of_means) {
            total.add_outer(contrast);
        }
        let ratio = self
            .limits
            .get(Law::Wilks(1, hypothesis, error), *level)?
            .exp();
        let within = squares(&mut self.fit.error, units);
        let mut both = squares(&mut total, units).into_iter().zip(within);
        let any = both.any(|(total, within)| total > ratio * within);
        Ok(Some(if any {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        }))
    }
}

/// Each outcome's sum of squares given the covariates, from the root of them all, which is used up.
fn squares(root: &mut Lower, units: &Units) -> Vec<f64> {
    let mut sums = vec![0.0; units.dim];
    for j in units.covariates..root.dim() {
        let column = &mut root.column_mut(j)[units.covariates..];
        units.root.multiply(column);
        sums.iter_mut()
            .zip(column)
            .for_each(|(sum, x)| *sum += *x * *x);
    }
    sums
}

/// Nearly the point of chi-square on `df` degrees of freedom that has the p-value of Wilks' test.
pub(super) fn bartlett(means: Means, df: u64) -> Result<f64> {
    let [dim, hypothesis, error] = [means.dim, means.hypothesis, means.error].map(|n| n as f64);
    let statistic = -(error - 0.5 * (dim - hypothesis + 1.0)) * means.ln_wilks;
    if means.dim * means.hypothesis == df {
        return Ok(statistic);
    }
    let ln_p = ChiSquared::new(dim * hypothesis)?.ln_sf(statistic)?;
    Ok(chi_squared_point(ln_p.max(LEAST_LN_P), df)?)
}
