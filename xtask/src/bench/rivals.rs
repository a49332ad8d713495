//! The jobs that other programs do too. A peer whose answer differs from ours fails the run.

use std::{fmt::Write, fs, hint::black_box, time::Instant};

use mixloc_dist::{Distribution, FisherSnedecor, NoncentralF};

use super::{
    data::file_of,
    peer::Peer,
    program::Bench,
    sums::against_release,
    timing::{duration, median},
    words::grouped,
    words::verdict,
};
use crate::{Result, root};

pub(super) const PERMUTATIONS: u64 = 1_000_000;
const PEER_PERMUTATIONS: u64 = 20_000;
const TURNS: usize = 7;

pub(super) struct Job {
    pub(super) title: &'static str,
    /// How our time was got, in a sentence or two.
    pub(super) about: String,
    /// What a time is for, and ours.
    pub(super) unit: &'static str,
    pub(super) seconds: f64,
    /// Our command, if it is so close to the first peer that they take turns, and so meet the same noise.
    pub(super) in_turns: Option<String>,
    /// Each of our answers, and how far a peer's may be from it.
    pub(super) answers: Vec<(f64, f64)>,
    /// The peers' input, and how many units they do.
    pub(super) file: String,
    pub(super) count: u64,
    /// Each peer, with the ratio that we aim for.
    pub(super) peers: &'static [(Peer, Option<f64>)],
}

pub(super) fn sections(bench: &Bench) -> Result<String> {
    let mut text = String::new();
    for job in [pillai, max_t, noncentral_f] {
        text += &job(bench)?.section(bench)?;
    }
    Ok(text + &small_files(bench)?)
}

fn small_files(bench: &Bench) -> Result<String> {
    fs::copy(
        root().join("tests/data/penguins.csv"),
        bench.folder.join("penguins.csv"),
    )?;
    let main_job = "compare penguins.csv --where species=Adelie --by island --categorical sex \
                    --continuous bill_length_mm,bill_depth_mm";
    let mut text = "## A small file\n\nAbout half the time goes to the two sums over tables, `all` and `nonempty`.\n\n\
                    | `compare` on | Time | Target |\n|---|--:|---|\n".to_owned();
    let jobs = [
        (
            "the README's penguins: 146 rows, a 3 × 2 table, listed",
            main_job,
            None,
        ),
        (
            "150 rows, a 4 × 3 table, too large to list",
            &bench.compare(150, 2)?,
            Some(2.0),
        ),
    ];
    for (name, line, ratio) in jobs {
        let timing = bench.time(line)?;
        let mut target = format!("10 ms: {}", verdict(timing.seconds < 0.01));
        if let Some(ratio) = ratio {
            write!(
                target,
                "; {}",
                against_release(bench, line, &timing, "/p_value", ratio)?
            )?;
        }
        writeln!(text, "| {name} | {} | {target} |", duration(timing.seconds))?;
    }
    Ok(text)
}

impl Job {
    pub(super) fn section(&self, bench: &Bench) -> Result<String> {
        let Self {
            title, about, unit, ..
        } = self;
        let mut text = format!(
            "## {title}\n\n{about}\n\n| Program | Time {unit} | Ratio | Target |\n|---|--:|--:|---|\n"
        );
        let mut turns = self.take_turns(bench)?;
        let ours = turns.map_or(self.seconds, |[ours, _]| ours);
        writeln!(text, "| mixloc | {} | | |", duration(ours))?;
        for &(peer, target) in self.peers {
            let in_turns = turns.take().map(|[_, theirs]| theirs);
            let Some(answer) = peer.run(bench, &self.file, self.count)? else {
                writeln!(text, "| {} | not installed | | |", peer.name())?;
                continue;
            };
            if !agree(&self.answers, &answer.values) {
                let (ours, theirs) = (&self.answers, &answer.values);
                return Err(format!(
                    "{title}: {} gives {theirs:?}, against {ours:?}",
                    peer.name()
                )
                .into());
            }
            let seconds = in_turns.unwrap_or(answer.seconds) / self.count as f64;
            // Rounded down, so that a ratio never shows a target that it misses.
            let ratio = (100.0 * seconds / ours).floor() / 100.0;
            let target = target.map_or(String::new(), |least| {
                format!("{least}: {}", verdict(ratio >= least))
            });
            writeln!(
                text,
                "| {} {} | {} | {ratio:.2} | {target} |",
                peer.name(),
                answer.version,
                duration(seconds)
            )?;
        }
        print!("{text}");
        Ok(text + "\n")
    }

    /// Our median time and the first peer's.
    fn take_turns(&self, bench: &Bench) -> Result<Option<[f64; 2]>> {
        let (Some(line), Some((peer, _))) = (&self.in_turns, self.peers.first()) else {
            return Ok(None);
        };
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..TURNS {
            times[0].push(bench.time(line)?.seconds);
            let Some(answer) = peer.run(bench, &self.file, self.count)? else {
                return Ok(None);
            };
            times[1].push(answer.seconds);
        }
        Ok(Some(times.map(median)))
    }
}

fn agree(ours: &[(f64, f64)], theirs: &[f64]) -> bool {
    let is_near =
        |(&(own, tolerance), other): (&(f64, f64), &f64)| (own - other).abs() <= tolerance;
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(is_near)
}

/// A permutation test, whose p-values are at some JSON pointers.
fn resampling(
    bench: &Bench,
    title: &'static str,
    line: &str,
    pointers: &[String],
    peers: &'static [(Peer, Option<f64>)],
) -> Result<Job> {
    let timing = bench.time(line)?;
    let statistic = timing.number("/statistic")?;
    // multtest keeps its statistics in single precision.
    let mut answers = vec![(statistic, 1e-5 * statistic)];
    for pointer in pointers {
        let (p, share) = (timing.number(pointer)?, 1.0 / PEER_PERMUTATIONS as f64);
        answers.push((p, 4.5 * (p * (1.0 - p) * share).sqrt() + share));
    }
    let rate = grouped((PERMUTATIONS as f64 / timing.seconds / 1e4).round() as u64 * 10_000);
    Ok(Job {
        title,
        about: format!("    mixloc {line}\n\nThat is {rate} permutations a second."),
        unit: "a permutation",
        seconds: timing.seconds / PERMUTATIONS as f64,
        in_turns: None,
        answers,
        file: file_of(line).to_owned(),
        count: PEER_PERMUTATIONS,
        peers,
    })
}

fn pillai(bench: &Bench) -> Result<Job> {
    let peers = &[(Peer::R("coin"), Some(50.0)), (Peer::Python("numpy"), None)];
    let line = bench.pillai(1_000, 10, PERMUTATIONS)?;
    resampling(
        bench,
        "Permutations of Pillai's trace",
        &line,
        &["/p_value".to_owned()],
        peers,
    )
}

fn max_t(bench: &Bench) -> Result<Job> {
    let pointers: Vec<_> = (0..10)
        .map(|i| format!("/variables/{i}/p_value_stepdown"))
        .collect();
    let line = bench.max_t(1_000, 10, PERMUTATIONS)?;
    resampling(
        bench,
        "Max t with step-down p-values",
        &line,
        &pointers,
        &[(Peer::R("multtest"), Some(30.0))],
    )
}

fn noncentral_f(bench: &Bench) -> Result<Job> {
    const REPEATS: usize = 500;
    let (mut points, mut csv) = (Vec::new(), "df1,df2,noncentrality,x\n".to_owned());
    for df1 in [1.0, 2.0, 3.0, 5.0, 10.0] {
        for df2 in [10.0, 17.0, 40.0, 95.0, 500.0] {
            for alpha in [0.05, 0.01, 0.001] {
                let x = FisherSnedecor::new(df1, df2)?.inverse_sf(alpha)?;
                for noncentrality in [0.5, 2.0, 5.0, 10.0, 20.0, 50.0] {
                    points.push([df1, df2, noncentrality, x]);
                    writeln!(csv, "{df1},{df2},{noncentrality},{x}")?;
                }
            }
        }
    }
    let file = "points.csv".to_owned();
    fs::write(bench.folder.join(&file), csv)?;
    let tail =
        |&[df1, df2, noncentrality, x]: &[f64; 4]| NoncentralF::new(df1, df2, noncentrality)?.sf(x);
    let count = REPEATS * points.len();
    let time = |_| {
        let start = Instant::now();
        for point in points.iter().cycle().take(count) {
            black_box(tail(black_box(point))?);
        }
        Ok(start.elapsed().as_secs_f64() / count as f64)
    };
    Ok(Job {
        title: "A tail of the noncentral F law",
        about: format!(
            "`NoncentralF::new(..)?.sf(x)` on one thread, at {} points typical of power calculations: 1 to 10 and 10 to \
             500 degrees of freedom, noncentrality 0.5 to 50, and the critical values at 0.05, 0.01 and 0.001. The peers \
             take all points in one call.",
            points.len()
        ),
        unit: "a tail",
        seconds: median((0..5).map(time).collect::<Result<_>>()?),
        // R aims at an absolute error of 1e-9.
        in_turns: None,
        answers: points
            .iter()
            .map(|point| Ok((tail(point)?, 2e-9)))
            .collect::<Result<_>>()?,
        file,
        count: count as u64,
        peers: &[
            (Peer::Python("scipy"), Some(2.0)),
            (Peer::R("stats"), Some(2.0)),
        ],
    })
}

#[cfg(test)]
mod tests {
    use super::agree;

    #[test]
    fn a_peer_must_give_every_answer_within_its_tolerance() {
        let ours = [(1.0, 0.1), (5.0, 0.0)];
        assert!(agree(&ours, &[1.05, 5.0]));
        assert!(
            !agree(&ours, &[1.2, 5.0]) && !agree(&ours, &[f64::NAN, 5.0]) && !agree(&ours, &[1.0])
        );
    }
}
