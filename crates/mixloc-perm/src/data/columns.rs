//! Named numeric columns.

use mixloc_linalg::Summary;
use mixloc_stats::Result;

use crate::refusal;

/// Values beyond this size are refused, which leaves room for their differences and sums.
const LARGEST: f64 = 1e300;
/// Whole numbers up to this size are stored without rounding.
const EXACT: f64 = (1u64 << 53) as f64;

/// Named numeric columns, borrowed from the caller. Score a binary variable 0/1.
///
/// ```
/// let columns = mixloc_perm::Columns::new(&["dose", "age"], &[1.0, 34.0, 2.0, 51.0])?;
/// assert!(mixloc_perm::Columns::new(&["dose"], &[f64::NAN]).is_err());
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Columns<'a> {
    pub(crate) names: Vec<&'a str>,
    pub(crate) values: &'a [f64],
}

impl<'a> Columns<'a> {
    /// Takes rows that lie one after another, with one value for each name.
    ///
    /// # Errors
    /// If the last row is incomplete, or a value is not finite or beyond 1e300.
    pub fn new(names: &'a [impl AsRef<str>], rows: &'a [f64]) -> Result<Self> {
        check_values(names, rows, f64::is_nan)?;
        Ok(Self {
            names: names.iter().map(AsRef::as_ref).collect(),
            values: rows,
        })
    }

    /// No columns, for a [`likelihood_ratio`](crate::likelihood_ratio) test of states alone.
    pub fn none() -> Self {
        Self {
            names: Vec::new(),
            values: &[],
        }
    }

    /// The values, as rows that lie one after another.
    pub fn values(&self) -> &'a [f64] {
        self.values
    }

    pub(crate) fn dim(&self) -> usize {
        self.names.len()
    }

    /// The number of rows, which must have at least one column.
    pub(crate) fn rows(&self) -> Result<usize> {
        let rows = self.values.len().checked_div(self.dim());
        rows.ok_or_else(refusal::no_columns)
    }

    pub(crate) fn row(&self, i: usize) -> &'a [f64] {
        &self.values[i * self.dim()..][..self.dim()]
    }

    pub(crate) fn summary(&self, rows: &[usize]) -> Result<Summary> {
        let values: Vec<f64> = rows.iter().flat_map(|&i| self.row(i)).copied().collect();
        Ok(Summary::from_rows(self.dim(), &values)?)
    }

    /// The columns one after another. Bands of rows are copied together, to read memory in order.
    pub(crate) fn transposed(&self, n: usize) -> Vec<f64> {
        const BAND: usize = 16;
        let mut columns = vec![0.0; self.values.len()];
        for (band, rows) in self.values.chunks(BAND * self.dim()).enumerate() {
            for (j, column) in columns.chunks_exact_mut(n).enumerate() {
                for (slot, row) in column[band * BAND..]
                    .iter_mut()
                    .zip(rows.chunks(self.dim()))
                {
                    *slot = row[j];
                }
            }
        }
        columns
    }

    pub(crate) fn column(&self, j: usize) -> impl Iterator<Item = f64> {
        self.values.iter().skip(j).step_by(self.dim()).copied()
    }
}

/// Checks that the rows are whole, and that no value is too large or is `refused`.
pub(crate) fn check_values(
    names: &[impl AsRef<str>],
    rows: &[f64],
    refused: impl Fn(f64) -> bool,
) -> Result<()> {
    let dim = names.len();
    if !rows.len().is_multiple_of(dim) {
        return Err(refusal::incomplete_row(rows.len(), dim));
    }
    match rows.iter().position(|&x| refused(x) || x.abs() > LARGEST) {
        Some(at) => Err(refusal::bad_value(
            names[at % dim].as_ref(),
            at / dim,
            rows[at],
        )),
        None => Ok(()),
    }
}

/// Columns that own their names and values.
#[derive(Debug, Clone, Default)]
pub(crate) struct OwnedColumns {
    pub(crate) names: Vec<String>,
    pub(crate) values: Vec<f64>,
}

impl OwnedColumns {
    pub(crate) fn new(names: &[impl AsRef<str>], values: Vec<f64>) -> Self {
        let names = names.iter().map(|name| name.as_ref().to_owned()).collect();
        Self { names, values }
    }

    pub(crate) fn borrow(&self) -> Columns<'_> {
        Columns {
            names: self.names.iter().map(String::as_str).collect(),
            values: &self.values,
        }
    }
}

/// How far storage in `f64` may have moved each value of a column from the number it stands for.
pub(crate) fn rounding(column: impl Iterator<Item = f64>) -> f64 {
    let (largest, whole) = column.fold((0.0f64, true), |(largest, whole), x| {
        (largest.max(x.abs()), whole && x as i64 as f64 == x)
    });
    if whole && largest <= EXACT {
        0.0
    } else {
        f64::EPSILON * largest
    }
}

/// A bound on the error that arithmetic adds to a correlation over `n` rows. The constant also
/// covers data that was printed to 15 digits.
pub(crate) fn arithmetic_error(n: usize) -> f64 {
    (n as f64 + 1024.0) * f64::EPSILON
}
