//! Makes the events of each theorem that ACL2 handed over: the definitions that it reaches, its lemmas, and itself.
//!
//! Between two theorems ACL2's world may lose definitions, which were local or undone, and gain others of the same
//! names. Then each is withdrawn here, with all that rests on it, and is defined again when it is next reached.

use super::answer::{Answer, Handed, Place, Role, malformed};
use super::function::{Function, Functions, Kind};
use super::patterns::call_of;
use super::place::form_after;
use super::terms::{Names, UNKNOWN_WITNESS, Written};
use super::{apply, library};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::{Span, legible};
use crate::syntax::{Form, call, core_name, definable, form, keyword_name, quote};
use crate::world::{Meaning, View, World, is_acl2s, is_core, prelude};
use glassbox_kernel::{Map, Packages, Primitive, Set, Symbol, Value};
use petgraph::graph::DiGraph;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Fills an empty world. `book` is what messages call the file that ACL2 read.
pub(crate) fn install(world: &mut World, answer: &Answer, book: &Path) -> Result<()> {
    let theorems = answer.theorems()?;
    let mut installer = Installer {
        world,
        book,
        names: names(&theorems)?,
        handed: Functions::default(),
        functions: Functions::default(),
        replaced: Vec::new(),
        known: Set::default(),
        claims: Map::default(),
        sources: Map::default(),
    };
    for theorem in &theorems {
        let span = installer.span(&theorem.place);
        let installed = installer.theorem(theorem, span);
        installed.map_err(|fault| fault.at(&installer.world.sources, span))?;
    }
    for unproved in answer.unproved()? {
        let span = installer.span(&unproved.place);
        let name = legible(unproved.name.name());
        installer.world.omit_handed(unproved.kind, name, book, span);
    }
    Ok(())
}

/// As in the built-in reader, `F$INLINE` goes by the name of its macro `F`, if nothing else ever has that name.
fn names(theorems: &[Handed]) -> Result<Names> {
    let mut all = Set::default();
    for description in theorems.iter().flat_map(|theorem| &theorem.functions) {
        let (name, _) = description.pair().ok_or_else(|| malformed(description))?;
        let own = core_name(name);
        if own == UNKNOWN_WITNESS || apply::INVENTED.contains(&own) {
            fail!("the name {name} is glassbox's own");
        }
        all.insert(definable(name)?);
    }
    let mut names = Names::default();
    for name in &all {
        if let Some(stem) = name.name().strip_suffix(b"$INLINE")
            && let Ok(stem) = definable(&Value::symbol(name.package(), stem))
            && stem.package() == name.package()
            && !stem.name().starts_with(b"GLASSBOX-")
            && !all.contains(&stem)
            && !is_acl2s(&stem)
        {
            names.renamed.insert(name.clone(), stem);
        }
    }
    Ok(names)
}

fn symbol(name: &Symbol) -> Value {
    Value::Symbol(name.clone())
}

struct Installer<'a> {
    world: &'a mut World,
    book: &'a Path,
    names: Names,
    /// The latest description that ACL2 gave of each function.
    handed: Functions,
    /// The same, but for those that are `replaced` for the sake of `apply$`.
    functions: Functions,
    replaced: Vec<Symbol>,
    /// The functions that the world has now, as built-in ones or by an event.
    known: Set<Symbol>,
    /// The theorems that it has now.
    claims: Map<Symbol, Written>,
    sources: Map<PathBuf, u32>,
}

impl Installer<'_> {
    fn theorem(&mut self, theorem: &Handed, span: Span) -> Result<()> {
        self.world.budget.check()?;
        self.define_packages(theorem)?;
        self.update_functions(theorem)?;
        for name in theorem.withdrawn.iter().chain([&theorem.name]) {
            self.withdraw_claim(name);
        }

        if theorem.has_axioms {
            self.world.timeline.advance().has_unlisted_constraints = true;
        }

        let mut events = Vec::new();
        for term in theorem.terms() {
            let callees = self.names.write(term)?.callees;
            self.define(&callees, &mut events)?;
        }
        for lemma in &theorem.lemmas {
            let formula = self.names.write(&lemma.formula)?;
            self.claim(&lemma.name, formula, &mut events);
        }
        for event in &events {
            self.world
                .make_handed(event, self.book, false, Span::NOWHERE)?;
        }

        let mut events = vec![Value::NIL];
        for setting in self.settings(theorem)? {
            events.push(form!["LOCAL", setting]);
        }
        events.push(self.statement(theorem)?);
        self.withdraw_claim(&theorem.name);
        let event = call("ENCAPSULATE", &events);
        self.world.make_handed(&event, self.book, true, span)?;
        let formula = self.names.write(&theorem.formula)?;
        self.claims.insert(theorem.name.clone(), formula);
        Ok(())
    }

    fn define_packages(&mut self, theorem: &Handed) -> Result<()> {
        for (name, imports) in &theorem.packages {
            let Value::String(name) = name else {
                return Err(malformed(name));
            };
            if !Packages::BUILT_IN.contains(&&name[..]) {
                let imports = imports.elements().cloned().collect();
                self.world.packages.define(name, &imports)?;
            }
            self.names.packages.insert(name.to_vec());
        }
        Ok(())
    }

    /// Brings the functions up to ACL2's world at this theorem.
    fn update_functions(&mut self, theorem: &Handed) -> Result<()> {
        let mut wanted = Functions::default();
        for name in std::mem::take(&mut self.replaced) {
            if let Some(function) = self.handed.0.get(&name) {
                wanted.0.insert(name, function.clone());
            }
        }
        let witness = Function::unknown(UNKNOWN_WITNESS, form!["NAME"]);
        for description in theorem.functions.iter().chain([&witness]) {
            let function = Rc::new(Function::parse(description, &self.names)?);
            let name = function.name.clone();
            self.handed.0.insert(name.clone(), function.clone());
            wanted.0.insert(name, function);
        }
        for description in apply::descriptions(theorem, &self.handed, &self.names)? {
            let function = Rc::new(Function::parse(&description, &self.names)?);
            self.replaced.push(function.name.clone());
            wanted.0.insert(function.name.clone(), function);
        }

        let mut changed = Vec::new();
        for (name, function) in &wanted.0 {
            let old = self.functions.0.get(name);
            if old.is_some_and(|old| old.description != function.description) {
                changed.push(name.clone());
            }
        }
        if !changed.is_empty() {
            self.withdraw_functions(self.functions.dependents(changed));
        }
        self.functions.0.extend(wanted.0);
        Ok(())
    }

    fn withdraw_functions(&mut self, stale: Set<Symbol>) {
        for name in &stale {
            if self.known.remove(name) {
                let spelling = self.names.spelling(name);
                self.world.timeline.advance().names.remove(&spelling);
            }
        }
        let is_stale = |formula: &Written| formula.callees.iter().any(|name| stale.contains(name));
        let claims = self.claims.iter().filter(|(_, formula)| is_stale(formula));
        let names: Vec<Symbol> = claims.map(|(name, _)| name.clone()).collect();
        for name in names {
            self.withdraw_claim(&name);
        }
    }

    fn withdraw_claim(&mut self, name: &Symbol) {
        if self.claims.remove(name).is_some() {
            self.world.timeline.advance().claims.remove(name);
        }
    }

    /// Adds the event of a theorem that is not to be proved here, unless the world has it.
    fn claim(&mut self, name: &Symbol, formula: Written, events: &mut Vec<Value>) {
        let known = self.claims.get(name);
        if known.is_some_and(|known| known.form == formula.form) {
            return;
        }
        self.withdraw_claim(name);
        events.push(form!["DEFTHM", symbol(name), &formula.form]);
        self.claims.insert(name.clone(), formula);
    }

    /// Whether a call of the function's name, with no definition of the book's own, means this very function.
    fn is_built_in(&mut self, function: &Function) -> Result<bool> {
        let spelling = self.names.spelling(&function.name);
        let is_primitive = Primitive::named(core_name(&symbol(&spelling)).as_bytes()).is_some();
        let is_function = match prelude::find(&spelling) {
            Some(entry) => {
                let id = self.world.built_in(entry)?;
                let item = self.world.item(id);
                item.name == spelling && matches!(item.meaning, Meaning::Function { .. })
            }
            None => false,
        };
        Ok((is_primitive || is_function) && library::is_original(function, &self.functions)?)
    }

    /// For a function that has the name of a built-in one, which no event could replace.
    fn refuse(&mut self, name: Symbol) {
        let message =
            format!("{name} is not ACL2's own function, and glassbox has one of that name");
        self.world
            .refuse_handed(name.clone(), Diagnostic::new(message), self.book);
        self.known.insert(name);
    }

    /// The functions that these reach and that need an event, in cliques. A clique comes after those that it calls.
    fn cliques(&mut self, roots: &[Symbol]) -> Result<Vec<Vec<Rc<Function>>>> {
        let mut graph = DiGraph::<Rc<Function>, ()>::new();
        let mut nodes = Map::default();
        let mut pending = roots.to_vec();
        while let Some(name) = pending.pop() {
            if self.known.contains(&name) || nodes.contains_key(&name) {
                continue;
            }
            let function = self.functions.get(&name)?.clone();
            if self.is_built_in(&function)? {
                self.known.insert(name);
                continue;
            }
            if is_core(&name) {
                self.refuse(name);
                continue;
            }
            pending.extend(linked(&function).cloned());
            nodes.insert(name, graph.add_node(function));
        }
        for node in graph.node_indices() {
            let function = graph[node].clone();
            for other in linked(&function).filter_map(|name| nodes.get(name)) {
                graph.add_edge(node, *other, ());
            }
        }
        let mut cliques = Vec::new();
        for component in petgraph::algo::kosaraju_scc(&graph) {
            let mut clique: Vec<_> = component.iter().map(|node| graph[*node].clone()).collect();
            clique.sort_by_cached_key(|function| rank(function));
            cliques.push(clique);
        }
        Ok(cliques)
    }

    /// Adds the events that define these functions and all that they reach.
    fn define(&mut self, roots: &[Symbol], events: &mut Vec<Value>) -> Result<()> {
        for clique in self.cliques(roots)? {
            // The constraints of an earlier one may have brought it in.
            if self.known.contains(&clique[0].name) {
                continue;
            }
            let names = clique.iter().map(|function| function.name.clone());
            self.known.extend(names);
            if let Kind::Defined { .. } | Kind::Program = clique[0].kind {
                let definitions: Vec<Value> = clique.iter().map(|own| self.defun(own)).collect();
                events.push(call("MUTUAL-RECURSION", &definitions));
            } else {
                let event = self.encapsulate(&clique[0])?;
                events.push(event);
            }
        }
        Ok(())
    }

    fn defun(&self, function: &Function) -> Value {
        let name = symbol(&self.names.spelling(&function.name));
        let formals = &function.formals;
        let Kind::Defined { body, memoized, .. } = &function.kind else {
            let mode = form!["DECLARE", form!["XARGS", "::MODE", "::PROGRAM"]];
            return form!["DEFUN", name, formals, mode, "NIL"];
        };
        if *memoized {
            let declaration = form!["DECLARE", form!["GLASSBOX-MEMOIZE"]];
            return form!["DEFUN", name, formals, declaration, &body.form];
        }
        form!["DEFUN", name, formals, &body.form]
    }

    /// The event of a function with no body. A primitive that the kernel lacks is one with unknown constraints.
    fn encapsulate(&mut self, function: &Function) -> Result<Value> {
        let name = self.names.spelling(&function.name);
        let inputs: Vec<Value> = function.formals.elements().map(|_| "*".form()).collect();
        let signatures = form![form![call(symbol(&name), &inputs), "=>", "*"]];
        let Kind::Constrained(Some(constraints)) = &function.kind else {
            return Ok(form!["PARTIAL-ENCAPSULATE", signatures, "NIL"]);
        };
        let mut events = vec![signatures];
        for (index, constraint) in constraints.iter().enumerate() {
            self.define(&constraint.formula.callees, &mut events)?;
            let suffix = format!(" constraint {}", index + 1);
            let invented =
                Value::symbol(name.package(), &[name.name(), suffix.as_bytes()].concat());
            let name = constraint.name.clone().unwrap_or(definable(&invented)?);
            self.withdraw_claim(&name);
            self.claim(&name, constraint.formula.clone(), &mut events);
        }
        Ok(call("GLASSBOX-CONSTRAINED", &events))
    }

    /// The events that steer this theorem's proof.
    fn settings(&self, theorem: &Handed) -> Result<Vec<Value>> {
        let mut settings = Vec::new();
        if theorem.aig_mode {
            settings.push(form!["GL::GL-AIG-MODE"]);
        }
        for lemma in &theorem.lemmas {
            let name = symbol(&lemma.name);
            match &lemma.role {
                Role::Preferred(function) if self.known.contains(function) => {
                    let function = symbol(&self.names.spelling(function));
                    settings.push(form!["GL::SET-PREFERRED-DEF", function, name]);
                }
                Role::Preferred(_) => {}
                Role::Rule => settings.push(form!["GL::ADD-GL-REWRITE", name]),
            }
        }
        for (function, setting) in &theorem.uninterpreted {
            let function = definable(function)?;
            let spelling = self.names.spelling(&function);
            let own = self.world.own(&spelling, View::Book(self.world.now()));
            if own.is_some() && self.known.contains(&function) {
                let event = form!["GL::GL-SET-UNINTERPRETED", symbol(&spelling), setting];
                settings.push(event);
            }
        }
        Ok(settings)
    }

    /// The theorem's own event.
    fn statement(&self, theorem: &Handed) -> Result<Value> {
        let name = symbol(&theorem.name);
        let write = |term| self.names.write_as_spelled(term, &theorem.spellings);
        if theorem.plain {
            let formula = write(&theorem.formula)?.form;
            return Ok(form!["DEFTHM", name, formula]);
        }
        let unconditional = [quote(Value::T), theorem.formula.clone()];
        let [hypothesis, conclusion] =
            call_of("IMPLIES", &theorem.formula).unwrap_or(unconditional);
        let mut arguments = vec![name];
        arguments.extend(["::HYP".form(), write(&hypothesis)?.form]);
        arguments.extend(["::CONCL".form(), write(&conclusion)?.form]);

        let is_given = |name| theorem.option(name).is_some_and(|value| !value.is_nil());
        let has_cases = is_given("PARAM-BINDINGS");
        for (keyword, value) in &theorem.options {
            let option = match (keyword_name(keyword), has_cases) {
                ("PARAM-HYP", true) => [keyword.clone(), self.names.write(value)?.form],
                ("PARAM-HYP" | "PARAM-BINDINGS", false) => continue,
                ("COV-BINDINGS", _) if is_given("G-BINDINGS") => continue,
                ("G-BINDINGS" | "COV-BINDINGS", _) if value.is_nil() => continue,
                ("G-BINDINGS" | "COV-BINDINGS", true) => ["::COV-BINDINGS".form(), quote(value)],
                ("G-BINDINGS" | "COV-BINDINGS", false) => ["::G-BINDINGS".form(), quote(value)],
                _ => [keyword.clone(), quote(value)],
            };
            arguments.extend(option);
        }
        if has_cases {
            return Ok(call("GL::DEF-GL-PARAM-THM", &arguments));
        }
        Ok(call("GL::DEF-GL-THM", &arguments))
    }

    /// It serves messages alone.
    fn span(&mut self, place: &Place) -> Span {
        let Some((path, offset)) = place else {
            return Span::NOWHERE;
        };
        match self.source(path) {
            Ok(source) => form_after(&self.world.sources, source, *offset),
            Err(_) => Span::NOWHERE,
        }
    }

    fn source(&mut self, path: &Path) -> std::result::Result<u32, Diagnostic> {
        if let Some(source) = self.sources.get(path) {
            return Ok(*source);
        }
        let is_book = crate::files::identity(path) == crate::files::identity(self.book);
        let name = if is_book { self.book } else { path };
        let text = crate::files::read(path)?;
        let (_, source) = self.world.add_source(&name.to_string_lossy(), &text)?;
        self.sources.insert(path.to_owned(), source);
        Ok(source)
    }
}

/// The functions that must be defined before or with this one.
fn linked(function: &Function) -> impl Iterator<Item = &Symbol> {
    let clique = match &function.kind {
        Kind::Defined { clique, .. } => &clique[..],
        _ => &[],
    };
    function.callees().iter().chain(clique)
}

/// A function's place in its clique, as the book has it. Only `apply$` joins cliques, and then names decide.
fn rank(function: &Function) -> (Option<usize>, String) {
    let position = match &function.kind {
        Kind::Defined { clique, .. } => clique.iter().position(|name| *name == function.name),
        _ => None,
    };
    (position, function.name.to_string())
}
