//! The `dist` command, and the same laws over many values.

use mixloc_analysis::{Law, LawFunction, Seed, Session};
use serde_json::json;

use crate::support::{Desk, assert_close};

#[test]
fn the_root_and_the_traces_have_their_reference_tails_and_quantiles() {
    let desk = Desk::new();
    for (law, at, sf) in [
        ("roy", 0.6447, 0.050_548_302_891_511_81),
        ("pillai", 0.4978, 0.050_297_419_596_803_35),
        ("hotelling-lawley", 453.4, 1.040_810_425_572_616_8e-30),
    ] {
        let line = format!("dist {law} --dim 4 --df-hypothesis 2 --df-error 27");
        let got = desk.json(&format!("{line} --at {at}"));
        assert_close(&got["sf"], &json!(sf), 1e-11);
        assert_eq!(got["method"], "exact");
        assert!(got["pdf"].as_f64().unwrap() > 0.0);
        let back = desk.json(&format!("{line} --upper-quantile {sf:e}"));
        assert_close(&back["quantile"], &json!(at), 1e-10);
    }
}

#[test]
fn a_point_has_a_density_unless_the_law_is_a_sum() {
    let desk = Desk::new();
    // The beta law with shapes 2 and 3 has the density 12 x (1 - x)².
    let beta = desk.json("dist beta --shape1 2 --shape2 3 --at 0.5");
    assert_close(&beta["pdf"], &json!(1.5), 1e-14);
    let pole = desk.run("dist chi-squared --df 1 --at 0");
    assert!(pole.ends(0, &[]).out.contains("the density is infinite"));
    let sum = desk.json("dist lrt --groups 5,5 --states 4,6 --dim 1 --at 3");
    assert!(sum.get("pdf").is_none());
}

#[test]
fn past_the_exact_range_a_value_says_so() {
    let desk = Desk::new();
    let line = "dist pillai --dim 65 --df-hypothesis 65 --df-error 300";
    for question in ["--at 12", "--quantile 0.9"] {
        let run = desk.run(&format!("{line} {question} --json"));
        assert_eq!(run.ends(0, &["at most 64"]).json()["method"], "approximate");
    }
    desk.run("dist roy --dim 5 --df-hypothesis 2 --df-error 4 --at 1")
        .ends(2, &["error degrees of freedom is 4", "from 5"]);
}

#[test]
fn many_values_agree_with_few_and_invert() {
    let law = json!({"name": "wilks", "dim": 4, "df_hypothesis": 3, "df_error": 20});
    let law: Law = serde_json::from_value(law).unwrap();
    let evaluate = |function, arguments: &[f64]| {
        let found = law.evaluate(function, arguments, Seed::default(), &Session::default());
        found.map(|found| found.result.values)
    };
    let points: Vec<f64> = (1..2000).map(|k| f64::from(k) / 2000.0).collect();
    let logs = evaluate(LawFunction::LogCdf, &points).unwrap();
    let back = evaluate(LawFunction::InverseLogCdf, &logs).unwrap();
    for k in (0..points.len()).step_by(111) {
        let alone = evaluate(LawFunction::Cdf, &points[k..=k]).unwrap()[0];
        assert!((alone.ln() - logs[k]).abs() < 1e-9 && (back[k] - points[k]).abs() < 1e-10);
    }
    let refusal = evaluate(LawFunction::InverseSf, &[0.5, 1.5]).unwrap_err();
    assert!(refusal.to_string().contains("1.5"), "{refusal}");
}
