//! Filling down, scores, bounds, formulas and descriptions.

use mixloc_table::{Filter, Options, Result, Score, Selection};

use crate::{assert_mentions, assert_warns, g_and_x, open, read, read_with};

fn numbers(text: &str, name: &str) -> Result<Vec<f64>> {
    Ok(open(text, &Options::new())?
        .collect(&Selection::new().number(name))?
        .numbers)
}

#[test]
fn a_group_written_once_is_filled_down_across_chunks() {
    let text = "g,x\nA,1\n".to_owned() + &",2\n".repeat(200_000) + "\n\"B, b\",3\n,4\nNA,5\n,6\n";
    assert_warns(&read(&text), &["--fill-down \"g\""]);
    let rows = read_with(&text, &Options::new().fill_down("g")).unwrap();
    assert_eq!(
        (rows.scan.kept, rows.scan.dropped, rows.scan.warnings.len()),
        (200_003, 2, 0)
    );
    assert_eq!(rows.ranks[200_000..], [0, 1, 1]);
    let totals = read_with(
        "g,k,x\nA,u,1\n,v,2\n,Total,3\n",
        &Options::new().fill_down("g"),
    )
    .unwrap();
    assert_eq!(totals.numbers, [1.0, 2.0]);
}

#[test]
fn scores_turn_labels_into_numbers() {
    let text = "g,x\nA,Poor\nA,very good\nB,\nB,N/A\nB,3\n";
    let with = |score: &str| read_with(text, &Options::new().score(score.parse()?));
    assert_eq!(
        with("x=poor:1,very good:4.5,n/a:0,3:-1").unwrap().numbers,
        [1.0, 4.5, 0.0, -1.0]
    );
    assert_mentions(
        with("x=poor:1,very good:4").unwrap_err(),
        &["row 6", "no number for \"3\""],
    );
    assert_mentions(with("x=poor:1,POOR:2").unwrap_err(), &["two numbers"]);
    assert_mentions(with("y=poor:1").unwrap_err(), &["no column \"y\""]);
    for wrong in ["x", "x=", "x=a", "x=a:1,b", "=a:1", "x=a:nan"] {
        assert_mentions(wrong.parse::<Score>().unwrap_err(), &["not a score"]);
    }
}

#[test]
fn filters_exclude_and_bound() {
    let text = "g,x,y,day,p<1,ok!\nA,1,5,2024-01-31,a,a\nB,2,,2024-02-01 08:00,a,b\n,3,0,2024-02-02,b,b\nC,4,9,,b,b\n";
    let with = |filters: &[&str]| {
        let filters = filters
            .iter()
            .map(|filter| filter.parse::<Filter>().unwrap());
        open(text, &Options::new())?
            .collect(&filters.fold(Selection::new().number("x"), Selection::filter))
    };
    for (filters, kept) in [
        (&["g!=a,b"][..], &[4.0][..]),
        (&["y<5"], &[3.0]),
        (&["y<=5"], &[1.0, 3.0]),
        (&["y > 0", "log(y)>=2"], &[4.0]),
        (&["y-x>-3"], &[1.0, 4.0]),
        (&["day<=2024-02-01"], &[1.0, 2.0]),
        (&["day>2024-02-01"], &[3.0]),
        (&["p<1=a"], &[1.0, 2.0]),
        (&["ok!=a"], &[1.0]),
    ] {
        assert_eq!(with(filters).unwrap().numbers, kept, "{filters:?}");
    }
    assert_warns(&with(&["g!=Z"]).unwrap(), &["no row has", "\"Z\""]);
    assert_mentions(
        with(&["g<2"]).unwrap_err(),
        &["row 2", "\"A\" is not a number"],
    );
    assert_mentions(with(&["x<b"]).unwrap_err(), &["needs a number"]);
    assert_mentions(with(&["x>9"]).unwrap_err(), &["none of the 4 rows"]);
}

#[test]
fn formulas_compute_from_columns_unless_one_has_the_name() {
    let text = "a,b,a-b,t-1,p\n1,4,7,1,0.5\n4,9,8,2,0.75\n";
    for (name, values) in [
        ("sqrt(b)", [2.0, 3.0]),
        ("LOG( a )", [0.0, 4_f64.ln()]),
        ("logit(p)", [0.0, 3_f64.ln()]),
        ("b - a", [3.0, 5.0]),
        ("a-b", [7.0, 8.0]),
        ("b-t-1-a", [2.0, 3.0]),
        ("sqrt(b)-log2(a)", [2.0, 1.0]),
        ("rank(p-b)", [2.0, 1.0]),
    ] {
        assert_eq!(numbers(text, name).unwrap(), values, "{name}");
    }
    assert_eq!(
        open(text, &Options::new())
            .unwrap()
            .variable("LN(B - #1)")
            .unwrap()
            .name(),
        "log(b-a)"
    );
    assert_mentions(
        numbers(text, "log(t-1-a)").unwrap_err(),
        &["row 2", "above 0", "is 0"],
    );
    assert_mentions(
        numbers(text, "logit(a)").unwrap_err(),
        &["row 2", "between 0 and 1"],
    );
    assert_mentions(numbers(text, "sqrt(p-a)").unwrap_err(), &["row 2", "-0.5"]);
    assert_mentions(numbers(text, "log(zz)").unwrap_err(), &["no column \"zz\""]);
    assert_mentions(numbers(text, "rank(a)-b").unwrap_err(), &["must come last"]);
    assert_mentions(
        numbers("a,a-b,b-p,p\n1,2,3,4\n", "a-b-p").unwrap_err(),
        &["more than one way"],
    );
}

#[test]
fn ranks_are_among_the_subjects_kept() {
    let table = || open("g,x,n\nA,5,2\n,1,1\nB,7,1\nB,5,1\nA,2,3\n", &Options::new()).unwrap();
    let selection = Selection::new().label("g", 9).number("rank(x)").positions();
    let rows = table().collect(&selection).unwrap();
    assert_eq!(
        (rows.numbers, rows.positions),
        (vec![2.5, 4.0, 2.5, 1.0], Some(vec![2, 4, 5, 6]))
    );
    assert_eq!(
        table().collect(&selection.counts("n")).unwrap().numbers,
        [5.0, 7.0, 5.0, 2.0]
    );
    let long: String = (0..100_000)
        .map(|row| format!("{}\n", 200_000 - 2 * row))
        .collect();
    let ranks = numbers(&format!("x\n{long}"), "rank(x)").unwrap();
    assert!(ranks.into_iter().eq((1..=100_000).rev().map(f64::from)));
}

#[test]
fn a_description_reports_what_an_analysis_would_refuse() {
    let rows: String = (0..1500)
        .map(|row| format!("s{row},{},{}.5\n", row % 2, row % 9))
        .collect();
    let text = format!("id,g,x\n{rows}t,,<0.5\nTotal,1,\n");
    assert!(
        open(&text, &Options::new())
            .unwrap()
            .collect(&g_and_x())
            .is_err()
    );
    let found = open(&text, &Options::new())
        .unwrap()
        .describe(Selection::new(), || ())
        .unwrap();
    let [id, g, x] = &found.columns[..] else {
        panic!()
    };
    assert_eq!((id.levels.len(), id.unlisted), (1000, 502));
    assert_eq!(
        (&g.levels[..], g.missing),
        (&[("0".to_owned(), 750), ("1".to_owned(), 751)][..], 1)
    );
    assert_eq!((x.range, x.missing, x.unreadable), (Some((0.5, 8.5)), 1, 1));
    assert_mentions(
        found.scan.warnings.join("\n"),
        &["row 1502", "\"<0.5\"", "--keep-totals"],
    );
}
