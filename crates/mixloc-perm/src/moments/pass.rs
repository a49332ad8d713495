//! The second pass over the rows.

use mixloc_linalg::Summary;
use mixloc_stats::Result;
use special::Gamma;

use super::{
    invariants::Projection,
    leverage::{Leverages, add_to, dot},
    trace::Moments,
};
use crate::{
    data::{classes::Classes, columns::Columns},
    refusal,
};

/// Rows are whitened in blocks of this many, which stay in cache.
const BLOCK: usize = 256;

/// Gathers the [`Moments`] in a second pass over the rows, given the summaries of the first.
///
/// Memory does not grow with the rows, and their order does not matter. To share the work, clone
/// the pass before it has any rows, give each clone a part, and [`merge`](Self::merge) them.
///
/// ```
/// use mixloc_linalg::Summary;
/// use mixloc_perm::MomentPass;
///
/// let (first, second) = ([1.0, 2.0, 4.0], [3.0, 8.0, 9.0, 20.0]);
/// let groups = [Summary::from_rows(1, &first)?, Summary::from_rows(1, &second)?];
/// let mut pass = MomentPass::groups(&groups)?;
/// let mut other = pass.clone();
/// pass.extend(&first)?;
/// other.extend(&second)?;
/// pass.merge(&other)?;
/// assert_eq!(pass.finish()?.mean, 1.0 / 6.0);
/// # Ok::<(), mixloc_perm::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct MomentPass {
    dim: usize,
    expected: u64,
    seen: u64,
    responses: Leverages,
    design: Side,
}

#[derive(Debug, Clone)]
enum Side {
    Groups {
        sizes: Vec<f64>,
        trace: f64,
    },
    /// `products` has the sums of each whitened regressor times each whitened response.
    Regressors {
        sums: Leverages,
        products: Vec<f64>,
    },
}

impl MomentPass {
    /// For groups, from the summary of the responses in each. The rows to come hold the responses
    /// alone, with no group. Empty groups, and constant or collinear columns, are left out.
    ///
    /// # Errors
    /// If fewer than two groups have rows, the summaries differ in their columns or have none, or
    /// the rank of the responses is over 256.
    pub fn groups(groups: &[Summary]) -> Result<Self> {
        let groups: Vec<_> = groups.iter().filter(|group| group.count() > 0).collect();
        if groups.len() < 2 {
            return Err(refusal::too_few_groups(groups.len()));
        }
        let mut total = Summary::new(groups[0].dim());
        groups.iter().try_for_each(|group| total.merge(group))?;
        let factor = total.scatter().cholesky();
        let (mut sizes, mut trace) = (Vec::new(), 0.0);
        for group in groups {
            let (size, z) = (
                group.count() as f64,
                factor.whiten(&group.mean_difference(&total)?)?,
            );
            trace += size * dot(&z, &z);
            sizes.push(size);
        }
        Self::new(&total, 0, Side::Groups { sizes, trace })
    }

    /// For regressors, from the summary of rows that hold `regressors` regressors and then the
    /// responses. The rows to come are the same. Constant or collinear columns are left out.
    ///
    /// # Errors
    /// If there is no response, no regressor varies, or the rank of either side is over 256.
    pub fn regressors(summary: &Summary, regressors: usize) -> Result<Self> {
        let sums = Leverages::new(summary, 0..regressors.min(summary.dim()))?;
        if sums.rank() == 0 {
            return Err(refusal::constant_regressors());
        }
        let products = Vec::new();
        Self::new(summary, regressors, Side::Regressors { sums, products })
    }

    fn new(summary: &Summary, first_response: usize, design: Side) -> Result<Self> {
        if first_response >= summary.dim() {
            return Err(refusal::no_columns());
        }
        Ok(Self {
            dim: summary.dim(),
            expected: summary.count(),
            seen: 0,
            responses: Leverages::new(summary, first_response..summary.dim())?,
            design,
        })
    }

    /// Adds rows that lie one after another. Calls with hundreds of rows are the fastest.
    ///
    /// # Errors
    /// If the last row is incomplete. The pass is then unchanged.
    pub fn extend(&mut self, rows: &[f64]) -> Result<()> {
        if !rows.len().is_multiple_of(self.dim) {
            return Err(refusal::incomplete_row(rows.len(), self.dim));
        }
        self.seen += (rows.len() / self.dim) as u64;
        for block in rows.chunks(BLOCK * self.dim) {
            let y = self.responses.add(block, self.dim);
            if let Side::Regressors { sums, products } = &mut self.design {
                let x = sums.add(block, self.dim);
                let pairs = x.iter().flat_map(|x| y.iter().map(move |y| dot(x, y)));
                add_to(products, &pairs.collect::<Vec<_>>());
            }
        }
        Ok(())
    }

    /// Adds the rows that another pass has seen.
    ///
    /// # Errors
    /// If the two did not start from the same summaries. The pass is then unchanged.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if self.dim != other.dim || !self.responses.same_start(&other.responses) {
            return Err(refusal::unrelated_passes());
        }
        match (&mut self.design, &other.design) {
            (Side::Groups { sizes, .. }, Side::Groups { sizes: same, .. }) if sizes == same => {}
            (
                Side::Regressors { sums, products },
                Side::Regressors {
                    sums: s,
                    products: p,
                },
            ) if sums.same_start(s) => {
                sums.merge(s);
                add_to(products, p);
            }
            _ => return Err(refusal::unrelated_passes()),
        }
        self.responses.merge(&other.responses);
        self.seen += other.seen;
        Ok(())
    }

    /// The moments, once every row has been added.
    ///
    /// # Errors
    /// If the number or the spread of the rows shows that they are not those of the first pass.
    pub fn finish(&self) -> Result<Moments> {
        let changed = || refusal::rows_changed(self.expected, self.seen);
        let responses = self
            .responses
            .projection()
            .filter(|_| self.seen == self.expected);
        let ln_factorial = |n: f64| Gamma::ln_gamma(n + 1.0).0;
        let n = self.expected as f64;
        let (design, trace, ln_repeats) = match &self.design {
            Side::Groups { sizes, trace } => {
                let ln_repeats = sizes.iter().map(|&size| ln_factorial(size)).sum();
                (Projection::of_groups(sizes), *trace, ln_repeats)
            }
            Side::Regressors { sums, products } => (
                sums.projection().ok_or_else(changed)?,
                dot(products, products),
                0.0,
            ),
        };
        let ln_floor = ln_repeats - ln_factorial(n);
        Moments::new(
            &design,
            &responses.ok_or_else(changed)?,
            self.expected,
            trace,
            ln_floor,
        )
    }
}

impl Moments {
    /// For groups, from a label for each row. Constant or collinear columns are left out.
    ///
    /// # Errors
    /// If the numbers of rows differ, and as for [`MomentPass::groups`].
    pub fn of_groups(responses: &Columns, labels: &[usize]) -> Result<Self> {
        let n = responses.rows()?;
        if n != labels.len() {
            return Err(refusal::row_count("rows of responses", n, labels.len()));
        }
        let members = Classes::of_labels(labels).members();
        let groups = members.iter().map(|rows| responses.summary(rows));
        let mut pass = MomentPass::groups(&groups.collect::<Result<Vec<_>>>()?)?;
        pass.extend(responses.values)?;
        pass.finish()
    }

    /// For regressors, beside an intercept. Constant or collinear columns are left out.
    ///
    /// # Errors
    /// If the numbers of rows differ, and as for [`MomentPass::regressors`].
    pub fn of_regressors(responses: &Columns, regressors: &Columns) -> Result<Self> {
        let (n, expected) = (responses.rows()?, regressors.rows()?);
        if n != expected {
            return Err(refusal::row_count("rows of responses", n, expected));
        }
        let rows = (0..n).flat_map(|i| [regressors.row(i), responses.row(i)]);
        let rows: Vec<f64> = rows.flatten().copied().collect();
        let summary = Summary::from_rows(regressors.dim() + responses.dim(), &rows)?;
        let mut pass = MomentPass::regressors(&summary, regressors.dim())?;
        pass.extend(&rows)?;
        pass.finish()
    }
}
