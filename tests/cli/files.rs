//! Several inputs, pipes, and the files that a command writes.

use std::fs;

use crate::support::{Desk, assert_close};

#[test]
fn several_files_and_a_pipe_read_as_the_one_file() {
    let desk = Desk::new();
    let whole = desk.read("penguins.csv");
    let lines: Vec<&str> = whole.lines().collect();
    desk.write("first.csv", lines[..200].join("\n"));
    let rest = [&lines[..1], &lines[200..]]
        .concat()
        .join("\r\n")
        .replace(',', "\t");
    let flags = "--by species --vars bill_length_mm..body_mass_g --json";
    let expected = desk.run(&format!("manova penguins.csv {flags}")).json();
    let joined = desk
        .pipe(&rest, &format!("manova first.csv - {flags}"))
        .json();
    assert_eq!(
        (&joined["n"], &joined["n_dropped"]),
        (&expected["n"], &expected["n_dropped"])
    );
    // The moments need a second pass, which a pipe cannot give by itself.
    for path in ["/statistic", "/moments/variance", "/moments/skewness"] {
        assert_close(
            joined.pointer(path).unwrap(),
            expected.pointer(path).unwrap(),
            1e-10,
        );
    }
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::new();
    let chart = "chart process.csv --subgroup day --categorical grade --baseline kept.csv";
    desk.write("kept.csv", desk.read("process.csv"));
    let cases = [
        ("compare small.csv --by arm --html", "small.csv"),
        ("compare small.csv --by arm --design-out", "small.csv"),
        (
            "power design-two-sample.toml --html",
            "design-two-sample.toml",
        ),
        (&format!("{chart} --html"), "kept.csv"),
    ];
    for (line, input) in cases {
        let before = desk.read(input);
        desk.run(&format!("{line} awkward/../{input}"))
            .ends(2, &["replace an input"]);
        assert_eq!(desk.read(input), before);
    }
}

#[test]
fn a_failure_leaves_the_old_page_and_no_other_file() {
    let desk = Desk::new();
    desk.write("page.html", "old");
    let files = || fs::read_dir(desk.path("")).unwrap().count();
    let (before, flags) = (files(), "--by arm --vars pest,size,mass --html page.html");
    desk.run(&format!("hotelling awkward/too-few-rows.csv {flags}"))
        .ends(1, &[]);
    assert_eq!(desk.read("page.html"), "old");
    desk.run(&format!("hotelling small.csv {flags}"))
        .ends(0, &[]);
    assert!(desk.read("page.html").contains("</html>"));
    assert_eq!(files(), before);
}
