//! Which test holds its level under which departure, and whether the advice comes when it is needed.

use std::fmt::Write;

use mixloc_analysis::{Compare, Request, Session, Source, Values};
use mixloc_dist::{Progress, stream_seed};
use mixloc_perm::{Columns, Design, Filled, Options};
use mixloc_stats::designs::{self, DesignOptions, Study};
use rand::{RngExt, SeedableRng};
use rand_distr::{ChiSquared, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{Result, verify::figures::Figures};

const PAGE: &str = "docs/robustness.md";
const ALPHA: f64 = 0.05;
const STUDIES: u64 = 2_000;
/// With this many draws, a valid permutation test has a level of exactly 0.05.
const DRAWS: u64 = 99;
/// The most of all null studies that may be rejected with no warning, and of clean ones that may be warned.
const MOST_SILENT: f64 = 0.08;
const MOST_WARNED: f64 = 0.05;

type Random = Xoshiro256PlusPlus;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Normal,
    Lognormal,
    StudentsT3,
}

#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    None,
    /// Each value is missing with a chance of a fifth.
    AtRandom,
    /// In the first group, a row whose first outcome is high is likely to lack all the others.
    ByObserved,
    /// In the first group, a high value of the first outcome is itself likely to be missing.
    ByUnseen,
}

/// A way to draw two groups. Outcomes are standard normal with correlation 0.3 before they are shaped,
/// and a yes/no one is cut at 0.
#[derive(Clone, Copy)]
struct Setting {
    name: &'static str,
    sizes: [usize; 2],
    continuous: usize,
    binary: usize,
    shape: Shape,
    gaps: Gaps,
    /// The first group's shift, and its standard deviation, which only the continuous outcomes have.
    shift: f64,
    spread: f64,
    /// The standard deviation where the first yes/no outcome is yes.
    state_spread: f64,
    /// Whether the docs claim that the studentised form holds its level here.
    holds: bool,
}

const CLEAN: Setting = Setting {
    name: "none",
    sizes: [20, 60],
    continuous: 4,
    binary: 2,
    shape: Shape::Normal,
    gaps: Gaps::None,
    shift: 0.0,
    spread: 1.0,
    state_spread: 1.0,
    holds: true,
};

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

/// Rows of the continuous outcomes and then the yes/no ones, with NaN for a gap.
struct Sample {
    names: Vec<String>,
    continuous: usize,
    groups: Vec<usize>,
    rows: Vec<Vec<f64>>,
}

impl Setting {
    fn row(&self, is_first: bool, random: &mut Random) -> Vec<f64> {
        let shared: f64 = random.sample(StandardNormal);
        let mut row: Vec<f64> = (0..self.continuous + self.binary)
            .map(|_| {
                0.3f64.sqrt() * shared + 0.7f64.sqrt() * random.sample::<f64, _>(StandardNormal)
            })
            .collect();
        let (shift, mut spread) = if is_first {
            (self.shift, self.spread)
        } else {
            (0.0, 1.0)
        };
        let (values, states) = row.split_at_mut(self.continuous);
        states
            .iter_mut()
            .for_each(|z| *z = f64::from(*z + shift > 0.0));
        if states.first() == Some(&1.0) {
            spread *= self.state_spread;
        }
        let weight =
            ChiSquared::new(3.0).map_or(1.0, |law| (random.sample::<f64, _>(law) / 3.0).sqrt());
        for z in values {
            *z = shift
                + spread
                    * match self.shape {
                        Shape::Normal => *z,
                        Shape::Lognormal => z.exp() - 0.5f64.exp(),
                        Shape::StudentsT3 => *z / weight,
                    };
        }
        let leaves = is_first && row[0] > 0.0 && random.random_bool(0.7);
        match self.gaps {
            Gaps::AtRandom => row
                .iter_mut()
                .filter(|_| random.random_bool(0.2))
                .for_each(|x| *x = f64::NAN),
            Gaps::ByObserved if leaves => row[1..].fill(f64::NAN),
            Gaps::ByUnseen if leaves => row[0] = f64::NAN,
            _ => {}
        }
        row
    }

    fn draw(&self, index: u64) -> Sample {
        let mut random = Random::seed_from_u64(stream_seed(3, index));
        let groups = [vec![0; self.sizes[0]], vec![1; self.sizes[1]]].concat();
        Sample {
            names: (0..self.continuous + self.binary)
                .map(|j| format!("y{j}"))
                .collect(),
            continuous: self.continuous,
            rows: groups
                .iter()
                .map(|&group| self.row(group == 0, &mut random))
                .collect(),
            groups,
        }
    }

    /// The share of the studies in which each of some things happens.
    fn rates<const N: usize>(
        &self,
        judge: impl Fn(Sample, u64) -> Result<[bool; N]> + Sync,
    ) -> Result<[f64; N]> {
        let studies = (0..STUDIES).into_par_iter();
        let all = studies
            .map(|index| judge(self.draw(index), index))
            .collect::<Result<Vec<_>>>()?;
        Ok(std::array::from_fn(|i| {
            all.iter().filter(|found| found[i]).count() as f64 / STUDIES as f64
        }))
    }
}

impl Sample {
    fn keeping(&self, keeps: impl Fn(&[f64]) -> bool) -> Self {
        let kept = self
            .groups
            .iter()
            .zip(&self.rows)
            .filter(|(_, row)| keeps(row));
        let (groups, rows) = kept.map(|(&group, row)| (group, row.clone())).unzip();
        Self {
            names: self.names.clone(),
            continuous: self.continuous,
            groups,
            rows,
        }
    }

    fn column(&self, j: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row[j]).collect()
    }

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

    /// Whether `compare` rejects, warns at all, and names `--unequal`.
    fn advice(&self) -> Result<[bool; 3]> {
        let columns = self
            .names
            .iter()
            .enumerate()
            .map(|(j, name)| (name.as_str(), Values::floats(self.column(j))));
        let arms = Values::integers(Vec::from_iter(
            self.groups.iter().map(|&group| group as i64),
        ));
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let (continuous, categorical) = names.split_at(self.continuous);
        let source = Source::columns("study", columns.chain([("arm", arms)]));
        let found =
            Compare::new("arm", categorical, continuous).run(source, &Session::default())?;
        let warnings = &found.notes.warnings;
        Ok([
            found.result.p_value().value <= ALPHA,
            !warnings.is_empty(),
            warnings.iter().any(|warning| warning.contains("--unequal")),
        ])
    }
}

fn levels() -> Result<String> {
    let mut text = "| Departure | Groups | `compare` | Its `--permutations` | Pooled permutation, gaps filled | Studentised |\n\
                    |---|---|--:|--:|--:|--:|\n"
        .to_owned();
    for setting in settings() {
        let rates = setting.rates(|sample, index| {
            let options = Options::default()
                .with_permutations(DRAWS)
                .with_seed(stream_seed(4, index));
            // A study with too few complete rows is refused, and so not rejected.
            let complete = sample.keeping(|row| !row.iter().any(|x| x.is_nan()));
            let [exact, permuted] = complete.likelihood_ratio(&options).unwrap_or([1.0; 2]);
            let [pooled, studentised] = sample
                .keeping(|row| !row.iter().all(|x| x.is_nan()))
                .filled(&options)?;
            Ok([exact, permuted, pooled, studentised].map(|p| p <= ALPHA))
        })?;
        // Where the groups differ in spread the level is only approximate; Bradley (1978) allows it half again.
        let error = (ALPHA * (1.0 - ALPHA) / STUDIES as f64).sqrt();
        let most = if setting.spread == 1.0 {
            ALPHA + 3.0 * error
        } else {
            1.5 * ALPHA
        };
        if setting.holds && rates[3] > most {
            return Err(format!("{}: the studentised level is {}", setting.name, rates[3]).into());
        }
        let ([first, second], cells) = (setting.sizes, rates.map(|rate| format!("{rate:.3}")));
        writeln!(
            text,
            "| {} | {first}, {second} | {} |",
            setting.name,
            cells.join(" | ")
        )?;
    }
    Ok(text)
}

fn advice() -> Result<String> {
    let mut text = "| Yes/no + continuous | SD doubled: rejected | told of `--unequal` | rejected with no warning | Clean: any warning |\n\
                    |---|--:|--:|--:|--:|\n"
        .to_owned();
    for (binary, continuous) in [(0, 1), (1, 1), (1, 2), (0, 3), (1, 4)] {
        let clean = Setting {
            sizes: [10, 40],
            binary,
            continuous,
            ..CLEAN
        };
        let [rejected, told, silent] = Setting {
            spread: 2.0,
            ..clean
        }
        .rates(|sample, _| {
            let [rejects, warns, names] = sample.advice()?;
            Ok([rejects, names, rejects && !warns])
        })?;
        let [_, warned, _] = clean.rates(|sample, _| sample.advice())?;
        let row = format!(
            "| {binary} + {continuous} | {rejected:.3} | {told:.3} | {silent:.3} | {warned:.3} |"
        );
        if silent > MOST_SILENT || warned > MOST_WARNED {
            return Err(format!("the advice on spread misses its aim: {row}").into());
        }
        writeln!(text, "{row}")?;
    }
    Ok(text)
}

pub(super) fn run() -> Result<Vec<Figures>> {
    let figures = |name, text| Figures {
        page: PAGE,
        name,
        text,
    };
    Ok(vec![
        figures("departures", levels()?),
        figures("advice", advice()?),
    ])
}
