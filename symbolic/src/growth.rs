//! Keeps the words of a loop as narrow as their values are.
//!
//! The bounds of a word know nothing of how its operands are related. So a loop that shifts by a computed count makes
//! each word far wider than the last, though the bits that it gains only repeat the sign.

use crate::path::Path;
use crate::stack::Frame;
use glassbox_kernel::{Advice, Call, Circuit, Graph, Lit, Object, Objects};

/// Words that gain fewer bits in one step are sums, which need them.
const SUSPICIOUS_GROWTH: usize = 8;

/// Drops the top bits of an argument that has outgrown the caller's, as far as the path makes them repeat the sign.
pub(crate) fn narrow(
    objects: &Objects,
    call: &Call,
    caller: &Frame,
    path: &mut Path,
) -> Option<Advice> {
    if caller.callee != *call.callee {
        return None;
    }
    for (position, (&own, &before)) in call.arguments.iter().zip(&caller.arguments).enumerate() {
        if let (Object::Integer(word), Object::Integer(earlier)) = (&objects[own], &objects[before])
            && word.bits.len() >= earlier.bits.len() + SUSPICIOUS_GROWTH
        {
            let outputs = significant(objects.graph(), &word.bits, path);
            if outputs.len() + SUSPICIOUS_GROWTH / 2 <= word.bits.len() {
                let gates = Vec::new();
                return Some(Advice::ReplaceArgument(
                    position as u32,
                    Circuit { gates, outputs },
                ));
            }
        }
    }
    None
}

fn significant(graph: &Graph, bits: &[Lit], path: &mut Path) -> Vec<Lit> {
    let mut kept = bits.to_vec();
    while let [.., top, sign] = kept[..] {
        let mut follows = |known: Lit, wanted: Lit| {
            path.enter(known);
            let follows = path.implies(graph, wanted);
            path.leave();
            follows
        };
        if !follows(!sign, !top) || !follows(sign, top) {
            break;
        }
        kept.remove(kept.len() - 2);
    }
    kept
}
