//! What the survey tells of each assertion.

use super::super::place::Place;
use super::super::storage::Check;
use super::marks::{Plan, Site};
use super::property::{Concurrent, unsupported};
use glassbox_kernel::{Map, Set};

/// An assertion, an assumption or a cover, in one instance.
pub(super) struct Found {
    pub mark: String,
    pub site: Site,
    /// `assert`, `assume` or `cover`.
    pub keyword: &'static str,
    pub place: Place,
    /// From the top module down. It ends with the label, if there is one.
    pub scope: String,
    pub has_label: bool,
    pub context: Context,
    /// None if Yosys reads it as an immediate assertion. An error is why it cannot be read.
    pub concurrent: std::result::Result<Option<Concurrent>, String>,
}

/// What an assertion lies in.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub is_in_process: bool,
    pub is_initial: bool,
    pub is_in_routine: bool,
    /// Under an `if` or a `case`, or in a loop.
    pub is_conditional: bool,
    pub is_in_loop: bool,
    /// In a `final` block, or among the actions of another assertion.
    pub is_never_run: bool,
    /// In a task or a function with a call that is not plain: see `calls`.
    pub is_called_in_doubt: bool,
    /// In a block with an asynchronous reset.
    pub has_several_edges: bool,
}

/// A macro may put one site to several uses. Its text is rewritten in one way, and checks with one mark cannot be told
/// apart. That does no harm only to immediate assertions and assumptions of one kind, since all of those have to hold.
pub(super) fn refuse_mixed_uses(found: &mut [Found], plan: &Plan) {
    let kind = |it: &Found| (it.context.is_initial, it.concurrent.is_ok());
    let mut uses = Map::<String, Vec<(bool, bool)>>::default();
    for assertion in found.iter() {
        let kinds = uses.entry(assertion.mark.clone()).or_default();
        kinds.push(kind(assertion));
    }
    for assertion in found {
        if !assertion.context.is_in_process || assertion.concurrent.is_err() {
            continue;
        }
        let kinds = &uses[&assertion.mark];
        let is_mixed = kinds.iter().any(|it| *it != kind(assertion));
        let may_merge = matches!(assertion.concurrent, Ok(None)) && assertion.keyword != "cover";
        if is_mixed || plan.members.contains(&assertion.site) {
            let what = "an assertion whose macro is put to another kind of use too";
            assertion.concurrent = Err(unsupported(what));
        } else if kinds.len() > 1 && !may_merge {
            let what = "a cover or a concurrent assertion that a macro puts twice on one line of a process";
            assertion.concurrent = Err(unsupported(what));
        }
    }
}

/// An immediate assertion with no check lies in a dead branch, unless it may lie in a black box.
pub(super) fn refuse_unchecked(found: &mut [Found], checks: &[Check]) {
    let marks: Set<&String> = checks.iter().flat_map(|it| &it.site).collect();
    for assertion in found {
        if matches!(assertion.concurrent, Ok(None)) && !marks.contains(&assertion.mark) {
            let cause = "Yosys made no check of it, and it may lie in a black box";
            assertion.concurrent = Err(cause.into());
        }
    }
}
