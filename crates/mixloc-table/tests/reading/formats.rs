//! SPSS, Stata, SAS and Parquet files, which `data/make_formats.py` has other programs write.

use std::path::PathBuf;

use mixloc_table::{ErrorKind, MISSING, Options, Result, Selection, Table};

use crate::{assert_mentions, assert_warns, g_and_x, gzip, open, read_with};

fn path(name: &str) -> PathBuf {
    ["tests/data/formats", name].iter().collect()
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn table(name: &str) -> Table {
    Table::open(&[path(name)], &Options::new()).unwrap()
}

fn named(start: &str, count: usize) -> Vec<String> {
    let entries = std::fs::read_dir(path("")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> = names.filter(|name| name.starts_with(start)).collect();
    assert_eq!(names.len(), count);
    names
}

fn small_files() -> Vec<String> {
    named("small", 24)
}

/// A column's labels, joined by commas.
fn labels(table: Table, column: &str) -> String {
    let rows = table
        .collect(&Selection::new().optional_label(column, 100))
        .unwrap();
    let label = |&rank: &u32| match rank {
        MISSING => "",
        rank => &rows.scan.levels[0].sorted()[rank as usize],
    };
    rows.ranks.iter().map(label).collect::<Vec<_>>().join(",")
}

fn numbers(table: Table, column: &str) -> Vec<f64> {
    table
        .collect(&Selection::new().number(column))
        .unwrap()
        .numbers
}

#[test]
fn every_format_gives_the_same_table() {
    for name in small_files() {
        let arms = "placebo,médicament,médicament,placebo,médicament,placebo";
        assert_eq!(labels(table(&name), "arm"), arms, "{name}");
        assert_eq!(
            numbers(table(&name), "x"),
            [1.5, -0.1, 100.0, 1e-7, 0.0],
            "{name}"
        );
        assert_eq!(
            labels(table(&name), "site"),
            "Zürich,Oslo,Oslo,,Zürich,Oslo",
            "{name}"
        );
        let days = ["2024-02-29,1959-12-31,1970-01-01"; 2].join(",");
        assert_eq!(labels(table(&name), "day"), days, "{name}");
        let label = (!name.ends_with("parquet")).then_some("Treatment arm");
        assert_eq!(
            table(&name).column("arm").unwrap().description(),
            label,
            "{name}"
        );
    }
}

#[test]
fn streams_and_gzip_are_read_as_files_are() {
    for name in small_files() {
        let packed = open(gzip(bytes(&name)), &Options::new()).unwrap();
        assert_eq!(numbers(packed, "x"), numbers(table(&name), "x"), "{name}");
    }
}

#[test]
fn rows_run_on_across_blocks_pages_and_groups() {
    let kept = (0..40_000).filter(|row| row % 1000 != 7);
    let expected: (Vec<_>, Vec<_>) = kept
        .map(|row| (row % 3, f64::from(row % 100) / 4.0))
        .unzip();
    for name in named("long", 5) {
        let rows = table(&name).collect(&g_and_x()).unwrap();
        assert_eq!(rows.scan.dropped, 40, "{name}");
        assert!((rows.ranks, rows.numbers) == expected, "{name}");
    }
}

#[test]
fn parquet_texts_outlast_their_dictionaries() {
    let word = |row: usize| match row % 11 {
        0 => String::new(),
        _ => format!("w{}", row / 7 % if row < 70_000 { 3 } else { 90 }),
    };
    let expected: Vec<String> = (0..80_000).map(word).collect();
    assert!(labels(table("words.parquet"), "word") == expected.join(","));
}

#[test]
fn labelled_codes_are_levels_and_numbers() {
    for name in ["small.sav", "small-114.dta", "small.sas7bdat"] {
        assert!(table(name).column("arm").unwrap().is_labelled());
        assert_eq!(numbers(table(name), "arm"), [1.0, 2.0, 2.0, 1.0, 2.0, 1.0]);
        for filter in ["arm=placebo", "arm=1", "arm<2"] {
            let selection = Selection::new().number("x").filter(filter.parse().unwrap());
            assert_eq!(
                table(name).collect(&selection).unwrap().numbers,
                [1.5, 100.0, 0.0]
            );
        }
        let dates = table(name).collect(&Selection::new().number("day"));
        assert_mentions(dates.unwrap_err(), &["row 1", "2024-02-29", "date"]);
    }
}

#[test]
fn long_texts_are_whole() {
    let note = |row: usize| format!("{}é{}{}", "a".repeat(254), "b".repeat(300), row % 2);
    let notes = (0..6).map(note).collect::<Vec<_>>().join(",");
    let others = ["small.sav", "small-rows.sav", "small.zsav", "small-8.xpt"].map(String::from);
    for name in named("small-pandas", 3).iter().chain(&others) {
        assert_eq!(labels(table(name), "a_long_note"), notes, "{name}");
    }
}

#[test]
fn spss_texts_have_labels_and_missing_values() {
    assert_eq!(labels(table("small.zsav"), "sex"), "female,m,female,m,,");
    assert_eq!(
        labels(table("small.zsav"), "clinic"),
        "North,,North,,North,"
    );
}

#[test]
fn stata_has_periods_and_single_precision() {
    let months = ["2024m02,1959m12,1970m01"; 2].join(",");
    assert_eq!(labels(table("small-pandas-118.dta"), "month"), months);
    assert_eq!(
        labels(table("small-pandas-118.dta"), "single"),
        ["0.1"; 6].join(",")
    );
}

#[test]
fn encodings_are_honoured_or_said_to_be_guessed() {
    assert_eq!(
        table("cp1251.sav").detected().to_string(),
        "SPSS sav, windows-1251"
    );
    assert_eq!(
        table("cp1251.sav").column("g").unwrap().description(),
        Some("Ответ")
    );
    assert_eq!(labels(table("cp1251.sav"), "g"), "да,нет");
    for name in ["small-114.dta", "small-5.xpt"] {
        let guessed = table(name).collect(&Selection::new().label("site", 9));
        assert_warns(&guessed.unwrap(), &["not valid UTF-8", "--encoding"]);
        let options = Options::new().encoding("cp1251".parse().unwrap());
        let sites = labels(open(bytes(name), &options).unwrap(), "site");
        assert!(sites.starts_with("Zьrich"), "{name}: {sites}");
    }
}

#[test]
fn weights_and_catalogues_are_mentioned() {
    assert_warns(
        &table("cp1251.sav").collect(&g_and_x()).unwrap(),
        &["--counts \"x\""],
    );
    let counted = table("cp1251.sav").collect(&Selection::new().label("g", 2).counts("x"));
    assert_eq!(counted.unwrap().scan.warnings, [""; 0]);
    let rows = table("small.sas7bdat").collect(&Selection::new().label("arm", 9));
    assert_warns(&rows.unwrap(), &["formats.sas7bcat"]);
}

#[test]
fn one_of_several_data_sets_must_be_chosen() {
    let chosen = |name: &str| read_with(bytes("two.xpt"), &Options::new().sheet(name));
    let unchosen = open(bytes("two.xpt"), &Options::new()).unwrap_err();
    assert_mentions(unchosen, &["TRIAL", "OTHER", "--sheet"]);
    assert_mentions(chosen("third").unwrap_err(), &["\"third\"", "OTHER"]);
    assert_eq!(chosen("other").unwrap().numbers, [0.0, 2.0]);
    assert_eq!(chosen("2").unwrap().scan.warnings, [""; 0]);
}

#[test]
fn parquet_types_keep_their_meaning() {
    for (column, label) in [
        ("truth", "TRUE"),
        ("byte", "-3"),
        ("u32", "4294967295"),
        ("u64", "18446744073709551615"),
        ("half", "-0.375"),
        ("single", "0.1"),
        ("cents", "-12.34"),
        ("wide", "-12.34"),
        ("nanos", "2024-05-01T08:30:00"),
        ("clock", "08:30:00"),
        ("key", "000000000000000000000000000000ff"),
        ("nested.inner", "7"),
    ] {
        assert_eq!(labels(table("kinds.parquet"), column), format!("{label},"));
    }
    assert_eq!(
        labels(table("kinds-old.parquet"), "nanos"),
        "2024-05-01T08:30:00,"
    );
    assert_eq!(numbers(table("kinds-old.parquet"), "cents"), [-12.34]);
    let lists = table("kinds.parquet").collect(&Selection::new().number("lists"));
    assert_mentions(lists.unwrap_err(), &["holds lists"]);
}

fn count_rows(content: &[u8]) -> Result<u64> {
    let table = open(content, &Options::new())?;
    Ok(table.describe(Selection::new(), || ())?.scan.kept)
}

/// About 150 places in a file, and those at its end.
fn places(length: usize) -> impl Iterator<Item = usize> {
    (32..length)
        .step_by((length / 150) | 1)
        .chain(length - 9..length)
}

#[test]
fn a_file_that_is_cut_short_is_never_a_shorter_table() {
    for name in small_files() {
        let whole = bytes(&name);
        // This file has no count of its rows, and two of them fill each card of 80 bytes.
        let can_show = |end: &usize| name != "small-5.xpt" || !end.is_multiple_of(80);
        for end in places(whole.len()).filter(can_show) {
            match count_rows(&whole[..end]) {
                Ok(rows) => assert_eq!(rows, 6, "{name} up to {end}"),
                Err(error) => assert!(
                    error.to_string().contains("cut short"),
                    "{name} up to {end}: {error}"
                ),
            }
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_keeps_its_rows() {
    for name in small_files() {
        let whole = bytes(&name);
        for start in places(whole.len() - 4) {
            let mut content = whole.clone();
            content[start..start + 4].copy_from_slice(&[0xff, 0xff, 0xff, 0x7f]);
            match count_rows(&content) {
                // A transport file has no count of its rows, so that damage to padding adds one.
                Ok(rows) if name.ends_with("xpt") => assert!(rows >= 6, "{name} at {start}"),
                Ok(rows) => assert_eq!(rows, 6, "{name} at {start}"),
                Err(error) => assert_ne!(error.kind(), ErrorKind::Io, "{name} at {start}: {error}"),
            }
        }
    }
}

#[test]
fn absurd_sizes_are_refused_by_name() {
    let refusal = |name: &str, mark: &[u8], offset: usize, claim: &[u8]| {
        let mut content = bytes(name);
        let start = memchr::memmem::find(&content, mark).unwrap() + offset;
        content[start..start + claim.len()].copy_from_slice(claim);
        count_rows(&content).unwrap_err()
    };
    let huge = &i32::MAX.to_le_bytes();
    assert_mentions(
        refusal("small.sav", b"$FL2", 80, huge),
        &["2147483647 rows", "has 6"],
    );
    assert_mentions(
        refusal("small.sav", b"$FL2", 80, &[5]),
        &["5 rows", "has more"],
    );
    assert_mentions(
        refusal("small.sav", b"$FL2", 208, huge),
        &["limit of 512 MB"],
    );
    assert_mentions(
        refusal("small-119.dta", b"<K>", 3, huge),
        &["limit of 500000"],
    );
    assert_mentions(
        refusal("small-118.dta", b"<N>", 3, huge),
        &["its rows would reach past"],
    );
    assert_mentions(refusal("small-118.dta", b"<N>", 3, &[5]), &["damaged"]);
    assert_mentions(
        refusal("small-118.dta", b"<lbl>", 5, huge),
        &["value labels would reach"],
    );
    assert_mentions(
        refusal("small-pandas-119.dta", b"GSO", 16, huge),
        &["a long text would"],
    );
    assert_mentions(
        refusal("small-118.dta", b"<release>", 9, b"121"),
        &["format 121", "saveold"],
    );
    let page = [0xfe, 0xff, 0xff, 0xff, 0x0f];
    assert_mentions(
        refusal("small-snappy.parquet", b"PAR1", 7, &page),
        &["a page"],
    );
}
