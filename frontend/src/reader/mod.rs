//! From the bytes of a file to forms. It knows nothing of what a form means.

mod backquote;
mod context;
mod forms;
mod number;
mod package;
pub(crate) mod serialized;

pub(crate) use context::Context;
pub(crate) use forms::{Reader, ends_token};
pub(crate) use package::{PackageId, PackageTable};
