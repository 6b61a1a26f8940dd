//! From a form to a form: the macros that are written in Rust, and the lambda lists of those that are not.

pub(crate) mod auto_bindings;
mod binders;
mod call;
mod lambda_list;
mod table;

pub(crate) use call::{Call, Context};
pub(crate) use lambda_list::{LambdaList, count};
pub(crate) use table::{find, find_core, names};
