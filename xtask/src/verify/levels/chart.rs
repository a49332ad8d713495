//! The false-alarm rates of charts.

use mixloc_dist::stream_seed;
use mixloc_power::{Design, simulate};
use mixloc_stats::{Cells, Chart, ChartOptions, Standard, chart, monitoring};
use rayon::prelude::*;

use crate::{Result, figures::Figures};

/// Each figure is from this many baselines, with this many subgroups charted against each.
const BASELINES: u64 = 1_000;
const SUBGROUPS: usize = 100;
const ALPHA: f64 = 0.0027;
/// An exact rate must be within this many standard errors of `ALPHA`.
const TOLERANCE: f64 = 3.5;

type Draw = fn(&Cells, &Cells) -> mixloc_stats::Result<Chart>;

/// Each way to chart: its heading, the size of a subgroup, and whether it claims to be exact.
const CHARTS: [(&str, usize, bool, Draw); 4] = [
    ("Single rows", 1, true, pooled),
    ("Subgroups of 5", 5, true, pooled),
    ("`--screen`", 0, true, |_, baseline| {
        monitoring::screen(baseline, &ChartOptions::default())
    }),
    (
        "`--baseline-as-standard`, subgroups of 5",
        5,
        false,
        |cells, baseline| {
            chart(
                cells,
                &Standard::estimate(baseline)?,
                &ChartOptions::default(),
            )
        },
    ),
];

fn pooled(cells: &Cells, baseline: &Cells) -> mixloc_stats::Result<Chart> {
    monitoring::against_baseline(cells, baseline, &ChartOptions::default())
}

pub(super) fn run() -> Result<Vec<Figures>> {
    let headings = CHARTS.map(|chart| chart.0).join(" | ");
    let mut text = format!("| Baseline rows | {headings} |\n|---:|---:|---:|---:|---:|\n");
    for rows in [30, 100, 500] {
        text += &format!("| {rows} |");
        for (heading, size, is_exact, draw) in CHARTS {
            let (rate, error) = false_alarms(rows, size, draw)?;
            if is_exact && (rate - ALPHA).abs() > TOLERANCE * error {
                return Err(format!(
                    "{heading}, {rows} baseline rows: the false-alarm rate is {rate}"
                )
                .into());
            }
            text += &format!(" {rate:.4} ({error:.4}) |");
        }
        text.push('\n');
    }
    Ok(vec![Figures {
        page: "docs/chart.md",
        name: "false-alarms",
        text,
    }])
}

/// The share of subgroups of `size` rows that signal, and its standard error over baselines.
fn false_alarms(rows: u64, size: usize, draw: Draw) -> Result<(f64, f64)> {
    let (shares, means) = ([0.85, 0.15], [vec![0.0, 0.0], vec![-1.0, 0.5]]);
    let design = Design::builder()
        .covariance(&[vec![1.0, 0.5], vec![0.5, 1.0]])
        .group(rows, &shares, &means)
        .group((SUBGROUPS * size.max(1)) as u64, &shares, &means)
        .build()?;
    let rate = |index| {
        let subjects: Vec<_> = simulate(&design, stream_seed(rows, index)).collect();
        let cells = |subjects: &[mixloc_power::Subject], size: usize| {
            let labelled = subjects.iter().enumerate().map(|(i, subject)| {
                (
                    (i / size).to_string(),
                    &design.states()[subject.state],
                    &subject.values,
                )
            });
            Cells::from_rows(&["a", "b"], labelled)
        };
        let (past, new) = subjects.split_at(rows as usize);
        let baseline = cells(past, if size == 0 { 1 } else { past.len() })?;
        let points = draw(&cells(new, size.max(1))?, &baseline)?.subgroups;
        Ok(
            points.iter().filter(|point| point.signal.is_some()).count() as f64
                / points.len() as f64,
        )
    };
    let rates = (0..BASELINES)
        .into_par_iter()
        .map(rate)
        .collect::<mixloc_stats::Result<Vec<f64>>>()?;
    let count = BASELINES as f64;
    let mean = rates.iter().sum::<f64>() / count;
    let squares: f64 = rates.iter().map(|rate| (rate - mean).powi(2)).sum();
    Ok((mean, (squares / (count * (count - 1.0))).sqrt()))
}
