//! The sum over the frequencies of [`Spectra`], row by row, without the branches that are too small.

use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex64;

use super::{
    comb::{Band, Comb, LANES},
    markers::Marker,
    spectra::{Spectra, Spectrum, Strand, dot, trimmed},
};

/// The price is estimated from about this many frequencies of each row.
const TRIED: usize = 5;

/// The real and the imaginary parts of several numbers.
type Lanes = [[f64; LANES]; 2];

/// The table factor with each number of empty cells weighted as the markers say.
pub(super) fn sum(spectra: &Spectra) -> Complex64 {
    Descent::run(spectra, &spectra.markers).total
}

/// The price of [`sum`], as for a grid, from a walk over the sizes alone of a few branches.
pub(super) fn seconds(spectra: &Spectra) -> f64 {
    let start = 5.0 * (spectra.roots.len() * spectra.strands.len()) as f64;
    0.5e-9 * (start + Descent::run(spectra, &[]).nanoseconds) * (spectra.markers.len() as f64 + 0.3)
}

/// One column's product over the rows so far, at each of its frequencies that still matter.
#[derive(Clone)]
struct Branch {
    range: Range<usize>,
    sizes: Vec<f64>,
    /// The sum of the sizes, before the range was trimmed.
    size: f64,
    /// For each marker, the real parts and then the imaginary parts.
    values: Vec<f64>,
}

struct Descent<'a> {
    spectra: &'a Spectra,
    /// None, if only the price is wanted.
    markers: &'a [Marker],
    /// For each column and each of its frequencies, where the last free row's spectrum begins.
    places: Vec<Vec<usize>>,
    /// The phases of that row's total, padded with zeros.
    phases: Vec<Lanes>,
    product: Vec<Lanes>,
    sums: Vec<Lanes>,
    total: Complex64,
    nanoseconds: f64,
}

/// What the rows so far have settled.
#[derive(Clone, Copy)]
struct Path {
    row: usize,
    phase: Complex64,
    /// The share of all frequencies that lies below this point.
    share: f64,
    /// The error allowed below it.
    allowed: f64,
    /// The number of such points that it stands for in the price.
    copies: f64,
}

impl<'a> Descent<'a> {
    fn run(spectra: &'a Spectra, markers: &'a [Marker]) -> Self {
        let last = spectra.rows.len() - 1;
        let (total, inner) = spectra.rows[last];
        let places = |strand: &Strand| {
            let place = |m| {
                strand.cells[last]
                    .parts
                    .place(inner.lowest + strand.band.at(m))
            };
            (0..strand.band.count).map(place).collect()
        };
        let mut phases = vec![[[0.0; LANES]; 2]; inner.count.div_ceil(LANES)];
        for (k, phase) in spectra.phases(inner, total).enumerate() {
            let [re, im] = &mut phases[k / LANES];
            (re[k % LANES], im[k % LANES]) = (phase.re, phase.im);
        }
        let mut descent = Self {
            spectra,
            markers,
            places: spectra.strands.iter().map(places).collect(),
            product: phases.clone(),
            sums: phases.clone(),
            phases,
            total: Complex64::ZERO,
            nanoseconds: 0.0,
        };
        let root = |strand| Branch::root(spectra, strand, markers);
        let first: Vec<Branch> = spectra.strands.iter().map(root).collect();
        let path = Path {
            row: 0,
            phase: Complex64::ONE,
            share: 1.0,
            allowed: spectra.allowed,
            copies: 1.0,
        };
        descend(&mut descent, &first, &mut vec![first.clone(); last], path);
        descent
    }

    /// Adds the sum over the last free row.
    #[inline(always)]
    fn finish(&mut self, branches: &[Branch], path: Path) {
        let spectra = self.spectra;
        let steps: usize = branches.iter().map(|branch| branch.range.len() + 6).sum();
        self.nanoseconds += path.copies * (1.7 * self.phases.len() as f64 + 0.5) * steps as f64;
        let share = path.share * spectra.rows[path.row].1.step as f64 / spectra.roots.len() as f64;
        for (index, marker) in self.markers.iter().enumerate() {
            self.product.copy_from_slice(&self.phases);
            for ((branch, places), strand) in
                branches.iter().zip(&self.places).zip(&spectra.strands)
            {
                let (cell, values) = (&strand.cells[path.row], branch.values(index));
                correlate(
                    values,
                    &places[branch.range.clone()],
                    &cell.parts,
                    &mut self.sums,
                );
                let empty =
                    marker.value * cell.empty * Complex64::new(total(values[0]), total(values[1]));
                raise(&mut self.product, &mut self.sums, empty, strand.copies);
            }
            let part = |part: usize| self.product.iter().map(|lanes| total(&lanes[part])).sum();
            self.total += Complex64::new(part(0), part(1)) * path.phase * marker.weight * share;
        }
    }
}

impl Branch {
    /// The last row alone, with the phases of the column's total.
    fn root(spectra: &Spectra, strand: &Strand, markers: &[Marker]) -> Self {
        let (band, cell) = (strand.band, &strand.cells[spectra.rows.len()]);
        let (re, im): (Vec<f64>, Vec<f64>) = spectra
            .phases(band, strand.total)
            .map(|z| (z.re * strand.scale, z.im * strand.scale))
            .unzip();
        let phases = Self {
            range: 0..band.count,
            sizes: vec![strand.scale; band.count],
            size: 0.0,
            values: [re, im].concat().repeat(markers.len()),
        };
        let mut root = phases.clone();
        root.extend(&phases, cell, (0, band), markers, 0.0);
        root
    }

    #[inline(always)]
    fn values(&self, marker: usize) -> [&[f64]; 2] {
        let part = |part: usize| {
            &self.values[(2 * marker + part) * self.sizes.len()..][self.range.clone()]
        };
        [part(0), part(1)]
    }

    /// Becomes `before` times `cell` at a row's `frequency`, less ends whose sizes add up to `allowed`.
    #[inline(always)]
    fn extend(
        &mut self,
        before: &Self,
        cell: &Spectrum,
        (frequency, band): (isize, Band),
        markers: &[Marker],
        allowed: f64,
    ) {
        let Range { start, end } = before.range;
        let (sizes, own) = (
            &mut self.sizes[start..end],
            cell.sizes.along(0, frequency, band),
        );
        for ((size, a), b) in sizes
            .iter_mut()
            .zip(&before.sizes[start..end])
            .zip(&own[start..end])
        {
            *size = a * b;
        }
        let kept = trimmed(sizes, allowed);
        self.range = start + kept.start..start + kept.end;
        let c = &cell.parts.along(0, frequency, band)[self.range.clone()];
        let d = &cell.parts.along(1, frequency, band)[self.range.clone()];
        for (index, (marker, values)) in markers
            .iter()
            .zip(self.values.chunks_exact_mut(2 * band.count))
            .enumerate()
        {
            let ([a, b], (re, im)) = (before.values(index), values.split_at_mut(band.count));
            let (a, b, shift) = (
                &a[kept.clone()],
                &b[kept.clone()],
                marker.value * cell.empty,
            );
            let slots = re[self.range.clone()]
                .iter_mut()
                .zip(&mut im[self.range.clone()]);
            for ((re, im), ((a, b), (c, d))) in slots.zip(a.iter().zip(b).zip(c.iter().zip(d))) {
                let (c, d) = (c + shift.re, d + shift.im);
                (*re, *im) = (a * c - b * d, a * d + b * c);
            }
        }
    }
}

/// Sums over the frequencies of the rows from `path.row` on, with one of `levels` for each but the last.
#[multiversion(targets("x86_64+avx+avx2"))]
fn descend(descent: &mut Descent, before: &[Branch], levels: &mut [Vec<Branch>], path: Path) {
    let Some((branches, deeper)) = levels.split_first_mut() else {
        return descent.finish(before, path);
    };
    let (spectra, row) = (descent.spectra, path.row);
    let (total, band) = spectra.rows[row];
    let stride = if descent.markers.is_empty() {
        band.count.div_ceil(TRIED).max(1)
    } else {
        1
    };
    let next = Path {
        row: row + 1,
        share: path.share * band.step as f64 / spectra.roots.len() as f64,
        allowed: path.allowed / band.count as f64,
        copies: path.copies * stride as f64,
        ..path
    };
    let steps: usize = before.iter().map(|branch| branch.range.len() + 30).sum();
    descent.nanoseconds += path.copies * 0.5 * (steps * band.count) as f64;
    let phases = spectra.phases(band, total).enumerate();
    for (k, phase) in phases.skip(band.count / 2 % stride).step_by(stride) {
        let mut bound = next.share;
        for ((branch, before), strand) in branches.iter_mut().zip(before).zip(&spectra.strands) {
            let own = strand.cells[row].sizes.along(0, band.at(k), strand.band);
            branch.size = dot(
                &before.sizes[before.range.clone()],
                &own[before.range.clone()],
            );
            let later = &strand.cells[row + 1..spectra.rows.len()];
            bound *= strand.power(
                later
                    .iter()
                    .fold(branch.size, |size, cell| size * cell.norm),
            );
        }
        if bound <= next.allowed {
            continue;
        }
        for ((branch, before), strand) in branches.iter_mut().zip(before).zip(&spectra.strands) {
            let allowed = branch.size * next.allowed / (bound * f64::from(strand.copies));
            branch.extend(
                before,
                &strand.cells[row],
                (band.at(k), strand.band),
                descent.markers,
                allowed,
            );
        }
        descend(
            descent,
            branches,
            deeper,
            Path {
                phase: path.phase * phase,
                ..next
            },
        );
    }
}

/// The sum over a column's frequencies of `values` times the stretch of `comb` from each place on.
///
/// The four real products have sums of their own, which is the form that gets vectorised.
#[multiversion(targets("x86_64+avx+avx2"))]
#[inline(never)]
fn correlate(values: [&[f64]; 2], places: &[usize], comb: &Comb<2>, sums: &mut [Lanes]) {
    for (block, [re, im]) in sums.iter_mut().enumerate() {
        let (reals, imaginaries) = (
            &comb.part(0)[block * LANES..],
            &comb.part(1)[block * LANES..],
        );
        let mut parts = [[0.0; LANES]; 4];
        for ((&a, &b), &place) in values[0].iter().zip(values[1]).zip(places) {
            let (c, d) = (
                &reals[place..place + LANES],
                &imaginaries[place..place + LANES],
            );
            for (part, (factor, row)) in parts.iter_mut().zip([(a, c), (b, d), (a, d), (b, c)]) {
                for i in 0..LANES {
                    part[i] += factor * row[i];
                }
            }
        }
        let parts = std::hint::black_box(parts);
        *re = std::array::from_fn(|i| parts[0][i] - parts[1][i]);
        *im = std::array::from_fn(|i| parts[2][i] + parts[3][i]);
    }
}

/// Multiplies `product` by `(base + shift)^power`, and spoils `base`.
#[multiversion(targets("x86_64+avx+avx2"))]
#[inline(never)]
fn raise(product: &mut [Lanes], base: &mut [Lanes], shift: Complex64, power: u32) {
    #[inline(always)]
    fn multiply([a, b]: &mut Lanes, [c, d]: Lanes) {
        let re = std::array::from_fn(|i| a[i] * c[i] - b[i] * d[i]);
        *b = std::array::from_fn(|i| a[i] * d[i] + b[i] * c[i]);
        *a = re;
    }
    for (product, base) in product.iter_mut().zip(base) {
        *base = [
            base[0].map(|re| re + shift.re),
            base[1].map(|im| im + shift.im),
        ];
        for bit in 0..power.ilog2() {
            if power >> bit & 1 == 1 {
                multiply(product, *base);
            }
            multiply(base, *base);
        }
        multiply(product, *base);
    }
}

#[inline(always)]
fn total(values: &[f64]) -> f64 {
    let (whole, rest) = values.as_chunks::<4>();
    let add = |sums: [f64; 4], next: &[f64; 4]| std::array::from_fn(|i| sums[i] + next[i]);
    whole.iter().fold([0.0; 4], add).iter().chain(rest).sum()
}
