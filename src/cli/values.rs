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

/// `K/N`, as the remainder and the modulus of a theorem's position.
pub(super) fn shard(text: &str) -> Result<(usize, usize), String> {
    match text
        .split_once('/')
        .map(|(k, n)| (k.parse::<usize>(), n.parse()))
    {
        Some((Ok(k), Ok(n))) if (1..=n).contains(&k) => Ok((k - 1, n)),
        _ => Err("expected K/N, with K from 1 to N".into()),
    }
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

    #[test]
    fn shards_count_from_one() {
        assert_eq!((shard("1/3"), shard("3/3")), (Ok((0, 3)), Ok((2, 3))));
        assert!(
            ["0/3", "4/3", "1/0", "2", "a/b"]
                .iter()
                .all(|text| shard(text).is_err())
        );
    }
}
