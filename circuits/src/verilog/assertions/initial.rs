//! Tells which `initial` blocks can be rewritten as something that Yosys reads right.

use super::super::slang::node::Node;
use super::super::slang::steps::{is_of_the_design, may_write_beyond};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Initial {
    /// It has assertions, and changes nothing but the counters of its loops.
    Checks,
    /// It only gives constants to variables, with `<=`.
    WritesLater,
    Other,
}

impl Initial {
    pub fn of(body: Node) -> Initial {
        let calls = |it: Node| {
            let routine = it.text("subroutine");
            is_of_the_design(routine) && it.get("constant").is_none()
                || routine.starts_with("$readmem")
        };
        let writes = may_write_beyond(body, &counters(body));
        if body.has(&|it| it.is_assertion()) && !writes && !body.has(&calls) {
            return Initial::Checks;
        }
        if only_writes_constants(body) {
            return Initial::WritesLater;
        }
        Initial::Other
    }
}

fn only_writes_constants(statement: Node) -> bool {
    let assignment = statement.child("expr");
    match statement.kind() {
        "Block" | "ForLoop" => only_writes_constants(statement.child("body")),
        "List" => statement.list("list").all(only_writes_constants),
        "VariableDeclaration" => true,
        "ExpressionStatement" => {
            let is_constant = assignment.child("right").get("constant").is_some();
            is_constant
                && assignment.flag("isNonBlocking")
                && assignment.get("timingControl").is_none()
        }
        _ => false,
    }
}

/// The keys of the variables that are declared just before a `for`, which is where slang puts those of its head.
fn counters(node: Node<'_>) -> Vec<&str> {
    let mut keys: Vec<&str> = node.children().flat_map(counters).collect();
    let statements: Vec<Node> = node.list("list").collect();
    if let [declarations @ .., last] = &statements[..]
        && last.kind() == "ForLoop"
        && declarations
            .iter()
            .all(|it| it.kind() == "VariableDeclaration")
    {
        keys.extend(declarations.iter().map(|it| it.text("symbol")));
    }
    keys
}
