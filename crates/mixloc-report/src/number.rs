//! Numbers for people to read.

use std::f64::consts::LN_10;

use mixloc_dist::Method;
use mixloc_stats::PValue;

/// The digits of a report's main figures.
pub(crate) const MAIN: usize = 6;
/// The digits of the others.
pub(crate) const SIDE: usize = 4;
/// Stands in a table for what does not apply.
pub(crate) const ABSENT: &str = "-";

/// A number to so many significant digits, without trailing zeros.
pub(crate) fn significant(x: f64, digits: usize) -> String {
    if x == 0.0 {
        return "0".to_owned();
    }
    let scientific = format!("{x:.*e}", digits.max(1) - 1);
    let Some((mantissa, Ok(exponent))) = scientific
        .split_once('e')
        .map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    else {
        return x.to_string();
    };
    if (-4..digits.max(9) as i32).contains(&exponent) {
        let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
        trimmed(&format!("{x:.decimals$}")).to_owned()
    } else {
        format!("{}e{exponent}", trimmed(mantissa))
    }
}

pub(crate) fn main(x: f64) -> String {
    significant(x, MAIN)
}

pub(crate) fn side(x: f64) -> String {
    significant(x, SIDE)
}

fn trimmed(decimal: &str) -> &str {
    if decimal.contains('.') {
        decimal.trim_end_matches('0').trim_end_matches('.')
    } else {
        decimal
    }
}

/// A number down to the decimal place of `unit`, so that a large offset hides no difference.
pub(crate) fn to_unit(x: f64, unit: f64) -> String {
    let place = (unit.log10() + 1e-9).floor();
    if !place.is_finite() {
        return main(x);
    }
    if x.abs() < 0.5 * 10f64.powf(place) {
        return "0".to_owned();
    }
    if (-7.0..6.0).contains(&place) && x.abs() < 1e15 {
        return format!("{x:.*}", (-place).max(0.0) as usize);
    }
    let digits = (x.abs().log10().floor() - place + 1.0).clamp(1.0, 16.0);
    significant(x, digits as usize)
}

/// An estimate to two digits of its standard error.
pub(crate) fn estimate(x: f64, standard_error: f64) -> String {
    to_unit(x, standard_error / 10.0)
}

/// A probability, taken from its logarithm where it is too small for `f64`.
pub(crate) fn probability(value: f64, ln_value: f64, digits: usize) -> String {
    if value >= 1e-300 || !ln_value.is_finite() {
        return significant(value, digits);
    }
    let log = ln_value / LN_10;
    let exponent = log.floor();
    match significant(10f64.powf(log - exponent), digits).as_str() {
        "10" => format!("1e{}", exponent + 1.0),
        mantissa => format!("{mantissa}e{exponent}"),
    }
}

/// A p-value to so many digits, or to three if it was sampled.
pub(crate) fn p_digits(p: &PValue, digits: usize) -> String {
    let digits = if p.method == Method::Sampled {
        3
    } else {
        digits
    };
    probability(p.value, p.ln_value, digits)
}

/// A p-value for a table that shows its method in another column.
pub(crate) fn p_cell(p: &PValue) -> String {
    p_digits(p, SIDE)
}

/// A p-value with its method, such as `p = 0.03 (exact)`.
pub(crate) fn p_phrase(p: &PValue) -> String {
    format!(
        "p {} {} ({})",
        if p.is_bound { "<" } else { "=" },
        p_cell(p),
        how(p)
    )
}

/// The method of a p-value, with its standard error if it has one, also as a share of it.
pub(crate) fn how(p: &PValue) -> String {
    let share = p.relative_standard_error.filter(|&share| share > 0.0);
    match share.map(|share| significant(100.0 * share, 2)) {
        _ if p.is_bound => format!("{}, an upper bound", p.method),
        Some(share) if p.value > 1e-300 => {
            format!("{} or {share}%", method(p.method, p.standard_error))
        }
        Some(share) => format!("{}, relative standard error {share}%", p.method),
        None => p.method.to_string(),
    }
}

/// A method, with the standard error if there is one.
pub(crate) fn method(method: Method, standard_error: Option<f64>) -> String {
    match standard_error {
        Some(error) if error > 0.0 => format!("{method}, standard error {}", significant(error, 2)),
        _ => method.to_string(),
    }
}

/// The method for a row of a table that has a p-value and its adjustment: the less certain of the two.
pub(crate) fn row_method(p: &PValue, adjusted: &PValue) -> String {
    let own = match p.relative_standard_error.filter(|&share| share > 0.0) {
        _ if p.is_bound => format!("{} bound", p.method),
        Some(share) => format!("{} ±{}%", p.method, significant(100.0 * share, 2)),
        None => p.method.to_string(),
    };
    if p.method == adjusted.method {
        own
    } else {
        format!("{own}; adjusted {}", adjusted.method)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn significant_digits_survive_rounding_up() {
        let cases = [
            (6.602_828_59, "6.60283"),
            (9.999_999_9, "10"),
            (1_234_567.8, "1234568"),
            (-0.000_123_456_78, "-0.000123457"),
            (6.640_506e-8, "6.64051e-8"),
            (2e12, "2e12"),
            (-0.0, "0"),
            (f64::INFINITY, "inf"),
        ];
        for (x, text) in cases {
            assert_eq!(main(x), text);
        }
    }

    #[test]
    fn an_underflowing_probability_comes_from_its_logarithm() {
        assert_eq!(probability(0.0, -1000.0, 4), "5.076e-435");
        assert_eq!(probability(0.0, -400.0 * LN_10 - 1e-9, 4), "1e-400");
        assert_eq!(probability(0.0, f64::NEG_INFINITY, 4), "0");
    }

    #[test]
    fn estimates_follow_their_standard_errors() {
        assert_eq!(estimate(100_000_003.15, 0.72), "100000003.15");
        assert_eq!(estimate(3733.088, 46.6), "3733");
        assert_eq!(estimate(3.15e-12, 7e-13), "3.15e-12");
        assert_eq!(estimate(3.15e21, 7e20), "3.15e21");
        assert_eq!(estimate(-1e-17, 0.5), "0");
        assert_eq!(estimate(2.5, 0.0), "2.5");
    }
}
