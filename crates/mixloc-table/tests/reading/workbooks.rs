//! Workbooks in each format, written by `data/make_workbooks.py`.

use std::io::{Cursor, Write};

use mixloc_table::{Options, Result, Rows};

use crate::{PENGUINS, assert_mentions, assert_refused, assert_warns, gzip, penguins, read_with};

const FORMATS: [&str; 3] = ["xlsx", "xls", "ods"];

fn workbook(stem: &str, format: &str) -> Vec<u8> {
    std::fs::read(format!("tests/data/{stem}.{format}")).unwrap()
}

fn oddity(format: &str, sheet: &str) -> Result<Rows> {
    read_with(workbook("oddities", format), &Options::new().sheet(sheet))
}

fn archive(members: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn the_penguins_read_as_they_do_from_text() {
    let clean = penguins::read(PENGUINS.lines().take(61).collect::<Vec<_>>().join("\n")).unwrap();
    for format in FORMATS {
        for bytes in [
            workbook("penguins", format),
            gzip(workbook("penguins", format)),
        ] {
            let rows = penguins::read(bytes).unwrap();
            assert_eq!(
                (&rows.numbers, rows.scan.dropped),
                (&clean.numbers, clean.scan.dropped)
            );
            assert_eq!(rows.scan.levels, clean.scan.levels);
            assert_mentions(
                &rows.scan.detected[0],
                &[format, "sheet \"Data\"", "header in row 3"],
            );
            assert_warns(&rows, &["\"Notes\"", "--sheet"]);
        }
    }
}

#[test]
fn several_tables_need_a_sheet_to_be_chosen() {
    for format in FORMATS {
        assert_refused(
            workbook("oddities", format),
            &["\"merged\", \"two tiers\"", "--sheet"],
        );
        assert_mentions(
            oddity(format, "absent").unwrap_err(),
            &["\"absent\"", "\"dates\""],
        );
        assert_eq!(
            oddity(format, "2").unwrap(),
            oddity(format, "Two Tiers").unwrap()
        );
    }
}

#[test]
fn merged_cells_repeat_down_but_not_across() {
    for format in FORMATS {
        let rows = oddity(format, "merged").unwrap();
        assert_eq!(rows.ranks, [0, 0, 0, 1, 1]);
        assert_warns(&rows, &["merged", "3 cells"]);
        assert_eq!(oddity(format, "two tiers").unwrap().numbers, [1.0, 3.0]);
    }
}

#[test]
fn dates_are_labels_and_never_numbers() {
    for format in FORMATS {
        assert_mentions(
            oddity(format, "dates").unwrap_err(),
            &["row 4", "\"2024-05-01\" is a date"],
        );
        let options = Options::new()
            .sheet("dates")
            .skip_rows("4".parse().unwrap());
        let rows = read_with(workbook("oddities", format), &options).unwrap();
        assert_eq!(rows.scan.levels[0].sorted(), ["2024-05-01"]);
    }
}

#[test]
fn true_numbers_keep_their_value_among_numbers_typed_as_text() {
    for format in FORMATS {
        let rows = oddity(format, "text").unwrap();
        assert_eq!(rows.numbers, [1.234, 2.5, 3.25]);
        assert_eq!(rows.scan.levels[0].sorted(), ["FALSE", "TRUE"]);
    }
}

#[test]
fn errors_and_uncalculated_formulas_are_not_missing_values() {
    for format in FORMATS {
        assert_mentions(oddity(format, "errors").unwrap_err(), &["row 4", "#DIV/0!"]);
    }
    assert_mentions(
        oddity("xlsx", "formula").unwrap_err(),
        &["row 3", "without its result"],
    );
}

#[test]
fn damaged_workbooks_and_other_archives_are_refused() {
    for format in FORMATS {
        let bytes = workbook("penguins", format);
        assert_refused(&bytes[..bytes.len() / 2], &["damaged"]);
    }
    assert_refused(archive(&[("a.csv", "g,x\nA,1\n")]), &["zip archive"]);
}

#[test]
fn a_small_file_that_would_unpack_to_too_much_is_refused() {
    let repeated = r#"<table:table><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="1000" office:value-type="float"/>"#;
    assert_refused(archive(&[("content.xml", repeated)]), &["50 million cells"]);

    let mut bytes = archive(&[("[Content_Types].xml", "<a/>")]);
    let entry = bytes
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(3_u32 << 30).to_le_bytes());
    assert_refused(&bytes, &["2 GB unpacked"]);
    bytes[entry + 24..entry + 28].copy_from_slice(&1_u32.to_le_bytes());
    assert_refused(&bytes, &["damaged"]);
}

fn trap(format: &str, sheet: &str) -> Result<Rows> {
    read_with(workbook("traps", format), &Options::new().sheet(sheet))
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_in_every_format() {
    for format in FORMATS {
        assert_mentions(
            trap(format, "never run").unwrap_err(),
            &["row 3", "\"x\"", "without its result"],
        );
    }
    for format in ["xlsx", "ods"] {
        assert_mentions(
            trap(format, "zeros").unwrap_err(),
            &["row 3", "without its result"],
        );
        assert_eq!(trap(format, "results").unwrap().numbers, [1.0, 2.0, 0.0]);
        assert_warns(
            &trap(format, "results").unwrap(),
            &["row 4, column 2", "recalculate"],
        );
    }
    assert_mentions(
        trap("xlsx", "array").unwrap_err(),
        &["row 2", "without its result"],
    );
}

#[test]
fn what_a_merge_covers_is_missing_and_hidden_rows_are_counted() {
    for format in FORMATS {
        let rows = trap(format, "covered").unwrap();
        assert_eq!(
            (&rows.numbers[..], rows.scan.dropped),
            (&[1.0, 3.0][..], 1),
            "{format}"
        );
        assert_warns(&rows, &["1 value that merged cells cover"]);
        let rows = trap(format, "hidden").unwrap();
        assert_eq!(rows.numbers, [1.0, 2.0, 3.0, 4.0]);
        assert_warns(&rows, &["2 rows that the sheet has hidden", "from row 3"]);
    }
}

#[test]
fn a_time_has_one_label_in_every_format() {
    for format in FORMATS {
        assert_eq!(
            trap(format, "times").unwrap().scan.levels[0].sorted(),
            ["08:30:00", "17:05:09"]
        );
    }
}

#[test]
fn the_overlong_spans_of_pandas_lose_and_add_nothing() {
    let table = crate::open(workbook("pandas", "ods"), &Options::new()).unwrap();
    let rows = table
        .collect(&crate::g_and_x().label("h", 9).label("k", 9))
        .unwrap();
    assert_eq!(
        (&rows.numbers[..], rows.scan.dropped),
        (&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0][..], 0)
    );
    assert_eq!(
        rows.ranks,
        [0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1, 1, 2, 0, 0, 2, 0, 0]
    );
}

#[test]
fn an_error_cell_is_known_by_its_type() {
    assert_eq!(trap("ods", "not available").unwrap().scan.dropped, 1);
    assert_mentions(
        trap("ods", "foreign").unwrap_err(),
        &["row 3", "#ODD", "spreadsheet error"],
    );
}

#[test]
fn a_chart_sheet_is_not_damage() {
    assert_mentions(
        trap("xlsx", "chart").unwrap_err(),
        &["\"chart\" is a chart", "\"hidden\""],
    );
    assert_eq!(crate::read(workbook("charted", "xlsx")).numbers, [1.0, 2.0]);
}

#[test]
fn the_two_headers_of_a_member_may_differ_in_time() {
    let mut bytes = workbook("charted", "xlsx");
    bytes[10] ^= 1;
    assert_eq!(crate::read(bytes).numbers, [1.0, 2.0]);
}
