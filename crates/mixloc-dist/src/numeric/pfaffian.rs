//! Pfaffians of skew matrices, by elimination with pivoting (Wimmer 2012).

use std::ops::{Div, Mul, Sub};

use num_complex::Complex64;

/// A number that elimination can work with.
pub(crate) trait Entry:
    Copy + From<f64> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// What pivots are chosen by.
    fn size(self) -> f64;
}

impl Entry for Complex64 {
    fn size(self) -> f64 {
        self.l1_norm()
    }
}

/// A number and a change to it, carried apart so that a tiny change keeps all its digits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Changed {
    pub(crate) base: f64,
    pub(crate) change: f64,
}

impl From<f64> for Changed {
    fn from(base: f64) -> Self {
        Self { base, change: 0.0 }
    }
}

impl Sub for Changed {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            base: self.base - other.base,
            change: self.change - other.change,
        }
    }
}

impl Mul for Changed {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            base: self.base * other.base,
            change: self.base * other.change + self.change * (other.base + other.change),
        }
    }
}

impl Div for Changed {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let base = self.base / other.base;
        Self {
            base,
            change: (self.change - base * other.change) / (other.base + other.change),
        }
    }
}

impl Entry for Changed {
    fn size(self) -> f64 {
        self.base.abs()
    }
}

/// The Pfaffian of the skew matrix of even `order` that has `entry(i, j)` for `i < j`.
pub(crate) fn pfaffian<T: Entry>(order: usize, entry: impl Fn(usize, usize) -> T) -> T {
    let zero = T::from(0.0);
    let mut a = vec![zero; order * order];
    for i in 0..order {
        for j in i + 1..order {
            a[i * order + j] = entry(i, j);
        }
    }
    // Only the upper triangle is kept, and rows are struck from a list instead of being swapped.
    let at = |a: &[T], i: usize, j: usize| {
        if i < j {
            a[i * order + j]
        } else {
            zero - a[j * order + i]
        }
    };
    let mut left: Vec<usize> = (0..order).collect();
    let mut product = T::from(1.0);
    let mut rows = Vec::with_capacity(order);
    while !left.is_empty() {
        let first = left.remove(0);
        let size = |place: &usize| a[first * order + left[*place]].size();
        let place = (0..left.len())
            .max_by(|p, q| size(p).total_cmp(&size(q)))
            .unwrap_or_default();
        let second = left.remove(place);
        let pivot = a[first * order + second];
        if pivot.size() < 1e-150 {
            return zero;
        }
        product = product * if place % 2 == 0 { pivot } else { zero - pivot };
        rows.clear();
        rows.extend(
            left.iter()
                .map(|&i| (i, at(&a, first, i) / pivot, at(&a, second, i))),
        );
        for (place, &(i, u_i, w_i)) in rows.iter().enumerate() {
            for &(j, u_j, w_j) in &rows[place + 1..] {
                a[i * order + j] = a[i * order + j] - (u_i * w_j - w_i * u_j);
            }
        }
    }
    product
}
