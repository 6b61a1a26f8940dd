//! Writes a translated term as a form again, with the same value.
//!
//! Where it can, it undoes what ACL2's macros added, so that the built-in reader would make the same statement.

use super::answer::malformed;
use super::patterns::{Case, Lambda, is_free, negation_of};
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::{Form, call, core_name, definable, form, items, quote, unquote};
use glassbox_kernel::{Halt, Map, Set, Symbol, Value};

/// How deep a term may be.
const MAX_DEPTH: usize = 40_000;
/// Stands for `pkg-witness` of a name that is computed, or that no package has.
pub(super) const UNKNOWN_WITNESS: &str = "GLASSBOX-UNKNOWN-PKG-WITNESS";

/// What the writing of a term depends on.
#[derive(Default)]
pub(super) struct Names {
    /// The functions that go by another name here: `F$INLINE` is `F`.
    pub renamed: Map<Symbol, Symbol>,
    /// The packages that ACL2 has told of.
    pub packages: Set<Vec<u8>>,
}

impl Names {
    pub fn spelling(&self, function: &Symbol) -> Symbol {
        self.renamed.get(function).unwrap_or(function).clone()
    }

    pub fn write(&self, term: &Value) -> Result<Written> {
        self.write_as_spelled(term, &Value::NIL)
    }

    /// The `spellings` only choose among forms with one value: `:CASE`, `N` for `(- X N)`, and `(N)` for `(- N)`.
    pub fn write_as_spelled(&self, term: &Value, spellings: &Value) -> Result<Written> {
        let mut writer = Writer {
            names: self,
            spellings: spellings.elements().cloned().collect(),
            done: Map::default(),
            called: Set::default(),
            callees: Vec::new(),
            depth: 0,
        };
        let form = writer.term(term)?;
        Ok(Written {
            form,
            callees: writer.callees,
        })
    }
}

#[derive(Clone)]
pub(super) struct Written {
    pub form: Value,
    /// Every function that the form calls, by ACL2's name.
    pub callees: Vec<Symbol>,
}

struct Writer<'a> {
    names: &'a Names,
    spellings: Set<Value>,
    /// The form of each term so far, since terms share parts.
    done: Map<Value, Value>,
    called: Set<Symbol>,
    callees: Vec<Symbol>,
    depth: usize,
}

impl Writer<'_> {
    fn term(&mut self, term: &Value) -> Result<Value> {
        if let Some(number) = negation_of(term)
            && self.spellings.contains(&form![&number])
        {
            return Ok(form!["-", number]);
        }
        if matches!(term, Value::Symbol(_)) || unquote(term).is_some() {
            return Ok(term.clone());
        }
        if let Some(form) = self.done.get(term) {
            return Ok(form.clone());
        }
        if self.depth == MAX_DEPTH {
            let message = format!("a term nests deeper than the limit of {MAX_DEPTH}");
            return Err(Diagnostic::limit(Halt::Depth, message));
        }
        self.depth += 1;
        let form = match Lambda::parse(term) {
            Some(lambda) => self.lambda(&lambda)?,
            None => self.call(term)?,
        };
        self.depth -= 1;
        self.done.insert(term.clone(), form.clone());
        Ok(form)
    }

    fn terms(&mut self, terms: &[Value]) -> Result<Vec<Value>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn lambda(&mut self, lambda: &Lambda) -> Result<Value> {
        if let Some(term) = lambda.unchecked() {
            return self.term(&term);
        }
        if let Some((variables, term, body)) = lambda.multiple_values() {
            let term = self.term(&term)?;
            let body = self.term(&body)?;
            return Ok(form!["MV-LET", Value::list(variables), term, body]);
        }
        if let [(key, term)] = &lambda.bindings()[..]
            && core_name(key) == "CASE-DO-NOT-USE-ELSEWHERE"
            && let Some(case) = Case::parse(&lambda.body)
            && case.key == *key
            && !case.results().any(|result| is_free(key, result))
        {
            return self.case(term, &case);
        }
        let mut bindings = Vec::new();
        for (variable, value) in lambda.bindings() {
            bindings.push(form![variable, self.term(&value)?]);
        }
        Ok(form![
            "LET",
            Value::list(bindings),
            self.term(&lambda.body)?
        ])
    }

    fn case(&mut self, term: &Value, case: &Case) -> Result<Value> {
        let mut arguments = vec![self.term(term)?];
        for (keys, result) in &case.clauses {
            arguments.push(form![keys, self.term(result)?]);
        }
        arguments.push(form!["OTHERWISE", self.term(&case.otherwise)?]);
        Ok(call("CASE", &arguments))
    }

    fn call(&mut self, term: &Value) -> Result<Value> {
        if self.spellings.contains(&"::CASE".form())
            && let Some(case) = Case::parse(term)
        {
            return self.case(&case.key, &case);
        }
        let (head, arguments) = term.pair().ok_or_else(|| malformed(term))?;
        let arguments = items(arguments)?;
        match (core_name(head), &arguments[..]) {
            ("RETURN-LAST" | "THE-CHECK", [_, _, last]) => self.term(last),
            // Written as `if`, nested disjunctions would double at each level.
            ("IF", [test, then, other]) if test == then => {
                Ok(form!["OR", self.term(test)?, self.term(other)?])
            }
            ("IF", [_, _, _]) => Ok(call(head, &self.terms(&arguments)?)),
            ("BINARY-+", [first, second])
                if let Some(number) = negation_of(first)
                    && self.spellings.contains(&number) =>
            {
                Ok(form!["-", self.term(second)?, number])
            }
            // These are `NIL` whatever their arguments are.
            ("FMT-TO-COMMENT-WINDOW" | "FMT-TO-COMMENT-WINDOW!", _) => Ok(Value::NIL),
            ("HARD-ERROR" | "ILLEGAL", _) => Ok(form!["HARD-ERROR", "NIL", "NIL", "NIL"]),
            // It is `T`, and its test is only a hint.
            ("SYNP", [variables, _, test]) => match (unquote(variables), unquote(test)) {
                (Some(Value::Boolean(false)), Some(test)) => Ok(form!["SYNTAXP", test]),
                _ => Ok(Value::T),
            },
            ("PKG-WITNESS", [name]) => match unquote(name) {
                Some(Value::String(name)) if self.names.packages.contains(&name[..]) => {
                    Ok(quote(Value::symbol(name, b"ACL2-PKG-WITNESS")))
                }
                _ => self.function(&UNKNOWN_WITNESS.form(), &arguments),
            },
            _ => self.function(head, &arguments),
        }
    }

    fn function(&mut self, head: &Value, arguments: &[Value]) -> Result<Value> {
        let function = definable(head)?;
        let spelling = Value::Symbol(self.names.spelling(&function));
        if self.called.insert(function.clone()) {
            self.callees.push(function);
        }
        Ok(call(spelling, &self.terms(arguments)?))
    }
}
