//! A few values of the marker that stand in for its powers.
//!
//! The Wilks factor is nearly geometric in the number of empty cells, so a short sum of geometric
//! series matches it. Each of them only changes the weight of an empty cell.

use num_complex::Complex64;

/// With more than this many, the powers themselves are as cheap.
const MOST_MARKERS: usize = 8;

/// The series `weight × value^(empty cells)`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Marker {
    pub(super) value: Complex64,
    pub(super) weight: Complex64,
}

/// The tables with one number of empty cells: their chance, and the factor that they should get.
pub(super) struct Target {
    pub(super) empty: usize,
    pub(super) chance: f64,
    pub(super) factor: Complex64,
}

impl Target {
    /// A bound on their term.
    pub(super) fn size(&self) -> f64 {
        self.chance * self.factor.norm()
    }
}

/// The fewest series whose sum misses the consecutive `targets` by at most `allowed` on average.
pub(super) fn markers(targets: &[Target], allowed: f64) -> Option<Vec<Marker>> {
    let size = |&i: &usize| targets[i].size();
    let mode = (0..targets.len()).max_by(|a, b| size(a).total_cmp(&size(b)))?;
    let first = mode.saturating_sub(1).min(targets.len().saturating_sub(3));
    let ratio = |i: usize| Some(targets.get(i + 1)?.factor / targets[i].factor);
    let before = ratio(first).unwrap_or(Complex64::ONE);
    let bend = ratio(first + 1).map_or(Complex64::ZERO, |after| (after / before).ln());
    let centre = before * (bend * ((mode - first) as f64 - 0.5)).exp();
    (1..=MOST_MARKERS.min(targets.len())).find_map(|count| {
        // The log of the factor is near a parabola, for which Gauss-Hermite nodes are the best.
        let spacing = (bend * (12.0 / (count + 1) as f64)).sqrt();
        let value = |j: usize| match count {
            1 if mode == 0 => before,
            _ => centre * (spacing * (j as f64 - 0.5 * (count - 1) as f64)).exp(),
        };
        fit(targets, (0..count).map(value).collect(), allowed)
    })
}

/// The weights by least squares, through Gram and Schmidt's process, if they come near enough.
fn fit(targets: &[Target], values: Vec<Complex64>, allowed: f64) -> Option<Vec<Marker>> {
    // Each vector is followed by the weights that make it.
    let (length, count) = (targets.len(), values.len());
    let mut basis: Vec<Vec<Complex64>> = Vec::new();
    let reduce = |mut vector: Vec<Complex64>, basis: &[Vec<Complex64>]| {
        for unit in basis.iter().chain(basis) {
            let pairs = unit[..length].iter().zip(&vector);
            let overlap: Complex64 = pairs.map(|(u, v)| u.conj() * v).sum();
            vector
                .iter_mut()
                .zip(unit)
                .for_each(|(v, u)| *v -= overlap * u);
        }
        vector
    };
    for (j, value) in values.iter().enumerate() {
        let series = targets
            .iter()
            .map(|e| e.chance * value.powu(e.empty as u32));
        let own = (0..count).map(|i| Complex64::from(f64::from(i == j)));
        let vector = reduce(series.chain(own).collect(), &basis);
        let squares: f64 = vector[..length].iter().map(Complex64::norm_sqr).sum();
        basis.push(vector.iter().map(|v| v / squares.sqrt()).collect());
    }
    let wanted = targets.iter().map(|e| -e.chance * e.factor);
    let rest = reduce(wanted.chain(vec![Complex64::ZERO; count]).collect(), &basis);
    let marker = |(value, &weight)| Marker { value, weight };
    let markers: Vec<Marker> = values
        .into_iter()
        .zip(&rest[length..])
        .map(marker)
        .collect();
    let missed = |e: &Target| {
        let terms = markers
            .iter()
            .map(|m| m.weight * m.value.powu(e.empty as u32));
        let (sum, size) = terms.fold((-e.factor, 0.0), |(sum, size), z| {
            (sum + z, size + z.l1_norm())
        });
        e.chance * (sum.l1_norm() + 1e-15 * size)
    };
    (targets.iter().map(missed).sum::<f64>() <= allowed).then_some(markers)
}
