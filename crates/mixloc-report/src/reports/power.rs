//! The report of power and sample size.

use mixloc_dist::Method;
use mixloc_power::{Design, Note, Power, SampleSize, Test};
use serde_json::{Value, json};

use super::references::{
    DE_LEON_CARRIERE, DE_LEON_ZHU, HOTELLING, KHAMIS, MUDHOLKAR_SUBBAIAH, WILKS,
};
use crate::{
    Report,
    document::{Table, Topic},
    json,
    label::{counted, list},
    number,
    plot::power,
};

/// What was found for one test of a design: its power, or the sample size for a target.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Planned {
    pub(crate) power: Power,
    pub(crate) target: Option<f64>,
    /// Whether every smaller design is known to miss the target.
    exhaustive: Option<bool>,
    pub(crate) curve: Vec<Power>,
    /// Whether the curve is in the text and the JSON, and not only in the plot.
    is_listed: bool,
}

impl From<Power> for Planned {
    fn from(power: Power) -> Self {
        Self {
            power,
            target: None,
            exhaustive: None,
            curve: Vec::new(),
            is_listed: false,
        }
    }
}

impl From<SampleSize> for Planned {
    fn from(size: SampleSize) -> Self {
        Self {
            target: Some(size.target),
            exhaustive: Some(size.exhaustive),
            ..size.power.into()
        }
    }
}

impl Planned {
    /// Whether the power, or a point of its curve, was simulated.
    pub fn is_sampled(&self) -> bool {
        self.listed_curve()
            .iter()
            .chain([&self.power])
            .any(|power| power.method == Method::Sampled)
    }

    /// Adds the power at other sizes, for every form of the report.
    pub fn with_curve(self, curve: Vec<Power>) -> Self {
        Self {
            is_listed: true,
            ..self.with_plotted_curve(curve)
        }
    }

    /// Adds the power at other sizes, for the plot alone.
    pub fn with_plotted_curve(self, curve: Vec<Power>) -> Self {
        Self { curve, ..self }
    }

    fn listed_curve(&self) -> &[Power] {
        if self.is_listed { &self.curve } else { &[] }
    }
}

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
        let (power, (name, reference)) = (&main.power, describe(main.power.test, design));
        let subject = if main.target.is_some() {
            "Sample size for"
        } else {
            "Power of"
        };
        let mut report = Report::new(format!("{subject} {name}"));
        report.fact(Topic::Design, format!("{file}: {}", shape(design)));
        report.fact(Topic::Level, conditions(power, design));
        let outcome = outcome(main);
        report.summary = format!("For {name} at the {} level, {outcome}.", power.alpha);
        report.fact(Topic::Result, outcome);
        if main.exhaustive == Some(false) {
            let doubt = "the next smaller designs fall short, but not every smaller one was computed exactly";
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
            "tests": (!others.is_empty()).then(|| json::array(all(), planned_json)),
        }));
        report.warn(warnings);
        report.warn(&notes(
            &all().map(|planned| &planned.power).collect::<Vec<_>>(),
        ));
        report.methods = format!(
            "Power was found for {name} at the {} level, under the general location model{}",
            power.alpha,
            how(power)
        );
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

/// A test's name in a sentence, and its source.
fn describe(test: Test, design: &Design) -> (&'static str, &'static str) {
    let mixed = if design.is_one_sample() {
        DE_LEON_CARRIERE
    } else {
        DE_LEON_ZHU
    };
    match test {
        Test::Lrt => ("the likelihood ratio test for mixed data", mixed),
        Test::Hotelling => ("Hotelling's T2 test", HOTELLING),
        Test::Manova => ("Wilks' test", WILKS),
        Test::Fisher => (
            "the step-down test with Fisher's combination",
            MUDHOLKAR_SUBBAIAH,
        ),
        Test::Tippett => (
            "the step-down test with Tippett's combination",
            MUDHOLKAR_SUBBAIAH,
        ),
        Test::Mahalanobis => ("the Mahalanobis distance test", mixed),
        Test::Matusita => ("the Matusita distance test", mixed),
        Test::Bonferroni => ("separate tests with Bonferroni's bound", mixed),
        Test::MaxT => ("the max t permutation test", KHAMIS),
        other => (other.name(), mixed),
    }
}

fn shape(design: &Design) -> String {
    let groups = if design.is_one_sample() {
        "one sample against a standard".to_owned()
    } else {
        format!(
            "{} groups ({})",
            design.groups().len(),
            list(design.groups())
        )
    };
    let (states, variables) = (design.states().len(), design.variables().len());
    format!(
        "{groups}, {}, {}",
        counted(states, "state"),
        counted(variables, "continuous variable")
    )
}

fn conditions(power: &Power, design: &Design) -> String {
    let mut text = power.alpha.to_string();
    if design.states().len() > 1 {
        text += &format!(", over {} tables", power.tables);
    }
    text.extend(
        power
            .state_totals
            .as_ref()
            .map(|totals| format!(", given the state totals {}", sizes(totals))),
    );
    text
}

fn sizes(n: &[u64]) -> String {
    list(&n.iter().map(u64::to_string).collect::<Vec<_>>())
}

fn digits(power: &Power) -> String {
    let digits = if power.method == Method::Exact {
        number::MAIN
    } else {
        number::SIDE
    };
    number::significant(power.power, digits)
}

fn outcome(planned: &Planned) -> String {
    let power = &planned.power;
    let mut how = number::method(power.method, power.standard_error);
    how.extend(
        power
            .replicates
            .zip(power.seed)
            .map(|(count, seed)| format!(", {count} studies, seed {seed}")),
    );
    let mut size = format!("n = {}", sizes(&power.n));
    if power.n.len() > 1 {
        size += &format!(" ({} in all)", power.n.iter().sum::<u64>());
    }
    match planned.target {
        Some(target) => format!(
            "{size} reaches the target {target}, with power {} ({how})",
            digits(power)
        ),
        None => format!("the power is {} ({how}) at {size}", digits(power)),
    }
}

fn how(power: &Power) -> String {
    match power.replicates.zip(power.seed) {
        Some((count, seed)) => format!(", from {count} simulated studies (seed {seed})."),
        None => ", by exact computation.".to_owned(),
    }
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
        "replicates": power.replicates,
        "seed": power.seed,
        "share_excluded": power.excluded,
        "share_undefined": power.undefined,
    })
}

fn planned_json(planned: &Planned) -> Value {
    let more = json!({
        "target": planned.target,
        "exhaustive": planned.exhaustive,
        "curve": planned.is_listed.then(|| json::array(&planned.curve, power_json)),
    });
    json::merged(power_json(&planned.power), more)
}
