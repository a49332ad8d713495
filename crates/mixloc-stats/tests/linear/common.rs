//! The invented data, and fits of it.

use mixloc_stats::{
    Result,
    linear::{Data, Formula, Levels, LinearModel, Model, Options, Repeated, Term, fit},
};

pub(crate) const RESPONSES: [&str; 3] = ["y1", "y2", "y3"];

/// A table of text.
#[derive(Clone)]
pub(crate) struct Sheet {
    names: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Sheet {
    /// Factors a, b and block, covariates x and z, and three responses.
    pub(crate) fn field() -> Self {
        Self::new(include_str!("data/field.csv"))
    }

    /// Subjects with an arm and an age, seen on two sides at four times, with responses u and v.
    pub(crate) fn visits() -> Self {
        Self::new(include_str!("data/visits.csv"))
    }

    fn new(text: &str) -> Self {
        let mut lines = text
            .lines()
            .map(|line| line.split(',').map(str::to_owned).collect());
        Self {
            names: lines.next().unwrap(),
            rows: lines.collect(),
        }
    }

    fn place(&self, name: &str) -> usize {
        self.names.iter().position(|own| own == name).unwrap()
    }

    pub(crate) fn text(&self, row: usize, name: &str) -> &str {
        &self.rows[row][self.place(name)]
    }

    pub(crate) fn number(&self, row: usize, name: &str) -> f64 {
        self.text(row, name).parse().unwrap()
    }

    /// The sheet with a column set or added.
    pub(crate) fn with<T: ToString>(&self, name: &str, value: impl Fn(&Self, usize) -> T) -> Self {
        let mut sheet = self.clone();
        if !self.names.iter().any(|own| own == name) {
            sheet.names.push(name.to_owned());
        }
        let (place, width) = (sheet.place(name), sheet.names.len());
        for (i, row) in sheet.rows.iter_mut().enumerate() {
            row.resize(width, String::new());
            row[place] = value(self, i).to_string();
        }
        sheet
    }

    pub(crate) fn only(&self, keep: impl Fn(&Self, usize) -> bool) -> Self {
        let kept = (0..self.rows.len()).filter(|&i| keep(self, i));
        Self {
            names: self.names.clone(),
            rows: kept.map(|i| self.rows[i].clone()).collect(),
        }
    }

    /// The model of a formula, which may be empty; columns of text are factors.
    pub(crate) fn model(&self, formula: &str) -> Model {
        let formula = match formula {
            "" => Formula::sum(&[""; 0]),
            text => Formula::parse(text).unwrap(),
        };
        let is_text = |name: &&String| self.text(0, name).parse::<f64>().is_err();
        Model::new(
            &formula,
            &Vec::from_iter(formula.variables().iter().filter(is_text)),
        )
        .unwrap()
    }

    /// A column's sorted levels, and each row's code.
    fn coded(&self, name: &str) -> (Levels, Vec<u32>) {
        let all = || (0..self.rows.len()).map(|i| self.text(i, name));
        let labels = Vec::from_iter(std::collections::BTreeSet::from_iter(all()));
        let code = |label| labels.binary_search(&label).unwrap() as u32;
        (Levels::new(&labels), all().map(code).collect())
    }

    /// The levels of the model's factors and of `within`, and each row's codes and values.
    pub(crate) fn records(&self, model: &Model, within: &[&str], responses: &[&str]) -> Records {
        let factors = model
            .factors()
            .iter()
            .map(String::as_str)
            .chain(within.iter().copied());
        let (levels, codes): (Vec<_>, Vec<_>) = factors.map(|name| self.coded(name)).unzip();
        let record = |i: usize| {
            let names = model
                .covariates()
                .iter()
                .map(String::as_str)
                .chain(responses.iter().copied());
            (
                codes.iter().map(|column| column[i]).collect(),
                names.map(|name| self.number(i, name)).collect(),
            )
        };
        (levels, (0..self.rows.len()).map(record).collect())
    }

    pub(crate) fn fit_model(
        &self,
        model: &Model,
        responses: &[&str],
        strata: Option<&str>,
        options: &Options,
    ) -> Result<LinearModel> {
        let (levels, records) = self.records(model, &[], responses);
        let strata = strata.map_or(vec![0; records.len()], |name| self.coded(name).1);
        let mut data = Data::new(model, responses);
        for ((codes, values), stratum) in records.iter().zip(strata) {
            data.push_in_stratum(stratum, codes, values)?;
        }
        fit(&data, &levels, options)
    }

    pub(crate) fn fit(&self, formula: &str, options: &Options) -> Result<LinearModel> {
        self.fit_model(&self.model(formula), &RESPONSES, None, options)
    }

    pub(crate) fn repeated(
        &self,
        formula: &str,
        responses: &[&str],
        options: &Options,
    ) -> Result<LinearModel> {
        let (model, within) = (self.model(formula), ["time", "side"]);
        let (levels, records) = self.records(&model, &within, responses);
        let (subjects, codes) = self.coded("subject");
        let mut rows = Repeated::new(&model, &within, responses);
        for ((codes, values), subject) in records.iter().zip(codes) {
            rows.push(subject, codes, values)?;
        }
        rows.fit(&subjects, &levels, options)
    }
}

type Records = (Vec<Levels>, Vec<(Vec<u32>, Vec<f64>)>);

pub(crate) fn of_type(number: u8) -> Options {
    use mixloc_stats::linear::SumsOfSquares::{Type2, Type3};
    let mut options = Options::default();
    options.sums_of_squares = if number == 3 { Type3 } else { Type2 };
    options
}

pub(crate) fn pairwise() -> Options {
    let mut options = Options::default();
    options.pairwise = true;
    options
}

pub(crate) fn term<'a>(result: &'a LinearModel, name: &str) -> &'a Term {
    result.terms.iter().find(|term| term.name == name).unwrap()
}

/// The logarithm of Wilks' ratio for each term.
pub(crate) fn ratios(result: &LinearModel) -> Vec<f64> {
    let tests = result.terms.iter().map(|term| term.test.as_ref().unwrap());
    tests.map(|test| test.wilks.ln_wilks).collect()
}

pub(crate) fn warnings(result: &LinearModel) -> String {
    result
        .warnings
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}

#[track_caller]
pub(crate) fn assert_close(what: &str, found: &[f64], expected: &[f64], tolerance: f64) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{what}: {found:?} against {expected:?}"
    );
}
