//! The exact law of a column with few subjects, given its total.
//!
//! A small total shifts the means of tilted cells. The shift is slight in one column, but it adds
//! up over a table of hundreds of them.

/// The weights of each count, from 0 to the total, for the cells of one column.
pub(in crate::sum) struct SmallColumn {
    cells: Vec<Vec<f64>>,
    /// For each cell, the weights of the sum of the cells after it.
    rests: Vec<Vec<f64>>,
}

impl SmallColumn {
    pub(in crate::sum) fn new(cells: Vec<Vec<f64>>) -> Self {
        let mut rests = vec![nothing(cells[0].len())];
        for cell in cells[1..].iter().rev() {
            rests.push(convolve(cell, &rests[rests.len() - 1]));
        }
        rests.reverse();
        Self { cells, rests }
    }

    /// For each cell, the probability of each count.
    pub(in crate::sum) fn laws(&self) -> Vec<Vec<f64>> {
        let mut before = nothing(self.cells[0].len());
        let law = |(cell, rest): (&Vec<f64>, &Vec<f64>)| {
            let others = convolve(&before, rest);
            before = convolve(&before, cell);
            let joint = cell.iter().zip(others.iter().rev()).map(|(a, b)| a * b);
            let total: f64 = joint.clone().sum();
            joint.map(|weight| weight / total).collect()
        };
        self.cells.iter().zip(&self.rests).map(law).collect()
    }

    /// `(n + 1) P(n + 1) / P(n)` for the sum of the cells after the one in `row`.
    pub(in crate::sum) fn pulls(&self, row: usize) -> impl Iterator<Item = f64> {
        let pairs = self.rests[row].windows(2).zip(1_u32..);
        pairs.map(|(pair, next)| f64::from(next) * pair[1] / pair[0])
    }
}

/// The weights of a sum of no cells.
fn nothing(length: usize) -> Vec<f64> {
    (0..length).map(|n| f64::from(n == 0)).collect()
}

/// The weights of the sum of two counts, scaled to a largest of 1, and never quite 0.
fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    let at = |n: usize| (0..=n).map(|k| a[k] * b[n - k]).sum::<f64>();
    let mut sum: Vec<f64> = (0..a.len()).map(at).collect();
    let top = sum.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    sum.iter_mut().for_each(|w| *w = (*w / top).max(1e-120));
    sum
}
