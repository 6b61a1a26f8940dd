//! Finds an argument for coverage: which variable to bound first, and by what shape.

use crate::infer::Inference;
use crate::shapes::is_finite;
use glassbox_kernel::{
    BigInt, Budget, Callee, Class, Clique, Coverage, Halt, Node, Shape, Statement, Term, Value,
    may_hold,
};

/// Most hypotheses need little fuel, and those that would run for ever burn all that they get.
const FUELS: [u32; 2] = [80, 8_000];
/// A list is long for [`Effort::Brief`] if it has half this many elements.
const BRIEF_FUEL: u32 = 300;
/// How often bounds are passed from one variable to another without settling any.
const MAX_IDLE_ROUNDS: usize = 4;

pub struct Plan {
    pub coverage: Coverage,
    /// The shape of each variable, as [`Coverage::check`] gives them.
    pub shapes: Vec<Shape>,
}

/// Why a variable's binding was not shown to cover it.
pub struct Gap {
    pub variable: usize,
    /// Outside the binding, and not ruled out.
    pub class: Class,
    /// The best shape found for each variable.
    pub shapes: Vec<Shape>,
}

struct Planner<'a> {
    statement: &'a Statement,
    budget: &'a Budget,
    coverage: Coverage,
    shapes: Vec<Shape>,
    classes: Vec<Class>,
    /// For each variable, how many steps there were when its shape was last inferred.
    inferred_at: Vec<Option<usize>>,
}

/// What to do if the hypothesis describes a variable with no binding as holding a long list, or one of any length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Find shapes for all else.
    Full,
    /// Leave every variable unbounded.
    Brief,
}

/// The statement with nothing to conclude, whose execution is that of its hypothesis.
pub fn hypothesis_of(statement: &Statement) -> Statement {
    let mut hypothesis = statement.clone();
    hypothesis.conclusion = Term(vec![Node::Constant(Value::T)]);
    hypothesis
}

/// Covers each variable by its binding, less any negative numbers that cannot occur; or with none, by an inferred shape.
pub fn plan_coverage(
    statement: &Statement,
    bindings: &[Option<Shape>],
    effort: Effort,
    budget: &Budget,
) -> Result<Result<Plan, Gap>, Halt> {
    let attempt = |fuel: u32| {
        let (shapes, classes) = (
            vec![Shape::Anything; bindings.len()],
            vec![Class::anything(); bindings.len()],
        );
        let (coverage, inferred_at) = (
            Coverage {
                steps: Vec::new(),
                fuel,
            },
            vec![None; bindings.len()],
        );
        Planner {
            statement,
            budget,
            coverage,
            shapes,
            classes,
            inferred_at,
        }
        .plan(bindings)
    };
    let unbounded = vec![Class::anything(); bindings.len()];
    for variable in (0..bindings.len())
        .filter(|&variable| effort == Effort::Brief && bindings[variable].is_none())
    {
        if Inference::new(statement, &unbounded, variable, BRIEF_FUEL, budget).has_a_long_list()? {
            return Ok(Ok(Plan {
                coverage: Coverage::default(),
                shapes: vec![Shape::Anything; bindings.len()],
            }));
        }
    }
    let first = attempt(FUELS[0])?;
    let is_complete = first.as_ref().is_ok_and(|plan| {
        plan.shapes
            .iter()
            .zip(bindings)
            .all(|(shape, given)| given.is_some() || is_finite(shape))
    });
    let is_recursive = || {
        let definitions = Clique::reached_by([&statement.hypothesis])
            .into_iter()
            .flat_map(|clique| clique.definitions());
        definitions
            .flat_map(|definition| &definition.body.0)
            .any(|node| matches!(node, Node::Call(Callee::Sibling(_), _)))
    };
    if is_complete || !is_recursive() {
        Ok(first)
    } else {
        attempt(FUELS[1])
    }
}

impl Planner<'_> {
    fn plan(mut self, bindings: &[Option<Shape>]) -> Result<Result<Plan, Gap>, Halt> {
        let mut open: Vec<usize> = (0..bindings.len()).collect();
        let mut idle_rounds = 0;
        while !open.is_empty() && idle_rounds < MAX_IDLE_ROUNDS {
            let (before, steps) = (std::mem::take(&mut open), self.coverage.steps.len());
            for &variable in &before {
                let settled = match &bindings[variable] {
                    Some(binding) => self.try_binding(variable, binding)?,
                    None => self.try_inference(variable)? && is_finite(&self.shapes[variable]),
                };
                open.extend((!settled).then_some(variable));
            }
            if open.len() == before.len() {
                // A bound on one side, such as that of `natp`, may be what another variable waits for.
                for &variable in open
                    .iter()
                    .filter(|&&variable| bindings[variable].is_some())
                {
                    self.try_inference(variable)?;
                }
                idle_rounds += if self.coverage.steps.len() == steps {
                    MAX_IDLE_ROUNDS
                } else {
                    1
                };
            }
        }
        for variable in open {
            let Some(binding) = &bindings[variable] else {
                continue;
            };
            match self.gap(variable, binding)? {
                Some(class) => {
                    return Ok(Err(Gap {
                        variable,
                        class,
                        shapes: self.shapes,
                    }));
                }
                None => self.accept(variable, binding.clone()),
            }
        }
        Ok(Ok(Plan {
            coverage: self.coverage,
            shapes: self.shapes,
        }))
    }

    fn allows(&self, variable: usize, class: &Class) -> Result<bool, Halt> {
        let mut classes = self.classes.clone();
        classes[variable] = class.clone();
        may_hold(self.statement, &classes, self.coverage.fuel, self.budget)
    }

    /// The first class outside the shape that the kernel would not rule out.
    fn gap(&self, variable: usize, shape: &Shape) -> Result<Option<Class>, Halt> {
        for class in Class::anything().minus(shape, self.budget)? {
            if self.allows(variable, &class)? {
                return Ok(Some(class));
            }
        }
        Ok(None)
    }

    fn accept(&mut self, variable: usize, shape: Shape) {
        self.classes[variable] = Class::of_shape(&shape);
        self.shapes[variable] = shape.clone();
        self.coverage.steps.push((variable as u32, shape));
    }

    fn try_shape(&mut self, variable: usize, shape: Shape) -> Result<bool, Halt> {
        let covers = self.gap(variable, &shape)?.is_none();
        if covers {
            self.accept(variable, shape);
        }
        Ok(covers)
    }

    fn try_inference(&mut self, variable: usize) -> Result<bool, Halt> {
        if self.inferred_at[variable] == Some(self.coverage.steps.len()) {
            return Ok(false);
        }
        let shape = Inference::new(
            self.statement,
            &self.classes,
            variable,
            self.coverage.fuel,
            self.budget,
        )
        .shape()?;
        let is_new = shape != self.shapes[variable] && self.try_shape(variable, shape)?;
        self.inferred_at[variable] = Some(self.coverage.steps.len());
        Ok(is_new)
    }

    /// A sign that is known to be 0 simplifies every circuit that the variable enters.
    fn try_binding(&mut self, variable: usize, binding: &Shape) -> Result<bool, Halt> {
        let mut narrowed = binding.clone();
        self.drop_negatives(variable, &mut narrowed, &|class| class)?;
        Ok(narrowed != *binding && self.try_shape(variable, narrowed)?
            || self.try_shape(variable, binding.clone())?)
    }

    /// `whole` gives the variable's class, from a class for this part of it.
    fn drop_negatives(
        &self,
        variable: usize,
        part: &mut Shape,
        whole: &dyn Fn(Class) -> Class,
    ) -> Result<(), Halt> {
        match part {
            Shape::Integers((low, Some(high))) if *high >= BigInt::ZERO => {
                let negatives = whole(Class::integers((low.clone(), Some((-1).into()))));
                if !self.allows(variable, &negatives)? {
                    *low = Some(BigInt::ZERO);
                }
            }
            Shape::Either(sides) => {
                for side in sides.iter_mut() {
                    self.drop_negatives(variable, side, whole)?;
                }
            }
            Shape::Cons(parts) => {
                let [car, cdr] = parts.each_ref().map(Class::of_shape);
                self.drop_negatives(variable, &mut parts[0], &|class| {
                    whole(Class::cons(class, cdr.clone()))
                })?;
                self.drop_negatives(variable, &mut parts[1], &|class| {
                    whole(Class::cons(car.clone(), class))
                })?;
            }
            _ => {}
        }
        Ok(())
    }
}
