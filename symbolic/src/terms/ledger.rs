//! What the advisor notes of an execution, for the search to read.

use glassbox_kernel::{BigInt, Callee, Id, Lit, Map, Object, Objects, Primitive, Set};

/// A call that was made, whether or not it stayed an application.
pub(crate) struct Entry {
    pub arguments: Vec<Id>,
    pub result: Id,
    pub generation: u32,
}

/// A bound on an integer, which holds where its literal does.
#[derive(Clone)]
pub(crate) struct Bound {
    pub holds: Lit,
    pub value: BigInt,
}

/// What has been asked of one opaque object.
#[derive(Clone, Default)]
pub(crate) struct Bounds {
    pub lower: Vec<Bound>,
    pub upper: Vec<Bound>,
}

#[derive(Default)]
pub(crate) struct Ledger {
    /// How many openings and instances lie between the statement and what is being executed.
    pub generation: u32,
    /// The calls of each callee that some lemma's trigger mentions.
    calls: Map<Callee, Vec<Entry>>,
    entered: Set<(Callee, Vec<Id>)>,
    bounds: Map<Id, Bounds>,
    /// For each application that was opened, the calls that stayed applications in its body.
    pub inner_calls: Map<Id, Vec<Object>>,
}

impl Ledger {
    pub fn watch(&mut self, callee: &Callee) {
        self.calls.entry(callee.clone()).or_default();
    }

    pub fn calls(&self, callee: &Callee) -> &[Entry] {
        self.calls.get(callee).map_or(&[], Vec::as_slice)
    }

    pub fn bounds(&self, integer: Id) -> Option<&Bounds> {
        self.bounds.get(&integer)
    }

    pub fn note(&mut self, objects: &Objects, callee: &Callee, arguments: &[Id], result: Id) {
        if *callee == Callee::Primitive(Primitive::Less) {
            self.note_comparison(objects, arguments);
        }
        let Some(entries) = self.calls.get_mut(callee) else {
            return;
        };
        if self.entered.insert((callee.clone(), arguments.to_vec())) {
            entries.push(Entry {
                arguments: arguments.to_vec(),
                result,
                generation: self.generation,
            });
        }
    }

    /// A named comparison with a constant bounds the other side: one way where it holds, and the other way elsewhere.
    fn note_comparison(&mut self, objects: &Objects, sides: &[Id]) {
        let application = objects.find(&Object::Apply(Primitive::Less, sides.to_vec()));
        let Some(less) = application.and_then(|id| objects.name_of(id)) else {
            return;
        };
        let constant = |position: usize| objects[sides[position]].constant()?.as_integer();
        let (integer, lower, upper) = match (constant(0), constant(1)) {
            (None, Some(limit)) => {
                let lower = Bound {
                    holds: !less,
                    value: limit.clone(),
                };
                (
                    sides[0],
                    lower,
                    Bound {
                        holds: less,
                        value: limit - 1,
                    },
                )
            }
            (Some(limit), None) => {
                let lower = Bound {
                    holds: less,
                    value: limit + 1,
                };
                (
                    sides[1],
                    lower,
                    Bound {
                        holds: !less,
                        value: limit.clone(),
                    },
                )
            }
            _ => return,
        };
        let bounds = self.bounds.entry(integer).or_default();
        if bounds.lower.iter().all(|known| known.holds != lower.holds) {
            bounds.lower.push(lower);
            bounds.upper.push(upper);
        }
    }
}

impl Bounds {
    /// The tightest bounds whose literals pass the test, if there is one on each side.
    pub fn tightest(&self, mut holds: impl FnMut(Lit) -> bool) -> Option<(BigInt, BigInt)> {
        let mut upper: Vec<&Bound> = self.upper.iter().collect();
        upper.sort_by(|a, b| a.value.cmp(&b.value));
        let high = upper.into_iter().find(|bound| holds(bound.holds))?;

        let mut lower: Vec<&Bound> = self.lower.iter().collect();
        lower.sort_by(|a, b| b.value.cmp(&a.value));
        let low = lower.into_iter().find(|bound| holds(bound.holds))?;
        Some((low.value.clone(), high.value.clone()))
    }
}
