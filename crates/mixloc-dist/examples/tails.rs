//! Far tails and critical values, from `mixloc-dist` alone.

use mixloc_dist::{Distribution, LikelihoodRatio, NoncentralF, Tables, Wilks};

fn main() -> mixloc_dist::Result<()> {
    let tail = NoncentralF::new(3.0, 40.0, 5.0)?.sf(200.0)?;
    println!("noncentral F: {tail:e}");

    // Small values of Wilks' ratio are the significant ones.
    let wilks = Wilks::new(4, 3, 20)?;
    println!("5% point of U: {}", wilks.inverse_cdf(0.05)?);
    println!("ln P(U < 1e-100): {}", wilks.ln_cdf(1e-100)?);

    // Seven groups of 55, three states, one continuous variable.
    let law = LikelihoodRatio::multi_sample(&[55; 7], &[130, 130, 125], 1, Tables::All)?;
    let result = law.evaluate(48.0)?;
    println!("p = {} ({})", result.tails.sf(), result.method);
    Ok(())
}
