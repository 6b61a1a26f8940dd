//! From forms to terms. These files call each other: translating a form runs its macros and constants, and running
//! one of those translates its body.

mod link;
mod terms;
mod viewed;

pub(crate) use link::{EXPANSION_MEMORY, MAKE_EVENT_TIME};
pub(crate) use terms::{Translator, is_special};
pub(crate) use viewed::Viewed;
