//! Sums of numbers that are known by their logs.

/// A running sum, kept relative to its largest term.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LogSum {
    largest: f64,
    sum: f64,
}

impl Default for LogSum {
    fn default() -> Self {
        Self {
            largest: f64::NEG_INFINITY,
            sum: 0.0,
        }
    }
}

impl LogSum {
    pub(crate) fn add(&mut self, ln_term: f64) {
        if ln_term > self.largest {
            self.sum = self.sum * (self.largest - ln_term).exp() + 1.0;
            self.largest = ln_term;
        } else if ln_term != f64::NEG_INFINITY {
            self.sum += (ln_term - self.largest).exp();
        }
    }

    pub(crate) fn ln(self) -> f64 {
        self.largest + self.sum.ln()
    }
}

/// The log of the sum of the numbers with the logs `ln_terms`.
pub(crate) fn ln_sum(ln_terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = LogSum::default();
    ln_terms.into_iter().for_each(|ln_term| sum.add(ln_term));
    sum.ln()
}
