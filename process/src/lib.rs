//! The one way to run an outside program, such as Yosys, ACL2 or a solver: under a [`Budget`](glassbox_kernel::Budget),
//! in a [`Scratch`] folder, and so that nothing of it outlives us.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.
//!
//! ```
//! # #[cfg(unix)] {
//! let scratch = glassbox_process::Scratch::new().unwrap();
//! let mut command = std::process::Command::new("touch");
//! command.arg("made").current_dir(scratch.path());
//! let status = glassbox_process::run(command, &Default::default()).unwrap();
//! assert!(status.success() && scratch.path().join("made").exists());
//! # }
//! ```

mod draft;
mod family;
mod program;
mod registry;
mod scratch;

pub use draft::Draft;
pub use program::{Failure, Program, run};
pub use registry::end_all;
pub use scratch::Scratch;
