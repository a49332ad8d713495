//! Names and kinds of columns.

use mixloc_table::Kind::{Continuous, Discrete, Empty, Identifier, Text};
use mixloc_table::{Kind, Options, Selection};

use crate::{PENGUINS, assert_mentions, assert_refused, open};

fn kind(name: &str, cell: impl Fn(usize) -> String) -> Kind {
    let rows: String = (0..40).map(|row| format!("A,{}\n", cell(row))).collect();
    open(format!("g,{name}\n{rows}"), &Options::new())
        .unwrap()
        .columns()[1]
        .kind()
}

#[test]
fn the_penguins_columns_have_the_expected_kinds() {
    let table = open(PENGUINS, &Options::new()).unwrap();
    let kinds: Vec<_> = table.columns().iter().map(|column| column.kind()).collect();
    assert_eq!(
        kinds,
        [
            Text, Text, Continuous, Continuous, Continuous, Continuous, Text, Discrete
        ]
    );
}

#[test]
fn stray_words_leave_a_column_numeric() {
    let with_words = |is_word: fn(usize) -> bool| {
        kind("x", |row| {
            if is_word(row) {
                "ND".into()
            } else {
                format!("{row}.5")
            }
        })
    };
    assert_eq!(with_words(|row| row == 7), Continuous);
    assert_eq!(with_words(|row| row % 10 > 0), Continuous);
    assert_eq!(kind("x", |row| format!("{row}%")), Continuous);
    assert_eq!(kind("x", |row| ["a", "b", "3"][row % 3].into()), Text);
    assert_eq!(
        kind("age", |row| ["<30", "30-60", ">60"][row % 3].into()),
        Text
    );
}

#[test]
fn identifiers_and_codes_are_recognised() {
    assert_eq!(kind("x", |row| format!("p{row}")), Identifier);
    assert_eq!(kind("x", |row| format!("{}", row + 101)), Identifier);
    assert_eq!(kind("PlotID", |row| format!("{}", row * 7)), Identifier);
    assert_eq!(kind("LIPID", |row| format!("{}", row * 7)), Continuous);
    assert_eq!(kind("x", |row| format!("{}", row % 2)), Discrete);
    assert_eq!(kind("x", |_| "NA".into()), Empty);
}

#[test]
fn an_unknown_column_gets_the_nearest_names() {
    let table = open(PENGUINS, &Options::new()).unwrap();
    let advice = |name| table.column(name).unwrap_err();
    assert_mentions(advice("bill_lenght"), &["did you mean \"bill_length_mm\""]);
    assert_mentions(advice("mass"), &["did you mean \"body_mass_g\""]);
    assert_mentions(advice("zzz"), &["\"species\", \"island\""]);
}

#[test]
fn a_duplicate_header_is_settled_by_position() {
    let text = "g,x,x\nA,1,2\n";
    assert_refused(
        text,
        &["row 1", "column \"x\"", "duplicate", "\"#2\" or \"#3\""],
    );
    let rows = open(text, &Options::new())
        .unwrap()
        .collect(&Selection::new().number("#3"));
    assert_eq!(rows.unwrap().numbers, [2.0]);
    assert_eq!(crate::read("g,X,x\nA,1,2\n").numbers, [2.0]);
}

#[test]
fn twenty_thousand_columns_are_read() {
    let line =
        |cell: fn(usize) -> String| (0..20_000).map(cell).collect::<Vec<_>>().join(",") + "\n";
    let text = line(|at| format!("v{at}")) + &line(|at| format!("{at}.25")).repeat(3);
    let table = open(text, &Options::new()).unwrap();
    let selection = table
        .columns()
        .iter()
        .rev()
        .fold(Selection::new(), |all, column| all.number(column.name()));
    let expected = (0..3).flat_map(|_| (0..20_000).rev().map(|at| f64::from(at) + 0.25));
    assert!(
        table
            .collect(&selection)
            .unwrap()
            .numbers
            .into_iter()
            .eq(expected)
    );
}
