//! Hundreds of small groups, where slight faults in the sampler's weights would multiply.
//!
//! With two states and groups of one size, a table matters only by how many groups hold each count.
//! Those profiles are few enough to list.

use mixloc_dist::{Algorithm, LikelihoodRatio, Method, Tables};
use statrs::function::{
    beta::beta_reg,
    factorial::{ln_binomial, ln_factorial},
};

use crate::forced;

/// `groups` groups of `size`, with `rare` subjects in the first of two states.
#[derive(Debug, Clone, Copy)]
struct Study {
    groups: u64,
    size: u64,
    rare: u64,
}

impl Study {
    fn law(self, dim: u64, tables: Tables) -> LikelihoodRatio {
        let states = [self.rare, self.groups * self.size - self.rare];
        let groups = vec![self.size; self.groups as usize];
        LikelihoodRatio::multi_sample(&groups, &states, dim, tables).unwrap()
    }

    /// Every list of how many groups hold `size`, `size − 1`, … 0 subjects of the first state.
    fn profiles(self) -> Vec<Vec<u64>> {
        let mut partial = vec![(Vec::new(), self.groups, self.rare)];
        for count in (1..=self.size).rev() {
            let extend = |(profile, groups, rare): (Vec<u64>, u64, u64)| {
                let least = if count == 1 { rare } else { 0 };
                (least..=groups.min(rare / count))
                    .map(move |k| ([&profile[..], &[k]].concat(), groups - k, rare - k * count))
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        let complete =
            |(profile, groups, _): (Vec<u64>, u64, u64)| [profile, vec![groups]].concat();
        partial.into_iter().map(complete).collect()
    }

    /// `P(X ≥ x)` with no continuous variable or one.
    fn tail(self, dim: u64, tables: Tables, x: f64) -> f64 {
        let total = self.groups * self.size;
        let term = |n: u64, state: u64| match n {
            0 => 0.0,
            _ => 2.0 * n as f64 * ((n * self.groups) as f64 / state as f64).ln(),
        };
        let (mut above, mut mass) = (0.0, 0.0);
        for profile in self.profiles() {
            let mut ln_chance = ln_factorial(self.groups) - ln_binomial(total, self.rare);
            let mut g2 = 0.0;
            for (&k, n) in profile.iter().zip((0..=self.size).rev()) {
                ln_chance += k as f64 * ln_binomial(self.size, n) - ln_factorial(k);
                g2 += k as f64 * (term(n, self.rare) + term(self.size - n, total - self.rare));
            }
            let empty = profile[0] + profile[self.size as usize];
            let filled = 2 * self.groups - empty;
            if tables == Tables::Nonempty && empty > 0 {
                continue;
            }
            let given = match dim {
                _ if g2 >= x => 1.0,
                0 => 0.0,
                _ => {
                    let (error, between) = ((total - filled) as f64, filled as f64 - 2.0);
                    beta_reg(0.5 * error, 0.5 * between, ((g2 - x) / total as f64).exp())
                }
            };
            above += ln_chance.exp() * given;
            mass += ln_chance.exp();
        }
        above / mass
    }
}

const fn study(groups: u64, size: u64, rare: u64) -> Study {
    Study { groups, size, rare }
}

#[test]
fn sampling_is_right_for_many_small_groups() {
    let cases = [
        (study(1000, 4, 200), 0, Tables::All, [726.0, 835.0]),
        (study(1000, 4, 200), 1, Tables::All, [2080.0, 3055.0]),
        (study(500, 3, 75), 0, Tables::All, [317.0, 389.0]),
        (study(275, 2, 27), 1, Tables::All, [539.0, 855.0]),
        (study(150, 6, 45), 0, Tables::All, [133.0, 146.0]),
        (study(300, 3, 400), 1, Tables::All, [1194.0, 1534.0]),
        (study(150, 4, 280), 1, Tables::Nonempty, [500.0, 700.0]),
    ];
    for (study, dim, tables, points) in cases {
        for x in points {
            let law = forced(&study.law(dim, tables), Algorithm::Sample, 0.05);
            let (got, truth) = (law.evaluate(x).unwrap(), study.tail(dim, tables, x));
            let spread = got.relative_standard_error.unwrap();
            assert!(
                spread < 0.15 && (got.tails.sf() / truth - 1.0).abs() < 4.0 * spread,
                "{got:?}, not {truth:e}, at {x} of {study:?}"
            );
        }
    }
}

#[test]
fn a_far_tail_with_no_continuous_part_is_estimated() {
    for (study, x) in [(study(500, 3, 75), 492.0), (study(275, 2, 27), 212.0)] {
        let law = forced(&study.law(0, Tables::All), Algorithm::Sample, 0.5);
        let (got, truth) = (law.evaluate(x).unwrap(), study.tail(0, Tables::All, x));
        assert_eq!(got.method, Method::Sampled);
        let spread = got.relative_standard_error.unwrap();
        assert!(truth < 1e-21 && spread < 0.05, "{got:?}");
        assert!(
            (got.tails.sf() / truth - 1.0).abs() < 4.0 * spread,
            "{got:?}, not {truth:e}"
        );
    }
}

#[test]
fn far_tails_of_other_sparse_tables_agree_with_the_listing() {
    let two_way = |groups: &[u64], states: &[u64], tables| {
        LikelihoodRatio::multi_sample(groups, states, 0, tables)
    };
    let cases = [
        (two_way(&[4; 12], &[8; 6], Tables::All), 150.0),
        (two_way(&[40; 3], &[40; 3], Tables::All), 263.6),
        (
            two_way(
                &[&[2; 10][..], &[3; 10], &[5; 4]].concat(),
                &[10, 20, 40],
                Tables::All,
            ),
            130.0,
        ),
        (two_way(&[8; 30], &[90, 150], Tables::Nonempty), 130.0),
        (
            LikelihoodRatio::one_sample(30, &[1.0 / 30.0; 30], 0, Tables::All),
            170.0,
        ),
    ];
    for (law, x) in cases {
        let law = law.unwrap();
        let truth = forced(&law, Algorithm::Enumerate, 10.0)
            .evaluate(x)
            .unwrap();
        let got = forced(&law, Algorithm::Sample, 0.3).evaluate(x).unwrap();
        let off = (got.tails.ln_sf() - truth.tails.ln_sf()).exp_m1().abs();
        assert!(
            got.relative_standard_error
                .is_some_and(|spread| off < 4.0 * spread),
            "{got:?}, not {truth:?}"
        );
    }
}

#[test]
fn groups_and_states_may_both_be_small() {
    // Two million shuffles of the states, in numpy, gave 0.0165 ± 0.0001.
    let law = LikelihoodRatio::multi_sample(&[3; 100], &[3; 100], 0, Tables::All).unwrap();
    // With the shorter budget the subjects are shuffled, and with the longer the cells are drawn.
    for seconds in [0.05, 0.6] {
        let got = forced(&law, Algorithm::Sample, seconds)
            .evaluate(2117.8)
            .unwrap();
        assert!((got.tails.sf() - 0.0165).abs() < 4.0 * got.standard_error.unwrap());
    }
}
