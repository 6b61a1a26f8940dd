//! Solves linear inequalities over the rationals, or finds weights that sum them to an absurdity.
//!
//! This is the simplex method with a slack variable for each inequality, and Bland's rule, so that it cannot cycle.

use glassbox_kernel::{BigInt, BigRational, Budget, Halt};
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;

/// `constant + sum of coefficient * variable >= 0`.
#[derive(Clone, Debug)]
pub(crate) struct Inequality {
    pub terms: Vec<(usize, BigInt)>,
    pub constant: BigInt,
}

#[derive(Debug)]
pub(crate) enum Solution {
    /// A value for each variable.
    Values(Vec<BigRational>),
    /// Positive weights of some inequalities, by position, whose sum is a negative constant.
    Absurd(Vec<(usize, BigInt)>),
}

type Row = BTreeMap<usize, BigRational>;

/// The variables are those of the problem, which are free, and then a slack for each inequality, which may not be
/// negative. A variable with no row is 0.
struct Tableau {
    free: usize,
    /// Each basic variable as a constant plus a sum of the others.
    rows: BTreeMap<usize, (BigRational, Row)>,
}

pub(crate) fn solve(
    variables: usize,
    inequalities: &[Inequality],
    budget: &Budget,
) -> Result<Solution, Halt> {
    let mut tableau = Tableau {
        free: variables,
        rows: BTreeMap::new(),
    };
    for (position, Inequality { terms, constant }) in inequalities.iter().enumerate() {
        let row = terms
            .iter()
            .map(|(variable, it)| (*variable, it.clone().into()))
            .collect();
        tableau
            .rows
            .insert(variables + position, (constant.clone().into(), row));
    }
    while let Some(slack) = tableau.negative_slack() {
        budget.check()?;
        match tableau.helper_of(slack) {
            Some(helper) => tableau.pivot(slack, helper),
            None => return Ok(Solution::Absurd(tableau.weights(slack))),
        }
    }
    let value = |variable| {
        tableau
            .rows
            .get(&variable)
            .map_or(BigRational::zero(), |(value, _)| value.clone())
    };
    Ok(Solution::Values((0..variables).map(value).collect()))
}

impl Tableau {
    fn negative_slack(&self) -> Option<usize> {
        let mut slacks = self.rows.range(self.free..);
        slacks
            .find(|(_, (value, _))| value.is_negative())
            .map(|(slack, _)| *slack)
    }

    /// The first variable that can move so as to raise the slack.
    fn helper_of(&self, slack: usize) -> Option<usize> {
        let (_, row) = &self.rows[&slack];
        let helps = |(variable, coefficient): &(&usize, &BigRational)| {
            **variable < self.free || coefficient.is_positive()
        };
        row.iter().find(helps).map(|(variable, _)| *variable)
    }

    /// Solves the row of `leaving` for `entering`, and puts that into every other row.
    fn pivot(&mut self, leaving: usize, entering: usize) {
        let (constant, mut row) = self
            .rows
            .remove(&leaving)
            .expect("the leaving variable is basic");
        let factor = -row
            .remove(&entering)
            .expect("the entering variable is in its row")
            .recip();
        for coefficient in row.values_mut() {
            *coefficient *= &factor;
        }
        row.insert(leaving, -&factor);
        let constant = constant * &factor;

        for (other_constant, other_row) in self.rows.values_mut() {
            let Some(weight) = other_row.remove(&entering) else {
                continue;
            };
            *other_constant += &weight * &constant;
            for (variable, coefficient) in &row {
                let sum = other_row.remove(variable).unwrap_or_else(BigRational::zero)
                    + &weight * coefficient;
                if !sum.is_zero() {
                    other_row.insert(*variable, sum);
                }
            }
        }
        self.rows.insert(entering, (constant, row));
    }

    /// A slack that nothing can raise is a negative constant less a positive sum of other slacks.
    fn weights(&self, slack: usize) -> Vec<(usize, BigInt)> {
        let (_, row) = &self.rows[&slack];
        let mut scale = BigInt::from(1);
        for coefficient in row.values() {
            scale *= (coefficient * &scale).denom();
        }
        let mut weights = vec![(slack - self.free, scale.clone())];
        for (other, coefficient) in row {
            weights.push((other - self.free, (-coefficient * &scale).to_integer()));
        }
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_inequality(random: &mut fastrand::Rng, variables: usize) -> Inequality {
        let terms = (0..variables).map(|variable| (variable, BigInt::from(random.i8(-3..4))));
        let terms = terms
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .collect();
        Inequality {
            terms,
            constant: random.i8(-6..7).into(),
        }
    }

    #[test]
    fn each_answer_shows_itself_right() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut absurd = 0;
        for _ in 0..500 {
            let variables = random.usize(1..5);
            let system: Vec<_> = (0..random.usize(1..9))
                .map(|_| random_inequality(&mut random, variables))
                .collect();
            match solve(variables, &system, &Budget::default()).unwrap() {
                Solution::Values(values) => {
                    for Inequality { terms, constant } in &system {
                        let sum: BigRational = terms
                            .iter()
                            .map(|(variable, it)| &values[*variable] * it)
                            .sum();
                        assert!(!(sum + constant).is_negative());
                    }
                }
                Solution::Absurd(weights) => {
                    let mut coefficients = vec![BigInt::ZERO; variables];
                    let mut constant = BigInt::ZERO;
                    for (position, weight) in weights {
                        assert!(weight.is_positive());
                        constant += &weight * &system[position].constant;
                        for (variable, coefficient) in &system[position].terms {
                            coefficients[*variable] += &weight * coefficient;
                        }
                    }
                    assert!(constant.is_negative() && coefficients.iter().all(Zero::is_zero));
                    absurd += 1;
                }
            }
        }
        assert!(
            (100..400).contains(&absurd),
            "{absurd} systems had no solution"
        );
    }
}
