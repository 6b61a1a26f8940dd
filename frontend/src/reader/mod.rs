//! From the bytes of a file to forms. It knows nothing of what a form means.

mod backquote;
mod checksum;
mod context;
mod features;
mod forms;
mod number;
mod package;
pub(crate) mod serialized;
mod text;

pub(crate) use checksum::checksum;
pub(crate) use context::Context;
pub(crate) use features::Features;
pub(crate) use forms::Reader;
pub(crate) use number::foreign_numeral;
pub(crate) use package::{PackageId, PackageTable};
pub(crate) use text::ends_token;
