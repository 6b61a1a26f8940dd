//! The definitions of a book, and what each name means at each moment of it.

use super::cache::Cache;
use super::claims::Claim;
use super::includes::Includes;
use super::meaning::{History, Id, Item, Life, Meaning, Obstacle, Origin, Time, View};
use super::prelude::{self, Entry};
use super::settings::{Mode, Preference, Setting, Settings};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::reader::{PackageId, PackageTable};
use crate::source::{Source, Span, legible, locate};
use crate::syntax::{TEMPORARY, brief, parts};
use glassbox_circuits::{Circuit, Solver};
use glassbox_kernel::{Budget, Halt, Map, Symbol, Value};
use std::sync::Arc;

/// How deep terms, expansions and the constants that they need may nest, together.
pub(crate) const MAX_EXPANSION_DEPTH: usize = 40_000;
/// How many expansions one event, or one theorem, may take.
pub(crate) const MAX_EXPANSIONS: u64 = 1_000_000;

/// Does [`World::read_next_library`]. That takes making events, of which the world knows nothing.
pub(crate) type LibraryReader = fn(&mut World, bool) -> bool;

pub(crate) struct World {
    pub sources: Vec<Arc<Source>>,
    /// Where each list was read, by its address. Holding the list keeps the address its own.
    spans: Map<usize, (Span, Value)>,
    pub packages: PackageTable,
    pub items: Vec<Item>,
    pub names: Map<Symbol, History<Id>>,
    pub built_in: Map<Symbol, Id>,
    pub library: Map<Symbol, Id>,
    pub claims: Vec<Claim>,
    pub claim_names: Map<Symbol, History<usize>>,
    /// The claims that are the named book's theorems.
    pub attempted: Vec<usize>,
    pub settings: History<Setting>,
    pub lives: Vec<Life>,
    /// For each open `encapsulate`, the lives that may end with it.
    pub locals: Vec<Vec<usize>>,
    pub now: Time,
    pub obstacles: Vec<Obstacle>,
    /// Why each `Value::Foreign` in a form could not be read.
    unreadable: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub circuits: Vec<Arc<Circuit>>,
    pub cache_folder: Option<std::path::PathBuf>,
    pub solver: Option<Solver>,
    pub includes: Includes,
    pub cache: Cache,
    pub budget: Budget,
    pub expansions: u64,
    library_reader: LibraryReader,
    depth: usize,
    temporaries: u64,
}

impl World {
    pub fn new(includes: Includes, budget: Budget, library_reader: LibraryReader) -> World {
        World {
            sources: Vec::new(),
            spans: Map::default(),
            packages: PackageTable::new(),
            items: Vec::new(),
            names: Map::default(),
            built_in: Map::default(),
            library: Map::default(),
            claims: Vec::new(),
            claim_names: Map::default(),
            attempted: Vec::new(),
            settings: Vec::new(),
            lives: Vec::new(),
            locals: Vec::new(),
            now: 0,
            obstacles: Vec::new(),
            unreadable: Vec::new(),
            warnings: Vec::new(),
            circuits: Vec::new(),
            cache_folder: None,
            solver: None,
            includes,
            cache: Cache::default(),
            budget,
            expansions: 0,
            library_reader,
            depth: 0,
            temporaries: 0,
        }
    }

    pub fn item(&self, id: Id) -> &Item {
        &self.items[id as usize]
    }

    /// Starts a life now.
    pub fn begin(&mut self, level: usize) -> usize {
        self.now += 1;
        self.lives.push(Life {
            times: self.now..Time::MAX,
            level: usize::MAX,
        });
        self.prolong(self.lives.len() - 1, level);
        self.lives.len() - 1
    }

    /// Lets a life last at least as long as one of this level.
    pub fn prolong(&mut self, life: usize, level: usize) {
        if level < self.lives[life].level {
            self.lives[life].level = level;
            if level > 0 {
                self.locals[level - 1].push(life);
            }
        }
    }

    pub fn end_encapsulate(&mut self) {
        let level = self.locals.len();
        self.now += 1;
        for life in self.locals.pop().unwrap_or_default() {
            if self.lives[life].level == level {
                self.lives[life].times.end = self.now;
            }
        }
    }

    /// The entries in force at a time, the latest first.
    pub fn in_force<'a, T>(
        &self,
        history: Option<&'a History<T>>,
        time: Time,
    ) -> impl Iterator<Item = &'a (T, usize)> {
        history
            .into_iter()
            .flatten()
            .rev()
            .filter(move |(_, life)| self.lives[*life].times.contains(&time))
    }

    /// The book's own definition of a name.
    pub fn own(&self, name: &Symbol, view: View) -> Option<Id> {
        let View::Book(time) = view else { return None };
        self.in_force(self.names.get(name), time)
            .next()
            .map(|(id, _)| *id)
    }

    /// What a name means, unless it is a primitive or a macro written in Rust.
    pub fn lookup(&mut self, name: &Symbol, view: View) -> Result<Option<Id>> {
        if let Some(id) = self.own(name, view) {
            return Ok(Some(id));
        }
        if let Some(entry) = prelude::find(name) {
            return self.built_in(entry).map(Some);
        }
        if view == View::Prelude {
            return Ok(None);
        }
        while !self.library.contains_key(name) && self.read_next_library(true) {}
        Ok(self.library.get(name).copied())
    }

    pub fn built_in(&mut self, entry: &Entry) -> Result<Id> {
        let name = entry.symbol()?;
        if !self.built_in.contains_key(&name) {
            for (name, meaning) in entry.read(self.items.len() as Id, &mut self.packages)? {
                self.built_in.insert(name.clone(), self.items.len() as Id);
                self.items.push(Item {
                    name,
                    meaning,
                    view: View::Prelude,
                    span: Span::NOWHERE,
                    origin: None,
                });
            }
        }
        let Some(id) = self.built_in.get(&name) else {
            fail!("the built-in definition of {name} has another name")
        };
        Ok(*id)
    }

    /// Reads the source of one more built-in library, if there is one. GL's is large, and comes last.
    pub fn read_next_library(&mut self, even_gl: bool) -> bool {
        (self.library_reader)(self, even_gl)
    }

    pub fn add_source(&mut self, name: &str, bytes: &[u8]) -> Result<(Arc<Source>, u32)> {
        let source = Source::decode(name, bytes)
            .map_err(|cause| Diagnostic::new(format!("{name}: {cause}")))?;
        let source = Arc::new(source);
        self.sources.push(source.clone());
        Ok((source, self.sources.len() as u32 - 1))
    }

    pub fn is_from_system(&self, id: Id) -> bool {
        self.includes
            .system_sources
            .contains(&self.item(id).span.source)
    }

    /// Whether the book has included a built-in library other than GL.
    pub fn names_a_library(&self) -> bool {
        self.includes
            .library_lives
            .iter()
            .any(|life| self.lives[*life].times.contains(&self.now))
    }

    /// Like [`World::lookup`], but a name that is missing or refused is an error.
    pub fn resolve(&mut self, kind: &str, name: &Symbol, view: View) -> Result<Id> {
        let Some(id) = self.lookup(name, view)? else {
            let mut fault = Diagnostic::new(format!(
                "the {kind} {} is not defined",
                brief(&Value::Symbol(name.clone()))
            ));
            fault.undefined = Some(name.clone());
            return Err(fault);
        };
        match &self.item(id).meaning {
            Meaning::Refused(fault) | Meaning::Doubtful(fault) => Err(fault.clone()),
            _ => Ok(id),
        }
    }

    pub fn package(&mut self, name: &[u8]) -> Result<PackageId> {
        loop {
            if let Some(package) = self.packages.find(name) {
                return Ok(package);
            } else if !self.read_next_library(true) {
                let name = legible(&name[..name.len().min(80)]);
                let mut fault = Diagnostic::new(format!("the package {name} is not defined"));
                let tried = |obstacle: &&Obstacle| {
                    obstacle.form.elements().nth(1) == Some(&Value::string(name.as_bytes()))
                };
                if let Some(obstacle) = self.obstacles.iter().find(tried) {
                    fault = fault.note(|| self.blame(obstacle));
                }
                return Err(fault.suggest(&name, self.packages.names()));
            }
        }
    }

    pub fn record_span(&mut self, form: &Value, span: Span) {
        if let Value::Cons(pair) = form
            && span.source != Span::NOWHERE.source
        {
            self.spans
                .entry(Arc::as_ptr(pair).addr())
                .or_insert_with(|| (span, form.clone()));
        }
    }

    /// Where a form was read. An atom, or a list that a macro made, counts as being at `around`.
    pub fn span_of(&self, form: &Value, around: Span) -> Span {
        let Value::Cons(pair) = form else {
            return around;
        };
        self.spans
            .get(&Arc::as_ptr(pair).addr())
            .map_or(around, |(span, _)| *span)
    }

    /// Narrows a span to the first token in it that spells this name, if there is one.
    pub fn span_of_name(&self, name: &[u8], around: Span) -> Span {
        let Some(source) = self.sources.get(around.source as usize) else {
            return around;
        };
        let text = &source.text[around.start as usize..around.end as usize];
        let mut start = around.start;
        for token in text
            .split(|&byte| crate::reader::ends_token(byte) || byte == b':')
            .take(10_000)
        {
            if token.eq_ignore_ascii_case(name) {
                return Span { start, ..around };
            }
            start += token.len() as u32 + 1;
        }
        around
    }

    /// A place, to follow a noun: " at FILE:LINE:COLUMN", or nothing for what is built in.
    pub fn place(&self, span: Span) -> String {
        locate(&self.sources, span)
            .map(|position| format!(" at {position}"))
            .unwrap_or_default()
    }

    pub fn trace_origin(&self, mut fault: Diagnostic, origin: &Option<Arc<Origin>>) -> Diagnostic {
        for origin in
            std::iter::successors(origin.as_deref(), |origin| origin.outer.as_deref()).take(100)
        {
            fault = fault.note(|| match &origin.expanding {
                Some(name) => format!("in the expansion of {name}{}", self.place(origin.span)),
                None => format!("in a file included{}", self.place(origin.span)),
            });
        }
        fault
    }

    pub fn blame(&self, obstacle: &Obstacle) -> String {
        let opening = brief(&Value::list(
            obstacle
                .form
                .elements()
                .take(2)
                .cloned()
                .collect::<Vec<_>>(),
        ));
        let (opening, place) = (
            opening.strip_suffix(')').unwrap_or(&opening),
            self.place(obstacle.span),
        );
        format!(
            "the event {opening} ...){place} was not understood: {}",
            obstacle.cause.message
        )
    }

    /// Stands in a form for a part that could not be read, which matters only if that part is used.
    pub fn unreadable(&mut self, fault: Diagnostic, span: Span) -> Value {
        self.unreadable.push(fault.at(&self.sources, span));
        Value::Foreign(self.unreadable.len() as u32 - 1)
    }

    pub fn require_readable(&self, form: &Value) -> Result<()> {
        if self.unreadable.is_empty() {
            return Ok(());
        }
        match parts(form).find_map(|part| {
            if let Value::Foreign(index) = part {
                Some(*index)
            } else {
                None
            }
        }) {
            Some(index) if (index as usize) < self.unreadable.len() => {
                Err(self.unreadable[index as usize].clone())
            }
            Some(_) => fail!("a comma must be inside a backquote"),
            None => Ok(()),
        }
    }

    /// A variable that differs from every other.
    pub fn temporary(&mut self, name: &str) -> Value {
        self.temporaries += 1;
        Value::symbol(
            format!("{TEMPORARY}{}", self.temporaries).as_bytes(),
            name.as_bytes(),
        )
    }

    /// Counts one expansion.
    pub fn step(&mut self) -> Result<()> {
        self.expansions += 1;
        if self.expansions > MAX_EXPANSIONS {
            return Err(Diagnostic::limit(
                Halt::Size,
                format!("this takes more than the limit of {MAX_EXPANSIONS} expansions"),
            ));
        }
        if self.expansions.is_multiple_of(256) {
            Ok(self.budget.check()?)
        } else {
            Ok(())
        }
    }

    pub fn descend(&mut self) -> Result<()> {
        if self.depth == MAX_EXPANSION_DEPTH {
            let message = format!(
                "terms and macro expansions nest deeper than the limit of {MAX_EXPANSION_DEPTH}"
            );
            return Err(Diagnostic::limit(Halt::Depth, message));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Does one level of recursive work.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut World) -> Result<T>) -> Result<T> {
        self.descend()?;
        let result = work(self);
        self.ascend();
        result
    }
}

impl World {
    /// What is in force at a time. The latest preference comes first.
    pub fn steering(&self, time: Time) -> (Option<Mode>, Settings, Vec<Preference>) {
        let (mut mode, mut settings, mut preferences, mut untraced) =
            (None, Settings::default(), Vec::new(), false);
        for (setting, _) in self.in_force(Some(&self.settings), time) {
            match setting {
                Setting::Mode(chosen) => mode = mode.or(Some(*chosen)),
                Setting::Trace(values) if !untraced => {
                    settings.trace = settings.trace.or(Some(*values))
                }
                Setting::Break if !untraced => settings.break_on_apply = true,
                Setting::Trace(_) | Setting::Break | Setting::Untrace => untraced = true,
                Setting::Memory(bytes) => {
                    settings.max_memory = settings.max_memory.or(Some(*bytes))
                }
                Setting::Preferred(preference) => preferences.push(preference.clone()),
            }
        }
        (mode, settings, preferences)
    }
}
