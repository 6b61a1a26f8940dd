//! Reads Verilog and SystemVerilog, with the meaning that a simulator gives them.
//!
//! 1. `sources` copies all that the design reads to a scratch folder, under plain names.
//! 2. `slang` has Yosys read the copies with slang. Where Yosys lacks that, `plain` allows a list of constructs, and
//!    hands those to `read_verilog`. Either way the result is RTLIL, which is Yosys's own language.
//! 3. `scheduling` refuses a design whose values depend on when a simulator runs its processes.
//! 4. `rtlil` writes an `x` wherever a pragma leaves a value open.
//! 5. Yosys runs `flatten.ys`, and `cells` reads the gates that it writes.
//!
//! For a design that is proved for all time, `storage` reads them in place of `cells`, and `assertions` goes round
//! these steps.

mod assertions;
mod cache;
mod cells;
mod design;
mod file_list;
mod free;
mod job;
mod json;
mod lexer;
mod memory_file;
mod place;
mod plain;
mod pragmas;
mod read;
mod rtlil;
mod scheduling;
mod slang;
mod sources;
mod storage;
mod top;
mod units;
mod words;
mod yosys;

pub use design::{Design, Parameter};
pub use read::read;
pub(crate) use read::{read_assertions, read_hardware};
