//! The design file.

use mixloc_power::{Design, Options, Tables, Test, simulate};
use mixloc_stats::{Cells, compare};

use crate::{assert_refused, exact, trial};

const GROUPS: &str = include_str!("../data/version-1-groups.toml");
const ONE_SAMPLE: &str = include_str!("../data/version-1-one-sample.toml");

#[test]
fn version_1_keeps_its_meaning() {
    let one = Design::from_toml(ONE_SAMPLE).unwrap();
    let found = exact(
        &one,
        Test::Lrt,
        &Options::default().with_tables(Tables::Nonempty),
    );
    assert!((found.power - 0.300_562_726_264_75).abs() < 1e-9);

    let design = Design::from_toml(GROUPS).unwrap();
    assert_eq!(design.sizes(), [20, 30, 10]);
    assert_eq!(design.groups(), ["control", "treated", "g3"]);
    assert_eq!(design.states(), ["healthy", "blighted"]);
    assert_eq!(design.variables(), ["yield", "height (cm)"]);
    let rows: Vec<_> = simulate(&design.with_sizes(&[100_000; 3]).unwrap(), 1).collect();
    for (group, state, share, means, [xx, xy, yy]) in [
        (0, 0, 0.5, [0.0, 10.0], [1.0, 0.5, 2.0]),
        (0, 1, 0.5, [5.0, 12.0], [4.0, 0.0, 2.0]),
        (1, 1, 0.2, [5.8, 12.0], [1.0, 0.0, 9.0]),
        (2, 0, 1.0, [0.8, 10.0], [1.0, 0.0, 1.0]),
    ] {
        let cell: Vec<_> = rows
            .iter()
            .filter(|row| (row.group, row.state) == (group, state))
            .collect();
        let n = cell.len() as f64;
        assert!((n / 1e5 - share).abs() < 0.006);
        let moment = |i: usize, j: usize| {
            cell.iter()
                .map(|row| (row.values[i] - means[i]) * (row.values[j] - means[j]))
                .sum::<f64>()
                / n
        };
        assert!((moment(0, 0) / xx - 1.0).abs() < 0.04 && (moment(1, 1) / yy - 1.0).abs() < 0.04);
        assert!((moment(0, 1) - xy).abs() < 0.08);
    }
}

#[test]
fn text_reads_back() {
    let awkward = Design::builder()
        .covariance(&[vec![1e-30]])
        .group(1, &[1.0 / 3.0, 2.0 / 3.0], &[vec![0.1 + 0.2], vec![-1e22]])
        .group(1_000_000_000, &[1e-9, 1.0], &[vec![5e-324], vec![1e16]])
        .group_names(&["a\"b\\", "line\nbreak\u{1b}'''"])
        .state_names(&["<é>", "[null]"]);
    let counts = Design::builder()
        .null(&[0.5, 0.5], &[])
        .group(9, &[1.0, 0.0], &[]);
    for design in [
        Design::from_toml(GROUPS),
        Design::from_toml(ONE_SAMPLE),
        awkward.build(),
        counts.build(),
    ] {
        let design = design.unwrap();
        assert_eq!(Design::from_toml(&design.to_toml()).unwrap(), design);
    }
    let windows = format!("\u{feff}{}", GROUPS.replace('\n', "\r\n"));
    assert_eq!(Design::from_toml(&windows), Design::from_toml(GROUPS));
}

#[test]
fn errors_name_the_key() {
    for (text, from, to, words) in [
        (
            GROUPS,
            "version = 1",
            "version = 3\nnew = 1",
            "`version` is 3, but this release reads designs up to version 2",
        ),
        (
            GROUPS,
            "version = 1",
            "version = '1'",
            "`version` must be a whole number",
        ),
        (
            GROUPS,
            "n = 30",
            "size = 30",
            "`size` of group 2 is unknown; the keys here are name, n,",
        ),
        (GROUPS, "n = 30", "", "`n` of group 2 is missing"),
        (
            GROUPS,
            "n = 30",
            "n = 2.5",
            "`n` of group 2 must be a positive whole number",
        ),
        (GROUPS, "n = 30", "n = 0", "`n` of group 2 is 0"),
        (
            GROUPS,
            "n = 30",
            "n = 30\nstates = []",
            "`states` of group 2 belongs above the first table",
        ),
        (GROUPS, "n = 30", "n = 3 0", "line 18, column 5"),
        (
            GROUPS,
            "[0.8, 0.2]",
            "[0.8, 0.3]",
            "`probabilities` of group 2 must sum to 1, but the sum is 1.1",
        ),
        (
            GROUPS,
            "[0.8, 0.2]",
            "[1.2, -0.2]",
            "`probabilities` of group 2 holds 1.2",
        ),
        (
            GROUPS,
            "[0.8, 0.2]",
            "[nan, 0.2]",
            "`probabilities` of group 2 holds NaN",
        ),
        (
            GROUPS,
            "[0.8, 0.2]",
            "[1.0]",
            "`probabilities` of group 2 has 1 value(s), but group 1 has 2",
        ),
        (
            GROUPS,
            "[5.0, 12.0]",
            "[5.0]",
            "`means` of group 1 has 1 value(s) in row 2, but needs 2",
        ),
        (
            GROUPS,
            "[5.0, 12.0]",
            "[5.0, inf]",
            "`means` of group 1 holds inf in row 2",
        ),
        (
            GROUPS,
            "[[4, 0], [0, 2]]",
            "[[4, 3], [3, 2]]",
            "`covariances` for state 2 is not positive definite",
        ),
        (
            GROUPS,
            "[[4, 0], [0, 2]]",
            "[[4, 2], [2, 1]]",
            "`covariances` for state 2 is not positive definite",
        ),
        (
            GROUPS,
            "[[4, 0], [0, 2]],",
            "",
            "`covariances` needs a matrix for each of the 2 state(s)",
        ),
        (
            GROUPS,
            "[0.0, 9.0]",
            "[0.1, 9.0]",
            "`covariance` of group 2 is not symmetric",
        ),
        (
            GROUPS,
            "version = 1",
            "covariance = [[1]]",
            "`covariances` is given beside `covariance`",
        ),
        (
            GROUPS,
            "\"treated\"",
            "\"control\"",
            "`name` holds \"control\" twice",
        ),
        (
            GROUPS,
            "\"yield\", ",
            "",
            "`variables` has 1 name(s), but needs 2",
        ),
        (
            GROUPS,
            "version = 1",
            "null = { probabilities = [1] }",
            "`null` goes with one group",
        ),
        (
            ONE_SAMPLE,
            "covariance = [[25.0]]",
            "",
            "`covariance` is missing",
        ),
        (
            ONE_SAMPLE,
            "[[25.0]]\n\n[null]",
            "25\n\n[null]",
            "`covariance` must be a list of rows",
        ),
        (
            ONE_SAMPLE,
            "[[25.0]]\n\n[null]",
            "[[-1]]\n\n[null]",
            "`covariance` is not positive definite",
        ),
        (
            ONE_SAMPLE,
            "[0.7, 0.3]",
            "[1, 0]",
            "`probabilities` of [null] must all be positive",
        ),
        (
            ONE_SAMPLE,
            "[[group]]",
            "[group]",
            "`group` must be a table for each group",
        ),
        (
            ONE_SAMPLE,
            "[[52.5], [22.5]]",
            "[52.5, 22.5]",
            "`means` of group 1 must be a list with a row",
        ),
        ("", "", "", "`group` is missing"),
        (
            "[[group]]\nn = 5\nprobabilities = [0.5, 0.5]",
            "",
            "",
            "add a second [[group]], or a [null]",
        ),
    ] {
        assert!(text.contains(from));
        assert_refused(Design::from_toml(&text.replacen(from, to, 1)), words);
    }
}

#[test]
fn a_large_pilot_recovers_its_design() {
    let truth = trial();
    let pilot = truth.with_sizes(&[100_000; 2]).unwrap();
    let rows = simulate(&pilot, 3).map(|row| {
        (
            ["old", "new"][row.group],
            ["no", "yes"][row.state],
            row.values,
        )
    });
    let comparison = compare(
        &Cells::from_rows(&["score"], rows).unwrap(),
        &Default::default(),
    )
    .unwrap();
    let fitted = Design::from_comparison(&comparison).unwrap();
    assert_eq!(
        (fitted.groups(), fitted.sizes()),
        (&comparison.groups[..], vec![100_000; 2])
    );
    assert_eq!(fitted.variables(), ["score"]);
    let power = |design| exact(design, Test::Lrt, &Options::default()).power;
    assert!((power(&fitted.with_sizes(&[20, 20]).unwrap()) - power(&truth)).abs() < 0.015);
}
