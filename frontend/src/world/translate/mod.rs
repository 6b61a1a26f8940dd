//! From forms to terms. These files call each other: translating a form runs its macros and constants, and running
//! one of those translates its body.

mod guards;
mod link;
mod local;
mod terms;
mod viewed;

pub(crate) use link::{EVENT_VALUE, EXPANSION_MEMORY, MAKE_EVENT_TIME};
pub(crate) use terms::Translator;
pub(crate) use viewed::Viewed;
