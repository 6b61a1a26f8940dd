//! What is in force at each moment of a book. A moment is a snapshot, which shares its structure with the one before.

use super::meaning::{BookId, Id, Time};
use super::settings::Setting;
use glassbox_kernel::{Symbol, Value};
use std::path::PathBuf;

/// What the local events of an included book may have defined. They were skipped, but its `make-event`s saw them.
#[derive(Clone, Default)]
pub(crate) struct Hidden {
    pub names: imbl::HashSet<Symbol>,
    pub anything: bool,
}

impl Hidden {
    pub fn may_have(&self, name: &Symbol) -> bool {
        self.anything || self.names.contains(name)
    }
}

/// The first event of each kind that was not understood, as an index among the world's obstacles.
#[derive(Clone, Copy, Default)]
pub(crate) struct Doubts {
    /// It may have defined any name that was free.
    pub defining: Option<usize>,
    /// The same, but it was local, so no certificate records what it did.
    pub local: Option<usize>,
    /// It may have changed what any name means.
    pub changing: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub names: imbl::HashMap<Symbol, Id>,
    /// The index of each theorem among the world's claims.
    pub claims: imbl::HashMap<Symbol, usize>,
    pub settings: imbl::Vector<Setting>,
    /// The books that are included, whether or not they have been read.
    pub books: imbl::HashSet<BookId>,
    /// The `:program` functions that have since been put in the logic.
    pub admitted: imbl::HashSet<Id>,
    /// The folders of `add-include-book-dir!`.
    pub folders: imbl::HashMap<Value, PathBuf>,
    pub doubts: Doubts,
    /// Whether an event has made names of its own, which no library has and which are not known here.
    pub has_unlisted_names: bool,
    /// Whether a function with no body has constraints that are not known here.
    pub has_unlisted_constraints: bool,
    /// Set only in the scope of a `make-event` of an included book: that book, and what it hides.
    pub sealed: Option<(BookId, Hidden)>,
}

#[derive(Clone)]
pub(crate) enum Change {
    Define(Symbol, Id),
    Claim(Symbol, usize),
    Steer(Setting),
    Include(BookId),
    Admit(Id),
    /// With no path, the keyword stands for nothing again.
    Folder(Value, Option<PathBuf>),
    Doubt(Doubts),
    UnlistedNames,
    UnlistedConstraints,
}

impl Scope {
    fn apply(&mut self, change: Change) {
        match change {
            Change::Define(name, id) => {
                self.names.insert(name, id);
            }
            Change::Claim(name, index) => {
                self.claims.insert(name, index);
            }
            Change::Steer(setting) => self.settings.push_back(setting),
            Change::Include(book) => {
                self.books.insert(book);
            }
            Change::Admit(id) => {
                self.admitted.insert(id);
            }
            Change::Folder(keyword, Some(path)) => {
                self.folders.insert(keyword, path);
            }
            Change::Folder(keyword, None) => {
                self.folders.remove(&keyword);
            }
            Change::Doubt(new) => {
                self.doubts.defining = self.doubts.defining.or(new.defining);
                self.doubts.local = self.doubts.local.or(new.local);
                self.doubts.changing = self.doubts.changing.or(new.changing);
            }
            Change::UnlistedConstraints => self.has_unlisted_constraints = true,
            Change::UnlistedNames => self.has_unlisted_names = true,
        }
    }
}

/// A moment to which the book may go back.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot {
    pub time: Time,
    /// How long the journal was.
    changes: usize,
}

pub(crate) struct Timeline {
    /// The scope at each time. The last is in force now.
    scopes: Vec<Scope>,
    /// The start of each open `encapsulate`.
    open: Vec<Snapshot>,
    /// The changes since the outermost began. Each lasts until the `encapsulate` that is so many levels deep ends.
    journal: Vec<(Change, usize)>,
}

impl Timeline {
    pub fn new() -> Timeline {
        Timeline {
            scopes: vec![Scope::default()],
            open: Vec::new(),
            journal: Vec::new(),
        }
    }

    pub fn now(&self) -> Time {
        self.scopes.len() as Time - 1
    }

    pub fn at(&self, time: Time) -> &Scope {
        &self.scopes[time as usize]
    }

    pub fn current(&self) -> &Scope {
        self.at(self.now())
    }

    /// How many `encapsulate`s are open, which is the level of a local event.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Starts a moment that is like the last, and gives its scope to be changed.
    pub fn advance(&mut self) -> &mut Scope {
        self.scopes.push_mut(self.current().clone())
    }

    /// Makes a change that lasts until the `encapsulate` that is `level` deep ends, or at level 0 for good.
    pub fn change(&mut self, change: Change, level: usize) {
        if !self.open.is_empty() {
            self.journal.push((change.clone(), level));
        }
        self.advance().apply(change);
    }

    /// Whether a book is included, and for no shorter than a change at this level lasts.
    pub fn keeps_included(&self, book: BookId, level: usize) -> bool {
        let Some(start) = self.open.get(level) else {
            return self.current().books.contains(&book);
        };
        let lasts = |(change, own): &(Change, usize)| {
            matches!(change, Change::Include(other) if *other == book) && *own <= level
        };
        self.at(start.time).books.contains(&book) || self.journal[start.changes..].iter().any(lasts)
    }

    /// The time of a scope that is never in force.
    pub fn aside(&mut self, scope: Scope) -> Time {
        let current = self.current().clone();
        self.scopes.extend([scope, current]);
        self.now() - 1
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            time: self.now(),
            changes: self.journal.len(),
        }
    }

    pub fn restore(&mut self, snapshot: Snapshot) {
        self.journal.truncate(snapshot.changes);
        self.scopes.push(self.at(snapshot.time).clone());
    }

    pub fn begin_encapsulate(&mut self) {
        self.open.push(self.snapshot());
    }

    /// Goes back to its start and, like ACL2's second pass, makes again the changes that are not local.
    pub fn end_encapsulate(&mut self) {
        let level = self.depth();
        let Some(start) = self.open.pop() else { return };
        if self.journal[start.changes..]
            .iter()
            .any(|(_, own)| *own >= level)
        {
            let mut lasting = self.journal.split_off(start.changes);
            lasting.retain(|(_, own)| *own < level);
            let mut scope = self.at(start.time).clone();
            for (change, _) in &lasting {
                scope.apply(change.clone());
            }
            self.scopes.push(scope);
            self.journal.extend(lasting);
        }
        if self.open.is_empty() {
            self.journal.clear();
        }
    }

    /// Drops from now on the doubts that have arisen since a moment, unless they are about local events.
    pub fn settle_doubts(&mut self, since: Snapshot) {
        let before = self.at(since.time).doubts;
        let doubts = &mut self.advance().doubts;
        doubts.defining = before.defining;
        doubts.changing = before.changing;
        for (change, _) in &mut self.journal[since.changes..] {
            if let Change::Doubt(doubts) = change {
                doubts.defining = None;
                doubts.changing = None;
            }
        }
    }

    /// The scopes of these times, to be told what was learnt of them later.
    pub fn past(&mut self, times: std::ops::Range<Time>) -> &mut [Scope] {
        &mut self.scopes[times.start as usize..times.end as usize]
    }
}
