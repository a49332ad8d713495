//! Refusals: the exit status, and words that name the cause and the way out.

use crate::support::Desk;

#[test]
fn wrong_usage_ends_with_2() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 12] = [
        ("compare small.csv", &["--by"]),
        (
            "compare small.csv --by arm --continuous size,arm",
            &["'arm'", "--by", "--continuous"],
        ),
        (
            "compare small.csv --by arm --alpha 5",
            &["--alpha", "between 0 and 1"],
        ),
        (
            "hotelling small.csv --vars size,mass --mu 1",
            &["2", "'size' and 'mass'"],
        ),
        (
            "permute small.csv --by arm --vars size --bootstrap",
            &["--statistic max-t"],
        ),
        (
            "one-sample small.csv --categorical pest --state 0:0.5 --state 1:0.6",
            &["1.1"],
        ),
        (
            "dist wilks --dim 3 --df-hypothesis 2 --df-error 9",
            &["--at", "--quantile"],
        ),
        (
            "dist lrt --groups 5,5 --states 4,4 --dim 1 --at 3",
            &["10", "8"],
        ),
        (
            "dist noncentral-f --df1 nan --df2 3 --noncentrality 1 --at 1",
            &["NaN"],
        ),
        (
            "power design-two-sample.toml --target 0.04",
            &["above the level"],
        ),
        (
            "power design-two-sample.toml --n 3,4,5",
            &["3 sizes", "2 group"],
        ),
        (
            "compare small.csv --by arm --html a --design-out ./a",
            &["same file"],
        ),
    ];
    for (line, words) in cases {
        desk.run(line).ends(2, words);
    }
}

#[test]
fn a_problem_with_the_data_ends_with_1() {
    let desk = Desk::new();
    desk.write("empty.csv", "");
    desk.write("wide.csv", "g,a,b,c\nA,1,5,2\nA,2,3,9\nB,4,4,1\nB,7,1,1\n");
    desk.write("alike.csv", "g,y\nA,1\nA,2\na,4\na,7\n");
    let cases: [(&str, &[&str]); 11] = [
        (
            "compare alike.csv --by g --continuous y",
            &["warning", "--exact-labels", "two groups"],
        ),
        (
            "manova wide.csv --by a --vars b",
            &["a measurement used as a label"],
        ),
        (
            "compare small.csv --by arm --categorical pest --algorithm transform",
            &["needs a continuous variable; let"],
        ),
        ("compare absent.csv --by arm", &["absent.csv"]),
        ("compare empty.csv --by arm", &["empty.csv"]),
        ("compare penguins.csv --by specie", &["specie", "species"]),
        (
            "compare penguins.csv --by island --where species=Emperor",
            &["Emperor", "Gentoo"],
        ),
        (
            "compare penguins.csv --by species --continuous island",
            &["row 2", "island", "Torgersen"],
        ),
        (
            "hotelling penguins.csv --by species --vars body_mass_g",
            &["manova"],
        ),
        ("hotelling wide.csv --by g --vars a..c", &["max-t"]),
        ("power small.csv", &["small.csv", "line 1"]),
    ];
    for (line, words) in cases {
        desk.run(line).ends(1, words);
    }
}

#[test]
fn a_word_on_the_last_of_many_rows_is_caught() {
    let desk = Desk::new();
    let data = desk.run("simulate design-two-sample.toml --n 20000").out + "g2,s1,1,<0.5,3\n";
    desk.pipe(&data, "compare - --by group")
        .ends(1, &["row 40002", "y2", "<0.5"]);
}

#[test]
fn an_identifier_given_as_the_groups_is_refused() {
    let rows: String = (0..20_000)
        .map(|row| format!("s{row},{}\n", row % 7))
        .collect();
    let run = Desk::new().pipe(
        &format!("subject,y\n{rows}"),
        "compare - --by subject --continuous y",
    );
    run.ends(1, &["subject", "identifier"]);
}
