//! How the solver refers to a clause.

use glassbox_kernel::Lit;

/// Where a clause begins in the arena: its length, its glue, then its literals, of which the first two are watched.
pub type Place = u32;

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause. While it is true, the clause needs no visit.
    pub blocker: Lit,
    pub place: Place,
}
