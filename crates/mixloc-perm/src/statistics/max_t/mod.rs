//! The max t test, and p-values for each variable adjusted for the family.

pub(super) mod step_down;
pub(super) mod variable;

use mixloc_stats::Result;

use crate::{
    counting::{Job, Tally},
    data::columns::Columns,
    design::Design,
    options::{Alternative, Options},
    refusal,
    results::{Kind, PermutationTest, VariableTest},
    statistics::max_t::{
        step_down::{Scale, StepDown},
        variable::Variable,
    },
};

/// Tests whether any response depends on the groups or regressors, by the largest of their
/// separate statistics, and finds which do (Khamis, Singh and Higgins 2004, section 3).
///
/// The statistic is the pooled t for two groups (first minus second), the t of the slope for one
/// regressor, and F otherwise. Each variable gets a single-step and a step-down p-value (Westfall
/// and Young 1993). There may be more variables than rows.
///
/// The null hypothesis is that rows are exchangeable within strata. The adjusted p-values hold the
/// family-wise error rate if the unaffected variables are jointly exchangeable. A variable with no
/// error variance has an infinite statistic, and one that is constant has a p-value of 1.
///
/// # Errors
/// If the numbers of rows differ, if the design leaves no error degrees of freedom, or if the
/// options ask for no permutations, or for one side of an F.
///
/// ```
/// use mixloc_perm::{Alternative, Columns, Design, Options, max_t};
///
/// let rows = [1.0, 0.0, 2.0, 1.0, 3.0, 0.0, 11.0, 1.0, 12.0, 0.0, 13.0, 0.0];
/// let responses = Columns::new(&["size", "pest"], &rows)?;
/// let options = Options::default().with_alternative(Alternative::Less);
/// let test = max_t(&responses, &Design::groups(&[0, 0, 0, 1, 1, 1])?, &options)?;
/// assert_eq!((test.extreme, test.permutations), (1, 20));
/// assert!(test.variables[0].statistic < -12.0);
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
pub fn max_t(responses: &Columns, design: &Design, options: &Options) -> Result<PermutationTest> {
    options.check()?;
    let n = design.rows();
    design.check_rows("rows of responses", responses.rows()?)?;
    let scale = Scale::new(design.model.rank(), design.df_error()?);
    if scale.is_f() && options.alternative != Alternative::TwoSided {
        return Err(refusal::one_sided_f());
    }
    let mut columns = responses.transposed(n);
    let fit = |column| Variable::fit(column, design);
    let variables: Vec<_> = columns.chunks_exact_mut(n).map(fit).collect();
    let family = StepDown::new(&columns, &variables, design, scale, options);
    drop(columns);

    let job = Job::new(&design.layout, options);
    let tally = job.run(&family);
    let tests = adjust(&responses.names, &variables, &family, &job, &tally);
    let varying = tests.iter().zip(&variables).filter(|(_, v)| v.is_some());
    let strengths = varying.map(|(test, _)| options.alternative.strength(test.statistic));
    let largest = strengths.reduce(f64::max).unwrap_or(0.0);
    let kind = if scale.is_f() { Kind::MaxF } else { Kind::MaxT };
    let warnings = variable::warnings(&responses.names, &variables, n);
    let mut test = job.conclude(kind, largest, &tally, design, warnings);
    test.variables = tests;
    Ok(test)
}

fn adjust(
    names: &[&str],
    variables: &[Option<Variable>],
    family: &StepDown,
    job: &Job,
    tally: &Tally,
) -> Vec<VariableTest> {
    let counts = family.counts(&tally.counts, variables.len(), job.total);
    let tests = names.iter().zip(variables).zip(counts);
    tests
        .map(|((&name, variable), counts)| VariableTest {
            name: name.to_owned(),
            statistic: variable
                .as_ref()
                .map_or(0.0, |v| family.scale.statistic(v.correlation, v.residual)),
            p_value: job.p_value(counts.single_step),
            p_value_stepdown: job.p_value(counts.step_down),
            p_value_unadjusted: job.p_value(counts.unadjusted),
        })
        .collect()
}
