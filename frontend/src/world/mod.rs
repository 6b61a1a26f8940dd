//! What each name means at each moment of a book. It knows nothing of the events that gave it that meaning.

mod cache;
mod claims;
mod draft;
mod hints;
mod includes;
mod meaning;
mod names;
mod omission;
mod parse;
pub(crate) mod prelude;
mod scope;
mod settings;
mod state;
mod translate;

pub(crate) use cache::Purpose;
pub(crate) use claims::{Claim, Kind, theorem_kind};
pub(crate) use draft::Draft;
pub(crate) use includes::Includes;
pub(crate) use meaning::{BookId, Id, Item, Meaning, Obstacle, Origin, Time, View};
pub(crate) use names::{is_acl2s, is_built_in, is_core};
pub use omission::{Omission, OmissionKind};
pub(crate) use parse::{parse_constant, parse_functions, parse_macro};
pub(crate) use scope::{Change, Doubts, Hidden, Snapshot};
pub use settings::{Mode, Settings};
pub(crate) use settings::{Preference, Setting};
pub(crate) use state::World;
pub(crate) use translate::{EVENT_VALUE, EXPANSION_MEMORY, MAKE_EVENT_TIME, Translator, Viewed};
