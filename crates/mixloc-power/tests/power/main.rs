//! The crate, through its public interface.

mod conduct;
mod design;
mod exact;
mod margins;
mod properties;
mod search;
mod simulated;

use mixloc_power::{Design, Method, Options, Power, Test, power};

/// Groups with one variable of variance 1: sizes, probabilities and means by state.
fn groups(groups: &[(u64, &[f64], &[f64])]) -> Design {
    let mut builder = Design::builder().covariance(&[vec![1.0]]);
    for &(n, probabilities, means) in groups {
        builder = builder.group(
            n,
            probabilities,
            &means.iter().map(|&m| vec![m]).collect::<Vec<_>>(),
        );
    }
    builder.build().unwrap()
}

fn trial() -> Design {
    groups(&[
        (20, &[0.5, 0.5], &[0.0, 5.0]),
        (20, &[0.8, 0.2], &[0.8, 5.8]),
    ])
}

fn exact(design: &Design, test: Test, options: &Options) -> Power {
    let result = power(design, test, options).unwrap();
    assert_eq!(result.method, Method::Exact, "{result:?}");
    result
}

/// Checks a simulated power to four standard errors.
#[track_caller]
fn assert_near(simulated: &Power, truth: f64) {
    assert!(
        (simulated.power - truth).abs() < 4.0 * simulated.standard_error.unwrap(),
        "{truth} {simulated:?}"
    );
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: mixloc_power::Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}
