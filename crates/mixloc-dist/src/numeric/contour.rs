//! Tails of a positive variable from its moment generating function, by contour integration.
//!
//! The upper tail at `y` is the integral of `M(s) exp(−s y) / s` over a path that crosses the real
//! axis between 0 and the first pole; crossing left of 0 gives minus the lower tail. Through the
//! saddle point the integrand has the size of the answer and hardly oscillates, so the relative
//! error is the same in the far tails as in the middle.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{gamma_ratio::ln, root::Search};
use crate::{
    error::{Error, Result},
    tails::Tails,
};

/// How far the path leans to the right for each unit that it rises. Leaning makes `exp(−s y)`
/// decay; below 1, no pole on the real axis can make the integrand grow again.
const LEAN: f64 = 0.5;

/// A positive variable whose moment generating function has only real, positive singularities.
pub(crate) trait Generating {
    /// `ln E[exp(s Y)]`, up to a multiple of 2πi.
    fn ln_mgf(&self, s: Complex64) -> Complex64;

    /// The singularity nearest to 0.
    fn pole(&self) -> f64;

    /// The power of `y` with which the lower tail starts.
    fn order(&self) -> f64;

    /// The mean under the weight `exp(s Y)`, by a complex step.
    fn tilted_mean(&self, s: f64) -> f64 {
        let step = 1e-9 * (self.pole() - s) / self.order().max(1.0);
        self.ln_mgf(Complex64::new(s, step)).im / step
    }
}

/// The tails of `law` at `y`.
pub(crate) fn contour_tails(law: &impl Generating, y: f64) -> Result<Tails> {
    if y <= 0.0 {
        return Ok(Tails::BELOW);
    }
    let (pole, [least, mean, most]) = (law.pole(), landmarks(law));
    if y < least {
        let ln_cdf = contour_tails(law, least)?.ln_cdf();
        return Ok(Tails::lower(ln_cdf + law.order() * (y.ln() - least.ln())));
    }
    if y > most {
        return Ok(Tails::upper(
            contour_tails(law, most)?.ln_sf() - pole * (y - most),
        ));
    }
    let upper = y > mean;
    let saddle = saddle_point(law, y, upper)?;
    let ln_tail = integrate(law, y, saddle, 1.0)?;
    Ok(if upper {
        Tails::upper(ln_tail)
    } else {
        Tails::lower(ln_tail)
    })
}

/// The log of the density of `law` at `y`, along the same path.
pub(crate) fn contour_ln_density(law: &impl Generating, y: f64) -> Result<f64> {
    if y < 0.0 {
        return Ok(f64::NEG_INFINITY);
    }
    let [least, mean, most] = landmarks(law);
    let near = y.clamp(least, most);
    let ln_density = integrate(law, near, saddle_point(law, near, near > mean)?, 0.0)?;
    Ok(if y < least && law.order() != 1.0 {
        ln_density + (law.order() - 1.0) * (y.ln() - least.ln())
    } else {
        ln_density - law.pole() * (y - most).max(0.0)
    })
}

/// The mean, between two points beyond which the leading term is exact to rounding and the path
/// would overflow.
fn landmarks(law: &impl Generating) -> [f64; 3] {
    let mean = law.tilted_mean(0.0);
    [1e-60 * mean, mean, 1e11 / law.pole() + 1e3 * mean]
}

fn saddle_point(law: &impl Generating, y: f64, upper: bool) -> Result<f64> {
    let pole = law.pole();
    let place = |v: f64| {
        if upper {
            pole / (1.0 + (-v).exp())
        } else {
            -pole * (-v).exp()
        }
    };
    let within = if upper { [-60.0, 30.0] } else { [-300.0, 60.0] };
    // A narrow law needs its saddle placed more finely.
    let tolerance = 0.02 / law.order().max(1.0).sqrt();
    let slope = |v| {
        let s = place(v);
        let (pull, push) = (law.tilted_mean(s), 1.0 / s);
        Ok(if upper {
            pull / (y + push)
        } else {
            (pull - push) / y
        }
        .ln())
    };
    Search {
        start: 0.0,
        step: 1.0,
        within,
        tolerance,
    }
    .zero_of(slope)
    .map(place)
}

/// The log of the tail (`power` 1) or the density (0), by the trapezoid rule on a hyperbola, halving
/// the step until it settles.
fn integrate(law: &impl Generating, y: f64, saddle: f64, power: f64) -> Result<f64> {
    let exponent = |s: Complex64| law.ln_mgf(s) - (s - saddle) * y - power * ln(s / saddle);
    let peak = exponent(saddle.into()).re;
    let nudge = 1e-3 * saddle.abs().min(law.pole() - saddle);
    let variance = (law.tilted_mean(saddle) - law.tilted_mean(saddle - nudge)) / nudge;
    let width = 2.0 / (variance.max(0.0) + saddle.powi(-2)).sqrt();
    let width = width.min(2.0 * (law.pole() - saddle));
    let integrand = |u: f64| {
        let (sinh, cosh) = (u.sinh(), u.cosh());
        let s = Complex64::new(saddle + width * LEAN * (cosh - 1.0), width * sinh);
        (exponent(s) - peak).exp() * Complex64::new(cosh, -LEAN * sinh)
    };
    let sum_from = |first: f64, step: f64| {
        let terms = (0..)
            .map(|k| first + step * f64::from(k))
            .take_while(|&u| u < 40.0);
        terms
            .map(integrand)
            .take_while(|z| z.norm_sqr() > 1e-32)
            .map(|z| z.re)
            .sum::<f64>()
    };
    // Each halving squares the error, so agreement to 1e-8 leaves far less than that.
    let noise = 16.0 * f64::EPSILON * (peak.abs() + (saddle * y).abs() + law.order());
    let mut step = 0.25;
    let mut area = step * (0.5 + sum_from(step, step));
    for _ in 0..8 {
        let finer = 0.5 * (area + step * sum_from(0.5 * step, step));
        if (finer - area).abs() <= (1e-8 + noise) * finer {
            return Ok(peak - saddle * y + (finer * width / (PI * saddle.abs().powf(power))).ln());
        }
        (area, step) = (finer, 0.5 * step);
    }
    Err(Error::NoConvergence("a contour integral"))
}
