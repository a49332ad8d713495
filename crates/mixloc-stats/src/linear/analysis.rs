//! From data to the tests of every term.

use std::collections::BTreeSet;

use mixloc_dist::Method;

use super::{
    anova::{self, Univariate},
    basis::{dot, norm},
    data::Data,
    diagnostics,
    error_matrix::ErrorMatrix,
    frame::{Frame, Response},
    levels::{Levels, cell_name},
    margins::Margins,
    model::{Effect, Part, grid, span},
    options::{Options, SumsOfSquares},
    results::{LinearModel, Spread, Term},
    solution::{Hypothesis, Solution},
    within::Within,
};
use crate::{
    Checks, Error, Remedy, Result, Warning, error::check_level, manova::Criteria, warning::Names,
};

/// Unequal slopes are warned of below this p-value.
const SLOPES_LEVEL: f64 = 0.01;
/// The number of responses whose matrices are given, for drawing.
const DRAWN: usize = 3;

/// Fits a multivariate linear model and tests each term. `levels` names the codes of each factor.
///
/// A term's `H` is the rise in the residual matrix when it is left out, and ranks give its degrees
/// of freedom. The p-values are exact if, given the design, the rows are independent and normal
/// with one covariance matrix. A response or a covariate that earlier ones determine is left out
/// with a warning. The tests are those of R's `car::Anova` (Fox and Weisberg, 2019).
///
/// # Errors
/// If there are too few rows, the model fits a response exactly, none of its terms can be tested,
/// it has more than 1,000 coefficients, or type 3 meets an empty cell.
pub fn fit(data: &Data, levels: &[Levels], options: &Options) -> Result<LinearModel> {
    let frame = Frame::new(data, levels, &[], &options.progress)?;
    let is_two_valued = |j: usize| frame.total.is_two_valued(frame.first_response + j);
    let two_valued: Vec<bool> = (0..frame.responses.len()).map(is_two_valued).collect();
    analyse(data, &frame, &Within::default(), &two_valued, options)
}

/// The frame holds each response's within contrasts in turn.
pub(super) fn analyse(
    data: &Data,
    frame: &Frame,
    within: &Within,
    two_valued: &[bool],
    options: &Options,
) -> Result<LinearModel> {
    check_level(options.alpha)?;
    let mut warnings = Vec::new();
    let solution = Solution::new(frame, &options.progress, &mut warnings);
    let (kind, is_repeated) = (options.sums_of_squares, !within.factors.is_empty());
    if kind == SumsOfSquares::Type3 {
        require_full_cells(&solution)?;
        warnings.extend(at_zero(&solution, is_repeated));
    }
    let mut responses: Vec<&[Response]> = frame.responses.chunks(within.len()).collect();
    let mut places = Vec::from_iter(0..responses.len());
    if !is_repeated {
        let error = ErrorMatrix::new(&solution, &frame.responses, true, Method::Exact)?;
        warnings.extend(error.left_out);
        responses = error.kept.iter().map(|&j| responses[j]).collect();
        places = error.kept;
    }
    let name = |j: usize| responses[j][0].name.clone();
    let coarse = (0..places.len()).filter(|&j| two_valued[places[j]]);
    let variables: Vec<String> = coarse.map(name).collect();
    let method = if variables.is_empty() {
        Method::Exact
    } else {
        Method::Approximate
    };
    warnings.extend((method != Method::Exact).then_some(Warning::TwoValued { variables }));

    let study = Study {
        solution: &solution,
        within,
        responses: &responses,
        method,
    };
    let mut terms = study.terms(kind, &mut warnings)?;
    let (tested, overall) = study.overall(&terms, kind)?;
    let margins = Margins::new(&solution, within, &responses, options.alpha, method)?;
    let mut result = LinearModel {
        n: frame.total.count(),
        strata: frame.strata,
        subjects: None,
        sums_of_squares: kind,
        responses: (0..responses.len()).map(name).collect(),
        tested,
        overall,
        terms: Vec::new(),
        margins: margins.all(&mut warnings)?,
        pairs: if options.pairwise {
            margins.pairs()?
        } else {
            Vec::new()
        },
        equal_slopes: None,
        checks: Checks {
            box_m: None,
            mardia: None,
        },
        spread: (!is_repeated && responses.len() > 1).then(|| study.spread()),
        warnings,
    };
    if result.spread.is_none() {
        terms.iter_mut().for_each(|term| term.hypothesis.clear());
    }
    result.terms = terms;
    if let Ok(error) = study.error(&[0], true) {
        result.equal_slopes = diagnostics::equal_slopes(&solution, &error, method)?;
    }
    let columns = if is_repeated {
        Vec::from_iter(0..frame.responses.len())
    } else {
        places
    };
    result.checks = diagnostics::checks(&solution, data, &columns)?;
    let failed = failed_checks(&result, &solution, method);
    result.warnings.extend(failed);
    Ok(result)
}

struct Study<'a> {
    solution: &'a Solution<'a>,
    within: &'a Within,
    /// The within contrasts of each response.
    responses: &'a [&'a [Response]],
    method: Method,
}

impl Study<'_> {
    /// The error matrix of some contrasts of all responses.
    fn error(&self, contrasts: &[usize], is_centred: bool) -> Result<ErrorMatrix> {
        let chosen = self.responses.iter().flat_map(|all| pick(all, contrasts));
        ErrorMatrix::new(
            self.solution,
            &Vec::from_iter(chosen),
            is_centred,
            self.method,
        )
    }

    fn terms(&self, kind: SumsOfSquares, warnings: &mut Vec<Warning>) -> Result<Vec<Term>> {
        let solution = self.solution;
        let intercept = Effect {
            name: String::new(),
            part: Part::default(),
            adjusts: false,
        };
        let inner_terms = self.within.terms();
        let mut families = Vec::new();
        for inner in &inner_terms {
            families.push(self.family(inner, warnings)?);
        }
        let mut terms = vec![Vec::new(); inner_terms.len()];
        let effects = [&intercept].into_iter().chain(&solution.effects);
        for (i, effect) in effects
            .enumerate()
            .skip(usize::from(inner_terms.len() == 1))
        {
            solution
                .progress
                .report(i as f64 / (solution.effects.len() + 1) as f64);
            let hypothesis = solution.term(&effect.part, kind);
            warnings.extend(lost_rank(solution, effect, hypothesis.df()));
            // The intercept of the subjects' means is of no interest.
            for k in usize::from(i == 0)..inner_terms.len() {
                let (error, alone) = &families[k];
                let test = error.as_ref().map(|error| error.test(&hypothesis));
                terms[k].push(Term {
                    name: self.within.name(&effect.name, &inner_terms[k]),
                    df: hypothesis.df() as u64,
                    is_within: k > 0,
                    test: test.transpose()?.flatten(),
                    responses: anova::tests(alone, &hypothesis)?,
                    hypothesis: self.drawn(&hypothesis),
                });
            }
        }
        Ok(terms.concat())
    }

    /// The errors of a within term: of all responses together, if they have one, and of each alone.
    fn family(
        &self,
        inner: &[usize],
        warnings: &mut Vec<Warning>,
    ) -> Result<(Option<ErrorMatrix>, Vec<Univariate>)> {
        let contrasts = self.within.contrasts(inner);
        let cells = (!inner.is_empty()).then(|| self.within.len());
        let mut alone = Vec::new();
        for all in self.responses {
            alone.extend(Univariate::new(
                self.solution,
                &pick(all, &contrasts),
                cells,
                self.method,
            )?);
        }
        let error = self.error(&contrasts, inner.is_empty());
        let place = match inner {
            [] if self.solution.effects.is_empty() => return Ok((None, alone)),
            [] => "in the subjects' means".to_owned(),
            _ => format!("in the contrasts of '{}'", self.within.name("", inner)),
        };
        let notes = match &error {
            Ok(error) => error
                .left_out
                .iter()
                .map(|why| format!("{place}, {why}"))
                .collect(),
            Err(Error::TooFewRows { rows, needed, .. }) => vec![format!(
                "{place} there is no multivariate test, as it needs {needed} subjects and there \
                 are {rows}; read the univariate tests"
            )],
            Err(why) => vec![format!("{place} there is no multivariate test: {why}")],
        };
        for note in notes.into_iter().map(Warning::Note) {
            if !warnings.contains(&note) {
                warnings.push(note);
            }
        }
        Ok((error.ok(), alone))
    }

    /// The names of the terms of the overall test, and the test.
    fn overall(
        &self,
        terms: &[Term],
        kind: SumsOfSquares,
    ) -> Result<(Vec<String>, Option<Criteria>)> {
        let solution = self.solution;
        let own = |effects: &[Effect]| -> Vec<String> {
            let tested = effects.iter().filter(|effect| !effect.adjusts);
            tested.map(|effect| effect.name.clone()).collect()
        };
        let given = own(&solution.frame.model.effects);
        if terms.iter().all(|term| term.responses.is_empty()) && !self.within.factors.is_empty() {
            self.error(&Vec::from_iter(1..self.within.len()), false)?;
        }
        if given.is_empty() && !self.within.factors.is_empty() {
            let names = self.within.terms().into_iter().skip(1);
            let names = names.map(|inner| self.within.name("", &inner)).collect();
            let error = self
                .error(&Vec::from_iter(1..self.within.len()), false)
                .ok();
            let test = error.map(|error| error.test(&solution.term(&Part::default(), kind)));
            return Ok((names, test.transpose()?.flatten()));
        }
        let adjusted = span(solution.effects.iter().filter(|effect| effect.adjusts));
        let hypothesis = solution.between(&span(&solution.effects), &adjusted);
        if hypothesis.df() == 0 {
            return Err(Error::Unsuitable(match given[..] {
                [] => "there is nothing to test, as the model has no term".to_owned(),
                _ => format!(
                    "there is nothing to test: no variation is left in {}, which takes one value \
                     or is determined by the strata and covariates; adjust for less",
                    Names(&given)
                ),
            }));
        }
        let test = self
            .error(&[0], true)
            .ok()
            .map(|error| error.test(&hypothesis));
        Ok((own(&solution.effects), test.transpose()?.flatten()))
    }

    /// The first responses, each with its residual.
    fn first(&self) -> impl Iterator<Item = (&Response, Vec<f64>)> {
        let first = self.responses.iter().take(DRAWN);
        first.map(|all| (&all[0], self.solution.split(&all[0]).1))
    }

    fn drawn(&self, hypothesis: &Hypothesis) -> Vec<Vec<f64>> {
        products(
            self.first()
                .map(|(y, residual)| (hypothesis.of(&y.column), norm(&residual))),
        )
    }

    fn spread(&self) -> Spread {
        let rows = (self.solution.frame.total.count() as f64).sqrt();
        let df = (self.solution.df_error as f64).sqrt();
        Spread {
            means: self
                .first()
                .map(|(y, _)| y.column.values[0] / rows * y.unit)
                .collect(),
            deviations: self.first().map(|(y, r)| norm(&r) / df * y.unit).collect(),
            correlations: products(self.first().map(|(_, r)| (r.clone(), norm(&r)))),
        }
    }
}

fn pick(responses: &[Response], places: &[usize]) -> Vec<Response> {
    places.iter().map(|&j| responses[j].clone()).collect()
}

/// The dot products of some vectors, each divided by its unit.
fn products(vectors: impl Iterator<Item = (Vec<f64>, f64)>) -> Vec<Vec<f64>> {
    let vectors: Vec<_> = vectors.collect();
    let row = |(a, s): &(Vec<f64>, f64)| vectors.iter().map(|(b, t)| dot(a, b) / (s * t)).collect();
    vectors.iter().map(row).collect()
}

/// The first cell of some factors that has no rows, in words.
fn empty_cell(frame: &Frame, factors: &[usize]) -> Option<String> {
    let margin = |cell: &Vec<usize>| Vec::from_iter(factors.iter().map(|&f| cell[f]));
    let seen: BTreeSet<Vec<usize>> = frame.counts.keys().map(margin).collect();
    let cell = grid(frame.sizes(factors)).find(|cell| !seen.contains(cell))?;
    Some(cell_name(factors.iter().map(|&f| &frame.factors[f]), &cell))
}

fn require_full_cells(solution: &Solution) -> Result<()> {
    for effect in &solution.effects {
        if let Some(cell) = empty_cell(solution.frame, &effect.part.factors) {
            return Err(Error::Unsuitable(format!(
                "type 3 tests are undefined with an empty cell, and no row has {cell}; use \
                 `--type 2`, or leave '{}' out of the model",
                effect.name
            )));
        }
    }
    Ok(())
}

/// The warning for a term that has fewer degrees of freedom than columns.
fn lost_rank(solution: &Solution, effect: &Effect, df: usize) -> Option<Warning> {
    let (frame, part) = (solution.frame, &effect.part);
    let name = match effect.name.as_str() {
        "" => "the intercept".to_owned(),
        name => format!("'{name}'"),
    };
    if let Some(&f) = part
        .factors
        .iter()
        .find(|&&f| frame.factors[f].labels.len() == 1)
    {
        let only = cell_name([&frame.factors[f]], &[0]);
        return (df == 0)
            .then(|| Warning::Note(format!("{name} cannot be tested, as all rows have {only}")));
    }
    let most = frame.df(part);
    let why = match empty_cell(frame, &part.factors) {
        _ if df >= most => return None,
        Some(cell) => format!("no row has {cell}"),
        None if frame.strata > 1 => {
            "it is confounded with the strata or with other terms".to_owned()
        }
        None => "it is confounded with other terms".to_owned(),
    };
    Some(Warning::Note(match df {
        0 => format!("{name} cannot be tested, as {why}"),
        _ => format!("{name} has {df} of its {most} degrees of freedom, as {why}"),
    }))
}

/// Type 3 tests a term at zero of any covariate that it interacts with.
fn at_zero(solution: &Solution, is_repeated: bool) -> Option<Warning> {
    let parts = solution.effects.iter().map(|effect| &effect.part);
    let crossed =
        parts.filter(|part| is_repeated || part.factors.len() + part.covariates.len() > 1);
    let covariates = BTreeSet::from_iter(crossed.flat_map(|part| &part.covariates));
    let frame = solution.frame;
    let (means, norms) = (frame.total.mean(), frame.total.scatter().norms());
    let rows = (frame.total.count() as f64).sqrt();
    let off_centre = covariates
        .into_iter()
        .filter(|&&j| means[j].abs() > 0.1 * norms[j] / rows);
    let names: Vec<String> = off_centre
        .map(|&j| frame.model.covariates()[j].clone())
        .collect();
    (!names.is_empty()).then(|| {
        Warning::Note(format!(
            "type 3 tests a term that interacts with {0} at the value 0 of that covariate; if 0 \
             is not a value of interest, centre {0} or use `--type 2`",
            Names(&names)
        ))
    })
}

fn failed_checks(result: &LinearModel, solution: &Solution, method: Method) -> Vec<Warning> {
    let mut warnings = result
        .checks
        .warnings(method, Some(Remedy::Transform), Remedy::Transform);
    if let Some(test) = result
        .equal_slopes
        .filter(|test| test.p_value.value < SLOPES_LEVEL)
    {
        let names = |is_wanted: fn(&Effect) -> bool| {
            let effects = solution.effects.iter().filter(|effect| is_wanted(effect));
            let names: Vec<&str> = effects.map(|effect| effect.name.as_str()).collect();
            match names[..] {
                [only] => only.to_owned(),
                _ => format!("({})", names.join("+")),
            }
        };
        warnings.push(Warning::Note(format!(
            "the slopes of the covariates seem to differ between the groups (p = {:.1e}), and the \
             model assumes that they do not; let them differ with `--model '{}*{}'`",
            test.p_value.value.max(f64::MIN_POSITIVE),
            names(|e| !e.adjusts && e.part.covariates.is_empty()),
            names(|e| e.part.factors.is_empty() && e.part.covariates.len() == 1),
        )));
    }
    warnings
}
