//! Warnings for sums that were sampled with little success.

use crate::{PValue, Warning};

/// A sampled p-value is rough if its standard error is more than this share of it.
const ROUGH: f64 = 0.05;
/// The most p-values that one warning names.
const NAMED: usize = 6;

/// The warnings for the main p-value, and for the `others`, each with words that name it.
pub(crate) fn warnings(
    main: Option<&PValue>,
    others: impl IntoIterator<Item = (String, PValue)>,
) -> Vec<Warning> {
    let roughness = |p: &PValue| {
        p.relative_standard_error
            .filter(|&error| error > ROUGH && !p.is_bound)
    };
    let mut warnings = Vec::from_iter(main.filter(|p| p.is_bound).map(|_| Warning::OnlyABound));
    warnings.extend(
        main.and_then(roughness)
            .map(|relative_error| Warning::RoughSample { relative_error }),
    );
    let (mut bounds, mut rough) = (Vec::new(), Vec::new());
    for (name, p) in others {
        rough.extend(roughness(&p).map(|error| format!("{name} ({:.0}%)", 100.0 * error)));
        bounds.extend(p.is_bound.then_some(name));
    }
    let sentences = [
        (
            bounds,
            "is only an upper bound, and the true one may be far smaller",
            "may give an estimate",
        ),
        (rough, "has a large relative standard error", "lessens that"),
    ];
    for (names, fault, hope) in sentences
        .into_iter()
        .filter(|(names, ..)| !names.is_empty())
    {
        let more = names
            .len()
            .checked_sub(NAMED + 1)
            .map(|more| format!(" and of {} more", more + 1));
        warnings.push(Warning::Note(format!(
            "the p-value of {}{} {fault}; a larger `--time-budget` {hope}",
            names[..names.len().min(NAMED)].join(", of "),
            more.unwrap_or_default()
        )));
    }
    warnings
}

/// The secondary p-values that both tests of mixed data have, unless they repeat the `main` one.
pub(crate) fn companions(
    main: &PValue,
    nonempty: Option<PValue>,
    counts: Option<PValue>,
) -> Vec<(String, PValue)> {
    let named = [
        ("the nonempty tables", nonempty),
        ("the counts alone", counts),
    ]
    .into_iter();
    named
        .filter_map(|(name, p)| Some((name.to_owned(), p.filter(|p| p != main)?)))
        .collect()
}

#[cfg(test)]
mod tests {
    use mixloc_dist::Method;

    use super::*;

    #[test]
    fn each_rough_or_bounded_p_value_is_named_even_where_it_underflows() {
        let tiny = PValue {
            relative_standard_error: Some(0.3),
            ..PValue::from_ln(-900.0, Method::Sampled)
        };
        let bound = PValue {
            is_bound: true,
            ..PValue::new(1e-9, Method::Approximate)
        };
        let others = [
            ("a", tiny),
            ("b", bound),
            ("c", PValue::sampled(0.5, 0.001)),
        ]
        .map(|(name, p)| (name.to_owned(), p));
        let said: Vec<String> = warnings(Some(&tiny), others)
            .iter()
            .map(ToString::to_string)
            .collect();
        assert!(said.len() == 3 && said[0].contains("30%"), "{said:?}");
        assert!(
            said[1].contains("of b is only an upper bound") && said[2].contains("of a (30%) has"),
            "{said:?}"
        );
    }
}
