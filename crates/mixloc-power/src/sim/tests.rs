//! Holds each simulated test to that of `mixloc-stats`: on the same rows, it must reject at a level
//! just above the p-value that users would get, and not at one just below.

use mixloc_stats::{Cells, PValue, Standard, formulas::Pool};

use super::{
    judge::{Judge, Verdict},
    limits::Shared,
    study::Study,
};
use crate::{Design, Options, Subject, Test, critical, job::Job, model::Model, simulate};

fn design(sizes: &[u64], shares: &[f64], dim: usize) -> Design {
    let entry =
        |i: usize, j: usize| 0.6_f64.powi(i.abs_diff(j) as i32) * ((i + 1) * (j + 1)) as f64;
    let matrix = |rows, entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
        (0..rows)
            .map(|i| (0..dim).map(|j| entry(i, j)).collect())
            .collect()
    };
    let means = |group: usize| {
        matrix(shares.len(), &|s, j| {
            3.0 * s as f64 + 0.2 * (group * (j + s)) as f64
        })
    };
    let mut builder = Design::builder().covariance(&matrix(dim, &entry));
    if sizes.len() == 1 {
        builder = builder.null(shares, &means(0));
    }
    for (group, &n) in sizes.iter().enumerate() {
        builder = builder.group(n, shares, &means(group + 1));
    }
    builder.build().unwrap()
}

/// The sufficient statistics of rows, in the model's units.
fn summarise<'a>(job: Job<'a>, rows: &[Subject]) -> Study<'a> {
    let (design, dim, mut study) = (job.design, job.model.dim, Study::new(job));
    let unit = crate::root::cholesky(design.covariance(0, 0)).unwrap();
    let reference = design.null.as_ref().unwrap_or(&design.groups[0].population);
    study.error.reset(dim);
    let mut pool = Pool::default();
    for cell in 0..job.model.cells() {
        pool.reset(dim);
        for row in rows
            .iter()
            .filter(|row| row.group * job.model.states + row.state == cell)
        {
            let mut y: Vec<_> = row
                .values
                .iter()
                .zip(&reference.means[row.state])
                .map(|(y, m)| y - m)
                .collect();
            unit.solve(&mut y);
            pool.add(1.0, &y)
                .into_iter()
                .for_each(|contrast| study.error.add_outer(contrast));
            study.table.counts[cell] += 1;
        }
        study.means[cell * dim..][..dim].copy_from_slice(pool.mean());
    }
    study.table.tally();
    study
}

fn cells(design: &Design, rows: &[Subject], scored: bool) -> Cells {
    let scores = if scored { &design.states()[1..] } else { &[] };
    let names: Vec<&str> = scores
        .iter()
        .chain(design.variables())
        .map(String::as_str)
        .collect();
    let row = |row: &Subject| {
        let group = if design.is_one_sample() {
            ""
        } else {
            &design.groups()[row.group]
        };
        let scores = (1..=scores.len()).map(|state| f64::from(state == row.state));
        (
            group,
            &design.states()[row.state],
            scores.chain(row.values.clone()).collect::<Vec<_>>(),
        )
    };
    Cells::from_rows(&names, rows.iter().map(row)).unwrap()
}

fn scored_p_value(
    design: &Design,
    test: Test,
    rows: &[Subject],
    sizes: &[usize],
) -> mixloc_stats::Result<PValue> {
    let (scores, mut options) = (
        design.states().len() - 1,
        mixloc_stats::StepdownOptions::default(),
    );
    options.null_mean = design.null.as_ref().map(|null| {
        let shares = null.shares();
        let mean = |j| {
            shares
                .iter()
                .zip(&null.means)
                .map(|(p, means)| p * means[j])
                .sum::<f64>()
        };
        shares[1..]
            .iter()
            .copied()
            .chain((0..design.variables().len()).map(mean))
            .collect()
    });
    let mut columns = 0..;
    let sizes = [scores]
        .into_iter()
        .chain(sizes.iter().copied())
        .filter(|&size| size > 0);
    let blocks: Vec<Vec<_>> = sizes
        .map(|size| columns.by_ref().take(size).collect())
        .collect();
    let result = mixloc_stats::stepdown(&cells(design, rows, true), &blocks, &options)?;
    Ok(match test {
        Test::Fisher => result.fisher,
        Test::Tippett => result.tippett,
        _ => result.overall.p_value,
    })
}

fn mixed_p_value(design: &Design, test: Test, rows: &[Subject]) -> mixloc_stats::Result<PValue> {
    let cells = cells(design, rows, false);
    if let Some(null) = &design.null {
        let standard = Standard::new(design.states(), &null.shares(), &null.means)?;
        let result = mixloc_stats::one_sample(&cells, &standard, &Default::default())?;
        return Ok(if test == Test::Lrt {
            result.p_value
        } else {
            result.separate.p_value
        });
    }
    Ok(match test {
        Test::Lrt => mixloc_stats::compare(&cells, &Default::default())?.p_value,
        Test::Mahalanobis => mixloc_stats::alternatives(&cells)?.mahalanobis?.p_value,
        Test::Matusita => mixloc_stats::alternatives(&cells)?.matusita?.p_value,
        _ => mixloc_stats::alternatives(&cells)?.bonferroni?.p_value,
    })
}

fn rejects(
    design: &Design,
    test: Test,
    rows: &[Subject],
    blocks: &[usize],
    alpha: f64,
) -> Option<bool> {
    let (model, sizes, options) = (
        &Model::new(design).unwrap(),
        &design.sizes(),
        &Options::default().with_alpha(alpha),
    );
    let job = Job {
        design,
        model,
        sizes,
        test,
        options,
    };
    let (study, shared, mut margin) = (summarise(job, rows), Shared::default(), Vec::new());
    study.table.margin(&mut margin);
    match Judge::new(job, blocks, &shared).judge(&study).unwrap() {
        Verdict::Rejects(rejects) => Some(rejects),
        Verdict::Undefined => None,
        Verdict::Statistic(x) => Some(x > critical::of_margin(job, &margin).unwrap().limit()),
    }
}

#[test]
fn each_test_turns_at_the_p_value_of_mixloc_stats() {
    let shapes: [(&[u64], &[f64], &[usize]); 12] = [
        (&[20, 25], &[0.6, 0.4], &[1]),
        (&[7, 9], &[0.7, 0.2, 0.1], &[1, 1]),
        (&[12, 15, 21], &[0.5, 0.5], &[2, 1]),
        (&[9, 9, 9, 9], &[1.0], &[3, 1]),
        (&[14, 11], &[0.5, 0.3, 0.2], &[]),
        (&[2, 3], &[0.5, 0.3, 0.2], &[1]),
        (&[15], &[0.7, 0.3], &[1]),
        (&[12], &[0.6, 0.3, 0.1], &[1, 1]),
        (&[200], &[0.5, 0.3, 0.2], &[]),
        (&[30], &[0.5, 0.3, 0.2], &[]),
        (&[30], &[0.8, 0.2], &[]),
        (&[10], &[1.0], &[1, 2]),
    ];
    let (mut turned, mut undefined) = (0, 0);
    for ((sizes, shares, blocks), seed) in shapes
        .iter()
        .flat_map(|shape| (0..8).map(move |seed| (shape, seed)))
    {
        let design = design(sizes, shares, blocks.iter().sum());
        let rows: Vec<_> = simulate(&design, seed).collect();
        for &test in Test::ALL.iter().filter(|&&test| {
            test != Test::MaxT && test.is_classical() && test.check(&design).is_ok()
        }) {
            let p_value = match test.scores_states() {
                true => scored_p_value(&design, test, &rows, blocks),
                false => mixed_p_value(&design, test, &rows),
            };
            let at = |alpha| rejects(&design, test, &rows, blocks, alpha);
            let case = format!("{test}, {sizes:?}, {shares:?}, seed {seed}: {p_value:?}");
            let Ok(PValue { value, .. }) = p_value else {
                assert_eq!(at(0.05), None, "{case}");
                undefined += 1;
                continue;
            };
            assert_eq!(at(value * (1.0 - 1e-5)), Some(false), "{case}");
            if (1e-100..0.999).contains(&value) {
                assert_eq!(at(value * (1.0 + 1e-5)), Some(true), "{case}");
                turned += 1;
            }
        }
    }
    assert!(turned > 450 && undefined > 20, "{turned} {undefined}");
}
