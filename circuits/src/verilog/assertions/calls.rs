//! Finds the tasks and functions whose assertions Yosys does not check just where a simulator does.
//!
//! Yosys evaluates both sides of `&&` and `?:`, skips the arguments of `$display`, and takes slang's value for a call
//! with constant arguments. So a call is *plain* only on a way that is listed here.

use super::super::slang::node::Node;
use super::super::slang::steps::is_of_the_design;
use glassbox_kernel::{Map, Set};

#[derive(Default)]
struct Calls<'a> {
    /// By key, what each routine calls.
    callees: Map<String, Vec<&'a str>>,
    doubtful: Vec<&'a str>,
}

/// The keys of the routines that some call reaches which is not plain.
pub(super) fn doubtful(root: Node<'_>) -> Set<&str> {
    let mut calls = Calls::default();
    calls.add(root, "", true);
    let mut reached = Set::default();
    while let Some(routine) = calls.doubtful.pop() {
        if reached.insert(routine) {
            calls
                .doubtful
                .extend(calls.callees.get(routine).into_iter().flatten());
        }
    }
    reached
}

impl<'a> Calls<'a> {
    fn add(&mut self, node: Node<'a>, caller: &str, is_plain: bool) {
        // The standard ignores the assertions of a function that gives a parameter its value.
        if node.flag("isUninstantiated") || node.kind() == "Parameter" {
            return;
        }
        if node.kind() == "Subroutine" {
            for child in node.children() {
                self.add(child, &node.key(), true);
            }
            return;
        }
        let is_plain = is_plain && node.get("constant").is_none();
        let callee = node.text("subroutine");
        if is_of_the_design(callee) {
            self.callees.entry(caller.into()).or_default().push(callee);
            if !is_plain {
                self.doubtful.push(callee);
            }
        }
        for (field, child) in node.fields() {
            self.add(child, caller, is_plain && is_followed(node, field));
        }
    }
}

/// Whether Yosys evaluates this field of the node just when a simulator does.
fn is_followed(node: Node, field: &str) -> bool {
    let short_circuits = ["LogicalAnd", "LogicalOr", "LogicalImplication"];
    match node.kind() {
        "Root" | "CompilationUnit" | "Package" | "Instance" | "InstanceBody" | "InstanceArray" => {
            true
        }
        "GenerateBlock" | "GenerateBlockArray" | "ContinuousAssign" | "Net" => true,
        "Block" | "List" | "ExpressionStatement" | "Return" => true,
        "Assignment" | "Conversion" | "UnaryOp" | "Concatenation" => true,
        "ProceduralBlock" => node.text("procedureKind") != "Final",
        "Timed" => field == "stmt" && !node.child("timing").has_several_edges(),
        "Conditional" => node.list("conditions").count() == 1,
        "Case" => matches!(field, "expr" | "items" | "defaultCase"),
        "ForLoop" | "ForeachLoop" | "WhileLoop" => field == "body",
        "ImmediateAssertion" => field == "cond",
        "BinaryOp" => field == "left" || !short_circuits.contains(&node.text("op")),
        "Call" => is_of_the_design(node.text("subroutine")),
        // A condition, a connection or an item of a case.
        "" => matches!(field, "expr" | "stmt"),
        _ => false,
    }
}
