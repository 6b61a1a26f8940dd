//! What the other assertions of a design have to offer a property that is hard alone.

use super::Design;
use glassbox_kernel::Lit;
use glassbox_reachability::{Cone, Help, Invariant, System};

/// What is known of a property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Unknown,
    /// It has a certificate from an earlier run, whose invariant is not at hand.
    Stored,
    Holds(Invariant),
    Fails,
    /// It holds with no regard to the state, so it has nothing to offer.
    Apart,
}

pub(super) struct Helpers {
    pub standings: Vec<Standing>,
    /// For each assertion, the latches in its cone, in increasing order. Each is worked out when it is first needed.
    latches: Vec<Option<Vec<usize>>>,
}

impl Helpers {
    pub fn new(design: &Design) -> Helpers {
        Helpers {
            standings: vec![Standing::Unknown; design.model.properties.len()],
            latches: vec![None; design.model.properties.len()],
        }
    }

    /// The other assertions that share a latch with this target, each with the literal of its failure.
    pub fn around(&mut self, design: &Design, index: usize, target: Lit) -> Vec<(usize, Lit)> {
        let own = latches_of(&design.system, target);
        let mut neighbours = Vec::new();
        for (other, fails) in assertions(design).into_iter().filter(|it| it.0 != index) {
            let theirs =
                self.latches[other].get_or_insert_with(|| latches_of(&design.system, fails));
            if theirs.iter().any(|it| own.binary_search(it).is_ok()) {
                neighbours.push((other, fails));
            }
        }
        neighbours
    }

    /// The invariants of those that are proved may be assumed. The others are guesses, unless they have failed.
    pub fn help(&self, neighbours: &[(usize, Lit)], system: &mut System) -> Help {
        let mut help = Help::default();
        for &(other, fails) in neighbours {
            let holds = !system.graph.and(system.constraint, fails);
            match self.standings[other] {
                Standing::Holds(invariant) => {
                    let implied = Invariant { holds, depth: 1 };
                    let both = invariant.and(implied, &mut system.graph);
                    help.known = help.known.and(both, &mut system.graph);
                }
                Standing::Unknown | Standing::Stored => help.guesses.push(holds),
                Standing::Fails | Standing::Apart => {}
            }
        }
        help
    }
}

/// The position of each assertion, with the literal of its failure.
pub(super) fn assertions(design: &Design) -> Vec<(usize, Lit)> {
    let mut assertions = Vec::new();
    for (index, property) in design.model.properties.iter().enumerate() {
        if let Ok(goal) = property.goal
            && !goal.is_cover
        {
            assertions.push((index, goal.target));
        }
    }
    assertions
}

/// A latch that only tells the first cycle from the others is in every cone, and is left out.
fn latches_of(system: &System, target: Lit) -> Vec<usize> {
    let members = Cone::members(system, &[target]);
    let mut latches: Vec<usize> = (0..system.latches.len()).collect();
    latches.retain(|&at| {
        let latch = system.latches[at];
        members[latch.current.node()] && !latch.next.is_constant()
    });
    latches
}
