//! From the forms of a book to changes of the world.

mod built_in_libraries;
mod certificate;
mod circuit;
mod claims;
mod declarations;
mod definitions;
mod handed;
mod imports;
mod loader;
mod obstacles;
mod passed_over;
mod run;
mod signatures;
mod steering;
mod understand;
