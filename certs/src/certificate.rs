//! The root of a certificate.

use crate::{Address, Stored, codec};
use glassbox_kernel::{
    Advice, Circuit, Coverage, Fact, Id, Operand, Premise, Relation, Rule, Shape,
};

/// A statement, and what the checker needs to see that it holds. Only the statement and the assumed lemmas say what is
/// claimed. All else is a hint: if it is wrong, the certificate is refused.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    /// A label for people, in UTF-8. It means nothing.
    pub name: Vec<u8>,
    /// The address of what is claimed.
    pub statement: Address,
    /// The statements that the advice may use. [`Rule::Lemma`] is a position in this list.
    pub lemmas: Vec<Lemma>,
    /// The shape of each variable, with the argument that no other value meets the hypothesis.
    pub coverage: Coverage,
    /// The answers to the interpreter's questions, each with the number of plain answers that come before it.
    pub advice: Vec<(u64, Advice)>,
    /// The address of the evidence for the goal that execution leaves.
    pub evidence: Address,
    /// Labels of the cases that the user named, in UTF-8. They mean nothing.
    pub cases: Vec<Vec<u8>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Lemma {
    /// The address of its certificate.
    Certified(Address),
    /// A label in UTF-8, and the address of a statement that is not proved.
    Assumed(Vec<u8>, Address),
}

impl Stored for Certificate {
    const KIND: u8 = b'C';

    fn needs_format_2(&self) -> bool {
        self.advice
            .iter()
            .any(|(_, advice)| advice.needs_format_2())
    }
}

codec!(struct Certificate { name, statement, lemmas, coverage, advice, evidence, cases });
codec!(enum Lemma {
    0 Certified(certificate),
    1 Assumed(name, statement),
});

codec!(struct Coverage { steps, fuel });
codec!(enum Shape {
    0 Constant(value),
    1 Boolean,
    2 Integers(bounds),
    3 Cons(parts),
    4 Either(sides),
    5 Anything,
});

codec!(enum Advice {
    0 Plain,
    1 GiveUp,
    2 Only(side),
    3 Reuse,
    4 Split(test),
    5 Defer,
    6 Rewrite(rule, operands),
    7 ReplaceArgument(position, circuit),
    8 ReplaceResult(circuit),
    9 Begin { induction },
    10 DeferBy(rule, operands),
    11 ReplaceByEqual(position, operand),
    12 State(fact),
});
codec!(enum Fact {
    0 Instance(rule, operands),
    1 Again(application),
    2 Arithmetic(premises),
});
codec!(struct Premise { left, relation, right, weight });
codec!(enum Relation {
    0 Less,
    1 NotLess,
    2 Equal,
});
codec!(enum Rule {
    0 Law(position),
    1 Lemma(position),
    2 Itself,
});
codec!(enum Operand {
    0 Integer(integer),
    1 Object(id),
});
codec!(struct Id { 0 });
codec!(struct Circuit { gates, outputs });
