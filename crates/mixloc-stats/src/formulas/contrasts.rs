//! Orthogonal contrasts among means.

/// A running weighted mean, which sets each new mean against those before it (Helmert's contrasts).
#[derive(Debug, Clone, Default)]
pub struct Pool {
    weight: f64,
    mean: Vec<f64>,
    contrast: Vec<f64>,
}

impl Pool {
    /// Becomes empty, for means of `dim` variables.
    #[inline]
    pub fn reset(&mut self, dim: usize) {
        self.weight = 0.0;
        self.mean.resize(dim, 0.0);
        self.contrast.resize(dim, 0.0);
    }

    /// The weighted mean so far.
    #[inline]
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// Takes in the mean of `n` subjects. The outer product of the contrast, if there is one, is what
    /// that adds to the sums of squares and products between means.
    #[inline]
    pub fn add(&mut self, n: f64, mean: &[f64]) -> Option<&mut [f64]> {
        let before = self.weight;
        self.weight += n;
        if before == 0.0 {
            self.mean.copy_from_slice(mean);
        }
        if before == 0.0 || n == 0.0 {
            return None;
        }
        let share = n / self.weight;
        let scale = (before * share).sqrt();
        for ((contrast, pooled), x) in self.contrast.iter_mut().zip(&mut self.mean).zip(mean) {
            *contrast = scale * (x - *pooled);
            *pooled += share * (x - *pooled);
        }
        Some(&mut self.contrast)
    }

    /// The contrast of the pooled mean with a null mean of zero.
    #[inline]
    pub fn against_zero(&mut self) -> &mut [f64] {
        let scale = self.weight.sqrt();
        self.contrast
            .iter_mut()
            .zip(&self.mean)
            .for_each(|(contrast, x)| *contrast = scale * x);
        &mut self.contrast
    }
}

/// The sum of `d' W⁻¹ d` over some means, for `d` a mean less the plain average of them all.
/// `whiten` solves with the root of `W`, in place.
#[inline]
pub fn spread<'a>(
    means: impl IntoIterator<Item = &'a [f64]>,
    pool: &mut Pool,
    whiten: impl Fn(&mut [f64]),
) -> f64 {
    let mut means = means.into_iter().peekable();
    pool.reset(means.peek().map_or(0, |mean| mean.len()));
    let mut sum = 0.0;
    for mean in means {
        if let Some(contrast) = pool.add(1.0, mean) {
            whiten(contrast);
            sum += contrast.iter().map(|z| z * z).sum::<f64>();
        }
    }
    sum
}
