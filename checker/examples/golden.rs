//! `golden FOLDER` writes the hand-built golden certificates, and lists what each pack file in the folder proves.

#[allow(dead_code)]
#[path = "../tests/certificates/forge.rs"]
mod forge;
#[allow(dead_code)]
#[path = "../tests/certificates/lisp.rs"]
mod lisp;
#[path = "../tests/certificates/samples.rs"]
mod samples;
#[allow(dead_code)]
#[path = "../tests/certificates/second.rs"]
mod second;

use fastrand::Rng;
use forge::{Claim, Forge, ample};
use glassbox_certs::{Address, Certificate, Pack, Store, Stored, StoredNode};
use glassbox_checker::print::{one_line, statement_form};
use glassbox_checker::{Checker, evidence::Referee};
use glassbox_kernel::{
    Advice, Advisor, Call, Callee, Fact, Id, Interpreter, Law, Lit, Node, Object, Objects, Operand,
    Primitive, Rule, Shape, Site, Term, Value, evaluate,
};
use std::path::{Path, PathBuf};

const FORMAT_1_LAWS: u32 = 70;
/// The position of the first law about words as arithmetic.
const FIRST_WORD_LAW: u32 = 107;

/// A random claim that a law's left side has its value in two instances, between which a Boolean chooses. Its advice
/// is the law, and then to split every call on that Boolean.
fn instance(
    forge: &mut Forge,
    index: u32,
    law: &Law,
    varied: bool,
    rng: &mut Rng,
) -> Option<Claim> {
    let (statement, budget) = (&law.statement, ample());
    let left = Term(
        statement.conclusion.0[..=statement.conclusion.0.last()?.children()[0] as usize].to_vec(),
    );
    let pool = lisp::read("(-3 -2 -1 0 0 1 1 2 2 3 4 5 7 8 1/2 -2/3 a nil \"s\" (1) (2))");
    let pool = Vec::from_iter(pool.elements().cloned());
    let first: Vec<Value> = statement
        .variables
        .iter()
        .map(|_| rng.choice(&pool).cloned())
        .collect::<Option<_>>()?;
    let (bound, free): (Vec<_>, _) =
        (0..first.len()).partition(|&slot| left.0.contains(&Node::Variable(slot as u32)));
    let mut second = first.clone();
    second[rng.choice(bound)?] = rng.choice(&pool)?.clone();
    let value = |term, values| evaluate(term, values, &statement.packages, &budget).ok();
    let [then, other] = [&first, &second].map(|values| {
        value(&statement.hypothesis, values)
            .filter(|holds| !holds.is_nil())
            .and_then(|_| value(&left, values))
    });
    let (then, other) = then
        .zip(other)
        .filter(|(then, other)| !varied || then != other)?;
    let operands = free
        .iter()
        .map(|&slot| first[slot].as_integer().cloned().map(Operand::Integer));
    let mut rewrite = Some(Advice::Rewrite(
        Rule::Law(index),
        operands.collect::<Option<_>>()?,
    ));

    let choice = |then: &Value, other: &Value| {
        let [then, other] = [then, other].map(|value| StoredNode::Constant(value.clone()));
        vec![StoredNode::Variable(0), then, other, StoredNode::If]
    };
    let call = Vec::from_iter(left.0.iter().flat_map(|node| match *node {
        Node::Variable(slot) => choice(&first[slot as usize], &second[slot as usize]),
        Node::Constant(ref value) => vec![StoredNode::Constant(value.clone())],
        Node::Call(Callee::Primitive(primitive), _) => vec![StoredNode::Primitive(primitive as u8)],
        _ => unreachable!("a left side is a pattern"),
    }));
    let root = call.len() as u32 - 1;
    let mut claim = forge
        .claim("b", "(if (equal b t) t (equal b nil))", "t")
        .shaped(&[Shape::Boolean]);
    claim.name = law.name.to_uppercase().into();
    claim.statement.conclusion = [
        call,
        choice(&then, &other),
        vec![StoredNode::Primitive(Primitive::Equal as u8)],
    ]
    .concat();
    let length = claim.statement.conclusion.len();
    let claim = forge.advised(claim, |objects, question| match question {
        Some(call)
            if rewrite.is_some() && call.site.term.0.len() == length && call.site.node == root =>
        {
            rewrite.take().unwrap_or(Advice::Plain)
        }
        Some(call)
            if rewrite.is_some() && *call.callee == Callee::Primitive(Primitive::Multiply) =>
        {
            Advice::Defer
        }
        Some(call)
            if rewrite.is_none()
                && !call
                    .arguments
                    .iter()
                    .any(|&id| matches!(objects[id], Object::Cons(_))) =>
        {
            Advice::Split(Lit::of_node(1))
        }
        _ => Advice::Plain,
    });
    (rewrite.is_none() && forge.verify(&claim).is_ok()).then_some(claim)
}

fn laws(_: &mut Forge) -> Vec<Claim> {
    let laws = (0..FORMAT_1_LAWS).map_while(|index| Some((index, glassbox_kernel::law(index)?)));
    let claims = laws.map(|(index, law)| {
        let (mut scratch, mut rng) = (Forge::new(), Rng::with_seed(index.into()));
        let found = (0..40_000)
            .find_map(|tries| instance(&mut scratch, index, law, tries < 20_000, &mut rng));
        found.unwrap_or_else(|| panic!("no instance of {} was found", law.name))
    });
    claims.collect()
}

fn stored(term: &Term) -> Vec<StoredNode> {
    let node = |node: &Node| match node {
        Node::Constant(value) => StoredNode::Constant(value.clone()),
        Node::Variable(slot) => StoredNode::Variable(*slot),
        Node::If(_) => StoredNode::If,
        Node::Call(Callee::Primitive(primitive), _) => StoredNode::Primitive(*primitive as u8),
        _ => unreachable!("a law has only these"),
    };
    term.0.iter().map(node).collect()
}

/// Names tests, defers every call, and at the end states one fact.
struct Deferring {
    fact: Option<Fact>,
    record: Vec<(u64, Advice)>,
    plain: u64,
}

impl Deferring {
    fn give(&mut self, advice: Advice) -> Advice {
        self.record
            .push((std::mem::take(&mut self.plain), advice.clone()));
        advice
    }
}

impl Advisor for Deferring {
    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        self.plain += 1;
        Advice::Plain
    }

    fn call(&mut self, _: &Objects, _: &Call) -> Advice {
        self.give(Advice::Defer)
    }

    fn opening(&mut self) -> Advice {
        self.give(Advice::Begin { induction: None })
    }

    fn closing(&mut self) -> Advice {
        match self.fact.take() {
            Some(fact) => self.give(Advice::State(fact)),
            None => Advice::Plain,
        }
    }
}

/// Each later law as a theorem, which follows from the law as a fact.
fn facts(forge: &mut Forge, positions: std::ops::Range<u32>) -> Vec<Claim> {
    let mut claims = Vec::new();
    for (index, law) in positions.map_while(|index| Some((index, glassbox_kernel::law(index)?))) {
        let statement = &law.statement;
        let count = statement.variables.len();
        let unknowns = (0..count as u32)
            .map(|slot| Operand::Object(Id(slot)))
            .collect();
        let advisor = Deferring {
            fact: Some(Fact::Instance(Rule::Law(index), unknowns)),
            record: Vec::new(),
            plain: 0,
        };
        let budget = ample();
        let mut interpreter = Interpreter::new(advisor, &[], &statement.packages, &budget);
        interpreter
            .execute(statement, &vec![Shape::Anything; count])
            .unwrap();

        let mut claim = forge.claim("", "t", "t");
        claim.name = law.name.to_uppercase().into();
        claim.statement.variables = statement.variables.clone();
        claim.statement.hypothesis = stored(&statement.hypothesis);
        claim.statement.conclusion = stored(&statement.conclusion);
        claim.advice = interpreter.advisor.record;
        claims.push(claim);
    }
    claims
}

/// A line for each certificate: its verdict, its address and its statement.
fn listing(pack: &Path) -> String {
    let (referee, budget) = (Referee::new(1), ample());
    let mut checker = Checker::new(Store::open(pack, &budget).unwrap(), &referee);
    let objects = Pack::decode(&std::fs::read(pack).unwrap(), &budget)
        .unwrap()
        .0;
    let certificates = objects
        .iter()
        .filter(|bytes| Certificate::decode(bytes, &budget).is_ok());
    let lines = certificates.map(|bytes| {
        let verified = checker.verify(Address::of(bytes), &budget).unwrap();
        let verdict = if verified.assumptions().is_empty() {
            "proved"
        } else {
            "conditional"
        };
        format!(
            "{verdict} {} {}\n",
            Address::of(bytes),
            one_line(&statement_form(verified.statement()), usize::MAX)
        )
    });
    lines.collect()
}

fn main() -> std::io::Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).expect("usage: golden FOLDER"));
    for (file, claims) in [
        ("kinds.pack", samples::all as fn(&mut Forge) -> _),
        ("laws.pack", laws),
        ("facts.pack", |it| facts(it, FORMAT_1_LAWS..FIRST_WORD_LAW)),
        ("word-facts.pack", |it| facts(it, FIRST_WORD_LAW..u32::MAX)),
    ] {
        let mut forge = Forge::new();
        claims(&mut forge)
            .iter()
            .for_each(|claim| _ = forge.certify(claim));
        std::fs::write(folder.join(file), Pack(forge.objects).encode())?;
    }
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path
            .extension()
            .is_some_and(|extension| extension == "pack")
        {
            std::fs::write(path.with_extension("txt"), listing(&path))?;
        }
    }
    Ok(())
}
