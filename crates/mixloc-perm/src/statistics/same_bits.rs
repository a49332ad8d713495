//! The portable build of each statistic gives the same bits as the one for this processor.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    likelihood_ratio::Ratio,
    max_t::{
        family::Family,
        pooled::{Pooled, Scale},
        step_down::{StepDown, members},
        welch::Welch,
    },
    pillai::Trace,
    studentised::johansen::Johansen,
};
use crate::{
    arrangements::shuffle::{Shuffler, resample},
    counting::{Statistic, score_with_vectors},
    data::{classes::Classes, columns::Columns, whitened::Basis},
    design::Design,
    notes::Within,
    options::{Alternative, Options},
};

const ROWS: usize = 83;
const LEN: usize = 37;

fn assert_same_bits<S: Statistic>(statistic: &S, batch: &[u32]) {
    let blank = || (vec![0.0; LEN], vec![0; statistic.counters()]);
    let (mut plain, mut fast) = (blank(), blank());
    statistic.score(
        batch,
        &mut S::Scratch::default(),
        &mut plain.0,
        &mut plain.1,
    );
    score_with_vectors(
        statistic,
        batch,
        &mut S::Scratch::default(),
        &mut fast.0,
        &mut fast.1,
    );
    assert!(plain.0.windows(2).all(|pair| pair[0] != pair[1]));
    assert_eq!(plain, fast);
}

fn check(responses: &Columns, design: &Design, rng: &mut Xoshiro256PlusPlus) {
    let (mut shuffled, mut resampled) = (Vec::new(), Vec::new());
    let mut shuffler = Shuffler::new(&design.layout);
    for _ in 0..LEN {
        shuffler.next(&mut shuffled, rng);
        resample(&design.layout, &mut resampled, rng);
    }
    assert_same_bits(
        &Trace::new(&Basis::new(responses).unwrap(), design),
        &shuffled,
    );
    if design.model.has_groups() {
        let states = Classes::by(ROWS, |a, b| (a % 5).cmp(&(b % 5)));
        let basis = Basis::within(responses, &states, Within::States).unwrap();
        assert_same_bits(&Ratio::new(&basis, &states, design).unwrap(), &shuffled);
    }
    let columns = Family::new(responses, design, &Options::default())
        .unwrap()
        .columns;
    let members = || {
        members(
            &vec![Some((0.1, 1e-12)); responses.dim()],
            Alternative::TwoSided,
        )
    };
    if design.model.has_groups() {
        let basis = Basis::new(responses).unwrap();
        assert_same_bits(&Johansen::new(&basis, design, 1).unwrap(), &shuffled);
        let welch = Welch::new(&columns, &members(), design, Alternative::TwoSided);
        assert_same_bits(&StepDown::new(welch, members()), &shuffled);
    }
    let scale = Scale::new(design.model.rank(), design.df_error().unwrap());
    let family = |options| {
        StepDown::new(
            Pooled::new(&columns, &members(), design, scale, &options),
            members(),
        )
    };
    assert_same_bits(&family(Options::default()), &shuffled);
    assert_same_bits(
        &family(Options::default().with_alternative(Alternative::Less)),
        &shuffled,
    );
    assert_same_bits(&family(Options::default().with_bootstrap(true)), &resampled);
}

#[test]
fn vector_instructions_change_no_bit() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    let labels = |count: usize| (0..ROWS).map(|i| i % count).collect::<Vec<_>>();
    let x: Vec<f64> = (0..2 * ROWS).map(|_| rng.random()).collect();
    let designs = [
        Design::groups(&labels(2)),
        Design::groups(&labels(3)).unwrap().with_strata(&labels(4)),
        Design::regressors(&Columns::new(&["a", "b"], &x).unwrap()),
        Design::groups(&labels(3))
            .unwrap()
            .with_covariates(&Columns::new(&["a", "b"], &x).unwrap()),
    ];
    for design in designs.map(Result::unwrap) {
        for dim in [1, 7, 10, 27] {
            let values: Vec<f64> = (0..ROWS * dim).map(|_| rng.random()).collect();
            check(
                &Columns::new(&vec!["y"; dim], &values).unwrap(),
                &design.adjusted().unwrap(),
                &mut rng,
            );
        }
    }
}
