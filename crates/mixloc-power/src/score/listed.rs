//! The exact power with no continuous outcome: the probability of the tables that reject.

use mixloc_dist::Method;
use rayon::prelude::*;

use super::{
    question::Question,
    screen::{Plan, Screen},
};
use crate::{
    Result,
    exact::{ACCURACY, MOST_COUNTS, Rows},
    job::Job,
    outcome::Finding,
};

/// No table costs less than this.
const CHEAPEST: f64 = 1e-5;
/// The tables that are judged between two reports of progress.
const STRETCH: usize = 4_096;

/// The power, or `None` if it is beyond the time budget.
pub(crate) fn power(job: Job) -> Result<Option<Finding>> {
    let (plan, budget) = (&Plan::new(job)?, job.options.seconds);
    let (sources, mut rows, mut tables) = (&plan.units.sources, Vec::new(), 1);
    let tolerance = ACCURACY * job.options.alpha / sources.len() as f64;
    for source in sources {
        let room =
            (MOST_COUNTS / plan.units.kinds.len()).min((budget / CHEAPEST) as usize / tables);
        let Some(own) = Rows::new(source.n, &source.probabilities, 0, tolerance, room) else {
            return Ok(None);
        };
        tables *= own.list.len();
        rows.push(own);
    }
    // Each table's probability and its questions, of which there are none if it cannot be tested.
    let table = |screen: &mut Screen, mut index: usize| -> Result<(f64, Vec<Question>)> {
        screen.sample.counts.clear();
        let mut probability = 1.0;
        for Rows { list, .. } in &rows {
            let row = &list[index % list.len()];
            screen.sample.counts.extend(&row.counts);
            (probability, index) = (probability * row.probability, index / list.len());
        }
        screen.sample.find_filled();
        screen.excess()?;
        Ok((probability, screen.questions()))
    };
    let (_, likeliest) = table(&mut Screen::new(plan), 0)?;
    let each: f64 = likeliest.iter().map(|own| own.price(plan.level)).sum();
    let mut finding = Finding {
        seconds: each.max(CHEAPEST) * tables as f64,
        ..Finding::default()
    };
    if finding.seconds > budget || !likeliest.iter().all(|own| own.is_listed(plan.level)) {
        return Ok(None);
    }
    job.options.foresee(finding.seconds);
    // The probability as part of the power and as part of the share undefined, if those are exact.
    let judge = |screen: &mut Screen, index| {
        let (probability, questions) = table(screen, index)?;
        let mut rejects = false;
        for question in &questions {
            let tail = question.answer(&plan.scorings, plan.level, job.options.seed)?;
            if tail.method != Method::Exact {
                return Ok(None);
            }
            rejects |= tail.ln_p.exp() <= plan.level;
        }
        Ok(Some(
            [rejects, questions.is_empty()].map(|is| f64::from(is) * probability),
        ))
    };
    for first in (0..tables).step_by(STRETCH) {
        job.options.progress.report(first as f64 / tables as f64);
        let indices = (first..tables.min(first + STRETCH)).into_par_iter();
        let parts = indices.map_init(|| Screen::new(plan), judge);
        let Some(parts) = parts.collect::<Result<Option<Vec<_>>>>()? else {
            return Ok(None);
        };
        for [power, undefined] in parts {
            finding.power += power;
            finding.undefined += undefined;
        }
    }
    Ok(Some(finding))
}
