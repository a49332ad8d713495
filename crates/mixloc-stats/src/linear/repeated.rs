//! Repeated measures in long form.

use super::{
    analysis::analyse,
    data::{Data, check_row},
    frame::{Frame, MOST_COLUMNS, tick},
    levels::{Factor, Levels, cell_name, places},
    model::{Model, grid},
    options::Options,
    results::{LinearModel, Subjects},
    within::Within,
};
use crate::{Error, Result, Summary, Warning, warning::Names};

/// The rows of a repeated-measures study, one for each subject and within cell.
///
/// A subject's rows may stand anywhere, so all are kept until the fit.
///
/// ```
/// use mixloc_stats::linear::{Formula, Levels, Model, Options, Repeated};
///
/// // With two times and no between term, this is the paired t test.
/// let none: [&str; 0] = [];
/// let mut rows = Repeated::new(&Model::new(&Formula::sum(&none), &none)?, &["time"], &["pain"]);
/// for (subject, values) in (0..).zip([[5.0, 4.0], [6.0, 4.0], [7.5, 4.5]]) {
///     rows.push(subject, &[0], &values[..1])?;
///     rows.push(subject, &[1], &values[1..])?;
/// }
/// let (subjects, times) = (Levels::new(&["A", "B", "C"]), Levels::new(&["before", "after"]));
/// let result = rows.fit(&subjects, &[times], &Options::default())?;
/// assert!((result.terms[0].responses[0].f.value - 12.0).abs() < 1e-12);
/// # Ok::<(), mixloc_stats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Repeated {
    model: Model,
    within: Vec<String>,
    responses: Vec<String>,
    subjects: Vec<u32>,
    codes: Vec<u32>,
    values: Vec<f64>,
}

impl Repeated {
    /// No rows yet, for a model of the between terms, which may have none, and the names of the
    /// within factors and of the responses.
    pub fn new(model: &Model, within: &[impl AsRef<str>], responses: &[impl AsRef<str>]) -> Self {
        Self {
            model: model.clone(),
            within: within.iter().map(|name| name.as_ref().to_owned()).collect(),
            responses: responses
                .iter()
                .map(|name| name.as_ref().to_owned())
                .collect(),
            subjects: Vec::new(),
            codes: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Adds a row: the subject's code, the codes of the model's factors and then of the within
    /// factors, and the values of the covariates and then of the responses.
    ///
    /// # Errors
    /// If a list has the wrong length, or a value is not finite or beyond 1e300.
    pub fn push(&mut self, subject: u32, codes: &[u32], values: &[f64]) -> Result<()> {
        check_row(
            &self.model,
            self.within.len(),
            &self.responses,
            codes,
            values,
        )?;
        self.subjects.push(subject);
        self.codes.extend_from_slice(codes);
        self.values.extend_from_slice(values);
        Ok(())
    }

    /// Tests each between term, each within term, and their interactions. `levels` names the codes
    /// of the model's factors and then of the within factors.
    ///
    /// Each subject's values are multiplied by orthonormal contrasts of each within term, and the
    /// between model is fitted to them; its intercept is then the within term. The multivariate
    /// tests are exact for independent normal subjects with one covariance matrix. A subject who
    /// lacks a cell is dropped and counted.
    ///
    /// # Errors
    /// If a subject has a cell twice, or two values of a between variable; if no subject has
    /// every cell; and as for [`fit`](super::fit).
    pub fn fit(
        &self,
        subjects: &Levels,
        levels: &[Levels],
        options: &Options,
    ) -> Result<LinearModel> {
        if self.subjects.is_empty() {
            return Err(Error::NoRows);
        }
        let subject = Factor::new("subject", subjects, self.subjects.iter().copied())?;
        let names = [self.model.factors(), &self.within].concat();
        let rows = || (0..self.subjects.len()).map(|row| self.codes_of(row));
        let mut between = Factor::all(&names, levels, rows)?;
        let within = Within {
            factors: between.split_off(self.model.factors().len()),
        };
        self.check_layout(&within)?;

        let cells = within.len();
        let contrasts = self.responses.iter().flat_map(|name| vec![name; cells]);
        let mut data = Data::new(&self.model, &Vec::from_iter(contrasts));
        let mut raw = Summary::new(self.responses.len());
        let mut count = Subjects {
            used: 0,
            dropped: Vec::new(),
            rows_dropped: 0,
        };
        let mut order = Vec::from_iter(0..self.subjects.len());
        order.sort_by_key(|&row| subject.place(self.subjects[row]));
        let (covariates, mut lacking) = (self.model.covariates().len(), None);
        let runs = order
            .chunk_by(|&a, &b| subject.place(self.subjects[a]) == subject.place(self.subjects[b]));
        for (i, (own, label)) in runs.zip(&subject.labels).enumerate() {
            tick(&options.progress, i, subject.labels.len());
            let slots = self.arrange(label, own, &between, &within)?;
            if let Some(gap) = slots.iter().position(Option::is_none) {
                lacking.get_or_insert(gap);
                count.dropped.push(label.clone());
                count.rows_dropped += own.len() as u64;
                continue;
            }
            let mut values = self.values_of(own[0])[..covariates].to_vec();
            for j in covariates..covariates + self.responses.len() {
                let start = values.len();
                values.extend(slots.iter().flatten().map(|&row| self.values_of(row)[j]));
                within.transform(&mut values[start..]);
            }
            own.iter()
                .try_for_each(|&row| raw.push(&self.values_of(row)[covariates..]))?;
            data.push(&self.codes_of(own[0])[..between.len()], &values)?;
            count.used += 1;
        }
        let example = lacking.and_then(|gap| grid(within.sizes(&within.all())).nth(gap));
        let example = example.map(|cell| {
            format!(
                "'{}' lacks {}",
                count.dropped[0],
                cell_name(&within.factors, &cell)
            )
        });
        if count.used == 0 {
            return Err(Error::Unsuitable(format!(
                "no subject has a complete row for every level of {}: {}, for one; choose the \
                 levels that subjects share with `--where`",
                Names(&self.within),
                example.unwrap_or_default()
            )));
        }

        let sizes: Vec<f64> = raw
            .mean()
            .iter()
            .flat_map(|mean| vec![mean.abs(); cells])
            .collect();
        let frame = Frame::new(&data, &levels[..between.len()], &sizes, &options.progress)?;
        let two_valued: Vec<bool> = (0..raw.dim()).map(|j| raw.is_two_valued(j)).collect();
        let mut result = analyse(&data, &frame, &within, &two_valued, options)?;
        result.n = raw.count();
        result
            .warnings
            .splice(0..0, example.map(|example| dropped(&count, &example)));
        result.subjects = Some(count);
        Ok(result)
    }

    fn check_layout(&self, within: &Within) -> Result<()> {
        if self.within.is_empty() {
            return Err(Error::Argument(
                "repeated measures need a within factor".to_owned(),
            ));
        }
        if let Some(factor) = within
            .factors
            .iter()
            .find(|factor| factor.labels.len() == 1)
        {
            return Err(Error::Unsuitable(format!(
                "a within factor needs two levels, but all rows have {}",
                cell_name([factor], &[0])
            )));
        }
        if within.len().saturating_mul(self.responses.len()) > MOST_COLUMNS {
            return Err(Error::Unsuitable(format!(
                "a subject can have at most {MOST_COLUMNS} values, but {} make(s) {} cells for \
                 each of {} response(s); `--within` takes the planned occasions, such as visits",
                Names(&self.within),
                within.len(),
                self.responses.len()
            )));
        }
        Ok(())
    }

    /// The row that a subject has in each within cell.
    fn arrange(
        &self,
        label: &str,
        rows: &[usize],
        between: &[Factor],
        within: &Within,
    ) -> Result<Vec<Option<usize>>> {
        let (mut slots, first) = (vec![None; within.len()], rows[0]);
        for &row in rows {
            let level = |row, f: usize| between[f].place(self.codes_of(row)[f]);
            if let Some(f) = (0..between.len()).find(|&f| level(row, f) != level(first, f)) {
                let [a, b] = [first, row].map(|row| cell_name([&between[f]], &[level(row, f)]));
                return Err(Error::Unsuitable(format!(
                    "subject '{label}' has both {a} and {b}; a factor that changes within subjects \
                     belongs in `--within`, and each subject needs a label of its own"
                )));
            }
            for (j, name) in self.model.covariates().iter().enumerate() {
                let [a, b] = [first, row].map(|row| self.values_of(row)[j]);
                if a != b {
                    return Err(Error::Unsuitable(format!(
                        "subject '{label}' has both {a} and {b} in '{name}'; with `--within`, a \
                         covariate must have one value for each subject, such as its baseline"
                    )));
                }
            }
            let cell = places(&within.factors, &self.codes_of(row)[between.len()..]);
            if slots[within.place(&cell)].replace(row).is_some() {
                return Err(Error::Unsuitable(format!(
                    "subject '{label}' has more than one row for {}; remove or average the extra \
                     rows, or add the factor that tells them apart to `--within`",
                    cell_name(&within.factors, &cell)
                )));
            }
        }
        Ok(slots)
    }

    fn codes_of(&self, row: usize) -> &[u32] {
        let width = self.model.factors().len() + self.within.len();
        &self.codes[row * width..][..width]
    }

    fn values_of(&self, row: usize) -> &[f64] {
        let width = self.model.covariates().len() + self.responses.len();
        &self.values[row * width..][..width]
    }
}

fn dropped(subjects: &Subjects, example: &str) -> Warning {
    let count = subjects.dropped.len() as u64;
    Warning::Note(format!(
        "{count} of {} subjects lack a level and were dropped: {} ({example})",
        count + subjects.used,
        Names(&subjects.dropped)
    ))
}
