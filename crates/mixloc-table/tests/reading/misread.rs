//! Values that look like data and are not, or the other way round.

use mixloc_table::{Kind, Options, Selection, Table};

use crate::{assert_mentions, assert_refused, assert_warns, g_and_x, open, read, read_with};

fn column(cells: &[&str]) -> String {
    cells.iter().fold("g\tx\n".to_owned(), |text, cell| {
        format!("{text}A\t{cell}\n")
    })
}

#[test]
fn the_marks_of_other_programs_are_missing_until_denied() {
    for (mark, program) in [
        ("*", "Minitab"),
        (".a", "Stata"),
        (".Z", "SAS"),
        ("#NULL!", "SPSS"),
    ] {
        let rows = read(format!("g,x\nA,1\n{mark},2\nB,{mark}\nB,3\n"));
        assert_eq!((&rows.numbers[..], rows.scan.dropped), (&[1.0, 3.0][..], 2));
        assert_warns(&rows, &[program, "row 3", "--not-na"]);
        let given = read_with(format!("g,x\nA,1\n{mark},2\n"), &Options::new().na(mark));
        assert_eq!(given.unwrap().scan.warnings, [""; 0]);
    }
    for mark in ["*", ".a", "#NULL!"] {
        let rows = read_with(
            format!("x,g\n1,B\n2,{mark}\n"),
            &Options::new().not_na(mark),
        )
        .unwrap();
        assert_eq!((rows.scan.kept, rows.scan.warnings.len()), (2, 0));
    }
}

#[test]
fn spreadsheet_errors_are_known_in_other_languages() {
    assert_eq!(
        read("g,x\nA,1\n#NV,2\n#N/D,3\nB,#N/B\n#SAKNAS!,4\n#NA,5\nB,#N/A N/A\n")
            .scan
            .dropped,
        6
    );
    for error in ["#WERT!", "#\u{a1}VALOR!", "#\u{bf}NOMBRE?", "Fehler:502"] {
        assert_refused(
            format!("x,g\n1,A\n2,{error}\n"),
            &["row 3", "spreadsheet error"],
        );
    }
}

#[test]
fn a_code_far_from_its_column_gets_a_warning_that_leads_somewhere() {
    let warnings = |last: &str, options: &Options| {
        let text = column(&["37.6", "41", "52.5", "48", "44", last]);
        read_with(text, options).unwrap().scan.warnings.join("\n")
    };
    for code in ["-99", "999", "9999", "-1", "-9", "888", "99.9"] {
        assert_mentions(
            warnings(code, &Options::new()),
            &[&format!("--na \"x={code}\"")],
        );
        assert_eq!(warnings(code, &Options::new().na(format!("x={code}"))), "");
    }
    for value in ["250", "-40", "39"] {
        assert_eq!(warnings(value, &Options::new()), "");
    }
    assert_eq!(
        read(column(&["95", "96", "97", "98", "99"])).scan.warnings,
        [""; 0]
    );
    assert_warns(&read("g,x\n0,1\n1,2\n9,3\n1,4\n"), &["--na \"g=9\""]);
    let long = "g,x\n".to_owned() + &"A,1.5\nB,2.5\n".repeat(50_000) + "A,-99\n";
    assert_warns(&read(long), &["-99", "1.5 to 2.5"]);
}

#[test]
fn a_missing_value_may_hold_in_one_column_and_should_match() {
    let text = "g,x\n9,1\n1,9\n2,<=2\n";
    let rows = read_with(text, &Options::new().na("G=9.0").na("<=2")).unwrap();
    assert_eq!(
        (&rows.numbers[..], &rows.scan.warnings[..]),
        (&[9.0][..], &[][..])
    );
    let rows = read_with(text, &Options::new().na("<=2").na("y=9").na("ND")).unwrap();
    assert_warns(
        &rows,
        &["--na \"y=9\" matches no", "--na \"ND\" matches no"],
    );
}

#[test]
fn the_rows_that_describe_a_survey_are_passed_over() {
    let (header, questions) = ("g,x\n", "Which arm were you in?,How far did you walk?\n");
    let ids = "\"{\"\"ImportId\"\":\"\"QID1\"\"}\",\"{\"\"ImportId\"\":\"\"QID2\"\"}\"\n";
    let body = "A,1\nB,2\nA,3\nB,4\n";
    for (above, rows) in [
        (format!("{questions}{ids}"), "rows 2 to 3"),
        (questions.to_owned(), "row 2"),
    ] {
        let found = read(format!("{header}{above}{body}"));
        assert_eq!(found.scan.levels[0].sorted(), ["A", "B"]);
        assert_warns(&found, &["passed over", rows]);
    }
    assert_refused(
        format!("{header}{questions}{ids}{body}A,oops\n"),
        &["row 8"],
    );
    assert_eq!(read(format!("{header}why not?,5\n{body}")).scan.kept, 5);
}

#[test]
fn a_header_may_start_as_a_comment_does() {
    let comment = || Options::new().comment("#".parse().unwrap());
    let body = "s1\tA\t1.5\ns2\tB\t2.5\ns3\tA\t3.5\n";
    let qiime = format!("#SampleID\tg\tx\n#q2:types\tcategorical\tnumeric\n{body}");
    for options in [
        Options::new(),
        comment(),
        Options::new().header_row(1),
        comment().header_row(1),
    ] {
        assert_eq!(
            read_with(&qiime, &options).unwrap().numbers,
            [1.5, 2.5, 3.5]
        );
    }
    let units = format!("#name\tg\tx\n#unit\tnone\tkg\n{body}");
    assert_refused(&units, &["row 2", "--comment \"#\""]);
    assert_eq!(
        read_with(&units, &comment()).unwrap().numbers,
        [1.5, 2.5, 3.5]
    );
}

#[test]
fn one_unit_is_set_aside() {
    for (cells, unit, values) in [
        (["37.6 kg", "40kg", "0"], "kg", [37.6, 40.0, 0.0]),
        (["12.5%", "-3 %", "1e2%"], "%", [12.5, -3.0, 100.0]),
        (["$1,200.00", "-$5", "$-0.5"], "$", [1200.0, -5.0, -0.5]),
        (
            ["1.200,50 \u{20ac}", "3,5 \u{20ac}", "4 \u{20ac}"],
            "\u{20ac}",
            [1200.5, 3.5, 4.0],
        ),
        (["1 week", "2 weeks", "12 weeks"], "week", [1.0, 2.0, 12.0]),
        (["5 mg/dL", "6 mg/dL", "7 mg/dL"], "mg/dL", [5.0, 6.0, 7.0]),
    ] {
        assert!(open(column(&cells), &Options::new()).unwrap().columns()[1].is_numeric());
        let rows = read(column(&cells));
        assert_eq!(rows.numbers, values);
        assert_warns(&rows, &[&format!("the unit \"{unit}\"")]);
    }
}

#[test]
fn mixed_units_are_an_error_and_codes_are_labels() {
    let kilos = ["1.5 kg", "2.5 kg", "3.5 kg", "4.5 kg", "5.5 kg", "6.5 kg"];
    for odd in ["80 lb", "7.5"] {
        let text = column(&[&kilos[..], &[odd]].concat());
        assert!(open(&text, &Options::new()).unwrap().columns()[1].is_numeric());
        assert_refused(text, &["row 8", odd, "not in \"kg\""]);
    }
    let kind = |cells: &[&str]| {
        open(column(&cells.repeat(5)), &Options::new())
            .unwrap()
            .columns()[1]
            .kind()
    };
    assert_eq!(kind(&["1A", "1B", "2A", "2B", "3A", "3B"]), Kind::Text);
    assert_eq!(kind(&["1st", "2nd", "3rd"]), Kind::Text);
    assert_eq!(kind(&["none", "10 mg", "20 mg"]), Kind::Text);
    assert_eq!(kind(&["0.5 mg", "1 mg", "2 mg"]), Kind::Discrete);

    let directory = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| directory.path().join(name));
    std::fs::write(&paths[0], column(&kilos)).unwrap();
    std::fs::write(&paths[1], column(&["80 lb"])).unwrap();
    let open = || Table::open(&paths, &Options::new()).unwrap();
    assert_mentions(
        open().collect(&g_and_x()).unwrap_err(),
        &["\"lb\"", "\"kg\""],
    );
    assert_eq!(
        open()
            .collect(&Selection::new().label("x", 9))
            .unwrap()
            .scan
            .kept,
        7
    );
}
