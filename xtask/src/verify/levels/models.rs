//! The level of the tests of the linear model.

use std::ops::RangeInclusive;

use mixloc_dist::{Distribution, HotellingLawley, Pillai, Roy, stream_seed};
use mixloc_stats::{
    Cells, PValue,
    linear::{
        Data, Formula, Levels, LinearModel, Model, Options, Repeated, SumsOfSquares, fit, johansen,
    },
    manova,
};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::{Result, figures::Figures};

const STUDIES: u64 = 5_000;
const ALPHA: f64 = 0.05;
const RESPONSES: [&str; 3] = ["u", "v", "w"];

/// What a rate must be: within 3.5 standard errors of the level, near it, not above it, or far above.
const EXACT: Claim = 0.039..=0.061;
const NEAR: Claim = 0.03..=0.07;
const AT_MOST: Claim = 0.0..=0.061;
const TOO_HIGH: Claim = 0.061..=1.0;

type Claim = RangeInclusive<f64>;
type Random = Xoshiro256PlusPlus;
/// Whether each test of one study rejects.
type Rejections = mixloc_stats::Result<Vec<bool>>;

pub(super) fn run() -> Result<Vec<Figures>> {
    let mut text = "| Study | Test | Rate |\n|---|---|--:|\n".to_owned();
    let critical = [
        Pillai::new(3, 2, 17)?.inverse_sf(ALPHA)?,
        HotellingLawley::new(3, 2, 17)?.inverse_sf(ALPHA)?,
        Roy::new(3, 2, 17)?.inverse_sf(ALPHA)?,
    ];
    text += &rows(
        "`a*b+x` on 24 rows in cells of 2 to 7; `b` and `x` have effects",
        &[
            ("Wilks, `a`", EXACT),
            ("Pillai", EXACT),
            ("Hotelling-Lawley", EXACT),
            ("Roy", EXACT),
            ("Roy, by its F", TOO_HIGH),
            ("Wilks, `a`, type 3", EXACT),
            ("any pair of `a`", AT_MOST),
            ("any response alone", AT_MOST),
            ("equal slopes", EXACT),
            ("any warning", 0.0..=ALPHA),
        ],
        |random| factorial(random, critical),
    )?;
    text += &rows(
        "40 matched pairs and a covariate",
        &[("Wilks", EXACT), ("any warning", 0.0..=ALPHA)],
        pairs,
    )?;
    text += &rows(
        "6 and 9 subjects, 5 times, a random walk",
        &[
            ("Wilks, `arm:time`", EXACT),
            ("F, uncorrected", TOO_HIGH),
            ("F, Greenhouse-Geisser", NEAR),
            ("F, Huynh-Feldt", NEAR),
        ],
        |random| Ok(repeated(random, 1.0)?[..4].to_vec()),
    )?;
    text += &rows(
        "the same, spherical",
        &[
            ("F, uncorrected", EXACT),
            ("F, Greenhouse-Geisser", AT_MOST),
            ("F, Huynh-Feldt", NEAR),
            ("Mauchly", NEAR),
        ],
        |random| Ok(repeated(random, 0.0)?[1..].to_vec()),
    )?;
    let unequal = [
        (
            "groups of 12, 40 and 40, the first with its SD doubled",
            [12, 40, 40],
            false,
            NEAR,
        ),
        ("the same with 5, 20 and 20", [5, 20, 20], false, TOO_HIGH),
        (
            "12, 40 and 40 again, lognormal",
            [12, 40, 40],
            true,
            TOO_HIGH,
        ),
    ];
    for (study, sizes, is_skewed, claim) in unequal {
        let tests = [("Wilks", TOO_HIGH), ("Johansen", claim)];
        text += &rows(study, &tests, |random| spread(random, sizes, is_skewed))?;
    }
    Ok(vec![Figures {
        page: "docs/linear-model.md",
        name: "levels",
        text,
    }])
}

/// The rows of the table for one study, unless a rate breaks its claim.
fn rows(
    study: &str,
    tests: &[(&str, Claim)],
    one: impl Fn(&mut Random) -> Rejections + Sync,
) -> Result<String> {
    let seeded = |index| one(&mut Random::seed_from_u64(stream_seed(15, index)));
    let all: mixloc_stats::Result<Vec<_>> = (0..STUDIES).into_par_iter().map(seeded).collect();
    let (all, mut text) = (all?, String::new());
    for (i, (test, claim)) in tests.iter().enumerate() {
        let rate = all.iter().filter(|rejects| rejects[i]).count() as f64 / STUDIES as f64;
        if !claim.contains(&rate) {
            return Err(format!("{study}, {test}: the rate is {rate}, not in {claim:?}").into());
        }
        text += &format!(
            "| {} | {test} | {rate:.3} |\n",
            if i == 0 { study } else { "" }
        );
    }
    Ok(text)
}

fn rejects(p: PValue) -> bool {
    p.value <= ALPHA
}

fn wilks_rejects(result: &LinearModel, term: usize) -> bool {
    result.terms[term]
        .test
        .as_ref()
        .is_some_and(|test| rejects(test.wilks.p_value))
}

/// A covariate, and three correlated responses that depend on it and are moved by `shift`.
fn values(random: &mut Random, shift: f64) -> [f64; 4] {
    let [x, shared, u, v, w]: [f64; 5] = std::array::from_fn(|_| random.sample(StandardNormal));
    [
        x,
        shift + x + shared + u,
        shift + shared + v,
        w - x - shared,
    ]
}

fn factorial(random: &mut Random, critical: [f64; 3]) -> Rejections {
    let model = Model::new(&Formula::parse("a*b+x")?, &["a", "b"])?;
    let mut data = Data::new(&model, &RESPONSES);
    for (cell, size) in (0..).zip([2, 5, 7, 3, 3, 4]) {
        for _ in 0..size {
            data.push(&[cell / 2, cell % 2], &values(random, f64::from(cell % 2)))?;
        }
    }
    let levels = [Levels::new(&["1", "2", "3"]), Levels::new(&["1", "2"])];
    let mut options = Options::default();
    options.pairwise = true;
    let result = fit(&data, &levels, &options)?;
    options.sums_of_squares = SumsOfSquares::Type3;
    let a = &result.terms[0];
    let criteria = a
        .test
        .iter()
        .flat_map(|test| [test.pillai, test.hotelling_lawley, test.roy]);
    let mut found = vec![wilks_rejects(&result, 0)];
    found.extend(
        criteria
            .zip(critical)
            .map(|(own, critical)| own.statistic >= critical),
    );
    found.extend([
        a.test
            .as_ref()
            .and_then(|test| test.roy.p_value)
            .is_some_and(rejects),
        wilks_rejects(&fit(&data, &levels, &options)?, 0),
        result.pairs[..3]
            .iter()
            .filter_map(|pair| pair.adjusted)
            .any(rejects),
        a.responses.iter().any(|alone| rejects(alone.adjusted)),
        result
            .equal_slopes
            .is_some_and(|test| rejects(test.p_value)),
        !result.warnings.is_empty(),
    ]);
    Ok(found)
}

fn pairs(random: &mut Random) -> Rejections {
    let model = Model::new(&Formula::sum(&["arm"]), &["arm"])?.adjusted_for_covariate("x")?;
    let mut data = Data::new(&model, &RESPONSES);
    for row in 0..80 {
        data.push_in_stratum(row / 2, &[row % 2], &values(random, f64::from(row / 2)))?;
    }
    let result = fit(&data, &[Levels::new(&["1", "2"])], &Options::default())?;
    Ok(vec![wilks_rejects(&result, 0), !result.warnings.is_empty()])
}

/// Each value is `memory` times the last, plus noise.
fn repeated(random: &mut Random, memory: f64) -> Rejections {
    let model = Model::new(&Formula::sum(&["arm"]), &["arm"])?;
    let mut rows = Repeated::new(&model, &["time"], &["y"]);
    for subject in 0..15 {
        let mut value = 0.0;
        for time in 0..5 {
            value = memory * value + random.sample::<f64, _>(StandardNormal);
            rows.push(
                subject,
                &[u32::from(subject < 6), time],
                &[value + f64::from(subject + time)],
            )?;
        }
    }
    let numbered = |count: usize| Levels::new(&Vec::from_iter((0..count).map(|i| i.to_string())));
    let result = rows.fit(
        &numbered(15),
        &[numbered(2), numbered(5)],
        &Options::default(),
    )?;
    let alone = &result.terms[2].responses[0];
    let mut found = vec![wilks_rejects(&result, 2), rejects(alone.p_value)];
    if let Some(corrected) = alone.sphericity {
        found.extend([corrected.p_value_gg, corrected.p_value_hf].map(rejects));
        found.push(corrected.mauchly.is_some_and(|test| rejects(test.p_value)));
    }
    Ok(found)
}

fn spread(random: &mut Random, sizes: [usize; 3], is_skewed: bool) -> Rejections {
    let mut rows = Vec::new();
    for ((group, deviation), size) in [("1", 2.0), ("2", 1.0), ("3", 1.0)].into_iter().zip(sizes) {
        let mut value = || match random.sample::<f64, _>(StandardNormal) {
            z if is_skewed => deviation * (z.exp() - 0.5_f64.exp()),
            z => deviation * z,
        };
        rows.extend((0..size).map(|_| (group, "", [value(), value(), value()])));
    }
    let cells = Cells::from_rows(&RESPONSES, rows)?;
    let p_values = [
        manova(&cells, ALPHA)?.wilks.p_value,
        johansen(&cells, &Options::default())?.test.p_value,
    ];
    Ok(p_values.map(rejects).to_vec())
}
