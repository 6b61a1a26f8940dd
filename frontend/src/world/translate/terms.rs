//! Translation of a form to a term whose calls are not yet linked.

use super::guards::CHECKED;
use super::local::Local;
use super::viewed::Viewed;
use crate::diagnostic::{Diagnostic, Result, fail, refuse};
use crate::macros::{self, count};
use crate::reader::foreign_numeral;
use crate::source::Span;
use crate::syntax::{
    body_of, brief, core_name, definable, distinct_variables, dotted_items, form, head_name,
    is_constant_name, items, unquote, variable,
};
use crate::world::draft::{BOUND, Draft};
use crate::world::meaning::{Meaning, View};
use crate::world::names::is_special;
use crate::world::state::World;
use glassbox_kernel::{Callee, Halt, Map, Node, Primitive, Symbol, Term, Value};

pub(crate) const MAX_TERM_NODES: usize = 4_000_000;
pub(crate) struct Translator<'a> {
    world: &'a mut World,
    view: View,
    /// The formals, or the free variables in the order in which they appear.
    pub variables: Vec<Symbol>,
    /// Whether a variable that is not bound joins them.
    pub open: bool,
    /// What each name stands for, innermost last.
    scope: Map<Symbol, Vec<Node>>,
    lets: u32,
    functions: Vec<Local>,
    /// Whether ACL2 would run the term in raw Lisp.
    pub is_raw: bool,
    term: Term,
    spans: Vec<Span>,
}

impl<'a> Translator<'a> {
    pub fn new(world: &'a mut World, view: View, variables: Vec<Symbol>) -> Translator<'a> {
        let scope = variables
            .iter()
            .zip(0..)
            .map(|(name, slot)| (name.clone(), vec![Node::Variable(slot)]))
            .collect();

        Translator {
            world,
            view,
            variables,
            open: false,
            scope,
            lets: 0,
            functions: Vec::new(),
            is_raw: false,
            term: Term::default(),
            spans: Vec::new(),
        }
    }

    /// Makes a name stand for a constant.
    pub fn assign(&mut self, name: Symbol, value: Value) {
        self.scope
            .entry(name)
            .or_default()
            .push(Node::Constant(value));
    }

    /// A term that [`Draft::close`] must finish once all the variables are known.
    pub fn open_draft(&mut self, form: &Value, around: Span) -> Result<Draft> {
        self.world.require_same_on_all_hosts(form)?;
        self.translate(form, around)?;
        Ok(Draft {
            term: std::mem::take(&mut self.term),
            spans: std::mem::take(&mut self.spans).into(),
        })
    }

    pub fn draft(mut self, form: &Value, around: Span) -> Result<Draft> {
        self.open_draft(form, around)?.close(&self.variables)
    }

    fn push(&mut self, node: Node, span: Span) -> u32 {
        self.spans.push(span);
        self.term.push(node)
    }

    fn translate(&mut self, form: &Value, around: Span) -> Result<u32> {
        let span = self.world.span_of(form, around);
        let result = match form {
            _ if self.spans.len() > MAX_TERM_NODES => Err(Diagnostic::limit(
                Halt::Size,
                format!("this term has more than the limit of {MAX_TERM_NODES} nodes"),
            )),
            Value::Cons(_) => self.world.descend().and_then(|()| {
                let result = self.compound(form, span);
                self.world.ascend();
                result
            }),
            Value::Symbol(symbol) if symbol.package() != b"KEYWORD" => self.symbol(symbol, span),
            _ => self.constant(form, span),
        };
        result.map_err(|fault| fault.at(&self.world.sources, span))
    }

    fn constant(&mut self, value: &Value, span: Span) -> Result<u32> {
        self.world.require_readable(value)?;
        Ok(self.push(Node::Constant(value.clone()), span))
    }

    fn symbol(&mut self, symbol: &Symbol, span: Span) -> Result<u32> {
        let node = match self.scope.get(symbol).and_then(|meanings| meanings.last()) {
            Some(node) => Ok(node.clone()),
            None if is_constant_name(symbol) => {
                self.world.constant(symbol, self.view).map(Node::Constant)
            }
            None if let Some(fault) = foreign_numeral(symbol.name()) => Err(fault.fatal()),
            None if self.open => variable(&Value::Symbol(symbol.clone())).map(|name| {
                let node = Node::Variable(self.variables.len() as u32);
                self.scope.insert(name.clone(), vec![node.clone()]);
                self.variables.push(name);
                node
            }),
            None => {
                let name = brief(&Value::Symbol(symbol.clone()));
                let bound = self
                    .scope
                    .iter()
                    .filter(|(_, meanings)| !meanings.is_empty());
                let fault = Diagnostic::new(format!("the variable {name} is not bound"));
                Err(fault.suggest(
                    &name,
                    bound
                        .map(|(name, _)| name.to_string())
                        .filter(|name| name.len() > 1),
                ))
            }
        };
        let node = node.map_err(|fault| {
            fault.at(
                &self.world.sources,
                self.world.span_of_name(symbol.name(), span),
            )
        })?;
        Ok(self.push(node, span))
    }

    fn compound(&mut self, form: &Value, span: Span) -> Result<u32> {
        if self.world.is_template(form)
            && let Some(constant) = unquote(form)
        {
            return self.template(constant, span);
        }
        let all = items(form)?;
        let head = &all[0];
        let arguments = &all[1..];
        if head_name(head) == "LAMBDA" {
            let [_, formals, body @ ..] = &items(head)?[..] else {
                fail!("a lambda needs formals and a body")
            };
            return self.apply("this lambda", &items(formals)?, arguments, span, |this| {
                this.translate(body_of(body)?, span)
            });
        }
        if let Some(local) = self.functions.iter().rfind(|local| local.name == *head) {
            return self.local(&local.clone(), form, arguments, span);
        }
        let Ok(name) = definable(head) else {
            fail!("{} cannot be called", brief(head))
        };
        if self.world.own(&name, self.view).is_none() {
            if self.is_raw
                && let Some(root) = self.in_raw_lisp(&name, arguments, span)?
            {
                return Ok(root);
            }
            if is_special(core_name(head)) {
                return self.special(core_name(head), arguments, span);
            } else if let Some(primitive) = Primitive::named(core_name(head).as_bytes()) {
                return self.call(
                    Callee::Primitive(primitive),
                    &name,
                    primitive.arity(),
                    arguments,
                    span,
                );
            } else if let Some(expander) = macros::find(head) {
                self.world.step()?;
                self.world.require_certain(&name, self.view)?;
                let expansion = expander(&mut macros::Call {
                    world: &mut Viewed {
                        world: self.world,
                        view: self.view,
                    },
                    head,
                    arguments,
                })?;
                return self.translate(&expansion, span);
            }
        }
        self.defined(&name, form, arguments, span)
    }

    /// A constant part of a backquote is built cons by cons, as the addresses of statements have always had it.
    fn template(&mut self, constant: &Value, span: Span) -> Result<u32> {
        let (items, end) = dotted_items(constant);
        let mut parts = Vec::new();
        for item in &items {
            self.world.step()?;
            self.world.descend()?;
            let part = self.template(item, span);
            self.world.ascend();
            parts.push(part?);
        }
        let end = self.constant(end, span)?;
        Ok(self.conses(parts, end, span))
    }

    fn conses(&mut self, items: Vec<u32>, end: u32, span: Span) -> u32 {
        let mut rest = end;
        for item in items.into_iter().rev() {
            rest = self.push(
                Node::Call(Callee::Primitive(Primitive::Cons), [item, rest].into()),
                span,
            );
        }
        rest
    }

    fn local(
        &mut self,
        local: &Local,
        form: &Value,
        arguments: &[Value],
        span: Span,
    ) -> Result<u32> {
        if local.is_macro {
            let outer = &self.functions[..local.sees];
            let expansion = self
                .world
                .expand_local(local, outer, form, self.view, span)?;
            return self.translate(&expansion, span);
        }
        self.apply(
            &brief(&local.name),
            &items(&local.formals)?,
            arguments,
            span,
            |this| {
                let hidden = this.functions.split_off(local.sees);
                let body = this.translate(&local.body, span);
                this.functions.extend(hidden);
                body
            },
        )
    }

    /// A call of a name that the book does not define, unless it can be translated as in the logic.
    fn in_raw_lisp(
        &mut self,
        name: &Symbol,
        arguments: &[Value],
        span: Span,
    ) -> Result<Option<u32>> {
        if name.name() == CHECKED.as_bytes()
            && let [term] = arguments
        {
            let view = std::mem::replace(&mut self.view, View::Prelude);
            self.is_raw = false;
            let root = self.translate(term, span);
            self.is_raw = true;
            self.view = view;
            return root.map(Some);
        }
        let Some(guarded) = self.world.guarded(name, arguments)? else {
            return Ok(None);
        };
        self.world.require_certain(name, self.view)?;
        self.translate(&guarded, span).map(Some)
    }

    /// A call of a function or a macro that has a definition.
    fn defined(
        &mut self,
        name: &Symbol,
        form: &Value,
        arguments: &[Value],
        span: Span,
    ) -> Result<u32> {
        let id = self.world.resolve("function", name, self.view)?;
        let (callee, arity) = match &self.world.item(id).meaning {
            Meaning::Function { formals, .. } => (Callee::Sibling(id), formals.elements().count()),
            Meaning::Built(function) => (Callee::Sibling(id), function.definition().formals.len()),
            Meaning::Macro { .. } => {
                let expansion = self.world.expand(id, form)?;
                return self.translate(&expansion, span).map_err(|fault| {
                    match self.world.item(id).span {
                        Span::NOWHERE => fault,
                        defined => fault.note(|| {
                            let used = self.world.place(span);
                            let defined = self.world.place(defined);
                            format!("in the expansion of {name}{used}, which is defined{defined}")
                        }),
                    }
                });
            }
            _ => fail!("{name} is a constant, and cannot be called"),
        };
        self.call(callee, name, arity, arguments, span)
    }

    fn call(
        &mut self,
        callee: Callee,
        name: &Symbol,
        arity: usize,
        arguments: &[Value],
        span: Span,
    ) -> Result<u32> {
        if arguments.len() != arity {
            for argument in arguments {
                self.world.require_readable(argument)?;
            }
            refuse!(
                "{name} takes {}, but is given {}",
                count(arity),
                arguments.len()
            );
        }
        let arguments = self.translate_all(arguments, span)?;
        Ok(self.push(Node::Call(callee, arguments.into()), span))
    }

    fn translate_all(&mut self, forms: &[Value], span: Span) -> Result<Vec<u32>> {
        forms
            .iter()
            .map(|form| self.translate(form, span))
            .collect()
    }

    /// The forms that are not macros here, so that a long one does not recurse.
    fn special(&mut self, name: &str, arguments: &[Value], span: Span) -> Result<u32> {
        match (name, arguments) {
            ("QUOTE", [value]) => self.constant(value, span),
            ("IF", [_, _, _]) => {
                let parts = self.translate_all(arguments, span)?;
                Ok(self.push(Node::If([parts[0], parts[1], parts[2]]), span))
            }
            ("AND", []) => self.constant(&Value::T, span),
            ("AND", _) => {
                let tests = self.translate_all(arguments, span)?;
                let mut tests = tests.into_iter().rev();
                let mut rest = tests.next().unwrap_or_default();
                for test in tests {
                    let otherwise = self.push(Node::Constant(Value::NIL), span);
                    rest = self.push(Node::If([test, rest, otherwise]), span);
                }
                Ok(rest)
            }
            ("OR", _) => self.cond(
                &arguments.iter().map(|test| form![test]).collect::<Vec<_>>(),
                span,
            ),
            ("COND", _) => self.cond(arguments, span),
            ("LIST", _) | ("LIST*", [_, ..]) => {
                let mut items = self.translate_all(arguments, span)?;
                if name == "LIST" {
                    items.push(self.push(Node::Constant(Value::NIL), span));
                }
                let end = items.pop().unwrap_or_default();
                Ok(self.conses(items, end, span))
            }
            ("LET" | "LET*", [bindings, body @ ..]) => {
                let pair = |binding: &Value| match &items(binding).unwrap_or_default()[..] {
                    [name, value] => Ok((name.clone(), value.clone())),
                    _ => fail!(
                        "a binding is a variable and a term, which {} is not",
                        brief(binding)
                    ),
                };
                let (names, values): (Vec<_>, Vec<_>) =
                    items(bindings)?.iter().map(pair).collect::<Result<_>>()?;
                // `define` puts this around every body, where it is seldom used and would clutter the statement.
                if let ([name], [value]) = (&names[..], &values[..])
                    && let ("__FUNCTION__", Some(function)) = (core_name(name), unquote(value))
                {
                    self.assign(variable(name)?, function.clone());
                    let body = self.translate(body_of(body)?, span);
                    self.scope.get_mut(&variable(name)?).and_then(Vec::pop);
                    return body;
                }
                self.bind(&names, &values, name == "LET*", span, |this| {
                    this.translate(body_of(body)?, span)
                })
            }
            ("FLET" | "MACROLET", [definitions, body @ ..]) => {
                let sees = self.functions.len();
                for definition in items(definitions)? {
                    let local = Local::parse(&definition, name == "MACROLET", sees)?;
                    if self.functions[sees..]
                        .iter()
                        .any(|other| other.name == local.name)
                    {
                        fail!("{} is defined twice in this {name}", local.name);
                    }
                    self.functions.push(local);
                }
                let body = self.translate(body_of(body)?, span);
                self.functions.truncate(sees);
                body
            }
            ("IF", _) => fail!("IF takes 3 arguments, but is given {}", arguments.len()),
            _ => fail!("this {name} is malformed or out of place"),
        }
    }

    /// A clause with no result gives the value of its test, which is evaluated once.
    fn cond(&mut self, clauses: &[Value], span: Span) -> Result<u32> {
        let mut arms = Vec::new();
        let mut last = None;
        for (index, clause) in clauses.iter().enumerate() {
            let span = self.world.span_of(clause, span);
            let is_last = index + 1 == clauses.len();
            match &items(clause)?[..] {
                [Value::Boolean(true), result] | [result] if is_last => {
                    last = Some(self.translate(result, span)?)
                }
                [test, result] => arms.push((
                    None,
                    self.translate(test, span)?,
                    self.translate(result, span)?,
                    span,
                )),
                [test] => {
                    let value = self.translate(test, span)?;
                    let result = match &self.term.0[value as usize] {
                        leaf @ (Node::Constant(_) | Node::Variable(_)) => leaf.clone(),
                        Node::Call(Callee::Primitive(primitive), _) if is_predicate(*primitive) => {
                            Node::Constant(Value::T)
                        }
                        _ => {
                            let slot = Node::Variable(BOUND | self.lets);
                            self.lets += 1;
                            arms.push((
                                Some(value),
                                self.push(slot.clone(), span),
                                self.push(slot, span),
                                span,
                            ));
                            continue;
                        }
                    };
                    arms.push((None, value, self.push(result, span), span));
                }
                _ => fail!(
                    "a clause of COND is a test and one result, which {} is not",
                    brief(clause)
                ),
            }
        }
        let mut rest = last.unwrap_or_else(|| self.push(Node::Constant(Value::NIL), span));
        for (bound, test, result, span) in arms.into_iter().rev() {
            rest = self.push(Node::If([test, result, rest]), span);
            if let Some(value) = bound {
                self.lets -= 1;
                rest = self.push(
                    Node::Let(definable(&Value::symbol(b"ACL2", b"TEST"))?, [value, rest]),
                    span,
                );
            }
        }
        Ok(rest)
    }

    fn apply(
        &mut self,
        what: &str,
        formals: &[Value],
        arguments: &[Value],
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<u32>,
    ) -> Result<u32> {
        if formals.len() != arguments.len() {
            fail!(
                "{what} takes {}, but is given {}",
                count(formals.len()),
                arguments.len()
            );
        }
        // The body sees its formals alone.
        self.bind(formals, arguments, false, span, |this| {
            let own = distinct_variables(formals)?.into_iter();
            let own = own
                .map(|name| {
                    (
                        name.clone(),
                        this.scope[&name].last().cloned().into_iter().collect(),
                    )
                })
                .collect();
            let outer = std::mem::replace(&mut this.scope, own);
            let open = std::mem::replace(&mut this.open, false);
            let body = body(this);
            this.scope = outer;
            this.open = open;
            body
        })
    }

    fn bind(
        &mut self,
        names: &[Value],
        values: &[Value],
        sequential: bool,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<u32>,
    ) -> Result<u32> {
        let names = if sequential {
            names.iter().map(variable).collect()
        } else {
            distinct_variables(names)
        }?;
        let first = self.lets;
        let mut roots = Vec::new();
        for (name, value) in names.iter().zip(values) {
            roots.push(self.translate(value, span)?);
            if sequential {
                self.scope
                    .entry(name.clone())
                    .or_default()
                    .push(Node::Variable(BOUND | self.lets));
            }
            self.lets += 1;
        }
        if !sequential {
            for (name, slot) in names.iter().zip(first..) {
                self.scope
                    .entry(name.clone())
                    .or_default()
                    .push(Node::Variable(BOUND | slot));
            }
        }
        let mut body = body(self)?;
        self.lets = first;
        for (name, value) in names.into_iter().zip(roots).rev() {
            self.scope.get_mut(&name).and_then(Vec::pop);
            body = self.push(Node::Let(name, [value, body]), span);
        }
        Ok(body)
    }
}

fn is_predicate(primitive: Primitive) -> bool {
    use Primitive::*;
    let tests = [
        Consp,
        Integerp,
        Rationalp,
        ComplexRationalp,
        Numberp,
        Characterp,
        Stringp,
        Symbolp,
    ];
    matches!(primitive, Equal | Less | Logbitp) || tests.contains(&primitive)
}
