//! The variables and the wires of slang's tree.

use super::super::pragmas::FREE_ATTRIBUTES;
use super::super::scheduling::{Schedule, Variable};
use super::node::Node;
use glassbox_kernel::{Map, Set};

#[derive(Default)]
pub(super) struct Symbols<'a> {
    /// By key, those that outlast a call or a block. One that belongs to a task or a function is not here.
    pub variables: Map<String, Variable>,
    /// The keys of all the others.
    pub locals: Set<String>,
    /// By key, the value that an automatic variable gets where it is declared.
    pub initializers: Map<String, Node<'a>>,
    /// Whether assertions are part of the design.
    pub is_formal: bool,
    /// The signals of modports, and those of the interface that they stand for.
    aliases: Vec<(String, &'a str)>,
}

impl<'a> Symbols<'a> {
    pub fn collect(root: Node<'a>, schedule: &mut Schedule) -> Symbols<'a> {
        let mut symbols = Symbols::default();
        symbols.add(root, false, schedule);
        for (alias, key) in std::mem::take(&mut symbols.aliases) {
            if let Some(&variable) = symbols.variables.get(key) {
                symbols.variables.insert(alias, variable);
            }
        }
        symbols
    }

    fn add(&mut self, node: Node<'a>, in_routine: bool, schedule: &mut Schedule) {
        match node.kind() {
            "Variable" if node.text("lifetime") == "Automatic" => {
                self.locals.insert(node.key());
                if let Some(initializer) = node.get("initializer") {
                    self.initializers.insert(node.key(), initializer);
                }
            }
            "Variable" | "Net" if !in_routine => {
                let variable = schedule.variable(node.name());
                self.variables.insert(node.key(), variable);
                if node
                    .list("attributes")
                    .any(|it| FREE_ATTRIBUTES.contains(&it.name()))
                {
                    schedule.free.insert(variable);
                }
            }
            "Variable" | "FormalArgument" => {
                self.locals.insert(node.key());
            }
            "ModportPort" => self.aliases.push((node.key(), node.text("internalSymbol"))),
            "Instance" => self.add(node.child("body"), false, schedule),
            kind => {
                for member in node.list("members") {
                    self.add(member, in_routine || kind == "Subroutine", schedule);
                }
            }
        }
    }
}
