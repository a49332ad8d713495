//! The independent units of a study, and their sufficient statistics.

use mixloc_stats::formulas::Lower;
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::{
    Design,
    hazards::hazards,
    rows::Generator,
    sim::{multinomial, wishart},
};

/// A subject of one group and state, or a subject of the first group less a partner of the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Kind {
    pub(super) group: usize,
    pub(super) state: usize,
    /// The partner's state.
    pub(super) partner: Option<usize>,
}

/// A group, or the pairs: how many there are, and the law of their kinds.
pub(super) struct Source {
    pub(super) n: u64,
    pub(super) probabilities: Vec<f64>,
    hazards: Vec<f64>,
}

/// The law of the units. Their errors have the identity covariance matrix.
pub(super) struct Units {
    /// Those of each source in turn.
    pub(super) kinds: Vec<Kind>,
    pub(super) sources: Vec<Source>,
    pub(super) groups: usize,
    /// The number of units.
    pub(super) n: u64,
    pub(super) covariates: usize,
    pub(super) dim: usize,
    /// By kind and outcome.
    means: Vec<f64>,
    /// Takes outcomes back to the design's own variables.
    pub(super) root: Lower,
}

/// One study. The covariates come before the outcomes.
#[derive(Default)]
pub(super) struct Sample {
    /// By kind.
    pub(super) counts: Vec<u64>,
    /// The kinds that have a unit, and their means by variable.
    pub(super) filled: Vec<usize>,
    pub(super) means: Vec<f64>,
    /// The root of the sums of squares and products within kinds.
    pub(super) error: Lower,
}

impl Units {
    pub(super) fn new(design: &Design, sizes: &[u64]) -> Self {
        let (states, dim) = (design.states().len(), design.variables().len());
        let source = |n, probabilities: Vec<f64>| Source {
            n,
            hazards: hazards(&probabilities),
            probabilities,
        };
        let kind = |group, state, partner| Kind {
            group,
            state,
            partner,
        };
        let (kinds, sources): (Vec<Kind>, Vec<Source>) = match design.pair_probabilities() {
            Some(mut table) => {
                if dim == 0 {
                    // Pairs that agree tell nothing, so they can all be of one kind.
                    let agreeing = table.iter_mut().step_by(states + 1);
                    table[0] = agreeing.map(std::mem::take).sum();
                }
                let pair = |cell| kind(0, cell / states, Some(cell % states));
                let kinds = (0..table.len()).map(pair).collect();
                (kinds, vec![source(sizes[0], table)])
            }
            None => {
                let subject = |cell| kind(cell / states, cell % states, None);
                let groups = design.groups.iter().zip(sizes);
                let sources = groups.map(|(group, &n)| source(n, group.population.shares()));
                let kinds = (0..sizes.len() * states).map(subject).collect();
                (kinds, sources.collect())
            }
        };
        let (root, mut means) = (design.explained().rest, Vec::new());
        let mean = |group: usize, state: usize| &design.groups[group].population.means[state];
        let spread = design.spread_of_unit();
        for kind in &kinds {
            let origin = kind.partner.map_or(mean(0, 0), |state| mean(1, state));
            let own = mean(kind.group, kind.state).iter().zip(origin);
            means.extend(own.map(|(x, origin)| (x - origin) / spread));
            let start = means.len() - dim;
            root.solve(&mut means[start..]);
        }
        Self {
            n: sources.iter().map(|source| source.n).sum(),
            kinds,
            sources,
            groups: sizes.len(),
            covariates: design.covariates(),
            dim,
            means,
            root,
        }
    }

    pub(super) fn are_pairs(&self) -> bool {
        self.kinds[0].partner.is_some()
    }

    /// Draws a study without its rows. The covariates need no slopes, which no test depends on.
    pub(super) fn draw(&self, rng: &mut Generator, sample: &mut Sample) {
        sample.counts.resize(self.kinds.len(), 0);
        let each = self.kinds.len() / self.sources.len();
        for (source, counts) in self.sources.iter().zip(sample.counts.chunks_mut(each)) {
            multinomial(source.n, &source.hazards, rng, counts);
        }
        sample.find_filled();
        sample.means.clear();
        for &kind in &sample.filled {
            let scale = (sample.counts[kind] as f64).sqrt().recip();
            let own = self.means[kind * self.dim..][..self.dim].iter().copied();
            let centres = std::iter::repeat_n(0.0, self.covariates).chain(own);
            let noisy = |centre| centre + scale * rng.sample::<f64, _>(StandardNormal);
            sample.means.extend(centres.map(noisy));
        }
        let df = self.n - sample.filled.len() as u64;
        wishart(self.covariates + self.dim, df, rng, &mut sample.error);
    }
}

impl Sample {
    pub(super) fn find_filled(&mut self) {
        let filled = (0..self.counts.len()).filter(|&kind| self.counts[kind] > 0);
        self.filled.clear();
        self.filled.extend(filled);
    }
}
