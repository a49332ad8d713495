//! The level and power of the forms of `compare` for strata, covariates and pairs.

use std::{fmt::Write, time::Duration};

use mixloc_dist::stream_seed;
use mixloc_stats::designs::{self, DesignOptions, Effects, Outcomes, Study};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{Result, figures::Figures};

const ALPHA: f64 = 0.05;
const NULL_STUDIES: u64 = 4_000;
const SHIFTED_STUDIES: u64 = 1_000;
/// So short a budget that many studies are sampled, with 199 draws, which tests their validity too.
const BUDGET: Duration = Duration::from_micros(500);

/// A way to draw studies. Each outcome is a standard normal variable with correlation 0.3 to the
/// others, plus its stratum's effect and half the covariate; a yes/no one is cut at `threshold`.
#[derive(Clone, Copy)]
struct Setting {
    name: &'static str,
    strata: usize,
    /// The rows of each group in each stratum.
    sizes: &'static [usize],
    binary: usize,
    continuous: usize,
    threshold: f64,
    has_covariate: bool,
    shift: f64,
}

const USUAL: Setting = Setting {
    name: "",
    strata: 1,
    sizes: &[1, 1],
    binary: 2,
    continuous: 2,
    threshold: 0.0,
    has_covariate: false,
    shift: 0.7,
};

const SETTINGS: [Setting; 8] = [
    Setting {
        name: "2 × 50",
        sizes: &[50, 50],
        binary: 4,
        shift: 0.5,
        ..USUAL
    },
    Setting {
        name: "2 × 15, a covariate",
        sizes: &[15, 15],
        binary: 1,
        has_covariate: true,
        ..USUAL
    },
    Setting {
        name: "5, 8 and 12 rows, a covariate, rare events",
        sizes: &[5, 8, 12],
        threshold: 1.3,
        has_covariate: true,
        ..USUAL
    },
    Setting {
        name: "10 blocks of 4, a covariate",
        strata: 10,
        sizes: &[2, 2],
        has_covariate: true,
        ..USUAL
    },
    Setting {
        name: "15 pairs",
        strata: 15,
        ..USUAL
    },
    Setting {
        name: "8 pairs, rare events",
        strata: 8,
        threshold: 1.3,
        continuous: 1,
        ..USUAL
    },
    Setting {
        name: "4 centres of 3, 4 and 6 rows, rare events",
        strata: 4,
        sizes: &[3, 4, 6],
        threshold: 1.3,
        ..USUAL
    },
    Setting {
        name: "6 centres of 2 × 6, no continuous outcome",
        strata: 6,
        sizes: &[6, 6],
        continuous: 0,
        ..USUAL
    },
];

impl Setting {
    fn draw(&self, shift: f64, seed: u64) -> mixloc_stats::Result<Study> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut normal = || random.sample::<f64, _>(StandardNormal);
        let (mut groups, mut strata, mut covariate) = (Vec::new(), Vec::new(), Vec::new());
        let mut columns = vec![Vec::new(); self.binary + self.continuous];
        for stratum in 0..self.strata {
            let level = if self.strata > 1 { normal() } else { 0.0 };
            for group in self
                .sizes
                .iter()
                .enumerate()
                .flat_map(|(group, &size)| vec![group; size])
            {
                let (x, shared) = (f64::from(self.has_covariate) * normal(), normal());
                let centre = level + 0.5 * x + if group == 0 { shift } else { 0.0 };
                columns.iter_mut().for_each(|column| {
                    column.push(centre + 0.3f64.sqrt() * shared + 0.7f64.sqrt() * normal())
                });
                groups.push(group);
                strata.push(stratum);
                covariate.push(x);
            }
        }
        let mut study = Study::new(&["a", "b", "c"], &groups)?;
        for (j, column) in columns.into_iter().enumerate() {
            study = if j < self.binary {
                let levels =
                    Vec::from_iter(column.iter().map(|&x| usize::from(x > self.threshold)));
                study.with_categorical(&format!("c{j}"), &["no", "yes"], &levels)?
            } else {
                study.with_continuous(&format!("y{j}"), column)?
            };
        }
        if self.strata > 1 {
            study = study.with_strata("stratum", &strata)?;
        }
        if self.has_covariate {
            study.with_covariate("x", covariate)
        } else {
            Ok(study)
        }
    }

    /// The share of studies in which `p_value` is at most the level. One that is refused counts as not.
    fn rate(
        &self,
        shift: f64,
        effects: Effects,
        p_value: fn(&Study, &DesignOptions) -> Option<f64>,
    ) -> Result<f64> {
        let count = if shift == 0.0 {
            NULL_STUDIES
        } else {
            SHIFTED_STUDIES
        };
        let rejects = |index: u64| {
            let mut options = DesignOptions::default();
            (options.effects, options.sum.time_budget) = (effects, BUDGET);
            options.sum.seed = stream_seed(2, index);
            Ok(p_value(&self.draw(shift, stream_seed(1, index))?, &options)
                .is_some_and(|p| p <= ALPHA))
        };
        let verdicts: Vec<bool> = (0..count)
            .into_par_iter()
            .map(rejects)
            .collect::<mixloc_stats::Result<_>>()?;
        let rate = verdicts.iter().filter(|&&rejects| rejects).count() as f64 / count as f64;
        if shift == 0.0 && rate > ALPHA + 3.0 * (ALPHA * (1.0 - ALPHA) / count as f64).sqrt() {
            return Err(format!("{}, {effects}: the level is {rate}", self.name).into());
        }
        Ok(rate)
    }
}

fn joint(study: &Study, options: &DesignOptions) -> Option<f64> {
    Some(designs::p_value(study, options).ok()?.value)
}

/// The smallest of the outcomes' adjusted p-values.
fn separate(study: &Study, options: &DesignOptions) -> Option<f64> {
    let mut options = options.clone();
    options.sum.time_budget = DesignOptions::default().sum.time_budget;
    let outcomes = Outcomes::new(study, &options).ok()?;
    outcomes
        .differences
        .iter()
        .map(|own| own.adjusted.value)
        .reduce(f64::min)
}

pub(super) fn run() -> Result<Vec<Figures>> {
    let mut text = "| Study | Yes/no + continuous | Shift | `full` | `main` | Any outcome, by Holm |\n|---|---|--:|--:|--:|--:|\n".to_owned();
    for setting in SETTINGS {
        let Setting {
            name,
            binary,
            continuous,
            shift,
            ..
        } = setting;
        write!(text, "| {name} | {binary} + {continuous} | {shift} |")?;
        for (effects, test) in [
            (Effects::Full, joint as fn(&_, &_) -> _),
            (Effects::Main, joint),
            (Effects::Main, separate),
        ] {
            write!(
                text,
                " {:.3}; {:.2} |",
                setting.rate(0.0, effects, test)?,
                setting.rate(shift, effects, test)?
            )?;
        }
        text.push('\n');
    }
    Ok(vec![Figures {
        page: "docs/designs.md",
        name: "designs",
        text,
    }])
}
