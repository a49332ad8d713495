//! Optional columns, counts, and what the dropped rows cost each group.

use mixloc_table::{Error, MISSING, Missing, Options, Selection, reads_as_missing};

use crate::{assert_mentions, g_and_x, open};

fn counts_of(missing: &[Missing]) -> Vec<(&str, u64)> {
    missing
        .iter()
        .map(|gap| (gap.column.as_str(), gap.rows))
        .collect()
}

#[test]
fn optional_columns_keep_their_rows() {
    let table = open("g,s,x\nb,u,1\na,,2\n,u,\na,t,NA\n", &Options::new()).unwrap();
    let selection = Selection::new()
        .label("g", 9)
        .optional_label("s", 9)
        .optional_number("x");
    let rows = table.collect(&selection).unwrap();
    assert_eq!(rows.ranks, [1, 1, 0, MISSING, 0, 0]);
    assert_eq!(format!("{:?}", rows.numbers), "[1.0, 2.0, NaN]");
    assert_eq!((rows.scan.kept, rows.scan.dropped), (3, 1));
    assert_eq!(
        counts_of(&rows.scan.missing),
        [("g", 1), ("s", 1), ("x", 2)]
    );
    let note = rows.scan.dropped_note().unwrap();
    assert_eq!(note, "1 row was dropped for missing values (1 in \"g\")");
}

#[test]
fn counts_are_subjects() {
    let table = open("g,n,x\na,3,1\nz,0,2\nb,4,\nb,2,5\nz,0,\n", &Options::new()).unwrap();
    let rows = table.collect(&g_and_x().counts("n")).unwrap();
    assert_eq!(
        (rows.numbers, rows.counts),
        (vec![1.0, 5.0], Some(vec![3, 2]))
    );
    assert_eq!((rows.scan.kept, rows.scan.dropped), (5, 4));
    assert_eq!(counts_of(&rows.scan.missing), [("x", 4)]);
    assert_eq!(rows.scan.levels[0].sorted(), ["a", "b"]);
    for (count, cause) in [
        ("-1", "not a count"),
        ("2.5", "not a count"),
        ("", "is missing"),
        ("1000000000001", "limit of 1e12"),
    ] {
        let table = open(
            format!("g,n,x\na,3,1\nb,{count},2\nb,1,oops\n"),
            &Options::new(),
        );
        let error = table.unwrap().collect(&g_and_x().counts("n")).unwrap_err();
        assert_mentions(error, &["row 3", "\"n\"", cause]);
    }
}

#[test]
fn losses_are_counted_for_each_group_across_chunks() {
    let text = "g,x,y\nA,1,1\n".to_owned() + &"a,,1\nb,1,2\nc,,\n,,3\na,1,\n".repeat(20_000);
    let selection = Selection::new().group("g", 2).number("x").number("y");
    let table = open(text, &Options::new()).unwrap();
    let scan = table
        .scan(&selection, |_| (), |_, ()| Ok::<(), Error>(()))
        .unwrap();
    let [a, c] = &scan.losses[..] else {
        panic!("{:?}", scan.losses)
    };
    assert_eq!((a.labels[0].as_str(), a.rows), ("A", 40_000));
    assert_eq!((c.labels[0].as_str(), c.rows), ("c", 20_000));
    assert_eq!(counts_of(&a.missing), [("x", 20_000), ("y", 20_000)]);
    assert_eq!(scan.dropped, 80_000);
}

#[test]
fn columns_hint_at_subjects_and_counts() {
    let mut text = "plant,code,serial,age,arm,Freq,platelet_count\n".to_owned();
    for row in 0..300 {
        let (age, arm) = (20 + row * row % 47 + row % 11, row % 2);
        text += &format!(
            "{},k{},{row},{age},{arm},{},{age}\n",
            row / 50,
            row % 100,
            row % 7
        );
    }
    let table = open(text, &Options::new()).unwrap();
    let names = |hint: fn(&mixloc_table::Column) -> bool| -> Vec<&str> {
        let columns = table.columns().iter().filter(|column| hint(column));
        columns.map(|column| column.name()).collect()
    };
    assert_eq!(
        names(|column| column.looks_like_repeated_subjects()),
        ["plant", "code"]
    );
    assert_eq!(names(|column| column.looks_like_counts()), ["Freq"]);
}

#[test]
fn a_writer_can_ask_what_reads_as_missing() {
    assert!(["NA", " n/a ", "", "."].into_iter().all(reads_as_missing));
    assert!(!["Na", "None", "0"].into_iter().any(reads_as_missing));
}
