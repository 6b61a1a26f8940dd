//! Which system books are built in.

pub(super) const GL: &str = "centaur/gl/";
/// Its source is never read.
pub(super) const FGL: &str = "centaur/fgl/";
/// The system books that are built in: those whose names begin like this.
const BUILT_IN: [&str; 18] = [
    GL,
    "arithmetic",
    "centaur/aig/",
    "centaur/bitops/",
    FGL,
    "centaur/fty/",
    "centaur/misc/memory-mgmt",
    "centaur/misc/numlist",
    "centaur/satlink/",
    "centaur/ubdds/",
    "ihs/",
    "misc/assert",
    "misc/definline",
    "misc/eval",
    "std/",
    "tools/bstar",
    "tools/rulesets",
    "xdoc/",
];

pub(super) fn is_built_in_library(name: &str) -> bool {
    BUILT_IN.iter().any(|start| name.starts_with(start))
}
