//! The HTML pages, and users' text in every form of a report.

use crate::support::{Desk, REPORTS};

#[test]
fn every_page_has_plots_and_methods_and_needs_nothing_outside() {
    let desk = Desk::new();
    for line in REPORTS {
        let plain = desk.run(line);
        let with_page = desk.run(&format!("{line} --html page.html"));
        assert_eq!(with_page.ends(0, &[]).out, plain.out);
        let page = desk.read("page.html");
        for part in ["<svg", "Methods", "</html>"] {
            assert!(page.contains(part), "{line}: no {part}");
        }
        for part in ["<script", "<link", "src=", "url(", "@import", "NaN"] {
            assert!(!page.contains(part), "{line}: {part}");
        }
    }
}

#[test]
fn labels_stay_text_in_a_page_and_in_the_terminal() {
    let desk = Desk::new();
    let data = desk
        .read("small.csv")
        .replace("A,", "<script>,")
        .replace("B,", "a&b\u{1b}[2J,");
    desk.write("odd.csv", data.replace("size", "<img/>"));
    let lines = [
        "compare --categorical pest --continuous",
        "hotelling --vars",
        "manova --vars",
        "stepdown --block",
        "permute --statistic max-t --vars",
    ];
    for line in lines {
        let run = desk.run(&format!(
            "{line} <img/>,mass odd.csv --by arm --html page.html"
        ));
        assert!(run.ends(0, &[]).out.contains("<img/>"), "{line}");
        let page = desk.read("page.html");
        assert!(page.contains("&lt;img/&gt;"), "{line}");
        assert!(
            ["<script", "<img", "a&b"]
                .iter()
                .all(|raw| !page.contains(raw)),
            "{line}"
        );
        assert!(
            [&page, &run.out, &run.err]
                .iter()
                .all(|text| !text.contains('\u{1b}')),
            "{line}"
        );
    }
    let refusal = desk.run("compare odd.csv --by pest --where arm=C");
    assert!(!refusal.ends(1, &["a&b"]).err.contains('\u{1b}'));
}
