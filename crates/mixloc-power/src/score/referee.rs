//! Settles the studies near the critical value by the test's own law.
//!
//! That law costs as much as a thousand studies, so it goes first to the studies whose quick statistic
//! lies nearest the critical value. Each answer shows how far the quick one missed. The work ends when
//! no study is left within several times the worst miss, or when its budget is spent. The other studies
//! are judged by the quick statistic less the mean miss.

use foldhash::HashMap;
use mixloc_dist::{ChiSquared, Distribution, stream_seed};
use mixloc_stats::designs::chi_squared_point;
use rand::SeedableRng;
use rayon::prelude::*;

use super::{
    question::{LEAST_LN_P, Question, Table},
    screen::{Plan, Screen},
};
use crate::{Result, rows::Generator};

/// The share of the time budget that answers may take.
const SHARE: f64 = 0.3;
/// Until this many answers are known, the misses are too few to go by.
const ENOUGH: usize = 24;
/// This many are found whatever the budget, unless one takes over the second number of seconds.
const FEWEST: usize = 4;
const SLOWEST: f64 = 0.05;
/// A study within this many worst misses of the critical value needs its own answer.
const SAFETY: f64 = 3.0;
/// While too few are known, so does a study within this distance.
const REACH: f64 = 30.0;
/// A miss counts only within this distance, or across the critical value: a sampled p-value has a floor.
const NEAR: f64 = 3.0;
/// The most studies that are drawn again at one time.
const MOST_IN_BATCH: usize = 4_096;

/// A study that awaits its verdict.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub(super) index: u64,
    pub(super) excess: f64,
}

/// Whether a test rejects, and its p-value as an excess over chi-square's critical value.
#[derive(Clone, Copy)]
struct Answer {
    rejects: bool,
    excess: f64,
}

pub(super) struct Referee<'a> {
    plan: &'a Plan<'a>,
    /// The answers that depend on a table alone.
    known: HashMap<Table, Answer>,
    /// The number of answers that were computed, and the miss of each study that needed one.
    asked: usize,
    misses: Vec<f64>,
    /// The number of studies that the error of the mean miss is expected to turn.
    pub(super) doubt: f64,
    pub(super) seconds: f64,
}

/// Draws the study with this index, which is the same each time, and screens it.
pub(super) fn study(plan: &Plan, screen: &mut Screen, index: u64) -> Result<Option<f64>> {
    let rng = &mut Generator::seed_from_u64(stream_seed(plan.job.options.seed, index));
    plan.units.draw(rng, &mut screen.sample);
    screen.excess()
}

impl<'a> Referee<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            known: HashMap::default(),
            asked: 0,
            misses: Vec::new(),
            doubt: 0.0,
            seconds: 0.0,
        }
    }

    /// Counts the studies that reject.
    pub(super) fn settle(&mut self, mut open: Vec<Open>) -> Result<u64> {
        let (mut rejected, mut size) = (0, FEWEST);
        while !open.is_empty() {
            let (mean, _, worst) = self.summary();
            let gap = |one: &Open| (one.excess - mean).abs();
            let nearer = |a: &Open, b: &Open| gap(a).total_cmp(&gap(b)).then(a.index.cmp(&b.index));
            size = size.min(open.len());
            open.select_nth_unstable_by(size - 1, nearer);
            open[..size].sort_unstable_by(nearer);
            let least = if self.asked < ENOUGH { REACH } else { 0.0 };
            let is_needed = |one: &Open| gap(one) < least.max(SAFETY * worst);
            let needed = open[..size].partition_point(is_needed);
            let verdicts = self.judge(&open[..needed])?;
            rejected += verdicts.iter().filter(|&&rejects| rejects).count() as u64;
            open.drain(..verdicts.len());
            if verdicts.is_empty() || verdicts.len() < needed {
                break;
            }
            size = (2 * size).min(MOST_IN_BATCH);
        }
        let (mean, sd, _) = self.summary();
        let near = open
            .iter()
            .filter(|one| (one.excess - mean).abs() < 2.0 * sd);
        self.doubt += near.count() as f64 / (4.0 * (self.misses.len().max(1) as f64).sqrt());
        Ok(rejected + open.iter().filter(|one| one.excess > mean).count() as u64)
    }

    /// The mean of the misses, their standard deviation, and the largest in size.
    fn summary(&self) -> (f64, f64, f64) {
        let (count, misses) = (self.misses.len().max(1) as f64, || self.misses.iter());
        let mean = misses().sum::<f64>() / count;
        let variance = misses().map(|miss| (miss - mean).powi(2)).sum::<f64>() / count;
        let worst = misses().fold(0.0, |worst, miss| miss.abs().max(worst));
        (mean, variance.sqrt(), worst)
    }

    /// The verdicts on as many of the first studies as the budget allows.
    fn judge(&mut self, batch: &[Open]) -> Result<Vec<bool>> {
        let plan = self.plan;
        let again = |screen: &mut Screen, one: &Open| {
            study(plan, screen, one.index)?;
            Ok(screen.questions())
        };
        let cases = batch.par_iter().map_init(|| Screen::new(plan), again);
        let mut cases: Vec<Vec<Question>> = cases.collect::<Result<_>>()?;
        let (taken, new) = self.affordable(&cases);
        let answer =
            |&(case, part): &(usize, usize)| answer(plan, &cases[case][part], batch[case].index);
        let answers: Vec<Answer> = new.par_iter().map(answer).collect::<Result<_>>()?;
        let answers: HashMap<_, _> = new.into_iter().zip(answers).collect();
        cases.truncate(taken);
        let mut verdicts = Vec::new();
        for (case, questions) in cases.into_iter().enumerate() {
            let (mut rejects, mut excess, mut is_new) = (false, f64::NEG_INFINITY, false);
            for (part, question) in questions.into_iter().enumerate() {
                let own = answers.get(&(case, part)).copied();
                let found = own.unwrap_or_else(|| self.known[&question.table]);
                if question.df == 0 {
                    self.known.insert(question.table, found);
                }
                rejects |= found.rejects;
                is_new |= own.is_some();
                excess = excess.max(found.excess);
            }
            let quick = batch[case].excess;
            let is_telling = quick.abs().min(excess.abs()) < NEAR || quick * excess < 0.0;
            self.misses
                .extend((is_new && is_telling).then_some(quick - excess));
            verdicts.push(rejects);
        }
        Ok(verdicts)
    }

    /// Pays for as many of the first cases as it can. Gives their number, and the case and the part of
    /// each question among them that is new.
    fn affordable(&mut self, cases: &[Vec<Question>]) -> (usize, Vec<(usize, usize)>) {
        let (mut new, mut seen) = (Vec::new(), foldhash::HashSet::default());
        let (options, level) = (self.plan.job.options, self.plan.level);
        for (case, questions) in cases.iter().enumerate() {
            let is_new = |&part: &usize| {
                let Question { table, df, .. } = &questions[part];
                *df > 0 || (!self.known.contains_key(table) && seen.insert(table))
            };
            let parts: Vec<usize> = (0..questions.len()).filter(is_new).collect();
            let answers = parts.iter().map(|&part| questions[part].price(level));
            let price = 2.0 * self.plan.price() + answers.sum::<f64>();
            let is_owed = self.asked < FEWEST && price < SLOWEST && !parts.is_empty();
            if !is_owed && self.seconds + price > SHARE * options.seconds {
                return (case, new);
            }
            (self.seconds, self.asked) = (self.seconds + price, self.asked + parts.len());
            new.extend(parts.into_iter().map(|part| (case, part)));
        }
        options.foresee(self.seconds);
        (cases.len(), new)
    }
}

fn answer(plan: &Plan, question: &Question, index: u64) -> Result<Answer> {
    let seed = stream_seed(!plan.job.options.seed, index);
    let ln_p = question.answer(&plan.scorings, plan.level, seed)?.ln_p;
    let df = question.rank + question.df;
    let limit = ChiSquared::new(df as f64)?.inverse_sf(plan.level)?;
    Ok(Answer {
        rejects: ln_p.exp() <= plan.level,
        excess: chi_squared_point(ln_p.max(LEAST_LN_P), df)? - limit,
    })
}
