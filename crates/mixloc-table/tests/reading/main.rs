//! Tests of the public interface.

mod columns;
mod faults;
mod files;
#[cfg(all(
    feature = "spss",
    feature = "stata",
    feature = "sas",
    feature = "parquet"
))]
mod formats;
mod gaps;
mod layouts;
mod memory;
mod misread;
mod penguins;
mod properties;
mod shapes;
mod streaming;
mod values;
mod workbooks;
mod writing;

use std::io::Cursor;

use mixloc_table::{Options, Result, Rows, Selection, Table};

const PENGUINS: &str = include_str!("../data/penguins.csv");

fn open(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Table> {
    Table::from_reader("t.csv", Cursor::new(bytes.as_ref().to_vec()), options)
}

/// The selection that most tests use: labels in `g` and numbers in `x`.
fn g_and_x() -> Selection {
    Selection::new().label("g", 100).number("x")
}

fn read_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Rows> {
    open(bytes, options)?.collect(&g_and_x())
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Rows {
    read_with(bytes, &Options::new()).unwrap()
}

#[track_caller]
fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, parts: &[&str]) {
    assert_mentions(read_with(bytes, &Options::new()).unwrap_err(), parts);
}

#[track_caller]
fn assert_warns(rows: &Rows, parts: &[&str]) {
    assert_mentions(rows.scan.warnings.join("\n"), parts);
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
