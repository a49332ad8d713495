//! Columns in memory.

use mixloc_table::{Kind, Options, Result, Rows, Selection, Table, Values};

use crate::{assert_mentions, assert_warns, g_and_x, open};

fn read(g: Values, x: Values) -> Result<Rows> {
    Table::from_columns("frame", [("g", g), ("x", x)], &Options::new())?.collect(&g_and_x())
}

#[test]
fn columns_give_what_their_text_would() {
    let rows = 0..40_000_u32;
    let g: Vec<_> = rows
        .clone()
        .map(|row| (row % 5000 == 0).then(|| ["b", "a", "A "][row as usize % 3]))
        .collect();
    let r: Vec<_> = rows
        .clone()
        .map(|row| ["low", "high", "NA"][row as usize % 7 % 3])
        .collect();
    let n: Vec<_> = rows.clone().map(|row| i64::from(row % 4)).collect();
    let x: Vec<_> = rows
        .map(|row| match row % 11 {
            0 => f64::NAN,
            1 => -99.0,
            _ => f64::from(row).sqrt() / 3.0,
        })
        .collect();
    let line = |row: usize| {
        format!(
            "{},{},{},{}\n",
            g[row].unwrap_or(""),
            r[row],
            n[row],
            x[row]
        )
    };
    let text = "g,r,n,x\n".to_owned() + &(0..x.len()).map(line).collect::<String>();
    let columns = [
        ("g", Values::text(g)),
        ("r", Values::text(r.into_iter().map(Some))),
        ("n", Values::integers(n)),
        ("x", Values::floats(x)),
    ];
    let options = Options::new()
        .fill_down("g")
        .na("x=-99")
        .score("r=low:1,high:2".parse().unwrap());
    let selection = Selection::new()
        .group("g", 9)
        .label("n", 9)
        .number("log(x)")
        .number("rank(x-r)")
        .counts("n");
    let selection = selection
        .filter("n!=2".parse().unwrap())
        .filter("x<60".parse().unwrap());
    let ours = Table::from_columns("frame", columns, &options)
        .unwrap()
        .collect(&selection)
        .unwrap();
    let theirs = open(text, &options).unwrap().collect(&selection).unwrap();
    assert!(ours.scan.kept > 10_000 && ours.scan.dropped > 1000);
    assert!(
        (ours.numbers, ours.ranks, ours.counts) == (theirs.numbers, theirs.ranks, theirs.counts)
    );
    assert_eq!(
        (ours.scan.levels, ours.scan.losses),
        (theirs.scan.levels, theirs.scan.losses)
    );
    assert_eq!(ours.scan.filtered, theirs.scan.filtered);
}

#[test]
fn each_type_has_its_labels_and_numbers() {
    let truths = || Values::booleans([true, false, true]).with_nulls([false, false, true]);
    let rows = read(truths(), truths()).unwrap();
    assert_eq!(rows.scan.levels[0].sorted(), ["FALSE", "TRUE"]);
    assert_eq!(rows.numbers, [1.0, 0.0]);
    let serials = Values::integers([(1 << 60) + 1, 1 << 60]);
    let rows = read(serials, Values::text([Some("1.5"), Some(" 2 ")])).unwrap();
    assert_eq!(
        (rows.scan.levels[0].sorted().len(), rows.numbers),
        (2, vec![1.5, 2.0])
    );
    let factor = || Values::categorical([2, 0, -1, 3], ["20", "unused", "10", "NA"]);
    let rows = read(factor().ordered(), factor()).unwrap();
    assert_eq!(rows.scan.levels[0].sorted(), ["20", "10"]);
    assert_eq!(rows.numbers, [10.0, 20.0]);
    assert_warns(&rows, &["--not-na \"NA\""]);
    assert_eq!(
        read(factor(), factor()).unwrap().scan.levels[0].sorted(),
        ["10", "20"]
    );
}

#[test]
fn a_type_settles_the_kind_of_a_column_that_starts_empty() {
    let late = |row: usize| row >= 3000;
    let columns = [
        (
            "g",
            Values::text((0..3010).map(|row| late(row).then_some("a"))),
        ),
        (
            "x",
            Values::floats(vec![1.5; 3010])
                .with_nulls(Vec::from_iter((0..3010).map(|row| !late(row))))
                .described("Mass"),
        ),
    ];
    let table = Table::from_columns("frame", columns, &Options::new()).unwrap();
    let [g, x] = table.columns() else { panic!() };
    assert_eq!(
        (g.kind(), x.kind(), x.description()),
        (Kind::Text, Kind::Continuous, Some("Mass"))
    );
}

#[test]
fn faults_name_their_row_and_column() {
    let labels = || Values::text([Some("a"), Some("b"), Some("#REF!")]);
    let error = read(labels(), Values::floats([1.0, f64::INFINITY, 2.0])).unwrap_err();
    assert_mentions(error, &["frame, row 2, column \"x\"", "not a finite"]);
    assert_mentions(
        read(labels(), Values::floats([1.0])).unwrap_err(),
        &["1 value", "has 3"],
    );
    assert_mentions(
        read(Values::categorical([1], ["a"]), Values::floats([1.0])).unwrap_err(),
        &["code 1"],
    );
    assert_mentions(
        read(Values::floats([]), Values::floats([])).unwrap_err(),
        &["no rows"],
    );
    let none: [(&str, Values); 0] = [];
    assert_mentions(
        Table::from_columns("frame", none, &Options::new()).unwrap_err(),
        &["no columns"],
    );
}
