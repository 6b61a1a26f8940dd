//! Ties integers to circuits, where a statement works on the bits of two unknown integers.
//!
//! Arithmetic bounds each integer that no small circuit computes, which so gets a *twin*: the word of its named bits. The
//! twin of an operation is its circuit on twins. Each comparison is stated to be that of the twins, so the SAT solver
//! reasons about the bits, and it tells arithmetic the truth of some more comparisons, which are *watched*.

use super::advisor::Mode;
use super::algebra::claim::{Comparison, Reasoning};
use super::choices::Choice;
use super::emit::Emitter;
use super::scribe::Scribe;
use super::theory::Theory;
use crate::terms::step::{Step, Width};
use glassbox_kernel::{BigInt, Halt, Id, Lit, Map, Primitive, Relation};
use std::collections::BTreeMap;

/// A shift by an unknown count is a circuit if the count has at most this many bits.
const MAX_COUNT_BITS: usize = 10;
/// A product by a constant with more ones is left to arithmetic.
const MAX_ROWS: u64 = 3;
/// The most pairs of products or quotients that are compared.
const MAX_PAIRS: usize = 40;

struct Twins<'b, 't, 'a> {
    theory: &'b mut Theory<'t, 'a>,
    choices: &'b Map<Id, Choice>,
    twins: BTreeMap<Id, Option<Id>>,
    /// The applications that got their bits from a law.
    leaves: Vec<(Primitive, Id)>,
    watched: Vec<Lit>,
}

/// Ties the statement's comparisons, which are among the first objects. Gives the literals to watch.
pub(super) fn tie(
    theory: &mut Theory,
    choices: &Map<Id, Choice>,
    objects: usize,
) -> Reasoning<Vec<Lit>> {
    let mut twins = Twins {
        theory,
        choices,
        twins: BTreeMap::new(),
        leaves: Vec::new(),
        watched: Vec::new(),
    };
    for id in (0..objects as u32).map(Id) {
        if let Some((primitive, sides)) = twins.theory.compared(id) {
            twins.tie_test(primitive, sides)?;
        }
    }
    twins.watch_bounds()?;
    twins.watch_equalities()?;
    Ok(twins.watched)
}

impl<'a> Twins<'_, '_, 'a> {
    fn scribe(&mut self) -> &mut Scribe<'a> {
        self.theory.scribe
    }

    /// The name of a comparison, if it has been stated to be that of the twins.
    fn tie_test(&mut self, primitive: Primitive, sides: [Id; 2]) -> Reasoning<Option<Lit>> {
        let (Some(left), Some(right)) = (self.twin(sides[0])?, self.twin(sides[1])?) else {
            return Ok(None);
        };
        let Some((test, name)) = self.scribe().test(primitive, sides)? else {
            return Ok(None);
        };
        self.scribe().congruent(Mode::Bits, test, &[left, right])?;
        Ok(Some(name))
    }

    fn watch(&mut self, primitive: Primitive, sides: [Id; 2]) -> Reasoning {
        let name = self.tie_test(primitive, sides)?;
        self.watched.extend(name);
        Ok(())
    }

    fn twin(&mut self, id: Id) -> Reasoning<Option<Id>> {
        if self.scribe().objects()[id].is_typed() {
            return Ok(Some(id));
        }
        if let Some(&known) = self.twins.get(&id) {
            return Ok(known);
        }
        let application = self.scribe().application(id);
        let mut twin = None;
        if let Some((primitive, arguments)) = &application {
            let mut words = Vec::new();
            for &argument in arguments {
                words.extend(self.twin(argument)?);
            }
            if words.len() == arguments.len() && self.is_circuit(*primitive, &words) {
                self.scribe().congruent(Mode::Bits, id, &words)?;
                twin = self.word_compared_with(id);
            }
        }
        if twin.is_none() {
            twin = self.named_bits(id)?;
            self.leaves
                .extend(application.map(|(primitive, _)| (primitive, id)));
        }
        self.twins.insert(id, twin);
        self.tie_choice(id)?;
        Ok(twin)
    }

    fn is_circuit(&mut self, primitive: Primitive, words: &[Id]) -> bool {
        let scribe = self.scribe();
        let ones = |at: usize| Some(scribe.value(words[at])?.magnitude().count_ones());
        let bits = |at: usize| {
            scribe.objects()[words[at]]
                .word()
                .map(|word| word.bits.len())
        };
        match primitive {
            Primitive::Multiply => ones(0).or(ones(1)).is_some_and(|ones| ones <= MAX_ROWS),
            Primitive::Floor | Primitive::Mod => ones(1) == Some(1),
            Primitive::Ash => ones(1).is_some() || bits(1) <= Some(MAX_COUNT_BITS),
            _ => true,
        }
    }

    /// The fact that has just been stated ends by comparing an integer with its twin.
    fn word_compared_with(&mut self, id: Id) -> Option<Id> {
        let scribe = self.scribe();
        let [left, word] = scribe.executor.advisor.compared;
        (left == id && scribe.objects()[word].is_integer()).then_some(word)
    }

    fn named_bits(&mut self, id: Id) -> Reasoning<Option<Id>> {
        let range = self.theory.enclose(id)?;
        let (Some(low), Some(high)) = (range.low, range.high) else {
            return Ok(None);
        };
        let Some(width) = Width::holding(&low.value, &high.value) else {
            return Ok(None);
        };
        let scribe = self.scribe();
        let limit = BigInt::from(1) << width.bits;
        let least = scribe.constant(if width.signed { -&limit } else { BigInt::ZERO })?;
        let limit = scribe.constant(limit)?;
        scribe.show_integer(id)?;
        let mut emitter = Emitter::new(scribe);
        emitter.show(&low.claim, Comparison(id, Relation::NotLess, least))?;
        emitter.show(&high.claim, Comparison(id, Relation::Less, limit))?;
        scribe
            .effort
            .spend((width.bits * width.bits) as usize / 4)?;
        scribe.state_in(Mode::Bits, Step::Bits(id, width).fact())?;
        Ok(self.word_compared_with(id))
    }

    /// A choice has bits of its own, which equal those of the side that is taken.
    fn tie_choice(&mut self, id: Id) -> Reasoning {
        let Some(choice) = self.choices.get(&id) else {
            return Ok(());
        };
        for side in choice.sides {
            let left = self.scribe().apply(Primitive::Negate, &[id])?;
            let right = self.scribe().apply(Primitive::Negate, &[side])?;
            self.scribe().link([left, right])?;
            self.tie_test(Primitive::Equal, [left, right])?;
        }
        Ok(())
    }

    /// The result of a bitwise operation has the bounds of its word.
    fn watch_bounds(&mut self) -> Reasoning {
        use Primitive::*;
        for (id, twin) in self.twins.clone() {
            let scribe = self.scribe();
            if let Some((Logand | Logior | Logxor, _)) = scribe.application(id)
                && let Some(word) = twin.and_then(|twin| scribe.objects()[twin].word())
            {
                for limit in [word.low.clone(), &word.high + 1] {
                    let limit = self.scribe().constant(limit)?;
                    self.watch(Less, [id, limit])?;
                }
            }
        }
        Ok(())
    }

    /// Compares the integers whose twins agree in a simulation, those that arithmetic makes equal, those that are
    /// computed in the same way, and like leaves.
    fn watch_equalities(&mut self) -> Reasoning {
        let twins = Vec::from_iter(
            self.twins
                .iter()
                .filter_map(|(&id, &twin)| Some((id, twin?))),
        );
        let mut pairs = Vec::new();
        let mut by_signature = Map::default();
        let mut by_normal = Map::default();
        let mut by_shape = Map::default();
        let shapes = shapes(self.scribe());
        for (&(id, _), signature) in twins.iter().zip(signatures(self.scribe(), &twins)?) {
            let normal = self.theory.normal(id)?;
            let alike = *by_signature.entry(signature).or_insert(id);
            let equal = *by_normal.entry(normal).or_insert(id);
            let similar = *by_shape.entry(shapes[id.0 as usize]).or_insert(id);
            pairs.push([similar, id]);
            if alike != equal {
                pairs.extend([[alike, id], [equal, id]]);
            }
        }
        let leaves = self.leaves.iter().enumerate();
        let like_leaves = leaves.flat_map(|(at, &(primitive, id))| {
            let like = self.leaves[..at]
                .iter()
                .filter(move |(other, _)| *other == primitive);
            like.map(move |&(_, other)| [other, id])
        });
        pairs.extend(like_leaves.take(MAX_PAIRS));
        for pair in pairs.into_iter().filter(|[left, right]| left != right) {
            self.watch(Primitive::Equal, pair)?;
        }
        Ok(())
    }
}

/// A number for each object, which is the same for two that differ only in their unknowns.
fn shapes(scribe: &Scribe) -> Vec<usize> {
    let mut numbers = Map::default();
    let mut shapes: Vec<usize> = Vec::new();
    for id in (0..scribe.objects().count() as u32).map(Id) {
        let shape = scribe.application(id).map(|(primitive, arguments)| {
            (
                primitive,
                Vec::from_iter(arguments.iter().map(|it| shapes[it.0 as usize])),
            )
        });
        let fresh = numbers.len();
        shapes.push(*numbers.entry((scribe.value(id), shape)).or_insert(fresh));
    }
    shapes
}

/// The bits of each twin on 64 seeded patterns, without repeats of the sign.
fn signatures(scribe: &Scribe, twins: &[(Id, Id)]) -> Result<Vec<Vec<u64>>, Halt> {
    let objects = scribe.objects();
    scribe.effort.spend(objects.graph().gates().len())?;
    let mut random = fastrand::Rng::with_seed(1);
    let inputs = Vec::from_iter((0..objects.graph().inputs()).map(|_| random.u64(..)));
    let nodes = objects.graph().simulate(&inputs);
    let signature = |&(_, twin): &(Id, Id)| {
        let bits = objects[twin]
            .word()
            .map_or(Vec::new(), |word| word.bits.clone());
        let mut lanes = Vec::from_iter(bits.iter().map(|bit| bit.word(&nodes)));
        while matches!(lanes[..], [.., below, sign] if below == sign) {
            lanes.pop();
        }
        lanes
    };
    Ok(twins.iter().map(signature).collect())
}
