//! What the interpreter asks, and what it may be told. No answer can make it wrong.

use crate::{BigInt, Callee, Function, Gate, Id, Lit, Objects, Term, Value};

/// A term's result. Wherever `stuck` is false, the term evaluates to the object's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The term's value.
    pub object: Id,
    /// Where nothing is claimed.
    pub stuck: Lit,
}

impl Outcome {
    /// An outcome that is stuck nowhere.
    pub fn exactly(object: Id) -> Outcome {
        let stuck = Lit::FALSE;
        Outcome { object, stuck }
    }
}

/// An answer that does not fit its question counts as [`Advice::GiveUp`], or at the opening and the closing, as none.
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
    /// Leave a call of a primitive as an application. Unless tests are named, its value must never be left open.
    Defer,
    /// Rewrite the call. The operands are for the variables that the left side does not bind, in order.
    Rewrite(Rule, Vec<Operand>),
    /// Make the call with a circuit in place of the argument at this position.
    ReplaceArgument(u32, Circuit),
    /// Make the call, and return a circuit in place of its result.
    ReplaceResult(Circuit),
    /// Only as the first entry of a record: name every test that would be stuck for want of a type.
    Begin {
        /// The position of the variable that must be smaller wherever [`Rule::Itself`] is used.
        induction: Option<u32>,
    },
    /// Leave the call as an application, since it is an instance of this equation's left side.
    DeferBy(Rule, Vec<Operand>),
    /// Make the call with an equal object in place of the argument at this position.
    ReplaceByEqual(u32, Operand),
    /// State the fact, and then ask again.
    State(Fact),
}

/// The laws from this position on came with format 2.
const LAWS_OF_FORMAT_1: u32 = 70;

impl Advice {
    /// Whether format 1 lacks it.
    pub fn needs_format_2(&self) -> bool {
        matches!(
            self,
            Advice::Begin { .. }
                | Advice::DeferBy(..)
                | Advice::ReplaceByEqual(..)
                | Advice::State(_)
                | Advice::Rewrite(Rule::Itself | Rule::Law(LAWS_OF_FORMAT_1..), _)
        )
    }
}

/// Something true, which joins the goal. One that is ill formed states nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fact {
    /// The statement holds of these operands, one for each of its variables.
    Instance(Rule, Vec<Operand>),
    /// This application equals its own call, made again.
    Again(Id),
    /// These comparisons of integers do not all hold, since their weighted sum is absurd.
    Arithmetic(Vec<Premise>),
}

/// A comparison, and its weight in a sum of comparisons.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Premise {
    pub left: Operand,
    pub relation: Relation,
    pub right: Operand,
    /// A natural number.
    pub weight: BigInt,
}

/// How the left side of a comparison stands to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    NotLess,
    Equal,
}

/// A statement to rewrite by, or to state an instance of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// By its position among the kernel's laws.
    Law(u32),
    /// By its position among the lemmas that the interpreter was given.
    Lemma(u32),
    /// The statement that is being proved, which holds of smaller instances by induction.
    Itself,
}

/// An object, as advice gives it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// This constant.
    Integer(BigInt),
    /// An object that has been made already.
    Object(Id),
}

impl Operand {
    /// The object that it stands for, unless it names one that does not exist.
    pub(crate) fn object(&self, objects: &mut Objects) -> Option<Id> {
        match self {
            Operand::Integer(integer) => Some(objects.constant(Value::Integer(integer.clone()))),
            Operand::Object(id) if objects.contains(*id) => Some(*id),
            Operand::Object(_) => None,
        }
    }
}

/// A Boolean or an integer, as the prover would build it.
#[derive(Clone, Debug, PartialEq)]
pub struct Circuit {
    /// New gates, numbered on from the graph's last node at the time of the advice.
    pub gates: Vec<Gate>,
    /// The Boolean's literal, or the integer's bits, lowest first and the sign last.
    pub outputs: Vec<Lit>,
}

/// The node at which a question arises.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The function whose body `term` is, if any.
    pub function: Option<&'a Function>,
    /// The term that is being executed.
    pub term: &'a Term,
    /// The node's position in `term`.
    pub node: u32,
}

impl<'a> Site<'a> {
    /// The root of a term that is no function's body.
    pub(crate) fn root_of(term: &'a Term) -> Site<'a> {
        Site {
            function: None,
            term,
            node: term.root(),
        }
    }

    /// The root of a function's body.
    pub(crate) fn body_of(function: &'a Function) -> Site<'a> {
        Site {
            function: Some(function),
            ..Site::root_of(&function.definition().body)
        }
    }

    /// Another node of the same term.
    pub(crate) fn at(self, node: u32) -> Site<'a> {
        Site { node, ..self }
    }

    /// The function that `callee` means here, if it is a sibling.
    pub(crate) fn sibling(self, callee: &Callee) -> Option<Function> {
        match callee {
            Callee::Sibling(index) => self.function?.clique().function(*index),
            _ => None,
        }
    }
}

/// A call whose arguments have been executed.
pub struct Call<'a> {
    /// A primitive or a function, never a sibling.
    pub callee: &'a Callee,
    /// As many as the callee takes.
    pub arguments: &'a [Id],
    /// Where the call stands.
    pub site: Site<'a>,
    /// What [`Advice::Reuse`] would return.
    pub previous: Option<Outcome>,
}

/// What an advisor may follow between questions.
#[non_exhaustive]
pub enum Event<'a> {
    /// Until the matching `Leave`, results matter only where this literal holds.
    Enter(Lit),
    /// As `Enter`, for the conclusion of a fact. The literal is where its hypothesis is shown.
    Suppose(Lit),
    /// Ends the latest `Enter` or `Suppose` that is still open.
    Leave,
    /// The latest fact that was begun is this literal.
    Stated(Lit),
    /// The latest call that was asked about, and has not yet returned, returns this.
    Return(Outcome),
    /// A function is about to run on constants.
    Run(&'a Call<'a>),
}

/// Makes the interpreter's choices. It can read the objects, and cannot change them.
pub trait Advisor {
    /// Asked at each test that is not constant: that of the `if` at `site`, or of a split of the call there.
    fn branch(&mut self, objects: &Objects, test: Lit, site: Site) -> Advice;
    /// Asked at each call that evaluation does not settle.
    fn call(&mut self, objects: &Objects, call: &Call) -> Advice;
    /// Asked before a statement is executed. Only [`Advice::Begin`] has an effect.
    fn opening(&mut self) -> Advice {
        Advice::Plain
    }
    /// Asked after a statement is executed, for as long as the answer is [`Advice::State`].
    fn closing(&mut self) -> Advice {
        Advice::Plain
    }
    /// Told of each event.
    fn observe(&mut self, _objects: &Objects, _event: Event) {}
}

/// The advisor that answers from a certificate's record. After the record's end, every answer is [`Advice::Plain`].
pub struct Replay<'a> {
    /// The entries that are left. Each says how many answers are plain, and gives the one after them.
    record: &'a [(u64, Advice)],
    /// How many plain answers have been given since the last entry.
    plain: u64,
}

impl<'a> Replay<'a> {
    pub fn new(record: &'a [(u64, Advice)]) -> Replay<'a> {
        Replay { record, plain: 0 }
    }

    fn answer(&mut self) -> Advice {
        match self.record {
            [(gap, advice), rest @ ..] if *gap == self.plain => {
                self.record = rest;
                self.plain = 0;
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

    /// A record that does not begin so was made without this question, and has no answer for it.
    fn opening(&mut self) -> Advice {
        match self.record {
            [(0, Advice::Begin { .. }), ..] => self.answer(),
            _ => Advice::Plain,
        }
    }

    /// Likewise, only a record that goes on with a fact has an answer.
    fn closing(&mut self) -> Advice {
        match self.record {
            [(_, Advice::State(_)), ..] => self.answer(),
            _ => Advice::Plain,
        }
    }
}
