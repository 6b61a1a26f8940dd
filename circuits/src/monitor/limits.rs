//! How large a monitor may be.

/// The most states, and the most ways through all their decisions.
pub(crate) const MAX_STATES: usize = 20_000;
pub(super) const MAX_PATHS: usize = 400_000;
