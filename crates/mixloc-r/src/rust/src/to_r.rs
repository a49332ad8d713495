//! JSON as R's values: vectors, matrices, data frames and lists.
//!
//! A `Sexp` is not protected from R's collector, so each goes into its list before any more is
//! allocated.

use savvy::{
    NotAvailableValue, NullSexp, OwnedIntegerSexp, OwnedListSexp, OwnedLogicalSexp, OwnedRealSexp,
    OwnedStringSexp, Result, Sexp,
};
use serde_json::Value;

/// A list that is filled in order.
pub(crate) struct Named {
    list: OwnedListSexp,
    filled: usize,
}

impl Named {
    pub(crate) fn new(length: usize) -> Result<Self> {
        let list = OwnedListSexp::new(length, true)?;
        Ok(Self { list, filled: 0 })
    }

    pub(crate) fn push(&mut self, name: &str, item: Sexp) -> Result<()> {
        self.list.set_value(self.filled, item)?;
        self.filled += 1;
        self.list.set_name(self.filled - 1, name)
    }

    pub(crate) fn finish(self) -> OwnedListSexp {
        self.list
    }
}

/// The fields of a result. Those of simulated data become one data frame.
pub(crate) fn fields(result: &Value) -> Result<Sexp> {
    let (Value::Array(names), Value::Array(rows)) = (&result["columns"], &result["rows"]) else {
        return value(result);
    };
    let names: Vec<&str> = names.iter().filter_map(Value::as_str).collect();
    frame(&names, rows.len(), |row, place| &rows[row][place])
}

pub(crate) fn value(value: &Value) -> Result<Sexp> {
    match value {
        Value::Null => Ok(NullSexp.into()),
        Value::Object(fields) => {
            let mut list = Named::new(fields.len())?;
            for (name, field) in fields {
                list.push(name, self::value(field)?)?;
            }
            list.finish().into()
        }
        Value::Array(items) => match matrix(items) {
            Some(matrix) => matrix,
            None => column(&Vec::from_iter(items)),
        },
        single => column(&[single]),
    }
}

pub(crate) fn list(items: &[&Value]) -> Result<Sexp> {
    let mut list = OwnedListSexp::new(items.len(), false)?;
    for (place, item) in items.iter().enumerate() {
        list.set_value(place, value(item)?)?;
    }
    list.into()
}

/// Values of one kind as a vector or a data frame, with `NA` for `null`; others as a list.
fn column(items: &[&Value]) -> Result<Sexp> {
    let all = |is: fn(&Value) -> bool| items.iter().all(|item| item.is_null() || is(item));
    if items.is_empty() {
        list(items)
    } else if all(Value::is_boolean) {
        let mut truths = OwnedLogicalSexp::new(items.len())?;
        for (place, item) in items.iter().enumerate() {
            match item.as_bool() {
                Some(truth) => truths.set_elt(place, truth)?,
                None => truths.set_na(place)?,
            }
        }
        truths.into()
    } else if all(Value::is_number) {
        numbers(items.iter().copied())?.into()
    } else if all(Value::is_string) {
        let mut texts = OwnedStringSexp::new(items.len())?;
        for (place, item) in items.iter().enumerate() {
            match item.as_str() {
                // R's strings cannot hold a null character.
                Some(text) => texts.set_elt(place, &text.replace('\0', "\\0"))?,
                None => texts.set_na(place)?,
            }
        }
        texts.into()
    } else if all(Value::is_object) {
        let mut names: Vec<&str> = Vec::new();
        let objects = items.iter().filter_map(|item| item.as_object());
        for name in objects.flat_map(|fields| fields.keys()) {
            if !names.contains(&name.as_str()) {
                names.push(name);
            }
        }
        frame(&names, items.len(), |row, place| &items[row][names[place]])
    } else {
        list(items)
    }
}

fn numbers<'v>(items: impl Iterator<Item = &'v Value>) -> Result<OwnedRealSexp> {
    let numbers = items.map(|item| item.as_f64().unwrap_or_else(f64::na));
    OwnedRealSexp::try_from_slice(Vec::from_iter(numbers))
}

/// `None` unless the rows are numbers, equally many in each.
fn matrix(rows: &[Value]) -> Option<Result<Sexp>> {
    let width = rows.first()?.as_array()?.len();
    let is_row = |row: &Vec<Value>| {
        row.len() == width && row.iter().all(|item| item.is_number() || item.is_null())
    };
    let are_rows = rows.iter().all(|row| row.as_array().is_some_and(is_row));
    are_rows.then(|| {
        let by_column = (0..width).flat_map(|place| rows.iter().map(move |row| &row[place]));
        let mut matrix = numbers(by_column)?;
        matrix.set_dim(&[rows.len(), width])?;
        matrix.into()
    })
}

fn frame<'v>(
    names: &[&str],
    rows: usize,
    cell: impl Fn(usize, usize) -> &'v Value,
) -> Result<Sexp> {
    let mut columns = Named::new(names.len())?;
    for (place, name) in names.iter().enumerate() {
        let cells: Vec<&Value> = (0..rows).map(|row| cell(row, place)).collect();
        columns.push(name, column(&cells)?)?;
    }
    let mut frame = columns.finish();
    // This is R's short form of the row names 1 to `rows`.
    let numbered = OwnedIntegerSexp::try_from_slice([i32::na(), -i32::try_from(rows)?])?;
    frame.set_attrib("row.names", Sexp(numbered.inner()))?;
    frame.set_class(["data.frame"])?;
    frame.into()
}
