//! Sequences, in the basic forms of IEEE 1800, Annex F, and what is left of one after a tick.

use super::limits::MAX_STATES;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The least number of times, and the greatest if there is one.
pub(crate) type Count = (u32, Option<u32>);

/// Says whether a Boolean has a value at this tick. An error is a Boolean that it has to know first.
pub(super) type Tick<'a> = &'a dyn Fn(usize, bool) -> Result<bool, usize>;

/// A set of finite runs, which are its *matches*.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sequence {
    /// The run of no ticks.
    Empty,
    /// Any one tick.
    Any,
    /// One tick, at which the Boolean with this number has this value.
    Is(usize, bool),
    /// `##1`.
    Then(Rc<[Sequence; 2]>),
    /// `##0`: the last tick of the first is the first tick of the second.
    Fuse(Rc<[Sequence; 2]>),
    /// With no members, it has no match.
    Or(BTreeSet<Sequence>),
    Intersect(Rc<[Sequence; 2]>),
    Repeat(Rc<Sequence>, Count),
    FirstMatch(Rc<Sequence>),
}

use Sequence::*;

const NOTHING: Sequence = Or(BTreeSet::new());
const ANY_NUMBER: Count = (0, None);

/// The basic forms. Each keeps `or` outermost, so that what can be left of a sequence has few spellings.
impl Sequence {
    pub fn any_of(sequences: impl IntoIterator<Item = Sequence>) -> Sequence {
        let members = sequences.into_iter().flat_map(Sequence::alternatives);
        let mut members: BTreeSet<Sequence> = members.collect();
        match members.len() {
            1 => members.pop_first().unwrap_or(NOTHING),
            _ => Or(members),
        }
    }

    pub(super) fn alternatives(self) -> BTreeSet<Sequence> {
        match self {
            Or(members) => members,
            only => BTreeSet::from([only]),
        }
    }

    pub fn then(self, next: Sequence) -> Sequence {
        match self {
            _ if next == NOTHING => NOTHING,
            _ if next == Empty => self,
            Empty => next,
            Or(members) => Sequence::any_of(members.into_iter().map(|it| it.then(next.clone()))),
            Then(parts) => Then(Rc::new([parts[0].clone(), parts[1].clone().then(next)])),
            _ => Then(Rc::new([self, next])),
        }
    }

    pub fn fuse(self, next: Sequence) -> Sequence {
        match self {
            Empty => NOTHING,
            Or(members) => Sequence::any_of(members.into_iter().map(|it| it.fuse(next.clone()))),
            _ => Fuse(Rc::new([self, next])),
        }
    }

    pub fn intersect(self, other: Sequence) -> Sequence {
        if self == NOTHING || other == NOTHING {
            return NOTHING;
        }
        Intersect(Rc::new([self, other]))
    }

    pub fn repeat(self, count: Count) -> Sequence {
        match count {
            (_, Some(0)) => Empty,
            (1, Some(1)) => self,
            _ => Repeat(Rc::new(self), count),
        }
    }

    pub fn first_match(self) -> Sequence {
        match self {
            _ if self.matches_empty() => Empty,
            _ if self == NOTHING => NOTHING,
            _ => FirstMatch(Rc::new(self)),
        }
    }
}

/// The forms that the standard derives from those.
impl Sequence {
    /// `##[m:n] self`.
    pub fn delayed(self, count: Count) -> Sequence {
        Any.repeat(count).then(self)
    }

    /// `self ##[m:n] next`.
    pub fn followed(self, (least, most): Count, next: Sequence) -> Sequence {
        let mut forms = Vec::new();
        if least == 0 {
            forms.push(self.clone().fuse(next.clone()));
        }
        if most != Some(0) {
            let between = (least.saturating_sub(1), most.map(|most| most - 1));
            forms.push(self.then(next.delayed(between)));
        }
        Sequence::any_of(forms)
    }

    /// `boolean [->m:n]`.
    pub fn goto(boolean: usize, count: Count) -> Sequence {
        let wait = Is(boolean, false).repeat(ANY_NUMBER);
        wait.then(Is(boolean, true)).repeat(count)
    }

    /// `boolean [=m:n]`.
    pub fn scattered(boolean: usize, count: Count) -> Sequence {
        let wait = Is(boolean, false).repeat(ANY_NUMBER);
        Sequence::goto(boolean, count).then(wait)
    }

    fn padded(self) -> Sequence {
        self.then(Any.repeat(ANY_NUMBER))
    }

    pub fn and(self, other: Sequence) -> Sequence {
        let first_ends_first = self.clone().padded().intersect(other.clone());
        Sequence::any_of([first_ends_first, self.intersect(other.padded())])
    }

    pub fn throughout(self, other: Sequence) -> Sequence {
        self.repeat(ANY_NUMBER).intersect(other)
    }

    pub fn within(self, other: Sequence) -> Sequence {
        self.padded().delayed(ANY_NUMBER).intersect(other)
    }
}

impl Sequence {
    pub fn matches_empty(&self) -> bool {
        match self {
            Empty => true,
            Any | Is(..) | Fuse(_) => false,
            Then(parts) | Intersect(parts) => parts.iter().all(Sequence::matches_empty),
            Or(members) => members.iter().any(Sequence::matches_empty),
            Repeat(body, (least, _)) => *least == 0 || body.matches_empty(),
            FirstMatch(body) => body.matches_empty(),
        }
    }

    /// Whether its matches have a greatest length, as far as its form shows.
    pub fn is_bounded(&self) -> bool {
        match self {
            Empty | Any | Is(..) => true,
            Then(parts) | Fuse(parts) => parts.iter().all(Sequence::is_bounded),
            Intersect(parts) => parts.iter().any(Sequence::is_bounded),
            Or(members) => members.iter().all(Sequence::is_bounded),
            Repeat(body, (_, most)) => most.is_some() && body.is_bounded(),
            FirstMatch(body) => body.is_bounded(),
        }
    }

    /// Whether all its matches from one start end at one tick, as far as its form shows.
    pub fn has_one_end(&self) -> bool {
        match self {
            Empty | Any | Is(..) | FirstMatch(_) => true,
            Then(parts) | Fuse(parts) => parts.iter().all(Sequence::has_one_end),
            Intersect(parts) => parts.iter().any(Sequence::has_one_end),
            Or(members) => members.is_empty(),
            Repeat(body, (least, most)) => Some(*least) == *most && body.has_one_end(),
        }
    }

    /// Its matches that begin with this tick, each without that tick.
    pub(super) fn after(&self, tick: Tick) -> Result<Sequence, usize> {
        Ok(match self {
            Empty => NOTHING,
            Any => Empty,
            Is(boolean, value) if tick(*boolean, *value)? => Empty,
            Is(..) => NOTHING,
            Then(parts) => {
                let [first, second] = &**parts;
                let mut rests = vec![first.after(tick)?.then(second.clone())];
                if first.matches_empty() {
                    rests.push(second.after(tick)?);
                }
                Sequence::any_of(rests)
            }
            Fuse(parts) => {
                let [first, second] = &**parts;
                let rest = first.after(tick)?;
                let mut rests = Vec::new();
                if rest.matches_empty() {
                    rests.push(second.after(tick)?);
                }
                rests.push(rest.fuse(second.clone()));
                Sequence::any_of(rests)
            }
            Or(members) => {
                let rests: Result<Vec<_>, _> = members.iter().map(|it| it.after(tick)).collect();
                Sequence::any_of(rests?)
            }
            Intersect(parts) => parts[0].after(tick)?.intersect(parts[1].after(tick)?),
            Repeat(body, (least, most)) => {
                let fewer = (least.saturating_sub(1), most.map(|most| most - 1));
                body.after(tick)?.then((**body).clone().repeat(fewer))
            }
            FirstMatch(body) => body.after(tick)?.first_match(),
        })
    }

    /// Whether it has a match among the runs in which each Boolean is both true and false. That is how the standard
    /// asks whether a run that has ended could go on to a match.
    pub(super) fn may_match(&self) -> bool {
        match self {
            Empty | Any | Is(..) => true,
            Then(parts) => parts.iter().all(Sequence::may_match),
            Or(members) => members.iter().any(Sequence::may_match),
            Repeat(body, (least, _)) => *least == 0 || body.may_match(),
            FirstMatch(body) => body.may_match(),
            Fuse(_) | Intersect(_) => self.matches_some_length(),
        }
    }

    /// One that takes longer than any monitor can count is taken to match, which at worst puts off a failure.
    fn matches_some_length(&self) -> bool {
        let mut seen = BTreeSet::new();
        let mut rest = self.clone();
        while !rest.matches_empty() && seen.len() <= MAX_STATES {
            if !seen.insert(rest.clone()) {
                return false;
            }
            rest = rest.after(&|_, _| Ok(true)).unwrap_or(NOTHING);
        }
        true
    }
}
