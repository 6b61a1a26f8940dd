//! Random changes to honest certificates: to their parts, and to their bytes. Every object is hashed again.
//!
//! `GLASSBOX_SEED` picks other changes, and `GLASSBOX_ROUNDS` says how many to make of each kind.

use crate::forge::{Claim, Forge, ample, either, integers};
use crate::lisp::read;
use crate::samples;
use fastrand::Rng;
use glassbox_certs::{Address, Pack, Stored, StoredClique, StoredNode};
use glassbox_checker::Verified;
use glassbox_checker::print::{one_line, statement_form};
use glassbox_kernel::{
    Advice, Budget, Circuit, Id, Lit, Operand, Primitive, Rule, Shape, Statement, Value, evaluate,
};
use std::time::Duration;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

fn brief() -> Budget {
    ample().part(Some(Duration::from_millis(200)), None)
}

fn value(rng: &mut Rng) -> Value {
    match rng.u8(..12) {
        0 => read(
            rng.choice(["nil", "t", "none", "1/2", "\"a\"", "#\\a"])
                .unwrap(),
        ),
        1 => Value::cons(Value::Boolean(rng.bool()), value(rng)),
        _ => Value::integer(rng.i32(-1..6)),
    }
}

/// Whether evaluation finds a counterexample.
fn is_refuted(statement: &Statement, rng: &mut Rng) -> bool {
    let budget = brief();
    (0..300).take_while(|_| budget.check().is_ok()).any(|_| {
        let values: Vec<Value> = statement.variables.iter().map(|_| value(rng)).collect();
        let is_nil = |term| {
            evaluate(term, &values, &statement.packages, &budget).map(|value| value.is_nil())
        };
        is_nil(&statement.hypothesis) == Ok(false) && is_nil(&statement.conclusion) == Ok(true)
    })
}

fn is_unsound(verified: &Verified, rng: &mut Rng) -> bool {
    is_refuted(verified.statement(), rng)
        && !verified
            .assumptions()
            .iter()
            .any(|it| is_refuted(&it.statement, rng))
}

/// Changes one node, and keeps the term well formed.
fn mutate_term(nodes: &mut [StoredNode], rng: &mut Rng) {
    let node = &mut nodes[rng.usize(..nodes.len())];
    *node = match node {
        StoredNode::Constant(_) | StoredNode::Variable(_) if rng.u8(..4) == 0 => {
            StoredNode::Variable(0)
        }
        StoredNode::Constant(_) | StoredNode::Variable(_) => StoredNode::Constant(value(rng)),
        StoredNode::Primitive(code) => {
            let alike = Primitive::ALL
                .iter()
                .filter(|it| it.arity() == Primitive::ALL[usize::from(*code)].arity());
            StoredNode::Primitive(*rng.choice(Vec::from_iter(alike)).unwrap() as u8)
        }
        _ => return,
    }
}

fn shape(rng: &mut Rng) -> Shape {
    match rng.u8(..8) {
        0 => Shape::Constant(value(rng)),
        1 => Shape::Boolean,
        2 => Shape::Cons(Box::new([shape(rng), shape(rng)])),
        3 => either(shape(rng), shape(rng)),
        _ => integers(rng.i64(-1..2), rng.i64(0..6)),
    }
}

fn advice(rng: &mut Rng) -> Advice {
    let circuit = Circuit {
        gates: Vec::new(),
        outputs: (0..rng.u8(1..4)).map(|_| Lit(rng.u32(..8))).collect(),
    };
    let operands = vec![
        Operand::Integer(rng.i8(-1..3).into()),
        Operand::Object(Id(rng.u32(..6))),
    ];
    match rng.u8(..10) {
        0 => Advice::GiveUp,
        1 => Advice::Only(rng.bool()),
        2 => Advice::Reuse,
        3 => Advice::Split(Lit(rng.u32(..12))),
        4 => Advice::Defer,
        5 => Advice::Rewrite(Rule::Lemma(0), operands),
        6 => Advice::ReplaceArgument(rng.u32(..2), circuit),
        7 => Advice::ReplaceResult(circuit),
        _ => Advice::Rewrite(
            Rule::Law(rng.u32(..glassbox_kernel::law_names().count() as u32)),
            operands,
        ),
    }
}

/// What a forger might try, to make up for a false statement.
fn mutate_hints(claim: &mut Claim, rng: &mut Rng) {
    match rng.u8(..4) {
        0 => claim.evidence = None,
        1 => claim.coverage.steps.push((
            rng.u32(..claim.statement.variables.len() as u32),
            shape(rng),
        )),
        _ => claim.advice.insert(
            rng.usize(..=claim.advice.len()),
            (rng.u64(..8), advice(rng)),
        ),
    }
}

/// Replaces an object, and each object that names it, up to the certificate. Gives the certificate's new address.
fn replace(forge: &mut Forge, at: usize, bytes: Vec<u8>) -> Address {
    let raw = |bytes: &[u8]| *blake3::hash(bytes).as_bytes();
    let mut moved = vec![(raw(&forge.objects[at]), raw(&bytes))];
    forge.objects[at] = bytes;
    for object in &mut forge.objects[at + 1..] {
        let before = raw(object);
        for (old, new) in &moved {
            while let Some(found) = object
                .windows(32)
                .position(|it| it == old)
                .filter(|_| old != new)
            {
                object[found..found + 32].copy_from_slice(new);
            }
        }
        moved.push((before, raw(object)));
    }
    Address::of(forge.objects.last().unwrap())
}

/// The positions of the objects of one kind that the last object reaches.
fn reached(objects: &[Vec<u8>], kind: u8) -> Vec<usize> {
    let mut found = vec![objects.len() - 1];
    for at in (0..objects.len() - 1).rev() {
        let address = blake3::hash(&objects[at]);
        if found.iter().any(|&parent| {
            objects[parent]
                .windows(32)
                .any(|it| it == address.as_bytes())
        }) {
            found.push(at);
        }
    }
    found
        .into_iter()
        .filter(|&at| objects[at][9] == kind)
        .collect()
}

/// Makes attempts on the samples in turn. Each starts from their objects, and from a seed of its own.
fn attempts(rounds: u64, mut attempt: impl FnMut(&mut Forge, Claim, &mut Rng)) {
    let mut forge = Forge::new();
    let (samples, first) = (samples::all(&mut forge), setting("GLASSBOX_SEED", 0));
    let objects = forge.objects.clone();
    for seed in first..first + setting("GLASSBOX_ROUNDS", rounds) {
        println!("seed {seed}");
        forge.objects.clone_from(&objects);
        attempt(
            &mut forge,
            samples[seed as usize % samples.len()].clone(),
            &mut Rng::with_seed(seed),
        );
    }
}

#[test]
fn no_false_statement_passes() {
    let (mut untrue, mut accepted) = (0, 0);
    attempts(1000, |forge, mut claim, rng| {
        let term = if rng.u8(..3) == 0 {
            &mut claim.statement.hypothesis
        } else {
            &mut claim.statement.conclusion
        };
        let in_definition = rng.u8(..5) == 0;
        if !in_definition {
            mutate_term(term, rng);
        }
        (0..rng.u8(..3)).for_each(|_| mutate_hints(&mut claim, rng));
        let mut address = forge.certify(&claim);
        if let Some(at) = rng
            .choice(reached(&forge.objects, b'D'))
            .filter(|_| in_definition)
        {
            let mut clique = StoredClique::decode(&forge.objects[at], &ample()).unwrap();
            mutate_term(&mut clique.0[0].body, rng);
            address = replace(forge, at, clique.encode());
        }
        let mut store = forge.store();
        let statement = store
            .get::<glassbox_certs::Certificate>(address, &ample())
            .unwrap()
            .statement;
        untrue += u32::from(
            store
                .statement(statement, &ample())
                .is_ok_and(|it| is_refuted(&it, rng)),
        );
        if let Ok(verified) = forge.check(address, &brief()) {
            assert!(
                !is_unsound(&verified, rng),
                "{}",
                statement_form(verified.statement())
            );
            accepted += 1;
        }
    });
    assert!(
        untrue > 200 && accepted > 60,
        "{untrue} were false, and {accepted} accepted"
    );
}

fn mutate_bytes(bytes: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..rng.choice([1, 1, 1, 2, 5]).unwrap() {
        let at = rng.usize(10..=bytes.len());
        let end = rng.usize(at..=bytes.len().min(at + 12));
        let (byte, next) = (bytes.get(at).copied().unwrap_or(0), bytes.len().min(at + 1));
        let (end, new) = match rng.u8(..8) {
            0 => (end, Vec::new()),
            1 => (at, bytes[at..end].to_vec()),
            2 => (
                next,
                [vec![255; rng.usize(1..10)], vec![rng.u8(..16)]].concat(),
            ),
            3 => (next, vec![byte ^ 1 << rng.u8(..8)]),
            4 => (next, vec![byte.wrapping_add_signed(rng.i8(-2..3))]),
            _ => (next, vec![rng.u8(..12)]),
        };
        bytes.splice(at..end, new);
    }
}

fn fuzz(kind: u8) {
    let (mut decoded, mut malformed) = (0, 0);
    attempts(500, |forge, claim, rng| {
        forge.certify(&claim);
        let Some(at) = rng.choice(reached(&forge.objects, kind)) else {
            return;
        };
        let mut bytes = forge.objects[at].clone();
        mutate_bytes(&mut bytes, rng);
        let address = replace(forge, at, bytes);
        match forge.check(address, &brief()) {
            Ok(verified) => {
                let text = one_line(&statement_form(verified.statement()), 1 << 16);
                assert!(!is_unsound(&verified, rng), "{text}");
                decoded += 1;
            }
            Err(refusal) if refusal.to_string().contains("cannot be used") => malformed += 1,
            Err(_) => decoded += 1,
        }
    });
    assert!(
        decoded > 10 && malformed > 10,
        "{decoded} got past the decoder, and {malformed} did not"
    );
}

#[test]
fn fuzzed_definitions() {
    fuzz(b'D');
}

#[test]
fn fuzzed_statements() {
    fuzz(b'S');
}

#[test]
fn fuzzed_evidence() {
    fuzz(b'E');
}

#[test]
fn fuzzed_certificates() {
    fuzz(b'C');
}

#[test]
fn fuzzed_packs() {
    attempts(1000, |forge, _, rng| {
        let mut bytes = Pack(forge.objects[..3].to_vec()).encode();
        mutate_bytes(&mut bytes, rng);
        assert!(Pack::decode(&bytes, &brief()).map_or(true, |pack| pack.encode() == bytes));
    });
}
