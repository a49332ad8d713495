//! De Bruijn's (1955) matrix: `∫∫ sign(y − x) Fᵢ(x) Fⱼ(y)`, bordered by the single integrals.
//!
//! On one panel, with the Legendre moments `cₖ = ∫ F Pₖ`, the double integral is
//! `Σ cₖⁱ cₖ₊₁ʲ − cₖ₊₁ⁱ cₖʲ`. Each function carries a wave `exp(i × frequency × term)`, and several
//! frequencies go side by side through vector instructions.

use std::{array, sync::LazyLock};

use multiversion::multiversion;
use num_complex::Complex64;

use super::basis::Basis;
use crate::numeric::{
    legendre::{ORDER, RULE},
    pfaffian::pfaffian,
};

const HALF: usize = ORDER / 2;
/// The number of frequencies that are taken together.
pub(super) const LANES: usize = 8;

/// At the upper half of the nodes: the even polynomials, and the steps between the odd ones.
static MOMENTS: LazyLock<[[[f64; HALF]; HALF]; 2]> = LazyLock::new(|| {
    let p = |k: usize, n: usize| RULE.polynomials[k][HALF + n];
    let step = |q: usize, n| p(2 * q + 1, n) - if q > 0 { p(2 * q - 1, n) } else { 0.0 };
    [
        array::from_fn(|q| array::from_fn(|n| p(2 * q, n))),
        array::from_fn(|q| array::from_fn(|n| step(q, n))),
    ]
});

/// `L` complex numbers.
#[derive(Debug, Clone, Copy)]
struct Lanes<const L: usize> {
    re: [f64; L],
    im: [f64; L],
}

impl<const L: usize> Lanes<L> {
    const ZERO: Self = Self {
        re: [0.0; L],
        im: [0.0; L],
    };

    #[inline(always)]
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        for l in 0..L {
            self.re[l] += factor * other.re[l];
        }
        for l in 0..L {
            self.im[l] += factor * other.im[l];
        }
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        for l in 0..L {
            self.re[l] += a.re[l] * b.re[l] - a.im[l] * b.im[l];
        }
        for l in 0..L {
            self.im[l] += a.re[l] * b.im[l] + a.im[l] * b.re[l];
        }
    }

    fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }
}

/// The single and double integrals of a basis at one frequency.
#[derive(Debug, Clone)]
pub(super) struct Integrals {
    pub(super) single: Vec<Complex64>,
    /// Row by row; only the upper triangle is filled.
    double: Vec<Complex64>,
}

impl Integrals {
    pub(super) fn plain(basis: &Basis) -> Self {
        let one = Lanes {
            re: [1.0],
            im: [0.0],
        };
        let [integrals] = integrate(&basis.values, &vec![one; basis.nodes.len()]);
        integrals
    }

    pub(super) fn double(&self, i: usize, j: usize) -> Complex64 {
        self.double[i * self.single.len() + j]
    }

    /// The integral over all the roots in rising order.
    pub(super) fn all_inside(&self) -> Complex64 {
        let s = self.single.len();
        pfaffian(s + s % 2, |i, j| {
            if j < s {
                self.double(i, j)
            } else {
                self.single[i]
            }
        })
    }

    /// The same with the largest root on a higher window, where the single integrals are `above`.
    pub(super) fn one_above(&self, above: &[Complex64]) -> Complex64 {
        let s = self.single.len();
        pfaffian(s + 2 - s % 2, |i, j| match j {
            _ if j < s => self.double(i, j),
            _ if j == s => above[i],
            _ if i < s => self.single[i],
            _ => Complex64::ZERO,
        })
    }
}

/// The integrals at evenly spaced frequencies, `L` at a time.
pub(super) struct Sweep<'a, const L: usize> {
    basis: &'a Basis,
    waves: Vec<Lanes<L>>,
    /// What takes each node's waves to the next `L` frequencies.
    turns: Vec<Complex64>,
}

impl<'a, const L: usize> Sweep<'a, L> {
    pub(super) fn new(basis: &'a Basis, first: f64, step: f64) -> Self {
        let start = |offset: f64| {
            let (mut wave, turn) = (
                Complex64::cis(first * offset),
                Complex64::cis(step * offset),
            );
            let mut lanes = Lanes::ZERO;
            for l in 0..L {
                (lanes.re[l], lanes.im[l]) = (wave.re, wave.im);
                wave *= turn;
            }
            (lanes, Complex64::cis(L as f64 * step * offset))
        };
        let (waves, turns) = basis.nodes.iter().map(|node| start(node.offset)).unzip();
        Self {
            basis,
            waves,
            turns,
        }
    }

    pub(super) fn advance(&mut self) -> [Integrals; L] {
        let integrals = integrate(&self.basis.values, &self.waves);
        for (wave, turn) in self.waves.iter_mut().zip(&self.turns) {
            let Lanes { re, im } = *wave;
            wave.re = array::from_fn(|l| re[l] * turn.re - im[l] * turn.im);
            wave.im = array::from_fn(|l| re[l] * turn.im + im[l] * turn.re);
        }
        integrals
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn integrate<const L: usize>(values: &[Vec<f64>], waves: &[Lanes<L>]) -> [Integrals; L] {
    let s = values.len();
    let tables = &*MOMENTS;
    let mut single = vec![Lanes::<L>::ZERO; s];
    let mut double = vec![Lanes::<L>::ZERO; s * s];
    let mut moments = vec![[[Lanes::<L>::ZERO; HALF]; 2]; s];
    for (panel, waves) in waves.chunks_exact(ORDER).enumerate() {
        for i in 0..s {
            let values = &values[i][panel * ORDER..][..ORDER];
            let (mut evens, mut odds) = ([Lanes::ZERO; HALF], [Lanes::ZERO; HALF]);
            for n in 0..HALF {
                let (up, down) = (HALF + n, HALF - 1 - n);
                let mut even = Lanes::ZERO;
                even.add_scaled(values[up], &waves[up]);
                let mut odd = even;
                even.add_scaled(values[down], &waves[down]);
                odd.add_scaled(-values[down], &waves[down]);
                (evens[n], odds[n]) = (even, odd);
            }
            for q in 0..HALF {
                let (mut even, mut odd) = (Lanes::ZERO, Lanes::ZERO);
                for n in 0..HALF {
                    even.add_scaled(tables[0][q][n], &evens[n]);
                    odd.add_scaled(tables[1][q][n], &odds[n]);
                }
                (moments[i][0][q], moments[i][1][q]) = (even, odd);
            }
            // All that lies before this panel enters as the moment of degree −1.
            moments[i][1][0].add_scaled(-1.0, &single[i]);
            single[i].add_scaled(1.0, &moments[i][0][0]);
        }
        for (i, [even_i, odd_i]) in moments.iter().enumerate() {
            for (j, [even_j, odd_j]) in moments.iter().enumerate().skip(i + 1) {
                let (mut plus, mut minus) = (Lanes::ZERO, Lanes::ZERO);
                for q in 0..HALF {
                    plus.add_product(&even_i[q], &odd_j[q]);
                    minus.add_product(&odd_i[q], &even_j[q]);
                }
                plus.add_scaled(-1.0, &minus);
                double[i * s + j].add_scaled(1.0, &plus);
            }
        }
    }
    array::from_fn(|lane| Integrals {
        single: single.iter().map(|lanes| lanes.get(lane)).collect(),
        double: double.iter().map(|lanes| lanes.get(lane)).collect(),
    })
}
