//! What the command adds to the report: the margins, Bonferroni's tests, and other correlations.

use mixloc_analysis::{AtCorrelation, Planning};
use mixloc_power::{Margins, Outcome, SampleSize};
use serde_json::{Value, json};

use super::{
    planned::Planned,
    protocol::{assumptions, paragraph, rival},
    result::planned_json,
    words::{outcome, sizes},
};
use crate::{
    Report,
    document::{Table, Topic},
    json,
    label::list,
    plot::power,
};

impl<'a> Report<'a> {
    pub(crate) fn planning(planning: &'a Planning, warnings: &[String]) -> Self {
        let Planning {
            design,
            origin,
            margins,
            correlations,
            ..
        } = planning;
        let mut all: Vec<Planned> = planning.tests.iter().map(Planned::of).collect();
        let mut report = Report::power(design, origin, &all[0], &all[1..], warnings).detached();
        let assumed = margins.as_ref().map(|own| assumptions(design, own));
        report.methods = paragraph(design, &all[0], assumed.or(planning.effect.clone()));
        for line in margins.iter().flat_map(lines) {
            report.fact(Topic::Design, line);
        }
        let bonferroni = planning.bonferroni.as_ref().map(Planned::of);
        report.fields(json!({
            "margins": margins.as_ref().map(margins_json),
            "bonferroni": bonferroni.as_ref().map(planned_json),
        }));
        if let Some(bonferroni) = bonferroni {
            let line = format!(
                "each outcome alone, by Bonferroni: {}",
                outcome(&bonferroni)
            );
            report.fact(Topic::Others, line);
            report.methods += &format!(" {}", rival(design, &bonferroni));
            if !all.contains(&bonferroni) {
                all.push(bonferroni);
            }
        }
        report.table(correlation_table(correlations));
        let given = margins.as_ref().map_or(0.0, Margins::correlation);
        let mut report: Report<'a> = report;
        report.draw(move || {
            let curves = power::curves(&Vec::from_iter(&all));
            curves
                .into_iter()
                .chain(power::correlations(correlations, given))
                .collect()
        });
        report
    }
}

/// A line for each outcome, and one for their correlation.
fn lines(margins: &Margins) -> Vec<String> {
    let line = |Outcome {
                    name, values, sd, ..
                }: &Outcome| {
        let values = list(&Vec::from_iter(values.iter().map(f64::to_string)));
        match sd {
            None => format!("{name}: rates {values}"),
            Some(sd) => format!("{name}: means {values}; SD {sd}"),
        }
    };
    let (outcomes, correlation) = (margins.outcomes(), margins.correlation());
    let joint =
        (outcomes.len() > 1).then(|| format!("each two outcomes correlate by {correlation}"));
    outcomes.iter().map(line).chain(joint).collect()
}

fn margins_json(margins: &Margins) -> Value {
    let outcome = |own: &Outcome| json!({"name": own.name, "values": own.values, "sd": own.sd});
    json!({
        "outcomes": json::array(margins.outcomes(), outcome),
        "correlation": margins.correlation(),
    })
}

/// A table for the page alone.
fn correlation_table(all: &[AtCorrelation]) -> Table {
    let target = all.first().map_or(0.0, |own| own.sizes[0].target);
    let title = format!("Subjects for a power of {target}, by the correlation");
    let mut table = Table::new(title, &["correlation"]);
    for size in all.iter().take(1).flat_map(|own| &own.sizes) {
        table = table
            .numbers(&[format!("n for {}", size.power.test)])
            .words(&["method"]);
    }
    let cells = |size: &SampleSize| [sizes(&size.power.n), size.power.method.to_string()];
    let row = |own: &AtCorrelation| {
        let cells = own.sizes.iter().flat_map(cells);
        [own.correlation.to_string()]
            .into_iter()
            .chain(cells)
            .collect()
    };
    table.rows.extend(all.iter().map(row));
    table
        .notes
        .push("Sampled sizes are rough, but for those that the result above gives.".to_owned());
    table.text_rows = 0;
    table
}
