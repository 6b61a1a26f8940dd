//! The name by which a probe reaches each symbol of slang's tree.

use super::super::slang::node::Node;
use glassbox_kernel::Map;

#[derive(Default)]
pub(super) struct Paths {
    /// By key. A key that two symbols share has none.
    symbols: Map<String, Option<String>>,
    /// The signals of modports, and those of the interface that they stand for.
    aliases: Map<String, String>,
}

/// An escaped identifier, which may hold any name.
pub(super) fn escaped(name: &str) -> String {
    format!("\\{name} ")
}

/// The members of an array of instances or of a generate loop, each with its index.
pub(super) fn elements(array: Node<'_>) -> Vec<(i64, Node<'_>)> {
    let bounds = array.text("range").trim_matches(['[', ']']).split(':');
    let lowest = bounds.filter_map(|bound| bound.parse::<i64>().ok()).min();
    let mut elements = Vec::new();
    for (at, member) in (0..).zip(array.list("members")) {
        let counter = member.list("members").next();
        let index = match member.kind() {
            "GenerateBlock" => counter.and_then(|it| it.text("value").parse().ok()),
            _ => lowest.map(|lowest| lowest + at),
        };
        elements.extend(index.map(|index| (index, member)));
    }
    elements
}

impl Paths {
    pub fn of(root: Node) -> Paths {
        let mut paths = Paths::default();
        paths.add_members(root, "$root.");
        paths
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let key = self.aliases.get(key).map_or(key, String::as_str);
        self.symbols.get(key)?.as_deref()
    }

    fn add_members(&mut self, scope: Node, prefix: &str) {
        for member in scope.list("members") {
            let name = escaped(member.name());
            match member.kind() {
                "CompilationUnit" => self.add_members(member, "$unit::"),
                "Package" => self.add_members(member, &format!("{name}::")),
                _ if member.name().is_empty() => {}
                _ => self.add(member, format!("{prefix}{name}")),
            }
        }
    }

    fn add(&mut self, node: Node, path: String) {
        match node.kind() {
            "Instance" => self.add_members(node.child("body"), &format!("{path}.")),
            "GenerateBlock" | "StatementBlock" | "Modport" => {
                self.add_members(node, &format!("{path}."));
            }
            "InstanceArray" | "GenerateBlockArray" => {
                for (index, element) in elements(node) {
                    self.add(element, format!("{path}[{index}]"));
                }
            }
            "ModportPort" => {
                self.aliases
                    .insert(node.key(), node.text("internalSymbol").into());
            }
            "Variable" if node.text("lifetime") == "Automatic" => {}
            "Variable" | "Net" | "Parameter" | "Subroutine" => {
                let entry = self.symbols.entry(node.key());
                entry
                    .and_modify(|known| *known = None)
                    .or_insert(Some(path));
            }
            _ => {}
        }
    }
}
