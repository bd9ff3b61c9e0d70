//! Estimated times, in words.

const UNITS: [(&str, f64); 6] = [
    ("years", 31_557_600.0),
    ("days", 86_400.0),
    ("hours", 3600.0),
    ("minutes", 60.0),
    ("s", 1.0),
    ("ms", 1e-3),
];

/// The count, and the largest unit of which there are at least two. One second is enough.
fn count_of(seconds: f64) -> (String, &'static str) {
    let (unit, length) = UNITS
        .into_iter()
        .find(|&(_, length)| seconds >= if length > 1.0 { 2.0 * length } else { length })
        .unwrap_or(UNITS[5]);
    match seconds / length {
        count if count < 20.0 => (format!("{:.0}", count.max(1.0)), unit),
        // More digits would claim too much.
        count if count < 1e4 => (format!("{count:.1e}").parse::<f64>().unwrap_or(count).to_string(), unit),
        count => (format!("{count:.0e}"), unit),
    }
}

pub(crate) fn time(seconds: f64) -> String {
    let (count, unit) = count_of(seconds);
    format!("{count} {unit}")
}

pub(crate) fn time_range((least, most): (f64, f64)) -> String {
    match [least, most].map(count_of) {
        [least, most] if least == most => format!("{} {}", most.0, most.1),
        [least, most] if least.1 == most.1 => format!("{} to {} {}", least.0, most.0, most.1),
        _ => format!("{} to {}", time(least), time(most)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_names_a_common_unit_once_and_has_at_most_two_digits() {
        let ranges =
            [(0.0, 0.456), (3.0, 40.0), (2000.0, 20_000.0), (5.0, 5.2), (1e12, 1e14)].map(time_range);
        assert_eq!(ranges, ["1 to 460 ms", "3 to 40 s", "33 minutes to 6 hours", "5 s", "3e4 to 3e6 years"]);
    }
}
