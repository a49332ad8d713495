//! Planned power against the share of simulated studies in which `compare` rejects.

use std::time::Duration;

use mixloc_dist::{Algorithm, stream_seed};
use mixloc_power::{Conduct, Design, Effects, Margins, Options, Subject, Test, power, simulate};
use mixloc_stats::designs::{DesignOptions, Outcomes, Study, p_value};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{Result, figures::Figures};

const STUDIES: u64 = 2_000;
const ALPHA: f64 = 0.05;
/// A planned power must be within this many standard errors of the share that rejects.
const TOLERANCE: f64 = 3.5;
/// The time budget of a plan, and of each study's p-value.
const PLAN_BUDGET: Duration = Duration::from_millis(500);
const BUDGET: Duration = Duration::from_millis(40);

/// A study, by its words in the table.
#[derive(Clone, Copy)]
struct Case {
    words: &'static str,
    sizes: &'static [u64],
    /// The numbers of yes/no and of continuous outcomes, and the share of the usual effect.
    outcomes: (usize, usize),
    effect: f64,
    test: Test,
    effects: Effects,
    conduct: fn(&mut Conduct),
}

const MAIN: Case = Case {
    words: "main effects",
    sizes: &[30, 30],
    outcomes: (2, 2),
    effect: 1.0,
    test: Test::Score,
    effects: Effects::Main,
    conduct: |_| (),
};
const LRT: Case = Case {
    test: Test::Lrt,
    effects: Effects::Full,
    ..MAIN
};
const ADJUSTED: fn(&mut Conduct) = |conduct| conduct.covariate_r2 = Some(0.4);
const PAIRED: fn(&mut Conduct) = |conduct| conduct.pair_correlation = Some(0.4);

const CASES: [Case; 11] = [
    Case {
        words: "main effects, no effect",
        effect: 0.0,
        ..MAIN
    },
    Case {
        sizes: &[50, 50],
        outcomes: (4, 4),
        ..MAIN
    },
    Case {
        sizes: &[60, 60],
        outcomes: (2, 0),
        ..MAIN
    },
    Case {
        words: "main effects, covariates",
        sizes: &[20, 20, 40],
        outcomes: (1, 2),
        conduct: ADJUSTED,
        ..MAIN
    },
    Case {
        words: "main effects, pairs",
        conduct: PAIRED,
        ..MAIN
    },
    Case {
        words: "pairs",
        effects: Effects::Full,
        conduct: PAIRED,
        ..MAIN
    },
    Case {
        words: "covariates",
        sizes: &[15, 30],
        outcomes: (1, 1),
        conduct: ADJUSTED,
        ..LRT
    },
    Case {
        words: "covariates",
        outcomes: (1, 2),
        conduct: ADJUSTED,
        ..LRT
    },
    Case {
        words: "20% dropout",
        sizes: &[50, 50],
        outcomes: (1, 1),
        conduct: |conduct| conduct.dropout = Some(0.2),
        ..LRT
    },
    Case {
        words: "Bonferroni, covariates",
        test: Test::Separate,
        conduct: ADJUSTED,
        ..LRT
    },
    Case {
        words: "Bonferroni, pairs",
        test: Test::Separate,
        conduct: PAIRED,
        ..LRT
    },
];

pub(super) fn run() -> Result<Vec<Figures>> {
    let mut text =
        "| Study | n | Yes/no + continuous | Planned | `compare` |\n|---|---|---|--:|--:|\n"
            .to_owned();
    for (index, case) in (0..).zip(CASES) {
        let Case {
            words,
            sizes,
            outcomes: (rates, means),
            ..
        } = case;
        let (whole, mut conduct) = (case.margins().design(sizes)?, Conduct::default());
        (case.conduct)(&mut conduct);
        let options = Options::default().with_effects(case.effects);
        let options = options.with_total_time_budget(PLAN_BUDGET);
        let planned = power(&whole.with_conduct(conduct)?, case.test, &options)?;
        let dropout = conduct.dropout.take().unwrap_or(0.0);
        let design = whole.with_conduct(conduct)?;
        let rejects = |study| {
            Ok(u64::from(case.rejects(
                &design,
                dropout,
                stream_seed(index, study),
            )?))
        };
        let rejected: mixloc_stats::Result<u64> = (0..STUDIES).into_par_iter().map(rejects).sum();
        let share = rejected? as f64 / STUDIES as f64;
        let error = (share * (1.0 - share) / STUDIES as f64).sqrt();
        if (planned.power - share).abs()
            > TOLERANCE * error.hypot(planned.standard_error.unwrap_or(0.0))
        {
            return Err(
                format!("{words}, {sizes:?}: {share} reject, but the plan is {planned:?}").into(),
            );
        }
        let sizes = Vec::from_iter(sizes.iter().map(u64::to_string)).join(", ");
        let (power, method) = (planned.power, planned.method);
        text += &format!(
            "| {words} | {sizes} | {rates} + {means} | {power:.3}, {method} | {share:.3} ({error:.3}) |\n"
        );
    }
    Ok(vec![Figures {
        page: "docs/power.md",
        name: "planned-power",
        text,
    }])
}

impl Case {
    /// From the first group to the last, a rate rises from 0.3 to 0.5 and a mean by half an SD.
    fn margins(self) -> Margins {
        let (groups, (rates, means)) = (self.sizes.len(), self.outcomes);
        let rising = |from: f64, by: f64| {
            let step = self.effect * by / (groups - 1) as f64;
            Vec::from_iter((0..groups).map(|group| from + step * group as f64))
        };
        let rate = |own: Margins, j| own.with_rate(&format!("x{j}"), &rising(0.3, 0.2));
        let mean = |own: Margins, j| own.with_mean(&format!("y{j}"), &rising(0.0, 0.5), 1.0);
        (0..means)
            .fold((0..rates).fold(Margins::default(), rate), mean)
            .with_correlation(0.3)
    }

    /// Draws a study, from which each subject drops out by chance, and tests it.
    fn rejects(self, design: &Design, dropout: f64, seed: u64) -> mixloc_stats::Result<bool> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(!seed);
        let rows = simulate(design, seed).filter(|_| !rng.random_bool(dropout));
        let (study, mut options) = (
            study(design, &Vec::from_iter(rows))?,
            DesignOptions::default(),
        );
        (options.effects, options.sum.seed, options.sum.time_budget) = (self.effects, seed, BUDGET);
        // With more yes/no outcomes, trying for the exact sum would take most of the time.
        options.sum.algorithm = (self.outcomes.0 > 2).then_some(Algorithm::Sample);
        if self.test != Test::Separate {
            return Ok(p_value(&study, &options)?.value <= ALPHA);
        }
        let level = ALPHA / (self.outcomes.0 + self.outcomes.1) as f64;
        let differences = Outcomes::new(&study, &options)?.differences;
        Ok(differences.iter().any(|own| own.p_value.value <= level))
    }
}

fn study(design: &Design, rows: &[Subject]) -> mixloc_stats::Result<Study> {
    let mut study = Study::new(
        design.groups(),
        &Vec::from_iter(rows.iter().map(|row| row.group)),
    )?;
    let pairs = rows.iter().map(|row| Some(row.pair? as usize - 1));
    if let Some(pairs) = pairs.collect::<Option<Vec<_>>>() {
        study = study.with_strata("pair", &pairs)?;
    }
    for (j, name) in design.categorical().iter().enumerate() {
        let answers = rows
            .iter()
            .map(|row| usize::from(design.levels(row.state)[j] == "1"));
        study = study.with_categorical(name, &["0", "1"], &Vec::from_iter(answers))?;
    }
    for (j, name) in design.variables().iter().enumerate() {
        study = study.with_continuous(name, rows.iter().map(|row| row.values[j]).collect())?;
    }
    (0..design.covariates()).try_fold(study, |study, j| {
        study.with_covariate(
            &format!("z{j}"),
            rows.iter().map(|row| row.covariates[j]).collect(),
        )
    })
}
