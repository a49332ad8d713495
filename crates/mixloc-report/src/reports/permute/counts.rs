//! What a resampling test counted, for its own report and for those that it is a part of.

use mixloc_perm::PermutationTest;
use serde_json::{Value, json};

use crate::{
    json, number,
    plot::{Plot, null},
};

pub(crate) fn tally(test: &PermutationTest) -> String {
    let source = match (test.seed, test.bootstrap) {
        (None, _) => format!("all {} arrangements", test.permutations),
        (_, false) => format!("{} permutations", test.permutations),
        (_, true) => format!("{} resamples", test.permutations),
    };
    format!("{} of {source}", test.extreme)
}

/// The reference set, for a methods paragraph.
pub(crate) fn reference(test: &PermutationTest) -> String {
    let count = test.permutations;
    let within = if test.strata > 1 {
        format!(" within {} strata", test.strata)
    } else {
        String::new()
    };
    match (test.seed, test.bootstrap) {
        (None, _) => format!("all {count} arrangements of the rows{within}"),
        (Some(seed), false) => {
            format!("{count} random permutations of the rows{within} (seed {seed})")
        }
        (Some(seed), true) => {
            format!("{count} bootstrap samples of the pooled rows{within} (seed {seed})")
        }
    }
}

/// The p-value as a second line under another test's.
pub(crate) fn aside(test: &PermutationTest) -> String {
    let p = &test.p_value;
    let seed = test
        .seed
        .map(|seed| format!(", seed {seed}"))
        .unwrap_or_default();
    let method = number::method(p.method, p.standard_error);
    format!(
        "{} ({method}, {}{seed})",
        number::p_digits(p, number::MAIN),
        tally(test)
    )
}

pub(crate) fn histogram(test: &PermutationTest) -> Option<Plot> {
    let mut plot = null::histogram(&test.kind.to_string(), test.statistic, &test.histogram)?;
    plot.title = if test.bootstrap {
        "Bootstrap distribution"
    } else {
        "Permutation distribution"
    }
    .to_owned();
    Some(plot)
}

pub(super) fn counts_json(test: &PermutationTest) -> Value {
    json!({ "seed": test.seed, "permutations": test.permutations, "extreme": test.extreme })
}

/// The test as a field of another test's JSON.
pub(crate) fn nested_json(test: &PermutationTest) -> Value {
    json::merged(json::test(test.statistic, &test.p_value), counts_json(test))
}
