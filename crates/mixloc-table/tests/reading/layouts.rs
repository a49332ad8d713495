//! Headers, and the rows that are not data.

use mixloc_table::{Options, Selection};

use crate::{assert_refused, assert_warns, open, read, read_with};

#[test]
fn small_tables_are_found_under_whatever_is_above_them() {
    for text in [
        "g,x\nA,1\nB,2",
        "Title\nSubtitle\nBy someone\nOn a day\ng,x\nA,1\nB,2\n",
        "Trial 7, spring\n\ng,x\nA,1\nB,2\n",
        "Site,Oslo\nYear,2024\n\ng,x\nA,1\nB,2\n",
        "Year,2024\ng,x\nA,1\nB,2\n",
        "Exported: Monday, noon\ng,x\nA,1\nB,2\n",
        "One, two, three, four\ng,x\nA,1\nB,2\n",
        "# g, x\ng,x\nA,1\nB,2\n",
        "# note\n#id,g,x\n1,A,1\n2,B,2\n",
        "A long title here\ng\tx\tthe note\tz\nA\t1\t\t3\nB\t2\t\t4\n",
        "The trial results\ng x\nA 1\nB 2\n",
        "g,,x\nA,5,1\nB,6,2\n",
        "g,,x,y\nA,5,1,\nB,6,2,3\n",
        "g,x,,\nA,1,5,6\nB,2,7,8\n",
        ",bill,\ng,x,y\nA,1,5\nB,2,6\n",
        "g,x,2019,2020\nA,1,5,6\nB,2,7,8\n",
        "g;x;mass, g\nA;1;1,5\nB;2;2,5\n",
        "g,x,tags\nA,1,a;b\nB,2,c;d\n",
        "g,x,note\nA,1,5\" pipe\nB,2,\"Big\" Ben\n",
        "g, x, note\nA, 1, one two\nB, 2, three four\n",
        "\"g\" \"x\" \"s\"\n\"A\" 1 \"say \\\"hi there\\\"\"\n\"B\" 2 \"b\"\n",
        "id,g,x\n#1,A,1\n#2,B,2\n",
        "g\tx\nA 1\nB  \t2\n",
    ] {
        let rows =
            read_with(text, &Options::new()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(
            (rows.numbers, rows.ranks),
            (vec![1.0, 2.0], vec![0, 1]),
            "{text:?}"
        );
    }
}

#[test]
fn a_title_that_could_be_the_header_needs_the_option() {
    let text = "Trial results\ng x\nA 1\nB 2\n";
    assert_refused(text, &["\"Trial\", \"results\"", "--header-row"]);
    assert_eq!(
        read_with(text, &Options::new().header_row(2))
            .unwrap()
            .numbers,
        [1.0, 2.0]
    );
}

#[test]
fn a_lone_cell_is_a_note_only_if_it_could_not_be_kept() {
    let text = "g,x\nsome pain,1\nno pain at all,\nsome pain,2\n";
    assert_warns(&read(text), &["1 note", "row 3"]);
    let rows = open(text, &Options::new())
        .unwrap()
        .collect(&Selection::new().label("g", 2));
    assert_eq!(rows.unwrap().ranks, [1, 0, 1]);
}

#[test]
fn totals_of_each_group_are_caught_too() {
    assert_refused(
        "id,g,x\n1,A,1\n2,A,3\nMean,A,2\n3,B,4\n4,B,6\nMean,B,5\n",
        &["row 7", "--skip-rows 4,7"],
    );
    assert_refused("g,x\nA,1\nSubtotal,1\nB,2\nSubtotal,2\n", &["row 5"]);
    assert_warns(&read("g,x\nTotal,4\nA,1\nA,3\n"), &["row 2", "\"Total\""]);
}

#[test]
fn one_column_may_have_decimal_commas_or_spaces() {
    for (text, name) in [
        ("x\n1,5\n2\n3,25\n", "x"),
        ("body mass\n1.5\n2\n3.25\n", "body mass"),
        ("body mass\n1,5\n2\n3,25\n", "body mass"),
    ] {
        let table = open(text, &Options::new()).unwrap();
        assert_eq!(
            table
                .collect(&Selection::new().number(name))
                .unwrap()
                .numbers,
            [1.5, 2.0, 3.25]
        );
    }
}

#[test]
fn a_file_without_a_header_needs_to_be_told_so() {
    let text = "A,1.5\nA,2\nB,3\n";
    assert_refused(text, &["row 1", "--header-row 0", "--header-row 1"]);
    let table = open(text, &Options::new().header_row(0)).unwrap();
    let rows = table.collect(&Selection::new().number("column2")).unwrap();
    assert_eq!(rows.numbers, [1.5, 2.0, 3.0]);
    let table = open("400,410\n1,2\n3,4\n", &Options::new().header_row(1)).unwrap();
    assert_eq!(
        table
            .collect(&Selection::new().number("410"))
            .unwrap()
            .numbers,
        [2.0, 4.0]
    );
}

#[test]
fn ragged_rows_are_errors_that_skipping_settles() {
    let long = "g,x\nA,1\nA,2,5\nB,3\nB,4\n";
    assert_refused(long, &["row 3", "3 fields", "\"5\"", "--skip-rows"]);
    assert_refused("g,x,y\nA,1,2\nA,2\nB,3,4\n", &["row 3", "column \"y\""]);
    assert_refused("g,x,y\nA,1,\nA,2,5,\nB,3,4\n", &["row 3", "4 fields"]);
    assert_refused("g,x\nA,1\nSecond site\nA,2\nB,3\n", &["row 3", "1 field"]);
    let options = Options::new()
        .skip_rows("3".parse().unwrap())
        .skip_rows("5-".parse().unwrap());
    assert_eq!(read_with(long, &options).unwrap().numbers, [1.0, 3.0]);
}

#[test]
fn unquoted_decimal_commas_are_not_taken_for_row_names() {
    assert_refused("g,x\n1,3,5\n2,4,5\n3,7,25\n", &["row 2", "3 fields"]);
}

#[test]
fn row_names_under_an_unquoted_header_get_a_warning() {
    assert_warns(&read("g x\n1 A 5\n2 B 6\n"), &["one name short"]);
    assert!(read("\"g\" \"x\"\n1 A 5\n2 B 6\n").scan.warnings.is_empty());
}

#[test]
fn the_first_of_two_tables_is_not_lost_as_a_title() {
    assert_eq!(
        read("g,x\nA,1\nB,2\n\nG,X\nC,3\nD,4\nE,5\nF,6\n").scan.kept,
        6
    );
}

#[test]
fn repeated_headers_are_passed_over_unless_reordered() {
    let rows = read("g,x\nA,1\n\u{feff}G,X\nB,2\n");
    assert_eq!(rows.numbers, [1.0, 2.0]);
    assert_warns(&rows, &["1 repeated header", "row 3"]);
    assert_refused("g,x,y\nA,1,2\ng,y,x\nB,2,3\n", &["row 3", "another order"]);
}

#[test]
fn a_commented_out_row_is_ambiguous() {
    let text = "id,g,x\n1,A,1\n#2,A,9\n3,B,2\n";
    assert_refused(text, &["row 3", "#2", "--comment"]);
    let with =
        |mark: &str| read_with(text, &Options::new().comment(mark.parse().unwrap())).unwrap();
    assert_eq!(with("#").numbers, [1.0, 2.0]);
    assert_eq!(with("none").numbers, [1.0, 9.0, 2.0]);
}

#[test]
fn totals_are_not_data() {
    for heading in ["Total", "Grand Total", "TOTAL:", "mean", "Total (n = 2)"] {
        assert_refused(
            format!("g,x\nA,1\nB,2\n{heading},3\n\n"),
            &["row 4", "--skip-rows 4"],
        );
    }
    let kept = read_with("g,x\nA,1\nTotal,3\n", &Options::new().keep_totals(true));
    assert_eq!(kept.unwrap().numbers, [1.0, 3.0]);
    assert_eq!(read("g,x\npartial,1\ntotal,2\ntotal,3\n").scan.kept, 3);
    let unheaded = open("x\n1.5\n2\n4\n8\n15.5\n", &Options::new()).unwrap();
    assert_warns(
        &unheaded.collect(&Selection::new().number("x")).unwrap(),
        &["--skip-rows 6"],
    );
}

#[test]
fn stray_quotes_never_swallow_rows_in_silence() {
    let unclosed = "g,x,note\nA,1,\"big\nA,2,ok\nB,3,ok\n";
    assert_refused(unclosed, &["row 2", "big", "--quote none"]);
    assert_refused(
        "g,x,note\nA,1,\"big\nA,2,ok\nB,3,\"ok\"\n",
        &["row 2", "--quote none"],
    );
    let literal = read_with(unclosed, &Options::new().quote("none".parse().unwrap()));
    assert_eq!(literal.unwrap().numbers, [1.0, 2.0, 3.0]);
    assert_warns(
        &read("g,x,note\nA,1,wet\nA,2,\"\nB,3,\"\n"),
        &["row 3", "ditto"],
    );
}
