//! Shows people, and other people's tools, what a store's certificates prove. None of it decides a verdict: that is
//! always the checker's word.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod auditor;
mod changes;
mod circuit;
mod dossier;
mod export;
pub mod json;
pub mod junit;
mod layout;
mod listing;
mod manifest;
mod measure;
mod pack;
mod page;
mod replay;
mod replay_design;
mod rereading;
mod row;
mod second_checker;
mod standalone;
mod summary;
mod traces;
mod waveform;
mod words;

pub use auditor::Auditor;
pub use dossier::Dossier;
pub use export::export;
pub use manifest::Manifest;
pub use pack::write_pack;
pub use page::Page;
pub use replay::{is_remembered, replay};
pub use replay_design::replay_property;
pub use row::{Policy, Row, RowKind};
pub use second_checker::SecondChecker;
pub use summary::summary;
pub use traces::Traces;
pub use waveform::Waveform;
pub use words::{counted, name_line, shell_line, with_codes};
