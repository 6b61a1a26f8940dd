//! Reads `laws.lisp`, the very text that ACL2 proves. It reads nothing else, so a fault in the text is a panic, which
//! the tests would meet.

use crate::{Callee, Node, Packages, Primitive, Statement, Symbol, Term, Value};
use std::iter::Peekable;
use std::str::SplitWhitespace;
use std::sync::{LazyLock, OnceLock};

/// A theorem of ACL2 that the kernel takes to be true.
pub struct Law {
    /// The name of its `defthm`.
    pub name: &'static str,
    /// Its variables are in the order of their first appearance.
    pub statement: Statement,
}

/// A law, which is parsed when it is first used.
struct Entry {
    /// What follows `defthm`: the name, and on the next line `(implies HYPOTHESIS CONCLUSION)`.
    text: &'static str,
    /// What the text means.
    law: OnceLock<Law>,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let texts = include_str!("laws.lisp").split("\n(defthm ").skip(1);
    let entry = |text| Entry {
        text,
        law: OnceLock::new(),
    };
    texts.map(entry).collect()
});

/// The names of the laws, in order.
pub fn law_names() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().filter_map(|entry| entry.text.lines().next())
}

/// The law at this position, if there is one.
pub fn law(index: u32) -> Option<&'static Law> {
    let entry = ENTRIES.get(index as usize)?;
    Some(entry.law.get_or_init(|| parse_law(entry.text)))
}

fn parse_law(text: &'static str) -> Law {
    let (name, formula) = text.split_once('\n').expect("a law has a name");
    let statement = read_statement(formula);
    Law { name, statement }
}

/// The statement `(implies HYPOTHESIS CONCLUSION)` that the text starts with, which is the kernel's own. Its variables
/// are in the order of their first appearance.
pub(crate) fn read_statement(text: &str) -> Statement {
    let formula = text.trim_start().strip_prefix("(implies");
    let formula = formula.expect("a law is an implication");
    let spaced = formula.replace('(', " ( ").replace(')', " ) ");
    let upper_case = spaced.to_uppercase();
    let mut parser = Parser {
        tokens: upper_case.split_whitespace().peekable(),
        variables: Vec::new(),
        term: Term::default(),
    };
    let hypothesis = parser.whole_term();
    let conclusion = parser.whole_term();
    let packages = Packages::default();
    let statement = Statement::new(parser.variables, hypothesis, conclusion, packages);
    statement.expect("a law is well formed")
}

/// Each method that gives a `u32` adds nodes to the term, and gives the position of the last.
struct Parser<'a> {
    /// The words and parentheses that are left.
    tokens: Peekable<SplitWhitespace<'a>>,
    /// The variables that have appeared.
    variables: Vec<Symbol>,
    /// The term that is being read.
    term: Term,
}

impl<'a> Parser<'a> {
    fn whole_term(&mut self) -> Term {
        self.subterm();
        std::mem::take(&mut self.term)
    }

    fn token(&mut self) -> &'a str {
        self.tokens.next().expect("a law is complete")
    }

    /// A term is an atom, or `if`, `not`, `and` or a primitive on terms.
    fn subterm(&mut self) -> u32 {
        let token = self.token();
        if token != "(" {
            return self.atom(token);
        }
        let head = self.token();
        let mut children = Vec::new();
        while self.tokens.peek() != Some(&")") {
            let child = self.subterm();
            children.push(child);
        }
        self.token();
        match (head, &children[..]) {
            ("IF", &[test, then, other]) => self.term.push(Node::If([test, then, other])),
            ("NOT", &[test]) => self.not(test),
            ("AND", [tests @ .., last]) => self.and(tests, *last),
            _ => self.call(head, children),
        }
    }

    /// An atom is an integer, `t`, `nil` or a variable.
    fn atom(&mut self, token: &str) -> u32 {
        if let Ok(integer) = token.parse::<i64>() {
            return self.constant(Value::integer(integer));
        }
        match Value::symbol(b"ACL2", token.as_bytes()) {
            Value::Symbol(name) => self.variable(name),
            t_or_nil => self.constant(t_or_nil),
        }
    }

    fn constant(&mut self, value: Value) -> u32 {
        self.term.push(Node::Constant(value))
    }

    fn variable(&mut self, name: Symbol) -> u32 {
        let known = self.variables.iter().position(|known| *known == name);
        let slot = known.unwrap_or(self.variables.len());
        if known.is_none() {
            self.variables.push(name);
        }
        self.term.push(Node::Variable(slot as u32))
    }

    /// `(not x)` is `(if x nil t)`.
    fn not(&mut self, test: u32) -> u32 {
        let then = self.constant(Value::NIL);
        let other = self.constant(Value::T);
        self.term.push(Node::If([test, then, other]))
    }

    /// `(and x y z)` is `(if x (if y z nil) nil)`.
    fn and(&mut self, tests: &[u32], last: u32) -> u32 {
        let mut rest = last;
        for &test in tests.iter().rev() {
            let other = self.constant(Value::NIL);
            rest = self.term.push(Node::If([test, rest, other]));
        }
        rest
    }

    /// A macro such as `+` or `-` stands for the primitive `binary-+` or `unary--`, and has just its arguments.
    fn call(&mut self, head: &str, arguments: Vec<u32>) -> u32 {
        let with_prefix = |prefix| Primitive::named(format!("{prefix}{head}").as_bytes());
        let primitive = ["", "BINARY-", "UNARY-"].into_iter().find_map(with_prefix);
        let callee = Callee::Primitive(primitive.expect("a law calls only primitives"));
        self.term.push(Node::Call(callee, arguments.into()))
    }
}
