//! The values of flags.

use std::time::Duration;

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds".into())
}

pub(super) fn size(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let digits = upper.trim_end_matches(char::is_alphabetic);
    let unit = match upper[digits.len()..]
        .trim_end_matches('B')
        .trim_end_matches('I')
    {
        "" => Some(1u64),
        "K" => Some(1 << 10),
        "M" => Some(1 << 20),
        "G" => Some(1 << 30),
        _ => None,
    };
    let bytes = digits
        .parse::<f64>()
        .ok()
        .zip(unit)
        .map(|(number, unit)| number * unit as f64);
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("expected a positive number, which K, M or G may follow".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units_in_either_case() {
        assert_eq!(
            ["512", "2k", "1.5M", "4G", "4GiB"].map(|text| size(text).unwrap()),
            [512, 2048, 3 << 19, 4 << 30, 4 << 30]
        );
        assert!(
            ["", "0", "-1G", "4T", "G", "nan"]
                .iter()
                .all(|text| size(text).is_err())
        );
    }
}
