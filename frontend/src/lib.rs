//! Reads ACL2 books into statements. It decides only what is stated: the checker prints that back.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.
//!
//! ```
//! use glassbox_frontend::{Book, LoadOptions};
//! use glassbox_kernel::{Budget, on_deep_stack};
//!
//! let text = b"(defthm doubling (implies (unsigned-byte-p 8 x) (equal (+ x x) (ash x 1))))";
//! let theorem = on_deep_stack(|| {
//!     let mut book = Book::from_source("doubling.lisp", text, &LoadOptions::default(), &Budget::default())?;
//!     book.elaborate(0, &Budget::default())
//! });
//! assert_eq!(theorem.unwrap().unwrap().statement.variables.len(), 1);
//! ```

// Imports run one way: sorted_lines, source, diagnostic, syntax and files; then reader, macros, world, events, theorem, acl2 and book.
pub mod acl2;
mod book;
mod diagnostic;
mod events;
mod files;
mod macros;
mod reader;
mod sorted_lines;
mod source;
mod syntax;
mod theorem;
mod world;

pub use book::{Book, Heading, LoadOptions};
pub use diagnostic::Diagnostic;
pub use files::SourceFile;
pub use glassbox_circuits::{Answer, Circuit, Port};
pub use source::Position;
pub use theorem::{Binding, Body, Case, Lemma, Preferred, Role, Theorem, Theory};
pub use world::{Mode, Omission, OmissionKind, Settings};
