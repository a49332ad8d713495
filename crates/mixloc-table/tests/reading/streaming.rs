//! Files of many chunks.

use std::fmt::Write;
use std::io::{Cursor, Read};

use mixloc_table::{Batch, Error, Options, Table};

use crate::{assert_mentions, assert_refused, assert_warns, g_and_x, gzip, read, read_with};

const ROWS: usize = 100_000;

/// About 3 MB, with quoted line ends and text that looks like rows wherever a cut might fall.
fn long_file(line_end: &str) -> String {
    let mut text = format!("g,note,x{line_end}");
    for row in 0..ROWS {
        let note = [
            "\"a\nB,\"\"b\"\",9\r\nc\"",
            "5\" pipe",
            " \"\n\n\" ",
            "\"Big\" Ben",
        ][row % 4];
        write!(text, "L{},{note},{row}.5{line_end}", row / 9000).unwrap();
    }
    text
}

/// A stream that gives a few bytes at a time, as a pipe may.
struct Trickle(Cursor<String>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(997);
        self.0.read(&mut buffer[..length])
    }
}

fn batches(reader: impl Read + Send + 'static, threads: usize) -> Vec<Batch> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    let table = Table::from_reader("t", reader, &Options::new()).unwrap();
    let mut batches = Vec::new();
    let keep = |batch: &Batch, mapped| {
        assert_eq!(*batch, mapped);
        batches.push(mapped);
        Ok::<(), Error>(())
    };
    pool.install(|| table.scan(&g_and_x(), Batch::clone, keep))
        .unwrap();
    batches
}

#[test]
fn batches_depend_on_the_text_alone() {
    let text = long_file("\n");
    let serial = batches(Cursor::new(text.clone()), 1);
    assert!(serial.len() > 6);
    assert!(serial == batches(Trickle(Cursor::new(text.clone())), 2));
    assert!(serial == batches(Cursor::new(gzip(text)), 5));
    for batch in serial {
        for row in 0..batch.rows() {
            let index = batch.first_row() as usize + row;
            assert_eq!(batch.numbers_of(row), [index as f64 + 0.5]);
            assert_eq!(batch.codes_of(row), [index as u32 / 9000]);
        }
    }
}

#[test]
fn a_late_surprise_is_caught_on_its_row() {
    let row = format!("row {}", ROWS + 2);
    for line_end in ["\n", "\r\n", "\r"] {
        assert_refused(long_file(line_end) + "L1,,<0.5", &[&row, "<0.5"]);
    }
    let text = long_file("\n");
    for last in [
        "L1,,\"2,5\"",
        "L1,,\"2,500\"",
        "L1,2",
        "L1,\"open,2\nL1,,3\n",
        "Total,,7",
        "note\nL1,,1",
    ] {
        assert_refused(text.clone() + last, &[&row]);
    }
    let accented = read([text.as_bytes(), b"\xe9t\xe9,,1\n"].concat());
    assert_warns(&accented, &["\"\u{e9}t\u{e9}\"", &row]);
    let compressed = gzip(&text);
    assert_refused(&compressed[..compressed.len() - 100], &["cut short"]);
}

#[test]
fn the_first_fault_is_the_one_reported() {
    let text = long_file("\n")
        .replace(",70000.5", ",early")
        .replace(",90000.5", ",late");
    assert_refused(&text, &["row 70002", "early"]);
    let options = Options::new().skip_rows("70002".parse().unwrap());
    assert_mentions(
        read_with(&text, &options).unwrap_err(),
        &["row 90002", "late"],
    );
}

#[test]
fn a_decimal_mark_that_first_shows_late_is_read_or_refused() {
    let whole = format!("g;x\n{}", "A;1\n".repeat(ROWS));
    assert_eq!(read(whole.clone() + "A;2,5\n").numbers[ROWS], 2.5);
    assert_refused(whole.clone() + "A;2,500\n", &["--decimal"]);
    assert_refused(whole + "A;2.5\n", &["--decimal point"]);
}
