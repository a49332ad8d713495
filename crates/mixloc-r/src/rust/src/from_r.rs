//! R's values as options and as columns. `R/native.R` and `R/tables.R` have put them in shape.

use std::{path::PathBuf, slice};

use mixloc_analysis::{Source, Values};
use savvy::{ListSexp, Result, Sexp, StringSexp, TypedSexp, savvy_err};
use serde_json::{Map, Value};

/// How R stores a missing integer or logical.
const NA: i32 = i32::MIN;
/// Below this, a double holds every whole number.
const MOST_WHOLE: f64 = 9e15;

pub(crate) fn options(list: &ListSexp) -> Result<Map<String, Value>> {
    let entry = |(name, item): (&str, Sexp)| Ok((name.to_owned(), option(item)?));
    list.iter().map(entry).collect()
}

/// A list with names is an object, and a vector of one is its item.
fn option(item: Sexp) -> Result<Value> {
    let is_named = item.get_names().is_some();
    let number = |&x: &f64| match x.fract() == 0.0 && x.abs() < MOST_WHOLE {
        true => Value::from(x as i64),
        false => Value::from(x),
    };
    let mut items: Vec<Value> = match item.into_typed() {
        TypedSexp::Null(_) => return Ok(Value::Null),
        TypedSexp::List(list) if is_named => return options(&list).map(Value::Object),
        TypedSexp::List(list) => return list.values_iter().map(option).collect(),
        TypedSexp::Real(numbers) => numbers.iter().map(number).collect(),
        TypedSexp::Logical(truths) => truths.iter().map(Value::from).collect(),
        TypedSexp::String(texts) => texts.iter().map(Value::from).collect(),
        _ => return Err(savvy_err!("an option has a type that mixloc cannot take")),
    };
    Ok(match items.len() {
        1 => items.remove(0),
        _ => items.into(),
    })
}

/// Paths, or a list of `name`, `columns` and their `descriptions`. It must be dropped before the
/// call from R returns.
pub(crate) fn source(table: Sexp) -> Result<Source> {
    if table.is_string() {
        let paths = StringSexp::try_from(table)?;
        return Ok(Vec::from_iter(paths.iter().map(PathBuf::from)).into());
    }
    let table = ListSexp::try_from(table)?;
    let name: &str = part(&table, "name")?.try_into()?;
    let columns = ListSexp::try_from(part(&table, "columns")?)?;
    let descriptions = StringSexp::try_from(part(&table, "descriptions")?)?;
    let columns = columns.iter().zip(descriptions.iter());
    let columns = columns.map(|((name, own), about)| Ok((name, column(own)?.described(about))));
    Ok(Source::columns(name, columns.collect::<Result<Vec<_>>>()?))
}

fn part(list: &ListSexp, name: &str) -> Result<Sexp> {
    list.get(name).ok_or_else(|| savvy_err!("no `{name}`"))
}

/// A vector, or a list of `codes` from 1, `labels` and `ordered`. A raw vector stands for a column
/// of that length that cannot be analysed.
fn column(column: Sexp) -> Result<Values> {
    let nulls = |stored: &[i32]| Vec::from_iter(stored.iter().map(|&own| own == NA));
    Ok(match column.into_typed() {
        TypedSexp::Real(numbers) => Values::floats(lent(numbers.as_slice())),
        TypedSexp::Integer(whole) => {
            let values: Vec<i64> = whole.iter().map(|&own| own.into()).collect();
            Values::integers(values).with_nulls(nulls(whole.as_slice()))
        }
        TypedSexp::Logical(truths) => {
            Values::booleans(truths.to_vec()).with_nulls(nulls(truths.as_slice_raw()))
        }
        TypedSexp::List(factor) => {
            let codes = savvy::IntegerSexp::try_from(part(&factor, "codes")?)?;
            let codes: Vec<i32> = codes.iter().map(|code| code.saturating_sub(1)).collect();
            let labels = StringSexp::try_from(part(&factor, "labels")?)?;
            let values = Values::categorical(codes, labels.iter());
            match part(&factor, "ordered")?.try_into()? {
                true => values.ordered(),
                false => values,
            }
        }
        TypedSexp::Raw(bytes) => {
            Values::unreadable(bytes.len(), "values that are neither numbers nor labels")
        }
        _ => return Err(savvy_err!("a column has a type that mixloc cannot take")),
    })
}

#[allow(
    unsafe_code,
    reason = "a copy would double the memory of a large table"
)]
fn lent(numbers: &[f64]) -> &'static [f64] {
    // SAFETY: R neither moves, changes nor frees an argument of `.Call` until that returns. By then
    // the source and all that was made from it are dropped, and the threads that read it have ended.
    unsafe { slice::from_raw_parts(numbers.as_ptr(), numbers.len()) }
}
