//! The root of a certificate.

use crate::{Address, Evidence, Stored};
use glassbox_kernel::{Advice, Circuit, Coverage, Id, Operand, Rule, Shape};

/// All but the statement and the assumptions is a hint: if it is wrong, the certificate is refused.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    /// A label for people, in UTF-8. It means nothing.
    pub name: Vec<u8>,
    pub statement: Address,
    /// What [`Rule::Lemma`] counts.
    pub lemmas: Vec<Lemma>,
    pub coverage: Coverage,
    /// For [`glassbox_kernel::Replay`].
    pub advice: Vec<(u64, Advice)>,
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
}

impl Stored for Evidence {
    const KIND: u8 = b'E';
}

crate::codec!(struct Certificate { name, statement, lemmas, coverage, advice, evidence, cases });
crate::codec!(enum Lemma { 0 Certified(certificate), 1 Assumed(name, statement), });
crate::codec!(struct Coverage { steps, fuel });
crate::codec!(enum Shape { 0 Constant(value), 1 Boolean, 2 Integers(bounds), 3 Cons(parts), 4 Either(sides), 5 Anything, });
crate::codec!(enum Advice {
    0 Plain, 1 GiveUp, 2 Only(side), 3 Reuse, 4 Split(test), 5 Defer, 6 Rewrite(rule, operands),
    7 ReplaceArgument(position, circuit), 8 ReplaceResult(circuit),
});
crate::codec!(enum Rule { 0 Law(position), 1 Lemma(position), });
crate::codec!(enum Operand { 0 Integer(integer), 1 Object(id), });
crate::codec!(struct Id { 0 });
crate::codec!(struct Circuit { gates, outputs });
