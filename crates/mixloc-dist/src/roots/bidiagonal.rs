//! Random roots without Wishart matrices, from the model of Edelman and Sutton (2008): the roots are
//! the squared singular values of one bidiagonal matrix, and one minus each those of another.

use rand::Rng;

use super::shape::Shape;
use crate::numeric::variates::beta_variate;

/// The squared entries of the two matrices: of the diagonal and the one above it, in turn.
#[derive(Debug)]
pub(crate) struct RandomRoots {
    hypothesis: Vec<f64>,
    error: Vec<f64>,
}

impl RandomRoots {
    pub(crate) fn draw(shape: Shape, rng: &mut dyn Rng) -> Self {
        let (mut hypothesis, mut error, mut left) = (Vec::new(), Vec::new(), 1.0);
        for k in (0..shape.roots).rev() {
            let half = 0.5 * k as f64;
            let [x, y] = beta_variate(shape.a + half, shape.b + half, rng);
            hypothesis.push(x * left);
            error.push(y * left);
            if k > 0 {
                let [link, rest] = beta_variate(half, shape.a + shape.b + half - 0.5, rng);
                hypothesis.push(y * link);
                error.push(x * link);
                left = rest;
            }
        }
        Self { hypothesis, error }
    }

    /// The sum of the roots.
    pub(crate) fn sum(&self) -> f64 {
        self.hypothesis.iter().sum()
    }

    /// The sum of their odds: the squared norm of the first matrix times the inverse of the second.
    pub(crate) fn sum_of_odds(&self) -> f64 {
        let (h, e) = (&self.hypothesis, &self.error);
        let mut sum = h[h.len() - 1] / e[e.len() - 1];
        // The squared length of a row from its second entry on, over that entry's square.
        let mut onward = 1.0;
        for i in (0..h.len() - 1).step_by(2).rev() {
            let first = h[i] / e[i];
            let second = (h[i + 1].sqrt() + (first * e[i + 1]).sqrt()).powi(2) / e[i + 2];
            sum += first + second * onward;
            onward = 1.0 + onward * e[i + 1] / e[i + 2];
        }
        sum
    }

    /// The odds of the largest root.
    pub(crate) fn largest_odds(&self) -> f64 {
        let largest = eigenvalue(&self.hypothesis, self.hypothesis.len() / 2);
        if largest < 0.9 {
            largest / (1.0 - largest)
        } else {
            largest / eigenvalue(&self.error, 0)
        }
    }
}

/// The squared singular value that has `rank` below it. Counting the signs of the differential
/// qd recurrence keeps a small one's digits, and halving a range of bit patterns finds them all.
fn eigenvalue(squares: &[f64], rank: usize) -> f64 {
    let below = |x: f64| {
        let (mut carried, mut count) = (-x, 0);
        for pair in squares.chunks(2) {
            let pivot = match pair[0] + carried {
                0.0 => -f64::EPSILON * pair[0],
                pivot => pivot,
            };
            count += usize::from(pivot < 0.0);
            carried = pair.get(1).unwrap_or(&0.0) * carried / pivot - x;
        }
        count
    };
    let (mut low, mut high) = (0, 1.0_f64.to_bits());
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        if below(f64::from_bits(middle)) > rank {
            high = middle;
        } else {
            low = middle;
        }
    }
    f64::from_bits(high)
}
