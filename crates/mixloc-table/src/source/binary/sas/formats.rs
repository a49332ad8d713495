//! Telling dates and times from other numbers, by the format that SAS shows them in.

use crate::typed::field::{Meaning, Time};

/// The start of 1960, in seconds from 1970.
const EPOCH: i64 = -315_619_200;

const DAYS: &str = "DATE DAY DOWNAME JULDAY JULIAN MONNAME MONTH MONYY NENGO MINGUO NLDATE QTR QTRR \
    WEEKDATE WEEKDATX WEEKDAY WEEKU WEEKV WEEKW WORDDATE WORDDATX YEAR YYMON EURDFDD EURDFDE \
    EURDFMY EURDFWDX EURDFWKX B8601DA E8601DA IS8601DA";
/// These may be followed by a letter for their separator, as in `YYMMDDD`.
const SEPARATED_DAYS: &str = "DDMMYY MMDDYY YYMMDD MMYY YYMM YYQ YYQR";
const MOMENTS: &str = "DATETIME DATEAMPM DTDATE DTMONYY DTWKDATX DTYEAR DTYYQC MDYAMPM NLDATM \
    EURDFDT B8601DN B8601DT B8601DX B8601DZ B8601LX E8601DN E8601DT E8601DX E8601DZ E8601LX \
    IS8601DN IS8601DT IS8601DZ";
const CLOCKS: &str = "TIME TIMEAMPM TOD HHMM HOUR MMSS NLTIME B8601LZ B8601TM B8601TZ E8601LZ \
    E8601TM E8601TZ IS8601LZ IS8601TM IS8601TZ";

/// The name of a format, without the width that some writers leave in it.
pub(super) fn name_of(format: &str) -> String {
    let name = format
        .trim()
        .trim_end_matches(|c: char| c == '.' || c.is_ascii_digit());
    name.to_ascii_uppercase()
}

/// What a number shown in `format` stands for.
pub(super) fn meaning(format: &str) -> Meaning {
    let name = name_of(format);
    let is_in = |list: &str, name: &str| list.split(' ').any(|known| known == name);
    let stem = name
        .strip_suffix(['B', 'C', 'D', 'N', 'P', 'S'])
        .unwrap_or(&name);
    if is_in(DAYS, &name) || is_in(SEPARATED_DAYS, &name) || is_in(SEPARATED_DAYS, stem) {
        Meaning::Time(Time::Days { epoch: EPOCH })
    } else if is_in(MOMENTS, &name) {
        Meaning::Time(Time::Moment {
            epoch: EPOCH,
            parts: 1,
        })
    } else if is_in(CLOCKS, &name) {
        Meaning::Time(Time::Clock { parts: 1 })
    } else {
        Meaning::Number
    }
}
