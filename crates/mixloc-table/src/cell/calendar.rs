//! Writing dates and times as labels, which sort in their order.

/// A time of day or a duration, as `08:30:00`.
pub(crate) fn clock(seconds: i64) -> String {
    let (sign, seconds) = (if seconds < 0 { "-" } else { "" }, seconds.unsigned_abs());
    format!(
        "{sign}{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}

/// A moment counted from the start of 1970, as `2024-05-01` or `2024-05-01T08:30:00`.
pub(crate) fn moment(seconds: i64) -> String {
    // Years are counted from March, so that a leap day ends one. 1970 is 719,468 days from year 0.
    let mut day = seconds.div_euclid(86_400) + 719_468;
    let mut year = 400 * day.div_euclid(146_097);
    day = day.rem_euclid(146_097);
    for (years, days, most) in [(100, 36_524, 3), (4, 1461, 24), (1, 365, 3)] {
        let whole = (day / days).min(most);
        (year, day) = (year + years * whole, day - days * whole);
    }
    let mut month = 2;
    for days in [31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31] {
        if day < days {
            break;
        }
        (month, day) = (month + 1, day - days);
    }
    let date = format!(
        "{:04}-{:02}-{:02}",
        year + month / 12,
        month % 12 + 1,
        day + 1
    );
    match seconds.rem_euclid(86_400) {
        0 => date,
        time => format!("{date}T{}", clock(time)),
    }
}

/// Whether `text` starts as `2024-05-01` does.
pub(crate) fn is_iso_date(text: &str) -> bool {
    let fits = |(byte, shape): (u8, u8)| {
        if shape == b'-' {
            byte == b'-'
        } else {
            byte.is_ascii_digit()
        }
    };
    text.len() >= 10 && text.bytes().zip(*b"0000-00-00").all(fits)
}

#[cfg(test)]
mod tests {
    use super::moment;

    /// The values are from Python's `datetime`.
    #[test]
    fn moments_follow_the_gregorian_calendar() {
        for (seconds, text) in [
            (0, "1970-01-01"),
            (-1, "1969-12-31T23:59:59"),
            (951_782_400, "2000-02-29"),
            (4_107_542_400, "2100-03-01"),
            (-12_219_379_200, "1582-10-14"),
            (1_714_552_200, "2024-05-01T08:30:00"),
        ] {
            assert_eq!(moment(seconds), text);
        }
    }
}
