//! A process, as a reader describes it.

use super::super::place::Place;
use crate::error::Error;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::verilog) struct Variable(pub(super) usize);

/// One select of a variable.
#[derive(Clone, PartialEq)]
pub(in crate::verilog) enum Part {
    /// The lowest index and the highest.
    Range(i64, i64),
    /// A field, or a constant whose value is not known. Two that are spelled differently are taken to differ.
    Named(String),
    Computed,
}

#[derive(Clone, PartialEq)]
pub(in crate::verilog) struct Access {
    pub variable: Variable,
    /// With none, it is the whole variable.
    pub parts: Vec<Part>,
}

pub(in crate::verilog) enum Step {
    Read(Access),
    /// A read by `$past` or its kin, which see the value from before the time step.
    Sample(Variable),
    /// An immediate assertion, which makes what the process reads matter.
    Assertion,
    /// A `return`, after which the steps of its routine may not run.
    Leave,
    /// A blocking assignment.
    Write(Access),
    /// A nonblocking assignment, with the text of its delay.
    WriteLater(Access, String),
    /// One of these runs.
    Choice(Vec<Vec<Step>>),
    /// Steps that most likely run: the body of a loop, or a `case` with no default.
    Likely(Vec<Step>),
    /// Something that Yosys misreads in an initial block.
    NotInitial(Error),
    /// A call of a task or a function, by its key. One in an expression must not write.
    Call {
        routine: String,
        in_expression: bool,
    },
    /// The whole of a routine that is refused if a process calls it.
    Refusal(Error),
}

pub(in crate::verilog) enum Trigger {
    Initial,
    /// With the variables of its events.
    Edge(Vec<Variable>),
    /// A continuous assignment, a gate or the connection of a port.
    Continuous,
    /// `always @*`.
    Star,
    /// `always_comb` or `always_latch`.
    Comb,
    List(Vec<Access>),
}

pub(in crate::verilog) struct Process {
    pub trigger: Trigger,
    pub steps: Vec<Step>,
    pub place: Place,
    /// The generate constructs around it that are not yet decided, each by its number and the branch.
    pub conditions: Vec<(usize, usize)>,
}

impl Access {
    pub fn whole(variable: Variable) -> Access {
        Access {
            variable,
            parts: Vec::new(),
        }
    }

    pub(super) fn is_computed(&self) -> bool {
        self.parts.contains(&Part::Computed)
    }

    pub(super) fn may_overlap(&self, other: &Access) -> bool {
        let may_meet = |pair| match pair {
            (&Part::Range(low, high), &Part::Range(from, to)) => low <= to && from <= high,
            (Part::Named(ours), Part::Named(theirs)) => ours == theirs,
            _ => true,
        };
        self.variable == other.variable && self.parts.iter().zip(&other.parts).all(may_meet)
    }

    pub(super) fn covers(&self, other: &Access) -> bool {
        let contains = |pair| match pair {
            (&Part::Range(low, high), &Part::Range(from, to)) => low <= from && to <= high,
            (Part::Named(ours), Part::Named(theirs)) => ours == theirs,
            _ => false,
        };
        self.variable == other.variable
            && self.parts.len() <= other.parts.len()
            && self.parts.iter().zip(&other.parts).all(contains)
    }
}

impl Step {
    /// Whether a condition can make the steps leave the variable as it was, which makes it a latch.
    pub(super) fn may_keep(steps: &[Step], variable: Variable) -> bool {
        let keeps = |branch: &Vec<Step>| Step::may_keep(branch, variable);
        let mut follows_read = false;
        for step in steps {
            let may_keep = match step {
                Step::Write(access) | Step::WriteLater(access, _) => access.variable != variable,
                Step::Choice(branches) if follows_read => branches.iter().any(keeps),
                Step::Choice(branches) => branches.iter().all(keeps),
                Step::Likely(steps) => keeps(steps),
                Step::Call { in_expression, .. } => *in_expression,
                _ => true,
            };
            if !may_keep {
                return false;
            }
            follows_read = matches!(step, Step::Read(_));
        }
        true
    }

    /// The steps that touch none of these variables.
    pub fn without(steps: Vec<Step>, variables: &[Variable]) -> Vec<Step> {
        let mut kept = Vec::new();
        for step in steps {
            match step {
                Step::Read(access) | Step::Write(access) | Step::WriteLater(access, _)
                    if variables.contains(&access.variable) => {}
                Step::Choice(branches) => {
                    let branches = branches.into_iter().map(|it| Step::without(it, variables));
                    kept.push(Step::Choice(branches.collect()));
                }
                Step::Likely(steps) => kept.push(Step::Likely(Step::without(steps, variables))),
                other => kept.push(other),
            }
        }
        kept
    }
}
