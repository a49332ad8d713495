//! Wilks' ratio of one arrangement, without allocating.

/// The identity minus a sum of outer products: the whitened error matrix `I - B`.
#[derive(Default)]
pub(crate) struct Complement {
    dim: usize,
    /// The lower triangle of a square matrix by rows. [`ln_det`](Self::ln_det) overwrites it with
    /// its Cholesky factor.
    lower: Vec<f64>,
}

impl Complement {
    #[inline(always)]
    pub(crate) fn reset(&mut self, dim: usize) {
        self.dim = dim;
        self.lower.clear();
        self.lower.resize(dim * dim, 0.0);
        self.lower
            .iter_mut()
            .step_by(dim + 1)
            .for_each(|x| *x = 1.0);
    }

    #[inline(always)]
    pub(crate) fn subtract(&mut self, vector: &[f64], weight: f64) {
        for (i, &x) in vector.iter().enumerate() {
            let scaled = weight * x;
            for (entry, y) in self.lower[i * self.dim..][..=i].iter_mut().zip(vector) {
                *entry -= scaled * y;
            }
        }
    }

    /// The log-determinant, or minus infinity if a pivot is within the data's `blur` of zero.
    #[inline(always)]
    pub(crate) fn ln_det(&mut self, blur: f64) -> f64 {
        let dim = self.dim;
        let mut ln_det = 0.0;
        for i in 0..dim {
            let (above, row) = self.lower.split_at_mut(i * dim);
            for (j, earlier) in above.chunks_exact(dim).enumerate() {
                row[j] = (row[j] - dot(&row[..j], earlier)) / earlier[j];
            }
            let pivot = row[i] - dot(&row[..i], row);
            if pivot <= SINGULAR.max(blur * blur) {
                return f64::NEG_INFINITY;
            }
            row[i] = pivot.sqrt();
            ln_det += pivot.ln();
        }
        ln_det
    }

    /// A bound on the error of the finite log-determinant just found.
    ///
    /// It is the sum of `ln cos²` over the canonical angles. Rounding of the data turns each angle
    /// by at most `blur`, and the factorisation errs in proportion to the trace of the inverse.
    pub(crate) fn error(&self, blur: f64) -> f64 {
        let dim = self.dim;
        let mut trace = 0.0;
        for j in 0..dim {
            let mut solution = vec![0.0; dim];
            solution[j] = 1.0;
            for (i, row) in self.lower.chunks_exact(dim).enumerate().skip(j) {
                solution[i] = (solution[i] - dot(&row[..i], &solution)) / row[i];
            }
            trace += dot(&solution, &solution);
        }
        let tangents = (trace - dim as f64).max(0.0).sqrt();
        2.0 * blur * (tangents + blur) + 64.0 * f64::EPSILON * trace
    }
}

/// A pivot below this is what subtraction from the identity leaves of zero.
const SINGULAR: f64 = 1e-12;

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
