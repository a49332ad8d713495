//! Choosing an algorithm, and reusing its work for points nearby.

use super::{
    enumerate::{Listing, is_narrow, most_merging, rough_seconds},
    options::{Algorithm, SumOptions},
    problem::Problem,
    results::Evaluation,
    sample::{Sample, Sampler},
    transform::{ACCEPTED_ERROR, Inversion},
};
use crate::{
    account::Account,
    error::{Error, Result},
    tails::Tails,
};

/// A listing that takes no longer than this needs no rival.
const QUICK: f64 = 0.01;
/// A listing priced below this is worth trying, since the price is rough and ignores merging.
const PLAUSIBLE: f64 = 4.0;

/// A transform with an estimated error below this is not worth replacing by a listing.
const AS_GOOD_AS_LISTED: f64 = 2e-9;

enum Solution<'a> {
    Listed(Box<Listing<'a>>),
    Inverted(Box<Inversion<'a>>),
    Drawn(Box<Sample<'a>>),
    /// There was no time for any draws.
    Unknown,
}

impl Solution<'_> {
    fn evaluate(&mut self, x: f64) -> Result<Evaluation> {
        match self {
            Self::Listed(listing) => listing.evaluate(x),
            Self::Inverted(inversion) => Ok(inversion.evaluate(x)),
            Self::Drawn(sample) => sample.evaluate(x),
            Self::Unknown => Ok(Evaluation::drawn(Tails::BELOW, None)),
        }
    }
}

/// Evaluates one law at a series of points.
pub(super) struct Solver<'a> {
    problem: &'a Problem,
    options: &'a SumOptions,
    /// How many times further than the point at hand a listing should reach.
    headroom: f64,
    /// Whether a tail that draws by cells only bound is drawn again by columns.
    pub(super) persists: bool,
    account: Account,
    for_exact: Account,
    /// What the last solution cost.
    price: f64,
    /// The last solution, and its evaluation at the point that it was made for.
    current: Option<(Solution<'a>, Evaluation)>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(problem: &'a Problem, options: &'a SumOptions, headroom: f64) -> Self {
        let account = options.account();
        Self {
            problem,
            options,
            headroom,
            persists: true,
            for_exact: account.clone(),
            account,
            price: 0.0,
            current: None,
        }
    }

    pub(super) fn evaluate(&mut self, x: f64) -> Result<Evaluation> {
        if x <= 0.0 || x >= self.problem.out_of_range() {
            let tails = if x <= 0.0 { Tails::BELOW } else { Tails::ABOVE };
            return Ok(Evaluation::exact(tails, Algorithm::Enumerate, 0.0));
        }
        if let Some((solution, first)) = &mut self.current {
            let evaluation = solution.evaluate(x)?;
            let slack = if first.algorithm == Algorithm::Sample {
                1.5
            } else {
                10.0
            };
            let exact_enough = evaluation
                .relative_error
                .is_none_or(|error| error <= ACCEPTED_ERROR);
            let as_good = evaluation.small_tail_error() <= slack * first.small_tail_error();
            if exact_enough && (as_good || self.account.left() < 2.0 * self.price) {
                return Ok(evaluation);
            }
        }
        self.current = None;
        let before = self.account.left();
        self.set_aside(x);
        let mut solution = self.solve(x)?;
        let evaluation = solution.evaluate(x)?;
        self.price = before - self.account.left();
        self.current = Some((solution, evaluation));
        Ok(evaluation)
    }

    /// Drops the last solution.
    pub(super) fn forget(&mut self) {
        self.current = None;
    }

    /// `x`, or the value with positive probability that is tied with it.
    pub(super) fn snapped(&self, x: f64) -> f64 {
        match &self.current {
            Some((Solution::Listed(listing), _)) => listing.atom_near(x).unwrap_or(x),
            _ => x,
        }
    }

    fn solve(&self, x: f64) -> Result<Solution<'a>> {
        let budget = self.options.time_budget.as_secs_f64();
        let refusal = |why: &str| {
            Error::OutOfReach(format!(
                "{why}; raise the time budget, or let the algorithm be chosen"
            ))
        };
        // With a single table there is nothing to invert or to draw.
        match self
            .options
            .algorithm
            .filter(|_| self.problem.table_df() > 0)
        {
            None => self.choose(x, budget),
            Some(Algorithm::Enumerate) => self
                .list(x, budget)?
                .ok_or_else(|| refusal("there are too many tables to list")),
            Some(Algorithm::Sample) => self.draw(x),
            Some(Algorithm::Transform) => match self.invert(x, budget) {
                Ok((solution, evaluation)) if evaluation.error() <= ACCEPTED_ERROR => Ok(solution),
                Ok((_, evaluation)) => Err(refusal(&format!(
                    "the transform reached a relative error of only {:.0e} on this table",
                    evaluation.error()
                ))),
                Err(why @ Error::Undefined(_)) => Err(why),
                Err(why) => Err(refusal(&why.to_string())),
            },
        }
    }

    /// The cheapest algorithm that is as accurate as any within the budget.
    fn choose(&self, x: f64, budget: f64) -> Result<Solution<'a>> {
        let listing_price = rough_seconds(self.problem, self.headroom * x);
        let glance = if listing_price <= 3.0 * QUICK {
            2.0 * QUICK
        } else {
            0.2 * QUICK
        };
        let may_merge =
            self.problem.dim == 0 || listing_price <= glance * most_merging(self.problem);
        if (listing_price <= 3.0 * QUICK || (may_merge && is_narrow(self.problem)))
            && let Some(solution) = self.list(x, glance)?
        {
            return Ok(solution);
        }
        let plausible = listing_price <= PLAUSIBLE.min(budget);
        let mut inverted = self
            .invert(
                x,
                if plausible {
                    0.5 * listing_price
                } else {
                    budget
                },
            )
            .ok();
        let needed = if plausible {
            AS_GOOD_AS_LISTED
        } else {
            ACCEPTED_ERROR
        };
        if let Some((solution, _)) = inverted.take_if(|(_, got)| got.small_tail_error() <= needed) {
            return Ok(solution);
        }
        if (plausible || is_narrow(self.problem))
            && let Some(solution) = self.list(x, budget)?
        {
            return Ok(solution);
        }
        let accepted = |(_, got): &(Solution, Evaluation)| got.error() <= ACCEPTED_ERROR;
        let retry = || {
            plausible
                .then(|| self.invert(x, budget).ok())
                .flatten()
                .filter(accepted)
        };
        match inverted.filter(accepted).or_else(retry) {
            Some((solution, _)) => Ok(solution),
            None => self.draw(x),
        }
    }

    fn list(&self, x: f64, seconds: f64) -> Result<Option<Solution<'a>>> {
        Ok(Listing::new(
            self.problem,
            self.headroom * x,
            seconds,
            self.points(),
            &self.for_exact,
        )?
        .map(Box::new)
        .map(Solution::Listed))
    }

    fn invert(&self, x: f64, seconds: f64) -> Result<(Solution<'a>, Evaluation)> {
        let inversion = Inversion::new(
            self.problem,
            x,
            seconds,
            self.for_exact.clone(),
            &self.options.progress,
        )?;
        let evaluation = inversion.evaluate(x);
        Ok((Solution::Inverted(Box::new(inversion)), evaluation))
    }

    fn draw(&self, x: f64) -> Result<Solution<'a>> {
        let sampler = Sampler {
            problem: self.problem,
            options: self.options,
            account: self.account.clone(),
            points: self.points(),
        };
        Ok(sampler
            .sample(x, self.persists)?
            .map(Box::new)
            .map_or(Solution::Unknown, Solution::Drawn))
    }

    /// Sets the account of the exact algorithms, which together leave something to the draws that may
    /// follow: most of it, if it is too little for any but a short listing.
    fn set_aside(&mut self, x: f64) {
        let left = self.account.left();
        let is_tight =
            left < 0.2 * QUICK && left < 0.3 * rough_seconds(self.problem, self.headroom * x);
        let share = if is_tight && self.options.algorithm.is_none() {
            0.8
        } else {
            0.25
        };
        self.for_exact = self.account.leaving(share * left);
    }

    /// About how many points a solution will serve.
    fn points(&self) -> f64 {
        match (self.headroom > 1.0, self.problem.dim) {
            (false, _) => 1.0,
            (true, 0) => 50.0,
            (true, _) => 15.0,
        }
    }
}
