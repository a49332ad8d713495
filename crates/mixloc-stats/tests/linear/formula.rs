//! The parser of formulas.

use std::collections::BTreeSet;

use mixloc_stats::linear::Formula;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

fn expanded(text: &str) -> String {
    Formula::parse(text).unwrap().to_string()
}

#[test]
fn terms_are_those_of_r() {
    let cases = [
        ("a*b+x", "a + b + x + a:b"),
        ("~ b:a + a", "a + b:a"),
        ("a*b*c", "a + b + c + a:b + a:c + b:c + a:b:c"),
        ("(a+b+c)^2", "a + b + c + a:b + a:c + b:c"),
        ("(a+b)/c", "a + b + a:b:c"),
        ("a*b:c", "a + b:c + a:b:c"),
        ("a + a:a", "a"),
        (" body mass : `a-b` + log(x) ", "log(x) + body mass:`a-b`"),
    ];
    for (text, terms) in cases {
        assert_eq!(expanded(text), terms);
    }
}

#[test]
fn a_mistake_is_shown_at_its_place() {
    assert_eq!(
        Formula::parse("a * + b").unwrap_err().to_string(),
        "at character 5 of the model, 'a * [here]+ b': the name of a column must come here"
    );
    let deep = "(".repeat(10_000);
    let cases = [
        ("", 1, "name of a column"),
        ("a*(b+c", 3, "never closed"),
        ("a+`b", 3, "never closed"),
        ("a)", 2, "must come here"),
        ("y ~ a", 3, "--vars"),
        ("a*b - a:b", 5, "cannot take a term out"),
        ("a + 1", 5, "intercept"),
        ("a + x^2", 6, "is no power"),
        ("(a+b)^0", 7, "whole number"),
        ("a,b", 2, "commas"),
        ("a*b*c*d*e*f*g*h*i", 16, "255 terms"),
        (deep.as_str(), 33, "too deep"),
    ];
    for (text, place, words) in cases {
        let said = Formula::parse(text).unwrap_err().to_string();
        assert!(
            said.contains(&format!("character {place} ")) && said.contains(words),
            "{said}"
        );
    }
    let said = Formula::parse("a +  b")
        .unwrap()
        .error_at(1, "no such column");
    assert!(said.to_string().contains("'a +  [here]b': no such column"));
}

/// Terms as sets of letters, each a bit.
type Masks = BTreeSet<u8>;

/// A formula in full parentheses, with the terms that the algebra of sets gives it.
fn formulas() -> impl Strategy<Value = (String, Masks)> {
    let name =
        (0..6_u8).prop_map(|bit| (char::from(b'a' + bit).to_string(), Masks::from([1 << bit])));
    name.prop_recursive(5, 24, 2, |inner| {
        (inner.clone(), 0..4_usize, inner).prop_map(|((left, a), sign, (right, b))| {
            let cross =
                |a: &Masks| Masks::from_iter(a.iter().flat_map(|x| b.iter().map(move |y| x | y)));
            let terms = match sign {
                0 => &a | &b,
                1 => cross(&a),
                2 => &(&a | &b) | &cross(&a),
                _ => &a | &cross(&Masks::from([a.iter().fold(0, |all, x| all | x)])),
            };
            (
                format!("({left} {} {right})", ["+", ":", "*", "/"][sign]),
                terms,
            )
        })
    })
}

fn masks(text: &str) -> Vec<u8> {
    let mask = |term: &str| {
        term.split(':')
            .map(|name| 1 << (name.as_bytes()[0] - b'a'))
            .sum()
    };
    text.split(" + ").map(mask).collect()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..Config::with_cases(1000) })]

    #[test]
    fn a_formula_expands_to_its_terms_once_each_and_lowest_first((text, terms) in formulas()) {
        let found = masks(&expanded(&text));
        prop_assert!(found.len() == terms.len() && found.is_sorted_by_key(|mask| mask.count_ones()));
        prop_assert_eq!(&masks(&expanded(&expanded(&text))), &found);
        prop_assert_eq!(Masks::from_iter(found), terms);
    }

    #[test]
    fn any_text_is_a_formula_or_has_a_place_at_fault(text in "[ab1é+*:/^()`~ \n-]{0,10}") {
        match Formula::parse(&text) {
            Ok(formula) => {
                let again = Formula::parse(&formula.to_string()).unwrap();
                prop_assert_eq!(BTreeSet::from_iter(again.variables()), BTreeSet::from_iter(formula.variables()));
            }
            Err(error) => {
                let said = error.to_string();
                let quoted = format!("'{}'", text.replace('\n', " "));
                prop_assert!(said.contains("[here]") && said.replace("[here]", "").contains(&quoted));
            }
        }
    }
}
