//! What is asked of a design, and what a trace shows of it.

use glassbox_kernel::Lit;

/// One line of a verdict. `T` says when something happens: in a model, it is a literal.
#[derive(Clone, Debug)]
pub struct Property<T = Lit> {
    pub name: String,
    pub file: String,
    pub line: u32,
    /// What its line says, whatever the verdict.
    pub remark: Option<String>,
    /// An error is why it can be neither proved nor refuted.
    pub goal: Result<Goal<T>, String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Goal<T = Lit> {
    pub is_cover: bool,
    /// An assertion fails, or a cover is reached.
    pub target: T,
    /// The left side of an implication holds, or a process comes to the assertion.
    pub trigger: Option<T>,
    /// The property is looked at. If no run gets there, it is vacuous.
    pub checked: T,
}

impl<T> Property<T> {
    pub(crate) fn with_goal<U>(&self, goal: Result<Goal<U>, String>) -> Property<U> {
        Property {
            name: self.name.clone(),
            file: self.file.clone(),
            line: self.line,
            remark: self.remark.clone(),
            goal,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Wire {
    pub name: String,
    pub role: Role,
    /// 1 in the second circuit of an equivalence, and otherwise 0.
    pub side: usize,
    /// The lowest first.
    pub bits: Vec<Lit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Input,
    /// An `anyconst` or an `anyseq`.
    Free,
    Output,
    Register,
    Inner,
}
