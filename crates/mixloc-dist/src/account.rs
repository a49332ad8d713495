//! The count of work that keeps sums within twice their time budget.

use std::sync::{Arc, Mutex, PoisonError};

/// What every sum may spend, even from an empty account, so that a small table is always listed.
const FREE: f64 = 2e-4;

/// Seconds of work on the two-core reference machine. Clones draw on the same seconds.
#[derive(Debug, Clone)]
pub(crate) struct Account {
    balance: Arc<Mutex<f64>>,
    /// The balance that this holder must leave.
    kept: f64,
}

impl Account {
    pub(crate) fn new(seconds: f64) -> Self {
        Self {
            balance: Arc::new(Mutex::new(seconds)),
            kept: 0.0,
        }
    }

    /// An account with no limit.
    pub(crate) fn unlimited() -> Self {
        Self::new(f64::INFINITY)
    }

    pub(crate) fn left(&self) -> f64 {
        (self.balance() - self.kept).max(0.0)
    }

    pub(crate) fn pay(&self, seconds: f64) {
        *self.balance.lock().unwrap_or_else(PoisonError::into_inner) -= seconds;
    }

    /// Pays for a step, if that much is left.
    pub(crate) fn afford(&self, seconds: f64) -> Option<()> {
        (seconds <= self.left()).then(|| self.pay(seconds))
    }

    /// The same account, for a step that must leave `seconds` of it to later ones.
    pub(crate) fn leaving(&self, seconds: f64) -> Self {
        Self {
            kept: self.kept + seconds,
            ..self.clone()
        }
    }

    /// The same account, for a step that may take up to `seconds` of it.
    pub(crate) fn at_most(&self, seconds: f64) -> Self {
        self.leaving((self.left() - seconds).max(0.0))
    }

    /// The same account, for a new sum.
    pub(crate) fn opened(&self) -> Self {
        Self {
            kept: self.kept.min(self.balance() - FREE),
            ..self.clone()
        }
    }

    fn balance(&self) -> f64 {
        *self.balance.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
