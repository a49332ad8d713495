//! A family of variables, from their standardised columns to their adjusted p-values.

use mixloc_stats::{Result, Warning};

use super::{
    pooled::{Pooled, Scale},
    step_down::{self, Counts, StepDown, Strengths},
    variable::{self, Variable},
    welch::{self, Welch},
};
use crate::{
    counting::{Job, Tally},
    data::columns::Columns,
    design::Design,
    options::{Alternative, Options},
    refusal,
    results::{Kind, PermutationTest, VariableTest},
};

/// Columns that are centred, free of whatever the test adjusts for, and of unit length.
pub(crate) struct Family<'a> {
    pub(crate) names: Vec<&'a str>,
    /// The columns, one after another.
    pub(crate) columns: Vec<f64>,
    /// The length of each one's rounding errors; `None` for one that is constant, and so zero.
    pub(crate) blurs: Vec<Option<f64>>,
    pub(crate) warnings: Vec<Warning>,
}

impl<'a> Family<'a> {
    pub(crate) fn new(responses: &Columns<'a>, design: &Design, options: &Options) -> Result<Self> {
        options.check()?;
        let n = design.rows();
        design.check_rows("rows of responses", responses.rows()?)?;
        let adjusts = design.adjusts || options.unequal;
        if adjusts && options.bootstrap {
            return Err(refusal::plain_bootstrap());
        }
        let mut columns = responses.transposed(n);
        let mut blurs: Vec<_> = columns
            .chunks_exact_mut(n)
            .map(variable::standardise)
            .collect();
        let mut warnings = Vec::new();
        if adjusts {
            let basis = design.nuisance.basis()?;
            for (column, blur) in columns.chunks_exact_mut(n).zip(&mut blurs) {
                design.nuisance.remove(&basis, column);
                *blur = blur.and_then(|blur| variable::rescale(column, blur + basis.blur));
            }
            warnings = basis.warnings;
        }
        Ok(Self {
            names: responses.names.clone(),
            columns,
            blurs,
            warnings,
        })
    }

    /// Tests the largest of the variables' statistics, and each of them.
    pub(crate) fn test(self, design: &Design, options: &Options) -> Result<PermutationTest> {
        let adjusted;
        let design = if options.unequal {
            design.check_own_spreads()?;
            design
        } else {
            adjusted = design.adjusted()?;
            &*adjusted
        };
        let (n, side) = (design.rows(), options.alternative);
        let scale = Scale::new(design.model.rank(), design.df_error()?);
        if scale.is_f() && side != Alternative::TwoSided {
            return Err(refusal::one_sided_f());
        }
        let columns = || self.columns.chunks_exact(n);
        let fit = |(column, blur): (_, &Option<f64>)| Some(Variable::fit(column, (*blur)?, design));
        let variables: Vec<_> = columns().zip(&self.blurs).map(fit).collect();
        let job = Job::new(&design.layout, options);
        let (statistics, (tally, counts)): (Vec<_>, _) = if options.unequal {
            let score =
                |(column, v): (_, &Option<_>)| Some(welch::observed(column, v.as_ref()?, design));
            let scores: Vec<_> = columns().zip(&variables).map(score).collect();
            let members = step_down::members(&scores, side);
            let strengths = Welch::new(&self.columns, &members, design, side);
            let statistic = |score: &Option<(f64, _)>| Some(welch::statistic((*score)?.0, design));
            let counted = count(&job, &StepDown::new(strengths, members), variables.len());
            (scores.iter().map(statistic).collect(), counted)
        } else {
            let score = |v: &Option<Variable>| v.as_ref().map(|v| (v.correlation, v.blur));
            let members =
                step_down::members(&variables.iter().map(score).collect::<Vec<_>>(), side);
            let strengths = Pooled::new(&self.columns, &members, design, scale, options);
            let statistic = |v: &Option<Variable>| {
                v.as_ref()
                    .map(|v| scale.statistic(v.correlation, v.residual))
            };
            let counted = count(&job, &StepDown::new(strengths, members), variables.len());
            (variables.iter().map(statistic).collect(), counted)
        };
        let strengths = statistics.iter().flatten().map(|&x| side.strength(x));
        let largest = strengths.reduce(f64::max).unwrap_or(0.0);
        let kind = match (options.unequal, scale.is_f()) {
            (false, false) => Kind::MaxT,
            (false, true) => Kind::MaxF,
            (true, false) => Kind::MaxZ,
            (true, true) => Kind::MaxChiSquared,
        };
        let mut warnings = self.warnings;
        warnings.extend(variable::warnings(&self.names, &variables, design, options));
        let mut test = job.conclude(kind, largest, &tally, design, warnings);
        let tests = self.names.iter().zip(statistics).zip(counts);
        test.variables = tests
            .map(|((&name, statistic), counts)| VariableTest {
                name: name.to_owned(),
                statistic: statistic.unwrap_or(0.0),
                p_value: job.p_value(counts.single_step, design),
                p_value_stepdown: job.p_value(counts.step_down, design),
                p_value_unadjusted: job.p_value(counts.unadjusted, design),
            })
            .collect();
        Ok(test)
    }
}

fn count<S: Strengths>(
    job: &Job,
    statistic: &StepDown<S>,
    variables: usize,
) -> (Tally, Vec<Counts>) {
    let tally = job.run(statistic);
    let counts = statistic.counts(&tally.counts, variables, job.total);
    (tally, counts)
}
