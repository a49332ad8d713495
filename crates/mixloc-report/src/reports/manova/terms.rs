//! The tests of each term: of all responses together, and of each alone.

use mixloc_stats::linear::{Anova, LinearModel, SumsOfSquares, Term};
use serde_json::{Value, json};

use super::criteria::{self, Tests};
use crate::{
    document::{Report, Table},
    json, number,
    reports::headline::{WILKS_HEADINGS, f_df, wilks_cells},
};

/// Every term is shown as text, up to this many rows.
const TEXT_ROWS: usize = 300;

pub(super) fn type_number(model: &LinearModel) -> u8 {
    if model.sums_of_squares == SumsOfSquares::Type3 {
        3
    } else {
        2
    }
}

pub(super) fn describe(report: &mut Report, model: &LinearModel) {
    let tests: Vec<Option<Tests>> = model
        .terms
        .iter()
        .map(|term| term.test.as_ref().map(Tests::new))
        .collect();
    let object = |(term, tests): (&Term, &Option<Tests>)| term_json(term, tests.as_ref(), model);
    report.fields(json!({
        "type": type_number(model),
        "terms": json::array(model.terms.iter().zip(&tests), object),
    }));
    // One term's tests are those of the headline.
    if model.terms.len() > 1 {
        let mut wilks = Table::new(format!("Terms (type {})", type_number(model)), &["term"])
            .numbers(&WILKS_HEADINGS)
            .words(&["method"])
            .numbers(&["eta2"]);
        wilks.text_rows = TEXT_ROWS;
        let mut others = criteria::table("Other criteria of the terms", &["term"]);
        for (term, tests) in model.terms.iter().zip(&tests) {
            let mut row = vec![term.name.clone()];
            if let Some(tests) = tests {
                row.extend(wilks_cells(tests.wilks));
                row.push(number::significant(tests.eta_squared, 3));
                if tests.eigenvalues.len() > 1 {
                    tests.add_rows(&mut others, &[&term.name]);
                }
            }
            row.resize(wilks.columns.len(), number::ABSENT.to_owned());
            wilks.rows.push(row);
        }
        if others.rows.len() < 3 * model.terms.len() {
            others
                .notes
                .push("For the other terms, the four criteria are one test.".to_owned());
        }
        report.table(wilks);
        report.table(others);
    }
    if model.responses.len() > 1 {
        report.table(alone(model));
    }
    within(report, model);
}

/// The tests in single responses, of the within terms or of the others.
fn singles(model: &LinearModel, are_within: bool) -> impl Iterator<Item = (&Term, &Anova)> {
    let terms = model
        .terms
        .iter()
        .filter(move |term| term.is_within == are_within);
    terms.flat_map(|term| term.responses.iter().map(move |anova| (term, anova)))
}

fn alone(model: &LinearModel) -> Table {
    let mut table = Table::new("Each response alone", &["term", "response"])
        .numbers(&["F", "df", "p", "Holm p", "eta2"])
        .words(&["method"]);
    for (term, anova) in singles(model, false) {
        table.rows.push(vec![
            term.name.clone(),
            anova.response.clone(),
            number::side(anova.f.value),
            f_df(&anova.f),
            number::p_cell(&anova.p_value),
            number::p_cell(&anova.adjusted),
            number::significant(anova.eta_squared, 3),
            number::row_method(&anova.p_value, &anova.adjusted),
        ]);
    }
    table
}

/// The univariate tests of the within terms, and how far their contrasts are from spherical.
fn within(report: &mut Report, model: &LinearModel) {
    let labels = &["term", "response"][..model.responses.len().min(2)];
    let mut tests = Table::new("Univariate tests within subjects", labels)
        .numbers(&["F", "df", "p", "p (GG)", "p (HF)", "eta2"]);
    let mut spheres = Table::new("Sphericity", labels).numbers(&[
        "epsilon (GG)",
        "epsilon (HF)",
        "Mauchly's W",
        "p",
    ]);
    // A within term's interactions follow it, one for each between term, and share its error.
    let between = model.terms.iter().filter(|term| !term.is_within).count();
    let own: Vec<&Term> = model.terms[between..].iter().step_by(between + 1).collect();
    for (term, anova) in singles(model, true) {
        let Some(corrected) = anova.sphericity else {
            continue;
        };
        let names = || {
            [term.name.clone(), anova.response.clone()]
                .into_iter()
                .take(labels.len())
        };
        let p_values = [anova.p_value, corrected.p_value_gg, corrected.p_value_hf];
        let mut row: Vec<String> = names()
            .chain([number::side(anova.f.value), f_df(&anova.f)])
            .collect();
        row.extend(p_values.iter().map(number::p_cell));
        row.push(number::significant(anova.eta_squared, 3));
        tests.rows.push(row);
        if own.contains(&term) && anova.f.df1 > term.df as f64 {
            let cells = [
                Some(number::side(corrected.epsilon_gg)),
                Some(number::side(corrected.epsilon_hf)),
                corrected.mauchly.map(|test| number::side(test.statistic)),
                corrected.mauchly.map(|test| number::p_cell(&test.p_value)),
            ];
            spheres
                .rows
                .push(names().chain(cells.map(criteria::or_absent)).collect());
        }
    }
    let method = singles(model, true)
        .next()
        .map(|(_, anova)| anova.p_value.method);
    tests.notes.extend(method.map(|method| {
        format!(
            "The first p is {method} if the contrasts are spherical. Those of Greenhouse and Geisser (GG) and of \
             Huynh and Feldt (HF) do without that, and are approximate."
        )
    }));
    spheres
        .notes
        .push("Mauchly's p is approximate. A term's interactions share its row.".to_owned());
    report.table(tests);
    report.table(spheres);
}

fn term_json(term: &Term, tests: Option<&Tests>, model: &LinearModel) -> Value {
    let start = json!({ "name": term.name, "df": term.df, "within": term.is_within });
    let only = term
        .responses
        .first()
        .filter(|_| term.is_within && model.responses.len() == 1);
    let rest = json!({
        "responses": json::array(&term.responses, anova_json),
        "univariate": only.map(anova_json),
        "mauchly": only.map(mauchly_json),
    });
    json::merged(
        json::merged(start, tests.map_or_else(Tests::absent, Tests::json)),
        rest,
    )
}

fn anova_json(anova: &Anova) -> Value {
    let test = json!({
        "name": anova.response,
        "sum_of_squares": anova.sum_of_squares,
        "error_sum_of_squares": anova.error_sum_of_squares,
        "f": anova.f.value,
        "df1": anova.f.df1,
        "df2": anova.f.df2,
        "eta_squared": anova.eta_squared,
    });
    let test = json::merged(
        json::merged(test, json::p_value(&anova.p_value)),
        json::adjusted(&anova.adjusted),
    );
    let corrections = anova.sphericity.map(|corrected| {
        json!({
            "epsilon_gg": corrected.epsilon_gg,
            "p_value_gg": corrected.p_value_gg.value,
            "log_p_value_gg": corrected.p_value_gg.ln_value,
            "method_gg": corrected.p_value_gg.method.to_string(),
            "epsilon_hf": corrected.epsilon_hf,
            "p_value_hf": corrected.p_value_hf.value,
            "log_p_value_hf": corrected.p_value_hf.ln_value,
            "method_hf": corrected.p_value_hf.method.to_string(),
            "mauchly": mauchly_json(anova),
        })
    });
    json::merged(test, json!(corrections))
}

fn mauchly_json(anova: &Anova) -> Value {
    let test = anova.sphericity.and_then(|corrected| corrected.mauchly);
    json!(test.map(|test| json::test(test.statistic, &test.p_value)))
}
