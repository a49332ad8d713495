//! The central permutation moments of `tr(A P B P')`, for projections `A` and `B`.
//!
//! Take from each projection the multiple of the centring matrix that has its trace. The trace of
//! the product then has mean zero, and its `k`th power is a sum over `2k` row indices. Grouping the
//! terms by which indices are equal gives the moment as a sum over set partitions, each a product
//! of one sum for `A` and one for `B`. As rows and diagonal sum to zero, all of those reduce to the
//! seven [`Invariants`] (Kazi-Aoual, Hitier, Sabatier and Lebreton 1995). Partitions with more
//! parts than there are rows are empty, so the result holds for any number of rows.

/// Sums over the rows of a projection `p` of rank `r`, whose diagonal is `r / n + d`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Projection {
    pub(super) rank: usize,
    /// The sum of `d²`.
    pub(super) d2: f64,
    /// The sum of `d³`.
    pub(super) d3: f64,
    /// `d' p d`.
    pub(super) dpd: f64,
    /// The sum of the cubes of all entries of `p`.
    pub(super) cubes: f64,
}

impl Projection {
    /// The projection on the contrasts between groups of the given sizes.
    pub(super) fn of_groups(sizes: &[f64]) -> Self {
        let n: f64 = sizes.iter().sum();
        let total = |term: &dyn Fn(f64) -> f64| sizes.iter().map(|&m| term(m)).sum::<f64>();
        let d = |m: f64| 1.0 / m - sizes.len() as f64 / n;
        let d2 = total(&|m| m * d(m).powi(2));
        Self {
            rank: sizes.len() - 1,
            d2,
            d3: total(&|m| m * d(m).powi(3)),
            // `d` is itself a contrast between the groups.
            dpd: d2,
            cubes: total(&|m| m * m * (1.0 / m - 1.0 / n).powi(3) - m * (n - m) / n.powi(3)),
        }
    }
}

/// Sums over all indices of products of entries of a matrix `m`.
struct Invariants {
    /// `m[i][i]²` and `m[i][i]³`.
    diagonal: [f64; 2],
    /// The traces of `m²` and `m³`.
    traces: [f64; 2],
    /// `m[i][j]³`.
    cubes: f64,
    /// `m[i][i] m[i][j]²`.
    loop_and_pair: f64,
    /// `m[i][i] m[i][j] m[j][j]`.
    joined_loops: f64,
}

impl Invariants {
    /// For `m = p - c (I - J / n)`, with `c` chosen to make the trace zero.
    fn new(p: &Projection, n: f64) -> Self {
        let r = p.rank as f64;
        let c = r / (n - 1.0);
        Self {
            diagonal: [p.d2, p.d3],
            traces: [2, 3].map(|k| r * (1.0 - c).powi(k) + (n - 1.0 - r) * (-c).powi(k)),
            cubes: p.cubes + (3.0 * r + c * c) * c / n - 3.0 * c * p.d2 - n * c.powi(3),
            loop_and_pair: (1.0 - 2.0 * c) * p.d2,
            joined_loops: p.dpd - c * p.d2,
        }
    }

    /// The sum over all values of the indices, for entries `m[i][j]` given as `i, j, i, j, ...`.
    fn free_sum(&self, indices: &[usize]) -> f64 {
        let uses = |i: usize| indices.iter().filter(|&&j| j == i).count();
        let loops = || indices.chunks(2).filter(|entry| entry[0] == entry[1]);
        // An index used once sums a row, and one used in a single diagonal entry sums the diagonal.
        if indices.iter().any(|&i| uses(i) == 1) || loops().any(|entry| uses(entry[0]) == 2) {
            return 0.0;
        }
        let entries = indices.len() / 2;
        match (parts(indices), loops().count()) {
            (1, _) => self.diagonal[entries - 2],
            (distinct, 0) if distinct == entries => self.traces[entries - 2],
            (_, 0) => self.cubes,
            (_, 1) => self.loop_and_pair,
            _ => self.joined_loops,
        }
    }

    /// The sum over values that differ wherever the indices do, by inclusion and exclusion.
    fn distinct_sum(&self, indices: &[usize], partitions: &[Vec<Vec<usize>>]) -> f64 {
        let term = |merger: &Vec<usize>| {
            let merged: Vec<usize> = indices.iter().map(|&i| merger[i]).collect();
            moebius(merger) * self.free_sum(&merged)
        };
        partitions[parts(indices)].iter().map(term).sum()
    }
}

/// The second and third central moments, for `n` rows, at least two.
pub(super) fn central_moments(a: &Projection, b: &Projection, n: f64) -> [f64; 2] {
    let (a, b) = (Invariants::new(a, n), Invariants::new(b, n));
    let partitions = partitions(6);
    let term = |indices: &Vec<usize>| {
        let placements: f64 = (0..parts(indices)).map(|i| n - i as f64).product();
        if placements <= 0.0 {
            return 0.0;
        }
        a.distinct_sum(indices, &partitions) * b.distinct_sum(indices, &partitions) / placements
    };
    [4, 6].map(|len| partitions[len].iter().map(term).sum())
}

/// For each length up to `longest`, the set partitions, each as the part of every element.
fn partitions(longest: usize) -> Vec<Vec<Vec<usize>>> {
    let mut all = vec![vec![Vec::new()]];
    for len in 0..longest {
        let longer = all[len].iter().flat_map(|short: &Vec<usize>| {
            (0..=parts(short)).map(move |part| [short.as_slice(), &[part]].concat())
        });
        all.push(longer.collect());
    }
    all
}

fn parts(partition: &[usize]) -> usize {
    partition.iter().max().map_or(0, |last| last + 1)
}

/// The product over the parts of `(-1)^(size - 1) (size - 1)!`.
fn moebius(partition: &[usize]) -> f64 {
    let earlier = |i: usize| {
        partition[..i]
            .iter()
            .filter(|&&p| p == partition[i])
            .count()
    };
    let joins = (0..partition.len()).map(earlier).filter(|&k| k > 0);
    joins.map(|k| -(k as f64)).product()
}
