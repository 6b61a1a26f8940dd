//! Shows people, and other people's tools, what a store's certificates prove. None of it decides a verdict: that is
//! always the checker's word.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod auditor;
mod dossier;
mod drawing;
mod export;
mod forms;
mod layout;
mod listing;
mod markup;
mod measure;
mod page;
mod replay;
mod standalone;
mod sugar;
mod summary;
mod words;

pub use auditor::Auditor;
pub use dossier::Dossier;
pub use export::export;
pub use page::{Row, page};
pub use replay::replay;
pub use summary::summary;
pub use words::{counted, name_line};
