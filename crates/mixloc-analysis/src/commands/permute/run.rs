//! Choosing the scheme of `permute`, and running it.

use mixloc_perm::{Columns, Design, Filled, Kind, Options, PermutationTest, SignFlips};
use mixloc_stats::{
    Remedy,
    designs::{self, DesignOptions, Outcomes},
    spread::Spread,
};

use super::{
    request::{Permute, Statistic},
    result::{Permuted, Scheme},
};
use crate::{
    commands::rearranged::Rearranging,
    data::{Matrix, Rows, paired},
    error::Result,
    notes::{Analysis, Notes},
    options::{Missing, Number, values::plain},
    reading::Source,
    request::Request,
    session::{Job, Session},
};

/// Spread is checked only while the groups' covariance matrices have at most this many entries.
const MOST_ENTRIES: usize = 1 << 18;

impl Request for Permute {
    type Input = Source;
    type Output = Permuted;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Permuted>> {
        session.attend(|job| {
            self.check()?;
            let mut input = self.common.open(&source, job)?;
            let planned = self.plan(&mut input)?;
            let (rows, mut notes) = input.collect(&planned.plan)?;
            let spans = planned
                .reversed
                .iter()
                .map(|&place| rows.responses.origins[place].1.clone());
            let is_averaged = rows.is_averaged;
            let studentises =
                self.by.is_some() && (self.unequal || self.missing == Missing::Keep || is_averaged);
            let scoring = Scoring {
                statistic: self.statistic,
                reversed: spans.flatten().collect(),
                studentises,
                options: self
                    .common
                    .resampling(self.permutations, job)
                    .with_alternative(self.alternative)
                    .with_bootstrap(self.bootstrap)
                    .with_unequal(studentises),
            };
            let result = if self.flips_signs() {
                self.flip(&rows, planned.has_partners, &scoring, job)?
            } else {
                self.exchange(&rows, &scoring, &mut notes, job)?
            };
            notes.warn(&result.test.warnings);
            notes.warn(borrowed_values(&result));
            Ok(Analysis::new(result, notes))
        })
    }
}

/// The statistic, and its settings.
struct Scoring {
    statistic: Statistic,
    /// The columns that a sum subtracts.
    reversed: Vec<usize>,
    studentises: bool,
    options: Options,
}

impl Scoring {
    fn test(&self, responses: &Columns, design: &Design) -> mixloc_stats::Result<PermutationTest> {
        let options = &self.options;
        match self.statistic {
            Statistic::Pillai if self.studentises => {
                mixloc_perm::studentised(responses, design, options)
            }
            Statistic::Pillai => mixloc_perm::pillai(responses, design, options),
            Statistic::MaxT => mixloc_perm::max_t(responses, design, options),
            Statistic::Sum => mixloc_perm::obrien_sum(responses, &self.reversed, design, options),
        }
    }
}

impl Permute {
    /// Groups or regressors.
    fn exchange(
        &self,
        rows: &Rows,
        scoring: &Scoring,
        notes: &mut Notes,
        job: &Job,
    ) -> Result<Permuted> {
        let (has_groups, adjusted) = (self.by.is_some(), rows.adjusted());
        if has_groups && (scoring.studentises || rows.is_paired || !adjusted.covariates.is_empty())
        {
            notes.warn(designs::check_design(&rows.layout()?)?);
        }
        let rearranging = Rearranging {
            rows,
            test: &|responses, design| scoring.test(responses, design),
            job,
        };
        let (test, iterations) = rearranging.all()?;
        let pairwise = self.pairwise.then(|| rearranging.pairs(notes));
        let mut result = Permuted {
            test,
            scheme: Scheme::Pooled,
            groups: rows
                .group_names
                .iter()
                .filter(|_| has_groups)
                .cloned()
                .collect(),
            adjusted,
            iterations,
            pairwise: pairwise.transpose()?.unwrap_or_default(),
            outcomes: None,
        };
        if scoring.studentises {
            let mut options = DesignOptions::default();
            (options.alpha, options.unequal) = (self.common.level(), self.unequal);
            options.sum.seed = self.common.seed.value;
            result.outcomes = Some(Outcomes::new(&rows.study(false)?, &options)?);
            result.scheme = Scheme::Studentised {
                is_unequal: self.unequal,
            };
        } else if has_groups && !self.bootstrap {
            notes.warn(unequal_spread(rows));
        }
        Ok(result)
    }

    /// One sample, or pairs.
    fn flip(
        &self,
        rows: &Rows,
        has_partners: bool,
        scoring: &Scoring,
        job: &Job,
    ) -> Result<Permuted> {
        let Matrix { names, values, .. } = &rows.responses;
        let pairs = has_partners
            .then(|| paired::sides(&rows.responses))
            .transpose()?;
        let dim = pairs
            .as_ref()
            .map_or(names.len(), |[first, _]| first.names.len());
        let null_mean = self
            .mu
            .as_ref()
            .map_or(vec![0.0; dim], |mu| plain(mu, Number::get));
        let (mut iterations, mut warnings) = (None, Vec::new());
        let flips = if let Some([first, second]) = &pairs {
            SignFlips::of_pairs(&first.columns()?, &second.columns()?, &null_mean)?
        } else {
            let filled = Filled::about(names, values, &null_mean, &job.progress("filling gaps"))?;
            iterations = filled
                .missing
                .iter()
                .any(|&gaps| gaps > 0)
                .then_some(filled.iterations);
            warnings.clone_from(&filled.warnings);
            SignFlips::about(&filled.columns(), &null_mean)?
        };
        let mut test = scoring.test(&flips.responses(), flips.design())?;
        test.warnings.extend(warnings);
        Ok(Permuted {
            test,
            scheme: Scheme::SignFlips { null_mean },
            groups: Vec::new(),
            adjusted: rows.adjusted(),
            iterations,
            pairwise: Vec::new(),
            outcomes: None,
        })
    }
}

/// A warning if spread goes with the size of the groups. Values that overflow a covariance are not checked.
fn unequal_spread(rows: &Rows) -> Option<String> {
    let (sizes, dim) = (rows.group_sizes(), rows.responses.names.len());
    if sizes.iter().all(|&size| size == sizes[0]) || sizes.len() * dim * dim > MOST_ENTRIES {
        return None;
    }
    let Ok(Spread::ByGroup(found)) = Spread::of(&rows.study(true).ok()?.cells().ok()?) else {
        return None;
    };
    Some(format!(
        "{found}; rearranging a statistic that pools the spreads does not mend that; {}",
        Remedy::UnequalPermute
    ))
}

/// A warning that a single variable's p-value rests partly on the other variables.
fn borrowed_values(result: &Permuted) -> Option<&'static str> {
    let is_of_singles = result.test.variables.len() > 1 && result.test.kind != Kind::Sum;
    (is_of_singles && result.iterations.is_some_and(|steps| steps > 0)).then_some(
        "gaps were filled from the other variables, so a variable with gaps can owe a small p-value to them; \
         before naming one as the cause, test it alone",
    )
}
