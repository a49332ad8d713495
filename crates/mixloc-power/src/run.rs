//! One power calculation: its checks, and the choice between a sum and a simulation.

use mixloc_dist::Method;

use crate::{
    Error, Note, Power, Result, Test, exact, job::Job, outcome::Finding, pillai, score, sim,
    totals::tilted,
};

/// A share of studies below this is not worth a note.
const NOTEWORTHY: f64 = 5e-6;

/// The power, and the price in seconds of finding it.
pub(crate) fn run(enrolled: Job) -> Result<(Power, f64)> {
    let sizes = &enrolled.design.completers(enrolled.sizes);
    let job = Job { sizes, ..enrolled };
    check(job)?;
    let (mut power, seconds) = conclude(job, find(job)?);
    power.n = enrolled.sizes.to_vec();
    Ok((power, seconds))
}

fn find(job: Job) -> Result<Finding> {
    let (design, model, may_be_exact) = (job.design, job.model, !job.options.simulation);
    let is_wilks = job.test.is_wilks(design);
    if job.test == Test::Pillai && !is_wilks {
        return pillai::power(job);
    }
    let probabilities = match &job.options.state_totals {
        Some(totals) => &tilted(job, totals)?,
        None => &model.probabilities,
    };
    let has_law = (job.test == Test::Lrt || is_wilks) && model.roots.are_equal();
    let line = (has_law && may_be_exact).then(|| model.line()).flatten();
    let is_listable = !job.test.is_classical() && model.dim == 0 && may_be_exact;
    let exact = match &line {
        Some(line) if design.is_paired() => exact::paired_power(job, line)?,
        Some(line) => exact::power(job, probabilities, line)?,
        None if is_listable => score::listed_power(job)?,
        None => None,
    };
    if let Some(finding) = exact {
        return Ok(finding);
    }
    let mut finding = if is_wilks && design.is_paired() {
        score::simulated_power(job)
    } else if is_wilks && (model.covariates > 0 || !job.test.is_classical()) {
        let test = Test::Lrt;
        sim::power(Job { test, ..job }, probabilities)
    } else if job.test.is_classical() {
        sim::power(job, probabilities)
    } else {
        score::simulated_power(job)
    }?;
    // Tables of several categorical outcomes are hardly ever few enough to list.
    let is_beyond = line.is_some() || (is_listable && model.states == 2);
    finding
        .notes
        .extend(is_beyond.then_some(Note::BeyondBudget));
    Ok(finding)
}

/// Refuses what only the papers' tests take.
fn check_conditions(job: Job) -> Result<()> {
    let is_conditional = job.is_nonempty() || job.options.state_totals.is_some();
    let problem = match job.test {
        test if test.is_classical() && !job.design.is_paired() => return Ok(()),
        _ if is_conditional => "takes neither --tables nonempty nor --state-totals here",
        _ if !job.model.roots.are_equal() => "needs one covariance matrix for all cells",
        Test::Pillai if job.options.simulation && !job.test.is_wilks(job.design) => {
            "cannot be simulated; that of `manova` can"
        }
        _ => return Ok(()),
    };
    Err(Error::Unsuitable(format!(
        "the power of the test `{}` {problem}",
        job.test
    )))
}

fn check(job: Job) -> Result<()> {
    job.options.check()?;
    job.test.check(job.design)?;
    check_conditions(job)?;
    let (each, all) = job.least_sizes();
    let cause = if job.is_nonempty() {
        "the reference set `nonempty`".to_owned()
    } else {
        format!("the test `{}`", job.test)
    };
    for ((name, &n), shares) in job
        .design
        .groups()
        .iter()
        .zip(job.sizes)
        .zip(&job.model.probabilities)
    {
        let why = if n == 0 {
            return Err(Error::Unsuitable(format!(
                "no subject of group {name:?} is left after dropout; raise `n`"
            )));
        } else if n < each {
            format!("has only {n} subject(s) for {each} states")
        } else if each > 1 && shares.contains(&0.0) {
            "gives a state the probability 0".to_owned()
        } else {
            continue;
        };
        return Err(Error::Unsuitable(format!(
            "{cause} needs a subject in every cell, but group {name:?} {why}; the test `lrt` over \
                 `all` tables allows empty cells"
        )));
    }
    if job.subjects() < all {
        return Err(Error::Unsuitable(format!(
            "the test `{}` needs at least {all} subjects for these outcomes, but the design has {}; raise `n`",
            job.test,
            job.subjects()
        )));
    }
    Ok(())
}

fn conclude(job: Job, finding: Finding) -> (Power, f64) {
    let Finding {
        power,
        excluded,
        undefined,
        sampling,
        is_approximate,
        notes,
        seconds,
    } = finding;
    let has_rough_level = match job.test {
        Test::Mahalanobis | Test::Matusita => true,
        Test::MaxT => false,
        test => test.scores_states() && job.model.states > 1,
    };
    let general = [
        (excluded > NOTEWORTHY, Note::Excluded(excluded)),
        (undefined > NOTEWORTHY, Note::Undefined(undefined)),
        (!job.model.roots.are_equal(), Note::UnequalCovariances),
        (has_rough_level, Note::ApproximateLevel),
    ];
    let general = general
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note));
    // Under a total budget some doubt is usual, and matters only beyond the standard error.
    let noise = sampling
        .filter(|_| job.options.is_total)
        .map_or(0.0, |(_, error)| error);
    let matters = |note: &Note| !matches!(*note, Note::Doubtful(share) if share < noise);
    let power = Power {
        test: job.test,
        effects: (job.test == Test::Score).then_some(job.options.effects),
        n: job.sizes.to_vec(),
        completers: job.sizes.to_vec(),
        alpha: job.options.alpha,
        tables: job.options.tables,
        state_totals: job.options.state_totals.clone(),
        power: power.clamp(0.0, 1.0),
        method: match sampling {
            Some(_) => Method::Sampled,
            None if is_approximate => Method::Approximate,
            None => Method::Exact,
        },
        standard_error: sampling.map(|(_, error)| error),
        replicates: sampling.map(|(replicates, _)| replicates),
        seed: sampling.map(|_| job.options.seed),
        excluded,
        undefined,
        notes: general.chain(notes).filter(matters).collect(),
    };
    (power, seconds)
}
