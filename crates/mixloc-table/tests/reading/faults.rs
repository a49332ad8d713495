//! Files that are damaged, too large, or not tables.

use mixloc_table::{Options, limits};

use crate::{assert_mentions, assert_refused, gzip, read, read_with, utf16};

#[test]
fn other_formats_are_named() {
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", &["binary"]);
    assert_refused("RDX3\nX\n", &["R data", "save the table as CSV"]);
    assert_refused("<!DOCTYPE html>\n<table>", &["web page"]);
    assert_refused("[\n  {\"g\": \"A\", \"x\": 1}\n]", &["JSON"]);
    assert_refused("", &["empty"]);
    assert_refused(" \n,,\n", &["empty"]);
    assert_refused("g,x\n", &["no rows"]);
}

#[test]
fn gzip_may_have_several_members_but_must_be_whole() {
    let joined = [gzip("g,x\nA,1\n"), gzip("B,2\n")].concat();
    assert_eq!(read(&joined).numbers, [1.0, 2.0]);
    for cut in 1..12 {
        assert_refused(&joined[..joined.len() - cut], &["gzip", "cut short"]);
    }
}

#[test]
fn a_given_encoding_is_used_and_enforced() {
    let with = |bytes: &[u8], name: &str| {
        read_with(bytes, &Options::new().encoding(name.parse().unwrap()))
    };
    let rows = with(b"g,x\n\xc4\xe0,1\n", "cp1251").unwrap();
    assert_eq!(rows.scan.levels[0].sorted(), ["\u{414}\u{430}"]);
    assert_mentions(
        with(b"g,x\n\xe9,1\n", "utf-8").unwrap_err(),
        &["line 2", "UTF-8"],
    );
    let text = utf16("\u{feff}g,x\nA,12", u16::to_le_bytes);
    assert_refused(&text[..text.len() - 1], &["UTF-16LE"]);
}

#[test]
fn long_fields_and_rows_are_refused() {
    let field = "a".repeat(limits::FIELD_BYTES + 1);
    assert_refused(
        format!("g,x\nA,1\n{field},2\n"),
        &["row 3", "limit of 1 MB"],
    );
    let names = "a,".repeat(limits::COLUMNS + 1);
    assert_refused(names, &["more columns than the limit"]);
    let endless = std::io::Read::chain(&b"g,x\nA,1\n"[..], std::io::repeat(b'a'));
    let table = mixloc_table::Table::from_reader("t", endless, &Options::new()).unwrap();
    assert_mentions(
        table.collect(&crate::g_and_x()).unwrap_err(),
        &["row 3", "limit of 16 MB"],
    );
}

#[test]
fn control_characters_never_reach_a_message() {
    assert_refused("g,x\nA,1\nA,\u{1b}[2J\n", &["\\u{1b}[2J"]);
    assert_refused("g,x\nA,1\nA\0,2\n", &["row 3", "NUL"]);
}

#[test]
fn gzip_may_be_padded_with_zeros_but_nothing_else() {
    assert_eq!(
        read([gzip("g,x\nA,1\n"), vec![0; 70_000]].concat()).numbers,
        [1.0]
    );
    assert_refused(
        [gzip("g,x\nA,1\n"), vec![0; 9], vec![7; 20]].concat(),
        &["gzip"],
    );
}

#[test]
fn packed_files_are_to_be_unpacked() {
    assert_refused("BZh51AY&SY\x01\x02", &["bzip2", "bunzip2"]);
    let tar = [&b"a.csv"[..], &[0; 252], b"ustar\0", &[0; 249]].concat();
    assert_refused(&tar, &["tar archive", "tar -xf"]);
    assert_refused(gzip(&tar), &["tar archive"]);
}

#[test]
fn encodings_are_known_by_their_windows_numbers() {
    for (name, bytes, label) in [
        ("cp932", b"\x92\x6a", "\u{7537}"),
        ("CP936", b"\xc4\xd0", "\u{7537}"),
        ("cp949", b"\xb3\xb2", "\u{b0a8}"),
    ] {
        let text = [&b"g,x\n"[..], bytes, b",1\n"].concat();
        let rows = read_with(text, &Options::new().encoding(name.parse().unwrap())).unwrap();
        assert_eq!(rows.scan.levels[0].sorted(), [label]);
    }
}
