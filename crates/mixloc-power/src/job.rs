//! One power calculation: its checks, and the choice between a sum and a simulation.

use mixloc_dist::{Method, Tables};

use crate::{
    Design, Error, Note, Options, Power, Result, Test, exact, model::Model, outcome::Finding, sim,
    totals::tilted,
};

/// A share of studies below this is not worth a note.
const NOTEWORTHY: f64 = 5e-6;

/// A test of a model at given group sizes.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) design: &'a Design,
    pub(crate) model: &'a Model,
    pub(crate) sizes: &'a [u64],
    pub(crate) test: Test,
    pub(crate) options: &'a Options,
}

impl Job<'_> {
    /// The power, and the price in seconds of finding it.
    pub(crate) fn run(self) -> Result<(Power, f64)> {
        self.check()?;
        let probabilities = match &self.options.state_totals {
            Some(totals) => &tilted(self, totals)?,
            None => &self.model.probabilities,
        };
        let line = self.line();
        if let Some(line) = &line
            && let Some(finding) = exact::power(self, probabilities, line)?
        {
            return Ok(self.conclude(finding));
        }
        let mut finding = sim::power(self, probabilities)?;
        finding.notes.extend(line.map(|_| Note::BeyondBudget));
        Ok(self.conclude(finding))
    }

    pub(crate) fn subjects(self) -> u64 {
        self.sizes.iter().sum()
    }

    pub(crate) fn is_nonempty(self) -> bool {
        self.options.tables == Tables::Nonempty
    }

    /// The fewest subjects, in each group and in all, with which the test can be done on some study
    /// that shows every state.
    pub(crate) fn least_sizes(self) -> (u64, u64) {
        let Model { states, dim, .. } = *self.model;
        let groups = self.sizes.len();
        let full = self.is_nonempty() || matches!(self.test, Test::Mahalanobis | Test::Matusita);
        let each = if full { states } else { 1 };
        let all = match self.test {
            Test::MaxT => groups + 1,
            _ if self.test.scores_states() => groups + states - 1 + dim,
            _ => groups * each + dim,
        };
        (each as u64, all as u64)
    }

    /// The cell means as positions on a line, if the power has an exact form and that is wanted.
    fn line(self) -> Option<Vec<f64>> {
        let is_wilks =
            self.model.states == 1 && matches!(self.test, Test::Hotelling | Test::Manova);
        let exists = (self.test == Test::Lrt || is_wilks) && self.model.roots.are_equal();
        (exists && !self.options.simulation).then(|| self.model.line())?
    }

    fn check(self) -> Result<()> {
        self.options.check()?;
        self.test.check_groups(self.design)?;
        let (each, all) = self.least_sizes();
        let cause = if self.is_nonempty() {
            "the reference set `nonempty`".to_owned()
        } else {
            format!("the test `{}`", self.test)
        };
        for ((name, &n), shares) in self
            .design
            .groups()
            .iter()
            .zip(self.sizes)
            .zip(&self.model.probabilities)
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
        if self.subjects() < all {
            return Err(Error::Unsuitable(format!(
                "the test `{}` needs at least {all} subjects for these outcomes, but the design has {}; raise `n`",
                self.test,
                self.subjects()
            )));
        }
        Ok(())
    }

    fn conclude(self, finding: Finding) -> (Power, f64) {
        let Finding {
            power,
            excluded,
            undefined,
            sampling,
            notes,
            seconds,
        } = finding;
        let is_approximate = match self.test {
            Test::Mahalanobis | Test::Matusita => true,
            Test::MaxT => false,
            test => test.scores_states() && self.model.states > 1,
        };
        let general = [
            (excluded > NOTEWORTHY, Note::Excluded(excluded)),
            (undefined > NOTEWORTHY, Note::Undefined(undefined)),
            (!self.model.roots.are_equal(), Note::UnequalCovariances),
            (is_approximate, Note::ApproximateLevel),
        ];
        let general = general
            .into_iter()
            .filter_map(|(applies, note)| applies.then_some(note));
        let power = Power {
            test: self.test,
            n: self.sizes.to_vec(),
            alpha: self.options.alpha,
            tables: self.options.tables,
            state_totals: self.options.state_totals.clone(),
            power: power.clamp(0.0, 1.0),
            method: sampling.map_or(Method::Exact, |_| Method::Sampled),
            standard_error: sampling.map(|(_, error)| error),
            replicates: sampling.map(|(replicates, _)| replicates),
            seed: sampling.map(|_| self.options.seed),
            excluded,
            undefined,
            notes: general.chain(notes).collect(),
        };
        (power, seconds)
    }
}
