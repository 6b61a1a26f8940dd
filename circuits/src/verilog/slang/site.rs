//! The *mark* by which an assertion is known, in slang's tree and among Yosys's cells.

use super::node::Node;

/// The attribute that holds a mark.
pub(in crate::verilog) const SITE: &str = "glassbox_site";
/// The mark of a probe begins so.
pub(in crate::verilog) const PROBE: &str = "probe ";

pub(in crate::verilog) fn mark_of(node: Node<'_>) -> Option<&str> {
    let attribute = node.list("attributes").find(|it| it.name() == SITE)?;
    attribute.text("value").strip_prefix('"')?.strip_suffix('"')
}

pub(in crate::verilog) fn is_probe(assertion: Node) -> bool {
    mark_of(assertion).is_some_and(|mark| mark.starts_with(PROBE))
}

/// The mark of the probe for a Boolean of the assertion with this number.
pub(in crate::verilog) fn probe_mark(assertion: usize, boolean: usize) -> String {
    format!("{PROBE}{assertion} {boolean}")
}
