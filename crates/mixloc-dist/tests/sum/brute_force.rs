//! Against the definition, summed over every table with no pruning or merging.

use mixloc_dist::{Distribution, LikelihoodRatio, Tables, Wilks, g_squared, g_squared_of_fit};
use proptest::{collection::vec, prelude::*};
use statrs::function::factorial::factorial;

use crate::{margins, seeded};

/// Every way to write `total` as a sum with the upper `bounds`.
fn splits(total: u64, bounds: &[u64]) -> Vec<Vec<u64>> {
    let Some((&first, rest)) = bounds.split_first() else {
        return if total == 0 { vec![vec![]] } else { vec![] };
    };
    let with = |n: u64| {
        splits(total - n, rest)
            .into_iter()
            .map(move |tail| [vec![n], tail].concat())
    };
    (0..=first.min(total)).flat_map(with).collect()
}

fn all_tables(groups: &[u64], states: &[u64]) -> Vec<Vec<Vec<u64>>> {
    let Some((&first, rest)) = groups.split_first() else {
        return vec![vec![]];
    };
    let with = |row: Vec<u64>| {
        let left: Vec<u64> = states
            .iter()
            .zip(&row)
            .map(|(total, n)| total - n)
            .collect();
        all_tables(rest, &left)
            .into_iter()
            .map(move |below| [vec![row.clone()], below].concat())
    };
    splits(first, states).into_iter().flat_map(with).collect()
}

/// One table: its cells, its G², and its probability apart from the factorials of the cells.
struct Term {
    cells: Vec<u64>,
    g2: f64,
    weight: f64,
}

/// The upper tail at `x`, unless the reference set is empty.
fn upper_tail(
    terms: Vec<Term>,
    free_means: u64,
    [dim, covariates]: [u64; 2],
    tables: Tables,
    x: f64,
) -> Option<f64> {
    let (mut tail, mut mass) = (0.0, 0.0);
    for Term { cells, g2, weight } in terms {
        let (n, filled) = (
            cells.iter().sum::<u64>(),
            cells.iter().filter(|&&n| n > 0).count() as u64,
        );
        if (dim > 0 && n - filled < dim + covariates)
            || (tables == Tables::Nonempty && cells.contains(&0))
        {
            continue;
        }
        let weight = weight / cells.iter().map(|&n| factorial(n)).product::<f64>();
        mass += weight;
        tail += weight
            * if dim == 0 || filled == free_means {
                f64::from(g2 >= x - 1e-10)
            } else {
                Wilks::new(dim, filled - free_means, n - filled - covariates)
                    .unwrap()
                    .cdf(((g2 - x) / n as f64).exp())
                    .unwrap()
            };
    }
    (mass > 0.0).then(|| tail / mass)
}

fn assert_agree(law: mixloc_dist::Result<LikelihoodRatio>, x: f64, want: Option<f64>) {
    match (law.and_then(|law| law.sf(x)), want) {
        (Ok(got), Some(want)) => assert!((got - want).abs() <= 1e-11 * want, "{got} is not {want}"),
        (got, want) => assert!(got.is_err() && want.is_none(), "{got:?} is not {want:?}"),
    }
}

fn reference_set() -> impl Strategy<Value = Tables> {
    prop_oneof![2 => Just(Tables::All), 1 => Just(Tables::Nonempty)]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn groups(
        table in (1..4_usize, 1..4_usize).prop_flat_map(|(g, s)| vec(vec(0..5_u64, s), g)),
        dim in 0..5_u64, tables in reference_set(), extra in prop_oneof![Just(0.0), 0.0..60.0],
        covariates in prop_oneof![Just(0), 0..4_u64],
    ) {
        let (groups, states) = margins(&table);
        prop_assume!(!groups.contains(&0) && !states.contains(&0));
        // With nothing added, x is an attained value of G², so ties are tested.
        let x = g_squared(&table) + extra;
        let term = |table: Vec<Vec<u64>>| Term { cells: table.concat(), g2: g_squared(&table), weight: 1.0 };
        let terms = all_tables(&groups, &states).into_iter().map(term).collect();
        let want = upper_tail(terms, states.len() as u64, [dim, covariates], tables, x);
        prop_assume!(x > 0.0 || want.is_some());
        let law = LikelihoodRatio::multi_sample(&groups, &states, dim, tables);
        assert_agree(law.and_then(|law| law.with_covariates(covariates)), x, want);
    }

    #[test]
    fn one_sample(
        n in 1..14_u64, weights in vec(0.02..1.0_f64, 1..5), dim in 0..5_u64,
        tables in reference_set(), x in 0.01..80.0,
    ) {
        let probabilities: Vec<f64> = weights.iter().map(|w| w / weights.iter().sum::<f64>()).collect();
        let term = |cells: Vec<u64>| Term {
            g2: g_squared_of_fit(&cells, &probabilities),
            weight: cells.iter().zip(&probabilities).map(|(&n, p)| p.powi(n as i32)).product(),
            cells,
        };
        let terms = splits(n, &vec![n; weights.len()]).into_iter().map(term).collect();
        let want = upper_tail(terms, 0, [dim, 0], tables, x);
        assert_agree(LikelihoodRatio::one_sample(n, &probabilities, dim, tables), x, want);
    }
}
