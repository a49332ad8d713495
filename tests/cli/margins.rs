//! Planning with no design file.

use mixloc_analysis::{Power, Request, Session, Spelling};
use serde_json::json;

use crate::support::{Desk, assert_close};

const TRIAL: &str = "--rate cured=0.3,0.5 --mean pain=5,4 --sd pain=2 --correlation -0.3";

/// The power is SciPy's noncentral F tail.
#[test]
fn means_and_a_correlation_give_the_power_of_t2() {
    let desk = Desk::new();
    let line = "power --n 30,30 --mean pain=5,4 --sd pain=2 --mean sleep=6,6.6 --sd sleep=1.5 --correlation 0.3";
    let run = desk.run(&format!("{line} --json"));
    let found = run
        .ends(0, &["'pain' and 'sleep'", "opposite directions"])
        .json();
    assert_close(&found["power"], &json!(0.733634170640725), 1e-7);
    assert_eq!(found["bonferroni"]["method"], "sampled");
    assert_eq!(
        desk.json(&format!("{line} --target 0.9"))["n"],
        json!([45, 45])
    );
}

#[test]
fn a_saved_design_has_the_size_the_conduct_and_the_power_of_its_margins() {
    let desk = Desk::new();
    let plan = format!("power {TRIAL} --n 1,2 --covariate-r2 0.3 --dropout 0.1 --groups a,b");
    let found = desk.json(&format!("{plan} --target 0.8 --design-out plan.toml"));
    assert_eq!(found["n"][1], 2 * found["n"][0].as_u64().unwrap());
    let again = desk.json("power plan.toml");
    for field in ["n", "completers", "groups", "covariate_r2"] {
        assert_eq!(again[field], found[field]);
    }
    assert_close(&again["power"], &found["power"], 1e-8);
    let rows = desk.run("simulate plan.toml").out;
    assert!(rows.starts_with("group,cured,pain,covariate1\na,"));
    desk.run("simulate plan.toml --design-out plan.toml")
        .ends(2, &["plan.toml"]);
}

#[test]
fn a_design_of_version_1_can_be_given_a_conduct_and_saved() {
    let desk = Desk::new();
    desk.run("simulate design-trial.toml --dropout 0.5 --design-out half.toml")
        .ends(0, &[]);
    assert!(desk.read("half.toml").starts_with("version = 2\n"));
    let power = |line| desk.json(line)["power"].clone();
    assert_eq!(
        power("power half.toml --n 40"),
        power("power design-trial.toml --n 20")
    );
}

#[test]
fn the_page_has_the_curve_the_correlations_and_a_paragraph_for_a_protocol() {
    let desk = Desk::new();
    let line = format!("power {TRIAL} --target 0.8 --dropout 0.1 --time-budget 1");
    let found = desk.json(&format!("{line} --html page.html"));
    assert_eq!(found, desk.json(&line));
    let (page, n) = (desk.read("page.html"), &found["n"][0]);
    for words in [
        "Power against sample size",
        "Sample size against the correlation",
        "rates of 30% and 50% for cured",
        &format!("a dropout of 10%, {n} subjects in each group"),
        "bound would need to analyse",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn a_number_out_of_range_or_a_clash_is_named() {
    let desk = Desk::new();
    for (options, words) in [
        ("--rate a=30,50", "above 0 and below 1"),
        ("--rate a=0.3,0.5 --mean y=1 --sd y=1", "1 value(s) for 'y'"),
        ("--mean y=1,2", "--sd must give 'y'"),
        ("--mean y=1,2 --sd y=0", "--sd is 0"),
        ("--mean y=1,2 --sd y=1 --sd z=1", "'z', which has no --mean"),
        (
            "--rate a=0.3,0.5 --rate b=0.1,0.2 --correlation 0.6",
            "from -0.218 to 0.509",
        ),
        (
            "--rate a=0.3,0.5 --pair-correlation 0.9",
            "from -0.654 to 0.654",
        ),
        (
            "--rate a=0.3,0.5 --covariate-r2 0.2",
            "needs a continuous outcome",
        ),
        ("--rate a=0.3,0.5 --dropout 15", "from 0 to 0.99"),
        ("--distance 0.5", "needs --dim"),
        ("--dim 2 --f2 0.1", "two or more groups"),
        ("--dim 2 --distance 1 --f2 0.1", "give one of them"),
        ("design-trial.toml --correlation 0.2", "give one of them"),
        ("", "give a design file"),
    ] {
        for command in ["power", "simulate"] {
            desk.run(&format!("{command} --n 20 {options}"))
                .ends(2, &[words]);
        }
    }
}

#[test]
fn a_search_that_is_too_large_for_max_t_is_refused() {
    let run =
        Desk::new().run("power design-two-sample.toml --alpha 1e-7 --test max-t --target 0.9");
    run.ends(1, &["`max-t`", "--replicates"]);
}

#[test]
fn a_label_that_would_be_read_as_missing_gets_a_warning_whose_remedy_works() {
    let desk = Desk::new();
    desk.write(
        "na.toml",
        desk.read("design-trial.toml").replace("\"pest\"", "\"NA\""),
    );
    let run = desk.run("simulate na.toml");
    let rows = &run
        .ends(0, &["'NA' is read back as a missing value", "--not-na"])
        .out;
    let compared = desk
        .pipe(rows, "compare - --by group --not-na NA --json")
        .json();
    assert_eq!(compared["n"], 60);
}

#[test]
fn keywords_may_be_maps_or_the_text_of_the_flags() {
    let power = |options: serde_json::Value| {
        let request = Power::from_options(options.as_object().unwrap().clone(), Spelling::Python);
        let found = request.unwrap().run((), &Session::default()).unwrap();
        found.result.tests[0].power.power
    };
    let maps = json!({"n": 20, "rate": {"cured": [0.3, 0.5]}, "mean": {"pain": [5, 4]}, "sd": {"pain": 2}});
    let texts =
        json!({"n": [20, 20], "rate": ["cured=0.3,0.5"], "mean": "pain=5,4", "sd": ["pain=2"]});
    assert_eq!(power(maps), power(texts));
}
