//! Number parsing against the standard library, and detection against the `csv` crate's writer.

use mixloc_table::{Decimal, Options, Selection};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{open, read_with};

fn parse(cell: &str, mark: Decimal) -> Option<u64> {
    let options = Options::new()
        .decimal(mark)
        .header_row(1)
        .delimiter("tab".parse().unwrap());
    let rows = read_with(format!("g\tx\nA\t{cell}\n"), &options).ok()?;
    Some(rows.numbers[0].to_bits())
}

fn swap_marks(text: &str) -> String {
    text.replace(',', "_").replace('.', ",").replace('_', ".")
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_cell_is_a_number_exactly_when_the_standard_library_says_so(
        cell in "[-+]?[0-9]{0,9}\\.?[0-9]{0,9}([eE][-+]?[0-9]{1,3})?|[-+0-9./:e]{1,9}|-?[0-9]{0,4}\\.[0-9]{0,4}",
    ) {
        let expected = cell.parse::<f64>().ok().filter(|value| value.is_finite()).map(f64::to_bits);
        prop_assert_eq!(parse(&cell, Decimal::Point), expected);
        prop_assert_eq!(parse(&swap_marks(&cell), Decimal::Comma), expected);
    }

    #[test]
    fn every_finite_value_survives_being_written(value in any::<f64>()) {
        for cell in [format!("{value}"), format!("{value:e}").replace('-', "\u{2212}")] {
            prop_assert_eq!(parse(&cell, Decimal::Point), Some(value.to_bits()));
            prop_assert_eq!(parse(&swap_marks(&cell), Decimal::Comma), Some(value.to_bits()));
        }
    }

    #[test]
    fn separators_count_only_between_thousands(
        cell in "[1-9][0-9]{0,2}(,[0-9]{3}){1,4}(\\.[0-9]{1,3})?",
        misplaced in "[1-9][0-9]{0,2},([0-9]{1,2}|[0-9]{4})|0,[0-9]{3}|[0-9]{4},[0-9]{3}",
    ) {
        let expected = cell.replace(',', "").parse::<f64>().ok().map(f64::to_bits);
        prop_assert_eq!(parse(&cell, Decimal::Point), expected);
        prop_assert_eq!(parse(&swap_marks(&cell), Decimal::Comma), expected);
        prop_assert_eq!(parse(&misplaced, Decimal::Point), None);
    }

    #[test]
    fn the_layout_of_any_written_table_is_detected(
        rows in prop::collection::vec(("[p-z]([p-z\u{e9} ,;|\t\n\"']{0,6}[p-z])?", -99_999..99_999), 2..12),
        delimiter in select(b",;\t| ".to_vec()),
        terminator in select(vec![csv::Terminator::CRLF, csv::Terminator::Any(b'\n')]),
        quoting in select(vec![csv::QuoteStyle::Necessary, csv::QuoteStyle::Always]),
        mark in select(vec![".", ","]),
        title in select(vec!["", "Trial\n", "Results of the trial, 2024\n\n", "# by us\n"]),
    ) {
        prop_assume!(delimiter != b' ' || rows.iter().all(|(label, _)| !label.contains('\t')));
        let mut writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .terminator(terminator)
            .quote_style(quoting)
            .from_writer(title.as_bytes().to_vec());
        writer.write_record(["g", "x"]).unwrap();
        let values: Vec<f64> = rows.iter().map(|&(_, cents)| f64::from(cents) / 100.0).collect();
        for ((label, _), value) in rows.iter().zip(&values) {
            writer.write_record([label, &format!("{value:.2}").replace('.', mark)]).unwrap();
        }
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let read = read_with(&text, &Options::new().exact_labels(true));
        let read = read.map_err(|error| TestCaseError::fail(format!("{text:?}: {error}")))?;
        prop_assert_eq!(read.numbers, values);
        for ((label, _), rank) in rows.iter().zip(read.ranks) {
            prop_assert_eq!(label, &read.scan.levels[0].sorted()[rank as usize]);
        }
    }

    #[test]
    fn any_text_gives_finite_numbers_or_a_printable_error(text in "[ab12 ,;.#\"'\t\r\n\\\\\u{e9}]{0,60}") {
        let selection = Selection::new().label("#1", 100).number("#2");
        match open(&text, &Options::new()).and_then(|table| table.collect(&selection)) {
            Ok(rows) => prop_assert!(rows.numbers.iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
