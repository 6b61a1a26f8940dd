//! Events: which of them hold others, which define, which claim, and which are passed over.

use crate::definitions::{parse_constant, parse_functions, parse_macro};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::include::File;
use crate::link::{EXPANSION_MEMORY, MAKE_EVENT_TIME, Purpose};
use crate::source::Span;
use crate::syntax::{
    Form, Options, any_name, brief, definable, dotted_items, head_name, items, keyword_name,
    library_name, parts, unquote,
};
use crate::theorem::{Kind, theorem_kind};
use crate::world::{Id, Meaning, Obstacle, Origin, Time, View, World};
use glassbox_kernel::{Symbol, Value};
use std::sync::{Arc, LazyLock};

/// The events that have no logical content for a proof by bit-blasting, sorted.
static PASSED_OVER: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("passed_over.txt").lines().collect());
/// The commonest events, from which a misspelt one gets its suggestion.
pub(crate) const COMMON: [&str; 13] = [
    "DEF-GL-THM",
    "DEF-GL-PARAM-THM",
    "DEFCIRCUIT",
    "DEFCONST",
    "DEFMACRO",
    "DEFTHM",
    "DEFUN",
    "ENCAPSULATE",
    "GL::SET-PREFERRED-DEF",
    "IN-PACKAGE",
    "IN-THEORY",
    "INCLUDE-BOOK",
    "MUTUAL-RECURSION",
];

/// Whether an event that a library defines has a version written in Rust.
pub(crate) fn is_built_in_event(name: &str) -> bool {
    name.starts_with("DEFSECTION")
        || theorem_kind(name).is_some()
        || PASSED_OVER.binary_search(&name).is_ok()
}

/// Makes the events of one file.
pub(crate) struct Loader<'a> {
    pub world: &'a mut World,
    pub file: &'a File,
    /// Whether definitions go among the libraries' and not the book's.
    pub in_library: bool,
    /// Whether theorems are the named book's to prove.
    pub attempts: bool,
    /// The level of the lives that begin here.
    pub level: usize,
    /// Whether functions are in `:program` mode by default.
    pub program: bool,
    pub origin: Option<Arc<Origin>>,
    /// While a certificate's expansion of a form fills in what the form failed to define: when the form began.
    pub filling: Option<Time>,
}

/// What is left to do of an event that was understood.
enum Rest {
    Nothing,
    Sequence(Vec<Value>),
    Local(Vec<Value>),
    Unproved(Value),
    /// The functions that it constrains, and its events.
    Encapsulate(Vec<Symbol>, Vec<Value>),
    Expansion(Symbol, Value),
    Include(Vec<Value>),
    Load(Value),
}

impl<'a> Loader<'a> {
    pub fn new(world: &'a mut World, file: &'a File, in_library: bool) -> Loader<'a> {
        Loader {
            world,
            file,
            in_library,
            attempts: file.is_named,
            level: 0,
            program: false,
            origin: None,
            filling: None,
        }
    }

    pub fn view(&self) -> View {
        if self.in_library {
            View::Library
        } else {
            View::Book(self.world.now)
        }
    }

    pub fn warn(&mut self, fault: &Diagnostic) {
        if self.file.is_named {
            self.world.warnings.push(fault.clone());
        }
    }

    /// An error here means that the book cannot be read. An event that is merely not understood becomes an obstacle.
    pub fn event(&mut self, form: &Value, around: Span) -> Result<()> {
        let span = self.world.span_of(form, around);
        let result = self
            .world
            .step()
            .and_then(|()| self.world.descend())
            .and_then(|()| {
                let result = match self.understand(form, span) {
                    Ok(rest) => self.finish(rest, span),
                    Err(cause) => self
                        .world
                        .budget
                        .check()
                        .map(|()| self.obstacle(form, span, cause))
                        .map_err(Into::into),
                };
                self.world.ascend();
                result
            });
        result.map_err(|fault| fault.at(&self.world.sources, span))
    }

    fn events(&mut self, forms: &[Value], span: Span) -> Result<()> {
        forms.iter().try_for_each(|form| self.event(form, span))
    }

    fn finish(&mut self, rest: Rest, span: Span) -> Result<()> {
        let (level, attempts, program, origin) =
            (self.level, self.attempts, self.program, self.origin.clone());
        let result = match rest {
            Rest::Nothing => Ok(()),
            // As in ACL2, including a book skips its local events.
            Rest::Local(_) if !self.file.is_named || self.filling.is_some() => Ok(()),
            Rest::Local(forms) => {
                self.level = self.world.locals.len();
                self.events(&forms, span)
            }
            Rest::Sequence(forms) => self.events(&forms, span),
            Rest::Unproved(form) => {
                self.attempts = false;
                self.event(&form, span)
            }
            Rest::Encapsulate(constrained, forms) => {
                self.world.locals.push(Vec::new());
                if !self.file.is_named {
                    self.constrain(&constrained, span);
                }
                let result = self.events(&forms, span);
                self.world.end_encapsulate();
                self.constrain(&constrained, span);
                self.program = program;
                result
            }
            Rest::Expansion(name, form) => {
                self.origin = Some(Arc::new(Origin {
                    expanding: Some(name),
                    span,
                    outer: origin.clone(),
                }));
                self.event(&form, span)
            }
            Rest::Include(arguments) => self.include(&arguments, span),
            Rest::Load(path) => self.load(&path, span),
        };
        (self.level, self.attempts, self.origin) = (level, attempts, origin);
        result
    }

    fn constrain(&mut self, names: &[Symbol], span: Span) {
        for name in names {
            let fault = Diagnostic::new(format!(
                "{name} is a constrained function, so it has no definition to execute"
            ));
            let fault = fault.note(|| format!("it is introduced{}", self.world.place(span)));
            self.overrule(name.clone(), Meaning::Refused(fault), span);
        }
    }

    fn understand(&mut self, form: &Value, span: Span) -> Result<Rest> {
        let all = items(form)?;
        let Some((head, arguments)) = all.split_first() else {
            return Ok(Rest::Nothing);
        };
        let name = definable(head)?;
        // The book's own macro comes first. A certified library's is the original of a built-in event.
        let own = self
            .world
            .own(&name, self.view())
            .filter(|id| !self.world.is_from_system(*id));
        if own.is_none_or(|id| matches!(self.world.item(id).meaning, Meaning::Doubtful(_)))
            && let Some(rest) = self.built_in_event(form, head, arguments, span)?
        {
            return Ok(rest);
        }
        if self.file.is_machinery {
            return Ok(Rest::Nothing);
        }
        let id = self.world.resolve("event", &name, self.view())?;
        if !matches!(self.world.item(id).meaning, Meaning::Macro { .. }) {
            fail!("{name} is not an event");
        }
        Ok(Rest::Expansion(name, self.world.expand(id, form)?))
    }

    fn built_in_event(
        &mut self,
        form: &Value,
        head: &Value,
        arguments: &[Value],
        span: Span,
    ) -> Result<Option<Rest>> {
        let name = library_name(head);
        if let Some(rest) = self.structure(name, arguments, span)? {
            return Ok(Some(rest));
        } else if let Some((kind, local)) = theorem_kind(name) {
            let is_local =
                local || (kind.takes_rule_keywords() && Options::parse(arguments)?.is_set("LOCAL"));
            if self.filling.is_none() && (!is_local || self.file.is_named) {
                self.claim(
                    kind,
                    arguments,
                    if is_local {
                        self.world.locals.len()
                    } else {
                        self.level
                    },
                    span,
                )?;
            }
            return Ok(Some(Rest::Nothing));
        }
        let understood = self.definition(form, name, arguments, span)?
            || self.steer(head, arguments, span)?
            || PASSED_OVER.binary_search(&name).is_ok();
        Ok(understood.then_some(Rest::Nothing))
    }

    /// The events that hold or bring in others.
    fn structure(&mut self, name: &str, arguments: &[Value], span: Span) -> Result<Option<Rest>> {
        let section = |arguments| -> Result<Vec<Value>> {
            Ok(Options::parse(arguments)?
                .others
                .into_iter()
                .filter(|form| form.pair().is_some())
                .collect())
        };
        Ok(Some(match (name, arguments) {
            ("PROGN", _) => Rest::Sequence(arguments.to_vec()),
            ("LOCAL", [_]) => Rest::Local(arguments.to_vec()),
            ("SKIP-PROOFS", [form]) => Rest::Unproved(form.clone()),
            ("ENCAPSULATE", [signatures, forms @ ..])
            | ("PARTIAL-ENCAPSULATE", [signatures, _, forms @ ..]) => {
                // A signature is ((f * *) => *) or (f (x y) t).
                let name = |signature: &Value| {
                    let first = signature.elements().next().unwrap_or(signature);
                    definable(first.elements().next().unwrap_or(first))
                };
                Rest::Encapsulate(
                    items(signatures)?.iter().map(name).collect::<Result<_>>()?,
                    forms.to_vec(),
                )
            }
            ("DEFSECTION", [_, rest @ ..]) => Rest::Encapsulate(Vec::new(), section(rest)?),
            ("DEFSECTION-PROGN", [_, rest @ ..]) => Rest::Sequence(section(rest)?),
            ("MUST-SUCCEED" | "MUST-SUCCEED*", _) => {
                let local = crate::syntax::form![
                    "LOCAL",
                    crate::syntax::call("PROGN", &section(arguments)?)
                ];
                Rest::Encapsulate(Vec::new(), vec![local])
            }
            (
                "WITH-OUTPUT"
                | "WITH-OUTPUT!"
                | "RECORD-EXPANSION"
                | "WITH-PROVER-STEP-LIMIT"
                | "WITH-PROVER-TIME-LIMIT"
                | "WITH-GUARD-CHECKING-EVENT"
                | "WITH-ARITH5-HELP"
                | "WITH-ARITH5-NONLINEAR-HELP"
                | "WITHOUT-WATERFALL-PARALLELISM",
                [.., form],
            )
            | ("TIME$", [form, ..]) => Rest::Sequence(vec![form.clone()]),
            ("VALUE-TRIPLE", [term, ..]) => {
                let is_command =
                    |part: &&Value| matches!(head_name(part), "SET-MAX-MEM" | "HONS-SUMMARY");
                let inner = if matches!(head_name(term), "PROG2$" | "PROGN$") {
                    items(term)?
                } else {
                    vec![term.clone()]
                };
                Rest::Sequence(inner.iter().filter(is_command).cloned().collect())
            }
            ("MAKE-EVENT", _) if self.file.is_machinery => Rest::Nothing,
            ("MAKE-EVENT", [term, ..]) => Rest::Expansion(
                definable(&"MAKE-EVENT".form())?,
                self.make_event(term, span)?,
            ),
            ("INCLUDE-BOOK", _) => Rest::Include(arguments.to_vec()),
            ("LD", [path @ Value::String(_), ..]) => Rest::Load(path.clone()),
            _ => return Ok(None),
        }))
    }

    /// `state` can be passed along, but nothing can be done with it.
    fn make_event(&mut self, term: &Value, span: Span) -> Result<Value> {
        let state = self.world.temporary("STATE");
        let bound = [(definable(&"STATE".form())?, state.clone())];
        let limited = self
            .world
            .budget
            .part(Some(MAKE_EVENT_TIME), Some(EXPANSION_MEMORY));
        let outer = std::mem::replace(&mut self.world.budget, limited);
        let event = self
            .world
            .evaluate(term, &bound, self.view(), span, Purpose::Running);
        self.world.budget = outer;
        let mut event = event?;
        if let [error, value, last, ..] = &dotted_items(&event).0[..]
            && *last == state
        {
            if !error.is_nil() {
                fail!("its term signalled an error");
            }
            event = value.clone();
        }
        match &dotted_items(&event).0[..] {
            [wrapper, inner] if keyword_name(wrapper) == "DO-PROOFS" => Ok(inner.clone()),
            [wrapper, ..] if keyword_name(wrapper) == "OR" => {
                fail!("which event of an :OR succeeds is for ACL2 to say")
            }
            _ => Ok(event),
        }
    }

    /// Makes the event if it is a definition, and says whether it was.
    fn definition(
        &mut self,
        form: &Value,
        name: &str,
        arguments: &[Value],
        span: Span,
    ) -> Result<bool> {
        let first = self.world.items.len() as Id;
        let definitions = match (name, arguments) {
            ("DEFUN" | "DEFUND" | "DEFUN-NX" | "DEFUND-NX", _) => {
                parse_functions(std::slice::from_ref(form), first, self.program)?
            }
            ("MUTUAL-RECURSION", _) => parse_functions(arguments, first, self.program)?,
            ("DEFCONST", _) => vec![parse_constant(arguments)?],
            ("DEFMACRO", _) => vec![parse_macro(arguments)?],
            ("DEFSTUB" | "DEFCHOOSE" | "DEFUN-SK" | "DEFUND-SK" | "DEFINE-SK", [function, ..]) => {
                let fault = Diagnostic::new(format!(
                    "{} comes from {name}, so it has no definition to execute",
                    brief(function)
                ));
                let fault = fault.note(|| format!("it is introduced{}", self.world.place(span)));
                vec![(definable(function)?, Meaning::Refused(fault))]
            }
            ("DEFCIRCUIT", [name, options @ ..]) => {
                return self.circuit(name, options, span).map(|()| true);
            }
            _ => return self.declaration(name, arguments, span),
        };
        self.define(definitions, span);
        Ok(true)
    }

    /// The events that change how later ones are read.
    fn declaration(&mut self, name: &str, arguments: &[Value], span: Span) -> Result<bool> {
        match (name, arguments) {
            ("PROGRAM" | "LOGIC", []) => self.program = name == "PROGRAM",
            ("SET-DEFAULT-DEFUN-MODE", [mode]) => self.program = keyword_name(mode) == "PROGRAM",
            ("VERIFY-TERMINATION", _) => {
                let names = arguments
                    .iter()
                    .map(|argument| argument.elements().next().unwrap_or(argument));
                for name in names.filter_map(|name| definable(name).ok()) {
                    let own = self
                        .world
                        .own(&name, self.view())
                        .or_else(|| self.world.library.get(&name).copied());
                    own.into_iter().for_each(|id| self.admit(id));
                }
            }
            ("DEFPKG", [Value::String(name), imports, ..]) => {
                if !self.file.is_system || self.world.packages.find(name).is_none() {
                    let imports = self.world.members(imports, self.view(), span)?;
                    self.world.packages.define(name, &imports)?;
                }
            }
            ("ADD-INCLUDE-BOOK-DIR" | "ADD-INCLUDE-BOOK-DIR!", [keyword, Value::String(path)]) => {
                self.world
                    .includes
                    .folders
                    .insert(keyword.clone(), self.file.beside(path));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Records an event that was not understood, so that nothing is proved from a guess at what it does.
    fn obstacle(&mut self, form: &Value, span: Span, cause: Diagnostic) {
        if self.filling.is_some() {
            return;
        }
        let obstacle = Obstacle {
            form: form.clone(),
            span,
            cause,
            view: self.view(),
        };
        if !self.in_library {
            let mut fault = Diagnostic::new(self.world.blame(&obstacle));
            for name in candidate_names(form) {
                fault.message = format!(
                    "{name} has no known meaning, because {}",
                    self.world.blame(&obstacle)
                );
                self.doubt(name, fault.clone(), span);
            }
        }
        if self.file.is_named {
            let mut warning = self
                .world
                .explain(obstacle.cause.clone(), self.view())
                .at(&self.world.sources, span);
            warning =
                warning.note(|| format!("so the event{} was passed over", self.world.place(span)));
            warning = self.world.trace_origin(warning, &self.origin);
            self.warn(&warning);
            // A theorem that cannot be reached must fail, and not go missing.
            let is_theorem = |part: &&Value| {
                theorem_kind(head_name(part))
                    .is_some_and(|(kind, _)| matches!(kind, Kind::Gl { .. }))
                    || (*part == form && part.elements().any(|item| keyword_name(item) == "CONCL"))
            };
            for part in parts(form).filter(is_theorem) {
                let name = part
                    .elements()
                    .nth(1)
                    .filter(|name| definable(name).is_ok())
                    .cloned();
                let name = name.unwrap_or_else(|| "UNNAMED".form());
                _ = self.claim(
                    Kind::Unreachable(warning.clone()),
                    &[name],
                    self.level,
                    self.world.span_of(part, span),
                );
            }
        }
        self.world.obstacles.push(obstacle);
    }
}

/// The names that a form may define: its first argument, and the name in each definition or template of one inside it.
fn candidate_names(form: &Value) -> Vec<Symbol> {
    fn opening(list: &Value) -> Option<(&Value, &Value)> {
        let item = |list, index| Value::elements(list).nth(index);
        match head_name(list) {
            "LIST" => Some((unquote(item(list, 1)?)?, unquote(item(list, 2)?)?)),
            "CONS" => Some((unquote(item(list, 1)?)?, unquote(item(item(list, 2)?, 1)?)?)),
            _ => Some((item(list, 0)?, item(list, 1)?)),
        }
    }
    let proves_only = |head: &str| head.contains("THM") || PASSED_OVER.binary_search(&head).is_ok();
    let defines = |head: &str| {
        head.starts_with("DEF") && !head.starts_with("DEFAULT") && !head.ends_with("-FN")
    };
    let inner = parts(form)
        .filter_map(opening)
        .filter(|(head, _)| defines(any_name(head)));
    let openings = opening(form)
        .into_iter()
        .chain(inner)
        .filter(|(head, _)| !proves_only(any_name(head)));
    openings
        .filter_map(|(_, name)| definable(name).ok())
        .collect()
}
