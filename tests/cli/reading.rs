//! Formats, shapes of a sheet and `describe`.

use serde_json::json;

use crate::support::{Desk, assert_close};

const RATED: &str = "arm,pain,mass,n\nA,none,3.5,2\n,mild,4.25,1\n,severe,2,3\n,mild,8,1\n\
                     B,severe,6,2\n,severe,9.5,1\n,mild,7,4\n,none,5,1\n";

#[test]
fn the_shapes_of_a_sheet_give_what_the_plain_table_does() {
    let desk = Desk::new();
    desk.write("rated.csv", RATED);
    let (mut plain, mut arm) = ("arm,pain,mass\n".to_owned(), "");
    for line in RATED.lines().skip(1) {
        let [own, pain, mass, n] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!()
        };
        arm = if own.is_empty() { arm } else { own };
        let pain = ["none", "mild", "severe"]
            .iter()
            .position(|word| *word == pain)
            .unwrap();
        let mass: f64 = mass.parse().unwrap();
        if mass < 9.0 {
            plain += &format!("{arm},{pain},{}\n", mass.ln()).repeat(n.parse().unwrap());
        }
    }
    desk.write("plain.csv", plain);
    let wanted = desk.json("hotelling plain.csv --by arm --vars pain,mass");
    let got = desk.json(
        "hotelling rated.csv --by arm --vars pain,log(mass) --fill-down arm --counts n --where mass<9 \
         --score pain=none:0,mild:1,severe:2",
    );
    assert_close(&got["p_value"], &wanted["p_value"], 1e-12);
    assert_eq!(
        (&got["n"], &got["columns"]["vars"]),
        (&json!(14), &json!(["pain", "log(mass)"]))
    );
}

#[test]
fn advice_names_each_shape_until_it_is_followed() {
    let desk = Desk::new();
    desk.write("rated.csv", RATED);
    let line = "hotelling rated.csv --by arm --vars pain,mass";
    desk.run(line)
        .ends(1, &["6 rows were dropped", "--fill-down \"arm\""]);
    let line = format!("{line} --fill-down arm");
    let advice = ["--counts \"n\"", "--score \"pain=none:1,mild:2,severe:3\""];
    desk.run(&line).ends(0, &advice);
    let followed = desk.json(&format!(
        "{line} --counts n --score pain=none:1,mild:2,severe:3"
    ));
    let warnings = followed["warnings"].to_string();
    assert!(
        !["--counts", "--score", "--fill-down"]
            .iter()
            .any(|option| warnings.contains(option))
    );
}

#[test]
fn describe_shows_each_column() {
    let desk = Desk::new();
    desk.write("rated.csv", RATED);
    let found = desk.json("describe rated.csv");
    let [arm, pain, mass, _] = &found["variables"].as_array().unwrap()[..] else {
        panic!()
    };
    assert_eq!((&found["n"], &arm["missing"]), (&json!(8), &json!(6)));
    assert_eq!(pain["levels"][1], json!({ "name": "none", "n": 2 }));
    assert_eq!(
        (&mass["kind"], &mass["min"], &mass["max"]),
        (&json!("continuous"), &json!(2.0), &json!(9.5))
    );
}

#[cfg(feature = "formats")]
#[test]
fn labelled_files_give_what_the_plain_table_does_and_show_their_labels() {
    let desk = Desk::new();
    let folder = crate::support::root().join("crates/mixloc-table/tests/data/formats");
    crate::support::copy_folder(&folder, &desk.path(""));
    desk.write(
        "plain.csv",
        "arm,x\na,1.5\nb,-0.1\nb,\na,100\nb,1e-7\na,0\n",
    );
    let wanted = desk.json("hotelling plain.csv --by arm --vars x");
    for file in [
        "small.zsav",
        "small-118.dta",
        "small.sas7bdat",
        "small-5.xpt",
        "small-zstd.parquet",
    ] {
        let line = format!("hotelling {file} --by arm --vars x");
        let got = desk.json(&line);
        assert_close(&got["p_value"], &wanted["p_value"], 1e-12);
        assert_eq!(
            (&got["groups"], &got["n_dropped"]),
            (&json!(["médicament", "placebo"]), &json!(1))
        );
        assert_eq!(
            desk.run(&line).out.contains("Treatment arm"),
            !file.ends_with("parquet")
        );
        let whole = std::fs::read(desk.path(file)).unwrap();
        desk.write(file, &whole[..whole.len() / 2]);
        assert_eq!(
            desk.run(&line)
                .ends(1, &[file, "cut short"])
                .err
                .lines()
                .count(),
            1
        );
    }
    let kinds = desk.json("describe kinds.parquet");
    assert_eq!(kinds["variables"][12]["kind"], "unreadable");
}

#[cfg(unix)]
#[test]
fn a_report_sent_to_redirected_output_loses_nothing() {
    let desk = Desk::new();
    desk.write("rated.csv", RATED);
    for path in ["/dev/stdout", "log.txt"] {
        desk.write("log.txt", "earlier\n");
        let log = std::fs::File::options()
            .append(true)
            .open(desk.path("log.txt"))
            .unwrap();
        let mut command = desk.command(&format!("describe rated.csv --html {path}"));
        assert!(command.stdout(log).output().unwrap().status.success());
        let log = desk.read("log.txt");
        assert!(log.starts_with("earlier\n") && log.contains("</html>"));
        assert!(log.lines().any(|line| line == "The columns of a table"));
    }
}
