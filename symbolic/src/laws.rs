//! The kernel's laws, by name.

use glassbox_kernel::{Advice, BigInt, Map, Operand, Rule, law_names};
use std::sync::LazyLock;

pub(crate) fn law_index(name: &str) -> Option<u32> {
    static INDICES: LazyLock<Map<&str, u32>> = LazyLock::new(|| law_names().zip(0..).collect());
    INDICES.get(name).copied()
}

/// The advice to rewrite by a law.
pub(crate) fn law<const N: usize>(name: &str, operands: [Operand; N]) -> Advice {
    let index = law_index(name).expect("the kernel has each law that is named here");
    Advice::Rewrite(Rule::Law(index), operands.into())
}

pub(crate) fn number(integer: impl Into<BigInt>) -> Operand {
    Operand::Integer(integer.into())
}
