//! How long computations report their progress without printing.

use std::{fmt, sync::Arc};

/// A listener that long computations tell how far they are. The default ignores the news.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<dyn Fn(f64) + Send + Sync>>);

impl Progress {
    /// Calls `listener`, from any thread, with the share of the work done, between 0 and 1.
    /// A job with several stages starts again from 0 at each.
    pub fn new(listener: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// Tells the listener that `share` of the work is done.
    pub fn report(&self, share: f64) {
        if let Some(listener) = &self.0 {
            listener(share.clamp(0.0, 1.0));
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}
