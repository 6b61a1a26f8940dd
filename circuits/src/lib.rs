//! Reads AIGER and Verilog into netlists. It knows nothing of books or engines.
//!
//! No certificate can show that a netlist is the circuit in a file, so these readers are trusted for the statement.
//! One that is not sure refuses.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.
//!
//! ```
//! let netlist = glassbox_circuits::aiger::parse("not.aag", b"aag 1 1 0 1 0\n2\n3\n").unwrap();
//! assert_eq!(netlist.outputs[0].literal, !netlist.inputs[0].literal);
//! ```

pub mod aiger;
mod buses;
mod error;
mod files;
mod interface;
pub mod model;
mod monitor;
mod netlist;
mod sorter;
pub mod terms;
mod unknowns;
pub mod verilog;

pub use buses::{Part, Selection};
pub use error::{Error, Result};
pub use files::SourceFile;
pub use interface::{Circuit, Connection, Port, Wiring};
pub use netlist::{Latch, Name, Netlist, Reading, Signal, Unknown, cone};
pub use unknowns::{Answer, Exposure, Solver};
