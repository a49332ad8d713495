//! The indicators that a test gives to the states.

use mixloc_stats::designs::Effects;

use crate::{Test, design::Factor, job::Job};

/// Sorts the states into classes, and scores each class.
#[derive(Debug, Clone)]
pub(super) struct Scoring {
    /// By state.
    pub(super) classes: Vec<usize>,
    /// By class, the indicators that are 1 in it.
    pub(super) indicators: Vec<Vec<usize>>,
    /// Whether the groups' means may differ in each class in their own way.
    pub(super) is_crossed: bool,
}

impl Scoring {
    /// The scoring of the states for each test of counts, and that which the means are tested given.
    pub(super) fn of(job: Job) -> (Vec<Self>, Self) {
        let states = job.model.states;
        let joint = match (job.test, job.options.effects) {
            (Test::Separate, _) => {
                let each = job.design.factors().into_iter();
                let each = each.map(|factor| Self::of_classes(factor.of_states, false));
                return (each.collect(), Self::of_classes(vec![0; states], false));
            }
            (_, Effects::Main) => Self::of_factors(states, &job.design.factors()),
            _ => Self::of_classes((0..states).collect(), true),
        };
        (vec![joint.clone()], joint)
    }

    /// The number of indicators.
    pub(super) fn width(&self) -> usize {
        let last = self.indicators.iter().flatten().max();
        last.map_or(0, |last| last + 1)
    }

    /// An indicator for each class but the first.
    fn of_classes(classes: Vec<usize>, is_crossed: bool) -> Self {
        let last = classes.iter().copied().max().unwrap_or(0);
        let own = |class: usize| Vec::from_iter(class.checked_sub(1));
        Self {
            classes,
            indicators: (0..=last).map(own).collect(),
            is_crossed,
        }
    }

    /// An indicator for each level but the first of each outcome.
    fn of_factors(states: usize, factors: &[Factor]) -> Self {
        let (mut indicators, mut start) = (vec![Vec::new(); states], 0);
        for factor in factors {
            for (own, level) in indicators.iter_mut().zip(&factor.of_states) {
                own.extend(level.checked_sub(1).map(|level| start + level));
            }
            start += factor.levels - 1;
        }
        Self {
            classes: (0..states).collect(),
            indicators,
            is_crossed: false,
        }
    }
}
