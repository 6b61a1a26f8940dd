//! Turns statements and definitions back into Lisp forms, and forms into text that is safe to show.

use crate::Verified;
use glassbox_kernel::{Callee, Definition, Node, Statement, Symbol, Term, Value};
use std::fmt::{Display, Write};

fn acl2(name: &str) -> Value {
    Value::symbol(b"ACL2", name.as_bytes())
}

fn names(symbols: &[Symbol]) -> impl DoubleEndedIterator<Item = Value> {
    symbols.iter().cloned().map(Value::Symbol)
}

/// The form of a well-formed term. Nested bindings become one `let*`, and `(if a b nil)` becomes `and`.
pub fn term_form(term: &Term, formals: &[Symbol], siblings: &[Definition]) -> Value {
    // From the root down, to learn which name each variable has.
    let (mut scope, mut scope_sizes) = (
        names(formals).collect::<Vec<_>>(),
        vec![formals.len(); term.0.len()],
    );
    let mut forms = vec![Value::NIL; term.0.len()];
    for (at, node) in term.0.iter().enumerate().rev() {
        scope.truncate(scope_sizes[at]);
        node.children()
            .iter()
            .for_each(|&child| scope_sizes[child as usize] = scope.len());
        match node {
            Node::Variable(slot) => forms[at] = scope[*slot as usize].clone(),
            Node::Let(name, [_, body]) => {
                scope.push(Value::Symbol(name.clone()));
                scope_sizes[*body as usize] = scope.len();
            }
            _ => {}
        }
    }
    let [quote, r#if, and, let_star] = ["QUOTE", "IF", "AND", "LET*"].map(acl2);
    for (at, node) in term.0.iter().enumerate() {
        let parts: Vec<Value> = node
            .children()
            .iter()
            .map(|&child| std::mem::replace(&mut forms[child as usize], Value::NIL))
            .collect();
        let call = |head: Value| Value::cons(head, Value::list(parts.clone()));
        // What follows `head` in the second part, if that starts with it.
        let after = |head: &Value| {
            parts[1]
                .pair()
                .filter(|(first, _)| *first == head)
                .map(|(_, rest)| rest.clone())
        };
        forms[at] = match node {
            Node::Variable(_) => continue,
            Node::Constant(value @ (Value::Cons(_) | Value::Symbol(_))) => {
                Value::list([quote.clone(), value.clone()])
            }
            Node::Constant(value) => value.clone(),
            Node::If(_) if parts[2].is_nil() => {
                let rest = after(&and).unwrap_or_else(|| Value::list([parts[1].clone()]));
                Value::cons(and.clone(), Value::cons(parts[0].clone(), rest))
            }
            Node::If(_) => call(r#if.clone()),
            Node::Let(name, _) => {
                let inner = after(&let_star).and_then(|rest| {
                    rest.pair()
                        .map(|(bindings, body)| (bindings.clone(), body.clone()))
                });
                let (bindings, body) =
                    inner.unwrap_or_else(|| (Value::NIL, Value::list([parts[1].clone()])));
                let binding = Value::list([Value::Symbol(name.clone()), parts[0].clone()]);
                Value::cons(
                    let_star.clone(),
                    Value::cons(Value::cons(binding, bindings), body),
                )
            }
            Node::Call(Callee::Primitive(primitive), _) => call(acl2(primitive.name())),
            Node::Call(Callee::Sibling(index), _) => {
                call(Value::Symbol(siblings[*index as usize].name.clone()))
            }
            Node::Call(Callee::Function(function), _) => {
                call(Value::Symbol(function.definition().name.clone()))
            }
        };
    }
    forms.swap_remove(term.root() as usize)
}

/// `(implies hypothesis conclusion)`.
pub fn statement_form(statement: &Statement) -> Value {
    let [hypothesis, conclusion] = [&statement.hypothesis, &statement.conclusion]
        .map(|term| term_form(term, &statement.variables, &[]));
    Value::list([acl2("IMPLIES"), hypothesis, conclusion])
}

pub fn definition_form(definition: &Definition, siblings: &[Definition]) -> Value {
    let body = term_form(&definition.body, &definition.formals, siblings);
    Value::list([
        acl2("DEFUN"),
        Value::Symbol(definition.name.clone()),
        Value::list(names(&definition.formals)),
        body,
    ])
}

/// A `defpkg` form for each package of the statement.
pub fn package_forms(statement: &Statement) -> impl Iterator<Item = Value> {
    statement.packages.0.iter().map(|(package, imports)| {
        let imports = Value::list(imports.iter().map(|(name, home)| Value::symbol(home, name)));
        Value::list([
            acl2("DEFPKG"),
            Value::string(package),
            Value::list([acl2("QUOTE"), imports]),
        ])
    })
}

/// A line for each package of [`Verified::unlisted`], which says what must hold of it.
pub fn unlisted_lines(verified: &Verified) -> Vec<String> {
    let symbols = Vec::from_iter(verified.unlisted());
    let line = |own: &[&Symbol]| {
        let names = Value::list(own.iter().map(|it| Value::string(it.name())));
        one_line(
            &format_args!(
                "{} is taken to be a DEFPKG that imports none of {names}",
                Value::string(own[0].package())
            ),
            usize::MAX,
        )
    };
    symbols
        .chunk_by(|a, b| a.package() == b.package())
        .map(line)
        .collect()
}

/// The text, on one line. Whatever is not printable ASCII shows as its code, so that nothing can pose as the checker's own
/// words or steer a terminal. Past `limit` bytes it is cut off, and says so.
pub fn one_line(item: &dyn Display, limit: usize) -> String {
    struct Line(String, usize);
    impl Write for Line {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            for character in text.chars() {
                (self.0.len() < self.1)
                    .then_some(())
                    .ok_or(std::fmt::Error)?;
                match character {
                    ' '..='~' => self.0.push(character),
                    _ => self.0.extend(character.escape_unicode()),
                }
            }
            Ok(())
        }
    }
    let mut line = Line(String::new(), limit);
    if write!(line, "{item}").is_err() {
        line.0 + " [CUT OFF]"
    } else {
        line.0
    }
}
