//! Several files read as one.

use mixloc_table::{Options, Result, Rows, Table};

use crate::{assert_mentions, g_and_x, gzip};

fn read_all(contents: &[impl AsRef<[u8]>]) -> Result<Rows> {
    let directory = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..contents.len())
        .map(|at| directory.path().join(format!("{at}.csv")))
        .collect();
    for (path, content) in paths.iter().zip(contents) {
        std::fs::write(path, content).unwrap();
    }
    Table::open(&paths, &Options::new())?.collect(&g_and_x())
}

#[test]
fn files_may_differ_in_format_and_column_order() {
    let rows = read_all(&[
        b"g,x,y\nB,1.5,9\n".to_vec(),
        b"g,x,y\n".to_vec(),
        gzip("Y;X;G\n9;2,5;a\n9;3;b\n"),
    ])
    .unwrap();
    assert_eq!(
        (rows.numbers, rows.ranks),
        (vec![1.5, 2.5, 3.0], vec![1, 0, 1])
    );
    assert_eq!(
        rows.scan.detected[2].to_string(),
        "gzip, semicolon-separated, UTF-8, decimal comma"
    );
}

#[test]
fn a_fault_names_its_own_file_and_row() {
    let mut contents = vec!["g,x\nA,1\n"; 50];
    assert_eq!(read_all(&contents).unwrap().scan.kept, 50);
    contents[45] = "g,x\nA,1\nA,two\n";
    assert_mentions(read_all(&contents).unwrap_err(), &["45.csv, row 3"]);
}

#[test]
fn files_need_the_same_columns() {
    assert_mentions(
        read_all(&["g,x\nA,1\n", "g,y\nA,1\n"]).unwrap_err(),
        &["1.csv", "\"x\""],
    );
    assert_mentions(
        read_all(&["g,x\nA,1\n", "g,x,y\nA,1,2\n"]).unwrap_err(),
        &["1.csv", "\"y\""],
    );
}

#[test]
fn a_file_is_not_read_twice() {
    let paths = [
        "tests/data/penguins.csv",
        "tests/../tests/data/penguins.csv",
    ];
    assert_mentions(
        Table::open(&paths, &Options::new()).unwrap_err(),
        &["twice"],
    );
    assert_mentions(
        Table::open(&["absent.csv"], &Options::new()).unwrap_err(),
        &["absent.csv"],
    );
}
