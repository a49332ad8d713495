//! Orthogonal factorisations that decide rank as they go.
//!
//! Nothing here forms a matrix of products, so a huge effect does not swamp the error.

/// A column whose residual keeps this share of it is independent, whatever its slopes.
const PLAINLY_FREE: f64 = 0.1;

/// A vector, with how well it is known.
#[derive(Debug, Clone)]
pub(super) struct Column {
    pub(super) values: Vec<f64>,
    /// The length of the error that it may hold.
    pub(super) blur: f64,
}

impl Column {
    pub(super) fn exact(values: Vec<f64>) -> Self {
        Self { values, blur: 0.0 }
    }

    /// The sum of some columns of one length, each times its weight.
    pub(super) fn sum<'a>(parts: impl IntoIterator<Item = (&'a Self, f64)>) -> Self {
        let mut sum = Self::exact(Vec::new());
        for (column, weight) in parts {
            sum.values.resize(column.values.len(), 0.0);
            add_multiple(&mut sum.values, weight, &column.values);
            sum.blur += weight.abs() * column.blur;
        }
        sum
    }
}

/// Householder's QR factorisation of the columns that are independent of earlier ones.
#[derive(Debug, Clone, Default)]
pub(super) struct Basis {
    /// For each kept column, the unit vector of its reflection, from its own row on. It is empty
    /// if the column needed none.
    reflections: Vec<Vec<f64>>,
    /// The columns of R, each ending at the diagonal.
    upper: Vec<Vec<f64>>,
    blurs: Vec<f64>,
}

impl Basis {
    pub(super) fn rank(&self) -> usize {
        self.upper.len()
    }

    /// Adds a column. If the kept ones determine it to within `least`, or within their blur and
    /// its own, it is left out, and its slopes on them are returned.
    pub(super) fn take(&mut self, column: &Column, least: f64) -> Option<Vec<f64>> {
        let mut head = self.rotate(&column.values);
        let mut tail = head.split_off(self.rank());
        let residual = norm(&tail);
        if residual <= (PLAINLY_FREE * norm(&column.values)).max(least + 10.0 * column.blur) {
            let slopes = self.slopes(head.clone());
            let passed = slopes.iter().zip(&self.blurs).map(|(b, blur)| b * blur);
            if residual <= passed.fold(least.hypot(column.blur), f64::hypot) {
                return Some(slopes);
            }
        }
        tail.truncate(
            tail.iter()
                .rposition(|&x| x != 0.0)
                .map_or(0, |last| last + 1),
        );
        if let [only] = tail[..] {
            head.push(only);
            tail.clear();
        } else {
            let diagonal = -residual.copysign(tail[0]);
            head.push(diagonal);
            tail[0] -= diagonal;
            let length = norm(&tail);
            tail.iter_mut().for_each(|x| *x /= length);
        }
        self.reflections.push(tail);
        self.upper.push(head);
        self.blurs.push(column.blur);
        None
    }

    /// A vector's coordinates: first those along the kept columns, and then those of its residual.
    pub(super) fn rotate(&self, vector: &[f64]) -> Vec<f64> {
        let mut rotated = vector.to_vec();
        for (start, reflection) in self.reflections.iter().enumerate() {
            let part = &mut rotated[start..start + reflection.len()];
            add_multiple(part, -2.0 * dot(reflection, part), reflection);
        }
        rotated
    }

    /// Solves `R' z = x` with the part of R from row and column `from` on.
    pub(super) fn whiten(&self, from: usize, mut x: Vec<f64>) -> Vec<f64> {
        for (i, column) in self.upper[from..].iter().enumerate() {
            x[i] = (x[i] - dot(&column[from..from + i], &x)) / column[from + i];
        }
        x
    }

    /// The logarithm of the determinant of the kept columns' products.
    pub(super) fn ln_det(&self) -> f64 {
        let diagonal = self.upper.iter().enumerate().map(|(i, column)| column[i]);
        2.0 * diagonal.map(|x| x.abs().ln()).sum::<f64>()
    }

    /// Solves `R b = z`.
    fn slopes(&self, mut z: Vec<f64>) -> Vec<f64> {
        for (i, column) in self.upper.iter().enumerate().rev() {
            let slope = z[i] / column[i];
            add_multiple(&mut z[..i], -slope, column);
            z[i] = slope;
        }
        z
    }
}

/// The triangular factor of a stream of rows, kept up by Givens' rotations.
pub(super) struct Triangle(Vec<Vec<f64>>);

impl Triangle {
    pub(super) fn new(columns: usize) -> Self {
        Self((0..columns).map(|i| vec![0.0; columns - i]).collect())
    }

    pub(super) fn add(&mut self, mut row: Vec<f64>) {
        for (i, own) in self.0.iter_mut().enumerate() {
            if row[i] == 0.0 {
                continue;
            }
            let length = own[0].hypot(row[i]);
            let (cos, sin) = (own[0] / length, row[i] / length);
            for (a, b) in own.iter_mut().zip(&mut row[i..]) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
    }

    pub(super) fn column(&self, j: usize) -> Vec<f64> {
        let entry = |(i, row): (usize, &Vec<f64>)| j.checked_sub(i).map_or(0.0, |at| row[at]);
        self.0.iter().enumerate().map(entry).collect()
    }
}

/// Rows whose products make up a matrix of correlations, by Cholesky's method with the largest
/// pivot first, which is stable for a singular matrix too.
pub(super) fn root(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let (dim, mut rows) = (matrix.len(), Vec::new());
    let least = 4.0 * dim as f64 * f64::EPSILON;
    while rows.len() < dim {
        let pivot = (0..dim).max_by(|&a, &b| matrix[a][a].total_cmp(&matrix[b][b]));
        let Some(pivot) = pivot.filter(|&j| matrix[j][j] > least) else {
            break;
        };
        let size = matrix[pivot][pivot].sqrt();
        let row: Vec<f64> = matrix[pivot].iter().map(|x| x / size).collect();
        for (line, &weight) in matrix.iter_mut().zip(&row) {
            add_multiple(line, -weight, &row);
            line[pivot] = 0.0;
        }
        rows.push(row);
    }
    rows
}

/// The dot product over the shorter of the two.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

pub(super) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn add_multiple(sum: &mut [f64], weight: f64, vector: &[f64]) {
    sum.iter_mut()
        .zip(vector)
        .for_each(|(a, b)| *a += weight * b);
}
