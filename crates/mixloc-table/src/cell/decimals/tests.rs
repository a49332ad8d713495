//! The vector parser, against the standard library's.

use proptest::{prelude::*, test_runner::RngSeed};

use super::{SHORT, parse};

/// The value of each field, if it was read. Minus signs separate them, and must not count.
fn parsed(fields: &[String], has_long: bool) -> Vec<Option<f64>> {
    let (mut text, mut bounds, mut values) = ("1.-".repeat(11), Vec::new(), Vec::new());
    for field in fields {
        let before = text.len() as u32 - 1;
        text = text + field + "-";
        bounds.push([before, text.len() as u32 - 1]);
    }
    let has_others = parse(text.as_bytes(), &bounds, b'.', has_long, &mut values);
    assert_eq!(values.len(), fields.len());
    assert_eq!(has_others, values.iter().any(|value| value.is_nan()));
    let read = |value: f64| (!value.is_nan()).then_some(value);
    values.into_iter().map(read).collect()
}

fn is_available() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

fn plain(field: &str) -> Option<f64> {
    let digits = field.strip_prefix('-').unwrap_or(field);
    let is_plain = digits.bytes().all(|b| b.is_ascii_digit() || b == b'.');
    field.parse().ok().filter(|_| is_plain)
}

fn field() -> impl Strategy<Value = String> {
    prop_oneof![
        "-?[0-9]{0,13}\\.?[0-9]{0,13}",
        "-?(1?[0-9]{0,2}|0\\.0{0,6})[0-9]{0,17}\\.?[09]{0,3}",
        "[-.0]{0,3}[0-9]{12,16}[-.0]{0,3}",
        "[-+.,/:e 0\u{b0}]{0,25}|\\.{0,25}|1{255,258}",
        // Halfway between two floats, and just beside that.
        (1_u64 << 52..1 << 53, "\\.(5|50|49|51)").prop_map(|(whole, end)| format!("{whole}{end}")),
        (1_u64 << 53..1 << 55).prop_map(|whole| whole.to_string()),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(19),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn all_short_decimals_are_read_and_nothing_is_misread(
        fields in prop::collection::vec(field(), 0..90),
        has_long in any::<bool>(),
    ) {
        for (field, found) in fields.iter().zip(parsed(&fields, has_long)) {
            if found.is_some() || (field.len() <= SHORT && is_available()) {
                prop_assert_eq!(found.map(f64::to_bits), plain(field).map(f64::to_bits), "{}", field);
            }
        }
    }

    #[test]
    fn floats_with_all_their_digits_come_back(
        values in prop::collection::vec((1.0..10.0, -4..14, any::<bool>()), 200),
    ) {
        let signed = |(size, power, is_negative): (f64, i32, bool)| {
            size * 10_f64.powi(power) * if is_negative { -1.0 } else { 1.0 }
        };
        let values: Vec<f64> = values.into_iter().map(signed).collect();
        let fields: Vec<String> = values.iter().map(f64::to_string).collect();
        for (value, found) in values.into_iter().zip(parsed(&fields, true)) {
            prop_assert_eq!(found, is_available().then_some(value));
        }
    }
}
