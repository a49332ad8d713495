//! What the stored values of a Parquet column stand for.

use ::parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use ::parquet::schema::types::ColumnDescriptor;

use crate::typed::field::{Meaning, Time};

/// How stored values become cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Plain,
    Unsigned,
    /// A whole number, and how many of its digits are decimals.
    Decimal(i32),
    Half,
    Uuid,
    Unread,
}

pub(super) fn of(column: &ColumnDescriptor) -> (Meaning, Form) {
    use ConvertedType as Old;
    let time = |time| (Meaning::Time(time), Form::Plain);
    let moment = |parts| time(Time::Moment { epoch: 0, parts });
    let clock = |parts| time(Time::Clock { parts });
    let unread = |what| (Meaning::Unreadable(what), Form::Unread);
    let parts = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1000,
        TimeUnit::MICROS => 1_000_000,
        TimeUnit::NANOS => 1_000_000_000,
    };
    // Older files have only the converted type.
    match (
        column.logical_type_ref(),
        column.converted_type(),
        column.physical_type(),
    ) {
        _ if column.max_rep_level() > 0 => unread("lists"),
        (Some(LogicalType::Timestamp(stamp)), ..) => moment(parts(&stamp.unit)),
        (Some(LogicalType::Time(time)), ..) => clock(parts(&time.unit)),
        (Some(LogicalType::Float16), ..) => (Meaning::Single, Form::Half),
        (Some(LogicalType::Uuid), ..) => (Meaning::Text, Form::Uuid),
        (Some(LogicalType::Geometry(_) | LogicalType::Geography(_)), ..) => unread("shapes"),
        (_, Old::DECIMAL, _) => (Meaning::Number, Form::Decimal(column.type_scale())),
        (_, Old::UINT_32 | Old::UINT_64, _) => (Meaning::Number, Form::Unsigned),
        (_, Old::DATE, _) => time(Time::Days { epoch: 0 }),
        (_, Old::TIMESTAMP_MILLIS, _) => moment(1000),
        (_, Old::TIMESTAMP_MICROS, _) | (.., Type::INT96) => moment(1_000_000),
        (_, Old::TIME_MILLIS, _) => clock(1000),
        (_, Old::TIME_MICROS, _) => clock(1_000_000),
        (_, Old::BSON | Old::INTERVAL, _) | (.., Type::FIXED_LEN_BYTE_ARRAY) => {
            unread("binary data")
        }
        (.., Type::BYTE_ARRAY) => (Meaning::Text, Form::Plain),
        (.., Type::BOOLEAN) => (Meaning::Boolean, Form::Plain),
        (.., Type::FLOAT) => (Meaning::Single, Form::Plain),
        (.., Type::DOUBLE | Type::INT32 | Type::INT64) => (Meaning::Number, Form::Plain),
    }
}

/// `whole` over ten to the power `scale`, correctly rounded.
pub(super) fn decimal(whole: i128, scale: i32) -> f64 {
    match (i64::try_from(whole), u32::try_from(scale)) {
        // Both are exact as floats, so that one division rounds correctly.
        (Ok(whole), Ok(scale @ ..=18)) if whole.unsigned_abs() < 1 << 53 => {
            whole as f64 / 10_u64.pow(scale) as f64
        }
        _ => format!("{whole}e{}", -i64::from(scale))
            .parse()
            .unwrap_or(f64::INFINITY),
    }
}

/// The same for a whole number in two's complement, highest byte first. Past 38 digits it is
/// infinite, which is refused where a number is needed.
pub(super) fn long_decimal(bytes: &[u8], scale: i32) -> f64 {
    let sign = -i128::from(bytes.first().is_some_and(|&first| first >= 0x80));
    let push = |sum: i128, &byte: &u8| Some(sum.checked_mul(256)? + i128::from(byte));
    bytes
        .iter()
        .try_fold(sign, push)
        .map_or(f64::INFINITY, |whole| decimal(whole, scale))
}

/// A float of 16 bits: a sign, five of exponent and ten of fraction.
pub(super) fn half(bytes: &[u8]) -> f64 {
    let bits = bytes
        .iter()
        .rev()
        .fold(0, |sum, &byte| sum << 8 | i32::from(byte));
    let fraction = f64::from(bits & 1023);
    let size = match bits >> 10 & 31 {
        0 => fraction * 2_f64.powi(-24),
        31 if fraction > 0.0 => f64::NAN,
        31 => f64::INFINITY,
        exponent => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}
