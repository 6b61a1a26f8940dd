//! Books that ACL2 has read. ACL2 hands over translated terms, and here they become events for the usual loader.

mod answer;
mod apply;
mod function;
mod install;
mod library;
mod patterns;
mod place;
mod terms;

pub use answer::Answer;
pub(crate) use install::install;
pub use place::fault_at_form;
