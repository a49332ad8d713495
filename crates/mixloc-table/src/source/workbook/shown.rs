//! The text of a cell that is not a number, which is the same in every format.

use calamine::Data;

use crate::cell::calendar::clock;
use crate::cell::text::{ERROR_CELL, is_not_available, is_spreadsheet_error};

/// A date never passes for its serial number, nor an error for a label.
pub(super) fn shown(value: &Data) -> String {
    match value {
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            clock((time.as_f64() * 86_400.0).round() as i64)
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second) {
                (0, 0, 0) => date,
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}"),
            }
        }
        Data::DateTimeIso(text) => {
            let text = text.split('.').next().unwrap_or(text);
            text.strip_prefix("1899-12-30T")
                .unwrap_or(text)
                .trim_end_matches("T00:00:00")
                .to_owned()
        }
        Data::DurationIso(text) => seconds(text).map_or_else(|| text.clone(), clock),
        Data::Error(error) => match error.to_string() {
            text if is_spreadsheet_error(&text) || is_not_available(&text) => text,
            text => format!("{ERROR_CELL} {text}"),
        },
        _ => value.to_string(),
    }
}

/// The length of a duration such as `PT08H30M00S`.
fn seconds(text: &str) -> Option<i64> {
    let mut rest = text.trim_start_matches('-').strip_prefix('P')?;
    let mut total = 0.0;
    for (mark, size) in [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if mark == 'H' && !rest.is_empty() {
            rest = rest.strip_prefix('T')?;
        }
        if let Some((count, after)) = rest.split_once(mark) {
            total += size * count.parse::<f64>().ok()?;
            rest = after;
        }
    }
    let sign = if text.starts_with('-') { -1 } else { 1 };
    rest.is_empty().then(|| sign * total.round() as i64)
}
