//! The chart of a baseline against itself.

use mixloc_linalg::Summary;

use super::{
    options::ChartOptions,
    results::{Chart, Reference},
    two_sample::{Peers, Tester, fit},
};
use crate::{Cells, Checks, Error, Remedy, Result, error::check_level};

/// Screens a baseline: tests each group of the cells against all the others together, as
/// [`against_baseline`](super::baseline::against_baseline) would.
///
/// Each p-value is exact on the same terms. Several bad subgroups can hide one another, so screen
/// again after leaving some out.
///
/// # Errors
/// With one group, too few rows, or nothing that varies.
///
/// ```
/// use mixloc_stats::{Cells, ChartOptions, monitoring::screen};
///
/// let value = |i: i32| if i == 17 { 40.0 } else { f64::from(i % 7) };
/// let rows = (0..30).map(|i| (i.to_string(), "", [value(i)]));
/// let chart = screen(&Cells::from_rows(&["width"], rows)?, &ChartOptions::default())?;
/// let mut signals = chart.subgroups.iter().filter(|subgroup| subgroup.signal.is_some());
/// assert_eq!(signals.next().unwrap().label, "17");
/// assert!(signals.next().is_none());
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
pub fn screen(cells: &Cells, options: &ChartOptions) -> Result<Chart> {
    check_level(options.alpha)?;
    let cells = cells.observed()?;
    let groups = cells.groups().len();
    if groups < 2 {
        return Err(Error::Unsuitable(
            "screening tests each subgroup against the others, but there is only one; leave out \
             `--subgroup` to screen single rows"
                .to_owned(),
        ));
    }
    let whole = cells.without_groups()?;
    let mut fit = fit(&whole, 1)?;
    if whole.states().len() == 1 {
        fit = fit.with_variables(&whole)?;
    }
    let checks = Checks::new(&whole, fit.kept())?;
    let failed = checks.warnings(fit.method, Some(Remedy::Transform), Remedy::Transform);
    let cells = if fit.dim() == cells.dim() {
        cells
    } else {
        cells.select(fit.kept())?
    };
    let whole = whole.select(fit.kept())?;

    // A subgroup's peers in a state are the cells before it and those after it. Nothing is
    // subtracted, so a wild subgroup leaves no trace in them.
    let empty = Summary::new(fit.dim());
    let mut before = vec![empty.clone(); whole.states().len()];
    let mut after = vec![Vec::<Summary>::new(); whole.states().len()];
    let mut later = before.clone();
    for group in (0..groups).rev() {
        for (state, cell) in cells.of_group(group) {
            after[state].push(later[state].clone());
            later[state].merge(cell)?;
        }
    }
    let mut tester = Tester::new(options, cells.variables(), whole.states(), fit.method);
    for (group, label) in cells.groups().iter().enumerate() {
        let sample: Vec<_> = cells.of_group(group).collect();
        let mut others = Vec::new();
        for &(state, cell) in &sample {
            let mut rest = after[state].pop().unwrap_or_else(|| empty.clone());
            rest.merge(&before[state])?;
            before[state].merge(cell)?;
            others.push((state, rest));
        }
        let mut peers: Vec<_> = (0..before.len()).map(|state| whole.get(0, state)).collect();
        others
            .iter()
            .for_each(|(state, rest)| peers[*state] = Some(rest));
        tester.test(label, &sample, &Peers::new(peers, fit.dim())?, groups)?;
    }
    tester.finish(&whole, Reference::Others, [fit.warnings, failed].concat())
}
