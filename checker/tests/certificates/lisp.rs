//! Writes stored terms from text, with none of the front end's checks, so that it can write ill-formed ones too.

use glassbox_certs::{Address, StoredNode};
use glassbox_kernel::{BigRational, Map, Primitive, Symbol, Value};

/// Lists, `'`, rationals, `#\c`, strings and symbols. No token holds a space or a parenthesis.
pub fn read(text: &str) -> Value {
    let mut open = vec![(Vec::new(), false)];
    for token in text
        .replace('(', " ( ")
        .replace(')', " ) ")
        .replace('\'', " ' ")
        .split_whitespace()
    {
        let mut value = match token {
            "(" | "'" => {
                open.push((Vec::new(), token == "'"));
                continue;
            }
            ")" => Value::list(open.pop().unwrap().0),
            _ => atom(token),
        };
        while open.pop_if(|(_, quoting)| *quoting).is_some() {
            value = Value::list([atom("quote"), value]);
        }
        open.last_mut().unwrap().0.push(value);
    }
    open.remove(0).0.remove(0)
}

fn atom(token: &str) -> Value {
    match (token.as_bytes(), token.parse::<BigRational>()) {
        (_, Ok(number)) => Value::rational(number),
        ([b'"', text @ .., b'"'], _) => Value::string(text),
        ([b'#', b'\\', code], _) => Value::Character(*code),
        _ => {
            let token = token.to_uppercase();
            let (package, name) = token.split_once("::").unwrap_or(("ACL2", &token));
            Value::symbol(package.as_bytes(), name.as_bytes())
        }
    }
}

pub fn name(token: &str) -> Symbol {
    symbol(&atom(token))
}

pub fn symbol(value: &Value) -> Symbol {
    let Value::Symbol(symbol) = value else {
        panic!("{value} is no name")
    };
    symbol.clone()
}

pub struct Scope<'a> {
    pub functions: &'a Map<Symbol, (Address, u32)>,
    pub siblings: &'a [Symbol],
    pub variables: Vec<Symbol>,
}

impl Scope<'_> {
    /// Beyond calls, it knows `quote`, `if`, `and`, `(let name value body)`, and `(below n x)` for `0 <= x < n`.
    pub fn term(&mut self, form: &Value) -> Vec<StoredNode> {
        let Some((head, rest)) = form.pair() else {
            let Value::Symbol(name) = form else {
                return vec![StoredNode::Constant(form.clone())];
            };
            let slot = self
                .variables
                .iter()
                .rposition(|known| known == name)
                .unwrap_or(self.variables.len());
            return vec![StoredNode::Variable(slot as u32)];
        };
        let (head, parts) = (symbol(head), Vec::from_iter(rest.elements().cloned()));
        let last = match (head.name(), &parts[..]) {
            (b"QUOTE", [value]) => return vec![StoredNode::Constant(value.clone())],
            (b"BELOW", [n, x]) => {
                return self.term(&read(&format!(
                    "(and (integerp {x}) (< -1 {x}) (< {x} {n}))"
                )));
            }
            (b"AND", [only]) => return self.term(only),
            (b"AND", [first, rest @ ..]) => {
                let rest = Value::cons(atom("and"), Value::list(rest.to_vec()));
                return self.term(&Value::list([atom("if"), first.clone(), rest, Value::NIL]));
            }
            (b"LET", [name, value, body]) => {
                let value = self.term(value);
                self.variables.push(symbol(name));
                return [
                    value,
                    self.term(body),
                    vec![StoredNode::Let(self.variables.pop().unwrap())],
                ]
                .concat();
            }
            (b"IF", _) => StoredNode::If,
            _ => self.callee(&head, parts.len() as u32),
        };
        parts
            .iter()
            .flat_map(|part| self.term(part))
            .chain([last])
            .collect()
    }

    fn callee(&self, head: &Symbol, arity: u32) -> StoredNode {
        let sibling = self
            .siblings
            .iter()
            .position(|it| it == head)
            .map(|at| StoredNode::Sibling(at as u32, arity));
        let function = self
            .functions
            .get(head)
            .map(|&(clique, at)| StoredNode::Function(clique, at, arity));
        let names =
            ["", "BINARY-", "UNARY-"].map(|prefix| [prefix.as_bytes(), head.name()].concat());
        let primitive = names
            .iter()
            .find_map(|name| Primitive::named(name))
            .map(|it| StoredNode::Primitive(it as u8));
        sibling
            .or(function)
            .or(primitive)
            .unwrap_or_else(|| panic!("{head} is not defined"))
    }
}
