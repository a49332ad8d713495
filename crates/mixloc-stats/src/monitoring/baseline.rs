//! The chart of new rows against a baseline.

use std::{borrow::Cow, collections::HashMap};

use super::{
    options::ChartOptions,
    results::{Chart, Reference},
    two_sample::{Peers, Tester, fit},
};
use crate::{
    Cells, Checks, Error, Remedy, Result, Warning, error::check_level, fit::Fit, warning::Names,
};

/// Tests each group of the cells against a baseline, by the test of [`compare`](crate::compare()).
///
/// The covariance matrix is pooled, so a subgroup may be a single row; without states that is
/// Hotelling's phase II chart. If rows are independent and, within states, normal with one
/// covariance matrix, the chance of a false alarm is `alpha` for a baseline of any size. That is an
/// average over baselines. All points share one, so their alarms are not independent, and the chart
/// has no run length. The test is de Leon and Zhu's (2008); its use as a chart is ours.
///
/// The baseline's groups are pooled, and states are matched by label.
///
/// # Errors
/// If the variables differ, the baseline has too few rows, nothing varies, or a variable is constant
/// or collinear in the baseline alone.
///
/// ```
/// use mixloc_stats::{Cells, ChartOptions, monitoring::against_baseline};
///
/// let past = (0..60).map(|i| ("", "", [f64::from(i % 7), f64::from(i % 5)]));
/// let baseline = Cells::from_rows(&["width", "depth"], past)?;
/// let new = [("Mon", "", [3.0, 2.5]), ("Tue", "", [3.0, 9.0])];
/// let cells = Cells::from_rows(&["width", "depth"], new)?;
/// let chart = against_baseline(&cells, &baseline, &ChartOptions::default())?;
/// assert_eq!(chart.subgroups[0].signal, None);
/// assert_eq!(chart.subgroups[1].causes[0].variable(), "depth");
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn against_baseline(cells: &Cells, baseline: &Cells, options: &ChartOptions) -> Result<Chart> {
    check_level(options.alpha)?;
    if cells.dim() != baseline.dim() {
        return Err(Error::Argument(format!(
            "the baseline has {} continuous variable(s), but the rows to chart have {}",
            baseline.dim(),
            cells.dim()
        )));
    }
    let baseline = baseline.without_groups()?;
    let pooled = cells.without_groups()?;
    let mut fit = fit(&baseline, 0)?;
    let mut states = baseline.states().to_vec();
    let known: HashMap<&String, usize> = baseline.states().iter().zip(0..).collect();
    let new = pooled
        .states()
        .iter()
        .filter(|state| !known.contains_key(state));
    states.extend(new.cloned());
    let places: HashMap<&String, usize> = states.iter().zip(0..).collect();
    check_dropped(&fit, &baseline, &pooled, &places)?;
    if states.len() == 1 {
        fit = fit.with_variables(&baseline)?;
    }
    let warnings = warnings(&fit, &baseline, &states[known.len()..])?;

    let baseline = baseline.select(fit.kept())?;
    let cells = match fit.dim() == cells.dim() {
        true => Cow::Borrowed(cells),
        false => Cow::Owned(cells.select(fit.kept())?),
    };
    let peers = Peers::new(
        (0..states.len()).map(|s| baseline.get(0, s)).collect(),
        fit.dim(),
    )?;
    let mut tester = Tester::new(options, cells.variables(), &states, fit.method);
    for (group, label) in cells.groups().iter().enumerate() {
        let sample = cells
            .of_group(group)
            .map(|(state, cell)| (places[&cells.states()[state]], cell));
        let sample: Vec<_> = sample.collect();
        if !sample.is_empty() {
            tester.test(label, &sample, &peers, cells.groups().len())?;
        }
    }
    tester.finish(&baseline, Reference::Baseline, warnings)
}

/// Refuses to leave out a variable whose relation in the baseline does not hold in the new rows.
fn check_dropped(
    fit: &Fit,
    baseline: &Cells,
    new: &Cells,
    places: &HashMap<&String, usize>,
) -> Result<()> {
    let mut all = baseline.within()?;
    all.add(&new.within()?)?;
    let factor = all.cholesky();
    for relation in fit.factor.dropped() {
        let mut holds = !factor.kept().contains(&relation.column());
        for (_, state, cell) in new.iter() {
            if let Some(peer) = baseline.get(0, places[&new.states()[state]]) {
                holds &= relation.holds_for(&cell.separation(peer)?);
            }
        }
        if !holds {
            let how = match &baseline.names(&relation.sources())[..] {
                [] => "constant".to_owned(),
                sources => format!("a linear function of {}", Names(sources)),
            };
            return Err(Error::Unsuitable(format!(
                "'{}' is {how} within the baseline's states but not in the rows to chart, so the \
                 baseline does not show how much it may vary; leave it out, or use a baseline in \
                 which it varies",
                baseline.variables()[relation.column()]
            )));
        }
    }
    Ok(())
}

fn warnings(fit: &Fit, baseline: &Cells, new_states: &[String]) -> Result<Vec<Warning>> {
    let mut warnings = fit.warnings.clone();
    let checks = Checks::new(baseline, fit.kept())?;
    for failed in checks.warnings(fit.method, Some(Remedy::Transform), Remedy::Transform) {
        warnings.push(Warning::Note(format!(
            "in the baseline, {failed}; `chart --screen` on the baseline's file finds outliers"
        )));
    }
    if !new_states.is_empty() {
        warnings.push(Warning::Note(format!(
            "the baseline has no rows in the state(s) {}; such a row counts as rare, and its \
             measurements have no mean to be tested against",
            Names(new_states)
        )));
    }
    Ok(warnings)
}
