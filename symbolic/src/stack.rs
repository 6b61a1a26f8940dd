//! The Lisp call stack of a symbolic execution, and reports of where it was held up.

use glassbox_kernel::{Callee, Excerpt, Function, Id, Lit, Object, Objects, Value, excerpt};
use std::fmt::Display;
use std::rc::Rc;

/// How many calls of a stack are reported, from the innermost on.
const REPORTED_CALLS: usize = 24;

/// The term in which a call stands.
#[derive(Clone, Debug)]
pub enum Origin {
    Hypothesis,
    Conclusion,
    Function(Function),
    /// A law, a lemma or a term that the prover made.
    Elsewhere,
}

pub(crate) struct Frame {
    pub callee: Callee,
    pub arguments: Vec<Id>,
    pub origin: Origin,
    pub node: u32,
    pub caller: Option<Rc<Frame>>,
}

#[derive(Clone, Debug)]
pub struct StackEntry {
    /// The call, with its constant arguments and the types of the others.
    pub call: String,
    pub origin: Origin,
    pub node: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No counterpart covers these arguments, so the call stayed an application.
    Unsupported,
    /// The call waits on itself.
    Endless,
    /// A shift by more than can be built.
    TooWide,
    /// The hypothesis of the lemma at this position may fail.
    Lemma(usize),
    /// The justification of the custom counterpart of this name may fail.
    Counterpart(String),
}

/// A call that could not be executed. The stack starts with it.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub cause: Cause,
    pub stack: Vec<StackEntry>,
}

/// A call that is to blame wherever `fails` and the path hold.
pub(crate) struct Suspect {
    pub cause: Cause,
    pub frame: Rc<Frame>,
    pub fails: Lit,
    pub path: Vec<Lit>,
}

/// The text of a value, cut off after `limit` bytes: a shared structure can be too large ever to print.
pub fn abbreviated(value: &dyn Display, limit: usize) -> String {
    let Excerpt { text, is_cut } = excerpt(value, limit);
    if is_cut { text + "..." } else { text }
}

pub(crate) fn describe(objects: &Objects, id: Id) -> String {
    match &objects[id] {
        Object::Constant(value @ (Value::Cons(_) | Value::Symbol(_))) => {
            format!("'{}", abbreviated(value, 60))
        }
        Object::Constant(value) => abbreviated(value, 60),
        Object::Boolean(_) => "<Boolean>".into(),
        Object::Integer(word) if word.bits.len() <= 33 => {
            format!("<integer {}..{}>", word.low, word.high)
        }
        Object::Integer(word) => format!("<integer of {} bits>", word.bits.len()),
        Object::Cons(_) => "<cons>".into(),
        Object::Ite(..) => "<choice>".into(),
        Object::Unknown(_) => "<any object>".into(),
        Object::Call(function, _) => format!("<call of {function:?}>"),
        Object::Apply(primitive, _) => format!("<call of {}>", primitive.name()),
    }
}

pub(crate) fn name_of(callee: &Callee) -> String {
    match callee {
        Callee::Primitive(primitive) => primitive.name().into(),
        Callee::Function(function) => function.definition().name.to_string(),
        Callee::Sibling(index) => format!("function {index} of the clique"),
    }
}

pub(crate) fn describe_call(objects: &Objects, callee: &Callee, arguments: &[Id]) -> String {
    let words =
        std::iter::once(name_of(callee)).chain(arguments.iter().map(|&id| describe(objects, id)));
    format!("({})", words.collect::<Vec<_>>().join(" "))
}

impl Frame {
    /// This call, then the calls of Lisp functions that wait on it.
    pub fn backtrace(&self, objects: &Objects) -> Vec<StackEntry> {
        let callers =
            std::iter::successors(self.caller.as_deref(), |frame| frame.caller.as_deref());
        let frames = std::iter::once(self)
            .chain(callers.filter(|frame| matches!(frame.callee, Callee::Function(_))));
        let entry = |frame: &Frame| StackEntry {
            call: describe_call(objects, &frame.callee, &frame.arguments),
            origin: frame.origin.clone(),
            node: frame.node,
        };
        frames.take(REPORTED_CALLS).map(entry).collect()
    }
}
