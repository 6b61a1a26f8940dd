//! Events: which of them hold others, which define, which claim, and which are passed over.

use super::loader::Loader;
use super::passed_over::is_passed_over;
use super::signatures::Signature;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::files::resolve;
use crate::source::Span;
use crate::syntax::{
    Form, Options, brief, definable, dotted_items, head_name, items, keyword_name, library_name,
    parts,
};
use crate::world::{
    Change, EXPANSION_MEMORY, Id, MAKE_EVENT_TIME, Meaning, Purpose, parse_constant,
    parse_functions, parse_macro, theorem_kind,
};
use glassbox_kernel::{Symbol, Value};
use std::path::PathBuf;

/// The keywords of `ld` that only say where the file is, and what to print.
const LD_KEYWORDS: [&str; 10] = [
    "DIR",
    "LD-ERROR-ACTION",
    "LD-EVISC-TUPLE",
    "LD-MISSING-INPUT-OK",
    "LD-POST-EVAL-PRINT",
    "LD-PRE-EVAL-PRINT",
    "LD-PROMPT",
    "LD-VERBOSE",
    "PROOFS-CO",
    "STANDARD-CO",
];

/// Whether an event that a library defines has a version written in Rust.
pub(crate) fn is_built_in_event(name: &str) -> bool {
    name.starts_with("DEFSECTION") || theorem_kind(name).is_some() || is_passed_over(name)
}

/// What is left to do of an event that was understood.
pub(super) enum Rest {
    Nothing,
    Sequence(Vec<Value>),
    Local(Value),
    Unproved(Value),
    /// The functions that it constrains, and its events.
    Encapsulate(Vec<Signature>, Vec<Value>),
    /// The same with no witnesses, so that nothing is to be proved.
    Constrained(Vec<Signature>, Vec<Value>),
    Expansion(Symbol, Value),
    Include(Vec<Value>),
    Load(PathBuf),
}

/// The built-in macros for events of which ACL2's versions define further names.
const MAKE_MORE_NAMES: [&str; 5] = ["DEFABSSTOBJ", "DEFEXEC", "DEFREC", "DEFSTOBJ", "DEFUN$"];

/// Whether it matters that an event's name may have been given another meaning. GL's and glassbox's are always here.
fn belongs_to_a_library(event: &str) -> bool {
    ["DEFSECTION", "DEFRULE", "MUST-SUCCEED"]
        .iter()
        .any(|start| event.starts_with(start))
}

/// Whether a body names one of the functions that are being defined.
fn may_recur(definitions: &[(Symbol, Meaning)]) -> bool {
    let is_defined = |part: &Value| {
        let mut names = definitions.iter().map(|(name, _)| name);
        matches!(part, Value::Symbol(symbol) if names.any(|name| name == symbol))
    };
    definitions.iter().any(|(_, meaning)| match meaning {
        Meaning::Function { body, .. } => parts(body).any(is_defined),
        _ => false,
    })
}

fn signatures(listed: &Value) -> Result<Vec<Signature>> {
    items(listed)?.iter().map(Signature::parse).collect()
}

impl Loader<'_> {
    pub(super) fn understand(&mut self, form: &Value, span: Span) -> Result<Rest> {
        if let Some(part) = self.world.as_unreadable(form) {
            let is_harmless = part
                .form
                .as_ref()
                .is_some_and(|form| self.is_harmless(form));
            return if is_harmless {
                Ok(Rest::Nothing)
            } else {
                Err(part.fault.clone())
            };
        }
        let all = items(form)?;
        let Some((head, arguments)) = all.split_first() else {
            return Ok(Rest::Nothing);
        };
        let name = definable(head)?;
        if !self.is_own_macro(form) {
            let event = library_name(head);
            if belongs_to_a_library(event) {
                self.world.require_certain(&name, self.view())?;
            }
            if MAKE_MORE_NAMES.contains(&event) {
                self.makes_names(event, &[], span);
            }
            if let Some(rest) = self.built_in_event(form, head, arguments, span)? {
                return Ok(rest);
            }
        }
        if self.file.is_machinery {
            return Ok(Rest::Nothing);
        }
        let id = self.world.resolve("event", &name, self.view())?;
        if !matches!(self.world.item(id).meaning, Meaning::Macro { .. }) {
            fail!("{name} is not an event");
        }
        // The built-in versions of these leave out theorems, such as those of `:returns`.
        if matches!(
            library_name(head),
            "DEFINE" | "DEFINES" | "DEFINE-SK" | "DEFUN$" | "DEFEXEC"
        ) {
            self.may_constrain();
        }
        Ok(Rest::Expansion(name, self.world.expand(id, form)?))
    }

    /// Whether the book has its own meaning for a form's head. A system book's is the original of a built-in event.
    pub(super) fn is_own_macro(&self, form: &Value) -> bool {
        let Some((Value::Symbol(name), _)) = form.pair() else {
            return false;
        };
        self.world.own(name, self.view()).is_some_and(|id| {
            !self.world.is_from_system(id)
                && !matches!(self.world.item(id).meaning, Meaning::Doubtful(_))
        })
    }

    /// Whether it makes no difference here if a form is read or not.
    fn is_harmless(&self, form: &Value) -> bool {
        match head_name(form) {
            "IN-THEORY" | "VERIFY-GUARDS" | "COMP" | "VALUE-TRIPLE" | "ASSERT-EVENT"
                if form.elements().count() == 2 =>
            {
                true
            }
            "DEFTHM" | "DEFTHMD" => !self.file.is_named,
            _ => false,
        }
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
        }
        if let Some((kind, is_local)) = theorem_kind(name) {
            let is_local = is_local
                || kind.takes_rule_keywords() && Options::parse(arguments)?.is_set("LOCAL");
            if is_local && !self.is_first_hand() {
                return Ok(Some(Rest::Nothing));
            }
            if is_local {
                self.nesting.level = self.world.timeline.depth();
            }
            self.claim(kind, arguments, span)?;
            return Ok(Some(Rest::Nothing));
        }
        let is_understood = self.definition(form, name, arguments, span)?
            || self.declaration(name, arguments, span)?
            || self.steer(head, arguments, span)?
            || self.pass_over(name, arguments, span)?;
        Ok(is_understood.then_some(Rest::Nothing))
    }

    /// The events that hold or bring in others.
    fn structure(&mut self, name: &str, arguments: &[Value], span: Span) -> Result<Option<Rest>> {
        let section = |arguments| -> Result<Vec<Value>> {
            Ok(Options::parse(arguments)?
                .others
                .into_iter()
                .filter(|form| matches!(form, Value::Cons(_) | Value::Foreign(_)))
                .collect())
        };
        Ok(Some(match (name, arguments) {
            ("WITH-ARITH5-HELP" | "WITH-ARITH5-NONLINEAR-HELP", _) => {
                Rest::Encapsulate(Vec::new(), arguments.to_vec())
            }
            ("PROGN" | "WITHOUT-WATERFALL-PARALLELISM", _) => Rest::Sequence(arguments.to_vec()),
            ("LOCAL", [form]) => Rest::Local(form.clone()),
            ("SKIP-PROOFS", [form]) => Rest::Unproved(form.clone()),
            ("ENCAPSULATE", [listed, forms @ ..]) => {
                Rest::Encapsulate(signatures(listed)?, forms.to_vec())
            }
            ("PARTIAL-ENCAPSULATE", [listed, _, forms @ ..]) => {
                self.change(Change::UnlistedConstraints);
                Rest::Encapsulate(signatures(listed)?, forms.to_vec())
            }
            ("GLASSBOX-CONSTRAINED", [listed, forms @ ..]) => {
                Rest::Constrained(signatures(listed)?, forms.to_vec())
            }
            ("DEFSTUB", [name, formals, ..]) => {
                let signature = Signature::parse(&crate::syntax::form![name, formals, "T"])?;
                Rest::Constrained(vec![signature], Vec::new())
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
                | "WITH-GUARD-CHECKING-EVENT",
                [.., form],
            )
            | ("TIME$", [form, ..])
            | ("ASSERT!", [_, form])
            | ("ASSERT!-STOBJ", [_, _, form]) => Rest::Sequence(vec![form.clone()]),
            ("ASSERT-EVENT", [_, options @ ..]) => Rest::Sequence(
                Options::parse(options)?
                    .get("EVENT")
                    .into_iter()
                    .cloned()
                    .collect(),
            ),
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
            ("INCLUDE-BOOK", _) => {
                self.world
                    .require_readable(&Value::list(arguments.to_vec()))?;
                Rest::Include(arguments.to_vec())
            }
            ("LD", [Value::String(path), options @ ..]) => {
                Rest::Load(self.file_to_load(path, options)?)
            }
            _ => return Ok(None),
        }))
    }

    /// Fails for a keyword of `ld` that changes how the file is read.
    fn file_to_load(&mut self, path: &[u8], options: &[Value]) -> Result<PathBuf> {
        let options = Options::only(options, &LD_KEYWORDS)?;
        let folder = self.folder_named(options.get("DIR").unwrap_or(&Value::NIL))?;
        Ok(resolve(&folder, path))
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
        let view = self.expansion_view();
        let event = self
            .world
            .evaluate(term, &bound, view, span, Purpose::Event);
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
                parse_functions(std::slice::from_ref(form), first, self.defaults.program)?
            }
            ("MUTUAL-RECURSION", _) => parse_functions(arguments, first, self.defaults.program)?,
            ("DEFCONST", _) => vec![parse_constant(arguments)?],
            ("DEFMACRO", _) => vec![parse_macro(arguments)?],
            ("GLASSBOX-DEFINE-SK", [function, rest @ ..]) => {
                let options = Options::parse(rest)?;
                self.makes_names("DEFINE-SK", options.get("SKOLEM-NAME").as_slice(), span);
                let fault = Diagnostic::new(format!(
                    "{} comes from DEFINE-SK, which is not built in: write DEFUN-SK",
                    brief(function)
                ));
                let fault = fault.note(|| format!("it is introduced{}", self.world.place(span)));
                vec![(definable(function)?, Meaning::Refused(fault))]
            }
            ("DEFCIRCUIT", [name, options @ ..]) => {
                self.circuit(name, options, span)?;
                return Ok(true);
            }
            _ => return Ok(false),
        };
        // If its termination rests on a local witness, ACL2 makes a constraint of the definition.
        if self.nesting.constrains && may_recur(&definitions) {
            self.may_constrain();
        }
        self.define(definitions, span);
        Ok(true)
    }
}
