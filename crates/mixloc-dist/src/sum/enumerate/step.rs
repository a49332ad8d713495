//! One choice in building a table: the count of the next cell, given the cells before it.

use crate::numeric::stirling::{deviance, factorial_rest};

/// The law of one cell given those before it. By the chain rule, the table's G² is the sum of the
/// G² of these steps and its probability their product. No step can lower the G² so far.
pub(super) struct Step {
    /// What is left of the cell's row.
    row: u64,
    kind: Kind,
    /// The expected counts of the cell, the rest of its row, the rest of its column and the others.
    expected: [f64; 4],
    ln_constant: f64,
    least: u64,
    most: u64,
}

enum Kind {
    /// `column` subjects are left for this row and the `others` in the rows below it.
    Hypergeometric {
        column: u64,
        others: u64,
    },
    Binomial {
        odds: f64,
    },
}

/// One value of a step.
pub(super) enum Outcome {
    Within {
        count: u64,
        g2: f64,
        ln_probability: f64,
    },
    /// Every further value on this side has too large a G². So many `terms` were added up.
    Beyond { ln_probability: f64, terms: u64 },
}

impl Step {
    pub(super) fn hypergeometric(row: u64, column: u64, others: u64) -> Self {
        let pool = row + others;
        let cell = |a: u64, b: u64| a as f64 * b as f64 / pool.max(1) as f64;
        let later = pool - column;
        let margins: f64 = [row, others, column, later]
            .map(factorial_rest)
            .iter()
            .sum();
        Self {
            row,
            kind: Kind::Hypergeometric { column, others },
            expected: [
                cell(row, column),
                cell(row, later),
                cell(others, column),
                cell(others, later),
            ],
            ln_constant: margins - factorial_rest(pool),
            least: column.saturating_sub(others),
            most: row.min(column),
        }
    }

    /// The cell has the share `own`, and the rest of its row the share `later`.
    pub(super) fn binomial(row: u64, own: f64, later: f64) -> Self {
        let scale = row as f64 / (own + later);
        Self {
            row,
            kind: Kind::Binomial { odds: own / later },
            expected: [own * scale, later * scale, 0.0, 0.0],
            ln_constant: factorial_rest(row),
            least: 0,
            most: row,
        }
    }

    /// The values with G² up to `limit`, and then the probability of the others, side by side.
    pub(super) fn outcomes(&self, limit: f64) -> impl Iterator<Item = Outcome> {
        let centre = (self.expected[0] as u64).clamp(self.least, self.most);
        let down = self.side((self.least..=centre).rev(), limit, false);
        down.chain(self.side(centre + 1..=self.most, limit, true))
    }

    fn side(
        &self,
        counts: impl Iterator<Item = u64>,
        limit: f64,
        up: bool,
    ) -> impl Iterator<Item = Outcome> {
        counts.scan(false, move |ended, count| {
            if *ended {
                return None;
            }
            let (mut half, mut ln_probability) = (0.0, self.ln_constant);
            for (n, expected) in self.counts(count).into_iter().zip(self.expected) {
                half += deviance(n as f64, expected);
                ln_probability -= factorial_rest(n);
            }
            ln_probability -= half;
            *ended = 2.0 * half > limit;
            Some(if *ended {
                let (ratio, terms) = self.tail_ratio(count, up);
                Outcome::Beyond {
                    ln_probability: ln_probability + ratio.ln(),
                    terms,
                }
            } else {
                Outcome::Within {
                    count,
                    g2: 2.0 * half,
                    ln_probability,
                }
            })
        })
    }

    fn counts(&self, n: u64) -> [u64; 4] {
        match self.kind {
            Kind::Hypergeometric { column, others } => {
                [n, self.row - n, column - n, others + n - column]
            }
            Kind::Binomial { .. } => [n, self.row - n, 0, 0],
        }
    }

    /// `P(n + 1) / P(n)`.
    fn ratio(&self, n: u64) -> f64 {
        let [a, b, c, d] = self.counts(n).map(|count| count as f64);
        match self.kind {
            Kind::Hypergeometric { .. } => b * c / ((a + 1.0) * (d + 1.0)),
            Kind::Binomial { odds } => odds * b / (a + 1.0),
        }
    }

    /// The probability of `from` and everything past it, over that of `from`, and its number of terms.
    fn tail_ratio(&self, from: u64, up: bool) -> (f64, u64) {
        let (mut n, mut term, mut sum) = (from, 1.0, 1.0);
        while term > 1e-16 * sum && n != if up { self.most } else { self.least } {
            n = if up { n + 1 } else { n - 1 };
            term *= if up {
                self.ratio(n - 1)
            } else {
                1.0 / self.ratio(n)
            };
            sum += term;
        }
        (sum, n.abs_diff(from))
    }
}
