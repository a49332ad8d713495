//! Holds the quick statistic and the questions to `compare`, on the same rows.

use mixloc_dist::{ChiSquared, Distribution};
use mixloc_stats::{
    designs::{self, DesignOptions, Effects, Outcomes, Study},
    formulas::Pool,
};

use super::{
    screen::{Plan, Screen, bartlett},
    units::Kind,
};
use crate::{Conduct, Design, Margins, Options, Subject, Test, job::Job, model::Model, simulate};

fn design(sizes: &[u64], conduct: Conduct) -> Design {
    let by_group = |step: f64| Vec::from_iter((0..sizes.len()).map(|g| 0.4 + step * g as f64));
    let margins = Margins::default()
        .with_rate("a", &by_group(0.1))
        .with_rate("b", &by_group(-0.05))
        .with_mean("x", &by_group(1.0), 2.0)
        .with_mean("y", &by_group(0.2), 0.5)
        .with_correlation(0.4);
    margins
        .design(sizes)
        .unwrap()
        .with_conduct(conduct)
        .unwrap()
}

fn study(design: &Design, rows: &[Subject]) -> Study {
    let indices = |of: &dyn Fn(&Subject) -> usize| Vec::from_iter(rows.iter().map(of));
    let mut study = Study::new(design.groups(), &indices(&|row| row.group)).unwrap();
    if design.is_paired() {
        let pairs = indices(&|row| row.pair.unwrap() as usize - 1);
        study = study.with_strata("pair", &pairs).unwrap();
    } else {
        study = study.with_strata("all", &indices(&|_| 0)).unwrap();
    }
    for (j, name) in design.categorical().iter().enumerate() {
        let levels = indices(&|row| design.levels(row.state)[j].parse().unwrap());
        study = study.with_categorical(name, &["0", "1"], &levels).unwrap();
    }
    for (j, name) in design.variables().iter().enumerate() {
        let values = rows.iter().map(|row| row.values[j]).collect();
        study = study.with_continuous(name, values).unwrap();
    }
    for j in 0..design.covariates() {
        let values = rows.iter().map(|row| row.covariates[j]).collect();
        study = study.with_covariate(&format!("z{j}"), values).unwrap();
    }
    study
}

/// Puts the rows into the screen's sample, in its units.
fn summarise(plan: &Plan, rows: &[Subject], screen: &mut Screen) {
    let (units, sample) = (&plan.units, &mut screen.sample);
    let vector = |row: &Subject| {
        let mut values = row.values.clone();
        units.root.solve(&mut values);
        [row.covariates.clone(), values].concat()
    };
    let unit = |members: &[Subject]| {
        let (Subject { group, state, .. }, partner) = (members[0].clone(), members.get(1));
        let mut values = vector(&members[0]);
        let others = partner.into_iter().flat_map(vector);
        values.iter_mut().zip(others).for_each(|(x, y)| *x -= y);
        let partner = partner.map(|row| row.state);
        (
            Kind {
                group,
                state,
                partner,
            },
            values,
        )
    };
    let all: Vec<_> = rows
        .chunks(1 + usize::from(units.are_pairs()))
        .map(unit)
        .collect();
    let (dim, mut pool) = (units.covariates + units.dim, Pool::default());
    sample.error.reset(dim);
    for kind in &units.kinds {
        pool.reset(dim);
        let own: Vec<_> = all.iter().filter(|unit| unit.0 == *kind).collect();
        for (_, values) in &own {
            let contrast = pool.add(1.0, values).into_iter();
            contrast.for_each(|contrast| sample.error.add_outer(contrast));
        }
        sample.counts.push(own.len() as u64);
        sample
            .means
            .extend(pool.mean().iter().filter(|_| !own.is_empty()));
    }
    sample.find_filled();
}

fn cases() -> impl Iterator<Item = (Design, Vec<Subject>)> {
    let conduct = |covariates: Option<usize>, pair_correlation| Conduct {
        covariates,
        covariate_r2: covariates.map(|_| 0.3),
        pair_correlation,
        dropout: None,
    };
    let designs = [
        design(&[9, 14], conduct(None, None)),
        design(&[7, 8, 9], conduct(Some(1), None)),
        design(&[15, 12], conduct(Some(3), None)),
        design(&[14, 14], conduct(None, Some(0.4))),
        design(&[20, 20], conduct(Some(2), Some(-0.2))),
    ];
    designs.into_iter().flat_map(|design| {
        (0..6).map(move |seed| (design.clone(), simulate(&design, seed).collect()))
    })
}

/// Screens the rows, and hands on the plan, the screen and the excess.
fn screened<T>(
    (design, rows): &(Design, Vec<Subject>),
    test: Test,
    options: &Options,
    then: impl Fn(&Plan, &Screen, f64) -> T,
) -> T {
    let (model, sizes) = (&Model::new(design).unwrap(), &design.sizes());
    let plan = Plan::new(Job {
        design,
        model,
        sizes,
        test,
        options,
    })
    .unwrap();
    let mut screen = Screen::new(&plan);
    summarise(&plan, rows, &mut screen);
    let excess = screen.excess().unwrap().unwrap();
    then(&plan, &screen, excess)
}

#[test]
fn the_score_test_has_the_statistic_and_the_p_value_of_compare() {
    for (case, effects) in
        cases().flat_map(|case| [Effects::Main, Effects::Full].map(|e| (case.clone(), e)))
    {
        let mut wanted = DesignOptions::default();
        wanted.effects = effects;
        let real = designs::compare(&study(&case.0, &case.1), &wanted).unwrap();
        // At so small a level the law has its whole budget, and is exact.
        let options = Options::default().with_effects(effects).with_alpha(1e-4);
        screened(&case, Test::Score, &options, |plan, screen, excess| {
            let question = &screen.questions()[0];
            let ln_p = question.answer(&plan.scorings, plan.level, 1).unwrap().ln_p;
            let allowed = if question.is_listed(plan.level) {
                1e-7
            } else {
                0.03
            };
            assert!(
                (ln_p - real.p_value.ln_value).abs() < allowed,
                "{ln_p} {real:?}"
            );
            let law = ChiSquared::new((question.rank + question.df) as f64).unwrap();
            let quick = excess + law.inverse_sf(1e-4).unwrap();
            let added = question
                .means
                .map_or(0.0, |means| bartlett(means, question.df).unwrap());
            assert!(
                (quick - added - real.statistic.g2).abs() < 1e-9,
                "{quick} {real:?}"
            );
            let ln_wilks = question.means.map_or(0.0, |means| means.ln_wilks);
            assert!(
                (ln_wilks - real.statistic.wilks.ln()).abs() < 1e-9,
                "{real:?}"
            );
        });
    }
}

#[test]
fn separate_tests_turn_at_the_smallest_p_value_of_the_outcomes_in_compare() {
    let mut turned = 0;
    for case in cases().filter(|case| case.0.groups().len() == 2) {
        let real = Outcomes::new(&study(&case.0, &case.1), &DesignOptions::default()).unwrap();
        let p_values = real.differences.iter().map(|own| own.p_value.value);
        let alpha = 4.0 * p_values.fold(1.0, f64::min);
        let rejects = |alpha| {
            let options = Options::default().with_alpha(alpha);
            screened(&case, Test::Separate, &options, |plan, screen, excess| {
                let answer = |own: &super::question::Question| {
                    own.answer(&plan.scorings, plan.level, 1)
                        .unwrap()
                        .ln_p
                        .exp()
                        <= plan.level
                };
                excess == f64::INFINITY || screen.questions().iter().any(answer)
            })
        };
        if alpha < 0.99 {
            assert!(
                rejects(alpha * 1.00001) && !rejects(alpha * 0.99999),
                "{real:?}"
            );
            turned += 1;
        }
    }
    assert!(turned > 15, "{turned}");
}
