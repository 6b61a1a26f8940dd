//! The steps of a search: each states one fact.

use crate::laws::law_index;
use glassbox_kernel::{BigInt, Fact, Id, Operand, Premise, Rule, law};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// An instance of the law at this position.
    Law(u32, Vec<Operand>),
    /// An instance of a lemma, or of the statement itself.
    Instance(Rule, Vec<Id>),
    /// The application equals the call on these arguments, wherever they equal its own.
    Again {
        application: Id,
        arguments: Vec<Id>,
        /// Whether the call is then executed by its definition.
        opens: bool,
    },
    Arithmetic(Vec<Premise>),
    /// An integer within this width equals the word of its bits.
    Bits(Id, Width),
}

/// The integers from 0, or from `-2^bits`, up to below `2^bits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Width {
    pub bits: u64,
    pub signed: bool,
}

/// A wider integer is left to arithmetic.
const MAX_WIDTH: u64 = 1024;

impl Width {
    /// The least that holds both bounds.
    pub fn holding(low: &BigInt, high: &BigInt) -> Option<Width> {
        let magnitude = |bound: &BigInt| match *bound < BigInt::ZERO {
            true => (!bound).bits(),
            false => bound.bits(),
        };
        let width = Width {
            bits: magnitude(low).max(magnitude(high)),
            signed: *low < BigInt::ZERO,
        };
        (width.bits <= MAX_WIDTH).then_some(width)
    }
}

impl Step {
    /// An instance of a law, given an operand for each variable by its name.
    pub fn law<const N: usize>(name: &str, operands: [(&str, Operand); N]) -> Step {
        let (index, operands) = law_instance(name, &operands);
        Step::Law(index, operands)
    }

    /// An instance of a law whose variables are `x`, `y` and `z`, as many as there are objects.
    pub fn law_on(name: &str, objects: &[Id]) -> Step {
        let operands = objects.iter().copied().map(Operand::Object);
        let named: Vec<_> = ["x", "y", "z"].into_iter().zip(operands).collect();
        let (index, operands) = law_instance(name, &named);
        Step::Law(index, operands)
    }

    pub fn fact(&self) -> Fact {
        match self {
            Step::Law(index, operands) => Fact::Instance(Rule::Law(*index), operands.clone()),
            Step::Instance(rule, objects) => Fact::Instance(
                *rule,
                objects.iter().copied().map(Operand::Object).collect(),
            ),
            Step::Again { application, .. } => Fact::Again(*application),
            Step::Arithmetic(premises) => Fact::Arithmetic(premises.clone()),
            Step::Bits(integer, width) => {
                let name = if width.signed {
                    "signed-by-bits"
                } else {
                    "natural-by-bits"
                };
                let bits = Operand::Integer(width.bits.into());
                Step::law(name, [("x", Operand::Object(*integer)), ("k", bits)]).fact()
            }
        }
    }

    /// The objects that its fact is about. Where one of them does not matter, neither does the fact.
    pub fn subjects(&self) -> Vec<Id> {
        match self {
            Step::Law(_, operands) => objects_among(operands),
            Step::Instance(..) => Vec::new(),
            Step::Again { application, .. } => vec![*application],
            Step::Arithmetic(premises) => {
                objects_among(premises.iter().flat_map(|it| [&it.left, &it.right]))
            }
            Step::Bits(integer, _) => vec![*integer],
        }
    }
}

fn objects_among<'a>(operands: impl IntoIterator<Item = &'a Operand>) -> Vec<Id> {
    let object = |operand: &Operand| match operand {
        Operand::Object(id) => Some(*id),
        Operand::Integer(_) => None,
    };
    operands.into_iter().filter_map(object).collect()
}

/// The law's position, and the operands in the order of its variables.
fn law_instance(name: &str, operands: &[(&str, Operand)]) -> (u32, Vec<Operand>) {
    let index = law_index(name).expect("the kernel has each law that is named here");
    let statement = &law(index).expect("the index is that of a law").statement;
    let mut ordered = Vec::new();
    for variable in &statement.variables {
        let is_for_it =
            |(name, _): &&(&str, Operand)| variable.name().eq_ignore_ascii_case(name.as_bytes());
        let (_, operand) = operands
            .iter()
            .find(is_for_it)
            .expect("each variable of the law has an operand");
        ordered.push(operand.clone());
    }
    (index, ordered)
}
