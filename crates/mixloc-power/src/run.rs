//! One power calculation: its checks, and the choice between a sum and a simulation.

use mixloc_dist::Method;

use crate::{
    Error, Note, Power, Result, Test, exact, job::Job, outcome::Finding, sim, totals::tilted,
};

/// A share of studies below this is not worth a note.
const NOTEWORTHY: f64 = 5e-6;

/// The power, and the price in seconds of finding it.
pub(crate) fn run(job: Job) -> Result<(Power, f64)> {
    check(job)?;
    let probabilities = match &job.options.state_totals {
        Some(totals) => &tilted(job, totals)?,
        None => &job.model.probabilities,
    };
    let line = line(job);
    if let Some(line) = &line
        && let Some(finding) = exact::power(job, probabilities, line)?
    {
        return Ok(conclude(job, finding));
    }
    let mut finding = sim::power(job, probabilities)?;
    finding.notes.extend(line.map(|_| Note::BeyondBudget));
    Ok(conclude(job, finding))
}

/// The cell means as positions on a line, if the power has an exact form and that is wanted.
fn line(job: Job) -> Option<Vec<f64>> {
    let is_wilks = job.model.states == 1 && matches!(job.test, Test::Hotelling | Test::Manova);
    let exists = (job.test == Test::Lrt || is_wilks) && job.model.roots.are_equal();
    (exists && !job.options.simulation).then(|| job.model.line())?
}

fn check(job: Job) -> Result<()> {
    job.options.check()?;
    job.test.check_groups(job.design)?;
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
        let why = if n < each {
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
        notes,
        seconds,
    } = finding;
    let is_approximate = match job.test {
        Test::Mahalanobis | Test::Matusita => true,
        Test::MaxT => false,
        test => test.scores_states() && job.model.states > 1,
    };
    let general = [
        (excluded > NOTEWORTHY, Note::Excluded(excluded)),
        (undefined > NOTEWORTHY, Note::Undefined(undefined)),
        (!job.model.roots.are_equal(), Note::UnequalCovariances),
        (is_approximate, Note::ApproximateLevel),
    ];
    let general = general
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note));
    let power = Power {
        test: job.test,
        n: job.sizes.to_vec(),
        alpha: job.options.alpha,
        tables: job.options.tables,
        state_totals: job.options.state_totals.clone(),
        power: power.clamp(0.0, 1.0),
        method: sampling.map_or(Method::Exact, |_| Method::Sampled),
        standard_error: sampling.map(|(_, error)| error),
        replicates: sampling.map(|(replicates, _)| replicates),
        seed: sampling.map(|_| job.options.seed),
        excluded,
        undefined,
        notes: general.chain(notes).collect(),
    };
    (power, seconds)
}
