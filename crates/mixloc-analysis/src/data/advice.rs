//! Noticing that a study is not what the request takes it for.

use mixloc_dist::{ChiSquared, g_squared};
use mixloc_table::{Kind, Levels, Loss};

use super::plan::Plan;
use crate::{
    error::Result,
    notes::{Gaps, Notes},
    reading::Input,
};

/// In larger files, identifiers are followed only if they repeat in the first rows, as that takes memory.
const SMALL_BYTES: u64 = 32 << 20;
/// The most columns that are followed.
const MOST_SUSPECTS: usize = 3;
/// Dropping more than this share of the rows is worth a warning.
const COSTLY: f64 = 0.1;
/// Losses fall unevenly if the G test of them has a p-value below this.
const UNEVEN: f64 = 0.05;

impl Input<'_> {
    /// Lets the scan warn of an unused identifier that repeats, and of costly or uneven dropping,
    /// for which it names `way_to_keep`. Call it when the plan is otherwise complete.
    pub(crate) fn watch(&self, plan: &mut Plan, way_to_keep: Option<&'static str>) -> Result<()> {
        plan.way_to_keep = way_to_keep;
        if !plan.subjects.is_empty() {
            return Ok(());
        }
        let is_small = self.source.size().is_some_and(|bytes| bytes <= SMALL_BYTES);
        let (others, used) = (self.others()?, plan.label_names(0..plan.shape().1));
        let is_unique =
            |name: &String| others.iter().filter(|other| other.name == *name).count() == 1;
        let suspects = others.iter().filter(|field| {
            field.repeats || (is_small && field.kind == Kind::Identifier && is_id(&field.name))
        });
        let suspects =
            suspects.filter(|field| !used.contains(&field.name) && is_unique(&field.name));
        plan.suspect(suspects.take(MOST_SUSPECTS).cloned().collect());
        Ok(())
    }
}

fn is_id(name: &str) -> bool {
    let name = name.to_lowercase();
    name.ends_with("id")
        || ["subj", "patient", "participant"]
            .iter()
            .any(|word| name.contains(word))
}

/// The warning for a column with fewer levels than the `rows` that have one.
pub(super) fn repeated_subjects(levels: &Levels, rows: usize) -> Option<String> {
    let (name, count) = (levels.column(), levels.sorted().len());
    (1 < count && count < rows).then(|| {
        format!(
            "'{name}' looks like an identifier, and its {count} values fill {rows} rows, which the test \
             takes as independent; if a value is one subject, name the column with --subject, or, if it \
             is a block, with --strata"
        )
    })
}

/// What the groups lost, from the `sizes` that they kept.
pub(super) fn gaps_of_losses(groups: &[String], sizes: &[u64], losses: &[Loss]) -> Gaps {
    let mut gaps = Gaps::new(groups.to_vec(), sizes.to_vec());
    for loss in losses {
        let group = gaps.group(&loss.labels.join("/"));
        gaps.rows[group] += loss.rows;
        gaps.dropped[group] += loss.rows;
        for missing in loss.missing.iter().filter(|missing| !missing.is_optional) {
            gaps.add(&missing.column, group, missing.rows);
        }
    }
    gaps
}

/// Notes what is missing, with a warning if keeping the rows would help.
pub(super) fn note_gaps(notes: &mut Notes, plan: &Plan, mut gaps: Gaps) {
    if gaps.columns.is_empty() {
        return;
    }
    gaps.are_kept = plan.keeps_gaps;
    let advice = plan
        .way_to_keep
        .filter(|_| !plan.keeps_gaps)
        .and_then(|way| advise(&gaps, &plan.outcome_names(), way));
    gaps.is_notable = plan.keeps_gaps || advice.is_some();
    notes.warn(advice);
    notes.gaps = Some(gaps);
}

fn advise(gaps: &Gaps, outcomes: &[String], way_to_keep: &str) -> Option<String> {
    // A row that lacks a covariate, or all of its outcomes, cannot be kept.
    let (own, others): (Vec<_>, Vec<_>) = gaps
        .columns
        .iter()
        .partition(|(name, _)| outcomes.contains(name));
    let could_keep = |group: usize| {
        let in_all = own
            .iter()
            .map(|(_, counts)| counts[group])
            .min()
            .filter(|_| own.len() == outcomes.len());
        let in_others = others.iter().map(|(_, counts)| counts[group]).max();
        gaps.dropped[group] > in_all.max(in_others).unwrap_or(0)
    };
    if !(0..gaps.groups.len()).any(could_keep) {
        return None;
    }
    let (dropped, rows) = (
        gaps.dropped.iter().sum::<u64>(),
        gaps.rows.iter().sum::<u64>(),
    );
    let share = |group: &usize| gaps.dropped[*group] as f64 / gaps.rows[*group] as f64;
    let cost = if is_uneven(gaps) {
        let by_share = |a: &usize, b: &usize| share(a).total_cmp(&share(b));
        let all = || 0..gaps.groups.len();
        let [most, least] = [all().max_by(by_share)?, all().min_by(by_share)?].map(|group| {
            format!(
                "{} of {} in '{}'",
                gaps.dropped[group], gaps.rows[group], gaps.groups[group]
            )
        });
        format!(
            "rows were dropped unevenly ({most}, {least}), which can make groups differ that do not"
        )
    } else if dropped as f64 > COSTLY * rows as f64 {
        format!("{dropped} of {rows} rows were dropped for missing values, which costs power")
    } else {
        return None;
    };
    Some(format!(
        "{cost}; {way_to_keep} uses every row that has an outcome"
    ))
}

fn is_uneven(gaps: &Gaps) -> bool {
    let split = gaps.dropped.iter().zip(&gaps.rows);
    let table: Vec<Vec<u64>> = split
        .map(|(&dropped, &rows)| vec![dropped, rows - dropped])
        .collect();
    // Two or three rows are no evidence, whatever chi-square says of them.
    let is_several = gaps.dropped.iter().sum::<u64>() > 3;
    let tail = ChiSquared::new(table.len() as f64 - 1.0).and_then(|law| law.sf(g_squared(&table)));
    is_several && tail.is_ok_and(|p| p < UNEVEN)
}
