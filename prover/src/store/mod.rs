//! Writes a store, and finds what one holds. `objects/` is all that the checker reads; the rest is hints.

mod bundle;
mod contents;
mod durable;
mod files;
mod folder;
mod garbage;
mod index;
mod labels;

pub use bundle::Bundle;
pub use contents::{Contents, Kind, Label, MANIFEST_HEADER, Object, is_prefix, open, unusable};
pub use durable::sync;
pub use files::{remove, write_named, write_whole};
pub use folder::Folder;
pub use garbage::{Condition, Garbage};
pub use labels::{PortLabel, PortLabels};
