//! A design, its test and its power, in words.

use mixloc_dist::Method;
use mixloc_power::{Design, Effects, Power, Test};

use super::planned::Planned;
use crate::{
    label::{counted, list},
    number,
    reports::references::{
        DE_LEON_CARRIERE, DE_LEON_ZHU, HOTELLING, KHAMIS, LANDIS, MUDHOLKAR_SUBBAIAH, WILKS,
    },
};

const FAUL: &str = "Faul, F., Erdfelder, E., Lang, A.-G. and Buchner, A. (2007). G*Power 3: a flexible \
    statistical power analysis program for the social, behavioral, and biomedical sciences. Behavior \
    Research Methods 39, 175-191.";

/// A test's name in a sentence, and its source.
pub(super) fn describe(power: &Power, design: &Design) -> (&'static str, &'static str) {
    let mixed = if design.is_one_sample() {
        DE_LEON_CARRIERE
    } else {
        DE_LEON_ZHU
    };
    match power.test {
        Test::Lrt => ("the likelihood ratio test for mixed data", mixed),
        Test::Hotelling => ("Hotelling's T2 test", HOTELLING),
        Test::Manova => ("Wilks' test", WILKS),
        Test::Fisher => (
            "the step-down test with Fisher's combination",
            MUDHOLKAR_SUBBAIAH,
        ),
        Test::Tippett => (
            "the step-down test with Tippett's combination",
            MUDHOLKAR_SUBBAIAH,
        ),
        Test::Mahalanobis => ("the Mahalanobis distance test", mixed),
        Test::Matusita => ("the Matusita distance test", mixed),
        Test::Bonferroni => ("separate tests with Bonferroni's bound", mixed),
        Test::MaxT => ("the max t permutation test", KHAMIS),
        Test::Score if power.effects == Some(Effects::Main) => {
            ("the score test of main effects", LANDIS)
        }
        Test::Score => ("the score test for mixed data", LANDIS),
        Test::Separate => ("a test of each outcome with Bonferroni's bound", LANDIS),
        Test::Pillai => ("Pillai's trace test", FAUL),
        other => (other.name(), mixed),
    }
}

pub(super) fn shape(design: &Design, power: &Power) -> String {
    let groups = if design.is_one_sample() {
        "one sample against a standard".to_owned()
    } else {
        format!(
            "{} groups ({})",
            design.groups().len(),
            list(design.groups())
        )
    };
    let (states, variables) = (design.states().len(), design.variables().len());
    let states = match power.effects {
        Some(Effects::Main) => counted(design.categorical_outcomes(), "categorical outcome"),
        _ => counted(states, "state"),
    };
    format!(
        "{groups}, {states}, {}",
        counted(variables, "continuous variable")
    )
}

pub(super) fn conditions(power: &Power, design: &Design) -> String {
    let mut text = power.alpha.to_string();
    if design.states().len() > 1 && !matches!(power.test, Test::Score | Test::Separate) {
        text += &format!(", over {} tables", power.tables);
    }
    text.extend(
        power
            .state_totals
            .as_ref()
            .map(|totals| format!(", given the state totals {}", sizes(totals))),
    );
    text
}

pub(super) fn sizes(n: &[u64]) -> String {
    list(&n.iter().map(u64::to_string).collect::<Vec<_>>())
}

fn digits(power: &Power) -> String {
    let digits = if power.method != Method::Sampled {
        number::MAIN
    } else {
        number::SIDE
    };
    number::significant(power.power, digits)
}

pub(super) fn outcome(planned: &Planned) -> String {
    let power = &planned.power;
    let mut how = number::method(power.method, power.standard_error);
    how.extend(
        power
            .replicates
            .zip(power.seed)
            .map(|(count, seed)| format!(", {count} studies, seed {seed}")),
    );
    let size = format!("n = {}", in_all(&power.n));
    match planned.target {
        Some(target) => format!(
            "{size} reaches the target {target}, with power {} ({how})",
            digits(power)
        ),
        None => format!("the power is {} ({how}) at {size}", digits(power)),
    }
}

/// The sizes of the groups, and their sum.
pub(super) fn in_all(n: &[u64]) -> String {
    match n {
        [only] => only.to_string(),
        _ => format!("{} ({} in all)", sizes(n), n.iter().sum::<u64>()),
    }
}

/// A share as a percentage.
pub(super) fn percent(share: f64) -> String {
    format!("{}%", number::significant(100.0 * share, 10))
}

/// A clause for the covariates, and one for the pairs.
pub(super) fn adjustments(design: &Design) -> Vec<String> {
    let conduct = design.conduct();
    let within = if design.states().len() > 1 {
        " within a state"
    } else {
        ""
    };
    let covariates = conduct.covariate_r2.map(|share| {
        format!(
            "{}, explaining {} of each continuous outcome's variance{within}",
            counted(design.covariates(), "covariate"),
            percent(share)
        )
    });
    let pairs = conduct.pair_correlation.map(|correlation| {
        format!("matched pairs, whose members correlate by {correlation} in each outcome")
    });
    covariates.into_iter().chain(pairs).collect()
}
