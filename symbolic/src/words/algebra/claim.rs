//! Claims that a polynomial is at least 0, or is 0. Only those that a refutation uses are shown to the kernel.

use super::polynomial::Poly;
use glassbox_kernel::{BigInt, Fact, Halt, Id, Relation};
use num_traits::{One, Signed, Zero};
use std::rc::Rc;

/// A test on two objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Comparison(pub Id, pub Relation, pub Id);

/// What the kernel must be told, for a comparison to follow.
#[derive(Clone)]
pub(crate) enum Support {
    Fact(Fact),
    /// The comparison follows from the claim.
    Shown(Claim, Comparison),
    /// The comparison contradicts the claim.
    Refuted(Claim, Comparison),
    /// The application equals the one on these arguments, wherever they equal its own.
    Congruent(Id, Vec<Id>),
    /// The negation of a choice equals that of one of its sides, wherever that is taken.
    Chosen(Id, Id),
}

pub(crate) enum Reason {
    /// The polynomial is the comparison's slack.
    Given(Comparison, Vec<Support>),
    /// One side of a split, which [`Reason::Cases`] ends.
    Assumed,
    /// Only an equation has a negative weight. The claim's constant may be greater than the sum's.
    Sum(Vec<(BigInt, Claim)>),
    /// An inequality over a divisor of its content, with the constant rounded down.
    Divided(Claim, BigInt),
    /// Of two inequalities.
    Product([Claim; 2]),
    /// Of an equation.
    Multiple(Poly, Claim),
    /// An equation, from its two inequalities.
    Squeezed([Claim; 2]),
    /// One of them holds, and each is absurd or implies the claim.
    Cases(Vec<Claim>),
}

pub(crate) struct Derivation {
    pub poly: Poly,
    pub is_equation: bool,
    /// A bit for the depth of each split that it rests on.
    pub splits: u128,
    pub reason: Reason,
}

pub(crate) type Claim = Rc<Derivation>;

/// Why reasoning ends early.
pub(crate) enum Stop {
    /// That a negative constant is at least 0.
    Absurd(Claim),
    Halted(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Halted(halt)
    }
}

pub(crate) type Reasoning<T = ()> = Result<T, Stop>;

impl Reason {
    fn splits(&self) -> u128 {
        let own = |support: &Support| match support {
            Support::Shown(claim, _) | Support::Refuted(claim, _) => claim.splits,
            _ => 0,
        };
        let all = |claims: &[Claim]| claims.iter().fold(0, |all, claim| all | claim.splits);
        match self {
            Reason::Given(_, supports) => supports.iter().fold(0, |all, it| all | own(it)),
            Reason::Assumed => 0,
            Reason::Sum(parts) => parts.iter().fold(0, |all, (_, claim)| all | claim.splits),
            Reason::Divided(claim, _) | Reason::Multiple(_, claim) => claim.splits,
            Reason::Product(claims) | Reason::Squeezed(claims) => all(claims),
            Reason::Cases(claims) => all(claims),
        }
    }
}

impl Derivation {
    pub fn inequality(poly: Poly, reason: Reason) -> Derivation {
        Derivation {
            poly,
            is_equation: false,
            splits: reason.splits(),
            reason,
        }
    }

    pub fn equation(poly: Poly, reason: Reason) -> Derivation {
        Derivation {
            is_equation: true,
            ..Derivation::inequality(poly, reason)
        }
    }

    pub fn is_absurd(&self) -> bool {
        !self.is_equation && self.poly.as_constant().is_some_and(|it| it.is_negative())
    }
}

/// That a natural number is at least 0.
pub(crate) fn evident(natural: BigInt) -> Claim {
    Derivation::inequality(Poly::constant(natural), Reason::Sum(Vec::new())).into()
}

/// That 0 is 0.
pub(crate) fn identity() -> Claim {
    Derivation::equation(Poly::default(), Reason::Sum(Vec::new())).into()
}

fn summed(parts: Vec<(BigInt, Claim)>) -> Derivation {
    let mut poly = Poly::default();
    for (weight, claim) in &parts {
        poly.add_scaled(weight, &claim.poly);
    }
    Derivation::inequality(poly, Reason::Sum(parts))
}

/// It is an equation if each part is.
pub(crate) fn sum(mut parts: Vec<(BigInt, Claim)>) -> Claim {
    parts.retain(|(weight, _)| !weight.is_zero());
    if let [(weight, claim)] = &parts[..]
        && weight.is_one()
    {
        return claim.clone();
    }
    Rc::new(Derivation {
        is_equation: parts.iter().all(|(_, claim)| claim.is_equation),
        ..summed(parts)
    })
}

/// A sum with small weights.
pub(crate) fn combined<const N: usize>(parts: [(i32, &Claim); N]) -> Claim {
    let parts = parts.map(|(weight, claim)| (weight.into(), claim.clone()));
    sum(parts.into())
}

/// The two inequalities of an equation; or an inequality itself.
pub(crate) fn inequalities(claim: &Claim) -> Vec<Claim> {
    if !claim.is_equation {
        return vec![claim.clone()];
    }
    let side = |sign: i32| summed(vec![(sign.into(), claim.clone())]).into();
    vec![side(1), side(-1)]
}

/// The inequality with its content divided out.
pub(crate) fn tightened(claim: &Claim) -> Claim {
    let content = claim.poly.content();
    if content.is_one() {
        return claim.clone();
    }
    let poly = claim.poly.divided(&content);
    Derivation::inequality(poly, Reason::Divided(claim.clone(), content)).into()
}

pub(crate) fn product(left: &Claim, right: &Claim) -> Claim {
    for (factor, other) in [(left, right), (right, left)] {
        match factor.poly.as_constant() {
            Some(weight) if weight.is_zero() => return evident(weight),
            Some(weight) => return sum(vec![(weight, other.clone())]),
            None => {}
        }
    }
    let reason = Reason::Product([left.clone(), right.clone()]);
    Derivation::inequality(&left.poly * &right.poly, reason).into()
}

pub(crate) fn multiple(factor: Poly, equation: &Claim) -> Claim {
    if let Some(weight) = factor.as_constant() {
        return sum(vec![(weight, equation.clone())]);
    }
    let poly = &factor * &equation.poly;
    Derivation::equation(poly, Reason::Multiple(factor, equation.clone())).into()
}

/// The polynomial that is at least 0 just where this one is not.
pub(crate) fn opposite(poly: &Poly) -> Poly {
    (-poly).offset(-1)
}
