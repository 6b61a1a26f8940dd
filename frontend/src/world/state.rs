//! The definitions of a book, and what each name means at each moment of it.

use super::cache::Cache;
use super::claims::Claim;
use super::includes::Includes;
use super::meaning::{Id, Item, Obstacle, Origin, Time, Unreadable};
use super::omission::Omission;
use super::scope::Timeline;
use super::settings::{Mode, Preference, Setting, Settings};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::files::Files;
use crate::reader::{PackageId, PackageTable};
use crate::source::{Source, Span, legible, locate};
use crate::syntax::{TEMPORARY, brief, parts};
use glassbox_circuits::{Circuit, Solver};
use glassbox_kernel::{Budget, Halt, Map, Set, Symbol, Value, scaled_depth};
use std::sync::Arc;

/// How deep terms, expansions and the constants that they need may nest, together.
pub(crate) const MAX_EXPANSION_DEPTH: usize = 40_000;
/// How many expansions one event, or one theorem, may take.
pub(crate) const MAX_EXPANSIONS: u64 = 1_000_000;

/// Does [`World::read_next_library`]. That takes making events, of which the world knows nothing.
pub(crate) type LibraryReader = fn(&mut World, bool) -> bool;

pub(crate) struct World {
    pub files: Files,
    pub sources: Vec<Arc<Source>>,
    /// Where each list was read, by its address. Holding the list keeps the address its own.
    spans: Map<usize, (Span, Value)>,
    /// Likewise, the `quote` forms that were written with a backquote.
    templates: Map<usize, Value>,
    pub packages: PackageTable,
    pub items: Vec<Item>,
    pub timeline: Timeline,
    /// The book's last definition of each name, in force or not, with its time.
    pub last_defined: Map<Symbol, (Id, Time)>,
    pub built_in: Map<Symbol, Id>,
    pub library: Map<Symbol, Id>,
    /// The `:program` functions that a library puts in the logic.
    pub admitted_by_libraries: Set<Id>,
    pub claims: Vec<Claim>,
    /// The claims that are the named book's theorems.
    pub attempted: Vec<usize>,
    pub obstacles: Vec<Obstacle>,
    pub omissions: Vec<Omission>,
    /// Whether ACL2 has been told to let a definition replace another.
    pub allows_redefinition: bool,
    /// How many definitions have differed from an earlier one.
    pub conflicts: usize,
    /// What each `Value::Foreign` in a form stands for.
    unreadable: Vec<Unreadable>,
    has_host_dependent_forms: bool,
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
    pub fn new(files: Files, budget: Budget, library_reader: LibraryReader) -> World {
        World {
            files,
            sources: Vec::new(),
            spans: Map::default(),
            templates: Map::default(),
            packages: PackageTable::new(),
            items: Vec::new(),
            timeline: Timeline::new(),
            last_defined: Map::default(),
            built_in: Map::default(),
            library: Map::default(),
            admitted_by_libraries: Set::default(),
            claims: Vec::new(),
            attempted: Vec::new(),
            obstacles: Vec::new(),
            omissions: Vec::new(),
            allows_redefinition: false,
            conflicts: 0,
            unreadable: Vec::new(),
            has_host_dependent_forms: false,
            warnings: Vec::new(),
            circuits: Vec::new(),
            cache_folder: None,
            solver: None,
            includes: Includes::default(),
            cache: Cache::default(),
            budget,
            expansions: 0,
            library_reader,
            depth: 0,
            temporaries: 0,
        }
    }

    pub fn now(&self) -> Time {
        self.timeline.now()
    }

    pub fn item(&self, id: Id) -> &Item {
        &self.items[id as usize]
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

    pub fn record_template(&mut self, term: &Value) {
        if let Value::Cons(pair) = term {
            self.templates
                .insert(Arc::as_ptr(pair).addr(), term.clone());
        }
    }

    pub fn is_template(&self, term: &Value) -> bool {
        matches!(term, Value::Cons(pair) if self.templates.contains_key(&Arc::as_ptr(pair).addr()))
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
        let opening = opening.strip_suffix(')').unwrap_or(&opening);
        let place = self.place(obstacle.span);
        if obstacle.form.pair().is_none() {
            return format!(
                "the event{place} was not understood: {}",
                obstacle.cause.message
            );
        }
        format!(
            "the event {opening} ...){place} was not understood: {}",
            obstacle.cause.message
        )
    }

    /// Stands in a form for a part that could not be read, which matters only if that part is used.
    pub fn unreadable(&mut self, part: Unreadable) -> Value {
        self.has_host_dependent_forms |= part.depends_on_host;
        self.unreadable.push(part);
        Value::Foreign(self.unreadable.len() as u32 - 1)
    }

    /// What this value stands for, if it could not be read.
    pub fn as_unreadable(&self, value: &Value) -> Option<&Unreadable> {
        let Value::Foreign(index) = value else {
            return None;
        };
        self.unreadable.get(*index as usize)
    }

    pub fn require_readable(&self, form: &Value) -> Result<()> {
        if self.unreadable.is_empty() {
            return Ok(());
        }
        let Some(part) = parts(form).find(|part| matches!(part, Value::Foreign(_))) else {
            return Ok(());
        };
        match self.as_unreadable(part) {
            Some(unreadable) => Err(unreadable.fault.clone()),
            None => fail!("a comma must be inside a backquote"),
        }
    }

    /// A part that only some hosts read moves its neighbours, so it matters even where it would itself be ignored.
    pub fn require_same_on_all_hosts(&self, form: &Value) -> Result<()> {
        if !self.has_host_dependent_forms {
            return Ok(());
        }
        match parts(form)
            .filter_map(|part| self.as_unreadable(part))
            .find(|part| part.depends_on_host)
        {
            Some(part) => Err(part.fault.clone()),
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
        let limit = scaled_depth(MAX_EXPANSION_DEPTH);
        if self.depth >= limit {
            let message =
                format!("terms and macro expansions nest deeper than the limit of {limit}");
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

    /// The names of the rules at a time, and of the functions that are to stay closed.
    pub fn rules_at(&self, time: Time) -> (Set<Symbol>, Vec<Symbol>) {
        let mut rules = Set::default();
        let mut closed = Vec::new();
        for setting in &self.timeline.at(time).settings {
            match setting {
                Setting::Rule(name, true) => _ = rules.insert(name.clone()),
                Setting::Rule(name, false) => _ = rules.remove(name),
                Setting::Uninterpreted(name, true) => closed.push(name.clone()),
                Setting::Uninterpreted(name, false) => closed.retain(|other| other != name),
                _ => {}
            }
        }
        (rules, closed)
    }

    /// What is in force at a time. The latest preference comes first.
    pub fn steering(&self, time: Time) -> (Option<Mode>, Settings, Vec<Preference>) {
        let mut mode = None;
        let mut settings = Settings::default();
        let mut preferences = Vec::new();
        for setting in &self.timeline.at(time).settings {
            match setting {
                Setting::Mode(chosen) => mode = Some(*chosen),
                Setting::Trace(shows_values) => settings.trace = Some(*shows_values),
                Setting::Break => settings.break_on_apply = true,
                Setting::Untrace => {
                    settings.trace = None;
                    settings.break_on_apply = false;
                }
                Setting::Memory(bytes) => settings.max_memory = Some(*bytes),
                Setting::Preferred(preference) => preferences.push(preference.clone()),
                Setting::Rule(..) | Setting::Uninterpreted(..) => {}
            }
        }
        preferences.reverse();
        (mode, settings, preferences)
    }
}
