//! The quick path for regular rows, against the careful one.

use std::io::Cursor;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::TextPlan;
use crate::options::Options;
use crate::part::{Body, Part};
use crate::scan::parsed::Parsed;
use crate::scan::plan::Plan;
use crate::scan::{Recipe, Selection};

const HEAD: &str = "g,x,note,y\na,1.5,b,2.25\nb,2.5,c,3.75\n";

/// All that a chunk gives, with the bits of its numbers.
fn outcome(chunk: &Parsed) -> String {
    let numbers: Vec<u64> = chunk.numbers.iter().map(|value| value.to_bits()).collect();
    let spellings = chunk.spellings.iter().flatten();
    let spellings: Vec<_> = spellings
        .map(|seen| (&seen.label.spelling, seen.row))
        .collect();
    let summaries: Vec<_> = chunk.summaries.iter().map(|(row, _)| row).collect();
    let counts = (
        chunk.rows,
        chunk.filtered,
        chunk.gaps.dropped,
        &chunk.gaps.missing,
    );
    let faults = (
        &chunk.fault,
        &chunk.footnote,
        &chunk.problems,
        Vec::from_iter(chunk.remarks.warnings()),
    );
    format!(
        "{:?}",
        (
            counts,
            &chunk.lines,
            numbers,
            &chunk.codes,
            spellings,
            summaries,
            faults
        )
    )
}

/// The outcomes of the quick path and of the careful one.
fn both(head: &str, rows: &str, selection: &Selection, options: &Options) -> [String; 2] {
    let part = Part::read("t", Box::new(Cursor::new(head.to_owned())), None, options).unwrap();
    let Body::Text { layout, .. } = &part.body else {
        unreachable!("the head is text");
    };
    let recipe = Recipe::new(selection, &part.schema.names, &[]).unwrap();
    let plan = Plan::new(&recipe, &part.schema, &[0, 1, 2, 3], options).unwrap();
    let mut text = TextPlan::new(&plan, layout);
    assert!(text.is_quick);
    [true, false].map(|is_quick| {
        text.is_quick = is_quick;
        outcome(&text.parse(rows.as_bytes()))
    })
}

fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        200 => "-?[0-9]{1,4}(\\.[0-9]{0,5})?",
        40 => "-?[0-9]{1,3}\\.[0-9]{12,19}",
        10 => "-?[0-9]{0,9}\\.[0-9]{1,12}|\"-?[0-9]\\.[0-9]\"| [0-9] |[0-9]e-?[0-9]|NA|\\.||-9",
        1 => "[-+0-9./:e \"\u{e9}]{0,9}",
    ]
}

fn label() -> impl Strategy<Value = String> {
    prop_oneof![
        200 => "[ab]{1,9}|\"[ab]{0,2}\"",
        10 => "\"a[,\n\r]b\"|\"a\"\"b\"|a\"b| \"a\" |Total|g|NA||[ab]{3000}",
        1 => "[a#\",\n\r\\\\]{0,4}",
    ]
}

fn row() -> impl Strategy<Value = String> {
    let end = prop_oneof![100 => "\n|\r\n|\r", 1 => "\n\n|,\n|\na note\n|\ng,x,note,y\n|"];
    (label(), number(), label(), number(), end)
        .prop_map(|(g, x, note, y, end)| format!("{g},{x},{note},{y}{end}"))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(19),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_paths_give_the_same_values_and_errors(
        rows in prop::collection::vec(row(), 0..60),
        filter in select(vec![None, Some("note!=a"), Some("x>0")]),
        na in select(vec!["ND", "y=-9"]),
        has_commas in any::<bool>(),
        is_lenient in any::<bool>(),
    ) {
        let written = |text: &str| match has_commas {
            true => text.replace(',', ";").replace('.', ","),
            false => text.to_owned(),
        };
        let mut selection = Selection::new().label("g", 1000).number("y").optional_number("x");
        if let Some(filter) = filter {
            selection = selection.filter(filter.parse().unwrap());
        }
        selection.is_lenient = is_lenient;
        let options = Options::new().na(na);
        let [quick, careful] = both(&written(HEAD), &written(&rows.concat()), &selection, &options);
        prop_assert_eq!(quick, careful);
    }
}

#[test]
fn labels_that_are_already_known_get_the_same_codes() {
    let labels = [
        "a",
        "ba",
        "NA",
        "aaaaaaaaaaaaaaa",
        "baaaaaaaaaaaaaa",
        "aaaaaaaaaaaaaaaa",
        "\"a\"",
    ];
    let row = |i: usize| {
        let y = if i.is_multiple_of(997) { "NA" } else { "-2.5" };
        format!("{},{i}.5,{},{y}\r\n", labels[i * i % 11 % 7], labels[i % 7])
    };
    let rows: String = (0..5_000).map(row).collect();
    let selection = Selection::new().label("g", 9).label("note", 9);
    for end in ["", "a,1,b,oops\n", "c,1,c,2\n"] {
        let (rows, selection) = (
            format!("{rows}{end}{rows}"),
            selection.clone().number("x").number("y"),
        );
        let [quick, careful] = both(HEAD, &rows, &selection, &Options::new());
        assert_eq!(quick, careful);
    }
}

#[test]
fn long_rows_and_the_edges_of_windows_change_nothing() {
    let selection = Selection::new().label("g", 9).number("x").number("y");
    for length in [8170, 8180, 8181, 8182, 8183, 40_000, (1 << 20) + 1] {
        let rows = format!("a,1,{},2\r\nb,-3.5,c,4\r\n", "n".repeat(length)).repeat(2);
        let [quick, careful] = both(HEAD, &rows, &selection, &Options::new());
        assert_eq!(quick, careful);
    }
}
