//! The events that have no logical content for a proof by bit-blasting.

use std::sync::LazyLock;

/// Sorted.
static NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("passed_over.txt").lines().collect());

pub(super) fn is_passed_over(event: &str) -> bool {
    NAMES.binary_search(&event).is_ok()
}
