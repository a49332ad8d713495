//! The count, means and sums of squares and products of a set of rows.

use crate::{
    Error, Result, Scatter,
    error::{check_length, check_values},
    kernels::{centre, dot},
    support::Support,
};

/// Rows are centred and multiplied in blocks of this many, which stay in the fastest cache.
const BLOCK: usize = 256;

/// The count, means and sums of squares and products of a set of rows, gathered in one pass.
///
/// Means are kept as offsets from the first row, so a large common offset costs no accuracy, and a
/// constant column has a sum of squares of exactly 0. Summaries of parts [merge](Self::merge) into
/// the summary of the whole by the update of Chan, Golub and LeVeque (1983).
///
/// ```
/// use mixloc_linalg::Summary;
///
/// let mut summary = Summary::from_rows(2, &[1.0, 0.1, 2.0, 0.1])?;
/// summary.merge(&Summary::from_rows(2, &[6.0, 0.1])?)?;
/// assert_eq!(summary.count(), 3);
/// assert_eq!(summary.mean(), [3.0, 0.1]);
/// assert_eq!(summary.scatter().norms()[1], 0.0);
/// # Ok::<(), mixloc_linalg::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Summary {
    count: u64,
    origin: Vec<f64>,
    /// The mean minus the origin.
    offset: Vec<f64>,
    scatter: Scatter,
    support: Vec<Support>,
}

impl Summary {
    /// The summary of no rows with `dim` columns. With no columns, a summary only counts.
    pub fn new(dim: usize) -> Self {
        Self {
            count: 0,
            origin: vec![0.0; dim],
            offset: vec![0.0; dim],
            scatter: Scatter::new(dim),
            support: vec![Support::Empty; dim],
        }
    }

    /// The summary of rows that lie one after another, `dim` values to a row.
    ///
    /// # Errors
    /// As for [`extend`](Self::extend).
    pub fn from_rows(dim: usize, rows: &[f64]) -> Result<Self> {
        let mut summary = Self::new(dim);
        summary.extend(rows)?;
        Ok(summary)
    }

    /// A summary from published figures. `scatter` holds the sums of squares and products about
    /// the mean, which is `count - 1` times the sample covariance.
    ///
    /// # Errors
    /// If the shapes disagree, a mean is not finite, or no rows could have that matrix.
    pub fn from_parts(count: u64, mean: &[f64], scatter: &[Vec<f64>]) -> Result<Self> {
        check_length(mean.len(), scatter.len())?;
        check_values(mean, mean.len())?;
        let mut scatter = Scatter::from_matrix(scatter)?;
        let norms = scatter.norms();
        if count < 2 && norms.iter().any(|&norm| norm > 0.0) {
            return Err(Error::NotScatter);
        }
        if count == 0 {
            return Ok(Self::new(mean.len()));
        }
        scatter.note_rows(count as f64, mean);
        Ok(Self::with_unknown_values(
            count,
            mean.to_vec(),
            vec![0.0; mean.len()],
            scatter,
        ))
    }

    /// Adds one row. [`extend`](Self::extend) is several times faster for many.
    ///
    /// # Errors
    /// If the row has the wrong length, or a value is not finite or beyond 1e300. The summary is
    /// then unchanged.
    pub fn push(&mut self, row: &[f64]) -> Result<()> {
        check_length(self.dim(), row.len())?;
        check_values(row, self.dim())?;
        self.start(row, 1)?;
        self.scatter.note_rows(1.0, row);
        for (support, &x) in self.support.iter_mut().zip(row) {
            support.extend([x]);
        }
        self.absorb(1, difference(row, &self.origin));
        Ok(())
    }

    /// Adds one row `times` times, at the cost of once.
    ///
    /// # Errors
    /// As for [`push`](Self::push), and if the count overflows.
    pub fn push_repeated(&mut self, row: &[f64], times: u64) -> Result<()> {
        let mut copies = Self::new(self.dim());
        copies.push(row)?;
        copies.count = times;
        copies.scatter.note_rows(times as f64 - 1.0, row);
        self.merge(&copies)
    }

    /// Adds rows that lie one after another. With no columns this adds nothing: use
    /// [`push`](Self::push) or [`from_parts`](Self::from_parts) to count.
    ///
    /// # Errors
    /// If the last row is incomplete, or a value is not finite or beyond 1e300. The summary is then
    /// unchanged.
    pub fn extend(&mut self, rows: &[f64]) -> Result<()> {
        let dim = self.dim();
        let whole = rows.len().checked_next_multiple_of(dim).unwrap_or(0);
        check_length(whole, rows.len())?;
        if rows.is_empty() {
            return Ok(());
        }
        check_values(rows, dim)?;
        self.start(&rows[..dim], (rows.len() / dim) as u64)?;
        let mut columns = vec![0.0; rows.len().min(BLOCK * dim)];
        for block in rows.chunks(BLOCK * dim) {
            self.add_block(block, &mut columns[..block.len()]);
        }
        Ok(())
    }

    /// Adds the rows behind another summary.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        check_length(self.dim(), other.dim())?;
        if other.count == 0 {
            return Ok(());
        }
        self.start(&other.origin, other.count)?;
        self.scatter.add(&other.scatter)?;
        for (own, &theirs) in self.support.iter_mut().zip(&other.support) {
            own.merge(theirs);
        }
        self.absorb(other.count, other.mean_minus(&self.origin)?);
        Ok(())
    }

    /// The number of rows.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The number of columns.
    pub fn dim(&self) -> usize {
        self.origin.len()
    }

    /// The column means; zeros if there are no rows.
    pub fn mean(&self) -> Vec<f64> {
        self.origin
            .iter()
            .zip(&self.offset)
            .map(|(a, b)| a + b)
            .collect()
    }

    /// The sums of squares and products about the mean.
    pub fn scatter(&self) -> &Scatter {
        &self.scatter
    }

    /// Whether the column is known to hold exactly two distinct values.
    pub fn is_two_valued(&self, column: usize) -> bool {
        matches!(self.support.get(column), Some(Support::Two(..)))
    }

    /// The mean minus a point, without the rounding that [`mean`](Self::mean) has at a large offset.
    ///
    /// # Errors
    /// If the point has the wrong length.
    pub fn mean_minus(&self, point: &[f64]) -> Result<Vec<f64>> {
        check_length(self.dim(), point.len())?;
        Ok((0..self.dim())
            .map(|j| self.origin[j] - point[j] + self.offset[j])
            .collect())
    }

    /// This mean minus the other's, without loss to a common offset.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn mean_difference(&self, other: &Self) -> Result<Vec<f64>> {
        Ok(difference(&self.mean_minus(&other.origin)?, &other.offset))
    }

    /// The mean difference times `sqrt(n m / (n + m))`, for counts `n` and `m`. Its outer product
    /// is the matrix of sums of squares and products between the two sets.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn separation(&self, other: &Self) -> Result<Vec<f64>> {
        let weight = separation_weight(self.count, other.count);
        Ok(self
            .mean_difference(other)?
            .iter()
            .map(|d| d * weight)
            .collect())
    }

    /// The summary of the given columns, in the given order.
    ///
    /// # Errors
    /// If a column does not exist.
    pub fn select(&self, columns: &[usize]) -> Result<Self> {
        Ok(Self {
            scatter: self.scatter.select(columns)?,
            count: self.count,
            origin: columns.iter().map(|&j| self.origin[j]).collect(),
            offset: columns.iter().map(|&j| self.offset[j]).collect(),
            support: columns.iter().map(|&j| self.support[j]).collect(),
        })
    }

    /// The summary with further columns after the last, each holding one value in every row.
    /// Follow it with [`select`](Self::select) to put them elsewhere.
    ///
    /// # Errors
    /// If a value is not finite or beyond 1e300.
    pub fn with_constants(&self, values: &[f64]) -> Result<Self> {
        let origin = [&self.origin, values].concat();
        check_values(&origin, origin.len())?;
        if self.count == 0 {
            return Ok(Self::new(origin.len()));
        }
        let old = |j| (j < self.dim()).then_some(j);
        let sources: Vec<_> = (0..origin.len()).map(old).collect();
        let mut result = self.clone();
        result.scatter = self.scatter.rearrange(&sources);
        result.scatter.note_rows(0.0, &origin);
        result.offset.resize(origin.len(), 0.0);
        result
            .support
            .extend(values.iter().map(|&x| Support::One(x)));
        result.origin = origin;
        Ok(result)
    }

    /// The summary of linear combinations of the columns, one for each row of `weights`.
    ///
    /// A combination whose spread is a share `r` of its terms' has a relative error near
    /// `1e-16 / r²`, and counts as constant below `r = 1e-6`. Where that matters, combine the
    /// values before summarising them.
    ///
    /// # Errors
    /// If a row of weights has the wrong length, or a weight or result is not finite or beyond 1e300.
    pub fn map(&self, weights: &[Vec<f64>]) -> Result<Self> {
        for row in weights {
            check_length(self.dim(), row.len())?;
            check_values(row, self.dim())?;
        }
        if self.count == 0 {
            return Ok(Self::new(weights.len()));
        }
        let combine = |of: &[f64]| weights.iter().map(|row| dot(row, of)).collect::<Vec<_>>();
        let (origin, offset) = (combine(&self.origin), combine(&self.offset));
        let scatter = self.scatter.map(weights);
        check_values(&origin, weights.len())?;
        if let Some(column) = scatter.norms().iter().position(|norm| !norm.is_finite()) {
            return Err(Error::Value {
                column,
                value: f64::INFINITY,
            });
        }
        Ok(Self::with_unknown_values(
            self.count, origin, offset, scatter,
        ))
    }

    fn with_unknown_values(
        count: u64,
        origin: Vec<f64>,
        offset: Vec<f64>,
        scatter: Scatter,
    ) -> Self {
        let support = |j: usize| match scatter.norm(j) {
            0.0 => Support::One(origin[j] + offset[j]),
            _ => Support::Many,
        };
        let support = (0..origin.len()).map(support).collect();
        Self {
            count,
            origin,
            offset,
            scatter,
            support,
        }
    }

    /// Prepares for `count` more rows, taking `first` as the origin if there is none yet.
    fn start(&mut self, first: &[f64], count: u64) -> Result<()> {
        self.count.checked_add(count).ok_or(Error::Count)?;
        if self.count == 0 {
            self.origin.copy_from_slice(first);
        }
        Ok(())
    }

    /// Adds a block by two passes over it, with `columns` as room for its transpose.
    fn add_block(&mut self, block: &[f64], columns: &mut [f64]) {
        let dim = self.dim();
        let len = block.len() / dim;
        for (j, support) in self.support.iter_mut().enumerate() {
            support.extend(block[j..].iter().step_by(dim).copied());
        }
        let offset = centre(block, &self.origin, columns);
        self.scatter.add_columns(columns, len);
        self.scatter.note_rows(len as f64, &block[..dim]);
        self.absorb(len as u64, offset);
    }

    /// Moves the mean for `count` rows whose own scatter is already added, and whose mean is
    /// `offset` from the origin.
    fn absorb(&mut self, count: u64, mut offset: Vec<f64>) {
        let weight = separation_weight(self.count, count);
        self.count += count;
        let share = count as f64 / self.count as f64;
        for (own, theirs) in self.offset.iter_mut().zip(&mut offset) {
            let step = *theirs - *own;
            *own += step * share;
            *theirs = step * weight;
        }
        self.scatter.add_outer(offset);
    }
}

fn separation_weight(n: u64, m: u64) -> f64 {
    let (n, m) = (n as f64, m as f64);
    (n * m / (n + m).max(1.0)).sqrt()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(x, y)| x - y).collect()
}
