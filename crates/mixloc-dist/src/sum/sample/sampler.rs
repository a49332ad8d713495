//! Which sources of tables are tried, and for how long.

use std::sync::Arc;

use super::{
    aim::aim,
    draws::{Draws, Mean, Source, charge},
    estimate::{Sample, TRUSTED},
    far_aim::far_aim,
    proposal::Proposal,
    shuffle::Shuffle,
};
use crate::{
    account::Account,
    error::{Error, Result},
    method::Method,
    seed::stream_seed,
    sum::{
        cells::tilt::Tilt,
        options::SumOptions,
        problem::Problem,
        results::Evaluation,
        smooth::{LOOK_UP, tail_seconds},
    },
};

/// Sampling stops at the first of these relative standard errors that is met with at least so many
/// seconds spent, or at half the time budget.
const ENOUGH: [(f64, f64); 2] = [(0.002, 0.0), (0.01, 0.5)];
/// The draws of the first round, and of all rounds.
const FIRST_DRAWS: usize = 512;
const MOST_DRAWS: usize = 3_000_000;
/// How many times a tilt that gives no estimate is halved, before it is dropped.
const HALVINGS: u64 = 3;
/// A bound below this is better than any that untilted draws could give.
const LN_GOOD_BOUND: f64 = -10.0;
/// The least time that draws by columns plan for.
const LEAST_FOR_COLUMNS: f64 = 0.05;

/// The sampling of one law.
pub(in crate::sum) struct Sampler<'a> {
    pub(in crate::sum) problem: &'a Problem,
    pub(in crate::sum) options: &'a SumOptions,
    pub(in crate::sum) account: Account,
    /// About how many points the draws will serve.
    pub(in crate::sum) points: f64,
}

/// The attempts at one point.
struct Attempts<'a> {
    x: f64,
    mass: Mean,
    best: Option<(Evaluation, Sample<'a>)>,
}

impl Attempts<'_> {
    /// The log of the best bound so far; none once there is an estimate.
    fn ln_bound(&self) -> Option<f64> {
        match &self.best {
            Some((got, _)) => (got.method != Method::Sampled).then(|| got.tails.ln_sf()),
            None => Some(f64::INFINITY),
        }
    }
}

impl<'a> Sampler<'a> {
    /// The draws of the first source to give an estimate at `x`, or else of the one with the best bound.
    /// None if the account allows no draws.
    pub(in crate::sum) fn sample(&self, x: f64, by_columns: bool) -> Result<Option<Sample<'a>>> {
        let (problem, account) = (self.problem, &self.account);
        let budget = 0.5 * self.options.time_budget.as_secs_f64();
        let mut attempts = Attempts {
            x,
            mass: self.mass(budget)?,
            best: None,
        };
        if let Some(shuffle) = self.shuffle(account) {
            self.attempt(&mut attempts, shuffle, 8, budget.min(0.4 * account.left()))?;
        }
        if attempts.ln_bound().is_some() {
            self.by_cells(&mut attempts, budget)?;
        }
        if by_columns && problem.dim == 0 && attempts.ln_bound().is_some() {
            let budget = budget.max(LEAST_FOR_COLUMNS);
            let for_aim = account.at_most((2.0 * budget).min(0.7 * account.left()));
            if let Some(source) = far_aim(problem, x, self.seed(9), &for_aim) {
                self.attempt(&mut attempts, source, 10, budget)?;
            }
        }
        Ok(attempts.best.map(|(_, sample)| sample))
    }

    /// Tries ever weaker tilts.
    fn by_cells(&self, attempts: &mut Attempts<'a>, budget: f64) -> Result<()> {
        let mut tilt = aim(
            self.problem,
            attempts.x,
            self.seed(2),
            &self.for_preparing(&self.account),
        )?;
        for rung in 0..=HALVINGS + 1 {
            let Some(proposal) = self.proposal(tilt, &self.account) else {
                break;
            };
            self.attempt(
                attempts,
                proposal,
                3 + rung,
                if rung == 0 { budget } else { 0.25 * budget },
            )?;
            if attempts.ln_bound().is_none_or(|ln| ln < LN_GOOD_BOUND) || tilt == Tilt::default() {
                break;
            }
            tilt = if rung < HALVINGS {
                Tilt::with_wilks_weight(self.problem, 0.5 * tilt.s)?
            } else {
                Tilt::default()
            };
        }
        Ok(())
    }

    fn attempt(
        &self,
        attempts: &mut Attempts<'a>,
        source: Arc<dyn Source + 'a>,
        stream: u64,
        budget: f64,
    ) -> Result<()> {
        let draws = Draws::new(source, self.problem, self.seed(stream));
        let mut sample = Sample::new(self.problem, draws, attempts.mass, &self.account);
        // What one table adds to the next round, and to each later point: a guess, and then as seen.
        let (mut look_up, x) = (LOOK_UP + 0.5 * tail_seconds(self.problem), attempts.x);
        self.refine(budget, |count| {
            let (done, each) = (sample.draws.atoms.len(), sample.draws.each());
            let spare = self.account.left() - self.points * look_up * done as f64;
            let allowed = sample
                .draws
                .with_more(spare / (each + self.points * look_up))
                .min(count);
            if allowed <= done {
                return Ok(None);
            }
            let before = self.account.left();
            let round = sample.grow(allowed, x, budget)?;
            let drawing =
                sample.draws.each() * sample.draws.atoms.len() as f64 - each * done as f64;
            look_up = ((before - self.account.left() - drawing) / allowed as f64).max(LOOK_UP);
            Ok((allowed == count).then_some(round))
        })?;
        let got = sample.evaluate(x)?;
        if got.method == Method::Sampled || Some(got.tails.ln_sf()) < attempts.ln_bound() {
            attempts.best = Some((got, sample));
        }
        Ok(())
    }

    /// The probability of the reference set.
    fn mass(&self, budget: f64) -> Result<Mean> {
        let (problem, mut mass) = (self.problem, Mean::default());
        if problem.ln_excluded() <= -15.0 {
            return Ok(mass);
        }
        let (mut account, mut is_cut_short) =
            (self.account.leaving(0.5 * self.account.left()), true);
        let mut source = self.shuffle(&account);
        if source.is_some() {
            account = account.leaving(0.7 * account.left());
        } else {
            let tilt = aim(problem, 0.0, self.seed(0), &self.for_preparing(&account))?;
            source = self.proposal(tilt, &account);
        }
        mass.relative_error = f64::INFINITY;
        if let Some(source) = source {
            let mut draws = Draws::new(source, problem, self.seed(1));
            self.refine(budget, |count| {
                let allowed = draws.affordable(count, &account);
                draws.grow(allowed, &account)?;
                account.pay(LOOK_UP * allowed as f64);
                (mass, is_cut_short) = (draws.mean(std::iter::repeat(0.0)), allowed < count);
                Ok((!is_cut_short).then_some((2.0 * mass.relative_error, 2.0 * draws.seconds)))
            })?;
        }
        let refusal = |why: &str| Err(Error::OutOfReach(why.into()));
        match problem.floor {
            _ if mass.relative_error <= TRUSTED => Ok(mass),
            0 if is_cut_short => refusal(
                "the time budget allows too few draws to find how many tables leave enough error degrees of freedom; raise it",
            ),
            0 => Err(problem.too_few_subjects()),
            _ if is_cut_short => refusal(
                "the time budget allows too few draws to find how many tables have no empty cell; raise it, or use the reference set `all`",
            ),
            _ => refusal(
                "tables with no empty cell are too rare here to be drawn; use the reference set `all`",
            ),
        }
    }

    /// Shuffling, if it is quicker and the account does not allow one round of draws by cells.
    fn shuffle(&self, account: &Account) -> Option<Arc<dyn Source + 'a>> {
        // The price is rough, and in doubt the cells are drawn.
        if account.left() >= 0.8 * self.first_round() {
            return None;
        }
        let shuffle = Shuffle::new(self.problem)?;
        (shuffle.nanoseconds() < 0.5 * Proposal::price(self.problem))
            .then(|| Arc::new(shuffle) as _)
    }

    /// The proposal for `tilt`, if the account allows that and a few draws.
    fn proposal(&self, tilt: Tilt, account: &Account) -> Option<Arc<dyn Source + 'a>> {
        let least = Proposal::seconds(self.problem) + 32.0 * charge(Proposal::price(self.problem));
        (least <= account.left())
            .then(|| Proposal::new(self.problem, tilt, &self.for_preparing(account)) as _)
    }

    /// The price of the first round of draws by cells.
    fn first_round(&self) -> f64 {
        let each = charge(Proposal::price(self.problem)) + 0.5 * tail_seconds(self.problem);
        Proposal::seconds(self.problem) + FIRST_DRAWS as f64 * each
    }

    /// The account for pilots and fits, which leaves the first round or half of all.
    fn for_preparing(&self, account: &Account) -> Account {
        account.leaving(self.first_round().min(0.5 * account.left()))
    }

    fn seed(&self, stream: u64) -> u64 {
        stream_seed(self.options.seed, stream)
    }

    /// Asks `round` for ever more draws, until the relative error and the seconds spent that it
    /// returns say that they are enough, or it can give no more.
    fn refine(
        &self,
        budget: f64,
        mut round: impl FnMut(usize) -> Result<Option<(f64, f64)>>,
    ) -> Result<()> {
        let mut count = FIRST_DRAWS;
        while let Some((error, seconds)) = round(count)? {
            // The share of the work that is done, by the nearest of the rules for stopping.
            let done = |(goal, least): (f64, f64)| {
                (goal / error)
                    .powi(2)
                    .min(seconds / least)
                    .min(count as f64 / 4096.0)
            };
            let share = ENOUGH
                .map(done)
                .into_iter()
                .fold(seconds / budget, f64::max);
            self.options.progress.report(share);
            if share >= 1.0 || count >= MOST_DRAWS {
                break;
            }
            count = ((count as f64 * (1.1 / share).clamp(1.25, 4.0)) as usize).min(MOST_DRAWS);
        }
        Ok(())
    }
}
