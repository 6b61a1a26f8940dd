//! Gathers all that a design can read, as copies for the scratch folder.
//!
//! Yosys sees only those. So no path of the user's is in a script, no file of ours can stand in for one of the
//! user's, and the copies are all that the cache's key and a report's manifest must cover.

use super::design::{Design, Parameter};
use super::free;
use super::lexer::{self, Kind, Token};
use super::memory_file;
use super::place::{PREFIX, Place};
use super::pragmas::{self, View};
use super::words::has_assertion;
use crate::error::{Error, Result, fail};
use crate::files::{self, SourceFile, legible};
use glassbox_kernel::{Map, Set};
use std::path::{Component, Path, PathBuf};

/// How far above its folder the name of a memory's file may climb, where a parameter holds it.
pub(super) const MAX_CLIMB: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Verilog,
    SystemVerilog,
    Included,
    Memory,
}

pub(super) struct FileCopy {
    /// Its path from the folder in which Yosys runs.
    pub name: String,
    pub role: Role,
    pub path: PathBuf,
    source: Option<SourceFile>,
    /// Why there is no copy. That matters only if the design turns out to read the file.
    problem: Option<Error>,
    simulated: Vec<u8>,
    synthesized: Vec<u8>,
    translate_off: Option<Place>,
}

impl FileCopy {
    pub fn text(&self, view: View) -> Option<&[u8]> {
        match view {
            _ if self.problem.is_some() => None,
            View::Synthesis if self.translate_off.is_some() => Some(&self.synthesized),
            _ => Some(&self.simulated),
        }
    }
}

#[derive(Default)]
pub(super) struct Sources {
    /// The design's own files come first, in their order.
    pub copies: Vec<FileCopy>,
    /// The folders of the design's own files.
    folders: Vec<PathBuf>,
    include_folders: Vec<PathBuf>,
    /// The text of the first copy, if the command defines macros.
    prelude: Option<String>,
    is_formal: bool,
    numbers: Map<(PathBuf, Role), usize>,
    /// Where each is declared.
    pub modules: Map<String, Place>,
    has_module_named_by_macro: bool,
    /// Each string of the design, and the folder of its file.
    strings: Vec<(Vec<u8>, PathBuf)>,
    /// Whether some `$readmem` takes the name of its file from a parameter or an expression.
    has_indirect_load: bool,
}

fn folder_of(path: &Path) -> PathBuf {
    path.parent().unwrap_or(Path::new("")).to_owned()
}

/// Two paths to one file have the same identity.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Sources {
    /// `is_formal` readies them for [`View::Formal`], in place of the other views.
    pub fn gather(design: &Design, is_formal: bool) -> Result<Sources> {
        let mut sources = Sources {
            include_folders: design.include_folders.clone(),
            is_formal,
            ..Sources::default()
        };
        if !design.defines.is_empty() {
            sources.prelude = Some(design.prelude()?);
            sources.push(format!("{PREFIX}0.sv"), "-D".into(), Role::SystemVerilog);
        }
        for path in &design.files {
            let is_sv = path.extension().is_some_and(|end| {
                end.eq_ignore_ascii_case("sv") || end.eq_ignore_ascii_case("svh")
            });
            let role = if is_sv {
                Role::SystemVerilog
            } else {
                Role::Verilog
            };
            sources.folders.push(folder_of(path));
            sources.enlist(path.clone(), role);
        }
        let own_files = sources.copies.len();
        // Copying one file may enlist more.
        let mut number = 0;
        while number < sources.copies.len() {
            match sources.copy(number) {
                Ok(()) => {}
                Err(fault) if number < own_files => return Err(sources.explain(fault)),
                Err(fault) => sources.copies[number].problem = Some(fault),
            }
            number += 1;
        }
        sources.check_top(&design.top)?;
        if is_formal {
            sources.allow_assertions();
        }
        if sources.has_indirect_load {
            sources.add_files_that_strings_name(design);
        }
        Ok(sources)
    }

    /// Verilog has no assertions, so a `.v` file that has some, or may include some, is read as SystemVerilog.
    fn allow_assertions(&mut self) {
        let has_some = |copy: &FileCopy| has_assertion(&lexer::tokens(&copy.simulated));
        let mut included = self.copies.iter().filter(|it| it.role == Role::Included);
        let are_included = included.any(has_some);
        for copy in self.copies.iter_mut().filter(|it| it.role == Role::Verilog) {
            let includes = lexer::tokens(&copy.simulated)
                .iter()
                .any(|it| it.is("`include"));
            if has_some(copy) || includes && are_included {
                copy.role = Role::SystemVerilog;
                copy.name = copy.name.replace(".v", ".sv");
            }
        }
    }

    fn check_top(&self, top: &str) -> Result<()> {
        if top.is_empty() || self.has_module_named_by_macro || self.modules.contains_key(top) {
            return Ok(());
        }
        let mut modules: Vec<String> = self.modules.keys().cloned().collect();
        modules.sort();
        let listed = if modules.is_empty() {
            "none".into()
        } else {
            modules.join(", ")
        };
        let fault = Error::new(format!(
            "the design has no module {top}\n  modules: {listed}"
        ));
        Err(fault.among(top, modules))
    }

    /// Gives a file its number, if it has none.
    fn enlist(&mut self, path: PathBuf, role: Role) -> usize {
        let key = (identity(&path), role);
        if let Some(&known) = self.numbers.get(&key) {
            return known;
        }
        let number = self.copies.len();
        let extension = match role {
            Role::Verilog => "v",
            Role::SystemVerilog => "sv",
            Role::Included => "vh",
            Role::Memory => "mem",
        };
        self.numbers.insert(key, number);
        self.push(format!("{PREFIX}{number}.{extension}"), path, role)
    }

    fn push(&mut self, name: String, path: PathBuf, role: Role) -> usize {
        self.copies.push(FileCopy {
            name,
            role,
            path,
            source: None,
            problem: None,
            simulated: Vec::new(),
            synthesized: Vec::new(),
            translate_off: None,
        });
        self.copies.len() - 1
    }

    fn copy(&mut self, number: usize) -> Result<()> {
        let path = self.copies[number].path.clone();
        let shown = path.display().to_string();
        let text = match self.prelude.take() {
            Some(prelude) => prelude.into_bytes(),
            None => {
                let (bytes, source) = files::read(&path)?;
                self.copies[number].source = Some(source);
                files::decode(&shown, &bytes)?
            }
        };
        if self.copies[number].role == Role::Memory {
            self.copies[number].simulated = memory_file::normalize(&shown, &text)?;
            return Ok(());
        }
        let mut text = self.redirect(&lexer::tokens(&text), number, &folder_of(&path))?;
        if self.is_formal {
            text = free::with_attributes(&lexer::tokens(&text));
        }
        let tokens = lexer::tokens(&text);
        let view = if self.is_formal {
            View::Formal
        } else {
            View::Simulation
        };
        let simulated = pragmas::clean(&tokens, number, view)?;
        let copy = &mut self.copies[number];
        copy.simulated = simulated.text;
        copy.translate_off = simulated.first_translate_off;
        if copy.translate_off.is_some() {
            copy.synthesized = pragmas::clean(&tokens, number, View::Synthesis)?.text;
        }
        Ok(())
    }

    /// The text, with the name of a copy in place of each file that it includes or loads.
    fn redirect(&mut self, tokens: &[Token], file: usize, folder: &Path) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let mut awaited = None;
        for (at, token) in tokens.iter().enumerate() {
            let place = Place {
                file,
                line: token.line,
            };
            if token.kind == Kind::Text
                && let Some(role) = awaited.take()
            {
                let path = self
                    .locate(token.quoted(), folder)
                    .map_err(|it| place.fault(it))?;
                let number = self.enlist(path, role);
                text.extend(format!("\"{}\"", self.copies[number].name).into_bytes());
                continue;
            }
            text.extend(token.text);
            if token.is_blank() {
                continue;
            }
            let mut following = tokens[at + 1..].iter().filter(|it| !it.is_blank());
            if token.kind == Kind::Text {
                self.strings
                    .push((token.quoted().to_vec(), folder.to_owned()));
            } else if token.is("module") || token.is("macromodule") {
                self.note_module(&tokens[at + 1..], place);
            } else if token.is("`include") {
                if following.next().is_none_or(|name| name.kind != Kind::Text) {
                    return Err(place.fault("`include needs the name of its file in double quotes"));
                }
                awaited = Some(Role::Included);
            } else if token.is("$readmemh") || token.is("$readmemb") {
                match following.take(3).collect::<Vec<_>>()[..] {
                    [_, name, comma] if name.kind == Kind::Text && comma.is(",") => {
                        awaited = Some(Role::Memory)
                    }
                    _ => self.has_indirect_load = true,
                }
            }
        }
        Ok(text)
    }

    fn note_module(&mut self, after_keyword: &[Token], place: Place) {
        let is_name = |it: &&Token| !it.is_blank() && !it.is("automatic") && !it.is("static");
        let Some(name) = after_keyword.iter().find(is_name) else {
            return;
        };
        if name.kind == Kind::Directive {
            self.has_module_named_by_macro = true;
        } else {
            let name = name.text.strip_prefix(b"\\").unwrap_or(name.text);
            self.modules.insert(legible(name), place);
        }
    }

    /// A name is looked for beside the file that holds it, in each folder of `-I`, and then beside the design's own
    /// files. If those last leave a choice, no tool's choice is surer than another's.
    fn locate(&self, name: &[u8], folder: &Path) -> Result<PathBuf> {
        let name = legible(name);
        let beside = folder.join(&name);
        if beside.is_file() {
            return Ok(beside);
        }
        let mut listed = self.include_folders.iter().map(|it| it.join(&name));
        if let Some(path) = listed.find(|it| it.is_file()) {
            return Ok(path);
        }
        let mut found = self
            .folders
            .iter()
            .map(|it| it.join(&name))
            .filter(|it| it.is_file());
        let Some(first) = found.next() else {
            return Ok(beside);
        };
        if let Some(other) = found.find(|other| identity(other) != identity(&first)) {
            fail!("{name:?} may be {} or {}", first.display(), other.display());
        }
        Ok(first)
    }

    /// A string in a parameter may be compared or used as bits, so it must stay as it is, and name the copy.
    fn add_files_that_strings_name(&mut self, design: &Design) {
        let mut strings = std::mem::take(&mut self.strings);
        for (_, value) in &design.parameters {
            if let Parameter::Text(text) = value {
                strings.push((
                    text.clone(),
                    self.folders.first().cloned().unwrap_or_default(),
                ));
            }
        }
        for (name, folder) in strings {
            let is_plain = !name.contains(&b'\\') && std::str::from_utf8(&name).is_ok();
            if is_plain && self.locate(&name, &folder).is_ok_and(|path| path.is_file()) {
                self.add_memory_file(&legible(&name), &folder);
            }
        }
    }

    /// Copies a memory's file under the very name that the design has for it.
    pub fn add_memory_file(&mut self, name: &str, folder: &Path) {
        let located = self.locate(name.as_bytes(), folder);
        let path = located.clone().unwrap_or_else(|_| folder.join(name));
        let is_namesake = |copy: &&mut FileCopy| steps(&copy.name) == steps(name);
        let mut problem = located.err();
        for other in self.copies.iter_mut().filter(is_namesake) {
            if identity(&other.path) != identity(&path) {
                let cause = format!(
                    "{name:?} may be {} or {}",
                    other.path.display(),
                    path.display()
                );
                other.problem = Some(Error::new(cause));
                problem = other.problem.clone();
            }
        }
        if self.copies.iter().any(|copy| copy.name == name) {
            return;
        }
        let number = self.push(name.into(), path, Role::Memory);
        if !stays_in_scratch(name) {
            let cause = format!(
                "a parameter can name the file of a memory only by a short relative path, not {name:?}"
            );
            problem = Some(Error::new(cause));
        }
        if problem.is_none() {
            problem = self.copy(number).err();
        }
        self.copies[number].problem = problem;
    }

    /// Why a file of this name has no copy, if it was sought.
    pub fn problem(&self, name: &str) -> Option<Error> {
        let copy = self.copies.iter().find(|copy| copy.name == name)?;
        copy.problem.clone()
    }

    /// Whether two directives or declarations give a unit of time, in different words.
    pub fn has_several_time_units(&self) -> bool {
        let mut units = Set::default();
        for copy in self.copies.iter().filter(|it| it.role != Role::Memory) {
            let tokens = lexer::tokens(&copy.simulated);
            for (at, token) in tokens.iter().enumerate() {
                if !token.is("`timescale") && !token.is("timeunit") {
                    continue;
                }
                let rest = tokens[at + 1..].iter();
                let unit = rest.take_while(|it| it.kind != Kind::LineBreak && !it.is(";"));
                let words = unit.filter(|it| !it.is_blank()).flat_map(|it| it.text);
                units.insert(words.copied().collect::<Vec<u8>>());
            }
        }
        units.len() > 1
    }

    pub fn first_translate_off(&self) -> Option<Place> {
        self.copies.iter().find_map(|copy| copy.translate_off)
    }

    pub fn files(&self) -> Vec<SourceFile> {
        let copied = self.copies.iter().filter(|copy| copy.problem.is_none());
        copied.filter_map(|copy| copy.source.clone()).collect()
    }

    /// A message, with the user's own path for each name such as `glassbox-3.sv`.
    pub fn restore_paths(&self, text: &str) -> String {
        let mut pieces = text.split(PREFIX);
        let mut restored = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (number, rest) = piece.split_once('.').unwrap_or_default();
            match number
                .parse()
                .ok()
                .and_then(|number: usize| self.copies.get(number))
            {
                Some(copy) => {
                    restored += &copy.path.display().to_string();
                    restored += rest.trim_start_matches(|it: char| it.is_ascii_lowercase());
                }
                None => {
                    restored += PREFIX;
                    restored += piece;
                }
            }
        }
        restored
    }

    /// Puts a fault in the user's terms. If it speaks of a file that has no copy, it says why.
    pub fn explain(&self, mut fault: Error) -> Error {
        for copy in &self.copies {
            if let Some(problem) = &copy.problem
                && fault.message.contains(&copy.name)
                && fault.message != problem.message
            {
                fault.notes.push(problem.message.clone());
            }
        }
        fault.message = self.restore_paths(&fault.message);
        for note in &mut fault.notes {
            *note = self.restore_paths(note);
        }
        fault
    }
}

fn steps(name: &str) -> Vec<Component<'_>> {
    let components = Path::new(name).components();
    components
        .filter(|step| *step != Component::CurDir)
        .collect()
}

/// Whether a copy of this name would lie in the scratch folder, apart from our own files.
fn stays_in_scratch(name: &str) -> bool {
    let steps = steps(name);
    let climb = steps
        .iter()
        .take_while(|step| **step == Component::ParentDir)
        .count();
    let is_free_name = |step: &Component| match step {
        Component::Normal(name) => !name.to_string_lossy().starts_with(PREFIX),
        _ => false,
    };
    climb <= MAX_CLIMB && climb < steps.len() && steps[climb..].iter().all(is_free_name)
}
