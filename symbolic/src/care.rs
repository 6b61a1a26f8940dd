//! Executing with care.
//!
//! Most branches are live, so the guide executes both sides of an `if` unless one recurs. That fails on the model of a
//! machine: its program counter becomes a choice, every instruction is executed at each step, and the state fills with
//! alternatives that no input reaches. An execution that finds itself mostly in dead branches, or mostly asking the
//! solver about them, therefore gives up. The next is *careful*: it leaves out each branch that BDDs show to be dead,
//! and passes constants for the bits that the path fixes.

use crate::path::{Liveness, Path};
use glassbox_kernel::{Advice, Call, Circuit, Graph, Lit, Object, Objects};

/// Work is counted in calls. An execution of less work is cheap, whatever its branches.
const FIRST_LOOK: u64 = 20_000;
const LOOKING_CONFLICTS: u64 = 100;
/// How many more of the looks must find work wasted than do not.
const DEAD_LEAD: i32 = 4;

/// Looks now and then whether the path is dead.
pub(crate) struct Lookout {
    calls: u64,
    next_look: u64,
    dead_lead: i32,
}

impl Default for Lookout {
    fn default() -> Lookout {
        Lookout {
            calls: 0,
            next_look: FIRST_LOOK,
            dead_lead: 0,
        }
    }
}

impl Lookout {
    pub fn wants_care(&self) -> bool {
        self.dead_lead >= DEAD_LEAD
    }

    /// The looks grow rarer, so their share of the time stays small.
    pub fn count_call(&mut self, graph: &Graph, path: &mut Path) {
        self.calls += 1;
        let work = self.calls + path.solver_work;
        if work < self.next_look || self.wants_care() {
            return;
        }
        self.next_look = work + work / 8;
        let is_mostly_solving = path.solver_work > 4 * self.calls;
        if is_mostly_solving || path.liveness(graph, Lit::TRUE, LOOKING_CONFLICTS) != Liveness::Live
        {
            self.dead_lead += 2;
        }
        self.dead_lead = (self.dead_lead - 1).max(0);
    }
}

/// The advice to pass constants for those bits of an argument that have one value all along the path, if any have.
pub(crate) fn fix_bits(objects: &Objects, call: &Call, path: &mut Path) -> Option<Advice> {
    for (position, &argument) in (0..).zip(call.arguments) {
        let bits = match &objects[argument] {
            Object::Boolean(literal) => std::slice::from_ref(literal),
            Object::Integer(word) => &word.bits[..],
            _ => continue,
        };
        let mut outputs = Vec::new();
        for &bit in bits {
            outputs.push(
                path.fixed_value(objects.graph(), bit)
                    .map_or(bit, Lit::from),
            );
        }
        if outputs != bits {
            let gates = Vec::new();
            return Some(Advice::ReplaceArgument(
                position,
                Circuit { gates, outputs },
            ));
        }
    }
    None
}
