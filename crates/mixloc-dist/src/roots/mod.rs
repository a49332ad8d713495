//! The joint null law of the roots of a multivariate test, and the laws of their maximum and sums.
//!
//! The `s` roots `x` of `(E + H)⁻¹ H` have a density proportional to
//! `∏ x^(a−1) (1−x)^(b−1) ∏ |xᵢ − xⱼ|`. The mean of any product `∏ f(xᵢ)` is then a Pfaffian of
//! double integrals (de Bruijn 1955). An indicator for `f` gives the law of the largest root, and
//! an exponential the moment generating function of a trace, which is then inverted.

pub(crate) mod bidiagonal;
pub(crate) mod ensemble;
pub(crate) mod inversion;
pub(crate) mod mesh;
pub(crate) mod shape;
pub(crate) mod tilted;

mod basis;
mod de_bruijn;
mod kink;
