//! A command by its name.

use std::path::PathBuf;

use mixloc_analysis::{
    Chart, Compare, Describe, Dist, Hotelling, Manova, OneSample, Permute, Power, Request, Result,
    Session, Simulate, Source, Stepdown,
};
use mixloc_table::{check_output, write_atomic};
use serde_json::{Map, Value};

use super::{
    failure::{Failure, usage},
    keywords::{flatten, take_html, take_threads},
    law::take_law,
    outcome::Outcome,
    worker::Host,
};
use crate::{Answer, Reportable};

/// A command, and what it works on.
#[derive(Debug, Clone, Default)]
pub struct Call {
    /// The command's name, with `_` for `-`.
    pub command: String,
    /// Its [`keywords`]. For `dist`, `law` names the law, and its parameters stand beside it.
    pub options: Map<String, Value>,
    /// The rows, if the command reads any.
    pub data: Option<Source>,
    /// The baseline of a chart.
    pub baseline: Option<Source>,
    /// Whether to compute what only the plots need.
    pub wants_page: bool,
}

/// The keywords of a command; none if there is no such command.
pub fn keywords(command: &str) -> Vec<String> {
    fn of<R: Request>(more: &[&str]) -> Vec<String> {
        let defaults = serde_json::to_value(R::default()).unwrap_or_default();
        let own = defaults.as_object().into_iter().flat_map(Map::keys);
        let all = own.map(String::as_str).chain(more.iter().copied());
        all.map(str::to_owned).collect()
    }
    let output = &["html", "threads"];
    match command {
        "compare" => of::<Compare>(output),
        "one_sample" => of::<OneSample>(output),
        "hotelling" => of::<Hotelling>(output),
        "stepdown" => of::<Stepdown>(output),
        "manova" => of::<Manova>(output),
        "permute" => of::<Permute>(output),
        "chart" => of::<Chart>(output),
        "describe" => of::<Describe>(output),
        "power" => of::<Power>(output),
        "dist" => of::<Dist>(output),
        "simulate" => of::<Simulate>(&[]),
        _ => Vec::new(),
    }
}

impl Host<'_> {
    /// Runs a command, and writes the files that its options name.
    ///
    /// # Errors
    /// If the options or the data are refused, or the work is interrupted or panics.
    pub fn call(&mut self, call: &Call) -> std::result::Result<Outcome, Failure> {
        let mut options = call.options.clone();
        let threads = take_threads(&mut options)?;
        flatten(&mut options);
        self.attend(threads, |mut session| {
            if call.command == "simulate" {
                let request = Simulate::from_options(options, session.spelling)?;
                return Outcome::of_draws(request.run((), &session)?, &session);
            }
            let html = take_html(&mut options)?;
            session.wants_page = call.wants_page || html.is_some();
            Run {
                call,
                options,
                html,
                session,
            }
            .dispatch()
        })
    }
}

/// A call whose command has a report.
struct Run<'c> {
    call: &'c Call,
    options: Map<String, Value>,
    html: Option<PathBuf>,
    session: Session,
}

impl Run<'_> {
    fn dispatch(mut self) -> Result<Outcome> {
        match self.call.command.as_str() {
            "compare" => self.on_rows(self.request::<Compare>()?),
            "one_sample" => self.on_rows(self.request::<OneSample>()?),
            "hotelling" => self.on_rows(self.request::<Hotelling>()?),
            "stepdown" => self.on_rows(self.request::<Stepdown>()?),
            "manova" => self.on_rows(self.request::<Manova>()?),
            "permute" => self.on_rows(self.request::<Permute>()?),
            "describe" => self.on_rows(self.request::<Describe>()?),
            "chart" => {
                let mut chart = self.request::<Chart>()?;
                chart.baseline = self.call.baseline.clone().or(chart.baseline);
                self.on_rows(chart)
            }
            "power" => self.answer(self.request::<Power>()?, (), Vec::new()),
            "dist" => {
                let law = take_law(&mut self.options, &keywords("dist"))?;
                let mut dist = self.request::<Dist>()?;
                dist.law = law;
                self.answer(dist, (), Vec::new())
            }
            other => Err(usage(format!("there is no command '{other}'"))),
        }
    }

    fn request<R: Request>(&self) -> Result<R> {
        R::from_options(self.options.clone(), self.session.spelling)
    }

    fn on_rows(
        &self,
        request: impl Request<Input = Source, Output: Reportable>,
    ) -> Result<Outcome> {
        let source = self.call.data.clone();
        let source = source.ok_or_else(|| usage("give the table as 'data'"))?;
        let files = source.paths().to_vec();
        self.answer(request, source, files)
    }

    /// No output may replace one of `files`, or the other output.
    fn answer<R: Request<Output: Reportable>>(
        &self,
        request: R,
        input: R::Input,
        mut files: Vec<PathBuf>,
    ) -> Result<Outcome> {
        files.extend(request.reads());
        let own = request.writes().map(|(_, path)| path.to_owned());
        for path in own.iter().chain(&self.html) {
            check_output(path, &files)?;
        }
        let answer = Answer::from(request.run(input, &self.session)?);
        if let Some(path) = &self.html {
            files.extend(own);
            write_atomic(path, answer.report().to_html().as_bytes(), &files)?;
        }
        Ok(Outcome::of(answer))
    }
}
