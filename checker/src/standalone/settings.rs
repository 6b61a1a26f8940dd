//! The options of drat-trim that bear on a check.

#[derive(Clone, Copy, Default)]
pub(super) struct Settings {
    /// Whether the proof is binary. By default its first bytes tell.
    pub binary: Option<bool>,
    pub ignore_deletions: bool,
    /// Whether a step must follow by RUP.
    pub forbid_rat: bool,
}
