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

mod binders;
mod book;
mod circuit;
mod definitions;
mod diagnostic;
mod events;
mod hints;
mod imports;
mod include;
mod lambda_list;
mod link;
mod macros;
mod number;
mod package;
mod prelude;
mod reader;
mod serialized;
mod shapes;
mod source;
mod steering;
mod syntax;
mod theorem;
mod translate;
mod world;

pub use book::{Book, Heading, LoadOptions};
pub use circuit::{Circuit, Port};
pub use diagnostic::Diagnostic;
pub use shapes::Binding;
pub use source::Position;
pub use steering::{Mode, Settings};
pub use theorem::{Body, Case, Preferred, Theorem};
