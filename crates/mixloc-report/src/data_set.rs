//! Simulated subjects as CSV or JSON, written as they are drawn.

use std::{
    collections::HashSet,
    io::{self, Write},
};

use mixloc_analysis::Simulated;
use mixloc_power::{Design, Subject};
use serde_json::json;

use crate::printable;

/// The layout of the data sets that a design gives: any pair, the group, the state or each categorical
/// outcome that has a name, each variable, and any covariates.
///
/// ```
/// use mixloc_power::{Design, simulate};
/// use mixloc_report::DataSet;
///
/// let design = Design::builder().null(&[0.5, 0.5], &[]).group(2, &[0.0, 1.0], &[]).build()?;
/// let mut csv = Vec::new();
/// DataSet::new(&design).write_csv(simulate(&design, 1), &mut csv)?;
/// assert_eq!(csv, b"group,state\ng1,s2\ng1,s2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct DataSet<'a> {
    design: &'a Design,
    columns: Vec<String>,
    /// The usual name and the own of each column that had to give way.
    renamed: Vec<(String, String)>,
}

/// The labels of each group, and of each state in its columns.
struct Labels<T> {
    groups: Vec<T>,
    states: Vec<Vec<T>>,
}

impl<'a> DataSet<'a> {
    /// The layout for what `simulate` gave.
    pub fn of(simulated: &'a Simulated) -> Self {
        Self::new(&simulated.design)
    }

    /// The layout for `design`. If an outcome has the name of another column, such as `group`, that
    /// column gains an underscore.
    pub fn new(design: &'a Design) -> Self {
        let (outcomes, mut renamed) = (
            [design.categorical(), design.variables()].concat(),
            Vec::new(),
        );
        let mut unused = |usual: &str| {
            let mut name = usual.to_owned();
            while outcomes.iter().any(|own| own.eq_ignore_ascii_case(&name)) {
                name.push('_');
            }
            renamed.extend((name != usual).then(|| (usual.to_owned(), name.clone())));
            name
        };
        let has_state = design.categorical().is_empty();
        let labels = [
            ("pair", design.is_paired()),
            ("group", true),
            ("state", has_state),
        ];
        let labels = labels.into_iter().filter(|label| label.1);
        let mut columns: Vec<String> = labels.map(|label| unused(label.0)).collect();
        columns.extend_from_slice(&outcomes);
        columns.extend((1..=design.covariates()).map(|j| unused(&format!("covariate{j}"))));
        Self {
            design,
            columns,
            renamed,
        }
    }

    fn labels<T>(&self, write: impl Fn(&str) -> T) -> Labels<T> {
        let design = self.design;
        let state = |state: usize| match design.categorical() {
            [] => vec![write(&design.states()[state])],
            _ => design.levels(state).into_iter().map(&write).collect(),
        };
        Labels {
            groups: design.groups().iter().map(|name| write(name)).collect(),
            states: (0..design.states().len()).map(state).collect(),
        }
    }

    /// Writes a header and a row for each subject, with numbers that read back to the last bit.
    ///
    /// A name that a spreadsheet would run as a formula gets an apostrophe before it, and control
    /// characters are escaped; [`csv_warnings`](Self::csv_warnings) lists such names.
    ///
    /// # Errors
    /// If `out` fails, or a subject is not of this design.
    pub fn write_csv(
        &self,
        subjects: impl IntoIterator<Item = Subject>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let labels = self.labels(inert);
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(out);
        let write_rows = || {
            writer.write_record(self.columns.iter().map(|name| inert(name)))?;
            for subject in subjects {
                let (group, state) = labels.of(&subject)?;
                let Subject {
                    pair,
                    values,
                    covariates,
                    ..
                } = &subject;
                writer.serialize((pair.as_slice(), group, state, values, covariates))?;
            }
            Ok(writer.flush()?)
        };
        // The kind of an I/O error tells a closed pipe from a fault, so it must not be wrapped.
        write_rows().map_err(|error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }

    /// A sentence for each name that [`write_csv`](Self::write_csv) changes.
    pub fn csv_warnings(&self) -> Vec<String> {
        let Labels { groups, states } = self.labels(str::to_owned);
        let (names, mut seen) = (
            [groups, states.concat(), self.columns.clone()].concat(),
            HashSet::new(),
        );
        let changed = names
            .iter()
            .filter(|&name| inert(name) != *name && seen.insert(name));
        let inert = changed.map(|name| {
            format!(
                "the name {name} is written as {}, so that it stays text",
                inert(name)
            )
        });
        let renamed = self.renamed.iter().map(|(usual, own)| {
            format!("a variable is called {usual}, so the {usual}s are in the column {own}")
        });
        inert.chain(renamed).collect()
    }

    /// Writes one object with `seed`, `columns` and `rows`, each row an array.
    ///
    /// # Errors
    /// If `out` fails, or a subject is not of this design.
    pub fn write_json(
        &self,
        subjects: impl IntoIterator<Item = Subject>,
        seed: u64,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        write!(
            out,
            r#"{{"seed":{seed},"columns":{},"rows":["#,
            json!(self.columns)
        )?;
        let (labels, mut separator) = (self.labels(|name| json!(name)), "");
        for subject in subjects {
            let (group, state) = labels.of(&subject)?;
            write!(out, "{separator}\n[")?;
            subject
                .pair
                .iter()
                .try_for_each(|pair| write!(out, "{pair},"))?;
            write!(out, "{group}")?;
            state.iter().try_for_each(|level| write!(out, ",{level}"))?;
            for value in subject.values.iter().chain(&subject.covariates) {
                write!(out, ",{}", json!(value))?;
            }
            write!(out, "]")?;
            separator = ",";
        }
        writeln!(out, "\n]}}")
    }
}

impl<T> Labels<T> {
    fn of(&self, subject: &Subject) -> io::Result<(&T, &Vec<T>)> {
        let found = self
            .groups
            .get(subject.group)
            .zip(self.states.get(subject.state));
        found.ok_or_else(|| io::Error::other("a subject is not of this design"))
    }
}

/// A name that neither a terminal nor a spreadsheet will act on. Signed numbers and lone signs are
/// harmless, and are usual labels.
fn inert(name: &str) -> String {
    let name = printable(name);
    let start = name.trim_start();
    let is_harmless = start.parse().is_ok_and(f64::is_finite)
        || start.chars().all(|c| matches!(c, '+' | '-' | '/'));
    if start.starts_with(['=', '+', '-', '@']) && !is_harmless {
        format!("'{name}")
    } else {
        name
    }
}

#[cfg(test)]
mod tests {
    use super::inert;

    #[test]
    fn formulas_are_disarmed_and_signs_are_kept() {
        assert_eq!(inert("=1+1"), "'=1+1");
        assert_eq!(inert(" @SUM(A1)"), "' @SUM(A1)");
        assert_eq!(inert("-2+3"), "'-2+3");
        assert_eq!(inert("\t=A1"), r"\t=A1");
        for usual in ["-1", "+2.5", "-", "+/-", "a=b"] {
            assert_eq!(inert(usual), usual);
        }
    }
}
