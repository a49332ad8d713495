//! The penguins file, saved in each awkward way, reads as the clean file does.

use mixloc_table::{Options, Rows, Selection};

use crate::{PENGUINS, gzip, open, utf16};

pub(crate) fn read(bytes: impl AsRef<[u8]>) -> mixloc_table::Result<Rows> {
    let labels = ["species", "island", "sex", "year"];
    let numbers = ["bill_length_mm", "bill_depth_mm", "body_mass_g"];
    let selection = labels
        .iter()
        .fold(Selection::new(), |all, &name| all.label(name, 3));
    let selection = numbers
        .iter()
        .fold(selection, |all, &name| all.number(name));
    open(bytes, &Options::new())?.collect(&selection)
}

fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    PENGUINS
        .lines()
        .enumerate()
        .map(|(row, line)| change(row, line) + "\n")
        .collect()
}

fn each_cell(change: impl Fn(usize, usize, &str) -> String, delimiter: &str) -> String {
    each_line(|row, line| {
        let cells = line
            .split(',')
            .enumerate()
            .map(|(column, cell)| change(row, column, cell));
        cells.collect::<Vec<_>>().join(delimiter)
    })
}

fn grouped(separator: &str, delimiter: &str, mark: &str) -> String {
    let change = |_, column, cell: &str| match (column, cell.len()) {
        (5, 4) => format!("\"{}{separator}{}\"", &cell[..1], &cell[1..]),
        _ => cell.replace('.', mark),
    };
    each_cell(change, delimiter)
}

fn as_r_writes(delimiter: &str, mark: &str) -> String {
    let quote = |_, _, cell: &str| match cell == "NA" || cell.parse::<f64>().is_ok() {
        true => cell.replace('.', mark),
        false => format!("\"{cell}\""),
    };
    let text = each_cell(quote, delimiter);
    let name = |(row, line)| match row {
        0 => format!("{line}\n"),
        _ => format!("\"{row}\"{delimiter}{line}\n"),
    };
    text.lines().enumerate().map(name).collect()
}

fn text_variants() -> Vec<(&'static str, String)> {
    let european = PENGUINS.replace(',', ";").replace('.', ",");
    let spellings = ["", "NA", "N/A", "#N/A", "NaN", "null", ".", " na "];
    let respell = |row: usize, column: usize, cell: &str| match cell {
        "NA" => spellings[(row + column) % spellings.len()].to_owned(),
        _ => cell.to_owned(),
    };
    let shout = |row, _, cell: &str| {
        if row % 7 == 0 {
            cell.to_uppercase()
        } else {
            cell.to_owned()
        }
    };
    let exponent = |_, _, cell: &str| {
        cell.parse()
            .map_or(cell.to_owned(), |x: f64| format!("{x:E}"))
    };
    vec![
        ("byte-order mark", format!("\u{feff}{PENGUINS}")),
        ("CRLF", PENGUINS.replace('\n', "\r\n")),
        ("CR", PENGUINS.replace('\n', "\r")),
        ("CRCRLF", PENGUINS.replace('\n', "\r\r\n")),
        ("no last line end", PENGUINS.trim_end().to_owned()),
        ("DOS end mark", format!("{PENGUINS}\u{1a}")),
        ("tabs", PENGUINS.replace(',', "\t")),
        (
            "tabs and empty cells",
            PENGUINS.replace(',', "\t").replace("NA", ""),
        ),
        ("tabs and decimal commas", european.replace(';', "\t")),
        ("pipes", PENGUINS.replace(',', "|")),
        (
            "aligned",
            each_cell(|_, _, cell| format!("{cell:>18}"), " "),
        ),
        ("spaces and decimal commas", european.replace(';', " ")),
        ("sep line", format!("sep=;\n{european}")),
        ("quoted sep line", format!("\"sep=,\"\n{PENGUINS}")),
        (
            "title",
            format!("Penguins of Palmer, 2007-2009\n\n{PENGUINS}"),
        ),
        (
            "padded title",
            format!("Penguins,,,,,,,\nBy:,K. G.,,,,,,\n,,,,,,,\n{PENGUINS}"),
        ),
        (
            "title with a stray quote",
            format!("\"Penguins\n{european}"),
        ),
        ("comments", format!("# a, b; c\n# d\n{PENGUINS}# end\n")),
        ("footnote", format!("{PENGUINS}\nSource: Palmer\n")),
        (
            "padded footnote",
            format!("{PENGUINS},,,,,,,\nSource: Palmer,,,,,,,\n"),
        ),
        (
            "empty rows",
            each_line(|_, line| format!("\n,,,,,,,\n{line}\n  ")),
        ),
        ("empty columns", each_line(|_, line| format!(",{line},,,"))),
        (
            "empty column in the data",
            each_line(|row, line| format!("{line}{}", if row > 0 { "," } else { "" })),
        ),
        (
            "empty column in the header",
            PENGUINS.replacen('\n', ",,\n", 1),
        ),
        (
            "spaces",
            each_cell(|_, _, cell| format!(" {cell}\u{a0} "), ","),
        ),
        (
            "all quoted",
            each_cell(|_, _, cell| format!("\"{cell}\""), ", "),
        ),
        (
            "single quotes",
            each_cell(|_, _, cell| format!("'{cell}'"), ","),
        ),
        (
            "quoted decimal commas",
            each_cell(|_, _, cell| format!("\"{}\"", cell.replace('.', ",")), ","),
        ),
        ("case", each_cell(shout, ",")),
        ("names as words", PENGUINS.replace('_', " ")),
        ("thousands", grouped(",", ",", ".")),
        ("European thousands", grouped(".", ";", ",")),
        ("French thousands", grouped("\u{202f}", ";", ",")),
        ("scientific", each_cell(exponent, ",")),
        ("missing spellings", each_cell(respell, ",")),
        ("write.table", as_r_writes(" ", ".")),
        ("write.table with tabs", as_r_writes("\t", ".")),
        ("write.table with commas", as_r_writes(",", ".")),
        ("write.table with decimal commas", as_r_writes(" ", ",")),
        ("write.csv", format!("\"\",{}", as_r_writes(",", "."))),
        ("semicolons", european),
    ]
}

#[test]
fn the_clean_file_agrees_with_the_csv_crate() {
    let mut reader = csv::Reader::from_reader(PENGUINS.as_bytes());
    let records = reader.records().map(Result::unwrap);
    let complete = records.filter(|record| record.iter().all(|cell| cell != "NA"));
    let numbers =
        complete.flat_map(|record| [2, 3, 5].map(|at| record[at].parse::<f64>().unwrap()));
    let rows = read(PENGUINS).unwrap();
    assert_eq!(rows.numbers, numbers.collect::<Vec<_>>());
    assert_eq!((rows.scan.kept, rows.scan.dropped), (333, 11));
    assert_eq!(
        rows.scan.levels[1].sorted(),
        ["Biscoe", "Dream", "Torgersen"]
    );
    assert!(rows.scan.warnings.is_empty());
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let clean = read(PENGUINS).unwrap();
    for (name, text) in text_variants() {
        let marked = format!("\u{feff}{}", text.trim_start_matches('\u{feff}'));
        let mut encodings = vec![
            ("UTF-8", text.clone().into_bytes()),
            ("gzip", gzip(&text)),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("unmarked UTF-16", utf16(&text, u16::to_le_bytes)),
        ];
        if let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(&text) {
            encodings.push(("Windows-1252", bytes.into_owned()));
        }
        for (encoding, bytes) in encodings {
            let rows = read(bytes).unwrap_or_else(|error| panic!("{name} in {encoding}: {error}"));
            let is_same = rows.numbers == clean.numbers && rows.ranks == clean.ranks;
            assert!(is_same && rows.scan.dropped == 11, "{name} in {encoding}");
        }
    }
}
