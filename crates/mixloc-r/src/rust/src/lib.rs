//! The way from R to [`mixloc_report::host`]. `src/init.c` registers these functions.
//!
//! A refusal comes back as a list with `failure`, from which R makes a condition of its own.

mod from_r;
mod to_r;

use mixloc_analysis::Spelling;
use mixloc_report::host::{self, Call, Failure, Host};
use savvy::{FunctionArgs, FunctionSexp, ListSexp, RealSexp, Sexp, savvy};
use serde_json::{Value, json};

/// Does some work, and shows what it gives. A jump out of `poll`, as on an interrupt, ends the work
/// and is resumed once its threads have ended.
fn attend<T>(
    poll: &FunctionSexp,
    work: impl FnOnce(&mut Host) -> Result<T, Failure>,
    show: impl FnOnce(T) -> savvy::Result<Sexp>,
) -> savvy::Result<Sexp> {
    // Savvy's hook prints through R, which other threads must not call. It puts the old one back.
    std::panic::set_hook(Box::new(|_| {}));
    let mut jump = None;
    let mut listen = |notices: &[String]| {
        let mut arguments = FunctionArgs::new();
        let added = arguments.add("notices", notices);
        jump = added.and_then(|()| poll.call(arguments)).err();
        jump.is_none()
    };
    let outcome = work(&mut Host::new(Spelling::R, &mut listen));
    match (jump, outcome) {
        (Some(jump), _) => Err(jump),
        (None, Ok(found)) => show(found),
        (None, Err(own)) => to_r::value(
            &json!({ "failure": own.kind, "message": own.message, "warnings": own.warnings }),
        ),
    }
}

/// Runs a command. `tables` may hold `data` and `baseline`.
#[savvy]
fn call_command(
    command: &str,
    options: ListSexp,
    tables: ListSexp,
    wants_plots: bool,
    poll: FunctionSexp,
) -> savvy::Result<Sexp> {
    let table = |name| tables.get(name).map(from_r::source).transpose();
    let call = Call {
        command: command.to_owned(),
        options: from_r::options(&options)?,
        data: table("data")?,
        baseline: table("baseline")?,
        wants_page: wants_plots,
    };
    let work = |host: &mut Host| {
        let outcome = host.call(&call)?;
        let plots = wants_plots.then(|| host.plots(&outcome)).transpose()?;
        Ok((outcome, plots.unwrap_or_default()))
    };
    attend(&poll, work, |(outcome, plots)| {
        let fields: Value = serde_json::from_str(&outcome.json)?;
        let mut all = to_r::Named::new(5)?;
        all.push("fields", to_r::fields(&fields)?)?;
        all.push("text", outcome.text.try_into()?)?;
        all.push("prose", to_r::value(&outcome.prose)?)?;
        all.push("warnings", outcome.warnings.try_into()?)?;
        all.push("plots", to_r::list(&Vec::from_iter(&plots))?)?;
        all.finish().into()
    })
}

/// Gives the `values` of a law's function, and the `warnings`.
#[savvy]
fn evaluate_law(
    options: ListSexp,
    name: &str,
    arguments: RealSexp,
    poll: FunctionSexp,
) -> savvy::Result<Sexp> {
    let options = from_r::options(&options)?;
    let work = |host: &mut Host| host.evaluate(options, name, arguments.as_slice());
    attend(&poll, work, |(values, warnings)| {
        let mut both = to_r::Named::new(2)?;
        both.push("values", values.try_into()?)?;
        both.push("warnings", warnings.try_into()?)?;
        both.finish().into()
    })
}

/// The keywords of a command.
#[savvy]
fn command_keywords(command: &str) -> savvy::Result<Sexp> {
    host::keywords(command).try_into()
}
