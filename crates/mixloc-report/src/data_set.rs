//! Simulated subjects as CSV or JSON, written as they are drawn.

use std::io::{self, Write};

use mixloc_analysis::Simulated;
use mixloc_power::{Design, Subject};
use serde_json::json;

use crate::printable;

/// The layout of the data sets that a design gives: the group, the state, then each variable.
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
}

impl<'a> DataSet<'a> {
    /// The layout for what `simulate` gave.
    pub fn of(simulated: &'a Simulated) -> Self {
        Self::new(&simulated.design)
    }

    /// The layout for `design`. If a variable is called `group` or `state`, that label column gains
    /// an underscore.
    pub fn new(design: &'a Design) -> Self {
        let variables = design.variables();
        let unused = |name: &str| {
            let mut name = name.to_owned();
            while variables.iter().any(|own| own.eq_ignore_ascii_case(&name)) {
                name.push('_');
            }
            name
        };
        let columns = [&[unused("group"), unused("state")], variables].concat();
        Self { design, columns }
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
        let as_text = |names: &[String]| names.iter().map(|name| inert(name)).collect::<Vec<_>>();
        let (groups, states) = (as_text(self.design.groups()), as_text(self.design.states()));
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(out);
        let write_rows = || {
            writer.write_record(as_text(&self.columns))?;
            for subject in subjects {
                let (group, state) = labels(&subject, &groups, &states)?;
                writer.serialize((group, state, &subject.values))?;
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
        let names = [self.design.groups(), self.design.states(), &self.columns];
        let changed = names
            .into_iter()
            .flatten()
            .filter(|&name| inert(name) != *name);
        let inert = changed.map(|name| {
            format!(
                "the name {name} is written as {}, so that it stays text",
                inert(name)
            )
        });
        let labels = ["group", "state"].into_iter().zip(&self.columns);
        let renamed = labels
            .filter(|(usual, own)| usual != own)
            .map(|(usual, own)| {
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
        let mut separator = "";
        for subject in subjects {
            let (group, state) = labels(&subject, self.design.groups(), self.design.states())?;
            write!(out, "{separator}\n[{},{}", json!(group), json!(state))?;
            for value in &subject.values {
                write!(out, ",{}", json!(value))?;
            }
            write!(out, "]")?;
            separator = ",";
        }
        writeln!(out, "\n]}}")
    }
}

fn labels<'n>(
    subject: &Subject,
    groups: &'n [String],
    states: &'n [String],
) -> io::Result<(&'n String, &'n String)> {
    let found = groups.get(subject.group).zip(states.get(subject.state));
    found.ok_or_else(|| io::Error::other("a subject is not of this design"))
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
