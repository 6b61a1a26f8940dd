//! Proves finite ACL2 theorems by bit-blasting, and writes a certificate for each, which a small checker verifies.
//!
//! ```
//! use glassbox::{Book, Prover, Verdict};
//!
//! let book = Book::from_source("parity.lisp", "
//!     (defun parity (x) (logand (logcount x) 1))
//!     (def-gl-thm parity-of-xor
//!       :hyp (and (unsigned-byte-p 32 a) (unsigned-byte-p 32 b))
//!       :concl (equal (parity (logxor a b)) (logxor (parity a) (parity b))))")?;
//! let store = tempfile::tempdir()?;
//! let report = Prover::new(store.path()).prove(&book, "parity-of-xor")?;
//! assert_eq!(report.verdict, Verdict::Proved);
//!
//! let verified = glassbox::verify(store.path(), report.certificate.ok_or("no certificate")?)?;
//! assert!(verified.assumptions.is_empty() && verified.statement.contains("PARITY"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod book;
mod cli;
mod error;
mod prover;
mod report;
mod verify;

pub use book::Book;
#[doc(hidden)]
pub use cli::run_command_line;
pub use error::Error;
pub use glassbox_prover::{Engine, Verdict};
pub use glassbox_symbolic::custom as counterpart;
pub use prover::Prover;
pub use report::{Address, Counterexample, Report};
pub use verify::{Verified, verify};
