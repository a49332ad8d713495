//! The report on the tests of a design.

use mixloc_power::{Design, Note, Power};
use serde_json::{Value, json};

use super::{
    planned::Planned,
    protocol::paragraph,
    words::{adjustments, conditions, describe, in_all, outcome, percent, shape, sizes},
};
use crate::{
    Report,
    document::{Table, Topic},
    json, number,
    plot::power,
};

impl<'a> Report<'a> {
    /// The report on a design that was read from `file`: on the `main` test, and on `others` beside
    /// it. `warnings` are the caller's own, such as why a test is missing.
    pub fn power(
        design: &Design,
        file: &str,
        main: &'a Planned,
        others: &'a [Planned],
        warnings: &[String],
    ) -> Self {
        let all = move || std::iter::once(main).chain(others);
        let (power, (name, reference)) = (&main.power, describe(&main.power, design));
        let subject = if main.target.is_some() {
            "Sample size for"
        } else {
            "Power of"
        };
        let mut report = Report::new(format!("{subject} {name}"));
        report.fact(Topic::Design, format!("{file}: {}", shape(design, power)));
        for adjustment in adjustments(design) {
            report.fact(Topic::Adjusted, adjustment);
        }
        report.fact(Topic::Level, conditions(power, design));
        let outcome = outcome(main);
        report.summary = format!("For {name} at the {} level, {outcome}.", power.alpha);
        report.fact(Topic::Result, outcome);
        if let Some(dropout) = design.conduct().dropout {
            let (lost, left) = (percent(dropout), in_all(&power.completers));
            report.fact(
                Topic::Result,
                format!("that is for the {left} who are left when {lost} drop out"),
            );
        }
        if main.exhaustive == Some(false) {
            let doubt = "the smaller designs that were tried fall short, but not every one was computed exactly";
            report.fact(Topic::Result, doubt);
        }
        if !others.is_empty() {
            report.table(table(
                "The tests side by side",
                all().map(|planned| &planned.power),
            ));
        }
        report.table(table(
            "Power against sample size",
            all().flat_map(Planned::listed_curve),
        ));

        report.fields(planned_json(main));
        report.fields(json!({
            "alpha": power.alpha,
            "tables": power.tables.to_string(),
            "state_totals": power.state_totals,
            "groups": design.groups(),
            "covariates": design.covariates(),
            "covariate_r2": design.conduct().covariate_r2,
            "pair_correlation": design.conduct().pair_correlation,
            "dropout": design.conduct().dropout,
            "tests": (!others.is_empty()).then(|| json::array(all(), planned_json)),
        }));
        report.warn(warnings);
        report.warn(&notes(
            &all().map(|planned| &planned.power).collect::<Vec<_>>(),
        ));
        report.methods = paragraph(design, main, None);
        report.references = vec![reference];
        report.draw(move || {
            power::curves(&all().collect::<Vec<_>>())
                .into_iter()
                .collect()
        });
        report
    }
}

/// Each note once, after the names of its tests if there are several.
fn notes(powers: &[&Power]) -> Vec<String> {
    let sentence = |note: &Note| {
        let has_it = |power: &&&Power| {
            power
                .notes
                .iter()
                .any(|own| own.to_string() == note.to_string())
        };
        let names: Vec<_> = powers
            .iter()
            .filter(has_it)
            .map(|power| power.test.name())
            .collect();
        match powers {
            [_] => note.to_string(),
            _ => format!("{}: {note}", names.join(", ")),
        }
    };
    powers
        .iter()
        .flat_map(|power| &power.notes)
        .map(sentence)
        .collect()
}

fn table<'p>(title: &str, powers: impl Iterator<Item = &'p Power>) -> Table {
    let mut table = Table::new(title, &["test"])
        .numbers(&["n", "in all", "power"])
        .words(&["method"]);
    table.text_rows = usize::MAX;
    table.rows.extend(powers.map(|power| {
        vec![
            power.test.to_string(),
            sizes(&power.n),
            power.n.iter().sum::<u64>().to_string(),
            if power.power < 1e-4 {
                number::significant(power.power, 2)
            } else {
                format!("{:.4}", power.power)
            },
            number::method(power.method, power.standard_error),
        ]
    }));
    table
}

fn power_json(power: &Power) -> Value {
    json!({
        "test": power.test.name(),
        "power": power.power,
        "method": power.method.to_string(),
        "standard_error": power.standard_error,
        "n": power.n,
        "completers": power.completers,
        "effects": power.effects.map(|effects| effects.to_string()),
        "replicates": power.replicates,
        "seed": power.seed,
        "share_excluded": power.excluded,
        "share_undefined": power.undefined,
    })
}

pub(super) fn planned_json(planned: &Planned) -> Value {
    let more = json!({
        "target": planned.target,
        "exhaustive": planned.exhaustive,
        "curve": planned.is_listed.then(|| json::array(&planned.curve, power_json)),
    });
    json::merged(power_json(&planned.power), more)
}
