//! Numbers, labels, missing values and filters.

use mixloc_table::{Decimal, ErrorKind, Options, Selection};

use crate::{assert_mentions, assert_refused, assert_warns, g_and_x, open, read, read_with};

fn column(cells: &[&str]) -> String {
    cells
        .iter()
        .fold("g\tx\n".to_owned(), |text, cell| text + "A\t" + cell + "\n")
}

#[test]
fn numbers_are_read_as_people_write_them() {
    let cells = [
        "\u{2212}1.5",
        "+.5",
        "5.",
        "1E\u{2212}3",
        "1,234.5",
        "1,234",
        "12,34,567",
        "1'000",
        "\u{ff11}\u{ff12}",
    ];
    assert_eq!(
        read(column(&cells)).numbers,
        [-1.5, 0.5, 5.0, 1e-3, 1234.5, 1234.0, 1_234_567.0, 1e3, 12.0]
    );
    let cells = ["-1,5", "1,5e2", "1.234,5", "1 234,5", "0,125"];
    assert_eq!(
        read(column(&cells)).numbers,
        [-1.5, 150.0, 1234.5, 1234.5, 0.125]
    );
}

#[test]
fn anything_else_in_a_number_column_is_named() {
    for cell in [
        "<0.5",
        "Inf",
        "-infinity",
        "1e999",
        "None",
        "12%",
        "1.2.3",
        "1 2",
        "0x10",
        "1e",
        "-",
        "1_000",
        "2024-05-01",
        "#REF!",
        "10\u{b2}",
    ] {
        let error = read_with(column(&["1.5", cell, "2.5"]), &Options::new()).unwrap_err();
        assert_eq!(
            (error.kind(), error.row(), error.column()),
            (ErrorKind::Value, Some(3), Some("x"))
        );
        assert_mentions(error, &[cell, "--na"]);
        let rows = read_with(column(&["1.5", cell, "2.5"]), &Options::new().na(cell)).unwrap();
        assert_eq!((rows.scan.kept, rows.scan.dropped), (2, 1));
    }
}

#[test]
fn a_comma_before_three_digits_needs_evidence() {
    for text in ["g,x\nA,\"1,234\"\nB,\"2,500\"\n", "g;x\nA;1,234\nB;2,500\n"] {
        assert_refused(
            text,
            &[
                "row 2",
                "column \"x\"",
                "\"1,234\"",
                "1234 or 1.234",
                "--decimal",
            ],
        );
        let with = |mark| {
            read_with(text, &Options::new().decimal(mark))
                .unwrap()
                .numbers
        };
        assert_eq!(with(Decimal::Point), [1234.0, 2500.0]);
        assert_eq!(with(Decimal::Comma), [1.234, 2.5]);
    }
    assert_refused("g;x\nA;1.234\nB;950\n", &["\"1.234\"", "--decimal"]);
    assert_eq!(read("g,x\nA,1.234\nB,950\n").numbers, [1.234, 950.0]);
    assert_eq!(read("g;x;y\nA;1,234;0,5\n").numbers, [1.234]);
    let borrowed = read("g,x,y\nA,\"1,234\",0.5\n");
    assert_eq!(borrowed.numbers, [1234.0]);
    assert_warns(&borrowed, &["thousands", "\"1,234\""]);
}

#[test]
fn one_column_has_one_decimal_mark() {
    assert_refused(
        column(&["1.5", "2.5", "3,5"]),
        &["row 4", "\"3,5\"", "--decimal comma"],
    );
    assert_refused(
        column(&["1,5", "2,25", "1.234"]),
        &["row 4", "\"1.234\"", "--decimal"],
    );
    assert_refused(
        column(&["1.234", "2.345", "3,456"]),
        &["row 4", "\"3,456\""],
    );
}

#[test]
fn missing_values_are_counted_by_column() {
    let rows = read("g,x\nNone,1\nNA,2\n,\nNa,3\nnull,.\nNone,Na\n");
    assert_eq!(rows.scan.levels[0].sorted(), ["Na", "None"]);
    let missing: Vec<_> = rows
        .scan
        .missing
        .iter()
        .map(|gap| (gap.column.as_str(), gap.rows))
        .collect();
    assert_eq!((rows.scan.dropped, missing), (3, vec![("g", 2), ("x", 2)]));
    let options = Options::new().na("-999").not_na("NA");
    let rows = read_with("g,x\nNA,1\nZA,-999.0\n-999,2\nZA,NA\n", &options).unwrap();
    assert_eq!((rows.numbers, rows.scan.dropped), (vec![1.0], 3));
    assert_refused("g,x\nA,\nB,NA\n", &["no rows are left", "column \"x\""]);
    assert_refused(
        "g,x\nA,1\n#REF!,2\n",
        &["row 3", "column \"g\"", "spreadsheet error"],
    );
}

#[test]
fn spellings_of_one_level_are_merged_with_a_warning() {
    let text = "g,x\nb,1\nCaf\u{e9},2\nCAFE\u{301},3\nB ,4\n";
    let rows = read(text);
    assert_eq!(rows.scan.levels[0].sorted(), ["b", "Caf\u{e9}"]);
    assert_eq!(rows.ranks, [0, 1, 1, 0]);
    assert_warns(
        &rows,
        &[
            "\"b\", \"B \"",
            "\"Caf\u{e9}\", \"CAFE\u{301}\"",
            "--exact-labels",
        ],
    );
    let exact = read_with(text, &Options::new().exact_labels(true)).unwrap();
    assert_eq!(exact.scan.levels[0].sorted().len(), 4);
    assert_warns(
        &read("g,x\nBiscoe,1\nBiscoe.,2\n"),
        &["\"Biscoe\" and \"Biscoe.\""],
    );
    assert!(
        read("g,x\nA+,1\nA-,2\nA,3\n1-2,4\n12x,5\n")
            .scan
            .warnings
            .is_empty()
    );
}

#[test]
fn numeric_levels_sort_by_value() {
    let rows = read("g,x\n10,1\n1,2\n1.0,3\n-2,4\n0,5\n-0,6\n");
    assert_eq!(rows.scan.levels[0].sorted(), ["-2", "0", "1", "10"]);
    assert_eq!(
        read("g,x\n10,1\n9,2\nc,3\n").scan.levels[0].sorted(),
        ["10", "9", "c"]
    );
    assert_eq!(
        read("g,x\n12345678901234567890,1\n12345678901234567891,2\n").ranks,
        [0, 1]
    );
}

#[test]
fn a_level_seen_only_in_dropped_rows_is_no_level() {
    assert_eq!(read("g,x\nA,NA\nB,1\n").scan.levels[0].sorted(), ["B"]);
}

#[test]
fn filters_match_as_labels_do() {
    let text = "g;x;dose;site\nA;1;0,5;Oslo\nA;NA;0,50;oslo\nB;2;1;Oslo\nB;NA;2;Oslo\nB;<1;1;Rome\nB;3;NA;Oslo\n";
    let with = |filters: &[&str]| {
        let selection = filters
            .iter()
            .fold(g_and_x(), |all, filter| all.filter(filter.parse().unwrap()));
        open(text, &Options::new()).unwrap().collect(&selection)
    };
    let rows = with(&["dose=0.5,1.0", "Site=OSLO"]).unwrap();
    assert_eq!(
        (&rows.numbers[..], rows.scan.dropped, rows.scan.filtered),
        (&[1.0, 2.0][..], 1, 3)
    );
    assert_warns(&rows, &["\"Oslo\", \"oslo\""]);
    assert_mentions(
        with(&["site=Oslo,Paris"]).unwrap_err(),
        &["\"Paris\"", "\"Oslo\", \"Rome\""],
    );
    assert_mentions(
        with(&["site=Rome", "dose=2"]).unwrap_err(),
        &["every --where"],
    );
    for malformed in ["site", "=a", "site=", "site=a,,b", "site=\"a"] {
        assert!(
            malformed.parse::<mixloc_table::Filter>().is_err(),
            "{malformed}"
        );
    }
}

#[test]
fn each_column_has_its_own_level_limit() {
    let table = open("id,g\na,A\nb,B\nc,C\n", &Options::new()).unwrap();
    let error = table
        .collect(&Selection::new().label("id", 3).label("g", 2))
        .unwrap_err();
    assert_mentions(error, &["row 4", "column \"g\"", "2 levels", "identifier"]);
}
