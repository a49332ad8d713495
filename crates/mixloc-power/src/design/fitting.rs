//! Joint probabilities of categorical outcomes that have given rates and correlations.

/// A fit ends when no probability of a margin is further than this from its goal.
const TOLERANCE: f64 = 1e-12;
/// It is given up after visiting about this many cells, or after this many sweeps.
const MOST_VISITS: usize = 60_000_000;
const MOST_SWEEPS: usize = 20_000;
/// The ends of a range are whole multiples of one over this.
const GRID: f64 = 1_000.0;

/// The probabilities that some classes of cells must have.
pub(super) struct Margin {
    /// The class of each cell.
    pub(super) classes: Vec<u16>,
    pub(super) goals: Vec<f64>,
}

impl Margin {
    /// The table of two yes/no outcomes with these rates and this correlation, if there is one.
    /// `answers` holds the two outcomes in each cell.
    pub(super) fn of_two(
        [p, q]: [f64; 2],
        correlation: f64,
        answers: impl Iterator<Item = [bool; 2]>,
    ) -> Option<Self> {
        let both = p * q + correlation * (p * (1.0 - p) * q * (1.0 - q)).max(0.0).sqrt();
        let goals = [1.0 - p - q + both, q - both, p - both, both];
        goals.iter().all(|&goal| goal > -1e-15).then(|| Self {
            classes: answers
                .map(|[a, b]| 2 * u16::from(a) + u16::from(b))
                .collect(),
            goals: goals.map(|goal| goal.max(0.0)).to_vec(),
        })
    }
}

/// The table that has the margins and otherwise the odds ratios of `start`, by iterative proportional
/// fitting (Deming and Stephan 1940). `None` if no table has them, or only one at the very edge.
pub(super) fn fit(mut table: Vec<f64>, margins: &[Margin]) -> Option<Vec<f64>> {
    let sweeps = MOST_VISITS / (table.len() * margins.len()).max(1);
    for _ in 0..sweeps.min(MOST_SWEEPS) {
        let mut is_met = true;
        for Margin { classes, goals } in margins {
            let mut factors = vec![0.0; goals.len()];
            for (&class, p) in classes.iter().zip(&table) {
                factors[usize::from(class)] += p;
            }
            let is_near = |(sum, goal): (&f64, &f64)| (sum - goal).abs() <= TOLERANCE;
            if factors.iter().zip(goals).all(is_near) {
                continue;
            }
            is_met = false;
            for (sum, goal) in factors.iter_mut().zip(goals) {
                *sum = if *sum > 0.0 { goal / *sum } else { 0.0 };
            }
            for (&class, p) in classes.iter().zip(&mut table) {
                *p *= factors[usize::from(class)];
            }
        }
        if is_met {
            return Some(table);
        }
    }
    None
}

/// The furthest value from 0 towards `end`, to three decimals, at which a model exists. One must
/// exist at 0 and not at `end`.
pub(super) fn limit(end: f64, exists: impl Fn(f64) -> bool) -> f64 {
    let (mut inside, mut outside) = (0.0, GRID);
    while outside - inside > 1.0 {
        let middle = f64::midpoint(inside, outside).floor();
        if exists(end * middle / GRID) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    // Adding 0 takes the sign from a negative zero.
    end * inside / GRID + 0.0
}

/// The range of a correlation, in words.
pub(super) fn range(exists: impl Fn(f64) -> bool) -> String {
    format!("from {} to {}", limit(-1.0, &exists), limit(1.0, &exists))
}
