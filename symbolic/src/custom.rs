//! Counterparts that a library user supplies.
//!
//! A counterpart is not trusted. It only says how the kernel should execute a call, and whatever it claims becomes part
//! of what must be proved. A wrong one can lose a proof, and the verdict's message then names it.

use crate::laws::law_index;
use glassbox_kernel::{Advice, Circuit, Gate, Id, Lit, Objects, Operand, Rule};

/// Says how to execute the calls of one function.
pub trait Counterpart: Send + Sync {
    /// What messages call this counterpart.
    fn name(&self) -> &str;

    /// The function or primitive that it is for, as it prints in the package ACL2, such as `"BINARY-*"`. Letter case is
    /// ignored.
    fn function(&self) -> &str;

    /// The theorems of the book that [`Justification::Lemma`] may name. They are proved first.
    fn lemmas(&self) -> Vec<String> {
        Vec::new()
    }

    /// Asked at each call that has a symbolic argument. `None` leaves the call to the built-in counterparts.
    fn justify(&self, call: &mut Call) -> Option<Justification>;
}

/// Why a call has a certain value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Justification {
    /// The kernel's own rule for this primitive.
    Basis,
    /// The equation that defines the function.
    Definition,
    /// A kernel law by its name, with an integer for each variable that its left side does not bind.
    Law(String, Vec<i64>),
    /// A theorem `(equal (function variable ...) term)`, among [`Counterpart::lemmas`]. Its hypothesis must hold here.
    Lemma(String),
    /// These bits, which must be proved equal to what the call gives otherwise: one for a Boolean, or those of an
    /// integer, lowest first, with the sign last.
    Circuit(Vec<Bit>),
}

/// A Boolean function of the theorem's inputs. It means nothing outside the call that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit(Lit);

impl Bit {
    pub const FALSE: Bit = Bit(Lit::FALSE);
    pub const TRUE: Bit = Bit(Lit::TRUE);
}

impl std::ops::Not for Bit {
    type Output = Bit;
    fn not(self) -> Bit {
        Bit(!self.0)
    }
}

/// A call's arguments, and a place to build gates over them.
pub struct Call<'a> {
    objects: &'a Objects,
    arguments: &'a [Id],
    gates: Vec<Gate>,
}

impl Call<'_> {
    /// An argument's two's complement bits, lowest first with the sign last, if it is sure to be an integer.
    pub fn integer(&self, position: usize) -> Option<Vec<Bit>> {
        Some(
            self.objects[*self.arguments.get(position)?]
                .word()?
                .bits
                .iter()
                .copied()
                .map(Bit)
                .collect(),
        )
    }

    /// Where an argument is `T`, if it is sure to be `T` or `NIL`.
    pub fn boolean(&self, position: usize) -> Option<Bit> {
        self.objects[*self.arguments.get(position)?]
            .literal()
            .map(Bit)
    }

    /// An argument's value, if it is a constant integer of this size.
    pub fn constant(&self, position: usize) -> Option<i128> {
        self.objects[*self.arguments.get(position)?]
            .constant()?
            .as_integer()?
            .try_into()
            .ok()
    }

    fn gate(&mut self, gate: Gate) -> Bit {
        self.gates.push(gate);
        Bit(Lit::of_node(
            self.objects.graph().gates().len() + self.gates.len() - 1,
        ))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        self.gate(Gate::And([a.0, b.0]))
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        self.gate(Gate::Xor([Lit::FALSE, a.0, b.0]))
    }

    /// The sum and the carry of three bits.
    pub fn full_adder(&mut self, a: Bit, b: Bit, c: Bit) -> (Bit, Bit) {
        (
            self.gate(Gate::Xor([a.0, b.0, c.0])),
            self.gate(Gate::Majority([a.0, b.0, c.0])),
        )
    }

    pub fn choose(&mut self, test: Bit, then: Bit, other: Bit) -> Bit {
        self.gate(Gate::Ite([test.0, then.0, other.0]))
    }
}

/// A counterpart's answer as advice. An unknown law or lemma gives up. A declared lemma that is not to be had here, as
/// in its own proof, leaves the call to the built-in counterparts.
pub(crate) fn ask(
    counterpart: &dyn Counterpart,
    objects: &Objects,
    arguments: &[Id],
    lemma_names: &[String],
) -> Option<Advice> {
    let mut call = Call {
        objects,
        arguments,
        gates: Vec::new(),
    };
    Some(match counterpart.justify(&mut call)? {
        Justification::Basis | Justification::Definition => Advice::Plain,
        Justification::Law(name, integers) => {
            law_index(&name.to_lowercase()).map_or(Advice::GiveUp, |index| {
                Advice::Rewrite(
                    Rule::Law(index),
                    integers
                        .into_iter()
                        .map(|integer| Operand::Integer(integer.into()))
                        .collect(),
                )
            })
        }
        Justification::Lemma(name) => match lemma_names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(&name))
        {
            Some(index) => Advice::Rewrite(Rule::Lemma(index as u32), Vec::new()),
            None if counterpart
                .lemmas()
                .iter()
                .any(|declared| declared.eq_ignore_ascii_case(&name)) =>
            {
                return None;
            }
            None => Advice::GiveUp,
        },
        Justification::Circuit(bits) => Advice::ReplaceResult(Circuit {
            gates: call.gates,
            outputs: bits.into_iter().map(|bit| bit.0).collect(),
        }),
    })
}
