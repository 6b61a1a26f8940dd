//! Why some bytes are not an object.

use crate::Address;
use glassbox_kernel::{Halt, IllFormed};
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Malformed {
    /// The bytes do not start with the magic word and a version.
    NotAnObject,
    /// The version of the format, which this release does not know.
    Version(u8),
    /// It is a statement where a certificate is wanted, or the like.
    WrongKind,
    /// Encoding what was decoded gives other bytes.
    NotCanonical,
    /// The bytes end inside the content.
    CutShort,
    /// A count or an index does not fit its type.
    LargeNumber,
    /// A tag, and the type that has no variant with that tag.
    Tag(u8, &'static str),
    /// The denominator of a fraction is 0.
    ZeroDenominator,
    /// A step of a value takes from an empty stack, or repeats a cons that was not made.
    ValueLacksPart,
    /// `T` or `NIL` stands where a variable or a function is named.
    ConstantAsName(String),
    /// The node at this position of a term has more children than there are nodes for it.
    NodeLacksChild(usize),
    /// No primitive has this code.
    NoSuchPrimitive(u8),
    /// The clique has no function at this position.
    NoSuchFunction(Address, u32),
    /// The name of a package that does not come after the one before it, or whose imports are out of order.
    PackageOrder(String),
    /// The name of a built-in package, which a statement may not define.
    PackageBuiltIn(String),
    /// The kernel refuses a term: a variable is not bound, a call has the wrong arity, or the like.
    IllFormed(IllFormed),
    /// A limit: shapes or evidence nest deeper than this.
    TooDeep(usize),
    /// A limit: an integer, or a part of a fraction, has more bits than this.
    TooManyBits(u64),
    /// A limit: time or memory ran out while the bytes were decoded.
    Halted(Halt),
}

impl Malformed {
    /// Whether decoding stopped at a limit. The bytes may then be good.
    pub fn is_limit(&self) -> bool {
        matches!(
            self,
            Malformed::TooDeep(_) | Malformed::TooManyBits(_) | Malformed::Halted(_)
        )
    }
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        use Malformed::*;
        match self {
            NotAnObject => write!(f, "it is not a glassbox object"),
            Version(version) => write!(
                f,
                "it has format version {version}, which this release does not read"
            ),
            WrongKind => write!(f, "it is another kind of object"),
            NotCanonical => write!(f, "it is not in canonical form"),
            CutShort => write!(f, "it is cut short"),
            LargeNumber => write!(f, "a number is too large"),
            Tag(tag, choice) => write!(f, "{tag} is no kind of {choice}"),
            ZeroDenominator => write!(f, "a fraction has the denominator 0"),
            ValueLacksPart => write!(f, "a value lacks a part"),
            ConstantAsName(constant) => write!(f, "{constant} is used as a name"),
            NodeLacksChild(node) => write!(f, "node {node} of a term lacks a part"),
            NoSuchPrimitive(code) => write!(f, "no primitive has the code {code}"),
            NoSuchFunction(clique, index) => {
                write!(f, "the clique {clique} has no function {index}")
            }
            PackageOrder(name) => write!(f, "the package {name} or its imports are out of order"),
            PackageBuiltIn(name) => write!(f, "it defines the package {name}, which is built in"),
            IllFormed(fault) => f.write_str(&fault.0),
            TooDeep(depth) => write!(f, "it nests more than {depth} deep"),
            TooManyBits(bits) => write!(f, "a number in it has more than {bits} bits"),
            Halted(halt) => halt.fmt(f),
        }
    }
}
