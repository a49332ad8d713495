//! Results do not depend on offsets, units, redundant columns, or how the rows were streamed.

use mixloc_stats::linear::{Data, Formula, Levels, Model, Options, fit};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{RESPONSES, Sheet, assert_close, of_type, ratios, term, warnings};

/// The sheet with whole numbers in some columns, moved and scaled without rounding.
fn moved(sheet: &Sheet, names: &[&str], offset: f64, exponent: i32) -> Sheet {
    let value = |x: f64| ((100.0 * x).round() + offset) * 2f64.powi(exponent);
    let one = |sheet: Sheet, name: &&str| sheet.with(name, |s, i| value(s.number(i, name)));
    names.iter().fold(sheet.clone(), one)
}

#[test]
fn offsets_and_units_change_nothing() {
    let field = Sheet::field();
    for (formula, kind) in [("a*b+x+z", 3), ("a*x*z", 2)] {
        let plain = ratios(&field.fit(formula, &of_type(kind)).unwrap());
        for (offset, exponent) in [(1e14, 0), (0.0, 900), (1e12, -900)] {
            let sheet = moved(&field, &["x", "y1"], offset, exponent);
            let sheet = moved(&sheet, &["z", "y3"], -offset, -exponent);
            let found = ratios(&sheet.fit(formula, &of_type(kind)).unwrap());
            assert_close(formula, &found, &plain, 1e-10);
        }
    }
    let fit = |sheet: &Sheet| sheet.repeated("arm+age", &["u", "v"], &of_type(2)).unwrap();
    let (plain, far) = (
        Sheet::visits(),
        moved(&Sheet::visits(), &["u", "age"], 1e12, 700),
    );
    // The subjects' means are rounded at the offset, but their contrasts are not.
    assert_close(
        "means",
        &ratios(&fit(&far))[..2],
        &ratios(&fit(&plain))[..2],
        1e-5,
    );
    assert_close(
        "contrasts",
        &ratios(&fit(&far))[2..],
        &ratios(&fit(&plain))[2..],
        1e-10,
    );
}

#[test]
fn type_3_far_from_a_covariates_zero_tends_to_the_test_of_the_slopes() {
    let result = moved(&Sheet::field(), &["x"], 1e13, 0)
        .fit("a*x", &of_type(3))
        .unwrap();
    let found = ratios(&result);
    assert_close("a", &found[..1], &found[2..], 1e-8);
    assert!(warnings(&result).contains("at the value 0"));
}

#[test]
fn a_huge_effect_does_not_swamp_the_others() {
    let field = moved(&Sheet::field(), &["y1"], 0.0, 0);
    let far = field.with("y1", |s, i| {
        s.number(i, "y1") + 1e11 * f64::from(s.text(i, "a") == "a2")
    });
    let [plain, far] = [field, far].map(|sheet| ratios(&sheet.fit("a*b+x", &of_type(2)).unwrap()));
    assert_close("others", &far[1..], &plain[1..], 1e-5);
    assert!(far[0] < -35.0);
}

#[test]
fn collinear_and_constant_columns_are_left_out() {
    let field = Sheet::field()
        .with("sum", |s, i| {
            1e6 + s.number(i, "y1") - 3.0 * s.number(i, "y2")
        })
        .with("twice", |s, i| 2.0 * s.number(i, "x") + 0.1)
        .with("one", |_, _| 0.1);
    let responses = ["y1", "y2", "sum", "one", "y3"];
    let result = field
        .fit_model(&field.model("a*b+x+twice"), &responses, None, &of_type(2))
        .unwrap();
    let plain = field.fit("a*b+x", &of_type(2)).unwrap();
    assert_close("ratios", &ratios(&result), &ratios(&plain), 1e-10);
    assert_eq!(result.responses, RESPONSES);
    assert_eq!(
        warnings(&result),
        "'twice' is collinear with 'x' and was left out\n\
         'sum' is collinear with 'y1' and 'y2' and was left out\n\
         'one' is constant and was left out\n"
    );
}

#[test]
fn merged_parts_are_the_whole() {
    let mut field = Sheet::field();
    field.rows = vec![field.rows.clone(); 40].concat();
    let model = field.model("a*x*z");
    let (levels, records) = field.records(&model, &[], &RESPONSES);
    let mut data = Data::new(&model, &RESPONSES);
    data.push(&records[0].0, &records[0].1).unwrap();
    for (part, records) in (0..).zip(records[1..].chunks(1000)) {
        let mut fork = data.fork(part);
        records
            .iter()
            .for_each(|(codes, values)| fork.push(codes, values).unwrap());
        data.merge(fork).unwrap();
    }
    // Copies of every row scale H and E alike.
    let once = Sheet::field().fit("a*x*z", &of_type(2)).unwrap();
    assert_close(
        "ratios",
        &ratios(&fit(&data, &levels, &of_type(2)).unwrap()),
        &ratios(&once),
        1e-10,
    );
    let mut stranger = Data::new(&model, &RESPONSES);
    stranger.push(&records[1].0, &records[1].1).unwrap();
    assert!(data.merge(stranger).is_err());
}

#[test]
fn a_hundred_thousand_pairs_give_the_paired_t_test() {
    let model = Model::new(&Formula::sum(&["arm"]), &["arm"]).unwrap();
    let (mut data, mut differences) = (Data::new(&model, &["y"]), Vec::new());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for pair in 0..100_000 {
        let [own, a, b]: [f64; 3] = std::array::from_fn(|_| random.sample(StandardNormal));
        data.push_in_stratum(pair, &[0], &[50.0 * own + a]).unwrap();
        data.push_in_stratum(pair, &[1], &[50.0 * own + b + 0.01])
            .unwrap();
        differences.push(a - b - 0.01);
    }
    let result = fit(&data, &[Levels::new(&["a", "b"])], &Options::default()).unwrap();
    let mean = differences.iter().sum::<f64>() / 1e5;
    let variance = differences.iter().map(|d| (d - mean).powi(2)).sum::<f64>() / (1e5 - 1.0);
    let f = term(&result, "arm").responses[0].f;
    assert_close(
        "F",
        &[f.value, f.df2],
        &[1e5 * mean * mean / variance, 99_999.0],
        1e-9,
    );
    assert!(result.checks.mardia.is_some() && result.warnings.is_empty());
}
