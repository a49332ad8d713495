//! Whether the advice on unequal spread comes when it is needed, and seldom otherwise.

use std::fmt::Write;

use mixloc_analysis::{Compare, Request, Session, Source, Values};

use super::departures::{CLEAN, Sample, Setting};
use crate::{Result, figures::Figures};

const ALPHA: f64 = 0.05;
const STUDIES: u64 = 2_000;
/// The most of all null studies that may be rejected with no warning, and of clean ones that may be warned.
const MOST_SILENT: f64 = 0.08;
const MOST_WARNED: f64 = 0.05;

/// Whether `compare` rejects, warns at all, and names `--unequal`.
fn outcome(sample: &Sample) -> Result<[bool; 3]> {
    let columns = sample
        .names
        .iter()
        .enumerate()
        .map(|(j, name)| (name.as_str(), Values::floats(sample.column(j))));
    let arms = Values::integers(Vec::from_iter(
        sample.groups.iter().map(|&group| group as i64),
    ));
    let names: Vec<&str> = sample.names.iter().map(String::as_str).collect();
    let (continuous, categorical) = names.split_at(sample.continuous);
    let source = Source::columns("study", columns.chain([("arm", arms)]));
    let found = Compare::new("arm", categorical, continuous).run(source, &Session::default())?;
    let warnings = &found.notes.warnings;
    Ok([
        found.result.p_value().value <= ALPHA,
        !warnings.is_empty(),
        warnings.iter().any(|warning| warning.contains("--unequal")),
    ])
}

pub(super) fn run() -> Result<Vec<Figures>> {
    let mut text = "| Yes/no + continuous | SD doubled: rejected | told of `--unequal` | rejected with no warning | Clean: any warning |\n\
                    |---|--:|--:|--:|--:|\n"
        .to_owned();
    let mut is_met = true;
    for (binary, continuous) in [(0, 1), (1, 1), (1, 2), (0, 3), (1, 4)] {
        let clean = Setting {
            sizes: [10, 40],
            binary,
            continuous,
            ..CLEAN
        };
        let [rejected, told, silent] = Setting {
            spread: 2.0,
            ..clean
        }
        .rates(STUDIES, |sample, _| {
            let [rejects, warns, names] = outcome(&sample)?;
            Ok([rejects, names, rejects && !warns])
        })?;
        let [_, warned, _] = clean.rates(STUDIES, |sample, _| outcome(&sample))?;
        writeln!(
            text,
            "| {binary} + {continuous} | {rejected:.3} | {told:.3} | {silent:.3} | {warned:.3} |"
        )?;
        is_met &= silent <= MOST_SILENT && warned <= MOST_WARNED;
    }
    if !is_met {
        return Err(format!("the advice on spread misses its aim:\n{text}").into());
    }
    Ok(vec![Figures {
        page: "docs/robustness.md",
        name: "advice",
        text,
    }])
}
