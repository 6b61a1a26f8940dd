//! Events: which of them hold others, which define, which claim, and which are passed over.

use super::loader::Loader;
use super::passed_over::is_passed_over;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::Span;
use crate::syntax::{
    Form, Options, brief, definable, dotted_items, head_name, items, keyword_name, library_name,
};
use crate::world::{
    EXPANSION_MEMORY, Id, MAKE_EVENT_TIME, Meaning, Purpose, parse_constant, parse_functions,
    parse_macro, theorem_kind,
};
use glassbox_kernel::{Symbol, Value};

/// Whether an event that a library defines has a version written in Rust.
pub(crate) fn is_built_in_event(name: &str) -> bool {
    name.starts_with("DEFSECTION") || theorem_kind(name).is_some() || is_passed_over(name)
}

/// What is left to do of an event that was understood.
pub(super) enum Rest {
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

impl Loader<'_> {
    pub(super) fn understand(&mut self, form: &Value, span: Span) -> Result<Rest> {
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
            || is_passed_over(name);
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
}
