//! Just enough of a reader to write values, terms and definitions as text.

use glassbox_kernel::*;

pub fn symbol(name: &str) -> Symbol {
    let Value::Symbol(symbol) = Value::symbol(b"ACL2", name.to_uppercase().as_bytes()) else {
        panic!("{name}")
    };
    symbol
}

fn read<'a>(tokens: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>) -> Value {
    match tokens.next().unwrap() {
        "'" => Value::list([Value::Symbol(symbol("quote")), read(tokens)]),
        "#c" => {
            let parts: Vec<_> = read(tokens)
                .elements()
                .map(|part| part.parts()[0].clone())
                .collect();
            Value::complex(parts[0].clone(), parts[1].clone())
        }
        "(" => {
            let (mut items, mut tail) = (Vec::new(), Value::NIL);
            while tokens.next_if_eq(&")").is_none() {
                if tokens.next_if_eq(&".").is_some() {
                    tail = read(tokens)
                } else {
                    items.push(read(tokens))
                }
            }
            items
                .into_iter()
                .rfold(tail, |rest, item| Value::cons(item, rest))
        }
        token if token.starts_with('"') => Value::string(token.trim_matches('"').as_bytes()),
        token if token.starts_with("#\\") => Value::Character(token.as_bytes()[2]),
        token if let Ok(number) = token.parse::<BigRational>() => Value::rational(number),
        token => {
            let upper = token.to_uppercase();
            let (package, name) = upper
                .split_once("::")
                .or(upper.strip_prefix(':').map(|name| ("KEYWORD", name)))
                .unwrap_or(("ACL2", &upper));
            Value::symbol(package.as_bytes(), name.as_bytes())
        }
    }
}

pub fn value(text: &str) -> Value {
    let spaced = text
        .replace('(', " ( ")
        .replace(')', " ) ")
        .replace('\'', " ' ");
    read(&mut spaced.split_whitespace().peekable())
}

/// Functions by name. `(let name value body)` binds one variable.
#[derive(Default)]
pub struct World(pub Vec<Function>);

impl World {
    /// Each `(name (formal ...) body)` may call itself and those before it.
    pub fn new(definitions: &str) -> World {
        let mut world = World::default();
        for form in value(&format!("({definitions})")).elements() {
            let [name, formals, body] = form.elements().collect::<Vec<_>>()[..] else {
                panic!("{form}")
            };
            let (name, mut formals) = (
                symbol(&name.to_string()),
                formals
                    .elements()
                    .map(|it| symbol(&it.to_string()))
                    .collect(),
            );
            let mut term = Term::default();
            world.translate(body, &mut formals, Some(&name), &mut term);
            let definition = Definition {
                memoized: name.name().starts_with(b"MEMO"),
                name,
                formals,
                body: term,
            };
            world
                .0
                .push(Clique::new(vec![definition]).unwrap().function(0).unwrap());
        }
        world
    }

    fn translate(
        &self,
        form: &Value,
        scope: &mut Vec<Symbol>,
        own: Option<&Symbol>,
        term: &mut Term,
    ) -> u32 {
        let parts: Vec<&Value> = form.elements().collect();
        let node = match (form, parts.first()) {
            (Value::Symbol(name), _) if name.package() != b"KEYWORD" => {
                Node::Variable(scope.iter().rposition(|it| it == name).unwrap() as u32)
            }
            (_, Some(Value::Symbol(head))) if head.name() == b"QUOTE" => {
                Node::Constant(parts[1].clone())
            }
            (_, Some(Value::Symbol(head))) if head.name() == b"LET" => {
                let value = self.translate(parts[2], scope, own, term);
                scope.push(symbol(&parts[1].to_string()));
                let body = self.translate(parts[3], scope, own, term);
                Node::Let(scope.pop().unwrap(), [value, body])
            }
            (_, Some(Value::Symbol(head))) => {
                let children: Vec<u32> = parts[1..]
                    .iter()
                    .map(|part| self.translate(part, scope, own, term))
                    .collect();
                let primitive = ["", "BINARY-", "UNARY-"]
                    .iter()
                    .find_map(|prefix| Primitive::named(format!("{prefix}{head}").as_bytes()));
                let function = self
                    .0
                    .iter()
                    .find(|function| function.definition().name == *head)
                    .cloned();
                match primitive
                    .map(Callee::Primitive)
                    .or(function.map(Callee::Function))
                {
                    _ if head.name() == b"IF" => Node::If(children.try_into().unwrap()),
                    _ if Some(head) == own => Node::Call(Callee::Sibling(0), children.into()),
                    callee => {
                        Node::Call(callee.unwrap_or_else(|| panic!("{head}")), children.into())
                    }
                }
            }
            _ => Node::Constant(form.clone()),
        };
        term.push(node)
    }

    /// A term over `x`, `y` and `z`.
    pub fn term(&self, text: &str) -> Term {
        let mut term = Term::default();
        self.translate(&value(text), &mut variables(), None, &mut term);
        term
    }

    pub fn statement(&self, hypothesis: &str, conclusion: &str) -> Statement {
        statement(self.term(hypothesis), self.term(conclusion))
    }

    pub fn evaluate(&self, text: &str) -> Result<Value, Halt> {
        run(&self.term(text), &[Value::NIL, Value::NIL, Value::NIL])
    }
}

pub fn variables() -> Vec<Symbol> {
    ["x", "y", "z"].map(symbol).into()
}

pub fn statement(hypothesis: Term, conclusion: Term) -> Statement {
    Statement::new(variables(), hypothesis, conclusion, Packages::default()).unwrap()
}

pub fn run(term: &Term, values: &[Value]) -> Result<Value, Halt> {
    evaluate(term, values, &Packages::default(), &Budget::default())
}
