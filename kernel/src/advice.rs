//! What the interpreter asks, and what it may be told. No answer can make it wrong.

use crate::{BigInt, Callee, Function, Gate, Id, Lit, Objects, Term};

/// A term's result. Wherever `stuck` is false, the term evaluates to the object's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub object: Id,
    pub stuck: Lit,
}

/// An answer that does not fit its question counts as [`Advice::GiveUp`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Advice {
    /// Take both branches; or execute the call by the basis, or by its definition.
    Plain,
    /// Be stuck everywhere.
    GiveUp,
    /// Take only this branch, and be stuck where the test says otherwise.
    Only(bool),
    /// Return what the same call returned last.
    Reuse,
    /// Branch on this literal, and make the call on each side with the literal known in its arguments.
    Split(Lit),
    /// Leave a call of a total primitive as an application.
    Defer,
    /// Rewrite the call. The operands are for the variables that the left side does not bind, in order.
    Rewrite(Rule, Vec<Operand>),
    /// Make the call with a circuit in place of the argument at this position.
    ReplaceArgument(u32, Circuit),
    /// Make the call, and return a circuit in place of its result.
    ReplaceResult(Circuit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// By its position among the kernel's laws.
    Law(u32),
    /// By its position among the lemmas that the interpreter was given.
    Lemma(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Integer(BigInt),
    Object(Id),
}

/// New gates, and the literals of a Boolean or of an integer's bits. The gates are numbered on from the graph's last
/// node at the time of the advice.
#[derive(Clone, Debug, PartialEq)]
pub struct Circuit {
    pub gates: Vec<Gate>,
    pub outputs: Vec<Lit>,
}

/// The node at which a question arises.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The function whose body `term` is, if any.
    pub function: Option<&'a Function>,
    pub term: &'a Term,
    pub node: u32,
}

/// A call of a primitive or a function, never of a sibling.
pub struct Call<'a> {
    pub callee: &'a Callee,
    pub arguments: &'a [Id],
    pub site: Site<'a>,
    /// What [`Advice::Reuse`] would return.
    pub previous: Option<Outcome>,
}

/// What an advisor may follow between questions.
#[non_exhaustive]
pub enum Event<'a> {
    /// Until the matching `Leave`, results matter only where this literal holds.
    Enter(Lit),
    Leave,
    /// The latest call that was asked about, and has not yet returned, returns this.
    Return(Outcome),
    /// A function is about to run on constants.
    Run(&'a Call<'a>),
}

pub trait Advisor {
    /// Asked at each test that is not constant: that of the `if` at `site`, or of a split of the call there.
    fn branch(&mut self, objects: &Objects, test: Lit, site: Site) -> Advice;
    /// Asked at each call with an argument that is not constant.
    fn call(&mut self, objects: &Objects, call: &Call) -> Advice;
    fn observe(&mut self, _objects: &Objects, _event: Event) {}
}

/// Answers from a record: each entry says how many answers are [`Advice::Plain`], and gives the one after them.
pub struct Replay<'a> {
    record: &'a [(u64, Advice)],
    plain: u64,
}

impl<'a> Replay<'a> {
    pub fn new(record: &'a [(u64, Advice)]) -> Replay<'a> {
        Replay { record, plain: 0 }
    }

    fn answer(&mut self) -> Advice {
        match self.record {
            [(gap, advice), rest @ ..] if *gap == self.plain => {
                *self = Replay::new(rest);
                advice.clone()
            }
            _ => {
                self.plain += 1;
                Advice::Plain
            }
        }
    }
}

impl Advisor for Replay<'_> {
    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        self.answer()
    }

    fn call(&mut self, _: &Objects, _: &Call) -> Advice {
        self.answer()
    }
}
