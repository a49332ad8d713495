//! Foreseeing the end of work from how it has begun.

/// Less work than this many seconds says too little.
const TELLING: f64 = 3.0;

/// Follows work in stages, in each of which the share that is done rises from 0 to 1.
#[derive(Default)]
pub(crate) struct Pace {
    /// When the stage began.
    start: f64,
    /// When the last report came, and its share.
    last: (f64, f64),
}

impl Pace {
    /// When the stage will end, if that can be told. Times are in seconds.
    pub(crate) fn end(&mut self, now: f64, share: f64) -> Option<f64> {
        if share < self.last.1 {
            self.start = self.last.0;
        }
        self.last = (now, share);
        let spent = now - self.start;
        (spent >= TELLING && share > 0.0).then(|| self.start + spent / share)
    }
}

#[cfg(test)]
mod tests {
    use super::Pace;

    #[test]
    fn each_stage_is_judged_by_its_own_first_seconds() {
        let mut pace = Pace::default();
        assert_eq!(pace.end(1.0, 0.001), None);
        assert_eq!(pace.end(4.0, 0.5), Some(8.0));
        assert_eq!(pace.end(8.0, 1.0), Some(8.0));
        assert_eq!(pace.end(9.0, 0.0), None);
        assert_eq!(pace.end(12.0, 0.03125), Some(136.0));
    }
}
