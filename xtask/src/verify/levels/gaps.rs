//! Which test holds its level under which departure.

use std::fmt::Write;

use mixloc_dist::{Progress, stream_seed};
use mixloc_perm::{Columns, Design, Filled, Options};
use mixloc_stats::designs::{self, DesignOptions, Study};

use super::departures::{CLEAN, Gaps, Sample, Setting, Shape};
use crate::{Result, figures::Figures};

const ALPHA: f64 = 0.05;
const STUDIES: u64 = 2_000;
/// An exact sum takes far longer than a few permutations.
const EXACT_STUDIES: u64 = 1_000;
/// With this many draws, a valid permutation test has a level of exactly 0.05.
const DRAWS: u64 = 99;

fn settings() -> Vec<Setting> {
    let gaps = |name, gaps, sizes| Setting {
        name,
        gaps,
        sizes,
        ..CLEAN
    };
    let shaped = |name, shape| Setting {
        name,
        shape,
        ..CLEAN
    };
    let doubled = |name, shape, sizes| Setting {
        name,
        shape,
        sizes,
        spread: 2.0,
        holds: shape != Shape::Lognormal,
        ..CLEAN
    };
    let at_random = gaps(
        "a fifth of the values missing at random",
        Gaps::AtRandom,
        [40, 40],
    );
    let dropout = "the first group drops out by an observed outcome";
    let wider = "the first group's SD doubled";
    vec![
        CLEAN,
        at_random,
        Setting {
            name: "the same with a shift of 0.6 (**power**)",
            shift: 0.6,
            holds: false,
            ..at_random
        },
        gaps(dropout, Gaps::ByObserved, [100, 100]),
        gaps(dropout, Gaps::ByObserved, [120, 40]),
        Setting {
            holds: false,
            ..gaps(
                "the first group's high values go missing",
                Gaps::ByUnseen,
                [100, 100],
            )
        },
        doubled(wider, Shape::Normal, [20, 60]),
        doubled(wider, Shape::Normal, [50, 150]),
        Setting {
            name: "the SD tripled in one state",
            state_spread: 3.0,
            ..CLEAN
        },
        shaped("lognormal", Shape::Lognormal),
        shaped("t on 3 df", Shape::StudentsT3),
        doubled(
            "t on 3 df, and the first group's SD doubled",
            Shape::StudentsT3,
            [20, 60],
        ),
        doubled(
            "lognormal, and the first group's SD doubled",
            Shape::Lognormal,
            [20, 60],
        ),
    ]
}

impl Sample {
    /// The p-values of `compare` and of its `--permutations`, which take complete rows.
    fn likelihood_ratio(&self, options: &Options) -> mixloc_stats::Result<[f64; 2]> {
        let mut study = Study::new(&["a", "b"], &self.groups)?;
        for (j, name) in self.names.iter().enumerate() {
            study = if j < self.continuous {
                study.with_continuous(name, self.column(j))?
            } else {
                study.with_shares(name, &["no", "yes"], vec![self.column(j)])?
            };
        }
        let (values, states) = self
            .rows
            .iter()
            .map(|row| row.split_at(self.continuous))
            .unzip::<_, _, Vec<_>, Vec<_>>();
        let state = |row: &&[f64]| row.iter().fold(0, |state, &x| 2 * state + x as usize);
        let permuted = mixloc_perm::likelihood_ratio(
            &Columns::new(&self.names[..self.continuous], &values.concat())?,
            &Vec::from_iter(states.iter().map(state)),
            &Design::groups(&self.groups)?,
            options,
        )?;
        let exact = designs::p_value(&study, &DesignOptions::default())?;
        Ok([exact.value, permuted.p_value.value])
    }

    /// The p-values of Pillai's trace and of the studentised test, with the gaps filled.
    fn filled(&self, options: &Options) -> mixloc_stats::Result<[f64; 2]> {
        let filled = Filled::new(&self.names, &self.rows.concat(), &Progress::default())?;
        let (columns, design) = (filled.columns(), Design::groups(&self.groups)?);
        Ok([
            mixloc_perm::pillai(&columns, &design, options)?
                .p_value
                .value,
            mixloc_perm::studentised(&columns, &design, options)?
                .p_value
                .value,
        ])
    }
}

pub(super) fn run() -> Result<Vec<Figures>> {
    let mut text = "| Departure | Groups | `compare` | Its `--permutations` | Pooled permutation, gaps filled | Studentised |\n\
                    |---|---|--:|--:|--:|--:|\n"
        .to_owned();
    let mut is_held = true;
    for setting in settings() {
        let options = |index| {
            Options::default()
                .with_permutations(DRAWS)
                .with_seed(stream_seed(4, index))
        };
        let dropping = setting.rates(EXACT_STUDIES, |sample, index| {
            let complete = sample.keeping(|row| !row.iter().any(|x| x.is_nan()));
            // A study with too few complete rows is refused, and so not rejected.
            Ok(complete
                .likelihood_ratio(&options(index))
                .unwrap_or([1.0; 2])
                .map(|p| p <= ALPHA))
        })?;
        let filling = setting.rates(STUDIES, |sample, index| {
            let seen = sample.keeping(|row| !row.iter().all(|x| x.is_nan()));
            Ok(seen.filled(&options(index))?.map(|p| p <= ALPHA))
        })?;
        let rates = [dropping[0], dropping[1], filling[0], filling[1]];
        // Where the groups differ in spread the level is only approximate; Bradley (1978) allows it half again.
        let error = (ALPHA * (1.0 - ALPHA) / STUDIES as f64).sqrt();
        let most = if setting.spread == 1.0 {
            ALPHA + 3.0 * error
        } else {
            1.5 * ALPHA
        };
        is_held &= !setting.holds || rates[3] <= most;
        let ([first, second], cells) = (setting.sizes, rates.map(|rate| format!("{rate:.3}")));
        writeln!(
            text,
            "| {} | {first}, {second} | {} |",
            setting.name,
            cells.join(" | ")
        )?;
    }
    if !is_held {
        return Err(format!("a studentised level is too high:\n{text}").into());
    }
    Ok(vec![Figures {
        page: "docs/robustness.md",
        name: "departures",
        text,
    }])
}
