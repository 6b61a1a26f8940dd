//! Working with ACL2: having it read a book, and answering its clause processor.

mod cache;
pub(super) mod clause;
mod read;
mod session;
pub(super) mod setup;

pub(super) use read::load;

/// The book that both the reader and the bridge are built on.
const HAND_OVER: &str = include_str!("../../../acl2/hand-over.lisp");
