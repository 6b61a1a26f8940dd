//! Turns statements and definitions back into Lisp forms, and forms into text that is safe to show.

use crate::{Verified, is_borrowed, is_built_in};
use glassbox_kernel::{Callee, Definition, Excerpt, Node, Statement, Symbol, Term, Value, excerpt};
use std::fmt::Display;

fn acl2(name: &str) -> Value {
    Value::symbol(b"ACL2", name.as_bytes())
}

fn symbol(name: &Symbol) -> Value {
    Value::Symbol(name.clone())
}

/// The form of a well-formed term. `siblings` are the definitions of the clique that the term is part of, if any.
pub fn term_form(term: &Term, formals: &[Symbol], siblings: &[Definition]) -> Value {
    let mut forms = variable_forms(term, formals);
    // Children come before their parent, so their forms are ready.
    for (at, node) in term.0.iter().enumerate() {
        let form = |child: &u32| forms[*child as usize].clone();
        forms[at] = match node {
            Node::Variable(_) => continue,
            Node::Constant(value) => constant_form(value),
            Node::If([test, then, other]) => if_form(form(test), form(then), form(other)),
            Node::Let(name, [value, body]) => let_form(name, form(value), form(body)),
            Node::Call(callee, arguments) => {
                let arguments = Value::list(arguments.iter().map(form));
                Value::cons(callee_name(callee, siblings), arguments)
            }
        };
    }
    forms.swap_remove(term.root() as usize)
}

/// For each node of a term, its name if it is a variable, and otherwise `NIL`.
fn variable_forms(term: &Term, formals: &[Symbol]) -> Vec<Value> {
    let mut forms = vec![Value::NIL; term.0.len()];
    // The names in scope at the node at hand, and how many are in scope at each node.
    let mut scope = formals.to_vec();
    let mut scope_sizes = vec![formals.len(); term.0.len()];
    // Going backwards, a let comes just before its body, and its value comes after all of that.
    for (at, node) in term.0.iter().enumerate().rev() {
        scope.truncate(scope_sizes[at]);
        for &child in node.children() {
            scope_sizes[child as usize] = scope.len();
        }
        match node {
            Node::Variable(slot) => forms[at] = symbol(&scope[*slot as usize]),
            Node::Let(name, [_, body]) => {
                scope.push(name.clone());
                scope_sizes[*body as usize] = scope.len();
            }
            _ => {}
        }
    }
    forms
}

/// A cons or a symbol is quoted, lest it read as a call or a variable.
fn constant_form(value: &Value) -> Value {
    match value {
        Value::Cons(_) | Value::Symbol(_) => Value::list([acl2("QUOTE"), value.clone()]),
        _ => value.clone(),
    }
}

/// What follows `head` in a form that starts with it. No function can be named `AND` or `LET*`, so a form that starts
/// with one of those was made here.
fn after<'a>(head: &Value, form: &'a Value) -> Option<&'a Value> {
    let (first, rest) = form.pair()?;
    if first == head { Some(rest) } else { None }
}

/// `(if a b nil)` is written `(and a b)`, and `(and a (and b c))` is written `(and a b c)`.
fn if_form(test: Value, then: Value, other: Value) -> Value {
    if !other.is_nil() {
        return Value::list([acl2("IF"), test, then, other]);
    }
    let and = acl2("AND");
    let rest = match after(&and, &then) {
        Some(conjuncts) => conjuncts.clone(),
        None => Value::list([then]),
    };
    Value::cons(and, Value::cons(test, rest))
}

/// A let whose body is another is written as one `let*`.
fn let_form(name: &Symbol, value: Value, body: Value) -> Value {
    let let_star = acl2("LET*");
    let binding = Value::list([symbol(name), value]);
    match after(&let_star, &body).and_then(Value::pair) {
        Some((inner_bindings, rest)) => {
            let bindings = Value::cons(binding, inner_bindings.clone());
            Value::cons(let_star, Value::cons(bindings, rest.clone()))
        }
        None => Value::list([let_star, Value::list([binding]), body]),
    }
}

fn callee_name(callee: &Callee, siblings: &[Definition]) -> Value {
    match callee {
        Callee::Primitive(primitive) => acl2(primitive.name()),
        Callee::Sibling(index) => symbol(&siblings[*index as usize].name),
        Callee::Function(function) => symbol(&function.definition().name),
    }
}

/// `(implies hypothesis conclusion)`.
pub fn statement_form(statement: &Statement) -> Value {
    let hypothesis = term_form(&statement.hypothesis, &statement.variables, &[]);
    let conclusion = term_form(&statement.conclusion, &statement.variables, &[]);
    Value::list([acl2("IMPLIES"), hypothesis, conclusion])
}

/// `(defun name formals body)`, or for a function with no body, `(defstub name formals t)`.
pub fn definition_form(definition: &Definition, siblings: &[Definition]) -> Value {
    let formals = Value::list(definition.formals.iter().map(symbol));
    if definition.is_stub() {
        return Value::list([acl2("DEFSTUB"), symbol(&definition.name), formals, Value::T]);
    }
    let body = term_form(&definition.body, &definition.formals, siblings);
    Value::list([acl2("DEFUN"), symbol(&definition.name), formals, body])
}

/// `(defpkg name 'imports)`, for each package of the statement.
pub fn package_forms(statement: &Statement) -> impl Iterator<Item = Value> {
    statement.packages.0.iter().map(|(package, imports)| {
        let symbols = imports.iter().map(|(name, home)| Value::symbol(home, name));
        let quoted = Value::list([acl2("QUOTE"), Value::list(symbols)]);
        Value::list([acl2("DEFPKG"), Value::string(package), quoted])
    })
}

/// A line for each package of [`Verified::unlisted`], which says what must hold of it.
pub fn unlisted_lines(verified: &Verified) -> Vec<String> {
    let unlisted: Vec<&Symbol> = verified.unlisted().collect();
    let mut lines = Vec::new();
    for symbols in unlisted.chunk_by(|a, b| a.package() == b.package()) {
        let package = Value::string(symbols[0].package());
        let names = Value::list(symbols.iter().map(|it| Value::string(it.name())));
        let line = format!("{package} is taken to be a DEFPKG that imports none of {names}");
        lines.push(one_line(&line, usize::MAX));
    }
    lines
}

/// A line for each function of the statement or its assumptions whose name [`is_borrowed`] from ACL2.
pub fn borrowed_name_lines(verified: &Verified) -> Vec<String> {
    let mut lines = Vec::new();
    for clique in verified.cliques() {
        for Definition { name, .. } in clique.definitions() {
            if is_borrowed(name) {
                lines.push(format!(
                    "{name} is one of ACL2's names, but here it means what the certificate defines, \
                     which may differ"
                ));
            }
        }
    }
    lines
}

/// What a reader might not see in the forms: borrowed names, functions with no body, and assumed termination.
pub fn notes(verified: &Verified) -> Vec<String> {
    let mut notes = borrowed_name_lines(verified);
    notes.extend(stub_lines(verified));
    notes.extend(termination_lines(verified));
    notes.iter().map(|it| one_line(it, usize::MAX)).collect()
}

/// A line for each assumption that says that calls return. One such as `(equal (f x) (f x))` looks like a tautology.
fn termination_lines(verified: &Verified) -> Vec<String> {
    let mut lines = Vec::new();
    for assumption in verified.assumptions() {
        if let Some(function) = assumption.statement.terminating_function() {
            let name = &function.definition().name;
            lines.push(format!(
                "it is assumed that {name} terminates: a call equals itself only if it returns"
            ));
        } else if let Some(name) = recursive_function_of(&assumption.statement) {
            lines.push(format!(
                "an assumption reaches the recursive function {name}, and holds only where those calls return"
            ));
        }
    }
    lines
}

/// The first recursive function that a statement reaches, of those that are not built in.
fn recursive_function_of(statement: &Statement) -> Option<&Symbol> {
    let is_recursion = |node: &Node| matches!(node, Node::Call(Callee::Sibling(_), _));
    for clique in statement.cliques() {
        for definition in clique.definitions() {
            if definition.body.0.iter().any(is_recursion) && !is_built_in(&definition.name) {
                return Some(&definition.name);
            }
        }
    }
    None
}

/// A line for each function of the statement or its assumptions that has no body.
fn stub_lines(verified: &Verified) -> Vec<String> {
    let mut lines = Vec::new();
    for clique in verified.cliques() {
        for definition in clique.definitions().iter().filter(|it| it.is_stub()) {
            let name = &definition.name;
            lines.push(format!(
                "{name} has no body: the claim is made of every total function in its place"
            ));
        }
    }
    lines
}

/// The text, on one line. Whatever is not printable ASCII shows as its code, so that nothing can pose as the checker's own
/// words or steer a terminal. Past `limit` bytes it is cut off, and says so.
pub fn one_line(item: &dyn Display, limit: usize) -> String {
    let Excerpt { text, mut is_cut } = excerpt(item, limit);
    let mut line = String::new();
    for character in text.chars() {
        if line.len() >= limit {
            is_cut = true;
            break;
        }
        match character {
            ' '..='~' => line.push(character),
            _ => line.extend(character.escape_unicode()),
        }
    }
    if is_cut {
        line.push_str(" [CUT OFF]");
    }
    line
}
