//! Why evidence is not accepted.

use crate::resolution;
use glassbox_kernel::Halt;
use std::fmt;

/// Nodes, inputs and positions count from 0, in the goal that the faulty part of the evidence is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The literals all hold under these values of the inputs.
    Satisfiable(Vec<bool>),
    /// A resolution proof is wrong.
    Resolution(resolution::Fault),
    /// An order leaves out this input, or lists it twice, or the goal does not have it.
    Order(u32),
    /// A care set names the literal at this position, and the goal has none there.
    NoSuchLiteral(u32),
    /// The evidence names this node, which the goal does not have.
    NoSuchNode(usize),
    /// The gate at this position of a split or a redrawing has no operands, or one that is not an earlier node.
    Gate(usize),
    /// In the pair at this position of a merge, the second node is not earlier than the first.
    Pair(usize),
    /// A cut lists this node twice.
    CutTwice(u32),
    /// The difference of two words has a term that nothing cancels: the product of these nodes.
    Remainder(Vec<u32>),
    /// The literals of a redrawing do not stand for those of the goal.
    Literals,
    /// A fault in the evidence for a smaller goal, and the way to that goal, from the inside out.
    Within(Box<Fault>, Vec<Part>),
    /// A limit was reached. That says nothing of the evidence.
    Halted(Halt),
}

/// One of the smaller goals that a piece of evidence leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The case at this position of a split.
    Case(usize),
    /// What no case of a split covers.
    NoCase,
    /// That the pairs of a merge are equal.
    Equal,
    /// The goal with its pairs merged.
    Merged,
    /// The goal with its nodes cut.
    Cut,
    /// That the nodes of a redrawing equal their originals.
    Originals,
    /// The goal as it is redrawn.
    Redrawn,
}

impl Fault {
    /// The fault of a smaller goal, as one of the goal that it came from.
    pub(super) fn within(self, part: Part) -> Fault {
        match self {
            Fault::Halted(_) => self,
            Fault::Within(fault, mut way) => {
                way.push(part);
                Fault::Within(fault, way)
            }
            _ => Fault::Within(Box::new(self), vec![part]),
        }
    }
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Fault {
        Fault::Halted(halt)
    }
}

impl From<resolution::Fault> for Fault {
    fn from(fault: resolution::Fault) -> Fault {
        match fault {
            resolution::Fault::Halted(halt) => Fault::Halted(halt),
            _ => Fault::Resolution(fault),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::Satisfiable(_) => write!(f, "the evidence is for literals that can all hold"),
            Fault::Resolution(fault) => write!(f, "a resolution proof is wrong: {fault}"),
            Fault::Order(input) => write!(
                f,
                "an order does not list each input of its goal once: see input {input}"
            ),
            Fault::NoSuchLiteral(position) => write!(
                f,
                "a care set names a literal that its goal does not have: number {position}"
            ),
            Fault::NoSuchNode(node) => write!(
                f,
                "the evidence names a node that its goal does not have: node {node}"
            ),
            Fault::Gate(position) => {
                write!(
                    f,
                    "gate {position} of the evidence is not made of earlier nodes"
                )
            }
            Fault::Pair(position) => write!(
                f,
                "pair {position} of a merge replaces a node by one that is not earlier"
            ),
            Fault::CutTwice(node) => write!(f, "a cut lists node {node} twice"),
            Fault::Remainder(nodes) => write!(
                f,
                "the difference of two words does not rewrite to zero: the product of nodes {nodes:?} is left"
            ),
            Fault::Literals => write!(f, "the literals of a redrawing are not those of its goal"),
            Fault::Within(fault, way) => {
                fault.fmt(f)?;
                for part in way {
                    write!(f, ", {part}")?;
                }
                Ok(())
            }
            Fault::Halted(halt) => halt.fmt(f),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Case(position) => write!(f, "in case {position} of a split"),
            Part::NoCase => write!(f, "where no case of a split holds"),
            Part::Equal => write!(f, "in showing the pairs of a merge equal"),
            Part::Merged => write!(f, "after a merge"),
            Part::Cut => write!(f, "after a cut"),
            Part::Originals => write!(f, "in showing that a redrawing changes no value"),
            Part::Redrawn => write!(f, "after a redrawing"),
        }
    }
}
