//! The fast evaluator gives what the specification does, on random programs.

use crate::lisp::symbol;
use crate::random;
use fastrand::Rng;
use glassbox_kernel::*;

/// Writes one term. Its first variable is a count that each recursive call lowers, so that every program ends.
struct Writer<'a> {
    random: &'a mut Rng,
    /// The functions of older cliques.
    older: &'a [Function],
    /// The arity of each sibling that may be called.
    siblings: &'a [u32],
    term: Term,
}

impl Writer<'_> {
    fn primitive(&mut self, primitive: Primitive, arguments: &[u32]) -> u32 {
        let callee = Callee::Primitive(primitive);
        self.term.push(Node::Call(callee, arguments.into()))
    }

    fn integer(&mut self, integer: i32) -> u32 {
        self.term.push(Node::Constant(Value::integer(integer)))
    }

    /// `(if (< 0 count) RECURSIVE BASE)`.
    fn body(mut self, variables: u32) -> Term {
        let zero = self.integer(0);
        let count = self.term.push(Node::Variable(0));
        let test = self.primitive(Primitive::Less, &[zero, count]);
        let recursive = self.any(variables, 3);
        self.siblings = &[];
        let base = self.any(variables, 1);
        self.term.push(Node::If([test, recursive, base]));
        self.term
    }

    /// A call on a lower count, and any other arguments.
    fn call(&mut self, callee: Callee, arity: u32, variables: u32, depth: u32) -> u32 {
        let count = self.term.push(Node::Variable(0));
        let minus_one = self.integer(-1);
        let mut arguments = vec![self.primitive(Primitive::Add, &[count, minus_one])];
        for _ in 1..arity {
            arguments.push(self.any(variables, depth - 1));
        }
        self.term.push(Node::Call(callee, arguments.into()))
    }

    fn leaf(&mut self, variables: u32) -> u32 {
        let leaf = match self.random.u8(..4) {
            0 => Node::Constant(random::constant(self.random, 1)),
            _ => Node::Variable(self.random.u32(..variables)),
        };
        self.term.push(leaf)
    }

    fn any(&mut self, variables: u32, depth: u32) -> u32 {
        if depth == 0 {
            return self.leaf(variables);
        }
        match self.random.u8(..12) {
            0 => self.leaf(variables),
            1 => {
                let children = [(); 3].map(|()| self.any(variables, depth - 1));
                self.term.push(Node::If(children))
            }
            2 | 3 => {
                let value = self.any(variables, depth - 1);
                let body = self.any(variables + 1, depth - 1);
                let name = symbol(&format!("v{variables}"));
                self.term.push(Node::Let(name, [value, body]))
            }
            4..7 if !self.siblings.is_empty() => {
                let index = self.random.usize(..self.siblings.len());
                let callee = Callee::Sibling(index as u32);
                self.call(callee, self.siblings[index], variables, depth)
            }
            4..8 if let Some(function) = self.random.choice(self.older) => {
                let arity = function.definition().formals.len() as u32;
                self.call(Callee::Function(function.clone()), arity, variables, depth)
            }
            choice => {
                // A cons keeps both of its arguments, so a wrong one shows. Powers and shifts would grow too large.
                let primitive = match *self.random.choice(Primitive::NAMED).unwrap() {
                    Primitive::Expt | Primitive::Ash => Primitive::Cons,
                    _ if choice < 10 => Primitive::Cons,
                    other => other,
                };
                let mut arguments = Vec::new();
                for _ in 0..primitive.arity() {
                    arguments.push(self.any(variables, depth - 1));
                }
                self.primitive(primitive, &arguments)
            }
        }
    }
}

/// The functions of a new clique, which may call each other and the older ones.
fn random_clique(random: &mut Rng, older: &[Function]) -> Vec<Function> {
    let arities: Vec<u32> = (0..random.u32(1..4)).map(|_| random.u32(1..4)).collect();
    let mut definitions = Vec::new();
    for &arity in &arities {
        let memoized = random.bool();
        let writer = Writer {
            random,
            older,
            siblings: &arities,
            term: Term::default(),
        };
        definitions.push(Definition {
            name: symbol("f"),
            formals: (0..arity).map(|slot| symbol(&format!("v{slot}"))).collect(),
            body: writer.body(arity),
            memoized,
        });
    }
    let clique = Clique::new(definitions).unwrap();
    (0..).map_while(|index| clique.function(index)).collect()
}

#[test]
fn the_fast_evaluator_gives_the_specified_value() {
    let packages = Packages::default();
    let budget = Budget::default();
    let mut returned = 0;
    for seed in 0..1_500 {
        let mut random = Rng::with_seed(seed);
        let older = random_clique(&mut random, &[]);
        let function = random_clique(&mut random, &older).remove(0);

        let mut arguments = vec![Value::integer(random.u8(1..5))];
        for _ in 1..function.definition().formals.len() {
            arguments.push(random::any_value(&mut random, 1));
        }
        let slots = 0..arguments.len() as u32;
        let mut call = Term(slots.clone().map(Node::Variable).collect());
        call.push(Node::Call(
            Callee::Function(function.clone()),
            slots.collect(),
        ));

        let specified = meaning(&call, &arguments, &packages);
        let as_term = evaluate(&call, &arguments, &packages, &budget);
        let as_call = evaluate_call(&function, &arguments, &packages, &budget);
        assert!(as_term == specified && as_call == specified, "seed {seed}");
        returned += usize::from(specified.is_ok());
    }
    assert!(returned > 1_200, "only {returned} programs had a value");
}
