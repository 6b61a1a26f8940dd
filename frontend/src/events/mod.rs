//! From the forms of a book to changes of the world.

mod circuit;
mod claims;
mod definitions;
mod imports;
mod loader;
mod obstacles;
mod passed_over;
mod run;
mod steering;
mod understand;

pub(crate) use loader::Loader;
