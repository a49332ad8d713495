//! Choosing the form of `compare`, and running it.

use std::{fmt::Display, path::Path};

use mixloc_dist::Tables;
use mixloc_perm::Design;
use mixloc_stats::{
    CompareOptions, Comparison, Warning,
    designs::{self, Canonical, Effects, Outcomes},
};
use mixloc_table::{check_output, write_atomic};

use super::{
    request::Compare,
    result::{Compared, JointTest, Studentised},
};
use crate::{
    commands::rearranged::Rearranging,
    data::{KeptRows, Plan},
    error::{Error, Result, usage},
    notes::{Adjusted, Analysis, Notes},
    options::Missing,
    reading::{Input, Source},
    request::Request,
    session::{Job, Session},
};

impl Request for Compare {
    type Input = Source;
    type Output = Compared;

    fn run(&self, source: Source, session: &Session) -> Result<Analysis<Compared>> {
        session.attend(|job| {
            if let Some(path) = &self.design_out {
                if !self.is_plain() {
                    return usage(
                        "--design-out saves a model with no strata, covariates, subjects or gaps; run it without \
                         those and --effects, and give what the study will have to `power`",
                    );
                }
                check_output(path, source.paths())?;
            }
            let mut input = self.common.open(&source, job)?;
            let plan = self.plan(&mut input)?;
            if self.is_plain() { self.of_cells(input, &plan, job) } else { self.of_rows(input, &plan, job) }
        })
    }

    fn writes(&self) -> Option<(&'static str, &Path)> {
        Some(("--design-out", self.design_out.as_deref()?))
    }
}

impl Compare {
    /// The papers' test, in one pass over the rows.
    fn of_cells(&self, input: Input, plan: &Plan, job: &Job) -> Result<Analysis<Compared>> {
        let (source, mut kept) = (input.source, self.permutations.map(|_| KeptRows::default()));
        let data = input.summarise_with(plan, &[], |batch| {
            kept.iter_mut().try_for_each(|kept| kept.push(batch))
        })?;
        let (options, mut notes) = (self.options(job), data.notes);
        let mut plain = CompareOptions::default();
        (plain.tables, plain.sum) = (options.tables, options.sum.clone());
        (plain.alpha, plain.pairwise) = (options.alpha, options.pairwise);
        // The outcomes draw on no shared account, so another core can take them meanwhile.
        let mut outcomes = None;
        let mut test = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                outcomes = Some(Outcomes::of_cells(&data.cells, &data.factors, &options))
            });
            mixloc_stats::compare(&data.cells, &plain)
        })?;
        let mut permutation = None;
        if let Some(kept) = kept {
            let (rows, options) = (
                kept.into_rows(plan, &data.coding),
                self.common.resampling(self.permutations, job),
            );
            let design = Design::groups(&rows.groups)?;
            permutation = Some(mixloc_perm::likelihood_ratio(
                &rows.responses.columns()?,
                &rows.states,
                &design,
                &options,
            )?);
        }
        self.save_design(&test, source)?;
        let outcomes = outcomes.expect("the scope has ended")?;
        self.adopt(&mut test.warnings, &mut notes);
        notes.warn(many_states(
            &test.counts,
            data.factors.iter().map(|factor| factor.levels().len()),
            test.variables.len(),
        ));
        let canonical = job
            .session
            .wants_page
            .then(|| Canonical::of_cells(&data.cells, &data.factors));
        let canonical = canonical.transpose()?.flatten();
        let (test, adjusted) = (JointTest::Plain(test.into()), Adjusted::default());
        Ok(finish(
            Compared {
                test,
                adjusted,
                permutation,
                outcomes,
                canonical,
            },
            notes,
        ))
    }

    /// The other forms, which need all the rows.
    fn of_rows(&self, input: Input, plan: &Plan, job: &Job) -> Result<Analysis<Compared>> {
        let (rows, mut notes) = input.collect(plan)?;
        notes.roles.retain(|(role, _)| *role != "scored 1");
        let (study, options, mut permutation) = (rows.study(false)?, self.options(job), None);
        let resampling = self.common.resampling(self.permutations, job);
        let studentised = Rearranging {
            rows: &rows,
            test: &|responses, design| mixloc_perm::studentised(responses, design, &resampling),
            job,
        };
        let test = if self.unequal || self.missing == Missing::Keep || rows.is_averaged {
            if options.tables != Tables::All || options.sum.algorithm.is_some() {
                return usage(
                    "the studentised test sums over no tables, so leave out --tables and --algorithm",
                );
            }
            notes.warn(designs::check_design(&study)?);
            let (test, iterations) = studentised.all()?;
            notes.warn(&test.warnings);
            let pairwise = self.pairwise.then(|| studentised.pairs(&mut notes));
            let pairwise = pairwise.transpose()?.unwrap_or_default();
            JointTest::Studentised(Box::new(Studentised {
                test,
                is_unequal: self.unequal,
                iterations,
                pairwise,
            }))
        } else {
            job.foresee(
                designs::fit_seconds(&study, &options),
                "fitting so many cells",
                "fewer groups or, with many states, --effects main end sooner",
            );
            let mut test = designs::compare(&study, &options)?;
            if self.permutations.is_some() {
                permutation = Some(studentised.all()?.0);
            }
            notes.name_states(&test.states, &test.factors);
            self.adopt(&mut test.warnings, &mut notes);
            if self.effects == Effects::Full {
                notes.warn(many_states(
                    &test.counts,
                    test.factors.iter().map(|factor| factor.levels().len()),
                    test.variables.len(),
                ));
            }
            JointTest::Adjusted(test.into())
        };
        let canonical = job
            .session
            .wants_page
            .then(|| Canonical::new(&study))
            .transpose()?
            .flatten();
        let outcomes = Outcomes::new(&study, &options)?;
        Ok(finish(
            Compared {
                test,
                adjusted: rows.adjusted(),
                permutation,
                outcomes,
                canonical,
            },
            notes,
        ))
    }

    fn adopt(&self, warnings: &mut [Warning], notes: &mut Notes) {
        if self.permutations.is_some() {
            warnings.iter_mut().for_each(Warning::note_permutations);
        }
        notes.adopt(warnings);
    }

    fn save_design(&self, result: &Comparison, source: &Source) -> Result<()> {
        let Some(path) = &self.design_out else {
            return Ok(());
        };
        let refusal = |error: &dyn Display| Error::data(format!("--design-out: {error}"));
        let design =
            mixloc_power::Design::from_comparison(result).map_err(|error| refusal(&error))?;
        write_atomic(path, design.to_toml().as_bytes(), source.paths())
            .map_err(|error| refusal(&error))
    }
}

fn finish(result: Compared, mut notes: Notes) -> Analysis<Compared> {
    for warning in result.permutation.iter().flat_map(|test| &test.warnings) {
        if !notes.warnings.contains(&warning.to_string()) {
            notes.warn([format!("in the permutation test, {warning}")]);
        }
    }
    Analysis::new(result, notes)
}

/// A warning if the full model spends far more degrees of freedom than main effects would, on few rows.
fn many_states(
    counts: &[Vec<u64>],
    levels: impl Iterator<Item = usize>,
    dim: usize,
) -> Option<String> {
    let (others, states) = (counts.len() - 1, counts[0].len());
    let (full, main) = (
        states * (dim + 1) - 1,
        levels.map(|count| count - 1).sum::<usize>() + dim,
    );
    let rows_a_cell = counts.iter().flatten().sum::<u64>() as f64 / (counts.len() * states) as f64;
    let is_costly =
        (full >= 3 * main && rows_a_cell < 20.0) || (2 * full >= 3 * main && rows_a_cell < 5.0);
    (is_costly && full >= main + 5).then(|| {
        format!(
            "{states} states with {rows_a_cell:.1} rows a cell give the test {} degrees of freedom, and so little \
             power; --effects main tests each outcome's own effect, on {}",
            others * full,
            others * main
        )
    })
}
