//! Holds a model's comparisons of integers to linear arithmetic.

use super::classes::{Classes, Signature, types_tested};
use super::simplex::{self, Inequality, Solution};
use super::step::Step;
use glassbox_kernel::{
    BigInt, BigRational, Budget, Callee, Halt, Id, Map, Monomial, Object, Operand, Polynomial,
    Premise, Primitive, Reading, Relation, Value,
};

/// The words of a system are compared with each other only if there are this few.
const MAX_COMPARED_WORDS: usize = 12;

/// The integer that the arithmetic gives each object that it knows.
pub(crate) type Integers = Map<Id, BigInt>;

pub(crate) enum Finding {
    /// The comparisons cannot all hold.
    Absurd(Step),
    Solved {
        integers: Integers,
        /// If the solution is not whole, a split that rules it out.
        split: Option<Step>,
    },
}

/// What a system says of its words, from the least to the most. A fact that needs less rules out more models.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Bounds,
    Order,
    Values,
}

struct System<'a> {
    classes: &'a Classes<'a>,
    reading: Reading<'a>,
    premises: Vec<Premise>,
    inequalities: Vec<Inequality>,
    monomials: Vec<Monomial>,
    positions: Map<Monomial, usize>,
    /// The first of the premises that hold a word to its value in the model.
    values_from: usize,
}

pub(crate) fn check(classes: &Classes, budget: &Budget) -> Result<Finding, Halt> {
    let mut system = System {
        classes,
        reading: Reading::new(classes.objects, budget),
        premises: Vec::new(),
        inequalities: Vec::new(),
        monomials: Vec::new(),
        positions: Map::default(),
        values_from: usize::MAX,
    };
    system.add_comparisons();
    let words = system.words();
    let mut values = Vec::new();
    for detail in [Detail::Bounds, Detail::Order, Detail::Values] {
        let known = system.inequalities.len();
        system.add_words(&words, detail);
        if detail != Detail::Bounds && system.inequalities.len() == known {
            continue;
        }
        match simplex::solve(system.monomials.len(), &system.inequalities, budget)? {
            Solution::Absurd(weights) => return Ok(Finding::Absurd(system.fact(weights))),
            Solution::Values(found) => values = found,
        }
    }
    Ok(Finding::Solved {
        split: system.split(&values),
        integers: system.integers(&values),
    })
}

impl System<'_> {
    fn add_comparisons(&mut self) {
        let classes = self.classes;
        for &id in &classes.model.relevant {
            if let Object::Apply(Primitive::Less, sides) = &classes.objects[id] {
                let holds = classes.model.truth(id) == Some(true);
                self.add(
                    sides[0],
                    if holds {
                        Relation::Less
                    } else {
                        Relation::NotLess
                    },
                    sides[1],
                );
            }
        }
        for &(left, right) in classes
            .edges
            .iter()
            .filter(|(left, _)| classes.is_integer(*left))
        {
            self.add(left, Relation::Equal, right);
            self.add(right, Relation::Equal, left);
        }
    }

    /// Whether the object is a polynomial of integers. One too large to read is left out.
    fn is_of_integers(&mut self, id: Id) -> bool {
        let classes = self.classes;
        let Ok(polynomial) = self.reading.polynomial(id) else {
            return false;
        };
        let mut variables = polynomial
            .variable_terms()
            .flat_map(|(monomial, _)| monomial);
        classes.is_integer(id) && variables.all(|&variable| classes.is_integer(variable))
    }

    fn add(&mut self, left: Id, relation: Relation, right: Id) {
        if !self.is_of_integers(left) || !self.is_of_integers(right) {
            return;
        }
        let Ok(slack) = self.reading.slack(left, relation, right) else {
            return;
        };
        let terms = slack
            .variable_terms()
            .map(|(monomial, it)| (self.position(monomial), it.clone()))
            .collect();
        self.inequalities.push(Inequality {
            terms,
            constant: slack.constant_term(),
        });
        self.push_premise(Operand::Object(left), relation, Operand::Object(right));
    }

    fn push_premise(&mut self, left: Operand, relation: Relation, right: Operand) {
        self.premises.push(Premise {
            left,
            relation,
            right,
            weight: BigInt::ZERO,
        });
    }

    fn position(&mut self, monomial: &Monomial) -> usize {
        if let Some(&known) = self.positions.get(monomial) {
            return known;
        }
        self.positions
            .insert(monomial.clone(), self.monomials.len());
        self.monomials.push(monomial.clone());
        self.monomials.len() - 1
    }

    /// The variables that are words, each with its value in the model.
    fn words(&self) -> Vec<(Id, BigInt)> {
        let mut words = Vec::new();
        for monomial in &self.monomials {
            if let [id] = monomial[..]
                && let Object::Integer(_) = self.classes.objects[id]
                && let Some(Signature::Value(Value::Integer(value))) =
                    self.classes.own_signature(id)
            {
                words.push((id, value.clone()));
            }
        }
        words
    }

    fn add_words(&mut self, words: &[(Id, BigInt)], detail: Detail) {
        match detail {
            Detail::Bounds => {
                for (id, _) in words {
                    if let Object::Integer(word) = &self.classes.objects[*id] {
                        self.add_interval(*id, &word.low, &word.high);
                    }
                }
            }
            Detail::Order if words.len() <= MAX_COMPARED_WORDS => {
                for (left, left_value) in words {
                    for (right, right_value) in words.iter().filter(|(right, _)| right != left) {
                        let relation = if left_value < right_value {
                            Relation::Less
                        } else {
                            Relation::NotLess
                        };
                        self.add(*left, relation, *right);
                    }
                }
            }
            Detail::Order => {}
            Detail::Values => {
                self.values_from = self.premises.len();
                for (id, value) in words {
                    self.add_interval(*id, value, value);
                }
            }
        }
    }

    fn add_interval(&mut self, word: Id, low: &BigInt, high: &BigInt) {
        let position = self.position(&vec![word]);
        self.inequalities.push(Inequality {
            terms: vec![(position, 1.into())],
            constant: -low,
        });
        self.push_premise(
            Operand::Object(word),
            Relation::NotLess,
            Operand::Integer(low.clone()),
        );
        self.inequalities.push(Inequality {
            terms: vec![(position, (-1).into())],
            constant: high.clone(),
        });
        self.push_premise(
            Operand::Integer(high.clone()),
            Relation::NotLess,
            Operand::Object(word),
        );
    }

    /// The fact of an absurd sum. A bound that came from a word's value is loosened as far as the sum stays absurd.
    fn fact(&self, weights: Vec<(usize, BigInt)>) -> Step {
        let constants = weights
            .iter()
            .map(|(position, weight)| weight * &self.inequalities[*position].constant);
        let mut room: BigInt = -constants.sum::<BigInt>() - 1;
        let mut premises = Vec::new();
        for (position, weight) in weights {
            let mut premise = self.premises[position].clone();
            if position >= self.values_from {
                let loosening = &room / &weight;
                room -= &loosening * &weight;
                match (&mut premise.left, &mut premise.right) {
                    (Operand::Integer(high), _) => *high += loosening,
                    (_, Operand::Integer(low)) => *low -= loosening,
                    _ => {}
                }
            }
            premises.push(Premise { weight, ..premise });
        }
        Step::Arithmetic(premises)
    }

    /// Compares the newest variable that has a fraction for its value with the integer below.
    fn split(&self, values: &[BigRational]) -> Option<Step> {
        let fractional = self
            .monomials
            .iter()
            .zip(values)
            .filter(|(it, value)| it.len() == 1 && !value.is_integer());
        let (monomial, value) = fractional.max_by_key(|(monomial, _)| monomial[0])?;
        let below = Operand::Integer(value.floor().to_integer());
        Some(Step::law(
            "integers-are-ordered",
            [("x", Operand::Object(monomial[0])), ("y", below)],
        ))
    }

    fn integers(&mut self, values: &[BigRational]) -> Integers {
        let mut integers = Integers::default();
        for &id in self
            .classes
            .model
            .relevant
            .iter()
            .filter(|&&id| self.classes.is_integer(id))
        {
            if let Some(Value::Integer(value)) = self.classes.value(id) {
                integers.insert(id, value);
            } else if let Ok(polynomial) = self.reading.polynomial(id) {
                integers.insert(id, self.value(&polynomial, values).floor().to_integer());
            }
        }
        integers
    }

    /// A variable that no comparison holds is 0.
    fn value(&self, polynomial: &Polynomial, values: &[BigRational]) -> BigRational {
        let mut sum = BigRational::from(polynomial.constant_term());
        for (monomial, coefficient) in polynomial.variable_terms() {
            if let Some(&position) = self.positions.get(monomial) {
                sum += &values[position] * coefficient;
            }
        }
        sum
    }
}

/// Compares the integers that the arithmetic makes equal, where the model needs them to differ: the sides of a false
/// `equal`, and the arguments of two applications with different values.
pub(crate) fn coincidences(classes: &Classes, integers: &Integers) -> Vec<Step> {
    let signature = |&id: &Id| match integers.get(&id) {
        Some(integer) => Signature::Value(Value::Integer(integer.clone())),
        None => classes.signature(id),
    };
    let mut steps = Vec::new();
    let mut compare = |left: Id, right: Id| {
        let are_integers = integers.contains_key(&left) && integers.contains_key(&right);
        if are_integers && classes.signature(left) != classes.signature(right) {
            steps.push(Step::law_on(
                "integers-are-ordered",
                &[left.max(right), left.min(right)],
            ));
        }
    };

    let mut first_of_kind: Map<_, (Id, &[Id])> = Map::default();
    for &id in &classes.model.relevant {
        let Some((callee, arguments)) = classes.objects[id].application() else {
            continue;
        };
        let signatures: Vec<Signature> = arguments.iter().map(signature).collect();
        match callee {
            Callee::Primitive(Primitive::Equal) if signatures[0] == signatures[1] => {
                compare(arguments[0], arguments[1])
            }
            Callee::Primitive(
                Primitive::Equal | Primitive::Less | Primitive::Add | Primitive::Negate,
            ) => {}
            Callee::Primitive(Primitive::Multiply) => {}
            Callee::Primitive(primitive) if types_tested(primitive).is_some() => {}
            _ => {
                let (first, first_arguments) = *first_of_kind
                    .entry((callee, signatures))
                    .or_insert((id, arguments));
                if classes.result(first) != classes.result(id) {
                    for (&left, &right) in arguments.iter().zip(first_arguments) {
                        compare(left, right);
                    }
                }
            }
        }
    }
    steps
}

/// Compares with its value each argument of a nonlinear primitive that the arithmetic makes 0 or 1. So a base case
/// that is known only by its bounds gets evaluated.
pub(crate) fn small_values(classes: &Classes, integers: &Integers) -> Vec<Step> {
    use Primitive::*;
    let mut steps = Vec::new();
    for &id in &classes.model.relevant {
        let Object::Apply(
            Multiply | Expt | Ash | Floor | Mod | Logand | Logior | Logxor,
            arguments,
        ) = &classes.objects[id]
        else {
            continue;
        };
        let is_linear = matches!(
            classes.objects[id],
            Object::Apply(Multiply | Ash | Floor | Mod, _)
        ) && classes.objects[arguments[1]].constant().is_some();
        for &argument in arguments
            .iter()
            .filter(|&&it| !is_linear && classes.typed(it).is_none())
        {
            if let Some(value) = integers
                .get(&argument)
                .filter(|value| matches!(u8::try_from(*value), Ok(0 | 1)))
            {
                let operands = [
                    ("x", Operand::Object(argument)),
                    ("y", Operand::Integer(value.clone())),
                ];
                steps.push(Step::law("integers-are-ordered", operands));
            }
        }
    }
    steps
}
