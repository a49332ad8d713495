//! The exact power of the likelihood ratio test, where the noncentrality has rank one.
//!
//! Given the table of counts, the test rejects when `-N ln U` exceeds the critical value less G², and
//! U has a noncentral Wilks law. The power is the average of that tail over the tables: equation 6 of
//! de Leon and Carrière (2000) and equation 2 of de Leon and Zhu (2008), for any numbers of groups and
//! states. With one state there is one table, and this is the power of T² or of Wilks' test.

mod imbalance;
mod kernel;
mod rows;
mod surface;
mod tables;

use std::collections::BTreeMap;

use foldhash::HashMap;
use mixloc_dist::{Method, Wilks};
use mixloc_stats::formulas::Pool;
use rayon::prelude::*;

pub(crate) use self::rows::{MOST_COUNTS, Rows};
use self::{
    kernel::{Demand, Kernel, Shape},
    tables::Likely,
};
use crate::{
    Result,
    critical::{self, Critical},
    job::Job,
    outcome::Finding,
    table::Table,
};

/// The error that the power may have, as a share of the level.
pub(crate) const ACCURACY: f64 = 1e-8;
/// The price of one cell of one table, over both passes.
const SECONDS_PER_CELL: f64 = 3e-8;
/// Given totals keep only a small part of the probability, so the listing must be finer by this.
const FINER: f64 = 1e-3;

/// What a first pass over the tables finds.
#[derive(Default)]
struct Survey {
    margins: HashMap<Vec<u64>, f64>,
    shapes: BTreeMap<Shape, Demand>,
    mass: f64,
    undefined: f64,
}

#[derive(Default)]
struct Scratch {
    margin: Vec<u64>,
    pool: Pool,
}

/// The power, or `None` if it is beyond the time budget. `line` holds each cell's standardised mean.
pub(crate) fn power(job: Job, probabilities: &[Vec<f64>], line: &[f64]) -> Result<Option<Finding>> {
    // A floor lets a closed form through however small the budget.
    let budget = job.options.seconds.max(0.01);
    let tolerance = ACCURACY * job.options.alpha;
    let each = SECONDS_PER_CELL * job.model.cells() as f64;
    let is_given = job.options.state_totals.is_some();
    let listing = 0.5 * tolerance * if is_given { FINER } else { 1.0 };
    let Some(likely) = Likely::new(job, probabilities, listing, (budget / each) as usize) else {
        return Ok(None);
    };
    job.options.foresee(each * likely.count as f64);
    let mut survey = Survey::of(&likely, job, line)?;
    if likely.omitted > 0.6 * tolerance * survey.mass {
        return Ok(None);
    }
    let margins = survey.margins_that_count(0.2 * tolerance);
    let prices = margins.iter().map(|margin| critical::price(job, margin));
    let mut seconds = each * likely.count as f64 + prices.skip(1).sum::<f64>();
    if seconds > budget {
        return Ok(None);
    }
    seconds += margins
        .first()
        .map_or(0.0, |margin| critical::price(job, margin));
    job.options.foresee(seconds);
    let Some(criticals) = critical_values(job, margins)? else {
        return Ok(None);
    };
    let largest_gap =
        criticals.values().fold(0.0, |most, c| c.value.max(most)) / job.subjects() as f64;
    let (mut kernels, mut left) = (BTreeMap::new(), (budget - seconds).max(0.2 * budget));
    for (&shape, &demand) in &survey.shapes {
        let allowed =
            0.2 * tolerance * survey.mass / (demand.probability * survey.shapes.len() as f64);
        let Some(kernel) = Kernel::new(shape, demand, largest_gap, allowed.min(1e-3), left)? else {
            return Ok(None);
        };
        left -= kernel.seconds;
        seconds += kernel.seconds;
        kernels.insert(shape, kernel);
    }
    Ok(Some(Finding {
        power: rejected(&likely, job, line, &criticals, &kernels)? / survey.mass,
        excluded: if is_given {
            excluded_given_totals(job, probabilities, &likely, &survey)?
        } else {
            likely.excluded
        },
        undefined: survey.undefined / survey.mass,
        seconds,
        ..Finding::default()
    }))
}

/// The power for pairs with one state, which is that of T² on their differences.
pub(crate) fn paired_power(job: Job, line: &[f64]) -> Result<Option<Finding>> {
    let (pairs, covariates) = (job.sizes[0], job.model.covariates as u64);
    let shape = Shape {
        dim: job.model.dim as u64,
        hypothesis: 1,
        error: pairs - 1 - covariates,
        covariates,
    };
    let distance = (line[1] - line[0]) / job.design.spread_of_unit();
    let demand = Demand {
        tables: 1,
        probability: 1.0,
        largest_noncentrality: pairs as f64 * distance * distance,
    };
    let gap = critical::of_wilks(&Wilks::new(shape.dim, 1, shape.error)?, job.options.alpha)?;
    let tolerance = ACCURACY * job.options.alpha;
    let finding = |kernel: Kernel| {
        Ok(Finding {
            power: kernel.tail(gap, demand.largest_noncentrality)?,
            seconds: kernel.seconds,
            ..Finding::default()
        })
    };
    let kernel = Kernel::new(shape, demand, gap, tolerance, f64::INFINITY)?;
    kernel.map(finding).transpose()
}

/// The probability of an empty cell, given the totals, if the reference set leaves such tables out.
fn excluded_given_totals(
    job: Job,
    probabilities: &[Vec<f64>],
    full: &Likely,
    survey: &Survey,
) -> Result<f64> {
    if full.excluded < 1e-12 {
        return Ok(0.0);
    }
    let options = &job.options.clone().with_tables(mixloc_dist::Tables::All);
    let Some(all) = Likely::new(Job { options, ..job }, probabilities, 1e-9, usize::MAX) else {
        return Ok(full.excluded);
    };
    let parts = all.fold(|sum: &mut f64, _, probability| {
        *sum += probability;
        Ok(())
    })?;
    Ok((1.0 - survey.mass * (1.0 - full.excluded) / parts.iter().sum::<f64>()).max(0.0))
}

impl Survey {
    fn of(likely: &Likely, job: Job, line: &[f64]) -> Result<Self> {
        let parts = likely.fold(
            |(part, scratch): &mut (Self, Scratch), table, probability| {
                part.mass += probability;
                if !table.is_testable(job.model.width()) {
                    part.undefined += probability;
                    return Ok(());
                }
                table.margin(&mut scratch.margin);
                match part.margins.get_mut(&scratch.margin) {
                    Some(sum) => *sum += probability,
                    None => drop(part.margins.insert(scratch.margin.clone(), probability)),
                }
                let shape = shape(job, table);
                if shape.varies() {
                    let largest_noncentrality = noncentrality(table, line, &mut scratch.pool);
                    let demand = Demand {
                        tables: 1,
                        probability,
                        largest_noncentrality,
                    };
                    part.shapes.entry(shape).or_default().add(demand);
                }
                Ok(())
            },
        )?;
        let mut whole = Self::default();
        for (part, _) in parts {
            whole.mass += part.mass;
            whole.undefined += part.undefined;
            part.margins
                .into_iter()
                .for_each(|(margin, p)| *whole.margins.entry(margin).or_default() += p);
            part.shapes
                .into_iter()
                .for_each(|(shape, demand)| whole.shapes.entry(shape).or_default().add(demand));
        }
        Ok(whole)
    }

    /// The margins, likeliest first, without the rarest that together have at most the share `spare`.
    fn margins_that_count(&mut self, spare: f64) -> Vec<Vec<u64>> {
        let mut margins: Vec<_> = self.margins.drain().collect();
        margins.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let mut spare = spare * self.mass;
        while let Some((_, probability)) = margins.pop_if(|last| last.1 <= spare) {
            spare -= probability;
        }
        margins.into_iter().map(|(margin, _)| margin).collect()
    }
}

/// `None` unless all are exact. The likeliest margin goes first and alone, to learn that cheaply.
fn critical_values(
    job: Job,
    margins: Vec<Vec<u64>>,
) -> Result<Option<HashMap<Vec<u64>, Critical>>> {
    let mut criticals = HashMap::default();
    let (first, rest) = margins.split_at(margins.len().min(1));
    for batch in std::iter::once(first).chain(rest.chunks(64)) {
        let find = |margin: &Vec<u64>| Ok((margin.clone(), critical::of_margin(job, margin)?));
        let found = batch.par_iter().map(find).collect::<Result<Vec<_>>>()?;
        if found
            .iter()
            .any(|(_, critical)| critical.method != Method::Exact)
        {
            return Ok(None);
        }
        criticals.extend(found);
        job.options
            .progress
            .report(criticals.len() as f64 / margins.len().max(1) as f64);
    }
    Ok(Some(criticals))
}

/// The probability of the tables, each weighted by its chance of rejecting.
fn rejected(
    likely: &Likely,
    job: Job,
    line: &[f64],
    criticals: &HashMap<Vec<u64>, Critical>,
    kernels: &BTreeMap<Shape, Kernel>,
) -> Result<f64> {
    let parts = likely.fold(|(sum, scratch): &mut (f64, Scratch), table, probability| {
        table.margin(&mut scratch.margin);
        let Some(critical) = criticals
            .get(&scratch.margin)
            .filter(|_| table.is_testable(job.model.width()))
        else {
            return Ok(());
        };
        let g_squared = table.g_squared();
        let gap = (critical.value - g_squared) / table.subjects as f64;
        let chance = match kernels.get(&shape(job, table)) {
            None => f64::from(g_squared > critical.limit()),
            Some(_) if gap <= 0.0 => 1.0,
            Some(kernel) => kernel.tail(gap, noncentrality(table, line, &mut scratch.pool))?,
        };
        *sum += probability * chance;
        Ok(())
    })?;
    Ok(parts.iter().map(|part| part.0).sum())
}

fn shape(job: Job, table: &Table) -> Shape {
    let covariates = job.model.covariates as u64;
    Shape {
        dim: job.model.dim as u64,
        hypothesis: table.df_hypothesis(),
        error: table.df_error() - covariates,
        covariates,
    }
}

fn noncentrality(table: &Table, line: &[f64], pool: &mut Pool) -> f64 {
    let mut sum = 0.0;
    for state in 0..table.states() {
        table.contrasts(state, line, pool, |contrast| {
            sum += contrast[0] * contrast[0]
        });
    }
    sum
}
