//! The margins, dimension and reference set that define one sum.

use super::options::Tables;
use crate::{
    error::{Error, Result, count, require},
    laws::wilks::Wilks,
    numeric::{contour::Generating, log_sum::ln_sum, stirling::factorial_rest},
};

const MOST_LEVELS: u64 = 10_000;
const MOST_CELLS: u64 = 200_000;
const MOST_DIM: u64 = 1_000;
const MOST_SUBJECTS: u64 = 1_000_000_000_000;

/// A table of counts with fixed row totals, whose column totals are fixed too or, for one sample,
/// free. The shorter side is the rows, and both sides are in ascending order.
#[derive(Debug, Clone)]
pub(super) struct Problem {
    pub(super) rows: Vec<u64>,
    pub(super) columns: Option<Vec<u64>>,
    /// The expected share of each column.
    pub(super) shares: Vec<f64>,
    pub(super) total: u64,
    pub(super) dim: u64,
    /// The error degrees of freedom that covariates take.
    covariates: u64,
    /// The least count that a cell may hold: 1 for [`Tables::Nonempty`].
    pub(super) floor: u64,
    /// The number of mean vectors that the null leaves free.
    free_means: u64,
    /// The most non-empty cells in a table of the reference set.
    pub(super) most_filled: u64,
    /// Whether the reference set leaves out any table, so that the rest must be renormalised.
    pub(super) excludes: bool,
}

impl Problem {
    pub(super) fn multi_sample(
        groups: &[u64],
        states: &[u64],
        dim: u64,
        tables: Tables,
    ) -> Result<Self> {
        let (mut rows, total) = margin("the number of groups", groups, tables)?;
        let (mut columns, in_states) = margin("the number of states", states, tables)?;
        if total != in_states {
            return Err(Error::Undefined(format!(
                "the groups hold {total} subjects but the states hold {in_states}; the totals must agree"
            )));
        }
        let free_means = columns.len() as u64;
        count(
            "groups times states",
            rows.len() as u64 * free_means,
            1,
            MOST_CELLS,
        )?;
        if rows.len() > columns.len() {
            std::mem::swap(&mut rows, &mut columns);
        }
        // The largest 0/1 matrix within the margins, by the max-flow min-cut theorem.
        let cut = |small_rows: usize| {
            let others = (rows.len() - small_rows) as u64;
            rows[..small_rows].iter().sum::<u64>()
                + columns.iter().map(|&c| c.min(others)).sum::<u64>()
        };
        let most_filled = (0..=rows.len()).map(cut).min().unwrap_or(0);
        let shares = columns.iter().map(|&c| c as f64 / total as f64).collect();
        let columns = Some(columns);
        Self {
            rows,
            columns,
            shares,
            total,
            dim,
            covariates: 0,
            floor: 0,
            free_means,
            most_filled,
            excludes: false,
        }
        .restricted_to(tables)
    }

    pub(super) fn one_sample(
        n: u64,
        probabilities: &[f64],
        dim: u64,
        tables: Tables,
    ) -> Result<Self> {
        count("the sample size", n, 1, MOST_SUBJECTS)?;
        count(
            "the number of states",
            probabilities.len() as u64,
            1,
            MOST_LEVELS,
        )?;
        for &p in probabilities {
            let valid = (1e-100..=1.0).contains(&p) || (p == 0.0 && tables == Tables::All);
            require("a state's probability", p, valid, "positive and at most 1")?;
        }
        let sum: f64 = probabilities.iter().sum();
        require(
            "the sum of the probabilities",
            sum,
            (sum - 1.0).abs() <= 1e-6,
            "1",
        )?;
        let mut shares: Vec<f64> = probabilities
            .iter()
            .filter(|&&p| p > 0.0)
            .map(|p| p / sum)
            .collect();
        shares.sort_by(f64::total_cmp);
        let most_filled = n.min(shares.len() as u64);
        let rows = vec![n];
        Self {
            rows,
            columns: None,
            shares,
            total: n,
            dim,
            covariates: 0,
            floor: 0,
            free_means: 0,
            most_filled,
            excludes: false,
        }
        .restricted_to(tables)
    }

    fn restricted_to(mut self, tables: Tables) -> Result<Self> {
        count("the number of continuous variables", self.dim, 0, MOST_DIM)?;
        self.floor = u64::from(tables == Tables::Nonempty);
        if self.floor == 1 && self.most_filled < self.cells() {
            return Err(Error::Undefined(
                "every table with these margins has an empty cell, so the reference set `nonempty` \
                 is undefined; use `all`"
                    .into(),
            ));
        }
        self.excludes = self.floor == 1;
        self.with_covariates(0)
    }

    /// With `count` more covariates, and without the tables that then leave too few error degrees
    /// of freedom.
    pub(super) fn with_covariates(mut self, count: u64) -> Result<Self> {
        if self.dim > 0 {
            self.covariates = self.covariates.saturating_add(count);
        }
        let room = self
            .total
            .saturating_sub(self.dim.saturating_add(self.covariates));
        if room < self.least_filled() {
            return Err(self.too_few_subjects());
        }
        self.excludes |= room < self.most_filled;
        self.most_filled = self.most_filled.min(room);
        Ok(self)
    }

    pub(super) fn too_few_subjects(&self) -> Error {
        let covariates = match self.covariates {
            0 => String::new(),
            count => format!(" and {count} covariate column(s)"),
        };
        Error::Undefined(format!(
            "{} subjects are too few for {} continuous variables{covariates}: the subjects must \
             outnumber the non-empty cells by at least that; use fewer variables or fewer states",
            self.total, self.dim
        ))
    }

    fn df_error(&self, filled: u64) -> u64 {
        self.total - filled - self.covariates
    }

    pub(super) fn cells(&self) -> u64 {
        (self.rows.len() * self.shares.len()) as u64
    }

    /// A lower bound on the number of non-empty cells.
    pub(super) fn least_filled(&self) -> u64 {
        match &self.columns {
            _ if self.floor == 1 => self.cells(),
            Some(columns) => columns.len() as u64,
            None => 1,
        }
    }

    /// The number of cells that can be chosen freely.
    pub(super) fn table_df(&self) -> usize {
        self.free_rows() * (self.shares.len() - 1)
    }

    /// The number of rows that the column totals leave undetermined.
    pub(super) fn free_rows(&self) -> usize {
        self.rows.len() - usize::from(self.columns.is_some())
    }

    pub(super) fn expected(&self, row: usize, column: usize) -> f64 {
        self.rows[row] as f64 * self.shares[column]
    }

    pub(super) fn all_expected(&self) -> impl Iterator<Item = f64> {
        self.rows
            .iter()
            .flat_map(|&row| self.shares.iter().map(move |share| row as f64 * share))
    }

    /// The constant in `ln P(table) = constant − G²/2 − Σ factorial_rest(cell)`.
    pub(super) fn ln_constant(&self) -> f64 {
        let rests = |totals: &[u64]| totals.iter().map(|&n| factorial_rest(n)).sum::<f64>();
        let columns = self
            .columns
            .as_deref()
            .map(|c| rests(c) - factorial_rest(self.total));
        rests(&self.rows) + columns.unwrap_or(0.0)
    }

    /// Roughly the log of the probability of the likeliest table.
    pub(super) fn ln_likeliest(&self) -> f64 {
        let rest = |e: f64| 0.5 * (std::f64::consts::TAU * e).ln_1p();
        (self.ln_constant() - self.all_expected().map(rest).sum::<f64>()).min(0.0)
    }

    /// The law of Wilks' ratio given `filled` non-empty cells; none where the ratio is always 1.
    pub(super) fn wilks(&self, filled: u64) -> Result<Option<Wilks>> {
        if self.dim == 0 || filled <= self.free_means {
            return Ok(None);
        }
        Wilks::new(self.dim, filled - self.free_means, self.df_error(filled)).map(Some)
    }

    /// `ln E[exp(s × continuous part)]` given `filled` non-empty cells; infinite past its pole.
    pub(super) fn ln_smooth_mgf(&self, filled: u64, s: f64) -> Result<f64> {
        let power = s * self.total as f64;
        Ok(match self.wilks(filled)? {
            Some(law) if power < law.pole() => law.ln_mgf(power.into()).re,
            Some(_) => f64::INFINITY,
            None => 0.0,
        })
    }

    /// The log of a bound on the probability of the tables that the reference set leaves out.
    pub(super) fn ln_excluded(&self) -> f64 {
        match (self.excludes, self.floor) {
            (false, _) => f64::NEG_INFINITY,
            (true, 0) => 0.0,
            // A cell is empty with a probability of at most exp(−expected).
            (true, _) => ln_sum(self.all_expected().map(|expected| -expected)),
        }
    }

    /// A value that the statistic never reaches.
    pub(super) fn out_of_range(&self) -> f64 {
        let rarest = if self.columns.is_some() {
            1.0 / self.rows.len() as f64
        } else {
            self.shares[0]
        };
        if self.dim == 0 {
            (1.0 - 2.0 * self.total as f64 * rarest.ln()) * 1.001
        } else {
            f64::INFINITY
        }
    }

    /// The first pole of the statistic's moment generating function; always below ½.
    pub(super) fn pole(&self) -> f64 {
        0.5 * (self.df_error(self.most_filled) + 1 - self.dim) as f64 / self.total as f64
    }

    /// Roughly the number of non-empty cells in a table drawn under the null.
    pub(super) fn typical_filled(&self) -> u64 {
        let filled: f64 = self.all_expected().map(|e| -(-e).exp_m1()).sum();
        (filled.round() as u64).clamp(self.least_filled(), self.most_filled)
    }

    /// Roughly the null mean of the statistic, which is its degrees of freedom in a large table.
    pub(super) fn typical_statistic(&self) -> f64 {
        let sparse: f64 = self
            .all_expected()
            .map(|e| (2.0 * e * e.recip().ln_1p()).min(1.0))
            .sum();
        let filled = self.typical_filled();
        let between = filled.saturating_sub(self.free_means) as f64;
        let error = self.df_error(filled) as f64 - 0.5 * (self.dim as f64 - between - 1.0);
        let smooth = self.dim as f64 * between * self.total as f64 / error;
        (sparse.min(self.table_df() as f64) + smooth).max(1.0)
    }
}

/// The positive totals of one side in ascending order, and their sum.
fn margin(name: &'static str, totals: &[u64], tables: Tables) -> Result<(Vec<u64>, u64)> {
    count(name, totals.len() as u64, 1, MOST_LEVELS)?;
    let sum = totals.iter().fold(0, |sum: u64, &n| sum.saturating_add(n));
    count("the number of subjects", sum, 1, MOST_SUBJECTS)?;
    let mut kept: Vec<u64> = totals.iter().copied().filter(|&n| n > 0).collect();
    if tables == Tables::Nonempty && kept.len() < totals.len() {
        return Err(Error::Undefined(
            "a group or state has no subjects, so the reference set `nonempty` is undefined; use `all`"
                .into(),
        ));
    }
    kept.sort_unstable();
    Ok((kept, sum))
}
