//! The likely counts of one group.

use crate::hazards::hazards;

/// The most counts that the rows of all groups may hold.
pub(crate) const MOST_COUNTS: usize = 6_000_000;

/// One group's counts by state, with their probability.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) counts: Vec<u64>,
    pub(crate) probability: f64,
}

/// The rows that hold nearly all of a group's probability.
#[derive(Debug)]
pub(crate) struct Rows {
    /// Likeliest first, with probabilities that sum to 1.
    pub(crate) list: Vec<Row>,
    /// The probability of the rows from each index on, and then 0.
    pub(super) tails: Vec<f64>,
    /// The probability that no count is below the floor.
    pub(super) mass: f64,
}

impl Rows {
    /// There are more rows than this: the likely counts of a state span more than four standard
    /// deviations, given those before.
    pub(super) fn fewest(n: u64, shares: &[f64]) -> f64 {
        let span =
            |(p, hazard): (&f64, f64)| (16.0 * n as f64 * p * (1.0 - hazard)).sqrt().max(1.0);
        shares.iter().zip(hazards(shares)).map(span).product()
    }

    /// The multinomial counts of `n` subjects, none below `floor`, leaving out at most `tolerance` of
    /// their probability. `None` if that takes more than `most` rows.
    pub(crate) fn new(
        n: u64,
        shares: &[f64],
        floor: u64,
        tolerance: f64,
        most: usize,
    ) -> Option<Self> {
        if floor == 0 && Self::fewest(n, shares) > most as f64 {
            return None;
        }
        let hazards = hazards(shares);
        let mut cutoff = 1e-3 * tolerance;
        while cutoff > 1e-280 {
            let (mut list, omitted) = list(n, &hazards, floor, cutoff, most)?;
            let mass: f64 = list.iter().map(|row| row.probability).sum();
            if mass > 0.0 && omitted + cutoff <= tolerance * mass {
                list.iter_mut().for_each(|row| row.probability /= mass);
                list.sort_by(|a, b| b.probability.total_cmp(&a.probability));
                let mut tails = vec![0.0; list.len() + 1];
                for (i, row) in list.iter().enumerate().rev() {
                    tails[i] = tails[i + 1] + row.probability;
                }
                return Some(Self { list, tails, mass });
            }
            cutoff *= 0.02;
        }
        None
    }
}

/// Lists the rows state by state, dropping a partial row whose probability is below `cutoff`.
/// Also gives the probability dropped.
fn list(n: u64, hazards: &[f64], floor: u64, cutoff: f64, most: usize) -> Option<(Vec<Row>, f64)> {
    let mut rows = vec![Row {
        counts: Vec::new(),
        probability: 1.0,
    }];
    let mut omitted = 0.0;
    for (state, &hazard) in hazards.iter().enumerate() {
        let mut longer = Vec::new();
        for row in &rows {
            let left = n - row.counts.iter().sum::<u64>();
            let allowed = floor..=left - floor * (hazards.len() - 1 - state) as u64;
            for (count, p) in
                binomial(left, hazard, cutoff).filter(|(count, _)| allowed.contains(count))
            {
                let probability = row.probability * p;
                if probability < cutoff {
                    omitted += probability;
                } else {
                    longer.push(Row {
                        counts: [&row.counts[..], &[count]].concat(),
                        probability,
                    });
                }
            }
            if longer.len() > most {
                return None;
            }
        }
        rows = longer;
    }
    Some((rows, omitted))
}

/// Binomial counts and their probabilities, down to far below `cutoff`. Stepping out from the mode
/// and dividing by the sum needs no factorial, and so stays accurate at any `n`.
fn binomial(n: u64, p: f64, cutoff: f64) -> impl Iterator<Item = (u64, f64)> {
    let mode = (((n + 1) as f64 * p) as u64).min(n);
    let rise = |k: u64| (n - k) as f64 * p / ((k + 1) as f64 * (1.0 - p));
    let least = 1e-6 * cutoff;
    let mut terms = vec![(mode, 1.0)];
    let mut weight = 1.0;
    for k in mode..n {
        weight *= rise(k);
        if weight < least {
            break;
        }
        terms.push((k + 1, weight));
    }
    weight = 1.0;
    for k in (0..mode).rev() {
        weight /= rise(k);
        if weight < least {
            break;
        }
        terms.push((k, weight));
    }
    let sum: f64 = terms.iter().map(|term| term.1).sum();
    terms.into_iter().map(move |(k, weight)| (k, weight / sum))
}
